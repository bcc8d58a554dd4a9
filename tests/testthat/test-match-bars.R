test_that("the annulus agrees with the authors' program", {
  withr::local_seed(1)
  angle <- runif(1000, 0, 2 * pi)
  x <- runif(1000, 1.2, 1.8) * cbind(cos(angle), sin(angle))
  m <- match_bars(x, sample(1000, 500))
  expected <- read.csv(test_path("fixtures", "annulus1000.csv"))
  for (d in 0:1) {
    found <- pairs_in(m[is.finite(m$domain_death), ], d)
    wanted <- sort_rows(expected[expected$dimension == d, endpoints])
    expect_equal(sort_rows(signif(found, 6)), wanted)
  }
})

test_that("the result has the documented columns", {
  m <- match_bars(polygon(8), c(1, 3, 5, 7))
  expect_s3_class(m, c("bar_matching", "barmatch_result", "data.frame"), exact = TRUE)
  expect_identical(levels(m$status), c("matched", "domain_only", "codomain_only"))
  expect_equal(as.list(as.data.frame(m)[m$dimension == 1, -2]), list(
    dimension = 1L,
    domain_bar = 1L, domain_birth = sqrt(2), domain_death = 2,
    codomain_bar = 1L, codomain_birth = 2 * sinpi(1 / 8),
    codomain_death = 2 * sinpi(3 / 8),
    image_birth = sqrt(2), image_death = 2 * sinpi(3 / 8), traded = FALSE
  ))
  expect_identical(is.na(m$image_birth), m$status != "matched")
})

test_that("order, threads, collapses, kernels and routes change nothing", {
  skip_on_cran()
  withr::local_seed(2)
  clouds <- list(
    random_points(150), round(6 * random_points(120, 3)), sphere_points(70),
    random_points(90, 8)
  )
  for (x in clouds) {
    for (max_dim in 0:2) {
      chosen <- runif(nrow(x)) < 0.6
      run <- function(x, chosen, ...) match_bars(x, chosen, max_dim, modulus = 3, ...)
      expected <- run(x, chosen, threads = 1)
      expect_identical(run(x, chosen, threads = 2), expected)
      withr::with_options(
        list(barmatch.simd = FALSE), expect_identical(run(x, chosen), expected)
      )
      expect_same_matching(run(x, chosen, collapse = FALSE), expected)
      expect_same_matching(run(dist(x), chosen), expected)
      shuffle <- sample(nrow(x))
      expect_same_matching(run(x[shuffle, ], chosen[shuffle]), expected)
      local({
        local_route("sparse", "tiles")
        expect_same_matching(run(x, chosen), expected)
      })
    }
  }
})

test_that("clouds agree with explicit boundary matrices", {
  skip_on_cran()
  withr::local_seed(3)
  for (round in 1:6) {
    x <- if (round %% 2 == 0) sphere_points(10) else round(3 * random_points(10))
    rows <- sort(sample(10, 8))
    times <- as.matrix(dist(x))
    case <- list(
      domain = times[rows, rows], codomain = times, vertex_map = rows, modulus = 3
    )
    m <- match_bars(x, rows, 2, modulus = 3)
    for (d in 0:2) expect_equal(pairs_in(m, d), reference_pairs(case, d))
  }
})

scaled <- function(m, factor) {
  m <- as.data.frame(m)
  columns <- grep("birth|death", names(m))
  m[columns] <- m[columns] * factor
  m
}

test_that("a scaled and shifted lattice gives the lattice's matching", {
  withr::local_seed(4)
  lattice <- as.matrix(expand.grid(1:12, 1:12))[sample(144, 120), ]
  sorted <- function(m) sort_rows(round(m[c("dimension", endpoints)], 6))
  for (threshold in c(Inf, 2)) {
    expected <- sorted(match_bars(lattice, 1:80, 2, threshold))
    for (shift in c(0.3, 1000, 5e6)) {
      m <- match_bars(0.1 * lattice + shift, 1:80, 2, 0.1 * threshold)
      expect_equal(sorted(scaled(m, 10)), expected)
    }
    m <- match_bars(dist(0.1 * lattice + 1000), 1:80, 2, 0.1 * threshold)
    expect_equal(sorted(scaled(m, 10)), expected)
  }
  exact <- match_bars(0.1 * lattice + 0.3, 1:80, tolerance = 0)
  expect_gt(length(unique(exact$codomain_death)), length(unique(expected[, 5])))
})

