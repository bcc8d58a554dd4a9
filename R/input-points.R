# From the objects that users hold to a matrix of coordinates.

# A finite double matrix, with row names only where the user gave them.
as_points <- function(x, arg = "x") {
  x <- coordinate_table(x, arg)
  if (is.data.frame(x)) {
    x <- frame_to_matrix(x, arg)
  } else if (is.numeric(x) && length(dim(x)) <= 1) {
    x <- matrix(plain_numbers(x), dimnames = list(names(x), NULL))
  } else if (!is.numeric(x) || !is.matrix(x)) {
    abort_input(
      "{.arg {arg}} must be a numeric matrix, data frame or vector of points, \\
       not {describe_type(x)}."
    )
  }
  if (ncol(x) == 0) {
    abort_input("{.arg {arg}} has no columns of coordinates.")
  }
  if (!is.double(x) || is.object(x)) {
    x <- matrix(plain_numbers(x), nrow(x), ncol(x), dimnames = dimnames(x))
  }
  unnamed <- which(is.na(colnames(x)))
  if (length(unnamed) > 0) colnames(x)[unnamed] <- paste0("V", unnamed)
  check_coordinates(x, arg)
  x
}

plain_numbers <- function(x) {
  if (!inherits(x, "integer64")) {
    return(as.vector(as.double(x)))
  }
  check_package("bit64", "for 64-bit integers")
  values <- as.vector(suppressWarnings(as.double(x)))
  if (any(abs(values) >= 2^53, na.rm = TRUE)) {
    abort_input(
      "Some 64-bit integers are beyond 2^53, and would lose their last digits.",
      i = "Leave identifiers out, and subtract the first of any timestamps."
    )
  }
  values
}

describe_type <- function(x) {
  if (is.matrix(x)) paste("a", typeof(x), "matrix") else describe(x)
}

coordinate_table <- function(x, arg) {
  if (inherits(x, c("sf", "sfc"))) {
    sf_coordinates(x, arg)
  } else if (is_point_pattern(x)) {
    check_package("spatstat.geom", "to read a point pattern")
    coordinates <- spatstat.geom::coords(x)
    if (inherits(x, "lpp")) coordinates[c("x", "y")] else coordinates
  } else if (inherits(x, "mesh3d")) {
    scale <- if (nrow(x$vb) > 3) x$vb[4, ] else 1
    `colnames<-`(t(x$vb[1:3, , drop = FALSE]) / scale, c("x", "y", "z"))
  } else if (inherits(x, "pdb") && is.data.frame(x[["atom"]])) {
    pdb_coordinates(x, arg)
  } else if (inherits(x, "denseMatrix")) {
    as.matrix(x)
  } else if (inherits(x, "SpatVector")) {
    terra_coordinates(x, arg)
  } else {
    check_not_container(x, arg)
    plain_frame(x)
  }
}

# bio3d keeps fitted coordinates in `xyz`, and leaves those in `atom` as they were.
pdb_coordinates <- function(x, arg) {
  atoms <- x$atom[c("x", "y", "z")]
  if (!is.null(x[["xyz"]]) && length(x$xyz) != 3 * nrow(atoms)) {
    abort_input(
      "The {.field xyz} of {.arg {arg}} is not one model of its atoms.",
      i = "Pick a model, as in {.code matrix({arg}$xyz[1, ], ncol = 3, byrow = TRUE)}."
    )
  }
  if (!is.null(x[["xyz"]])) atoms[] <- matrix(x$xyz, ncol = 3, byrow = TRUE)
  atoms
}

plain_frame <- function(x) {
  if (isS4(x) && inherits(x, c("DataFrame", "DFrame"))) {
    as.data.frame(x, optional = TRUE)
  } else {
    x
  }
}

