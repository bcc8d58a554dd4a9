#' The filtration of a signal, an image or a volume
#'
#' Pixels enter in the order of their values. Bars of degree 0 are then the dark
#' spots (or, for `"superlevel"`, the bright ones), bars of degree 1 the rings,
#' and those of degree 2 the cavities of a volume.
#'
#' @param x An image:
#'   * a numeric vector, `ts`, matrix or 3-d array, such as those of the png, tiff
#'     and RNifti packages or of [read_image()];
#'   * a logical one, a mask, in which `TRUE` enters at 0 and `FALSE` never. Without a
#'     `direction`, so is an image of only 0 and 1, or only 0 and 255;
#'   * a list of matrices of one size, the slices of a volume;
#'   * a terra raster with one layer, or a spatstat `im`.
#'
#'   `NA` and `NaN` mark absent pixels. So does `Inf` for `"sublevel"`, where `-Inf` is an
#'   error; for `"superlevel"` the signs are reversed. A 3-d array whose first or last
#'   extent is 2, 3 or 4 may hold colour channels, and is an error unless those are all
#'   one grey: pick a channel, or write `I(x)` for a thin volume.
#' @param direction String. With `"sublevel"` or `NULL` low values enter first, and with
#'   `"superlevel"` high ones. Results are in the image's own values, so for the
#'   latter `birth > death`, and a bar that never dies has death `-Inf`.
#' @param construction String. `"vertex"` joins a pixel to its 4 neighbours across
#'   a side (6 in a volume), and `"cell"` to all 8 (26). `NULL` takes `"cell"` for a
#'   mask, and otherwise `"vertex"`.
#' @return A filtration, for [barcode()], [match_bars()], [persistence_map()] and
#'   the functions built on them. Pixels are numbered as in `x[i]`, so those of a terra
#'   raster row by row. A subset is a logical array, raster or `im` of the same size, or
#'   pixel numbers.
#' @seealso [match_images()] for two images of which neither need contain the other.
#' @references
#' Robins, V., Wood, P. J. and Sheppard, A. P. (2011). Theory and algorithms for
#' constructing discrete Morse complexes from grayscale digital images. *IEEE
#' Transactions on Pattern Analysis and Machine Intelligence* 33(8).
#' @examples
#' # The summits of a volcano, and its crater
#' hill <- cubical_filtration(volcano, "superlevel")
#' barcode(hill)
#'
#' # Which of them lie in the first 40 rows
#' match_bars(hill, row(volcano) <= 40)
#' @export
cubical_filtration <- function(x, direction = NULL, construction = NULL) {
  fields <- cubical_fields(x, direction, construction)
  attributes(fields$values) <- NULL
  new_filtration(fields, "cubical_filtration")
}

# Pixel values are data, not results of arithmetic, so only equal ones are tied.
cubical_kind <- list(
  family = "cubical", noun = c("pixel", "pixels"), tolerance = 0, fixed = TRUE,
  describe = function(fields) {
    sprintf(
      "%s pixels, %s, %s construction", format_sizes(fields$sizes),
      if (fields$sign > 0) "sublevel" else "superlevel",
      if (fields$cells) "cell" else "vertex"
    )
  },
  native = function(fields, tolerance) fields,
  table = function(fields) {
    pixel <- which(fields$values < Inf & fields$values <= fields$threshold)
    list(pixel = pixel, time = fields$sign * fields$values[pixel])
  },
  restrict = function(fields, rows) {
    list(values = replace(rep(Inf, fields$size), rows, fields$values[rows]))
  },
  places = function(fields) pixel_places(seq_len(fields$size), fields$sizes),
  grid = function(fields) fields$sizes,
  axes = function(fields) sum(fields$sizes > 1),
  middle = function(x, y, union) pointwise_middle(x, y, union),
  check_same = function(x, y, args) check_same_grid(x, y, args),
  rows = function(subset, fields) pixel_rows(subset, fields),
  entry = function(fields) fields$values
)

pixel_places <- function(pixels, sizes) {
  places <- arrayInd(pixels, sizes) + 0
  if (runs_by_rows(sizes)) places <- places[, 2:1, drop = FALSE]
  `colnames<-`(places, c("row", "column", "slice")[seq_along(sizes)])
}

