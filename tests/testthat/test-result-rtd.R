# The definition: degree 1 of the flag filtration of a graph on two copies of the points
# and one more vertex.
published_rtd <- function(w, v) {
  one_way <- function(w, v) {
    n <- nrow(w)
    upper <- replace(w, lower.tri(w), Inf)
    times <- rbind(
      cbind(w, t(upper), 0), cbind(upper, pmin(w, v), Inf), c(rep(0, n), rep(Inf, n), 0)
    )
    bars <- barcode(stats::as.dist(times))
    bars <- bars[bars$dimension == 1, ]
    sum(bars$death - bars$birth)
  }
  (one_way(w, v) + one_way(v, w)) / 2
}

test_that("rtd is the published divergence, with ties too", {
  withr::local_seed(1)
  for (round in 1:12) {
    x <- random_points(25, 4)
    y <- random_points(25) + round * x[, 1:2] / 6
    if (round %% 3 == 0) {
      x <- round(3 * x)
      y <- round(3 * y)
    }
    scaled <- lapply(list(x, y), function(points) {
      d <- stats::dist(points)
      as.matrix(d / stats::quantile(d, 0.9))
    })
    m <- match_embeddings(x, y, scale = "quantile")
    expect_equal(glance(m)$rtd, published_rtd(scaled[[1]], scaled[[2]]))
    expect_equal(sum(summary(m)$rtd), glance(m)$rtd)
  }
  expect_equal(glance(match_embeddings(x, 2 * x))$rtd, 0)
  expect_equal(glance(match_embeddings(x, y, max_dim = 0))$rtd, NA_real_)
})

test_that("ranks ignore any rising change of the distances, and put noise last", {
  withr::local_seed(2)
  d <- stats::dist(round(iris[1:4]))
  expect_equal(barmatch:::mean_ranks(c(d)), rank(d))
  expect_equal(glance(match_embeddings(d, d^3, scale = "rank"))$agreement, 1)
  scores <- lapply(list(
    stats::prcomp(iris[1:4])$x[, 1:2], random_points(150)
  ), function(y) {
    glance(match_embeddings(iris[1:4], y, scale = "rank"))
  })
  expect_gt(scores[[1]]$agreement, 5 * scores[[2]]$agreement)
  expect_lt(scores[[1]]$rtd, scores[[2]]$rtd / 2)
})
