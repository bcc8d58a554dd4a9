drifting <- withr::with_seed(1, lapply(1:5, function(t) {
  ring <- function(centre) sweep(polygon(40) + 0.05 * random_points(40), 2, centre, `+`)
  rbind(if (t <= 3) ring(c(t / 10, 0)), if (t >= 2) ring(c(5, -t / 10)))
}))

test_that("a planted loop keeps its track for as long as it is there", {
  tracks <- track_bars(drifting)
  loops <- subset(tracks, dimension == 1 & death - birth > 1)
  expect_equal(unname(split(loops$frame, loops$track)), list(1:3, 2:5))
  expect_equal(is.na(loops$affinity), !duplicated(loops$track))
  for (k in seq_len(nrow(loops))) {
    rows <- bar_points(tracks, bar = loops$bar[k], frame = loops$frame[k])
    expect_equal(
      all(drifting[[loops$frame[k]]][rows, 1] > 3), loops$track[k] != loops$track[1]
    )
  }
  for (frame in 2:5) {
    own <- tracks[tracks$frame == frame, ]
    expect_equal(
      as.list(own)[1:4], as.list(barcode(drifting[[frame]])), ignore_attr = TRUE
    )
    pairs <- match_clouds(drifting[[frame - 1]], drifting[[frame]])
    expect_equal(
      sort(own$affinity[own$dimension == 1]),
      sort(pairs$affinity[pairs$status == "matched" & pairs$dimension == 1])
    )
  }
  expect_refusal(cycles(tracks), "`frame`")
  expect_equal(unique(cycles(loops[1, ])$bar), loops$bar[1])
})

test_that("films and layers are tracked, alike under every plan and by any wrapper", {
  skip_on_cran()
  film <- lapply(1:4, function(t) {
    outer(1:9, 1:20, function(i, j) i == 5 & (j - t) %% 10 < 3)
  })
  film <- lapply(film, function(mask) mask + 0)
  run <- function(compare = match_images) {
    track_bars(film, compare, direction = "superlevel")
  }
  tracks <- run()
  expect_equal(c(table(tracks$track[tracks$dimension == 0]), use.names = FALSE), c(4, 4))
  expect_equal(run(function(x, y, ...) match_images(x, y, ...)), tracks)
  layers <- track_bars(
    list(polygon(20), 3 * polygon(20), polygon(20)[, 1]), match_embeddings
  )
  expect_equal(layers$affinity[layers$dimension == 1], c(NA, 1))
  withr::local_pdf(NULL)
  expect_silent(plot(tracks))
  expect_silent(plot(tracks, "cycles", frame = 2))
  expect_refusal(track_bars(film[1]), "at least two")
  expect_refusal(track_bars(list(volcano, t(volcano)), match_images), "frames\\[\\[2")
  skip_if_not_installed("future")
  skip_on_os("windows")
  old <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), tracks)
})

test_that("a track ends where its feature does, and has one row in the summary", {
  withr::local_seed(1)
  frames <- lapply(1:5, function(t) if (t == 3) disc_points(300) else ring_points(200))
  loops <- summary(subset(track_bars(frames), dimension == 1))
  expect_setequal(paste(loops$first, loops$last)[loops$persistence > 1], c("1 2", "4 5"))
  expect_equal(anyDuplicated(loops$track), 0)
  expect_equal(unlist(loops[1, c("V1", "V2")]), frames[[loops$first[1]]][loops$at[1], ],
    ignore_attr = TRUE
  )
  expect_equal(
    max(summary(subset(track_bars(frames, min_kept = 0), dimension == 1))$length), 5
  )
})

test_that("a track has a line of its own, and one colour in every plot", {
  film <- lapply(1:4, function(t) {
    outer(1:20, 1:30, function(i, j) i %% 8 < 3 & abs(j - 4 * t) < 1.5)
  })
  expect_equal(glance(track_bars(film, match_images))$lasting, 0)
  tracks <- track_bars(film, match_images, slack = 2)
  expect_equal(glance(tracks), data.frame(frames = 4L, tracks = 3L, lasting = 3L))
  dots <- ggplot2::ggplot_build(autoplot(tracks, "tracks"))$data[[3]]
  expect_equal(c(table(dots$y), use.names = FALSE), c(4, 4, 4))
  for (frame in c(1, 4)) {
    pixels <- ggplot2::ggplot_build(autoplot(tracks, "cycles", frame = frame))$data[[2]]
    expect_setequal(pixels$fill, dots$colour)
  }
})

test_that("a cluster's track follows its points, whichever vanishes or appears", {
  withr::local_seed(4)
  for (round in 1:12) {
    centres <- 4 * sample(8, 4) + stats::runif(4)
    sizes <- sample(c(30, 60, 120, 240))
    # In each step one cluster comes or goes. If both happened, one could have moved.
    present <- matrix(TRUE, 5, 4)
    for (t in 2:5) {
      changed <- sample(4, 1)
      present[t:5, changed] <- !present[t, changed] || sum(present[t, ]) == 1
    }
    frames <- lapply(1:5, function(t) {
      type <- rep(which(present[t, ]), sizes[present[t, ]])
      cbind(u = centres[type] + t / 10, v = 0) + 0.4 * disc_points(length(type))
    })
    tracks <- subset(track_bars(frames, max_dim = 0), death > 1)
    type <- max.col(-abs(outer(tracks$u - tracks$frame / 10, centres, `-`)))
    expect_equal(tracks$points, sizes[type])
    # A cluster that comes back has a new track.
    spell <- paste(type, apply(!present, 2, cumsum)[cbind(tracks$frame, type)])
    expect_equal(match(tracks$track, tracks$track), match(spell, spell))
  }
})

