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
    expect_equal(sort(own$affinity), sort(pairs$affinity[pairs$status == "matched"]))
  }
  expect_refusal(cycles(tracks), "`frame`")
  expect_equal(unique(cycles(loops[1, ])$bar), loops$bar[1])
})

test_that("films and layers are tracked, alike under every plan and by any wrapper", {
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
  dots <- ggplot2::ggplot_build(autoplot(tracks))$data[[3]]
  expect_equal(c(table(dots$y), use.names = FALSE), c(4, 4, 4))
  for (frame in c(1, 4)) {
    pixels <- ggplot2::ggplot_build(autoplot(tracks, "cycles", frame = frame))$data[[2]]
    expect_setequal(pixels$fill, dots$colour)
  }
})
