# An uncompressed TIFF file from pages of bytes, with further tags by their numbers.
tiff_file <- function(pages, width, height, tags = NULL, text = "mask", after = raw(),
                      frame = parent.frame()) {
  bytes <- function(x, size) writeBin(as.integer(x), raw(), size, endian = "little")
  count <- nchar(text) + 1
  text <- c(charToRaw(text), raw(1 + count %% 2))
  out <- c(charToRaw("II"), bytes(42, 2), bytes(8 + length(text), 4), text)
  for (k in seq_along(pages)) {
    v <- c(
      `256` = width, `257` = height, `259` = 1, `262` = 1, `270` = 8, `273` = 0,
      `278` = height, `279` = length(pages[[k]]), tags
    )
    v <- v[order(names(v))]
    v["273"] <- length(out) + 6 + 12 * length(v)
    entries <- lapply(names(v), function(tag) {
      kind <- if (tag == "270") c(2, count) else c(3, 1)
      c(bytes(tag, 2), bytes(kind[1], 2), bytes(kind[2], 4), bytes(v[tag], 4))
    })
    following <- if (k < length(pages)) v["273"] + length(pages[[k]]) else 0
    out <- c(out, bytes(length(v), 2), unlist(entries), bytes(following, 4), pages[[k]])
  }
  file <- withr::local_tempfile(fileext = ".tif", .local_envir = frame)
  writeBin(c(out, after), file)
  file
}

flat_pages <- function(values) lapply(values, function(value) as.raw(rep(value, 64)))

test_that("bits, signs, doubles, tiles and missing values are read right", {
  skip_if_not_installed("terra")
  bits <- read_image(tiff_file(list(as.raw(c(0, 255, 255, 0, rep(0, 124)))), 32, 32))
  expect_equal(bits, rbind(rep(c(0, 1, 1, 0), each = 8), matrix(0, 31, 32)))
  signed <- writeBin(c(-1000L, 300L), raw(), 2, endian = "little")
  file <- tiff_file(list(signed), 2, 1, c(`258` = 16, `339` = 2))
  expect_equal(read_image(file, as.is = TRUE), cbind(-1000, 300))
  doubles <- writeBin(c(0.1, 7), raw(), endian = "little")
  expect_equal(
    read_image(tiff_file(list(doubles), 1, 2, c(`258` = 64, `339` = 3))), rbind(0.1, 7)
  )
  mask <- replace(matrix(0, 9, 7), c(11, 12, 30), 1)
  through_terra <- function(x, ..., as_is = FALSE) {
    file <- withr::local_tempfile(fileext = ".tif")
    terra::writeRaster(terra::rast(x), file, ...)
    read_image(file, as.is = as_is)
  }
  expect_equal(
    through_terra(mask, datatype = "INT1U", gdal = "TILED=YES", as_is = TRUE), mask
  )
  expect_equal(
    through_terra(mask, datatype = "INT1U", gdal = "NBITS=1", NAflag = NA), mask
  )
  expect_equal(through_terra(mask, gdal = "BIGTIFF=YES"), mask)
  gaps <- ifelse(mask == 1, NA, 5)
  expect_equal(through_terra(gaps, NAflag = -9999), gaps)
})

test_that("the channels of a stack are told from its slices", {
  skip_if_not_installed("terra")
  slices <- function(text, ...) {
    file <- tiff_file(flat_pages(1:6), 8, 8, c(`258` = 8), text)
    unclass(read_image(file, ..., as.is = TRUE))[1, 1, ]
  }
  imagej <- "ImageJ=1.53\nimages=6\nchannels=2\nslices=3\n"
  expect_equal(slices(imagej, channel = 2), c(2, 4, 6))
  expect_error(slices(imagej), "2 channels", class = "barmatch_error")
  ome <- '<OME><Pixels DimensionOrder="XYZCT" SizeC="2" SizeT="1" SizeZ="3"/></OME>'
  expect_equal(slices(ome, channel = 2), 4:6)
  film <- "ImageJ=1.53\nimages=6\nslices=2\nframes=3\n"
  expect_error(slices(film), "all = 1:2", class = "barmatch_error")
  expect_equal(slices(film, all = 1:2), 1:2)
  four <- read_image(tiff_file(flat_pages(c(0, 255, 0, 255)), 8, 8, c(`258` = 8)))
  expect_equal(nrow(barcode(cubical_filtration(four > 0.5))), 2)
})

test_that("a file that lacks pages or pixels is refused", {
  skip_if_not_installed("terra")
  short <- tiff_file(list(as.raw(1:6)), 3, 2, c(`258` = 8), "ImageJ=1.53\nimages=5\n")
  expect_refusal(read_image(short), "declares 5 images")
  bytes <- readBin(tiff_file(flat_pages(1), 8, 8, c(`258` = 8)), "raw", 1000)
  expect_refusal(read_image(binary_file(utils::head(bytes, -20))), "cannot read|damaged")
})

test_that("tifffile's descriptions are followed", {
  skip_if_not_installed("terra")
  here <- environment()
  stack <- function(values, text, ...) {
    tiff_file(flat_pages(values), 8, 8, c(`258` = 8), text, ..., frame = here)
  }
  channels <- stack(1:6, '{"shape": [3, 2, 8, 8], "axes": "ZCYX"}')
  expect_refusal(read_image(channels), "2 channels")
  expect_equal(c(255 * read_image(channels, channel = 2)[1, 1, ]), c(2, 4, 6))
  expect_refusal(read_image(stack(1:6, '{"shape": [3, 2, 8, 8]}')), "more than one stack")
})
