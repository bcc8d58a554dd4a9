# Compares the gradient with central differences along random directions.
expect_gradient <- function(loss, y) {
  gradient <- attr(loss(y), "gradient")
  expect_equal(dim(gradient), dim(y))
  expect_gt(max(abs(gradient)), 0)
  for (round in 1:3) {
    step <- 1e-7 * stats::rnorm(length(y))
    slope <- c(loss(y + step) - loss(y - step)) / 2
    expect_equal(1e7 * sum(gradient * step), 1e7 * slope, tolerance = 1e-5)
  }
}

test_that("the Betti loss is the one of its definition", {
  x <- c(0, 5, 1, 9, 7, 8, 8.5)
  y <- c(0.5, 4, 2, 6.5, 6.6, 6.7, 3)
  # [0, Inf) and [0.5, Inf); [1, 5) and [2, 4); [7, 9) and [3, 6.7) are alone.
  loss <- matching_loss(match_images(x, y))
  expect_equal(c(loss), 2 * (0.5^2 + 1 + 1) + 2^2 + 3.7^2)
  expect_equal(attr(loss, "gradient"), c(2, -4, 4, 0, 0, 7.4, -7.4))
  expect_equal(c(matching_loss(match_images(volcano, volcano))), 0)
})

test_that("gradients of images and volumes agree with finite differences", {
  withr::local_seed(1)
  for (sizes in list(c(12, 9), c(6, 5, 7))) {
    x <- array(stats::runif(prod(sizes)), sizes)
    y <- x + stats::rnorm(length(x), sd = 0.2)
    for (options in list(
      list(), list(direction = "superlevel", construction = "cell"),
      list(through = "intersection")
    )) {
      expect_gradient(
        function(y) matching_loss(do.call(match_images, c(list(x, y), options))), y
      )
    }
  }
})

test_that("gradients of clouds and embeddings do, through any scale and metric", {
  skip_on_cran()
  withr::local_seed(2)
  x <- random_points(30, 4)
  y <- x + stats::rnorm(120, sd = 0.2)
  for (metric in c("euclidean", "cosine", "correlation", "manhattan", "maximum")) {
    expect_gradient(function(y) matching_loss(match_clouds(x, y, metric = metric)), y)
    for (scale in list(TRUE, FALSE, "quantile")) {
      for (type in c("betti", "rtd")) {
        expect_gradient(function(y) {
          matching_loss(match_embeddings(x, y, scale = scale, metric = metric), type)
        }, y)
      }
    }
  }
  for (scale in list(TRUE, "quantile")) {
    expect_gradient(function(y) {
      matching_loss(match_embeddings(x, y, scale = scale, threshold = 0.7), "rtd")
    }, dist(y))
  }
  m <- match_embeddings(x, y[, 1:2])
  expect_equal(c(matching_loss(m, "rtd")), glance(m)$rtd)
})

test_that("the gradient lies as the second input does", {
  withr::local_seed(3)
  x <- data.frame(a = stats::runif(20), b = stats::runif(20))
  gradient <- function(m) attr(matching_loss(m), "gradient")
  y <- x^2
  expect_equal(gradient(match_clouds(x, y[2:1])), gradient(match_clouds(x, y))[, 2:1])
  skip_if_not_installed("RNifti")
  volumes <- replicate(2, simplify = FALSE, {
    volume <- RNifti::asNifti(array(stats::runif(210), 5:7))
    RNifti::`qform<-`(volume, structure(diag(4), code = 2L))
  })
  turned <- RNifti::`orientation<-`(volumes[[2]], "PSL")
  expected <- gradient(match_images(volumes[[1]], volumes[[2]]))
  found <- gradient(suppressMessages(match_images(volumes[[1]], turned)))
  expect_equal(dim(found), dim(turned))
  expect_equal(found[order(as.array(turned))], expected[order(as.array(volumes[[2]]))])
})

test_that("descent mends the eight errors of a soft mask", {
  skip_on_cran()
  withr::local_seed(4)
  masks <- planted_mask()
  truth <- cubical_filtration(masks$x + 0, "superlevel")
  # As in a real prediction, the errors are less sure than the rest.
  soft <- 0.1 + 0.2 * masks$x + 0.6 * masks$y +
    stats::runif(length(masks$x), -0.05, 0.05)
  errors <- function() {
    nrow(differences(match_images(masks$x, soft > 0.5, construction = "vertex")))
  }
  expect_equal(errors(), 8)
  for (step in 1:200) {
    gradient <- attr(matching_loss(match_images(truth, soft)), "gradient")
    soft[] <- pmin(1, pmax(0, soft - 0.2 * gradient))
    if (step %% 25 == 0 && errors() == 0) break
  }
  expect_equal(errors(), 0)
})

test_that("where there is no gradient, the error says so", {
  refused <- function(m, text, ...) {
    expect_error(matching_loss(m, ...), text, class = "barmatch_error")
  }
  refused(match_images(volcano > 150, volcano > 160), "mask has no gradient")
  refused(match_embeddings(iris[1:4], iris[1:2], scale = "rank"), "Ranks")
  refused(match_clouds(alpha_filtration(faithful), faithful), "alpha")
  refused(match_clouds(faithful, faithful), "match_embeddings", type = "rtd")
  refused(match_bars(faithful, 1:9), "comparison")
})
