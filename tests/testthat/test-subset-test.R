test_that("planted subsets are read as what they are", {
  withr::local_seed(1)
  x <- random_points(200)
  apart <- subset_test(x, x[, 1] < 0.5)
  expect_named(apart, c(
    "class", "dimension", "statistic", "expected", "lower", "upper", "p_value", "reading"
  ))
  expect_equal(apart$statistic, subset_quality(x, x[, 1] < 0.5)$mean_mixup_share)
  expect_equal(as.character(apart$reading), c("apart", "apart"))
  expect_equal(apart$p_value, c(0.01, 0.01))
  expect_output(print(apart), "Degree 0: the subset keeps to a part of the data")
  grid <- as.matrix(expand.grid(1:14, 1:14))
  board <- subset_test(
    grid + 0.2 * random_points(196), rowSums(grid) %% 2 == 0, max_dim = 0
  )
  expect_equal(as.character(board$reading), "interleaved")
})

test_that("the p-values of fair subsets are uniform", {
  withr::local_seed(2)
  x <- prepare_codomain(random_points(40), max_dim = 0)
  p <- replicate(120, subset_test(x, sample(40, 20), times = 39)$p_value)
  expect_lt(mean(p <= 0.05), 0.12)
  expect_equal(mean(p), 0.525, tolerance = 0.15)
})

test_that("it permutes within classes, alike under every plan", {
  run <- function() {
    withr::with_seed(
      3, subset_test(iris, c(1:45, 51:60, 101:150), "Species", 19, max_dim = 0)
    )
  }
  test <- run()
  expect_equal(test$class, factor(levels(iris$Species)))
  expect_equal(
    unlist(test[3, c("statistic", "upper", "p_value")]), c(0, 0, 1), ignore_attr = TRUE
  )
  expect_lt(test$expected[1], test$expected[2] / 3)
  marks <- ggplot2::ggplot_build(autoplot(test[1:2, ]))$data
  expect_equal(sum(marks[[1]]$count), 38)
  expect_equal(marks[[2]]$xintercept, test$statistic[1:2])
  skip_if_not_installed("future")
  skip_on_os("windows")
  old <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), test)
})

test_that("what cannot be tested says so", {
  test <- subset_test(1:9, 2, times = 5)
  expect_equal(test$p_value, c(NA_real_, NA))
  expect_output(print(test), "no bar to test")
  expect_refusal(subset_test(1:9, 2, times = 0), "`times`")
  skip_if_not_installed("spatstat.data")
  skip_if_not_installed("spatstat.geom")
  cells <- spatstat.data::amacrine
  expect_equal(levels(subset_quality(cells, 1:200, by = "marks")$class), c("off", "on"))
})