# These hold several sets of coordinates, and only the user knows which is meant.
check_not_container <- function(x, arg) {
  ways <- c(
    Seurat = "SeuratObject::Embeddings(%s, \"pca\")",
    SpatialExperiment = "SpatialExperiment::spatialCoords(%s)",
    SingleCellExperiment = "SingleCellExperiment::reducedDim(%s, \"PCA\")",
    prcomp = "%s$x"
  )
  found <- intersect(class(x), names(ways))[1]
  if (!is.na(found)) {
    abort_input(
      "{.arg {arg}} is a {.cls {found}}, not a table of points.",
      i = "Take its coordinates out, as in {.code {sprintf(ways[[found]], arg)}}."
    )
  }
}

terra_coordinates <- function(x, arg) {
  check_package("terra", "to read a SpatVector")
  points <- terra::crds(x)
  if (terra::geomtype(x) != "points" || nrow(points) != nrow(x)) {
    abort_input(
      "{.arg {arg}} must hold one point in each row, but has {terra::geomtype(x)}.",
      i = "Use {.code terra::centroids({arg})}."
    )
  }
  if (!is_on_globe(x)) {
    return(points)
  }
  earth_coordinates(terra::crds(terra::project(x, "EPSG:4326")))
}

is_on_globe <- function(x) {
  !is.null(crs_of(x)) &&
    isTRUE(if (inherits(x, "SpatVector")) terra::is.lonlat(x) else sf::st_is_longlat(x))
}

# Metres from the centre of the Earth, from the longitude, the latitude and any height on
# the ellipsoid WGS 84.
earth_coordinates <- function(places) {
  eccentricity_squared <- 0.00669437999014
  angles <- places[, 1:2, drop = FALSE] / 180
  height <- if (ncol(places) > 2) places[, 3] else 0
  normal <- 6378137 / sqrt(1 - eccentricity_squared * sinpi(angles[, 2])^2)
  from_axis <- (normal + height) * cospi(angles[, 2])
  cbind(
    X = from_axis * cospi(angles[, 1]), Y = from_axis * sinpi(angles[, 1]),
    Z = (normal * (1 - eccentricity_squared) + height) * sinpi(angles[, 2])
  )
}

is_point_pattern <- function(x) inherits(x, c("ppp", "ppx"))

sf_coordinates <- function(x, arg) {
  check_package("sf", "to read simple features")
  geometry <- sf::st_geometry(x)
  types <- as.character(sf::st_geometry_type(geometry))
  bad <- which(types != "POINT")
  if (length(bad) > 0) {
    abort_input(
      "{.arg {arg}} must hold points, but has a {types[bad[1]]} in \\
       {name_places('row', bad)}.",
      i = "Use {.fn sf::st_centroid} or {.fn sf::st_cast} first."
    )
  }
  if (is_on_globe(x)) geometry <- sf::st_transform(geometry, 4326)
  if (length(geometry) == 0) {
    return(matrix(0, 0, 2))
  }
  coordinates <- sf::st_coordinates(sf::st_cast(geometry, "POINT"))
  rownames(coordinates) <- if (is.data.frame(x)) given_row_names(x)
  coordinates <- coordinates[, colnames(coordinates) != "M", drop = FALSE]
  if (is_on_globe(x)) earth_coordinates(coordinates) else coordinates
}

given_row_names <- function(x) if (.row_names_info(x) > 0) row.names(x)