# Whether these are the fields of images whose pixels all enter at one time, or never.
are_masks <- function(images) {
  if (length(images) == 0 || is.null(grid_of(images[[1]]))) {
    return(FALSE)
  }
  first <- min(vapply(images, function(fields) min(fields$values), 1))
  all(vapply(images, function(fields) {
    last <- min(fields$threshold, .Machine$double.xmax)
    first > last || sum(fields$values <= last) == sum(fields$values == first)
  }, NA))
}

format_sizes <- function(sizes) {
  paste(if (runs_by_rows(sizes)) rev(sizes) else sizes, collapse = " x ")
}

cubical_fields <- function(x, direction, construction, arg = "x") {
  pixels <- as_pixels(x, arg)
  if (is.null(direction) && !is.logical(pixels) && is_mask(pixels)) pixels <- pixels != 0
  direction <- check_choice(
    direction %||% "sub", "direction", c("sublevel", "superlevel")
  )
  construction <- construction %||% if (is.logical(pixels)) "cell" else "vertex"
  construction <- check_choice(construction, "construction", c("vertex", "cell"))
  sign <- if (direction == "sublevel") 1 else -1
  # Doubles that are times already are not copied: a volume is large.
  times <- if (is.logical(pixels)) {
    c(Inf, 0)[pixels + 1L]
  } else if (is.double(pixels) && sign > 0) {
    pixels
  } else {
    pixels * sign
  }
  earliest <- min(times)
  if (is.na(earliest)) {
    times[is.na(times)] <- Inf
    earliest <- min(times)
  }
  if (earliest == -Inf) {
    abort_input(
      "{.arg {arg}} is {-sign * Inf} in {name_places('pixel', which(times == -Inf))}, \\
       which would enter before all others.",
      i = "Use a finite value there, or {.code NA} for an absent pixel."
    )
  }
  fields <- list(
    kind = "cubical", size = length(times), threshold = Inf, values = times,
    sizes = dim(pixels) %||% length(pixels), sign = sign,
    cells = construction == "cell"
  )
  if (!runs_by_rows(fields$sizes)) names(fields$sizes) <- NULL
  fields$space <- space_of(x)
  fields
}

check_same_grid <- function(x, y, args) {
  shape <- function(fields) {
    list(fields$sizes[fields$sizes > 1], fields$sign, fields$cells)
  }
  if (!identical(shape(x), shape(y))) {
    abort_input(
      "{.arg {args[1]}} has {cubical_kind$describe(x)}, but {.arg {args[2]}} has \\
       {cubical_kind$describe(y)}.",
      i = "Both need one size, direction and construction, and both or neither must be \\
           terra rasters."
    )
  }
  if (any(matching_axes(x, y, args) != seq_along(x$sizes))) {
    abort_input(
      "{.arg {args[1]}} and {.arg {args[2]}} lie in different orientations.",
      i = "Use {.fn match_images}, which turns one."
    )
  }
}

# Pixel numbers from an array, or NULL for a form that every kind takes.
pixel_rows <- function(subset, fields) {
  sizes <- fields$sizes
  map <- inherits(subset, c("SpatRaster", "im"))
  if (map || (length(dim(subset)) > 1 && is.logical(subset))) {
    values <- if (map) as_pixels(subset, "subset") else array(c(subset), dim(subset))
    # A map has no values outside its region.
    if (map && is_mask(values)) values <- !is.na(values) & values != 0
    mask <- list(values = values, sizes = dim(values), space = space_of(subset))
    subset <- in_line_with(mask, fields, c("x", "subset"))$values
  }
  if (length(dim(subset)) < 2) {
    return(NULL)
  }
  if (is.logical(subset) && identical(dim(subset)[dim(subset) > 1], sizes[sizes > 1])) {
    return(logical_rows(subset, prod(sizes)))
  }
  if (!is.numeric(subset) || !identical(dim(subset)[-1], length(sizes))) {
    abort_input(
      "{.arg subset} must be a logical array of {format_sizes(sizes)} pixels, not one \\
       of type {typeof(subset)} and size {format_sizes(dim(subset))}.",
      i = "For a mask of numbers, use {.code subset > 0}."
    )
  }
  if (runs_by_rows(sizes)) subset <- subset[, 2:1, drop = FALSE]
  rows <- 1
  for (k in seq_along(sizes)) {
    place <- check_indices(subset[, k], sprintf("subset[, %d]", k), sizes[k], "row")
    rows <- rows + (place - 1) * prod(sizes[seq_len(k - 1)])
  }
  distinct_rows(as.integer(rows), rows)
}
