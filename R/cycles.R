#' Representative cycles, and the points behind a bar
#'
#' Each bar has a cycle that is born with it and becomes a boundary when it
#' dies. For a map, these cycles are the bases in which [map_matrix()] is written.
#' They are one choice among many, and may change with `collapse`, the order of
#' the points or the version of the package.
#'
#' With `tight = TRUE` a loop is instead a short one, which says what the bar is: the
#' atoms of a ring, or the rim of a hole. It is present at a `scale` in the bar's life,
#' and its class dies exactly when the bar does. The tight loops at one scale are
#' independent. They are what the plots draw. They need not be the shortest, which is
#' NP-hard to find. For the voids of an alpha filtration or a volume it gives the wall of
#' the region that [holes()] describes, and other cycles stay as they are. The loops of
#' two volume masks that were matched with `slack` are only put in the order of their
#' paths, and are not shortened, because the matching rests on those very loops.
#'
#' @param x Where the bar is: a `bar_matching` or a `persistence_map` between
#'   filtrations; points or a filtration, with the numbers of its [barcode()]; or a
#'   result of [bar_prevalence()], [match_clouds()], [match_images()],
#'   [match_embeddings()], [track_bars()], [holes()] or [differences()]. For the last two,
#'   `side`, `dimension` and `bar` default to those of its rows, so `bar_points(changes[1,
#'   ])` gives the points of one difference. Rows of [populations()], and rows of a test
#'   that are all populations, give the points of those, and have no cycles.
#' @param side String, for a matching or a map: `"x"`, `"y"` or `"middle"`, or for a
#'   single map `"domain"` or `"codomain"`; see [barmatch_sides]. The default is the
#'   domain, or else x. For `cycles()` of a single map, `"image"` gives the domain's
#'   cycles as the vertex map carries them into the codomain, under their domain numbers.
#' @param dimension Whole number: the degree.
#' @param bar Integer vector of bar numbers. For `cycles()`, `NULL` gives all
#'   bars, or for a table those in its present rows.
#' @param ...,max_dim,threshold,modulus For points or a filtration, the options that
#'   [barcode()] was given.
#' @param frame Whole number, for tracks: the frame. It may be left out if all the
#'   rows of `x` are of one.
#' @param tight Logical: short loops, in the order of their paths?
#' @param scale Number, for `tight`: the loops use the edges that are present then. A
#'   scale outside a bar is moved to the nearest time within it. For a bar from b to d,
#'   the default is `b + (d - b) / 2`. For points it is at most `b + max(b / 2, (d - b) /
#'   6)`, so that the steps stay short, unless a wall that enters by the half of the bar
#'   divides its hole. The loop then goes round the part in which the bar dies.
#' @return `cycles()` gives a data frame with one row per simplex: `dimension`,
#'   `bar`, `coefficient` (from 1 to `modulus - 1`) and the rising vertices
#'   `v1`, `v2`, and so on. After [match_bars()], vertices on every side are
#'   rows of the whole set. In an image they are pixels, and squares are cut into
#'   triangles.
#'
#'   With `tight`, the rows follow the path, and these columns are added: `scale`;
#'   `piece`, which numbers the closed paths of a bar, and is nearly always 1; `vertex`,
#'   where the step starts; and for points its coordinates. In a box those go on through
#'   the walls, so `geom_polygon(aes(group = bar))` draws each loop whole.
#'
#'   `bar_points()` gives rising row or pixel numbers. In degree 0 a bar ends when two
#'   clusters merge, and its points are the younger or smaller cluster. For a codomain bar
#'   without a partner, they are instead the cluster that holds no point of the domain. In
#'   other degrees they are the vertices of the bar's cycle.
#' @examples
#' ring <- cbind(cospi(0:7 / 4), sinpi(0:7 / 4))
#' bar_points(ring, dimension = 1, bar = 1)
#'
#' m <- match_bars(ring, subset = c(1, 3, 5, 7))
#' cycles(m, "domain")
#' cycles(m, "codomain", tight = TRUE)
#'
#' # The heights along the rim of a crater
#' hill <- cubical_filtration(volcano, "superlevel")
#' loops <- subset(barcode(hill), dimension == 1)
#' rim <- bar_points(hill, bar = loops$bar[which.max(loops$birth - loops$death)])
#' range(volcano[rim])
#' @export
cycles <- function(x, side = NULL, dimension = 1, bar = NULL, ..., frame = NULL,
                   max_dim = NULL, threshold = Inf, modulus = NULL, tight = FALSE,
                   scale = NULL) {
  scale <- check_tight(tight, scale)
  dimension <- located_degree(x, dimension, !missing(dimension))
  if (!is.null(listed_points(x))) {
    return(stored_cycles(list(modulus = 2L), dimension, integer()))
  }
  options <- job_options(list(...), max_dim, threshold, modulus)
  place <- locate_bars(x, side, dimension, frame, options, with_image = TRUE)
  present <- place[["present"]]
  tight <- tight || inherits(x, "bar_holes")
  if (is.null(bar) && !is.null(present)) {
    bar <- sort(present$bar[present$dimension == dimension])
    if (!tight && any(bar > 0)) bar <- bar[bar > 0]
  }
  bar <- check_located_bars(
    bar %||% seq_len(count_located(place, dimension)), place, dimension
  )
  # The deepest hole of a box has a wall, and no other cycle.
  if (tight || any(bar == 0)) {
    return(tight_cycles(place, dimension, bar, scale))
  }
  in_users_numbers(stored_cycles(place, dimension, bar), place)
}