frame_to_matrix <- function(x, arg) {
  columns <- as.list(x)
  names(columns) <- names(x) %||% sprintf("V%d", seq_along(columns))
  columns <- columns[!names(columns) %in% attr(x, "label_columns")]
  if (!is.null(attr(x, "coordinates"))) {
    columns <- columns[intersect(attr(x, "coordinates"), names(columns))]
  }
  # A column of nothing but NA is logical, and is reported as missing values.
  usable <- vapply(columns, function(column) {
    is.numeric(column) || (is.logical(column) && all(is.na(column)))
  }, NA)
  bad <- names(columns)[!usable]
  if (length(bad) > 0) {
    abort_input(
      "{.arg {arg}} must hold coordinates only, but \\
       {name_places('column', backticked(bad))} {cli::qty(length(bad))}\\
       {?is/are} not numeric ({class(columns[!usable][[1]])[1]}).",
      i = "Select the coordinates, as in {.code {arg}[c(\"a\", \"b\")]}."
    )
  }
  columns <- in_common_units(columns)
  widths <- vapply(columns, NCOL, integer(1))
  values <- unlist(lapply(columns, plain_numbers), use.names = FALSE)
  matrix(
    as.double(values), nrow(x), sum(widths),
    dimnames = list(given_row_names(x), make.unique(rep(names(columns), widths)))
  )
}

check_coordinates <- function(x, arg) {
  if (length(x) == 0 || (!anyNA(x) && max(x) <= 1e300 && min(x) >= -1e300)) {
    return(invisible())
  }
  if (anyNA(x)) {
    problem <- "missing values"
    bad <- is.na(x)
  } else {
    problem <- if (all(is.finite(x))) "values beyond 1e300" else "infinite values"
    bad <- abs(x) > 1e300
  }
  columns <- column_names(x)[colSums(bad) > 0]
  abort_input(
    paste0(
      "{.arg {arg}} has ", problem,
      " in {name_places('row', which(rowSums(bad) > 0))} ",
      "({name_places('column', columns)})."
    ),
    i = if (nrow(x) == ncol(x) && nrow(x) > 2 && isTRUE(all(diag(x) == 0))) {
      "If it holds distances, pass {.code as.dist({arg})}, with {.code Inf} for no edge."
    } else if (length(columns) > 0) {
      "Drop those rows from {.arg {arg}} and any subset, or correct them."
    }
  )
}

column_names <- function(x) {
  if (is.null(colnames(x))) seq_len(ncol(x)) else backticked(colnames(x))
}

# One number for each row, equal exactly where the rows are.
row_ids <- function(points) {
  size <- nrow(points)
  columns <- lapply(seq_len(ncol(points)), function(k) points[, k] + 0)
  sorted <- do.call(order, c(columns, method = "radix"))
  differs <- Reduce(`|`, lapply(columns, function(column) {
    column[sorted[-1]] != column[sorted[-size]]
  }))
  ids <- integer(size)
  ids[sorted] <- cumsum(c(TRUE, differs))[seq_len(size)]
  ids
}

# For each row of `part` a row of `whole` with its coordinates, or NA. Repeated
# points take successive copies, as far as there are any.
match_points <- function(part, whole) {
  ids <- row_ids(rbind(part, whole))
  sorted <- order(ids[nrow(part) + seq_len(nrow(whole))])
  whole_ids <- ids[nrow(part) + sorted]
  ids <- ids[seq_len(nrow(part))]
  copy <- integer(length(ids))
  copy[order(ids)] <- sequence(rle(sort(ids))$lengths)
  rows <- sorted[match(ids, whole_ids) + copy - 1L]
  rows[copy > tabulate(whole_ids, max(0L, ids))[ids]] <- NA
  list(copy = rows, any = sorted[match(ids, whole_ids)])
}

# `part` with the columns of `whole`, by the rule for names.
align_columns <- function(part, whole, arg) {
  if (ncol(part) != ncol(whole)) {
    abort_input(
      "{.arg {arg}} has {ncol(part)} coordinate{?s}, but {.arg x} has \\
       {ncol(whole)}."
    )
  }
  order <- name_order(colnames(part), colnames(whole), arg, "column")
  if (is.null(order)) part else part[, order, drop = FALSE]
}

coordinate_names <- function(points) {
  colnames(points) %||% paste0("V", seq_len(ncol(points)))
}

# At most `most` of the numbers up to `size`, from the first to the last.
evenly_spaced <- function(size, most) round(seq(1, size, length.out = min(size, most)))