test_that("the smaller part of a split has a parent, and ends when they merge", {
  withr::local_seed(5)
  frames <- lapply(c(a = 0, b = 0.6, c = 1.2, d = 1.8, e = 1.2, f = 0.6), function(gap) {
    rbind(0.4 * disc_points(200), blob_points(80, gap), blob_points(100, -6))
  })
  tracks <- track_bars(frames, max_dim = 0)
  large <- subset(tracks, points >= 80 & death > 0.3)
  main <- large$track[large$frame == 1 & large$points == 280]
  expect_equal(large$points[large$track == main], c(280, 280, 200, 200, 200, 280))
  part <- large[large$points == 80, ]
  expect_equal(part$frame_name, c("c", "d", "e"))
  expect_equal(part$parent, rep(main, 3))
  expect_lt(length(utils::capture.output(print(tracks))), 12)
  expect_plot(autoplot(tracks))
})

test_that("the brightest spot of a film may fade without passing on its track", {
  spot <- function(at, height) {
    height * exp(-outer((1:20 - 10)^2, (1:60 - at)^2, `+`) / 12)
  }
  film <- lapply(c(3, 3, 0, 0), function(first) {
    spot(10, first) + spot(30, 2) + spot(50, 1.5)
  })
  tracks <- subset(
    track_bars(film, match_images, direction = "superlevel"), birth > 1 & dimension == 0
  )
  expect_equal(
    c(tapply(round(tracks$column), tracks$track, unique), use.names = FALSE) |> sort(),
    c(10, 30, 50)
  )
  expect_equal(sort(c(table(tracks$track), use.names = FALSE)), c(2, 4, 4))
})

test_that("frames may be files, and labels of objects that touch", {
  skip_if_not_installed("png")
  folder <- withr::local_tempdir()
  files <- file.path(folder, paste0("t", 1:3, ".png"))
  for (t in 1:3) {
    labels <- matrix(0, 12, 30)
    labels[3:8, t + 2:9] <- t
    labels[3:8, t + 10:15] <- 10 - t
    png::writePNG(labels / 255, files[t])
  }
  tracks <- track_bars(files, instances = TRUE)
  expect_equal(glance(tracks)$lasting, 2)
  left <- tracks[tracks$track == tracks$track[tracks$label == 1], ]
  expect_equal(
    tidy(left)[c("points", "row", "column", "frame_name", "label")],
    data.frame(
      points = 48, row = 5.5, column = 1:3 + 5.5, frame_name = basename(files),
      label = 1:3
    ),
    ignore_attr = TRUE
  )
  expect_equal(
    bar_points(left, dimension = 0, bar = left$bar[3], frame = 3), which(labels == 3)
  )
  expect_refusal(track_bars(files), "match_images")
  tables <- file.path(folder, c("a.csv", "b.csv"))
  for (t in 1:2) utils::write.csv(drifting[[t]], tables[t], row.names = FALSE)
  expect_equal(track_bars(tables)$track, track_bars(drifting[1:2])$track)
})

test_that("labels have their pixels' counts and centres, and follow their overlaps", {
  withr::local_seed(1)
  for (sizes in list(c(9, 7), c(1, 30), c(30, 1), c(5, 4, 6))) {
    frames <- lapply(1:2, function(k) array(sample(0:3, prod(sizes), TRUE), sizes))
    tracks <- track_bars(c(frames, list(0 * frames[[1]])), instances = TRUE, max_dim = 0)
    expect_identical(unique(tracks$frame), 1:2)
    for (k in seq_len(nrow(tracks))) {
      pixels <- which(frames[[tracks$frame[k]]] == tracks$label[k], arr.ind = TRUE)
      expect_equal(tracks$points[k], nrow(pixels))
      expect_equal(c(tracks$row[k], tracks$column[k]), unname(colMeans(pixels)[1:2]))
    }
    common <- table(frames[[1]], frames[[2]])[-1, -1]
    linked <- merge(tracks[tracks$frame == 1, ], tracks[tracks$frame == 2, ], "track")
    expect_equal(max(common[cbind(linked$label.x, linked$label.y)]), max(common))
  }
})

test_that("labels have the same bar numbers with and without a matching", {
  withr::local_seed(2)
  for (sizes in rep(list(c(12, 13), c(1, 30), c(5, 4, 6)), 4)) {
    frames <- replicate(2, array(sample(0:2, prod(sizes), TRUE), sizes), FALSE)
    follow <- function(...) track_bars(frames, instances = TRUE, max_dim = 0, ...)
    quick <- follow()
    matched <- follow(threshold = 1) # A threshold asks for the matching.
    expect_identical(quick$bar, matched$bar)
    expect_identical(quick$label, matched$label)
    for (bar in quick$bar[quick$frame == 2]) {
      expect_identical(
        bar_points(quick, dimension = 0, bar = bar, frame = 2),
        bar_points(matched, dimension = 0, bar = bar, frame = 2)
      )
    }
  }
})
