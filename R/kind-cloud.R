# Points, distances and edges in the form that read_cloud() takes in C++.

native_cloud <- function(kind, fields) {
  list(
    kind = kind, size = fields$size, values = fields$values, dimensions = 0L,
    metric = "euclidean", births = fields[["births"]]
  )
}

native_points <- function(kind, fields, tolerance) {
  cloud <- native_cloud(kind, fields)
  cloud$dimensions <- ncol(fields$values)
  cloud$metric <- fields$metric
  if (is_angular(fields$metric)) {
    cloud$values <- unit_rows(fields$values, centre = fields$metric == "correlation")
    cloud$metric <- "half_square"
  }
  if (kind == "rips" && is.null(c(fields[["box"]], fields[["all_columns"]]))) {
    cloud$values <- varying_columns(cloud$values)
    cloud$dimensions <- ncol(cloud$values)
  }
  cloud$box <- if (!is.null(fields[["box"]])) c(t(lattice_vectors(fields$box)))
  cloud$radii <- fields[["radii"]]
  cloud$roundoff <- if (tolerance > 0) point_roundoff(cloud$values, cloud$metric)
  cloud$values <- from_origin(cloud$values, fields)
  cloud
}

# A constant column adds to no distance, and would hide that points lie in a plane.
varying_columns <- function(points) {
  if (ncol(points) <= 2 || nrow(points) < 2) {
    return(points)
  }
  constant <- which(points[1, ] == points[nrow(points), ])
  constant <- Filter(function(k) all(points[, k] == points[1, k]), constant)
  constant <- utils::head(constant, ncol(points) - 2)
  if (length(constant) > 0) points[, -constant, drop = FALSE] else points
}

is_angular <- function(metric) any(metric %in% c("cosine", "correlation"))

unit_rows <- function(points, centre) {
  to_unit_size <- function(x) {
    x / abs(x)[cbind(seq_len(nrow(x)), max.col(abs(x), "first"))]
  }
  if (centre) {
    points <- points - rowMeans(points)
  }
  points <- to_unit_size(points)
  points / sqrt(rowSums(points^2))
}

# How far storing its coordinates as doubles can have moved each point. Constant
# columns and columns of whole numbers are exact.
point_roundoff <- function(points, metric) {
  if (metric == "half_square") {
    return(rep(.Machine$double.eps^1.5, nrow(points)))
  }
  roundoff <- double(nrow(points))
  for (k in seq_len(ncol(points))) {
    column <- points[, k]
    size <- abs(column)
    exact <- all(column == column[1]) ||
      (max(size) <= 2^53 && all(column == trunc(column)))
    if (!exact) {
      roundoff <- roundoff + size * (.Machine$double.eps / 2)
    }
  }
  roundoff
}
