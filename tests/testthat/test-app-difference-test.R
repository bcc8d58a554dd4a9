three_types <- function() {
  points <- rbind(
    ring_points(120), 0.4 * disc_points(50),
    0.4 * disc_points(50) + rep(c(3, 0), each = 50)
  )
  cells <- data.frame(x = points[, 1], y = points[, 2])
  cells$type <- rep(c("ring", "core", "blob"), c(120, 50, 50))
  cells[sample(220), ]
}

test_that("the core's lengths are those of differences(), for any split", {
  withr::local_seed(1)
  for (make in list(rips_filtration, alpha_filtration)) {
    for (points in list(random_points(60), round(random_points(60), 1))) {
      job <- typed_job(make(points), sample(2, 60, TRUE), NULL, NULL, list())
      test <- test_gaps(job, job$pairs[[1]]$members, 1, identity)
      # A sample's map into the pool gives the birth of each of its bars there.
      starts <- lapply(job$pairs[[1]]$members, function(rows) {
        as.data.frame(match_bars(make(points), rows))
      })
      m <- do.call(match_clouds, lapply(unname(job$pairs[[1]]$members), function(rows) {
        make(points[rows, ])
      }))
      slow <- lapply(0:1, function(d) {
        mapply(function(bars, map) {
          own <- bars$dimension == d & bars$death < Inf
          start <- map$codomain_birth[match(
            paste(d, signif(bars$birth), signif(bars$death)),
            paste(map$dimension, signif(map$domain_birth), signif(map$domain_death))
          )]
          c(
            max(0, (bars$from - pmin(start, bars$birth))[own & bars$from > bars$birth]),
            max(0, (bars$death - bars$until)[own])
          )
        }, shared_bars(m)$sides, starts)
      })
      expect_equal(test$lengths[, 1], unlist(slow))
      rows <- test$differences
      expect_true(all(rows$length <= test$lengths[rows$statistic, 1] + 1e-9))
    }
  }
})

test_that("p-values count the draws that reach a score, ties and the data included", {
  expect_equal(adjusted_p(c(4, 3, 2, 0), c(4, 1, 2, 3)), c(1, 2, 3, 4) / 4)
  values <- rbind(c(1, 2, 3), 5)
  expect_equal(standard_scale(values)(values), rbind(c(-1, 0, 1) / sqrt(2 / 3), 0))
})

test_that("a gap counts from the birth of the pooled loop", {
  circle <- function(steps) cbind(cos(steps * pi / 30), sin(steps * pi / 30))
  job <- two_sample_job(circle(seq(0, 58, 2)), circle(seq(5, 55, 2)), NULL, list())
  torn <- subset(
    test_gaps(job, job$pairs[[1]]$members, 1, identity)$differences, change == "torn"
  )
  expect_equal(torn$length, 2 * sin(10 * pi / 60) - 2 * sin(2 * pi / 60))
})

test_that("a spread is raised, at most twofold, by what varies in both samples", {
  expect_equal(moderated_spreads(c(1, 3, 1, 3, 4, 1, 5, 1)), c(2, 4, 2, 4, 4, 2, 5, 2))
  outliers <- c(9, 9, 9, 9, 1, 1, 1, 1)
  expect_equal(moderated_spreads(outliers), outliers)
  sparse_sample <- c(9, 1, 1, 9, 9, 1, 1, 9)
  expect_equal(moderated_spreads(sparse_sample), sparse_sample)
})

