test_that("each metric gives the distances of its definition", {
  withr::local_seed(1)
  x <- matrix(rnorm(160), 40)
  unit <- x / sqrt(rowSums(x^2))
  definitions <- list(
    euclidean = dist(x), manhattan = dist(x, "manhattan"),
    maximum = dist(x, "maximum"), cosine = as.dist(1 - tcrossprod(unit)),
    correlation = as.dist(1 - cor(t(x)))
  )
  for (metric in names(definitions)) {
    edges <- as.data.frame(rips_filtration(x, metric = metric))
    expect_equal(edges$time, c(definitions[[metric]]))
    expect_same_matching(
      match_bars(x, 1:25, metric = metric), match_bars(definitions[[metric]], 1:25)
    )
  }
  parallel <- outer(c(1, 0.3, 7, 1e-200, 1e200), c(0.1, 0.7, 0.3))
  expect_equal(barcode(parallel, metric = "cosine")$death, Inf)
  expect_refusal(rips_filtration(rbind(1:2, 0), metric = "cosine"), "row 2")
  expect_refusal(rips_filtration(rbind(1, 1:2), metric = "correlation"), "row 1")
  expect_refusal(rips_filtration(dist(x), metric = "cosine"), "already fixed")
})

test_that("a threshold finds the same edges as measuring every pair", {
  withr::local_seed(2)
  x <- random_points(500, 3)
  all <- as.data.frame(rips_filtration(x))
  expect_equal(
    as.data.frame(rips_filtration(x, 0.2)), all[all$time <= 0.2, ],
    ignore_attr = TRUE
  )
})

test_that("degree 0 has the heights of single linkage, on both routes", {
  withr::local_seed(3)
  x <- random_points(1200, 3)
  heights <- c(hclust(dist(x), "single")$height, Inf)
  for (sweep in c("spanning_tree", "spanning_pairs")) {
    local_route(sweep = sweep)
    expect_equal(barcode(x, max_dim = 0)$death, heights)
  }
})

test_that("dissimilarities need no triangle inequality, and Inf is no edge", {
  d <- dist(unit_square)
  d[c(2, 5)] <- c(100, 50)
  expect_equal(bars_in(barcode(d), 1), cbind(1, 50))
  d[c(2, 5)] <- Inf
  expect_equal(pairs_in(match_bars(d, 1:4), 1), cbind(1, Inf, 1, Inf))
  d[] <- Inf
  for (max_dim in 0:2) expect_equal(barcode(d, max_dim)$death, rep(Inf, 4))
})

test_that("bad distances name their points", {
  d <- dist(unit_square)
  expect_refusal(barcode(replace(d, 5, NA)), "NA between points 2 and 4")
  expect_refusal(barcode(replace(d, 3, -1)), "-1 between points 1 and 4")
  expect_refusal(barcode(structure(d, Size = 9L)), "damaged")
  expect_output(print(rips_filtration(d, 2)), "4 points, up to 2")
})

test_that("weights give the flag filtration of their definition, on every route", {
  skip_on_cran()
  withr::local_seed(5)
  x <- random_points(70, 3)
  d <- as.matrix(dist(x))
  w <- apply(d, 1, function(row) sqrt(mean(sort(row)[1:6]^2)))
  times <- pmax(d + outer(w, w, `+`), 2 * outer(w, w, pmax))
  for (threshold in c(Inf, 0.9, 0.4)) {
    for (max_dim in 0:2) {
      expected <- match_bars(filtration_of(times), 1:40, max_dim, threshold)
      for (sweep in c("windows", "whole", "tiles")) {
        local_route(sweep = sweep)
        weighted <- list(
          rips_filtration(x, threshold, weights = "dtm", neighbours = 6),
          rips_filtration(dist(x), threshold, weights = "dtm", neighbours = 6),
          collapse_edges(rips_filtration(x, threshold, weights = w))
        )
        for (f in weighted) expect_same_matching(match_bars(f, 1:40, max_dim), expected)
      }
    }
  }
  expect_refusal(rips_filtration(x, weights = -w), "position")
  expect_refusal(rips_filtration(x, weights = "dtm", neighbours = 71), "`neighbours`")
  expect_refusal(match_clouds(rips_filtration(x, weights = w), x), "without weights")
})

test_that("a ring with outliers is found with \"dtm\", and lost without", {
  withr::local_seed(6)
  x <- rbind(polygon(300) + 0.05 * random_points(300), 2.4 * random_points(90) - 1.2)
  # The ring is found if the longest loop goes all the way round it.
  longest <- function(f) {
    loops <- subset(barcode(f), dimension == 1)
    loops[order(-bar_length(loops))[1], ]
  }
  expect_lt(longest(x)$death, 0.7)
  weighted <- rips_filtration(x, weights = "dtm", neighbours = 20)
  expect_gt(longest(weighted)$death, 1)
  rim <- x[bar_points(weighted, bar = longest(weighted)$bar), ]
  expect_gt(min(apply(rim, 2, function(x) diff(range(x)))), 1.7)
})
