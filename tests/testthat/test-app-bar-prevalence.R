circle <- function(n) noisy_circles(n, rbind(c(0, 0)), 1, 0.1)

test_that("the true loop has by far the highest prevalence", {
  withr::local_seed(1)
  x <- circle(250)
  runs <- list(
    bar_prevalence(x, times = 30),
    bar_prevalence(x, samples = replicate(10, circle(200), simplify = FALSE))
  )
  for (bars in runs) {
    expect_equal(as.list(bars)[1:4], as.list(barcode(x)))
    loops <- bars[bars$dimension == 1, ]
    true <- which.max(loops$death - loops$birth)
    expect_equal(loops$matched_share[true], 1)
    expect_gt(loops$prevalence[true], max(0.75, 3 * loops$prevalence[-true]))
  }
})

test_that("prevalence is the mean affinity over the subsamples", {
  withr::local_seed(2)
  x <- random_points(60)
  draws <- withr::with_seed(3, draw_subsamples(60, 7, 40))
  bars <- withr::with_seed(3, bar_prevalence(x, 7, 40))
  each <- sapply(draws, function(rows) {
    m <- match_clouds(x, x[rows, ])
    m <- m[m$status != "y_only", ]
    m$affinity[order(m$dimension, m$x_bar)]
  })
  expect_equal(bars$prevalence, rowMeans(each))
  expect_equal(bars$std_error, apply(each, 1, sd) / sqrt(7), tolerance = 1e-6)
  expect_equal(bars$matched_share, rowMeans(each > 0))
  expect_equal(bar_prevalence(x, samples = lapply(draws, function(rows) x[rows, ])), bars)
})

test_that("equal bars share their prevalence, and full samples give 1", {
  withr::local_seed(4)
  grid <- 0.1 * as.matrix(expand.grid(1:6, 1:6))
  bars <- bar_prevalence(grid, 10, 0.8)
  expect_length(unique(bars$prevalence[bars$dimension == 1]), 1)
  expect_equal(bar_prevalence(grid, 2, 36)$prevalence, rep(1, nrow(bars)))
  expect_equal(bar_prevalence(grid, samples = list(grid))$prevalence, rep(1, nrow(bars)))
  expect_equal(bar_prevalence(grid, 3, 1, max_dim = 3)$matched_share[36], 1)
})

test_that("bad sampling is refused", {
  expect_refusal(bar_prevalence(unit_square, 0), "`times`")
  expect_refusal(bar_prevalence(unit_square, 5, 9), "`size`.*1 to 4")
  expect_refusal(bar_prevalence(unit_square, samples = list(1:3)), "samples\\[\\[1\\]\\]")
  expect_refusal(bar_prevalence(unit_square, 5, samples = list()), "either")
})

test_that("the p-value tells a ring from noise, and is NA where no null holds", {
  withr::local_seed(5)
  least <- function(x, ...) min(bar_prevalence(x, 1, ...)$p_value, 2, na.rm = TRUE)
  expect_lte(sum(replicate(30, least(random_points(150))) < 0.05), 2)
  ring <- noisy_circles(200, rbind(c(0, 0)), 1, 0.15)
  expect_lt(least(ring), 0.05)
  expect_lt(
    least(
      alpha_filtration(sphere_points(300) + 0.05 * rnorm(900)), max_dim = 2
    ), 0.05
  )
  untested <- list(
    round(12 * random_points(300)), dist(ring), alpha_filtration(ring),
    cubical_filtration(volcano)
  )
  for (x in untested) expect_equal(least(x), 2)
  expect_equal(least(ring, threshold = 1), 2)
  expect_equal(least(ring, max_dim = 0), 2)
})

test_that("a few loops get a cautious p-value, and the print a verdict", {
  withr::local_seed(11)
  circle <- bar_prevalence(polygon(30)[(1:30 * 7) %% 30 + 1, ], times = 2)
  expect_lt(circle$p_value[circle$dimension == 1], 0.01)
  expect_output(print(circle), "Of 1 loop, 1 is more than noise: bar 1")
  alarms <- replicate(100, {
    fields <- as_filtration(random_points(20))
    any(noise_p_values(barcode(fields$values), fields) < 0.05, na.rm = TRUE)
  })
  expect_lte(sum(alarms), 5)
})
