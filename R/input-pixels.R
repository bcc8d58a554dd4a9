# From the objects that users hold to an array of pixels.

# A numeric or logical vector, matrix or 3-d array, of no class.
as_pixels <- function(x, arg = "x") {
  volume <- inherits(x, c("AsIs", "niftiImage", "barmatch_image")) ||
    (is.list(x) && !is.object(x))
  x <- pixel_array(x, arg)
  if (!(is.numeric(x) || is.logical(x)) || length(x) == 0) {
    abort_input(
      "{.arg {arg}} must be a numeric or logical vector, matrix or array with at \\
       least one pixel, not {describe_type(x)}.",
      i = if (rlang::is_string(x)) "To read a file, use {.fn read_image}."
    )
  }
  if (identical(oldClass(x), "AsIs")) {
    x <- unclass(x)
  } else if (is.object(x)) {
    x <- structure(if (is.logical(x)) as.logical(x) else plain_numbers(x), dim = dim(x))
  }
  if (length(dim(x)) > 3) {
    x <- drop(x)
  }
  if (length(dim(x)) > 3) {
    abort_input(
      "{.arg {arg}} has {format_sizes(dim(x))} pixels, but at most three dimensions \\
       are possible.",
      i = "Pick one time or channel, as in {.code {arg}[, , , 1]}."
    )
  }
  if (volume || is.na(channel_axis(dim(x)))) x else without_channels(x, arg)
}

# The dimension that may hold colours, or NA. Some programs put it first.
channel_axis <- function(sizes) {
  if (length(sizes) != 3 || all(sizes == sizes[1])) {
    return(NA)
  }
  c(3, 1)[c(sizes[3] %in% 2:4, sizes[1] %in% 2:4 && min(sizes[-1]) >= 8)][1]
}

pixel_array <- function(x, arg) {
  if (inherits(x, "SpatRaster")) {
    raster_pixels(x, arg)
  } else if (inherits(x, "im")) {
    x$v
  } else if (inherits(x, c("nativeRaster", "rgbArray", "mts"))) {
    abort_input(
      "{.arg {arg}}, a {.cls {class(x)[1]}}, holds several channels or series.",
      i = "Give one of them, as a numeric array."
    )
  } else if (is.data.frame(x) || inherits(x, "Matrix")) {
    as.matrix(x)
  } else if (inherits(x, "internalImage")) {
    as.array(x)
  } else if (is.list(x) && !is.object(x) && length(x) > 0) {
    stack_slices(x, arg)
  } else {
    x
  }
}

# terra counts the cells of a raster row by row. So the first axis of its pixels is the
# column, and the names of the extents say so. A pixel then has the number of its cell.
runs_by_rows <- function(sizes) identical(names(sizes), c("column", "row"))

transposed <- function(x) {
  names <- if (!runs_by_rows(dim(x))) c("column", "row")
  `dim<-`(t(x), stats::setNames(rev(dim(x)), names))
}

raster_pixels <- function(x, arg) {
  check_package("terra", "to read a raster")
  if (terra::nlyr(x) != 1) {
    abort_input(
      "{.arg {arg}} has {terra::nlyr(x)} layers.",
      i = "Pick one, as in {.code {arg}[[1]]}, or use \\
           {.code I(terra::as.array({arg}))} for a volume."
    )
  }
  pixels <- terra::values(x, mat = FALSE)
  dim(pixels) <- c(column = terra::ncol(x), row = terra::nrow(x))
  if (isTRUE(terra::is.bool(x))) pixels != 0 else pixels
}

stack_slices <- function(x, arg) {
  slices <- Map(as_pixels, x, sprintf("%s[[%d]]", arg, seq_along(x)))
  slices <- lapply(slices, function(x) if (runs_by_rows(dim(x))) transposed(x) else x)
  sizes <- dim(slices[[1]])
  other <- !vapply(slices, function(slice) {
    is.matrix(slice) && identical(dim(slice), sizes) &&
      is.logical(slice) == is.logical(slices[[1]])
  }, NA)
  if (any(other)) {
    abort_input(
      "The slices of {.arg {arg}} must be matrices of one size and type, which \\
       slice {which(other)[1]} is not."
    )
  }
  array(unlist(slices, use.names = FALSE), c(sizes, if (length(x) > 1) length(x)))
}

# Grey stored as colour loses nothing as a matrix. The second of two channels, or the
# fourth of four, is opacity.
is_grey <- function(x) {
  channels <- dim(x)[3]
  same <- function(k) identical(x[, , k], x[, , 1])
  (channels == 2 || (same(2) && same(3))) &&
    (channels == 3 || isTRUE(all(x[, , channels] == 1)))
}

without_channels <- function(x, arg) {
  axis <- channel_axis(dim(x))
  if (axis == 3 && min(dim(x)[-3]) >= 8 && is.double(x) && is_grey(x)) {
    return(matrix(x[, , 1], nrow(x)))
  }
  # No photograph is under 8 pixels wide.
  if (min(dim(x)[-axis]) >= 8) {
    abort_input(
      "{.arg {arg}} has {format_sizes(dim(x))} pixels, so dimension {axis} may hold \\
       colour channels.",
      i = "Pick one of them, or write {.code I({arg})} if it is a thin volume."
    )
  }
  x
}

# Whether pixels are logical, or hold only 0 and 1, or only 0 and 255.
is_mask <- function(pixels) {
  only <- function(values, top) all(values == 0 | values == top, na.rm = TRUE)
  some <- pixels[evenly_spaced(length(pixels), 1000)]
  is.logical(pixels) ||
    any(vapply(c(1, 255), function(top) only(some, top) && only(pixels, top), NA))
}