test_that("a planted hole is on top, in its place, and noise is not significant", {
  withr::local_seed(2)
  x <- disc_points(250)
  y <- disc_points(250, hole = 0.35)
  test <- difference_test(x, y, times = 99)
  expect_named(test, c(difference_names, "points", "unit", "p_value"))
  expect_equal(as.character(test$change[1]), "punctured")
  expect_equal(glance(test)$p_value, 0.01)
  expect_lt(sqrt(sum(rbind(x, y)[test$at[1], ]^2)), 0.35)
  round_it <- y[bar_points(test[1, ], bar = test$bar[1]), ]
  expect_setequal(sign(round_it[, 1]) + 2 * sign(round_it[, 2]), c(-3, -1, 1, 3))
  expect_output(print(test), "differ in shape.*punctured")
  expect_plot(autoplot(test))
  p <- replicate(40, {
    glance(difference_test(random_points(30), random_points(20), times = 19))$p_value
  })
  expect_lte(sum(p <= 0.05), 5)
  expect_gt(mean(p), 0.35)
})

test_that("a ring is filled by its core, and not by a blob beside it", {
  withr::local_seed(3)
  cells <- three_types()
  inputs <- list(
    list(cells, by = "type"), list(dist(cells[1:2]), by = cells$type),
    list(alpha_filtration(cells[1:2]), by = cells$type)
  )
  for (input in inputs) {
    test <- do.call(difference_test, c(input, times = 39))
    filled <- subset(test, change == "filled" & p_value <= 0.05)
    expect_equal(paste(filled$x_class, filled$y_class), "ring core")
    expect_equal(cells$type[filled$at], "core")
    expect_equal(unique(cells$type[bar_points(filled, bar = filled$bar)]), "ring")
    expect_equal(nrow(glance(test)), 6)
    expect_output(print(test), "loop of ring is filled by core")
    for (type in c("pairs", "map")) {
      expect_plot(autoplot(test, type))
    }
  }
  expect_error(bar_points(test, bar = 1), "one x_class", class = "barmatch_error")
})

test_that("patterns and their filtrations bring their marks", {
  skip_if_not_installed("spatstat.geom")
  skip_if_not_installed("spatstat.data")
  pattern <- spatstat.data::amacrine
  for (x in list(pattern, alpha_filtration(pattern))) {
    expect_setequal(levels(difference_test(x, times = 19)$x_class), c("on", "off"))
    expect_equal(
      as.data.frame(match_bars(x, "on")),
      as.data.frame(match_bars(x, pattern$marks == "on"))
    )
  }
})

test_that("a seed fixes the result, for any threads and under a plan", {
  skip_on_cran()
  cells <- withr::with_seed(4, three_types())
  run <- function(...) {
    tidy(withr::with_seed(5, difference_test(cells, by = "type", times = 19, ...)))
  }
  expected <- run(threads = 1)
  expect_identical(run(threads = 2), expected)
  skip_on_cran()
  skip_if_not_installed("future")
  old <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), expected)
})

test_that("thinned, equal, tiny and far-apart samples give a verdict", {
  withr::local_seed(6)
  x <- ring_points(300)
  y <- disc_points(300)
  thin <- difference_test(x, y, times = 39, max_points = 200)
  expect_equal(as.character(thin$change[1]), "filled")
  expect_gt(thin$at[1], 300)
  expect_output(print(thin), paste("row", thin$at[1] - 300, "of y"))
  same <- difference_test(x, x, times = 19)
  expect_equal(glance(same)$p_value, 1)
  expect_output(print(same), "No population, and no cluster")
  expect_plot(autoplot(same))
  expect_equal(glance(difference_test(1, 2, times = 19))$p_value, 1)
  expect_lte(glance(difference_test(x, y, times = 39, threshold = 1))$p_value, 0.05)
})

test_that("what cannot be tested is refused", {
  refused <- function(code, text) expect_error(code, text, class = "barmatch_error")
  refused(difference_test(faithful), "second sample")
  refused(difference_test(faithful, faithful, by = 1), "not both")
  refused(difference_test(faithful, by = rep(1, 272)), "from 2 to 50")
  refused(difference_test(faithful, faithful[0, ]), "each have a point")
  refused(
    difference_test(cubical_filtration(1:4), by = c(1, 1, 2, 2)), "points or distances"
  )
  expect_refusal(difference_test(1:5, 2:7, times = 9), "times = 19")
})
