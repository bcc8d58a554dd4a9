test_that("each planted change of a cloud is the largest, and in its place", {
  withr::local_seed(1)
  for (make in planted_clouds) {
    for (grow in list(identity, alpha_filtration)) {
      case <- make()
      for (swapped in c(FALSE, TRUE)) {
        pair <- case[if (swapped) 2:1 else 1:2]
        found <- differences(match_clouds(grow(pair[[1]]), grow(pair[[2]])))
        found <- subset(found, dimension == case$planted$dimension)
        expect_true(is_planted(found, case$planted, do.call(rbind, pair), swapped))
      }
    }
  }
})

test_that("so is each planted change of an embedding, under every scale", {
  withr::local_seed(2)
  for (make in planted_embeddings) {
    case <- make()
    for (scale in list(TRUE, "quantile", "rank")) {
      for (swapped in c(FALSE, TRUE)) {
        pair <- case[if (swapped) 2:1 else 1:2]
        found <- differences(match_embeddings(pair[[1]], pair[[2]], scale = scale))
        found <- subset(found, dimension == case$planted$dimension)
        expect_true(is_planted(found, case$planted, case$x, swapped))
      }
    }
  }
})

test_that("a subset's changes are those of x as the whole set, with or without cycles", {
  withr::local_seed(3)
  for (size in c(300, 9000)) {
    x <- ring_points(size)
    torn <- differences(match_bars(x, x[, 1] < 0.1), 0.5)
    expect_true(is_planted(torn[torn$dimension == 1, ], plant(1, "torn", 1, 0, 0.3), x))
  }
  x <- disc_points(600)
  m <- match_bars(x, rowSums(x^2) > 0.3)
  hole <- differences(m, 0.5)
  expect_true(is_planted(hole, plant(1, "punctured", 0, 0, 0.3), x))
  expect_equal(bar_points(hole), bar_points(m, "domain", 1, hole$bar))
  expect_equal(cycles(hole), cycles(m, "domain", 1, hole$bar))
  expect_equal(glance(m, min_length = 0.5)[c("lost", "gained")], list2DF(list(
    lost = 0L, gained = 1L
  )))
  # The larger of two clusters may be the one that is missed.
  x <- rbind(blob_points(200, 0), blob_points(20, 3))
  expect_lte(differences(match_bars(x, 201:220), 1)$at, 200)
  expect_lte(differences(match_bars(x, 201:220, landmarks = 50), 1)$at, 200)
})

test_that("sizes and shares are those of the maps of both sides into the union", {
  withr::local_seed(4)
  for (round in 1:10) {
    x <- random_points(40)
    y <- random_points(30)
    legs <- list(match_bars(rbind(x, y), 1:40), match_bars(rbind(x, y), 41:70))
    m <- match_clouds(x, y)
    legs <- lapply(legs, induced_matching, "local")
    expected <- do.call(rbind, Map(function(own, other, side) {
      own <- own[!is.na(own$domain_bar) & own$domain_death < Inf, ]
      key <- function(leg) paste(leg$dimension, leg$codomain_birth, leg$codomain_death)
      start <- other$domain_birth[match(key(own), key(other[other$status != "", ]))]
      shared <- own$codomain_death - pmax(own$domain_birth, start)
      data.frame(
        dimension = own$dimension, length = own$domain_death - own$domain_birth,
        shared = replace(shared, is.na(shared), 0)
      )
    }, legs, rev(legs), c("x", "y")))
    partly <- subset(expected, shared < length - 1e-12 & dimension == 1)
    found <- subset(differences(m), dimension == 1)
    expect_equal(sort(found$size), sort(partly$length - partly$shared))
    expect_equal(sort(found$kept), sort(partly$shared / partly$length))
    expect_equal(glance(m)$agreement, sum(expected$shared^2) / sum(expected$length^2))
    expect_equal(
      sum(glance(m)[c("lost", "gained")]), sum(expected$shared < expected$length / 2)
    )
    expect_false(is.unsorted(order(found$dimension, -found$size)))
  }
})

