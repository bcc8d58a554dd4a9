#' Read an image or a volume from a file
#'
#' Reads PNG, JPEG, TIFF with its stacks, and NIfTI through the packages png, jpeg, tiff
#' and RNifti; GIF and BMP through terra; and NumPy's `.npy` and DIPHA's images by itself.
#' The format is told from the file's first bytes. For NRRD files use `nat::read.nrrd()`.
#'
#' A TIFF file that is not plain is read through terra too: one with tiles, separate
#' planes, missing values, or numbers other than unsigned ones of 8 or 16 bits and floats
#' of 32. The channels of a stack from ImageJ, OME or tifffile are told from its slices,
#' and previews are passed over.
#'
#' This gives brightness. To score labels or masks, give [score_segmentation()] the paths:
#' it takes the numbers that the files store, whatever their palettes show, and checks
#' that GeoTIFF files lie in one place. For other comparisons of maps, read them with
#' `terra::rast()`.
#'
#' @param file String: a path.
#' @param ... Passed to [png::readPNG()], [jpeg::readJPEG()], [tiff::readTIFF()] or
#'   [RNifti::readNifti()]. The first three scale unsigned values to lie between 0 and 1.
#'   For a TIFF file, `as.is = TRUE` keeps the stored values, and `all` takes the numbers
#'   of the pages to read.
#' @param channel For a picture in colour: the number of one channel, or `"mean"` for that
#'   of red, green and blue. It is not needed if they are all one grey. Without it, a
#'   picture with a palette gives the numbers of its colours, from 0, as for labels.
#' @return A numeric or logical matrix or array, for [cubical_filtration()],
#'   [match_images()] and [score_segmentation()]. A thin stack is marked so that it is not
#'   taken for colour, and a NIfTI volume keeps its place in space. NumPy's `a[i, j, k]`
#'   is `x[i + 1, j + 1, k + 1]`.
#' @examplesIf requireNamespace("png", quietly = TRUE)
#' logo <- read_image(system.file("img", "Rlogo.png", package = "png"), channel = 4)
#' barcode(cubical_filtration(logo > 0.5))
#' @export
read_image <- function(file, ..., channel = NULL) {
  x <- read_picture(file, channel, stored = FALSE, ...)
  attr(x, "white") <- NULL
  x
}

picture_extensions <- "png|jpe?g|tiff?|btf|gif|bmp|npy|nii|hdr|img"

picture_format <- function(file) {
  check_not_foreign(file)
  start <- readBin(file, "raw", 16)
  starts <- list(
    png = c(0x89, 0x50, 0x4e, 0x47), jpeg = c(0xff, 0xd8, 0xff), tiff = "II", tiff = "MM",
    gdal = "GIF8", gdal = "BM"
  )
  c(names(Filter(function(mark) starts_with_bytes(start, mark), starts)), "array")[1]
}

# The image in a file: its brightness, or the numbers that are `stored`. Unsigned ones
# come with the `white` that stands for a brightness of 1. For those, `channel` applies
# only where there are several.
read_picture <- function(file, channel, stored, ...) {
  switch(picture_format(file),
    png = read_png(file, channel, stored, ...),
    jpeg = unscaled(
      one_channel(
        through_package("jpeg", file, read_jpeg(file, ...)), channel, file, stored
      ),
      if (stored) 255
    ),
    tiff = read_tiff(file, channel, stored, ...),
    gdal = read_by_gdal(file, channel, stored, ...),
    read_array(file, if (!stored) channel, ...)
  )
}

# Undoes a decoder's division by `white`, unless that is NULL.
unscaled <-
  function(x, white) if (is.null(white)) x else structure(round(x * white), white = white)

