#' Read an image or a volume from a file
#'
#' Reads PNG, JPEG, TIFF with its stacks, and NIfTI through the packages png, jpeg, tiff
#' and RNifti, and NumPy's `.npy` and DIPHA's images by itself. The format is told from
#' the file's first bytes. For NRRD files use `nat::read.nrrd()`.
#'
#' A TIFF file with tiles, missing values, or numbers of one bit, with a sign or in double
#' precision is read through the package terra. The channels of an ImageJ or OME stack are
#' told from its slices.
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
  check_not_foreign(file)
  start <- readBin(file, "raw", 16)
  if (starts_with_bytes(start, c(0x89, 0x50, 0x4e, 0x47))) {
    return(read_png(file, channel, ...))
  }
  if (starts_with_bytes(start, c(0xff, 0xd8, 0xff))) {
    return(
      one_channel(through_package("jpeg", file, read_jpeg(file, ...)), channel, file)
    )
  }
  if (starts_with_bytes(start, "II") || starts_with_bytes(start, "MM")) {
    return(read_tiff(file, channel, ...))
  }
  if (!is.null(channel)) {
    abort_input(
      "{.arg channel} applies to PNG, JPEG and TIFF files. Index the array instead."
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

read_png <- function(file, channel, ...) {
  check_png_size(file)
  x <- through_package("png", file, png::readPNG(file, ...))
  has_palette <- readBin(file, "raw", 26)[26] == 3 && length(dim(x)) == 3
  if (is.null(channel) && has_palette && !is_grey(x)) {
    palette_numbers(x, file)
  } else {
    one_channel(x, channel, file)
  }
}

# The decoder gives colours, and the chunk PLTE lists them by their numbers.
palette_numbers <- function(x, file) {
  bytes <- read_bytes(file)
  start <- grepRaw("PLTE", bytes, fixed = TRUE)
  size <- numbers_at(bytes, start - 5, 1, "u4", file, "big")
  palette <- c(256^(0:2) %*% matrix(numbers_at(bytes, start + 3, size, "u1", file), 3))
  colours <- c(round(255 * matrix(x[, , 1:3], ncol = 3)) %*% 256^(0:2))
  # Programs fill the unused end of a palette with one colour.
  listed <- if (size == 768) {
    palette[seq_len(max(which(palette != palette[256]), 0))]
  } else {
    palette
  }
  if (any(colours %in% listed[duplicated(listed)])) {
    abort_input(
      "Two labels in the palette of {.file {file}} have the same colour.",
      i = "Save the labels as a grey picture, or choose a {.arg channel}."
    )
  }
  inform_palette(file)
  matrix(match(colours, palette) - 1, nrow(x), ncol(x))
}

inform_palette <- function(file) {
  cli::cli_inform(c(
    "{.file {file}} has a palette, and is read as the numbers of its colours.",
    i = "For its brightness, set {.code channel = \"mean\"}."
  ), class = "barmatch_palette")
}

# The whole numbers that a picture stores, with the `white` that read_image() turns into
# 1.
read_levels <- function(file) {
  x <- suppressMessages(read_image(file), classes = "barmatch_palette")
  scaled <- has_extension(file, "png|tiff?|jpe?g") && isTRUE(all(x >= 0 & x <= 1))
  white <- if (scaled && !all(x %in% 0:1)) white_of(c(x)) else if (scaled) 255 else 1
  if (white > 1) structure(round(x * white), white = white) else x
}

through_package <- function(package, file, code) {
  check_package(package, "to read this image")
  tryCatch(code, error = function(error) {
    abort_input(
      "{.pkg {package}} cannot read {.file {file}}.", x = "{conditionMessage(error)}"
    )
  })
}

# The width and height follow the signature, and the length and name of the first chunk.
check_png_size <- function(file) {
  sizes <- numbers_at(readBin(file, "raw", 24), 16, 2, "u4", file, "big")
  check_budget(
    40 * prod(sizes), paste("An image of", format_sizes(sizes), "pixels"), "Crop it."
  )
}

one_channel <- function(x, channel, file) {
  sizes <- dim(x)
  stains <- isTRUE(attr(x, "stains"))
  x <- array(x, c(sizes[1:2], c(sizes, 1)[3]))
  channels <- dim(x)[3]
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

# A signature, a version, the length of a header, that header as text, and the values.
read_npy <- function(bytes, file) {
  if (!starts_with_bytes(bytes, c(0x93, as.integer(charToRaw("NUMPY"))))) {
    abort_input("{.file {file}} is not a PNG, JPEG, TIFF, NIfTI, NumPy or DIPHA image.")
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