test_that("equal data have no differences, and bars that never die count as documented", {
  x <- polygon(12)
  for (m in list(
    match_clouds(x, x), match_clouds(x, x, "intersection"),
    match_embeddings(x, x, scale = "rank"),
    match_bars(x, 1:12), match_images(volcano, volcano),
    match_images(volcano > 0, volcano > 0)
  )) {
    expect_equal(nrow(differences(m)), 0)
    expect_true(all(glance(m)$agreement == 1))
    expect_output(print(summary(m)), "No differences")
  }
  open <- differences(match_bars(flag_filtration(ring(5)), 1:4))
  expect_equal(as.list(
    open[2, c("size", "kept", "at")]
  ), list(size = Inf, kept = 0, at = 5L),
    ignore_attr = TRUE
  )
  cut <- differences(match_bars(x, 1:6, threshold = 1))
  expect_equal(cut$size[cut$dimension == 1], 1 - 2 * sinpi(1 / 12))
})

test_that("through the intersection, a tear and a filling keep their names", {
  x <- polygon(60)
  top <- function(y) {
    as.character(subset(differences(match_clouds(x, y, "intersection"), 0.5))$change)
  }
  expect_equal(top(x[1:30, ]), "torn")
  expect_equal(top(rbind(x, 0.7 * x, 0.4 * x, 0.1 * x)), "filled")
})

test_that("summaries lead with the verdict, and say nothing false of bound results", {
  withr::local_seed(5)
  case <- planted_clouds$filled()
  m <- match_clouds(case$x, case$y)
  expect_output(
    print(summary(m)), "^Largest differences:\n  filled: a loop of x is filled"
  )
  expect_equal(summary(m, min_length = 0.5)$lost, 0:1)
  expect_output(print(differences(m)), "row \\d+ of y")
  expect_equal(sum(summary(differences(m))$count), glance(differences(m))$differences)
  both <- rbind(m, match_clouds(case$x, case$x))
  expect_equal(glance(both)$agreement, NA_real_)
  expect_refusal(differences(both), "does not carry its data")
  expect_refusal(differences(volcano), "match_images")
  m$x_bar[1] <- 9999L
  expect_refusal(differences(m), "edited")
})

test_that("two fields on a mesh, and two graphs, are compared on their vertices", {
  corner <- which(row(volcano) < 87 & col(volcano) < 61)
  faces <- rbind(outer(corner, c(0, 1, 88), `+`), outer(corner, c(0, 87, 88), `+`))
  notched <- volcano
  notched[30:45, 33:34] <- pmin(notched[30:45, 33:34], 150)
  m <- match_images(c(volcano), c(notched), mesh = faces, direction = "superlevel")
  found <- differences(m, 10)
  expect_equal(as.character(found$change), "torn")
  expect_true(col(volcano)[found$at] %in% 32:35)
  ready <- match_images(
    simplicial_filtration(faces, values = -c(volcano)),
    simplicial_filtration(faces[rev(seq_len(nrow(faces))), ], values = -c(notched))
  )
  expect_equal(differences(ready, 10)$size, found$size)
  expect_refusal(
    match_images(simplicial_filtration(faces), simplicial_filtration(faces[-1, ])),
    "one mesh"
  )

  withr::local_seed(6)
  distances <- replicate(2, simplify = FALSE, {
    values <- stats::dist(random_points(20))
    replace(values, stats::runif(190) < 0.6, Inf)
  })
  graphs <- lapply(distances, function(d) {
    flag_filtration(as.data.frame(rips_filtration(d)), double(20))
  })
  for (through in c("union", "intersection")) {
    for (scale in list(FALSE, TRUE, "rank")) {
      expect_same_matching(
        match_embeddings(graphs[[1]], graphs[[2]], through, scale, method = "additive"),
        match_embeddings(
          distances[[1]], distances[[2]], through, scale, method = "additive"
        )
      )
    }
  }
  open <- match_embeddings(flag_filtration(ring(6)), flag_filtration(ring(6)[-3, ]))
  expect_true(differences(open)$at %in% 3:4)
  expect_refusal(match_clouds(graphs[[1]], graphs[[2]]), "match_embeddings")
})

