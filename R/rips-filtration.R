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
#'   `Inf` means no edge. Similarities of the proxy package are converted by its
#'   rule, and distances that rounding has put below zero count as zero. A sparse Matrix
#'   or an igraph graph is passed on to [flag_filtration()]. Points in longitude and
#'   latitude have their distances through the Earth, in metres. What looks like something
#'   else, such as a table with identifiers or a matrix of distances, is an error: pass
#'   `I(x)` to have it taken as points.
#' @param threshold Number. Longer edges never enter, and a bar that is alive
#'   at the threshold has death `Inf`. An edge that exceeds it by rounding alone
#'   still enters, unless the computation sets `tolerance = 0`. If the data have a unit,
#'   then `threshold`, `weights` and `box` may have another, and are converted.
#' @param metric String, for points: `"euclidean"`, `"manhattan"`, `"maximum"`,
#'   `"cosine"` (one minus the cosine of the angle between two rows) or
#'   `"correlation"` (one minus their Pearson correlation).
#' @param weights `NULL`; a numeric vector with one weight of at least 0 for each point;
#'   or `"dtm"`, the distance to measure, which makes outliers enter late. A point of
#'   weight v enters at `2 * v`. An edge of length d between points of weights v and w
#'   enters at `max(2 * v, 2 * w, d + v + w)`. A subset keeps the whole set's weights.
#' @param neighbours Whole number. The distance to measure of a point is its root
#'   mean square distance to this many nearest points, itself included.
#' @param box `NULL`, or a periodic box as for [alpha_filtration()], with any number of
#'   coordinates. An edge then has the least distance between copies of its ends. Give a
#'   `threshold` under half the box, or all pairs are measured.
#' @return A filtration, for [barcode()], [persistence_map()], [match_bars()]
#'   and [collapse_edges()]. [as.data.frame()] lists its edges, as `from`, `to`
#'   and `time`.
#' @references
#' Anai, H., Chazal, F., Glisse, M., Ike, Y., Inakoshi, H., Tinarrage, R. and
#' Umeda, Y. DTM-based filtrations. \doi{10.48550/arXiv.1811.04757}
#' @examples
#' square <- rips_filtration(cbind(c(0, 1, 1, 0), c(0, 0, 1, 1)))
#' square
#' barcode(square)
#'
#' barcode(rips_filtration(eurodist, threshold = 700))
#'
#' # The two groups of eruptions, without the stragglers between them
#' tail(barcode(rips_filtration(scale(faithful), weights = "dtm"), max_dim = 0))
#' @export
rips_filtration <- function(x, threshold = Inf, metric = "euclidean",
                            weights = NULL, neighbours = 10, box = NULL) {
  if (!missing(neighbours) && !identical(weights, "dtm")) {
    abort_input("{.arg neighbours} applies only with {.code weights = \"dtm\"}.")
  }
  if (is_graph(x)) {
    check_no_metric(if (!missing(metric)) metric, "x")
    if (!is.null(weights)) {
      abort_input(
        "{.arg weights} applies to points or distances, but {.arg x} is a graph.",
        i = "Give its vertices times with {.code flag_filtration(x, births)}."
      )
    }
    fields <- with_box(flag_fields(x, NULL, threshold), box)
    return(new_filtration(fields, "flag_filtration"))
  }
  fields <- rips_fields(x, threshold, if (!missing(metric)) metric, box = box)
  if (identical(weights, "dtm")) {
    weights <- distance_to_measure(
      fields, if (missing(neighbours)) min(neighbours, fields$size) else neighbours
    )
  }
  fields$births <- if (!is.null(weights)) 2 * point_numbers(weights, fields, "weights")
  new_filtration(fields, "rips_filtration")
}

# Lengths come out of subtractions, which lose digits.
points_kind <- list(
  family = "flag", noun = c("point", "points"), tolerance = 1e-10,
  spatial = TRUE, sampled = TRUE, cliques = TRUE, rips = TRUE,
  noise = list(degree = 1, spread = 1, highest_shift = -2.07),
  middle = function(x, y, union) cloud_middle(x, y, union),
  describe = function(fields) {
    sprintf(
      "%s in %s, %s distance%s", count_points(fields),
      counted(ncol(fields$values), "dimension"), fields$metric, box_words(fields)
    )
  },
  native = function(fields, tolerance) native_points("rips", fields, tolerance),
  table = function(fields) list_edges(fields),
  restrict = function(fields, rows) list(values = fields$values[rows, , drop = FALSE]),
  places = function(fields) fields$values
)

