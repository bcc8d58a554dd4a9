cloud <- withr::with_seed(1, matrix(sample(50L, 60, TRUE), 30))
colnames(cloud) <- c("x", "y")
expected <- match_bars(cloud + 0, 1:18)

test_that("tables of every kind give the same matching", {
  expect_same_matching(match_bars(cloud, 1:18), expected)
  expect_same_matching(match_bars(as.data.frame(cloud), 1:18), expected)
  expect_same_matching(match_bars(Matrix::Matrix(cloud), 1:18), expected)
  expect_same_matching(match_bars(unname(as.data.frame(cloud)), 1:18), expected)
  expect_same_matching(
    match_bars(cloud[, 1], 1:18), match_bars(cbind(cloud[, 1], 0), 1:18)
  )
  skip_if_not_installed("tibble")
  expect_same_matching(match_bars(tibble::as_tibble(cloud), 1:18), expected)
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(cloud)
  expect_same_matching(match_bars(table, 1:18), expected)
  expect_same_matching(
    match_bars(table, data.table::as.data.table(cloud[1:18, ])), expected
  )
})

test_that("daisy() results are distances", {
  skip_if_not_installed("cluster")
  expect_same_matching(match_bars(cluster::daisy(cloud), 1:18), expected)
})

test_that("sf points work, and other geometries are refused", {
  skip_if_not_installed("sf")
  points <- sf::st_as_sf(data.frame(cloud, name = "a"), coords = c("x", "y"))
  expect_same_matching(match_bars(points, 1:18), expected)
  expect_same_matching(match_bars(sf::st_geometry(points), points[1:18, ]), expected)
  expect_refusal(barcode(sf::st_buffer(points, 1)), "POLYGON in rows 1")
})

test_that("spatstat patterns work, and a subset may name their marks", {
  skip_if_not_installed("spatstat.geom")
  marks <- factor(rep(c("a", "b", "c"), c(10, 8, 12)))
  pattern <- spatstat.geom::ppp(
    cloud[, 1], cloud[, 2], c(0, 51), c(0, 51),
    marks = marks, check = FALSE
  )
  expect_same_matching(match_bars(pattern, c("a", "b")), expected)
  expect_same_matching(match_bars(pattern, pattern[1:18]), expected)
  expect_refusal(match_bars(pattern, "d"), "marks of `x` are")
  expect_refusal(match_bars(spatstat.geom::unmark(pattern), "a"), "factor of marks")
})

test_that("nothing is guessed in silence", {
  expect_refusal(barcode(iris), "column `Species` is not numeric")
  expect_refusal(barcode(data.frame(a = 1, b = "x", c = TRUE)), "`b` and `c` are")
  expect_refusal(barcode(matrix("a")), "character matrix")
  expect_refusal(barcode(list(1, 2)), "numeric matrix")
  expect_refusal(barcode(iris[0]), "no columns")
  distances <- as.matrix(dist(cloud[1:5, ]))
  expect_refusal(barcode(distances), "as.dist")
  distances[2, 4] <- 99
  expect_refusal(barcode(distances), "not symmetric")
  expect_silent(barcode(unname(distances)))
})

test_that("bad coordinates are named by row and column", {
  for (value in c(NA, NaN, Inf, -Inf, 1e305)) {
    x <- cloud
    x[c(12, 20), "y"] <- value
    expect_refusal(match_bars(x, 1:3), "rows 12 and 20 \\(column `y`\\)")
  }
})