in_users_numbers <- function(found, place) {
  vertices <- cycle_vertices(found)
  vertices[] <- users_numbers(place, vertices)
  new_cycles(found$bar, found$coefficient, vertices, place$modulus)
}

renamed <- function(vertices, names) if (is.null(names)) vertices else names[vertices]

users_numbers <- function(place, vertices) {
  vertices <- renamed(vertices, place[["sample"]]$rows)
  if (is.null(place[["shown_as"]])) vertices else place$shown_as(vertices)
}

# For rows that are groups of points and no bars, a function that gives those points.
listed_points <- function(x) UseMethod("listed_points")

#' @export
listed_points.default <- function(x) NULL

# Holes, and the differences of one degree, need not be told it again.
located_degree <- function(x, dimension, given) {
  if (!given && inherits(x, c("bar_differences", "bar_holes")) &&
    length(unique(x[["dimension"]])) == 1) {
    dimension <- x$dimension[1]
  }
  check_count(dimension, "dimension")
}

stored_cycles <- function(place, dimension, bar) {
  width <- dimension + 1L
  if (length(bar) == 0) {
    return(new_cycles(bar, bar, matrix(0L, 0, width), place$modulus))
  }
  chains <- with_cycles(place)$cycles[[width]]
  sizes <- chains$start[bar + 1] - chains$start[bar]
  terms <- sequence(sizes, from = chains$start[bar] + 1L)
  vertices <- chains$vertices[outer((terms - 1) * width, seq_len(width), `+`)]
  build <- if (isTRUE(place[["carried"]])) collected_cycles else new_cycles
  build(
    rep(bar, sizes), chains$coefficients[terms],
    matrix(renamed(vertices, place[["rename"]]), ncol = width), place$modulus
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

# The simplices with rising `vertices`, and the `value` that each has in that orientation.
sorted_simplices <- function(value, vertices, modulus) {
  for (last in rev(seq_len(ncol(vertices) - 1))) {
    for (k in seq_len(last)) {
      falls <- vertices[, k + 1] < vertices[, k]
      value[falls] <- modulus - value[falls]
      vertices[falls, k + 0:1] <- vertices[falls, k + 1:0]
    }
  }
  list(value = value, vertices = vertices)
}

# Orients each simplex, drops the flat ones, and adds up the equal ones.
collected_cycles <- function(bar, coefficient, vertices, modulus) {
  sorted <- sorted_simplices(coefficient, vertices, modulus)
  vertices <- sorted$vertices
  flat <- vertices[, -1, drop = FALSE] == vertices[, -ncol(vertices), drop = FALSE]
  value <- as.double(sorted$value) * (rowSums(flat) == 0)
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
