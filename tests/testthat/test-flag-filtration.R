test_that("times may be zero or negative", {
  bars <- barcode(flag_filtration(ring(4, c(-2, -1, 0, 0)), c(-3, -2, -1, -5)))
  expect_equal(bars_in(bars, 0), rbind(c(-5, Inf), c(-3, 0)))
  expect_equal(bars_in(bars, 1), cbind(0, Inf))
  expect_equal(barcode(flag_filtration(ring(4, 0)))$death, c(Inf, Inf))
  expect_message(early <- flag_filtration(ring(4, -2:1)), "born at -2")
  expect_equal(bars_in(barcode(early)), cbind(-2, c(-1, 0, Inf)))
})

test_that("large times keep their small differences", {
  bars <- barcode(flag_filtration(ring(4, 1.7e9 + 1:4 / 1000), rep(1.7e9, 4)))
  expect_equal(nrow(bars), 5)
})

test_that("Inf, repeats, isolated vertices and thresholds", {
  edges <- rbind(ring(4), data.frame(from = c(2, 1), to = c(1, 3), time = c(1, Inf)))
  expect_equal(nrow(as.data.frame(flag_filtration(edges))), 4)
  graph <- flag_filtration(edges, c(0, 0, 0, 0, 0, 5), threshold = 2)
  m <- match_bars(graph, c(1:4, 6))
  expect_equal(bars_in(barcode(m, "codomain")), cbind(0, c(1, 1, 1, Inf, Inf)))
  expect_equal(pairs_in(m, 1), cbind(1, Inf, 1, Inf))
  expect_equal(barcode(flag_filtration(ring(3)[0, ], c(2, 1)))$birth, 1:2)
  expect_equal(nrow(barcode(flag_filtration(ring(3)[0, ]))), 0)
})

test_that("a stored zero of a sparse matrix is an edge", {
  edges <- ring(4, c(0, 1, 2, 3))
  expected <- barcode(flag_filtration(edges))
  one_way <- Matrix::sparseMatrix(edges$from, edges$to, x = edges$time)
  upper <- Matrix::sparseMatrix(
    c(1, 2, 3, 1), c(2, 3, 4, 4),
    x = edges$time, symmetric = TRUE
  )
  for (x in list(one_way, upper, methods::as(upper, "generalMatrix"))) {
    expect_equal(barcode(flag_filtration(x)), expected)
    expect_equal(barcode(rips_filtration(x)), expected)
  }
  expect_refusal(barcode(Matrix::sparseMatrix(1:2, 2:1, x = 1:2)), "vertices 1 and 2")
  expect_refusal(barcode(Matrix::Diagonal(2)), "loop")
  expect_refusal(barcode(Matrix::sparseMatrix(1:2, 2:1)), "numeric times")
})

test_that("igraph graphs bring their weights, births and names", {
  skip_if_not_installed("igraph")
  graph <- igraph::make_ring(4)
  expect_refusal(flag_filtration(graph), "no attribute")
  igraph::E(graph)$weight <- 1:4
  igraph::V(graph)$birth <- c(0, 1, 0, 2)
  igraph::V(graph)$name <- letters[1:4]
  expect_same_matching(
    match_bars(graph, c("a", "c")),
    match_bars(flag_filtration(ring(4, 1:4), c(0, 1, 0, 2)), c(1, 3))
  )
})

test_that("bad edges are named", {
  with_row <- function(...) flag_filtration(rbind(ring(4), c(...)))
  expect_refusal(with_row(2, 2, 1), "loop in row 5")
  expect_refusal(with_row(2, 1, 3), "times 1 and 3, in rows 1 and 5")
  expect_refusal(with_row(0, 1, 1), "edges\\$from.*0 in row 5")
  expect_refusal(with_row(1, 2.5, 1), "2.5 in row 5")
  expect_refusal(with_row(1, 3, NA), "NA in row 5")
  expect_refusal(with_row(1, 3, -Inf), "-Inf in row 5")
  expect_refusal(with_row(1, 2e9, 1), "Number the vertices")
  expect_refusal(flag_filtration(ring(4), c(0, 0, 2, 0)), "row 2.*born at 2")
  expect_refusal(flag_filtration(ring(4), 0:2), "1 to 3")
  expect_refusal(flag_filtration(ring(4), c(0, NA, 0, 0)), "position 2")
  expect_refusal(flag_filtration(diag(4)), "as.dist")
  expect_refusal(flag_filtration(data.frame(a = 1, b = 2, to = 3)), "from, to and time")
})

test_that("edges without times enter with their later end", {
  births <- c(0, 3, 1, 2)
  expect_equal(
    as.data.frame(flag_filtration(ring(4)[1:2], births))$time, c(3, 3, 2, 2)
  )
  expect_refusal(flag_filtration(ring(4)[1:2]), "`births`")
})
