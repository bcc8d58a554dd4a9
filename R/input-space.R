# Where the pixels of an image lie, and how two images are brought into line.

# A `space` is the 4 x 4 `affine` map from a pixel's indices, counted from 0, to its
# centre, with any `crs` or unit. NULL for a plain array, which is taken to be in line
# with anything.
space_of <- function(x) {
  plane <- function(first, down, across, crs = NULL) {
    affine <- diag(4)
    affine[1:2, c(1, 2, 4)] <- c(0, down, across, 0, first)
    list(affine = affine, crs = crs)
  }
  if (inherits(x, "SpatRaster")) {
    first <- c(terra::xFromCol(x, 1), terra::yFromRow(x, 1))
    crs <- terra::crs(x, proj = TRUE)
    transposed_space(plane(first, -terra::yres(x), terra::xres(x), crs))
  } else if (inherits(x, "im")) {
    plane(c(x$xcol[1], x$yrow[1]), x$ystep, x$xstep, units_of(x))
  } else if (inherits(x, "barmatch_image")) {
    attr(x, "space")
  } else if (inherits(x, "niftiImage") || !is.null(attr(x, ".nifti_image_ptr"))) {
    check_package("RNifti", "to find how this volume lies")
    list(affine = matrix(RNifti::xform(x, useQuaternionFirst = FALSE), 4))
  }
}

transposed_space <- function(space) {
  if (!is.null(space)) replace(space, "affine", list(space$affine[, c(2, 1, 3, 4)]))
}

# An array from a file that must not be taken for colour, or that knows where it lies.
# Comparisons and arithmetic keep that knowledge, which R would otherwise drop.
marked_image <- function(x, space = NULL) {
  thin <- !is.na(channel_axis(dim(x)))
  if (is.null(space) && !thin) {
    return(x)
  }
  structure(x, space = space, class = c("barmatch_image", if (thin) "AsIs", class(x)))
}

unmarked_image <- function(x) {
  if (inherits(x, "barmatch_image")) array(c(x), dim(x)) else x
}

#' @export
Ops.barmatch_image <- function(e1, e2) {
  operands <- if (missing(e2)) list(e1) else list(e1, e2)
  marked <- Find(function(x) inherits(x, "barmatch_image"), operands)
  plain <- lapply(operands, unmarked_image)
  result <- do.call(.Generic, plain) # nolint: object_usage_linter.
  marked_image(result, attr(marked, "space"))
}

#' @export
print.barmatch_image <- function(x, ...) {
  print(unmarked_image(x), ...)
  invisible(x)
}

# For each axis of `x` the axis of `y` that runs along it, negative if it runs backwards.
# Refuses images whose pixels do not coincide.
matching_axes <- function(x, y, args) {
  axes <- seq_along(x$sizes)
  if (is.null(x[["space"]]) || is.null(y[["space"]]) || length(y$sizes) != length(axes)) {
    return(axes)
  }
  refuse <- function(problem) {
    abort_input(
      "{.arg {args[1]}} and {.arg {args[2]}} do not line up: {problem}.",
      i = "Resample one onto the grid of the other. To compare them pixel by pixel all \\
           the same, pass plain arrays, as from {.code array(c(as.array(x)), dim(x))}."
    )
  }
  systems <- unique(c(x$space$crs, y$space$crs))
  if (sum(nzchar(systems)) > 1) {
    refuse("their coordinate reference systems or units differ")
  }
  steps <- qr.solve(x$space$affine, y$space$affine)
  turn <- round(steps[axes, axes, drop = FALSE])
  spacing <- function(fields) {
    format_sizes(signif(sqrt(colSums(fields$space$affine[1:3, axes, drop = FALSE]^2)), 4))
  }
  # Over the whole image, no pixel may be off by more than a tenth of its width.
  if (max(abs(steps[axes, axes] - turn)) * max(y$sizes) > 0.1 ||
    any(rowSums(abs(turn)) != 1, colSums(abs(turn)) != 1)) {
    refuse(if (spacing(x) == spacing(y)) {
      "their axes point in different directions"
    } else {
      paste("their pixels measure", spacing(x), "and", spacing(y))
    })
  }
  along <- c(turn %*% axes)
  corner <- c(ifelse(along < 0, x$sizes - 1, 0), 0, 0)[1:3]
  if (any(y$sizes[abs(along)] != x$sizes) || max(abs(steps[1:3, 4] - corner)) > 0.1) {
    refuse("they cover different extents")
  }
  along
}

# The image `y` with its pixels in the order of those of `x`. Each has `values`, `sizes`
# and perhaps a `space`.
in_line_with <- function(y, x, args) {
  if (length(y$sizes) == 2 && runs_by_rows(y$sizes) != runs_by_rows(x$sizes)) {
    y$values <- transposed(`dim<-`(y$values, y$sizes))
    y$sizes <- dim(y$values)
    y$space <- transposed_space(y[["space"]])
  }
  along <- matching_axes(x, y, args)
  if (all(along == seq_along(along))) {
    return(y)
  }
  cli::cli_inform(
    "{.arg {args[2]}} is turned to lie as {.arg {args[1]}} does, and its pixels are \\
     numbered as there."
  )
  turned <- flipped(aperm(array(y$values, y$sizes), abs(along)), along)
  dim(turned) <- x$sizes
  y[c("values", "sizes", "space")] <- list(turned, x$sizes, x$space)
  y$turned <- along
  y
}

# An array that lies as the pixels of `fields` do, turned back to how the user gave them.
as_given <- function(x, fields) {
  along <- fields[["turned"]]
  if (!is.null(along)) x <- aperm(flipped(x, along), order(abs(along)))
  if (runs_by_rows(fields$sizes)) matrix(t(x), ncol(x)) else x
}

# The array with each axis reversed for which `along` is negative.
flipped <- function(x, along) {
  index <- Map(function(size, axis) if (axis < 0) size:1 else TRUE, dim(x), along)
  do.call(`[`, c(list(x), index, drop = FALSE))
}