test_that("extreme scales and offsets keep their bars", {
  withr::local_seed(5)
  x <- random_points(50)
  for (metric in c("euclidean", "manhattan")) {
    expected <- match_bars(x, 1:30, metric = metric)
    for (scale in c(1e-200, 1e200)) {
      m <- match_bars(x * scale, 1:30, metric = metric)
      expect_same_matching(scaled(m, 1 / scale), expected)
    }
  }
  map <- sweep(x, 2, c(5e5, 6e6), "+")
  expect_same_matching(match_bars(map, 1:30), match_bars(x, 1:30), tolerance = 1e-6)
  expect_same_matching(match_bars(unit_square + 1e15, 1:3), match_bars(unit_square, 1:3))
  # A far outlier must not blur the other points.
  far <- match_bars(rbind(x, 1e20 + 0.5), 1:30)
  expect_equal(pairs_in(far, 1), pairs_in(match_bars(x, 1:30), 1))
})

test_that("the smallest sets and subsets are ordinary", {
  expect_equal(nrow(match_bars(matrix(0, 0, 2), integer())), 0)
  none <- match_bars(unit_square, logical(4))
  expect_equal(as.character(none$status), rep("codomain_only", 5))
  expect_equal(pairs_in(match_bars(cbind(1, 2), 1)), cbind(0, Inf, 0, Inf))
  two <- match_bars(c(0, 3), 2)
  expect_equal(two$codomain_death, c(Inf, 3))
  expect_equal(two$domain_death, c(Inf, NA))
  expect_true(all(match_bars(unit_square, 1:4)$status == "matched"))
  wide <- match_bars(diag(5)[1:3, ], 1:2)
  expect_equal(wide$codomain_death, c(Inf, sqrt(2), sqrt(2)))
})

test_that("repeated points change nothing", {
  for (max_dim in 0:2) {
    same <- match_bars(matrix(1, 200, 2), 1:70, max_dim)
    expect_equal(same$codomain_death, Inf)
    expect_same_matching(
      match_bars(polygon(8)[rep(1:8, 3), ], c(1, 3, 5, 7, 9, 11), max_dim),
      match_bars(polygon(8), c(1, 3, 5, 7), max_dim)
    )
  }
})

test_that("thresholds at, below and between edges", {
  for (max_dim in 0:2) {
    for (threshold in c(0, 0.5)) {
      m <- match_bars(unit_square, 1:2, max_dim, threshold)
      expect_equal(m$codomain_death, rep(Inf, 4))
      expect_equal(sum(m$status == "matched"), 2)
    }
  }
  at_edge <- match_bars(unit_square, 1:4, threshold = 1, tolerance = 0)
  expect_equal(pairs_in(at_edge, 1), cbind(1, Inf, 1, Inf))
  cut <- match_bars(polygon(12), seq(1, 12, 2), threshold = 1.2)
  expect_equal(pairs_in(cut, 1), cbind(1, Inf, 2 * sinpi(1 / 12), Inf))
})

test_that("max_dim may exceed what the points can hold", {
  expected <- match_bars(polygon(6), 1:6, max_dim = 2)
  expect_equal(pairs_in(expected, 2), cbind(sqrt(3), 2, sqrt(3), 2))
  for (max_dim in c(5, 100, Inf)) {
    expect_same_matching(match_bars(polygon(6), 1:6, max_dim), expected)
  }
  sphere <- match_bars(rbind(diag(8), -diag(8)), 1:16, Inf, modulus = 3)
  expect_equal(pairs_in(sphere, 7), cbind(sqrt(2), 2, sqrt(2), 2))
  expect_equal(nrow(cycles(sphere, dimension = 7)), 2^8)
})

test_that("bad settings are named", {
  run <- function(...) match_bars(unit_square, 1:2, ...)
  expect_refusal(run(modulus = 15), "prime.*divisible by 3")
  expect_refusal(run(modulus = 1), "`modulus`")
  expect_refusal(run(modulus = 65537), "65535")
  expect_refusal(run(max_dim = -1), "`max_dim`")
  expect_refusal(run(max_dim = 1.5), "`max_dim`")
  expect_refusal(run(threshold = NA), "`threshold`")
  expect_refusal(run(threshold = -1), "`threshold`")
  expect_refusal(run(colapse = FALSE), "`colapse`.*mean `collapse`")
  expect_refusal(run(maxdim = 2), "mean `max_dim`")
  expect_refusal(run(1, Inf, 2, TRUE), "no name")
  expect_refusal(run(threads = 0), "`threads`")
  expect_refusal(run(tolerance = -1), "`tolerance`")
  expect_refusal(run(collapse = NA), "`collapse`")
  expect_refusal(run(metric = "{x}"), "`metric`")
  error <- expect_error(match_bars(unit_square, 9))
  expect_identical(rlang::call_name(conditionCall(error)), "match_bars")
})