distances_kind <- list(
  family = "flag", noun = c("point", "points"), tolerance = 1e-10, sampled = TRUE,
  cliques = TRUE, rips = TRUE,
  middle = function(x, y, union) pointwise_middle(x, y, union),
  describe = function(fields) paste("distances between", count_points(fields)),
  native = function(fields, tolerance) native_cloud("rips", fields),
  table = function(fields) list_edges(fields),
  restrict = function(fields, rows) {
    list(values = as.double(unlist(lapply(seq_along(rows), function(k) {
      .subset(fields$values, pair_places(rows[k], rows[-seq_len(k)], fields$size))
    }))))
  }
)

is_weighted <- function(fields) !is.null(fields[["births"]])

count_points <- function(fields) {
  counted(fields$size, if (is_weighted(fields)) "weighted point" else "point")
}

distance_to_measure <- function(fields, neighbours) {
  neighbours <- check_count(neighbours, "neighbours", min(1, fields$size), fields$size)
  fields$threshold <- Inf
  weights <- native(
    cpp_distances_to_measure, native_filtration(fields, 0), neighbours,
    control = run_control()
  )
  if (any(weights == Inf)) {
    abort_input(
      "There are fewer than {neighbours} points at a finite distance from \\
       {name_places('point', which(weights == Inf))}.",
      i = "Lower {.arg neighbours}."
    )
  }
  weights
}

# Weights or radii, in the order of the points.
point_numbers <- function(x, fields, arg) {
  if (!is.numeric(x) || length(x) != fields$size) {
    abort_input(paste(
      "{.arg {arg}} must be", if (arg == "weights") "{.val dtm} or",
      "one number for each of the {fields$size} points, not {describe(x)}."
    ))
  }
  x <- plain_numbers(in_order_of(in_units(x, fields, arg), fields[["labels"]], arg))
  bad <- which(is.na(x) | x < 0 | x > 1e300)
  if (length(bad) > 0) {
    abort_input(
      "{.arg {arg}} must be finite and at least 0, but is {x[bad[1]]} in \\
       {name_places('position', bad)}."
    )
  }
  x
}

metrics <- c("euclidean", "manhattan", "maximum", "cosine", "correlation")

rips_fields <- function(x, threshold, metric, arg = "x", box = NULL, earliest = 0) {
  measured <- list(crs = crs_of(x), units = units_of(x))
  threshold <- in_units(threshold, measured, "threshold")
  threshold <- check_number(threshold, "threshold", min = earliest)
  if (inherits(x, "simil")) {
    check_package("proxy", "to turn similarities into distances")
    x <- proxy::as.dist(x)
  }
  if (inherits(x, "dist")) {
    check_no_metric(metric, arg)
    fields <- dist_fields(x, threshold, arg)
  } else {
    points <- as_points(x, arg)
    check_are_points(x, points, arg)
    fields <- point_fields(points, threshold, metric, arg)
  }
  fields$crs <- measured$crs
  fields$units <- measured$units
  fields$marks <- if (is_point_pattern(x)) factor_marks(x)
  stated <- if (is.null(box) || identical(box, attr(x, "box"))) stated_box(x, arg)
  box <- if (is.null(stated[["box"]])) box else I(stated$box)
  with_box(fields, box, stated[["origin"]])
}

point_fields <- function(points, threshold, metric, arg = "x") {
  metric <- check_choice(metric %||% "euclidean", "metric", metrics)
  if (is_angular(metric)) {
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
  values <- if (is.double(x) && is.null(dim(x))) x else plain_numbers(x)
  bad <- NA
  least <- min(Inf, values)
  if (!isTRUE(least >= 0)) {
    values <- without_noise(as.double(values))
    bad <- which(is.na(values) | values < 0)[1]
  }
  if (!is.na(bad)) {
    abort_input(
      "{.arg {arg}} has the distance {values[bad]} between \\
       {name_places('point', unlist(pairs_at(bad, size), use.names = FALSE))}.",
      i = if (is.na(values[bad])) {
        "Use {.code Inf} where two points are never joined."
      } else {
        paste(similarity_advice, "For negative times, use {.fn flag_filtration}.")
      }
    )
  }
  if (least <= 0 && !inherits(x, "AsIs")) check_zero_distances(values, size, arg)
  list(
    kind = "distances", size = as.integer(size), threshold = threshold,
    values = values, labels = if (length(labels) == size) as.character(labels)
  )
}

# The reverse: the `from` and `to` of these entries.
pairs_at <- function(places, size) {
  firsts <- pair_places(seq_len(size - 1), 2:size, size)
  from <- findInterval(places, firsts)
  list(from = from, to = as.integer(from + 1 + places - firsts[from]))
}

# Where the distance between two rows stands in a `dist`.
pair_places <- function(from, to, size) {
  low <- pmin.int(from, to)
  (low - 1) * (size - low / 2) + pmax.int(from, to) - low
}
