#' The Vietoris-Rips filtration of points or distances
#'
#' Every point is present from time 0, an edge enters at its length, and a
#' higher simplex with its longest edge. Nothing is computed yet: the object
#' only holds the checked data.
#'
#' @param x Points or distances: a numeric matrix, data frame, tibble or
#'   data.table with one row per point; a numeric vector of points on a line;
#'   sf points; a spatstat point pattern; or a `dist`, such as the result of
#'   [cluster::daisy()]. Distances need not satisfy the triangle inequality, and
#'   `Inf` means no edge. A sparse Matrix or an igraph graph is passed on to
#'   [flag_filtration()].
#' @param threshold Number. Longer edges never enter, and a bar that is alive
#'   at the threshold has death `Inf`. An edge that exceeds it by rounding alone
#'   still enters, unless the computation sets `tolerance = 0`.
#' @param metric String, for points: `"euclidean"`, `"manhattan"`, `"maximum"`,
#'   `"cosine"` (one minus the cosine of the angle between two rows) or
#'   `"correlation"` (one minus their Pearson correlation).
#' @return A filtration, for [barcode()], [persistence_map()], [match_bars()]
#'   and [collapse_edges()]. [as.data.frame()] lists its edges, as `from`, `to`
#'   and `time`.
#' @examples
#' square <- rips_filtration(cbind(c(0, 1, 1, 0), c(0, 0, 1, 1)))
#' square
#' barcode(square)
#'
#' barcode(rips_filtration(eurodist, threshold = 700))
#' @export
rips_filtration <- function(x, threshold = Inf, metric = "euclidean") {
  if (is_graph(x)) {
    check_no_metric(if (!missing(metric)) metric, "x")
    return(flag_filtration(x, threshold = threshold))
  }
  seal(
    rips_fields(x, threshold, if (!missing(metric)) metric),
    c("rips_filtration", "barmatch_filtration")
  )
}

metrics <- c("euclidean", "manhattan", "maximum", "cosine", "correlation")

rips_fields <- function(x, threshold, metric, arg = "x") {
  threshold <- check_number(threshold, "threshold", min = 0)
  if (inherits(x, "dist")) {
    check_no_metric(metric, arg)
    return(dist_fields(x, threshold, arg))
  }
  points <- as_points(x, arg)
  check_not_distances(points, is.matrix(x), arg)
  point_fields(points, threshold, metric, arg)
}

point_fields <- function(points, threshold, metric, arg = "x") {
  metric <- check_choice(metric %||% "euclidean", "metric", metrics)
  if (metric %in% c("cosine", "correlation")) {
    check_directions(points, metric, arg)
  }
  list(
    kind = "points", size = nrow(points), threshold = threshold,
    values = points, metric = metric,
    labels = rownames(points), columns = colnames(points)
  )
}

check_no_metric <- function(metric, arg) {
  if (!is.null(metric) && !identical(metric, "euclidean")) {
    abort_input(
      "{.arg metric} applies to points, but the distances in {.arg {arg}} are \\
       already fixed."
    )
  }
}

check_directions <- function(points, metric, arg) {
  origin <- if (metric == "cosine") 0 else points[, 1]
  flat <- which(rowSums(points != origin) == 0)
  if (length(flat) > 0) {
    abort_input(
      "The {metric} of {name_places('row', flat)} of {.arg {arg}} is \\
       undefined, because all coordinates there are \\
       {if (metric == 'cosine') 'zero' else 'equal'}.",
      i = "Drop those rows, or use another {.arg metric}."
    )
  }
}

dist_fields <- function(x, threshold, arg) {
  size <- attr(x, "Size")
  well_formed <- is.numeric(unclass(x)) && is_number(size) &&
    size == round(size) && size >= 0 && length(x) == size * (size - 1) / 2
  if (!well_formed) {
    abort_input(
      "{.arg {arg}} is a damaged {.cls dist}: its {length(x)} values do not \\
       fit its {.field Size} attribute."
    )
  }
  labels <- attr(x, "Labels")
  values <- if (is.double(x) && is.null(dim(x))) x else as.double(x)
  if (length(values) > 0 && !isTRUE(min(values) >= 0)) {
    bad <- which(is.na(values) | values < 0)[1]
    abort_input(
      "{.arg {arg}} has the distance {values[bad]} between \\
       {name_places('point', dist_pair(bad, size))}.",
      i = if (is.na(values[bad])) {
        "Use {.code Inf} where two points are never joined."
      } else {
        "For edges at negative times, use {.fn flag_filtration}."
      }
    )
  }
  list(
    kind = "distances", size = as.integer(size), threshold = threshold,
    values = values, labels = if (length(labels) == size) as.character(labels)
  )
}

# The two points of the k-th entry of a `dist`.
dist_pair <- function(k, size) {
  ends <- cumsum(as.double(seq(size - 1, 1)))
  low <- which(ends >= k)[1]
  c(low, size - (ends[low] - k))
}
