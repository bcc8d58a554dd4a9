write_lines <- function(lines, extension = ".txt", open = file) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = parent.frame())
  connection <- open(path, "wb")
  writeLines(lines, connection)
  close(connection)
  path
}

careful_points <- function(file) {
  fields <- read_fields(read_lines(read_bytes(file), NULL, file), NULL, file)
  table <- table_parts(fields, NULL, file)
  points <- typed_columns(table$cells, table$line, NULL, table$sep, NULL)
  with_row_names(points, table$row_names, table$line)
}

quick_points <- function(file) {
  plain_table_points(read_bytes(file), NULL, NULL, NULL, NULL, NULL, file)
}

large_tables <- function(n = 3600) {
  x <- data.frame(a = stats::rnorm(n), b = sample(99, n, TRUE), c = stats::runif(n) / 1e7)
  typed <- cbind(x, type = sample(c("T cell", "B"), n, TRUE), kept = x$a > 0)
  text <- function(write, ...) {
    file <- withr::local_tempfile()
    write(..., file = file)
    readLines(file)
  }
  list(
    text(utils::write.csv, typed), text(utils::write.csv2, typed, row.names = FALSE),
    text(utils::write.table, x, row.names = FALSE, col.names = FALSE),
    paste0(
      c("A title", text(utils::write.table, typed, sep = "\t", row.names = FALSE)), "\r"
    ),
    paste0(text(utils::write.csv, typed, quote = FALSE, row.names = FALSE), ",")
  )
}

test_that("the quick reader gives what the careful one does", {
  skip_on_cran()
  withr::local_seed(1)
  for (lines in large_tables()) {
    file <- write_lines(lines)
    expect_identical(expect_silent(quick_points(file)), careful_points(file))
  }
})

test_that("an odd line late in a file is left to the careful reader", {
  skip_on_cran()
  withr::local_seed(2)
  lines <- large_tables()[[5]]
  odd <- c(
    "1 234,1,1,B,TRUE,", "0x1A,1,1,B,TRUE,", "1,1,1,B,TRUE,,1,1,1,B,TRUE,",
    "1,1,1,7,TRUE,",
    "1e,1,1,B,TRUE,", "# 1,1,1,B,TRUE,", "1,1,B,TRUE,", "1,1,1,B,TRUE,9", ",,,,,",
    "NaN,1,1,B,TRUE,"
  )
  for (line in odd) {
    expect_null(quick_points(write_lines(replace(lines, 3000, line))))
  }
  expect_null(quick_points(write_lines(c(lines, "1,1,1,Total,TRUE,"))))
  expect_error(read_points(write_lines(replace(lines, 3000, odd[1]))), "Line 3000")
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
  expect_warning(barcode(read_points(file)), "identifier.*labels")
  expect_equal(barcode(read_points(file, labels = "id"))$death, c(1, 1, Inf))
  expect_message(read_points(write_lines(c("x,y", "1.5,", "2.5,", "4.5,"))), "y.*empty")
  expect_error(read_points(write_lines("x,y")), "no rows")
  expect_warning(barcode(volcano), "looks like an image")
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
  expect_warning(read_points(apart, what = "faces"), "weld = TRUE")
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
  file <- write_lines(
    c("2", "", "O 0 0 0", "H 1 0 0", "2", "", "O 0 0 0", "H 2 0 0"), ".xyz"
  )
  advice <- gsub(
    "\\s+", " ", conditionMessage(expect_error(read_points(file), "trajectory"))
  )
  code <- str2lang(sub(".*`(read.table[^`]*)`.*", "\\1", advice))
  expect_equal(eval(code, list(file = file, k = 2))$V2, c(0, 2))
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
