write_lines <- function(lines, extension = ".txt", open = file) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = parent.frame())
  connection <- open(path, "wb")
  writeLines(lines, connection)
  close(connection)
  path
}

test_that("large tables read as they were written, and a late slip names its line", {
  skip_on_cran()
  withr::local_seed(1)
  n <- 1500
  x <- data.frame(a = stats::rnorm(n), b = sample(99, n, TRUE), c = stats::runif(n) / 1e7)
  x <- cbind(x, type = sample(c("T cell", "B"), n, TRUE), kept = x$a > 0)
  file <- withr::local_tempfile()
  for (write in list(utils::write.table, utils::write.csv2, utils::write.csv)) {
    write(x, file)
    expect_equal(c(read_points(file)), c(x))
  }
  odd <- c(
    "1 234,1,1,B,TRUE", "1,1,1,B,TRUE,9", "1,1,1,7,TRUE", "1x,1,1,B,TRUE", "1,1,B,TRUE"
  )
  for (line in paste0('"1199",', odd)) {
    expect_refusal(
      read_points(write_lines(replace(readLines(file), 1200, line))), "ine 1200"
    )
  }
})

test_that("half an archive is an error, and one of several members is not", {
  lines <- c("x,y", paste(1:5000, sqrt(1:5000), sep = ","))
  for (open in list(gzfile, bzfile, xzfile)) {
    file <- write_lines(lines, open = open)
    expect_equal(nrow(read_points(file)), 5000)
    bytes <- readBin(file, "raw", 1e6)
    writeBin(bytes[seq_len(length(bytes) / 2)], file)
    expect_error(read_points(file), "cut short", class = "barmatch_error")
  }
  members <- lapply(split(lines, seq_along(lines) > 100), function(part) {
    readBin(write_lines(part, open = gzfile), "raw", 1e6)
  })
  writeBin(unlist(members), file)
  expect_equal(nrow(read_points(file)), 5000)
})

test_that("distances with spaced names, patterns and empty diagonals are read right", {
  distances <- function(...) c(read_distances(write_lines(c(...))))
  expected <- c(0.1, 0.2, 0.3)
  expect_equal(
    distances("3", "Strain 1  ", "Strain 2    0.1", "Strain 3    0.2 0.3"), expected
  )
  expect_equal(
    distances("3", "101 0 0.1 0.2", "102 0.1 0 0.3", "103 0.2 0.3 0"), expected
  )
  expect_equal(distances(",0.1,0.2", "0.1,,0.3", "0.2,0.3,"), expected)
  expect_equal(distances(",a,b,c", "a,,0.1,0.2", "b,0.1,,0.3", "c,0.2,0.3,"), expected)
  expect_error(distances("0 1 -0.04", "1 50000 0.5", "2 3 0.7", "3 4 0.2"), "negative")
  market <- function(kind, ...) {
    banner <- paste("%%MatrixMarket matrix coordinate", kind, "symmetric")
    read_distances(write_lines(c(banner, ...)))
  }
  expect_equal(market("pattern", "4 4 2", "2 1", "4 3")[1:4, 1], c(0, 1, 0, 0))
  expect_error(market("real", "50000 50000 2", "2 1 -0.04", "4 3 1"), "negative")
})

test_that("columns that are no coordinates are named", {
  file <- write_lines(c("id,x,y", "1001,0,0", "2002,1,0", "3003,0,1"))
  expect_refusal(barcode(read_points(file)), "identifier.*labels")
  expect_equal(barcode(read_points(file, labels = "id"))$death, c(1, 1, Inf))
  expect_equal(read_points(write_lines(c("x,y", "1.5,", "2.5,")))$y, c(NA, NA))
  expect_error(read_points(write_lines("x,y")), "no rows")
  expect_silent(barcode(stats::embed(sin(1:100 / 9), 20)))
  skip_if_not_installed("units")
  x <- data.frame(
    x = units::as_units(c(0, 1000, 0), "m"), y = units::as_units(c(0, 0, 1), "km")
  )
  expect_equal(barcode(x)$death, c(1000, 1000, Inf))
})

test_that("meshes keep their lines, and can be welded", {
  lines <- write_lines(c("v 0 0 0", "v 1 0 0", "v 0 1 0", "l 1 2 3 1"), ".obj")
  expect_equal(read_points(lines, what = "faces"), cbind(1:3, c(2:3, 1), NA))
  corners <- rbind(0, diag(3))[c(utils::combn(4, 3)), ]
  apart <- write_lines(c(
    paste("v", corners[, 1], corners[, 2], corners[, 3]),
    paste("f", 0:3 * 3 + 1, 0:3 * 3 + 2, 0:3 * 3 + 3)
  ), ".obj")
  expect_refusal(read_points(apart, what = "faces"), "weld = TRUE")
  expect_equal(nrow(read_points(apart, weld = TRUE)), 4)
  shell <- simplicial_filtration(read_points(apart, what = "faces", weld = TRUE))
  expect_equal(barcode(shell, max_dim = 2)$dimension, c(0, 2))
  vertices <- paste(c("0 0 0", "1 0 0", "0 1 0"), "0 0 1 9 9 9 255")
  off <- write_lines(c("NCOFF", "3 1 0", vertices, "3 0 1 2"), ".off")
  expect_equal(unname(as.matrix(read_points(off))), rbind(0, diag(3)[1:2, ]))
  mesh <- structure(
    list(vb = rbind(2 * cbind(0, diag(3)), 2), it = utils::combn(4, 3)), class = "mesh3d"
  )
  expect_equal(barcode(simplicial_filtration(mesh), max_dim = 2)$dimension, c(0, 2))
  expect_equal(barcode(mesh)$death, c(1, 1, 1, Inf))
})

test_that("other formats are sent to a way that works", {
  expect_error(read_points(write_lines("solid", ".stl")), "vcgImport")
  expect_error(read_points(write_lines("ATOM", ".pdb")), "read.pdb")
  expect_error(read_image(write_lines("NRRD0004", ".nrrd")), "read.nrrd")
})

test_that("a result that was saved as text opens", {
  file <- withr::local_tempfile()
  m <- match_bars(faithful, 1:50)
  saveRDS(m, file, ascii = TRUE)
  expect_equal(cycles(readRDS(file)), cycles(m))
  saveRDS(prepare_codomain(faithful / 7), file, ascii = TRUE)
  expect_same_matching(match_bars(readRDS(file), 1:9), match_bars(faithful / 7, 1:9))
  saveRDS(prepare_codomain(faithful / 7), file)
  expect_s3_class(match_bars(readRDS(file), 1:9), "bar_matching")
})
