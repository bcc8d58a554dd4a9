# Whether the bottleneck distance is at most `bound`: each longer bar of either barcode
# must have a near partner of its own, which is enough by Mendelsohn and Dulmage.
within_bottleneck <- function(a, b, bound) {
  covers <- function(a, b) {
    near <- function(u, v) {
      outer(u, v, function(u, v) u == v | abs(u - v) <= bound + 1e-12)
    }
    allowed <- near(a[, 1], b[, 1]) & near(a[, 2], b[, 2])
    state <- new.env()
    state$owner <- integer(nrow(b))
    place <- function(k) {
      for (i in which(allowed[k, ])) {
        if (i %in% state$tried) next
        state$tried <- c(state$tried, i)
        if (state$owner[i] == 0 || place(state$owner[i])) {
          state$owner[i] <- k
          return(TRUE)
        }
      }
      FALSE
    }
    all(vapply(which(a[, 2] - a[, 1] > 2 * bound + 1e-12), function(k) {
      state$tried <- integer()
      place(k)
    }, NA))
  }
  covers(a, b) && covers(b, a)
}

test_that("the bound holds for all five barcodes, and for the certain pairs", {
  skip_on_cran()
  withr::local_seed(1)
  certain <- 0
  for (round in 1:10) {
    x <- as.matrix(noisy_circles(400, noise = 0.03))
    rows <- which(runif(400) < 0.9 & (x[, 2] < 1.2 | round %% 2 == 0))
    x <- list(
      x, alpha_filtration(x), dist(x)^1.5, rips_filtration(x, metric = "manhattan"),
      rips_filtration(cbind(x, 2), metric = "cosine")
    )[[round %% 5 + 1]]
    exact <- match_bars(x, rows)
    m <- match_bars(x, rows, landmarks = 130)
    bound <- attr(m, "bound")
    for (d in 0:1) {
      holds <- Map(
        within_bottleneck, invariants(m, d)[1:5], invariants(exact, d)[1:5], bound
      )
      expect_true(all(unlist(holds)))
    }
    expect_equal(m$certain, (m$image_death - m$image_birth > 2 * bound) %in% TRUE)
    certain <- certain + sum(m$certain & m$dimension == 1)
    bars <- barcode(x, landmarks = 100)
    expect_true(
      within_bottleneck(bars_in(bars, 1), bars_in(barcode(x), 1), attr(bars, "bound"))
    )
  }
  expect_gt(certain, 8)
  expect_false(within_bottleneck(cbind(0, 3), cbind(0, 1), 1))
})

test_that("landmarks keep the numbers of their rows, and all of them are exact", {
  x <- rbind(matrix(0, 50, 2), polygon(50, 4))
  m <- match_bars(x, 41:100, landmarks = 21)
  expect_true(all(bar_points(m, "domain", 1, 1) > 50))
  expect_equal(glance(m)$bound, attr(m, "bound"))
  expect_output(print(m), "21 of 21 landmarks.*bound")
  expect_plot(autoplot(m, "cycles", points = x))
  all <- match_bars(x, 41:100, landmarks = 500)
  expect_equal(attr(all, "bound"), 0)
  expect_same_invariants(all, match_bars(x, 41:100), 0:1)
  expect_refusal(barcode(cubical_filtration(1:5), landmarks = 2), "needs points")
  expect_refusal(barcode(x, landmarks = 0), "`landmarks`")
})

test_that("landmarks of comparisons keep the large differences, in the user's rows", {
  skip_on_cran()
  withr::local_seed(1)
  ring <- ring_points(500)
  torn <- ring_points(500, gap = 1.5)
  flat <- cbind(atan2(ring[, 2], ring[, 1]), 0)
  pairs <- list(
    function(...) match_clouds(ring, torn, ...),
    function(...) match_embeddings(ring, flat, ...),
    function(...) match_embeddings(dist(ring), flat, ...)
  )
  for (compare in pairs) {
    rough <- compare(landmarks = 120)
    found <- differences(rough, min_size = 0.5)
    exact <- differences(compare(), min_size = 0.5)
    expect_equal(as.character(found$change), "torn")
    expect_lte(abs(found$death - exact$death), attr(rough, "bound"))
    expect_lte(abs(found$birth - exact$birth), attr(rough, "bound"))
    both <- rbind(ring, torn)
    expect_equal(abs(both[found$at, ]), abs(both[exact$at, ]), tolerance = 1)
    expect_gt(max(bar_points(found, bar = found$bar)), 120)
    expect_output(print(found), "torn")
    expect_plot(autoplot(found))
  }
  expect_error(
    match_embeddings(ring, flat, scale = "rank", landmarks = 50), "random sample",
    class = "barmatch_error"
  )
})
