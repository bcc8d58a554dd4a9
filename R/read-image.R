#' Read an image or a volume from a file
#'
#' Reads PNG, JPEG and NIfTI through the packages png, jpeg and RNifti; TIFF with its
#' stacks, GIF, BMP and any picture with a palette through terra; and NumPy's `.npy` and
#' DIPHA's images by itself. The format is told from the file's first bytes. For NRRD
#' files use `nat::read.nrrd()`. The channels of a stack from ImageJ, OME or tifffile are
#' told from its slices, previews are passed over, and pixels lie as the file stores them.
#'
#' This gives brightness. To score labels or masks, give [score_segmentation()] the paths:
#' it takes the numbers that the files store, whatever their palettes show, and checks
#' that GeoTIFF files lie in one place. For other comparisons of maps, read them with
#' `terra::rast()`.
#'
#' @param file String: a path.
#' @param ... Passed to [png::readPNG()], [jpeg::readJPEG()] or [RNifti::readNifti()].
#'   Unsigned values of pictures are scaled to lie between 0 and 1. For a TIFF file,
#'   `as.is = TRUE` keeps the stored values, and `all` takes the numbers of the pages to
#'   read.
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
    tiff = ,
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
  # The package png gives the colours of a palette, and never their numbers.
  if (head[26] == 3) {
    return(read_by_gdal(file, channel, stored, ...))
  }
  x <- through_package("png", file, png::readPNG(file, ...))
  unscaled(one_channel(x, channel, file, stored), if (stored) 2^as.integer(head[25]) - 1)
}

through_package <- function(package, file, code) {
  check_package(package, "to read this file")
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
