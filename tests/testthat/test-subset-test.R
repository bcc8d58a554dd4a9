test_that("planted subsets are read as what they are", {
  withr::local_seed(1)
  x <- random_points(200)
  apart <- subset_test(x, x[, 1] < 0.5)
  expect_named(apart, c(
    "class", "dimension", "statistic", "expected", "lower", "upper", "p_value", "reading",
    "p_adjusted", "share", "p_share"
  ))
  expect_equal(apart$statistic, subset_quality(x, x[, 1] < 0.5)$mean_mixup_share)
  expect_equal(as.character(apart$reading), c("apart", "apart"))
  expect_equal(apart$p_value, c(0.01, 0.01))
  expect_output(print(apart), "By its clusters, it keeps to a part of the data")
  grid <- as.matrix(expand.grid(1:14, 1:14))
  board <- subset_test(
    grid + 0.2 * random_points(196), rowSums(grid) %% 2 == 0, max_dim = 0
  )
  expect_equal(as.character(board$reading), "interleaved")
})

test_that("the p-values of fair subsets are uniform", {
  skip_on_cran()
  withr::local_seed(2)
  x <- prepare_codomain(random_points(40), max_dim = 0)
  p <- replicate(120, subset_test(x, sample(40, 20), times = 39)$p_value)
  expect_lt(mean(p <= 0.05), 0.12)
  expect_equal(mean(p), 0.525, tolerance = 0.15)
})

test_that("it permutes within classes, alike under every plan", {
  run <- function() {
    withr::with_seed(
      3, subset_test(iris, c(1:45, 51:60, 101:150), "Species", 39, max_dim = 0)
    )
  }
  test <- run()
  expect_equal(test$class, factor(levels(iris$Species)))
  expect_equal(
    unlist(test[3, c("statistic", "upper", "p_value")]), c(0, 0, 1), ignore_attr = TRUE
  )
  expect_lt(test$expected[1], test$expected[2] / 3)
  marks <- ggplot2::ggplot_build(autoplot(test[1:2, ]))$data
  expect_equal(sum(marks[[1]]$count), 78)
  expect_equal(marks[[2]]$xintercept, test$statistic[1:2])
  skip_if_not_installed("future")
  skip_on_os("windows")
  old <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), test)
})

test_that("what cannot be tested says so", {
  test <- subset_test(1:9, 2, times = 39)
  expect_equal(test$p_value, c(NA_real_, NA))
  expect_output(print(test), "no bar whose shape")
  expect_refusal(subset_test(1:9, 2, times = 0), "`times`")
  skip_if_not_installed("spatstat.data")
  skip_if_not_installed("spatstat.geom")
  cells <- spatstat.data::amacrine
  expect_equal(levels(subset_quality(cells, 1:200, by = "marks")$class), c("off", "on"))
})

test_that("the verdict sees unequal shares and absent classes", {
  withr::local_seed(1)
  uneven <- subset_test(iris, c(1:45, 51:95, 101:108), by = "Species", max_dim = 0)
  expect_equal(as.character(glance(uneven)$verdict), "biased")
  expect_equal(summary(uneven)$share, c(0.9, 0.9, 0.16))
  expect_output(print(uneven), "unequal shares.*16% of virginica")
  absent <- subset_test(iris, c(1:30, 51:80), by = "Species", max_dim = 0)
  expect_equal(glance(absent)$absent, 1)
  expect_output(print(absent), "no point of class virginica")
})

test_that("fair splits of many classes seldom fail", {
  skip_on_cran()
  withr::local_seed(2)
  x <- random_points(220)
  p <- replicate(30, {
    test <- subset_test(x, sample(220, 110), by = rep(1:11, 20), times = 39, max_dim = 0)
    c(glance(test)$p_value, min(test$p_value))
  })
  expect_lte(sum(p[1, ] <= 0.05), 4)
  expect_gte(sum(p[2, ] <= 0.05), 8)
})

test_that("too few draws are said at once, and a thinned test still finds a bias", {
  expect_warning(subset_test(faithful, 1:50, times = 19), "times = 39")
  withr::local_seed(3)
  test <- subset_test(quakes[1:3], quakes$depth > 300, max_dim = 0, max_points = 150)
  expect_lte(test$p_adjusted, 0.05)
  expect_equal(test$share, mean(quakes$depth > 300))
})