read_array <- function(file, channel, ...) {
  if (!is.null(channel)) {
    abort_input(
      "{.arg channel} applies to pictures, such as PNG and TIFF files. Index the array \\
       instead."
    )
  }
  if (has_extension(file, "nii|hdr|img")) {
    volume <- through_package("RNifti", file, RNifti::readNifti(file, ...))
    if (sum(dim(volume) > 1) > 3) {
      abort_input(
        "{.file {file}} has {format_sizes(dim(volume))} pixels: several volumes.",
        i = "Pick one, as in {.code read_image(file, volumes = 1)}."
      )
    }
    space <- space_of(volume)
    placed <- attr(RNifti::xform(volume), "code") > 0 || any(RNifti::pixdim(volume) != 1)
    return(marked_image(as_pixels(volume, "file"), if (placed) space))
  }
  check_dots(list(...))
  bytes <- read_bytes(file)
  if (is_dipha(bytes)) read_dipha_image(bytes, file) else read_npy(bytes, file)
}

# The decoder fills the rest of a file that is cut short with grey.
read_jpeg <- function(file, ...) {
  bytes <- readBin(file, "raw", file.size(file))
  marks <- function(code) {
    max(0, grepRaw(as.raw(c(0xff, code)), bytes, fixed = TRUE, all = TRUE))
  }
  check_length(marks(0xda) + 1, marks(0xd9), file)
  jpeg::readJPEG(bytes, ...)
}

# The first chunk has the width, the height, the bits of a number and the type of colour.
read_png <- function(file, channel, stored, ...) {
  head <- readBin(file, "raw", 26)
  sizes <- numbers_at(head, 16, 2, "u4", file, "big")
  check_budget(
    40 * prod(sizes), paste("An image of", format_sizes(sizes), "pixels"), "Crop it."
  )
  white <- 2^as.integer(head[25]) - 1
  indexed <- head[26] == 3
  if (indexed && stored) {
    return(palette_numbers(file, white))
  }
  x <- through_package("png", file, png::readPNG(file, ...))
  if (indexed && is.null(channel) && length(dim(x)) == 3 && !is_grey(x)) {
    inform_palette(file)
    return(palette_numbers(file, white))
  }
  unscaled(one_channel(x, channel, file, stored), if (stored) white)
}

# The decoder turns the numbers of a palette into colours. Told that the file is grey, it
# gives the numbers, and only remarks on the chunks that it then has no use for.
palette_numbers <- function(file, white) {
  bytes <- read_bytes(file)
  check_length(33, length(bytes), file)
  bytes[26] <- as.raw(0)
  bytes[30:33] <- crc_32(bytes[13:29])
  x <- through_package("png", file, suppressWarnings(png::readPNG(bytes)))
  unscaled(one_channel(x, 1, file), white)
}

# The checksum of a PNG chunk.
crc_32 <- function(bytes) {
  polynomial <- as.logical(rawToBits(as.raw(c(0x20, 0x83, 0xb8, 0xed))))
  state <- rep(TRUE, 32)
  for (bit in as.logical(rawToBits(bytes))) {
    state <- c(state[-1], FALSE) != (polynomial & state[1] != bit)
  }
  rev(packBits(!state))
}

# GIF and BMP files hold bytes: colours, or the numbers of those in a table.
read_by_gdal <- function(file, channel, stored, ...) {
  check_dots(list(...))
  raster <- gdal_raster(file, file)
  x <- gdal_values(raster, file)
  table <- terra::coltab(raster)[[1]]
  if (stored) {
    return(structure(one_channel(x, channel, file, TRUE), white = 255))
  }
  if (!is.null(table)) {
    colours <- array(
      as.matrix(table[c("red", "green", "blue")])[c(x) + 1, ], c(dim(x)[1:2], 3)
    )
    if (is.null(channel) && !is_grey(colours)) {
      inform_palette(file)
      return(one_channel(x, 1, file))
    }
    x <- colours
  }
  one_channel(x / 255, channel, file)
}

gdal_raster <- function(source, file) {
  check_package("terra", "to read this kind of picture")
  # Later versions of terra turn a picture without map coordinates upside down.
  opener <- methods::getMethod(terra::rast, "character")
  options <- if (any(grepl("noflip", deparse(opener)))) list(noflip = TRUE)
  through_package(
    "terra", file, suppressWarnings(do.call(terra::rast, c(list(source), options)))
  )
}