test_that("a ready filtration among two clouds lends its threshold and its metric", {
  x <- polygon(20)
  expect_equal(
    tidy(match_clouds(x, rips_filtration(x + 0.1, threshold = 0.5, metric = "maximum"))),
    tidy(match_clouds(x, x + 0.1, threshold = 0.5, metric = "maximum"))
  )
  expect_refusal(
    match_clouds(rips_filtration(x), rips_filtration(x, metric = "manhattan")), "metric"
  )
})

test_that("every kind of difference is drawn, with a mark at its place", {
  skip_on_cran()
  withr::local_seed(7)
  case <- planted_clouds$merged()
  found <- differences(match_clouds(case$x, case$y), 1)
  layers <- ggplot2::ggplot_build(autoplot(found))$data
  labels <- layers[[length(layers)]]
  expect_equal(as.character(labels$label), c("merged", "merged"))
  expect_equal(labels$x, rep(rbind(case$x, case$y)[found$at, 1], 2))
  mask <- planted_mask()
  for (m in list(
    match_bars(case$x, 1:100), match_bars(case$x, 1:200),
    match_embeddings(iris[1:4], iris[1:2]),
    match_images(volcano, volcano[87:1, ]), match_images(sin(1:50), cos(1:50)),
    match_images(mask$x, mask$y), match_bars(cubical_filtration(mask$x), mask$y),
    match_bars(case$x, 1:100, landmarks = 40)
  )) {
    expect_silent(ggplot2::ggplot_build(autoplot(differences(m))))
  }
  case <- planted_clouds$filled()
  speck <- subset(match_clouds(case$x, case$y), dimension == 1 & x_death > 1)
  headings <- unlist(lapply(ggplot2::ggplot_build(autoplot(speck))$data, `[[`, "label"))
  expect_equal(headings, "matched, but mostly not shared")
})

test_that("a tear of a folded curve is at the cut, not where a chord closes it", {
  angle <- 2 * pi * (1:72) / 72
  curve <- cbind(cos(2 * angle), sin(2 * angle), 0.45 * cos(angle), 0.3 * sin(angle))
  torn_at <- function(m) subset(differences(m), change == "torn")$at[1]
  for (cut in list(5:16, 20:31, 50:61)) {
    near <- (min(cut) - 2):(max(cut) + 2)
    expect_true(torn_at(match_bars(curve, -cut)) %in% near)
    expect_true(torn_at(match_clouds(curve, curve[-cut, ] + 1e-6)) %in% near)
    unrolled <- cbind(curve, (1:72 - cut[1]) %% 72 / 12)
    # The chords close loops of their own, which the unrolling tears too.
    torn <- subset(
      differences(match_embeddings(curve, unrolled, scale = FALSE)), dimension == 1
    )
    expect_true(torn$at[which.min(torn$birth)] %in% (cut[1] + -3:2))
  }
})

test_that("the bulk of a sample is not called missing for an outlier beside it", {
  withr::local_seed(2)
  for (round in 1:5) {
    halves <- replicate(2, matrix(stats::rt(3000, 4), 150), simplify = FALSE)
    found <- differences(match_clouds(halves[[1]], halves[[2]], max_dim = 0))
    expect_lt(max(found$points[found$change %in% c("missed", "extra")]), 75)
  }
})

test_that("a stretch that an embedding moves away is the place of the tear", {
  angle <- 2 * pi * (1:72) / 72
  curve <- cbind(cos(2 * angle), sin(2 * angle), 0.45 * cos(angle), 0.3 * sin(angle))
  for (cut in list(5:16, 20:31, 50:61)) {
    moved <- cbind(curve, 4 * (1:72 %in% cut))
    found <- differences(match_embeddings(curve, moved, scale = FALSE))
    torn <- found[found$change == "torn", ]
    expect_true(torn$at[which.max(torn$size)] %in% (min(cut) - 2):(max(cut) + 2))
  }
})
