# Files must score as the arrays that they were written from.

random_labels <- function(values) {
  kronecker(matrix(sample(c(0, values), 30, TRUE), 5), matrix(1, 3, 3))
}

expect_round_trip <- function(values, write) {
  arrays <- replicate(2, random_labels(values), simplify = FALSE)
  files <- vapply(arrays, write, "")
  withr::defer(unlink(files))
  score <- function(x, ...) {
    tidy(score_segmentation(x[[1]], x[[2]], ..., connectivity = 4))[-1]
  }
  expect_equal(score(files), score(arrays))
  expect_equal(
    score(list(arrays[[1]], files[2]), instances = TRUE), score(arrays, instances = TRUE)
  )
}

big_endian <- function(x) as_bytes(as.integer(x), 4, "big")

# The checksum of a PNG chunk.
crc_32 <- function(bytes) {
  polynomial <- as.logical(rawToBits(as.raw(c(0x20, 0x83, 0xb8, 0xed))))
  state <- rep(TRUE, 32)
  for (bit in as.logical(rawToBits(bytes))) {
    state <- c(state[-1], FALSE) != (polynomial & state[1] != bit)
  }
  rev(packBits(!state))
}

# A PNG file of `bits` for each pixel, which is grey without a `palette`.
png_file <- function(x, bits, palette = NULL) {
  chunk <- function(name, data) {
    body <- c(charToRaw(name), data)
    c(big_endian(length(data)), body, crc_32(body))
  }
  rows <- apply(x, 1, function(row) {
    digits <- c(outer(2^((bits - 1):0), row, function(unit, value) value %/% unit %% 2))
    c(0, 2^(7:0) %*% matrix(c(digits, double(-length(digits) %% 8)), 8))
  })
  file <- tempfile(fileext = ".png")
  writeBin(c(
    as.raw(c(137, 80, 78, 71, 13, 10, 26, 10)),
    chunk(
      "IHDR", c(big_endian(rev(dim(x))), as.raw(c(bits, 3 * !is.null(palette), 0, 0, 0)))
    ),
    if (!is.null(palette)) chunk("PLTE", as.raw(palette)),
    chunk("IDAT", memCompress(as.raw(rows), "gzip")), chunk("IEND", raw())
  ), file)
  file
}

test_that("PNG files of every depth and palette give their stored labels", {
  skip_on_cran()
  skip_if_not_installed("png")
  skip_if_not_installed("terra")
  withr::local_seed(1)
  expect_equal(crc_32(charToRaw("123456789")), as.raw(c(0xcb, 0xf4, 0x39, 0x26)))
  for (bits in c(1, 2, 4, 8, 16)) {
    values <- unique(c(1, 2^bits - 1))
    expect_round_trip(values, function(x) png_file(x, bits))
    greys <- rep(seq(255, 0, length.out = 2^min(bits, 8)), each = 3)
    for (palette in list(greys, 0 * greys, sample(greys))[rep(bits < 16, 3)]) {
      expect_round_trip(values, function(x) png_file(x, bits, palette))
    }
  }
})

test_that("TIFF, GIF and BMP files of every type and layout give their stored labels", {
  skip_on_cran()
  skip_if_not_installed("tiff")
  skip_if_not_installed("terra")
  skip_if_not_installed("terra")
  skip_on_cran()
  withr::local_seed(2)
  types <- list(
    INT1U = c(1, 200), INT2U = c(1, 257, 60000), INT2S = c(1, -5), INT4U = c(1, 3e9),
    INT4S = c(1, -70000), FLT4S = c(1, 7), FLT8S = c(1, 2^40)
  )
  write <- function(extension, ...) {
    function(x) {
      file <- tempfile(fileext = extension)
      suppressWarnings(terra::writeRaster(terra::rast(x), file, NAflag = NA, ...))
      file
    }
  }
  layouts <- c(
    "COMPRESS=NONE", "TILED=YES", "ENDIANNESS=BIG", "BIGTIFF=YES",
    "PHOTOMETRIC=MINISWHITE"
  )
  for (type in names(types)) {
    for (layout in layouts) {
      expect_round_trip(types[[type]], write(".tif", datatype = type, gdal = layout))
    }
  }
  expect_round_trip(1, write(".tif", datatype = "INT1U", gdal = "NBITS=1"))
  expect_round_trip(c(1, 4095), write(".tif", datatype = "INT2U", gdal = "NBITS=12"))
  expect_round_trip(c(1, 200), write(".bmp", datatype = "INT1U", filetype = "BMP"))
  expect_round_trip(c(1, 200), write(".gif", datatype = "INT1U", filetype = "GIF"))
  for (bits in c(8, 16)) {
    expect_round_trip(1:2, function(x) {
      file <- tempfile(fileext = ".tif")
      tiff::writeTIFF((x + 0.25) / (2^bits - 1), file, bits)
      file
    })
  }
  planes <- array(sample(0:255, 60), c(4, 5, 3))
  file <- write(".tif", datatype = "INT1U", gdal = "INTERLEAVE=BAND")(planes)
  expect_equal(255 * read_image(file, channel = 2), planes[, , 2])
  far <- tempfile(fileext = ".tif")
  terra::writeRaster(terra::shift(terra::rast(planes[, , 2]), 100), far)
  expect_refusal(score_segmentation(file, far, channel = 2), "different extents")
})

