#' Match the bars of two point clouds
#'
#' For two clouds in one space, of which neither need contain the other. With
#' `through = "union"` both map into their union, and two bars are partners when
#' the additive matching sends them to the same bar there. With
#' `through = "intersection"` the points that they share map into each, and two
#' bars are partners when the same bar is sent to both.
#'
#' @section Affinity:
#' For partners it is that of Reani and Bobrowski: J(x bar, y bar) times J(x
#' bar, its image bar) times J(y bar, its image bar), where J is the length of
#' the overlap over that of the union. A bar's image bar is its overlap with the
#' middle bar. Infinite bars end at the `threshold`; without one, J is 1 for two
#' infinite bars and 0 for one.
#'
#' @section When the middle barcode repeats an interval:
#' Its copies then have no identity of their own: any mix of them is as good a
#' basis. So the copies are taken together, as one vector space. Each cloud's
#' matched bars, in the order of [map_matrix()], give a rising chain of
#' subspaces of it, and a bar of `x` and a bar of `y` are partners where the
#' intersection of the two chains grows. Two equal loops in different places are
#' therefore not paired, and the pairs of intervals depend neither on the order
#' of the points nor on any choice of cycles. Swapping `x` and `y` swaps the
#' columns.
#'
#' @param x,y Points with the same coordinates, as for [rips_filtration()].
#'   Shared points are those with exactly equal coordinates.
#' @param through String: `"union"` or `"intersection"`.
#' @inheritParams subset_quality
#' @return A data frame with one row per pair and one per bar without a partner,
#'   by degree and then from the longest bar down. It has the columns
#'   `dimension`; `status` (`matched`, `x_only` or `y_only`); `x_bar`, `x_birth`
#'   and `x_death`; the same for `y`; and `affinity`, which is 0 without a
#'   partner. Bars are numbered as in the [barcode()] of each cloud. There is an
#'   [autoplot()][plot.subset_quality] method.
#' @references
#' Reani, Y. and Bobrowski, O. Cycle registration in persistent homology with
#' applications in topological bootstrap. \doi{10.48550/arXiv.2101.00698}
#' @examples
#' set.seed(1)
#' x <- noisy_circles(120, centres = rbind(c(0, 0), c(3, 0)), radii = 1)
#' y <- noisy_circles(120, centres = rbind(c(0, 0), c(0, 3)), radii = 1)
#' pairs <- match_clouds(x, y)
#' head(pairs[pairs$dimension == 1, ], 3)
#' @export
match_clouds <- function(x, y, through = c("union", "intersection"), ...) {
  through <- check_choice(through, "through", c("union", "intersection"))
  job <- codomain_job(x, list(...))
  whole <- cloud_fields(job$fields, "x")
  other <- other_cloud(y, whole, "y")
  degrees <- compare_clouds(whole, other, through == "union", job$control)
  parts <- Map(cloud_rows, degrees, seq_along(degrees) - 1L, whole$threshold)
  columns <- stack_columns(parts)
  columns$status <- factor(columns$status, 1:3, cloud_statuses)
  structure(
    list2DF(columns),
    class = c("cloud_matching", "data.frame"), format = current_format
  )
}

cloud_statuses <- c("matched", "x_only", "y_only")

cloud_fields <- function(fields, arg) {
  fields <- uncollapsed(fields)
  if (fields$kind != "points") {
    abort_input(
      "{.arg {arg}} must hold coordinates, since the distances between two \\
       clouds are needed."
    )
  }
  fields[names(fields) != "prepared"]
}

# The points of `y`, with the columns of `whole`.
other_cloud <- function(y, whole, arg) {
  points <- cloud_fields(as_filtration(y, arg = arg), arg)$values
  points <- align_columns(points, whole$values, arg)
  point_fields(points, whole$threshold, whole$metric, arg)$values
}

compare_clouds <- function(whole, other, through_union, control) {
  shared <- match_points(other, whole$values)$copy
  if (!through_union && all(is.na(shared))) {
    abort_input(
      "{.arg x} and {.arg y} have no point in common.",
      i = "Use {.code through = \"union\"}."
    )
  }
  left <- seq_len(whole$size)
  right <- replace(shared, is.na(shared), whole$size + seq_len(sum(is.na(shared))))
  whole$values <- rbind(whole$values, other[is.na(shared), , drop = FALSE])
  whole$size <- nrow(whole$values)
  native(
    cpp_compare_subsets, native_filtration(whole, control$tolerance), left,
    right, through_union,
    control = control
  )
}

pick_bars <- function(bars, which) lapply(bars, `[`, which)

overlap <- function(a, b) {
  list(birth = pmax.int(a$birth, b$birth), death = pmin.int(a$death, b$death))
}

jaccard <- function(a, b, threshold) {
  a$death <- pmax.int(a$birth, pmin.int(a$death, threshold))
  b$death <- pmax.int(b$birth, pmin.int(b$death, threshold))
  common <- pmax.int(0, bar_length(overlap(a, b)))
  either <- pmax.int(a$death, b$death) - pmin.int(a$birth, b$birth)
  replace(common / either, which(common == either), 1)
}

affinity <- function(x, y, middle, threshold) {
  jaccard(x, y, threshold) * jaccard(x, overlap(x, middle), threshold) *
    jaccard(y, overlap(y, middle), threshold)
}

# For each bar of `x`.
cloud_affinities <- function(degree, threshold) {
  values <- affinity(
    degree$x, pick_bars(degree$y, degree$partner), degree$middle, threshold
  )
  as.double(replace(values, is.na(degree$partner), 0))
}

cloud_rows <- function(degree, dimension, threshold) {
  rows <- matching_rows(
    list(domain = degree$x, codomain = degree$y), degree$partner, dimension
  )
  number <- function(bars, ties) order(order(bars$birth, bars$death, ties))
  # Equal bars are numbered by their rows, which do not depend on the bases.
  i <- rows$domain_bar
  j <- rows$codomain_bar
  values <- replace(cloud_affinities(degree, threshold)[i], is.na(i), 0)
  sorted <- order(
    -row_length(rows), rows$domain_birth, rows$domain_death,
    rows$codomain_birth, rows$codomain_death, -values
  )
  rows <- lapply(rows, `[`, sorted)
  i <- i[sorted]
  j <- j[sorted]
  list(
    dimension = rows$dimension, status = rows$status,
    x_bar = number(degree$x, match(seq_along(degree$x$birth), i))[i],
    x_birth = rows$domain_birth, x_death = rows$domain_death,
    y_bar = number(degree$y, match(seq_along(degree$y$birth), j))[j],
    y_birth = rows$codomain_birth, y_death = rows$codomain_death,
    affinity = values[sorted]
  )
}
