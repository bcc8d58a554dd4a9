distances <- c(1.5, 2, 4, 3, 5, 6)
lower <- c("", "1.5", "2,3", "4,5,6")

test_that("triangles and full matrices read the same", {
  full <- c("0 1.5 2 4", "1.5 0 3 5", "2 3 0 6", "4 5 6 0")
  layouts <- list(
    lower, paste0(lower, ","), chartr(",.", ";,", lower), c("A title", lower),
    c("1.5,2,4", "3,5", "6"), c(",1.5,2,4", ",,3,5", ",,,6"),
    c("0", "1.5 0", "2 3 0", "4 5 6 0"), c("0 1.5 2 4", "0 3 5", "0 6", "0"),
    full, c("a b c d", full), c("1 2 3 4", paste(1:4, full))
  )
  for (lines in layouts) {
    d <- read_distances(file_of(lines, "UTF-16LE", "\r\n", TRUE), encoding = "UTF-16")
    expect_s3_class(d, "dist")
    expect_equal(as.vector(d), distances)
  }
})

test_that("a matrix written by R keeps its names", {
  file <- withr::local_tempfile()
  for (d in list(eurodist, dist(unit_square))) {
    write.csv(as.matrix(d), file)
    expect_equal(as.matrix(read_distances(file)), as.matrix(d))
  }
})

test_that("one long line needs a format or an extension", {
  line <- "1.5,2,3,4,5,6"
  expect_refusal(read_distances(file_of(line)), "set `format`")
  expect_equal(as.vector(read_distances(file_of(line), format = "lower")), distances)
  named <- file_of(line, extension = ".upper_distance_matrix")
  expect_equal(as.vector(read_distances(named)), c(1.5, 2:6))
  expect_refusal(read_distances(file_of("1,2,3,4"), format = "lower"), "4 distances")
})

test_that("the sparse format counts from 0, and keeps its zeros", {
  x <- read_distances(file_of(c("0 1 0", "1 2 2", "2 3 1", "3 0 4", "1 0 0")))
  expect_equal(barcode(x), barcode(flag_filtration(ring(4, c(0, 2, 1, 4)))))
  read <- function(...) read_distances(file_of(c(...)), format = "sparse")
  expect_refusal(read("0 1 1", "", "1 0 2"), "lines 1 and 3 \\(vertices 0 and 1")
  expect_refusal(read("0 1 1", "2 2 1"), "loop in line 2")
  expect_refusal(read("0 1 1", "2 1"), "Line 2")
})

test_that("wrong distances name their line", {
  read <- function(lines, ...) read_distances(file_of(lines), ...)
  expect_refusal(read(c("0 1 2", "1 0 3", "2 4 0")), "not symmetric: row 2, column 3")
  expect_refusal(read(c("0 1", "1 7")), "Line 2 has 7 on the diagonal")
  expect_refusal(read(c("1", "2,-3")), "Line 2.*negative")
  expect_refusal(read(c("1", "2,3", "4,,6")), "Line 3.*missing")
  expect_refusal(read(c("1", "2,3", "4,x,6")), "Line 3 has \"x\"")
  expect_refusal(read(c("1", "2,3", "4,5,6", "7,8,9")), "line 4 has 3")
  expect_refusal(read(c("1", "2,3", "#N/V,5,6")), "Line 3 has")
  expect_refusal(read(c("a,0,x,2", "b,1,0,3", "c,2,3,0")), "Line 1 has \"x\"")
  expect_refusal(read(lower, format = "upper"), "shape of \"lower\"")
})

test_that("rounding noise, half-filled squares and numbered columns are read", {
  read <- function(...) c(read_distances(file_of(c(...))))
  expect_equal(read("2e-16,0.5,0.7", "2e-16,0.6", "2e-16"), c(0.5, 0.7, 0.6))
  expect_equal(read("0 0.049399 1", "0.0494 0 1", "1 1 -1e-17"), c(0.0494, 1, 1))
  expect_refusal(read("0 0.04 1", "0.05 0 1", "1 1 0"), "not symmetric.*t\\(m\\)")
  expect_equal(read("0,0,0", "3,0,0", "4,5,0"), c(3, 4, 5))
  expect_equal(read("0,3,4", "0,0,5", "0,0,0"), c(3, 4, 5))
  expect_equal(read('"1","2","3"', "0,2,6", "2,0,4", "6,4,0"), c(2, 6, 4))
  expect_refusal(read("1 0.5 0.2", "0.5 1 0.3", "0.2 0.3 1"), "correlations")
  expect_refusal(read(",a,b", "a,0,2", "b,2,0", "Total,2,2"), "Line 4.*totals")
  expect_refusal(read(",a,b", 'a,0,"1,200,000"', 'b,"1,200,000",0'), "thousands")
})

test_that("Ripser's triangles may break their lines anywhere", {
  lines <- c("1 2 3", "4 5 6")
  named <- file_of(lines, extension = ".lower_distance_matrix")
  expect_equal(c(read_distances(named)), c(1, 2, 4, 3, 5, 6))
  expect_equal(read_distances(file_of(lines), format = "lower"), read_distances(named))
})