test_that("what the user states decides between labels and probabilities", {
  skip_if_not_installed("png")
  skip_if_not_installed("terra")
  truth <- replace(matrix(0, 9, 9), 20:25, 1)
  dice <- function(...) unique(score_segmentation(...)$dice)
  few <- png_file(230 * truth + 20, 8)
  expect_refusal(dice(truth, few), "labels or probabilities")
  expect_equal(dice(truth, few, cutoff = 0.5), 1)
  expect_equal(dice(truth, few, cutoff = 128), 1)
  expect_equal(dice(250 * truth, few, classes = 250), 1)
  expect_equal(dice(truth, png_file(truth, 8), cutoff = 0.5), 1)
  expect_equal(dice(truth, png_file(150 * truth + 1:81, 8)), 1)
  many <- png_file(matrix(1:81, 9), 16)
  expect_refusal(dice(truth, many), "instances = TRUE")
  expect_equal(score_segmentation(truth, many, instances = TRUE)$predicted[1], 81)
  expect_equal(dice(truth, 0.1 + 0.8 * truth, classes = 0), 1)
  expect_equal(dice(truth > 0, truth * (1 + 2e-8), classes = 0:1), 1)
  expect_refusal(score_segmentation(matrix(1:81, 9), matrix(81:1, 9)), "instances = TRUE")
  skip_if_not_installed("jpeg")
  ring <- (abs(sqrt(outer((1:40 - 20)^2, (1:40 - 20)^2, `+`)) - 12) < 4) + 0
  file <- withr::local_tempfile(fileext = ".jpg")
  jpeg::writeJPEG(ring, file, quality = 0.8)
  expect_equal(dice(ring, file), 1)
  expect_refusal(dice(file, ring), "read_image\\(truth\\) > 0.5")
  expect_equal(dice(read_image(file) > 0.5, ring), 1)
})

test_that("units and names are brought into line, or refused with advice that works", {
  x <- data.frame(u = c(0, 1, 5, 6), v = c(0, 1, 0, 1), row.names = letters[1:4])
  by <- c(c = 2, a = 1, d = 2, b = 1)
  expect_equal(class_rows(by, as_filtration(x)), list(`1` = 1:2, `2` = 3:4))
  expect_same_matching(match_bars(x, by == 1), match_bars(x, 1:2))
  names(by)[1] <- "z"
  expect_refusal(subset_quality(x, 1:2, by = by), "unname")
  expect_equal(nlevels(factor(subset_quality(x, 1:2, by = unname(by))$class)), 2)
  expect_refusal(barcode(stats::prcomp(x)), "x\\$x")
  skip_if_not_installed("units")
  measured <- function(x, unit) {
    as.data.frame(lapply(x, units::set_units, unit, mode = "standard"))
  }
  metres <- measured(1000 * x, "m")
  kilometres <- measured(x, "km")
  expect_equal(glance(match_clouds(metres, kilometres))$agreement, 1)
  expect_equal(glance(match_embeddings(metres, kilometres, scale = FALSE))$rtd, 0)
  expect_equal(barcode(persistence_map(kilometres, metres)), barcode(metres))
  expect_same_matching(match_bars(metres, kilometres), match_bars(metres, 1:4))
  expect_refusal(match_clouds(metres, measured(x, "s")), "set_units")
  expect_equal(glance(match_clouds(metres, measured(kilometres, "m")))$agreement, 1)
  skip_if_not_installed("spatstat.geom")
  pattern <- function(k, unit) {
    spatstat.geom::ppp(k * x$u, k * x$v, c(0, 6 * k), c(0, k), unitname = unit)
  }
  expect_equal(
    glance(match_clouds(pattern(1, "mm"), pattern(1000, "micron")))$agreement, 1
  )
  rescaled <- spatstat.geom::rescale(pattern(1000, "micron"), 1000, "mm")
  expect_equal(glance(match_clouds(pattern(1, "mm"), rescaled))$agreement, 1)
})