gdal_values <- function(raster, file) {
  values <- through_package("terra", file, withCallingHandlers(
    terra::as.array(raster),
    warning = function(w) if (grepl("GDAL error", conditionMessage(w))) stop(w)
  ))
  replace(values, is.nan(values), NA)
}

inform_palette <- function(file) {
  cli::cli_inform(c(
    "{.file {file}} has a palette, and is read as the numbers of its colours.",
    i = "For its brightness, set {.code channel = \"mean\"}."
  ), class = "barmatch_palette")
}

through_package <- function(package, file, code) {
  check_package(package, "to read this image")
  tryCatch(code, error = function(error) {
    abort_input(
      "{.pkg {package}} cannot read {.file {file}}.", x = "{conditionMessage(error)}"
    )
  })
}

# With `if_several`, a picture of one channel is taken whatever `channel` says.
one_channel <- function(x, channel, file, if_several = FALSE) {
  sizes <- dim(x)
  stains <- isTRUE(attr(x, "stains"))
  x <- array(x, c(sizes[1:2], c(sizes, 1)[3]))
  channels <- dim(x)[3]
  channel <- if (channels > 1 || !if_several) channel
  if (is.null(channel) && channels > 1 && (stains || !is_grey(x))) {
    abort_input(
      "{.file {file}} has {channels} channels that differ.",
      i = "Choose one with {.arg channel}, or set {.code channel = \"mean\"}."
    )
  }
  pixels <- if (identical(channel, "mean")) {
    colours <- if (stains) seq_len(channels) else if (channels >= 3) 1:3 else 1
    rowMeans(x[, , colours, drop = FALSE], dims = 2)
  } else {
    x[, , check_count(channel %||% 1, "channel", 1, channels)]
  }
  matrix(pixels, sizes[1], sizes[2])
}

# The number of pixels, of axes and along each, and then the values in R's order.
read_dipha_image <- function(bytes, file) {
  check_dipha(bytes, 1, "an image", file)
  axes <- numbers_at(bytes, 24, 1, "i8", file)
  sizes <- numbers_at(bytes, 32, axes, "i8", file)
  check_length(if (axes > 0 && all(sizes > 0)) 0, 0, file)
  marked_image(array(numbers_at(bytes, 32 + 8 * axes, prod(sizes), "f8", file), sizes))
}

is_npy <- function(bytes) {
  starts_with_bytes(bytes, c(0x93, as.integer(charToRaw("NUMPY"))))
}

# A signature, a version, the length of a header, that header as text, and the values.
read_npy <- function(bytes, file) {
  if (!is_npy(bytes)) {
    abort_input(
      "{.file {file}} is not a PNG, JPEG, TIFF, NIfTI, NumPy or DIPHA image.",
      i = "Save it as a TIFF file or a NumPy array."
    )
  }
  width <- if (bytes[7] == 1) 2 else 4
  size <- numbers_at(bytes, 8, 1, paste0("u", width), file)
  header <- intToUtf8(numbers_at(bytes, 8 + width, size, "u1", file))
  entry <- function(key, pattern) {
    regmatches(header, regexec(paste0(key, "['\"]\\s*:\\s*", pattern), header))[[1]][-1]
  }
  type <- entry("descr", "['\"]([<>|=]?)(b1|[iu][1248]|f[48])['\"]")
  shape <- entry("shape", "\\(([0-9, L]*)\\)")
  order <- entry("fortran_order", "(True|False)")
  if (length(c(type, shape, order)) != 4) {
    abort_input(
      "{.file {file}} does not hold one array of integers, booleans or floats of 32 or \\
       64 bits.",
      i = "Save it again after {.code astype(float)}."
    )
  }
  sizes <- as.double(regmatches(shape, gregexpr("\\d+", shape))[[1]])
  values <- numbers_at(
    bytes, 8 + width + size, prod(sizes), sub("b", "u", type[2]), file,
    if (type[1] == ">") "big" else "little"
  )
  values <- if (type[2] == "b1") values != 0 else values
  if (length(sizes) < 2 || length(values) == 0) {
    values
  } else if (order == "True") {
    array(values, sizes)
  } else {
    aperm(array(values, rev(sizes)))
  }
}
