test_that("every case of ladders holds, and again from its matrix", {
  skip_on_cran()
  withr::local_seed(1)
  for (case in read_cases("ladders.json")) {
    f <- ladder_map(
      case_matrices(case$domain), case_matrices(case$codomain),
      case_matrices(case$maps),
      modulus = case$modulus
    )
    expect_case(f, case$expected, 0, case$name)
    entries <- map_matrix(f)
    rows <- sample(nrow(entries))
    columns <- sample(ncol(entries))
    g <- matrix_map(
      entries[rows, columns, drop = FALSE], barcode(f, "domain")[columns, ],
      barcode(f, "codomain")[rows, ], case$modulus
    )
    expect_case(g, case$expected, 0, case$name)
  }
})

test_that("times, single steps, negative entries and sparse matrices work", {
  f <- ladder_map(list(-1, 0), list(1, 0), list(-1, 1, 1), c(0.5, 2, 7), 3)
  expect_equal(
    pairs_in(induced_matching(f)), rbind(c(0.5, 7, 0.5, 7), c(7, Inf, 7, Inf))
  )
  one <- ladder_map(list(), list(), list(Matrix::Diagonal(2)))
  expect_equal(
    as.matrix(map_matrix(one, reduced = TRUE)), diag(2), ignore_attr = TRUE
  )
  empty <- ladder_map(list(), list(), list(matrix(0, 0, 0)))
  expect_equal(nrow(induced_matching(empty)), 0)
})

test_that("a wrong ladder names the step", {
  ones <- list(1, 1)
  expect_refusal(ladder_map(ones, ones, list(1, 1, 0)), "step 2 to step 3")
  expect_refusal(
    ladder_map(list(1, diag(2)), ones, list(1, 1, 1)),
    "domain\\[\\[2\\]\\].*2 x 2.*1 x 1"
  )
  expect_refusal(ladder_map(ones, list(1), list(1, 1, 1)), "`codomain`.*2 matrices")
  expect_refusal(ladder_map(ones, ones, list(1, NA, 1)), "maps\\[\\[2\\]\\]")
  expect_refusal(ladder_map(ones, ones, list(1, 0.5, 1)), "0.5 in row 1, column 1")
  expect_refusal(ladder_map(ones, ones, list(1, 1, 1), c(1, 3, 3)), "step 3")
  expect_refusal(ladder_map(list(), list(), list()), "`maps`")
})

test_that("an impossible entry names its two bars", {
  domain <- bar_table(c(1, 2), c(9, 5))
  for (to in list(c(3, 4), c(1, 6), c(1, 2))) {
    codomain <- bar_table(to[1], to[2])
    expect_refusal(
      matrix_map(cbind(0, 1), domain, codomain),
      sprintf("domain bar 2, \\[2, 5\\), to codomain bar 1, \\[%d, %d\\)", to[1], to[2])
    )
    expect_equal(sum(map_matrix(matrix_map(cbind(0, 2), domain, codomain))), 0)
  }
  expect_refusal(matrix_map(diag(2), domain, domain[1, ]), "must be 1 x 2")
  expect_refusal(matrix_map(1, bar_table(2, 2), domain[1, ]), "`domain`.*row 1")
})

test_that("R is the paper's reduction, on packed and on sparse columns", {
  withr::local_seed(2)
  for (p in c(2, 3, 251)) {
    f <- random_matrix_map(p, random_bars(150), random_bars(200))
    rows <- with(barcode(f, "codomain"), order(death, birth))
    overlap <- outer(barcode(f, "codomain")$death[rows], barcode(f, "domain")$birth, ">")
    expected <- reduce_mod(as.matrix(map_matrix(f))[rows, ], p)$columns * overlap
    reduced <- as.matrix(map_matrix(f, reduced = TRUE))
    expect_equal(reduced[rows, ], expected, ignore_attr = TRUE)
  }
})
