for_random_maps <- function(check, rounds = 30) {
  withr::local_seed(1)
  for (round in seq_len(rounds)) {
    modulus <- sample(c(2, 3, 7), 1)
    check(random_matrix_map(modulus), modulus)
  }
}

test_that("P_f is a partial matching of overlapping bars", {
  for_random_maps(function(f, modulus) {
    m <- induced_matching(f)
    expect_identical(sort(m$domain_bar), barcode(f, "domain")$bar)
    expect_identical(sort(m$codomain_bar), barcode(f, "codomain")$bar)
    p <- pairs_in(m)
    expect_true(all(p[, 3] <= p[, 1] & p[, 1] < p[, 4] & p[, 4] <= p[, 2]))
  })
})

test_that("P_f, M_f and the barcodes are additive", {
  skip_on_cran()
  for_random_maps(function(f, modulus) {
    g <- random_matrix_map(modulus)
    parts <- Map(rbind, invariants(f), invariants(g))
    expect_equal(invariants(direct_sum(f, g))[1:7], lapply(parts, sort_rows)[1:7])
  })
})

test_that("a change of bases changes no matching", {
  skip_on_cran()
  automorphism <- function(bars, modulus) {
    change <- random_entries(bars, bars, modulus)
    change[lower.tri(change)] <- 0
    diag(change) <- sample(modulus - 1, nrow(bars), TRUE)
    change
  }
  for_random_maps(function(f, modulus) {
    domain <- barcode(f, "domain")
    codomain <- barcode(f, "codomain")
    entries <- automorphism(codomain, modulus) %*% as.matrix(map_matrix(f)) %*%
      automorphism(domain, modulus)
    entries <- entries * outer(codomain$death, domain$birth, ">")
    g <- matrix_map(entries, domain, codomain, modulus)
    for (method in c("additive", "bauer_lesnick", "block")) {
      expect_same_matching(induced_matching(g, method), induced_matching(f, method))
    }
  })
})

test_that("image, kernel and cokernel have the ranks of their definitions", {
  spanning <- function(bars, s, t) bars$birth <= s & t < bars$death
  for_random_maps(function(f, modulus) {
    entries <- as.matrix(map_matrix(f))
    bars <- lapply(invariants(f)[1:5], function(x) bar_table(x[, 1], x[, 2]))
    times <- subset(expand.grid(s = 1:12, t = 1:12), s <= t)
    ranks <- mapply(function(s, t) {
      rows <- spanning(barcode(f, "codomain"), s, t)
      columns <- spanning(bars$domain, s, s)
      sum(reduce_mod(entries[rows, columns, drop = FALSE], modulus)$low > 0)
    }, times$s, times$t)
    count <- function(bars, s, t = s) {
      mapply(function(s, t) sum(spanning(bars, s, t)), s, t)
    }
    expect_equal(count(bars$image, times$s, times$t), ranks)
    alive <- lapply(bars, count, 1:13)
    expect_equal(alive$kernel + alive$image, alive$domain)
    expect_equal(alive$image + alive$cokernel, alive$codomain)
  }, rounds = 12)
})

test_that("the projection is idempotent, and on it P_f and M_f agree", {
  for_random_maps(function(f, modulus) {
    projected <- interval_projection(f)
    expect_identical(interval_projection(projected), projected)
    expect_same_matching(induced_matching(projected), induced_matching(f))
    expect_same_matching(induced_matching(projected, "block"), induced_matching(f))
  })
})

test_that("P_f and M_f agree where no bars are nested", {
  withr::local_seed(2)
  level <- function(n, length) {
    birth <- sample(8, n, TRUE)
    bar_table(birth, birth + length)
  }
  for (round in 1:20) {
    f <- random_matrix_map(3, level(10, 4), level(10, 3))
    expect_equal(pairs_in(induced_matching(f, "block")), pairs_in(induced_matching(f)))
  }
})

test_that("P_f and chi_f agree on polybar maps", {
  withr::local_seed(3)
  for (round in 1:20) {
    f <- random_matrix_map(
      5, bar_table(sample(10), sample(15:22, 10, TRUE)),
      bar_table(sample(6, 10, TRUE), sample(8:17))
    )
    expect_true(is_polybar(f))
    expect_same_matching(induced_matching(f, "bauer_lesnick"), induced_matching(f))
  }
  expect_false(is_polybar(direct_sum(f, f)))
})

test_that("sums take matchings, and refuse different fields", {
  m <- match_bars(polygon(8), c(1, 3, 5, 7))
  f <- matrix_map(1, bar_table(1, 2), bar_table(1, 2))
  expect_equal(summary(direct_sum(m, f, m))$matched, c(9, 2))
  expect_true(is_polybar(m, dimension = 1))
  expect_false(is_polybar(m))
  expect_refusal(direct_sum(f, random_matrix_map(3)), "map 2 has 3")
  expect_refusal(direct_sum(f, 1), "persistence_map")
  expect_refusal(direct_sum(), "at least one")
})
