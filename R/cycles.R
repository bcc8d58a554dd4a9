#' Representative cycles, and the points behind a bar
#'
#' Each bar has a cycle that is born with it and becomes a boundary when it
#' dies. These cycles are the bases in which [map_matrix()] is written. They are
#' one choice among many, and may change with `collapse`, the order of the
#' points or the version of the package.
#'
#' @param x A `persistence_map` between filtrations, or a `bar_matching` made
#'   from one.
#' @param side String. `"image"` gives the domain's cycles as the vertex map
#'   carries them into the codomain, under their domain numbers.
#' @param dimension Whole number: the degree.
#' @param bar Integer vector of bar numbers. For `cycles()`, `NULL` gives all
#'   bars, or for a matching those in its present rows.
#' @return `cycles()` gives a data frame with one row per simplex: `dimension`,
#'   `bar`, `coefficient` (from 1 to `modulus - 1`) and the rising vertices
#'   `v1`, `v2`, and so on. After [match_bars()], vertices on every side are
#'   rows of the whole set.
#'
#'   `bar_points()` gives rising row numbers. In degree 0 they are the cluster
#'   that merges into an older or larger one when the bar dies or, for a
#'   codomain bar without a partner, the one of the two that the domain does not
#'   reach. In other degrees they are the vertices of the bar's cycle.
#' @examples
#' ring <- cbind(cospi(0:7 / 4), sinpi(0:7 / 4))
#' m <- match_bars(ring, subset = c(1, 3, 5, 7))
#' cycles(m, "domain")
#' cycles(m, "codomain")
#' bar_points(m, "domain", dimension = 1, bar = 1)
#' @export
cycles <- function(x, side = c("domain", "codomain", "image"), dimension = 1,
                   bar = NULL) {
  side <- check_choice(side, "side", c("domain", "codomain", "image"))
  map <- geometric_map(x)
  home <- if (side == "codomain") "codomain" else "domain"
  count <- length(map_degree(map, dimension)[[home]]$birth)
  if (is.null(bar) && is.data.frame(x)) {
    bar <- sort(side_bars(x, home)$bar[x$dimension == dimension])
  }
  bar <- unique(check_indices(bar %||% seq_len(count), "bar", count))
  stored_cycles(map, side, as.integer(dimension), bar)
}

geometric_map <- function(x) {
  map <- as_map(x, "x")
  if (is.null(map$geometry)) {
    abort_input(
      "{.arg x} has no cycles, because it does not come from filtrations.",
      i = "Cycles come with {.fn match_bars} and {.fn persistence_map}."
    )
  }
  map
}

stored_cycles <- function(map, side, dimension, bar) {
  geometry <- map$geometry
  width <- dimension + 1L
  if (length(bar) == 0) {
    return(new_cycles(bar, bar, matrix(0L, 0, width), map$modulus))
  }
  home <- if (side == "codomain") "codomain" else "domain"
  chains <- geometry[[home]]$cycles[[width]]
  sizes <- chains$start[bar + 1] - chains$start[bar]
  terms <- sequence(sizes, from = chains$start[bar] + 1L)
  vertices <- chains$vertices[outer((terms - 1) * width, seq_len(width), `+`)]
  if (side == "image" || (side == "domain" && geometry$inclusion)) {
    vertices <- geometry$vertex_map[vertices]
  }
  build <- if (side == "image") collected_cycles else new_cycles
  build(
    rep(bar, sizes), chains$coefficients[terms], matrix(vertices, ncol = width),
    map$modulus
  )
}

new_cycles <- function(bar, coefficient, vertices, modulus) {
  columns <- lapply(seq_len(ncol(vertices)), function(k) vertices[, k])
  names(columns) <- paste0("v", seq_along(columns))
  structure(
    list2DF(c(
      list(
        dimension = rep(ncol(vertices) - 1L, length(bar)), bar = bar,
        coefficient = coefficient
      ),
      columns
    )),
    modulus = modulus
  )
}

# Orients each simplex, drops the flat ones, and adds up the equal ones.
collected_cycles <- function(bar, coefficient, vertices, modulus) {
  value <- as.double(coefficient)
  for (last in rev(seq_len(ncol(vertices) - 1))) {
    for (k in seq_len(last)) {
      step <- sign(vertices[, k + 1] - vertices[, k])
      value <- value * step
      vertices[step < 0, k + 0:1] <- vertices[step < 0, k + 1:0]
    }
  }
  ids <- row_ids(cbind(bar, vertices))
  sums <- rowsum(value, ids)[ids] %% modulus
  kept <- sums != 0 & !duplicated(ids)
  new_cycles(
    bar[kept], as.integer(sums[kept]), vertices[kept, , drop = FALSE], modulus
  )
}

cycle_vertices <- function(cycles) {
  columns <- unclass(cycles)[grep("^v[0-9]+$", names(cycles))]
  matrix(unlist(columns, use.names = FALSE), nrow(cycles), length(columns))
}

#' @rdname cycles
#' @export
bar_points <- function(x, side = c("domain", "codomain"), dimension = 1, bar) {
  side <- check_choice(side, "side", c("domain", "codomain"))
  map <- geometric_map(x)
  count <- length(map_degree(map, dimension)[[side]]$birth)
  bar <- check_indices(if (!missing(bar)) bar, "bar", count)
  points_of_bars(map, side, as.integer(dimension), bar)
}

points_of_bars <- function(map, side, dimension, bar) {
  if (dimension > 0) {
    vertices <- cycle_vertices(stored_cycles(map, side, dimension, bar))
    return(sort(unique(c(vertices))))
  }
  vertices <- lapply(bar, function(k) merging_clusters(map, side, k)$own)
  vertices <- sort(unique(as.integer(unlist(vertices))))
  if (side == "domain" && map$geometry$inclusion) {
    vertices <- map$geometry$vertex_map[vertices]
  }
  vertices
}

# The vertices that come together when a bar of degree 0 dies: its `own` cluster,
# and the `other` ones.
merging_clusters <- function(map, side, bar) {
  clusters <- map$geometry[[side]]$clusters
  degree <- map$degrees[[1]]
  death <- degree[[side]]$death
  before <- tree_roots(clusters$parent, death < death[bar])[clusters$owner]
  after <- tree_roots(clusters$parent, death <= death[bar])
  together <- after[clusters$owner] == after[bar]
  own <- before == bar
  # A bar is missed because one of the clusters has no vertex of the domain.
  if (side == "codomain" && !bar %in% degree$partner) {
    unreached <- together & !before %in% before[map$geometry$vertex_map]
    if (!any(own & unreached, na.rm = TRUE) && any(unreached, na.rm = TRUE)) {
      own <- unreached
    }
  }
  list(own = which(own), other = which(together & !own))
}

# Where each bar's way up the merge tree ends, if only `merged` bars lead on.
tree_roots <- function(parent, merged) {
  root <- ifelse(merged & !is.na(parent), parent, seq_along(parent))
  while (any(root[root] != root)) {
    root <- root[root]
  }
  root
}
