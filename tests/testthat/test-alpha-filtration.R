case_points <- function(case) do.call(rbind, lapply(case$points, unlist))

test_that("degenerate clouds have the invariants of the Cech complex", {
  skip_on_cran()
  for (case in read_cases("alpha_maps.json")) {
    x <- alpha_filtration(case_points(case))
    for (target in list(x, prepare_codomain(x, case$max_dim, modulus = case$modulus))) {
      m <- match_bars(
        target, as.integer(case$subset), case$max_dim, modulus = case$modulus
      )
      for (d in 0:case$max_dim) expect_close_case(m, case$expected[[d + 1]], d, case$name)
    }
  }
})

test_that("offsets and scales change nothing", {
  skip_on_cran()
  cases <- read_cases("alpha_maps.json")
  moves <- list(
    c(1e9, 1), c(0, 2^-498), c(0, 2^498), c(0, 1e-150), c(0, 1e150), c(5, 0.1)
  )
  for (k in seq_along(cases)) {
    case <- cases[[k]]
    move <- moves[[k %% length(moves) + 1]]
    x <- alpha_filtration(move[1] + move[2] * case_points(case))
    m <- match_bars(x, as.integer(case$subset), case$max_dim, modulus = case$modulus)
    for (d in 0:case$max_dim) {
      expect_close_case(m, case$expected[[d + 1]], d, case$name, move[2])
    }
  }
})

test_that("clouds have the pairs of the lifted complex", {
  for (case in read_cases("alpha_clouds.json")) {
    x <- case_points(case)
    m <- match_bars(alpha_filtration(x), unlist(case$subset), ncol(x) - 1)
    for (d in names(case$additive)) {
      wanted <- sort_rows(case_rows(case$additive[[d]], 4))
      expect_equal(pairs_in(m, as.integer(d)), wanted, tolerance = 1e-6, info = case$name)
    }
  }
})

test_that("clusters are those of Rips, and cycles are closed", {
  withr::local_seed(1)
  for (k in 2:3) {
    x <- round(random_points(400, k), k)
    m <- match_bars(alpha_filtration(x), 1:150, 2, modulus = 5)
    expect_equal(invariants(m), invariants(match_bars(x, 1:150, 0)))
    for (d in seq_len(k - 1)) {
      for (side in c("domain", "codomain")) expect_closed(cycles(m, side, d))
    }
    cut <- barcode(alpha_filtration(x, 0.2), 2)
    all <- barcode(alpha_filtration(x), 2)
    all$death[all$death > 0.2 + 1e-9] <- Inf
    for (d in 0:2) expect_equal(
      bars_in(cut, d), bars_in(all[all$birth < 0.2 + 1e-9, ], d)
    )
  }
})

test_that("few points and flat clouds are right", {
  expect_equal(nrow(barcode(alpha_filtration(matrix(0, 0, 2)))), 0)
  expect_equal(barcode(alpha_filtration(cbind(1, 2, 3)), 2)$death, Inf)
  expect_equal(barcode(alpha_filtration(cbind(c(0, 3, 3), c(0, 4, 4))))$death, c(5, Inf))
  tilted <- polygon(60) %*% qr.Q(qr(matrix(c(1:5, 9, 2, 0, 1), 3)))[1:2, ]
  for (x in list(polygon(60), cbind(polygon(60), 7), tilted)) {
    bars <- barcode(alpha_filtration(x), 2)
    expect_equal(bars_in(bars, 1), cbind(2 * sinpi(1 / 60), 2))
    expect_equal(nrow(bars), 61)
  }
  withr::local_seed(2)
  voids <- bars_in(barcode(alpha_filtration(sphere_points(500)), 2), 2)
  expect_equal(voids[, 2], 2)
})

test_that("it serves the analyses, and points elsewhere for other data", {
  withr::local_seed(3)
  rings <- function(centres) noisy_circles(200, centres, 1, 0.05)
  x <- alpha_filtration(rings(rbind(c(0, 0), c(3, 0))))
  pairs <- match_clouds(x, rings(rbind(c(0, 0), c(0, 3))))
  expect_equal(
    unlist(summary(pairs, min_length = 1)[2, cloud_statuses]), c(1, 1, 1),
    ignore_attr = TRUE
  )
  bars <- bar_prevalence(x, 10)
  expect_equal(sum(bars$dimension == 1 & bars$prevalence > 0.5 & bar_length(bars) > 1), 2)
  expect_gt(subset_quality(x, x$values[, 1] < 1.5)$longest_missed[2], 1)
  part <- alpha_filtration(x$values[50:1, ])
  expect_same_invariants(persistence_map(part, x, 50:1), match_bars(x, 1:50), 0:1)
  expect_refusal(persistence_map(part, x), "same coordinates")
  expect_refusal(alpha_filtration(iris[1:4]), "has 4.*rips_filtration")
  expect_refusal(alpha_filtration(eurodist), "rips_filtration")
  expect_refusal(match_clouds(x, rips_filtration(unit_square)), "same function")
})
