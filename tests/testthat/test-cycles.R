expect_faithful_cycles <- function(f, case, dimension) {
  p <- case$modulus
  vectors <- function(side, homology) {
    all <- cycles(f, side, dimension)
    bars <- barcode(f, if (side == "image") "domain" else side)
    bars <- bars[bars$dimension == dimension, ]
    bars$vector <- lapply(bars$bar, function(k) {
      cycle_vector(homology, all[all$bar == k, ], p)
    })
    bars
  }
  for (side in c("domain", "codomain")) {
    homology <- reference_homology(case[[side]], dimension, p)
    bars <- vectors(side, homology)
    lives <- vapply(bars$vector, lifetime, double(2), homology = homology, p = p)
    last <- vapply(bars$vector, function(v) max(homology$simplices$time[v != 0]), 1)
    testthat::expect_equal(rbind(lives, last), rbind(bars$birth, bars$death, bars$birth),
      ignore_attr = TRUE
    )
  }
  # At its birth, each image is the combination that its column of F gives.
  images <- vectors("image", homology)
  basis <- matrix(as.double(unlist(bars$vector)), length(homology$simplices$key))
  combined <- basis %*% as.matrix(map_matrix(f, dimension))
  for (j in images$bar) {
    rest <- (images$vector[[j]] - combined[, j]) %% p
    testthat::expect_lte(lifetime(homology, rest, p)[2], images$birth[j])
  }
}

test_that("cycles are born and die with their bars, and are the bases of F", {
  skip_on_cran()
  withr::local_seed(1)
  for (round in 1:14) {
    case <- random_flag_map()
    if (round %% 2 == 0) {
      case$domain[case$domain > 4] <- Inf
      case$codomain[case$codomain > 4] <- Inf
    }
    max_dim <- if (round %% 3 == 0) 1 else 3
    f <- map_of(
      case,
      max_dim = max_dim, collapse = round %% 5 != 0,
      prepare = if (round > 10) collapse_edges else identity
    )
    for (d in 0:max_dim) expect_faithful_cycles(f, case, d)
  }
})

test_that("the same holds for points, with a void that never fills", {
  skip_on_cran()
  withr::local_seed(2)
  x <- rbind(diag(3), -diag(3), sphere_points(5))
  times <- as.matrix(dist(x))
  times[times > 1.5] <- Inf
  case <- list(domain = times[1:8, 1:8], codomain = times, modulus = 5)
  for (max_dim in 1:2) {
    m <- match_bars(x, 1:8, max_dim, 1.5, 5)
    for (d in 0:max_dim) expect_faithful_cycles(m, case, d)
  }
  expect_equal(pairs_in(m, 2)[, c(2, 4)], c(Inf, Inf))
})

test_that("a subset's cycles are in rows of the whole set", {
  m <- match_bars(polygon(8), c(2, 4, 6, 8))
  loop <- cycles(m)
  expect_named(loop, c("dimension", "bar", "coefficient", "v1", "v2"))
  expect_equal(sort_rows(loop[4:5]), cbind(c(2, 2, 4, 6), c(4, 8, 6, 8)))
  expect_equal(cycles(m, "image"), loop)
  expect_equal(bar_points(m, bar = 1), c(2, 4, 6, 8))
  expect_equal(nrow(cycles(m[m$dimension == 0, ])), 0)
  expect_refusal(cycles(m, bar = 2), "`bar`.*1 to 1")
  expect_refusal(cycles(interval_projection(m)), "no cycles")
})

test_that("a missed bar leads to the cluster that the subset lacks", {
  x <- c(0, 1, 2, 10, 11, 12, 13, 14)
  for (rows in list(1:3, 4:8)) {
    m <- match_bars(x, rows, max_dim = 0)
    missed <- m$codomain_bar[m$codomain_death == 8]
    expect_equal(bar_points(m, "codomain", 0, missed), setdiff(1:8, rows))
  }
  m <- match_bars(x, c(2, 3, 5:7), max_dim = 0)
  expect_equal(bar_points(m, "domain", 0, m$domain_bar[2]), 2:3)
})
