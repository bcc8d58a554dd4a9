#' The barcode of a filtration, or of one side of a matching
#'
#' @param x A filtration; points, distances or a graph, which are taken as their
#'   filtration; a `persistence_map`; or any matching, of which the bars in its present
#'   rows are returned.
#' @param side String: `"x"`, `"y"` or `"middle"`, or for a single map `"domain"` or
#'   `"codomain"`; see [barmatch_sides]. The default is the domain, or else x.
#' @inheritParams match_bars
#' @param ... For a filtration, `metric`, `collapse`, `tolerance`, `threads` and
#'   `progress`, as in [match_bars()].
#' @param landmarks Whole number or `NULL`: as in [match_bars()], to approximate the
#'   barcode of very many points. The result then has the attribute `bound`.
#' @param locate Logical. `TRUE` adds where each bar is born and dies: for images
#'   `birth_pixel` and `death_pixel`, and otherwise the ends of an edge, as `birth_from`,
#'   `birth_to`, `death_from` and `death_to`. Where a triangle or higher simplex starts or
#'   ends the bar, the edge is its last or longest one. Where a vertex does, both ends are
#'   that vertex. A bar that never dies has `NA` for its death.
#' @return A data frame of class `barmatch_barcode`, which has an
#'   [autoplot()][plot.barmatch_barcode] method, with the columns `dimension`,
#'   `birth`, `death` and
#'   `bar`, the number of the bar within its degree. Bars are half-open,
#'   homology is unreduced, and a bar that never dies has death `Inf`. Bars are
#'   numbered by birth and then death, and a bar has the same number in every result, so
#'   tables can be joined by `dimension` and `bar`.
#' @seealso [cycles()] for the points behind a bar, and [convert_barcode()] for other
#'   packages' classes.
#' @examples
#' hexagon <- cbind(cospi(0:5 / 3), sinpi(0:5 / 3))
#' barcode(hexagon, max_dim = 2)
#' barcode(hexagon, locate = TRUE)
#'
#' barcode(match_bars(hexagon, c(1, 3, 5)), side = "domain")
#' @export
barcode <- function(x, ...) UseMethod("barcode")

#' @rdname barcode
#' @export
barcode.default <- function(x, max_dim = NULL, modulus = NULL, threshold = Inf,
                            ..., landmarks = NULL, locate = FALSE) {
  job <- codomain_job(x, job_options(list(...), max_dim, threshold, modulus))
  fields <- job$fields
  sample <- if (!is.null(landmarks)) {
    choose_landmarks(fields, integer(), landmarks, job$control)
  }
  if (!is.null(sample)) {
    fields <- restrict_fields(fields, sample$rows)
  }
  detail <- if (check_flag(locate, "locate")) "end_edges" else "bars"
  degrees <- native_barcode(fields, detail, job$control)$degrees
  bars <- new_barcode(degrees, time_sign(fields), sample$bound)
  if (locate) {
    ends <- matrix(as.integer(unlist(lapply(degrees, function(degree) {
      degree$end_edges[seq_len(4 * length(without_deepest(degree)$birth))]
    }))), 4)
    ends[] <- if (is.null(sample)) ends else sample$rows[ends]
    columns <- if (!is.null(grid_of(fields))) {
      c(birth_pixel = 1, death_pixel = 3)
    } else {
      c(birth_from = 1, birth_to = 2, death_from = 3, death_to = 4)
    }
    bars[names(columns)] <- lapply(columns, function(k) ends[k, ])
  }
  bars
}

native_barcode <- function(fields, detail, control) {
  native(
    cpp_barcode, native_codomain(fields, control$tolerance), detail, control = control
  )
}

#' @rdname barcode
#' @export
barcode.persistence_map <- function(x, side = NULL, ...) {
  check_dots(list(...))
  comparison <- comparison_of(x)
  side_barcode(comparison, check_side(side, comparison))
}

#' @rdname barcode
#' @export
barcode.bar_matching <- function(x, side = NULL, ...) {
  check_dots(list(...))
  check_matching(x)
  # The rows alone give the bars of x and y, even in a table that has lost its data.
  comparison <- comparison_of(x, checked = !is.null(stored_comparison(x)))
  side <- check_side(side, comparison)
  if (side == "middle") {
    return(side_barcode(comparison_of(x), side))
  }
  prefix <- side_prefix(comparison, side)
  bars <- c(list(dimension = x$dimension), side_bars(x, prefix))
  rows <- setdiff(side_rows(x, prefix), which(bars$bar == 0))
  rows <- rows[order(bars$dimension[rows], bars$bar[rows])]
  if (prefix == "domain" && !is.null(comparison[["sets"]])) bars$set <- x[["set"]]
  as_barcode(pick_bars(bars[union(barcode_columns, names(bars))], rows), attr(x, "bound"))
}

#' @export
barcode.cloud_matching <- barcode.bar_matching

side_barcode <- function(comparison, side) {
  bars <- comparison$sides[[side]] %||% completed(comparison)$sides[[side]]
  bars <- new_barcode(bars$degrees, comparison$sign, comparison[["sample"]]$bound)
  # The endpoints of the other side can join the two ends of a very short bar.
  if (any(bars$birth == bars$death)) bars[bars$birth != bars$death, ] else bars
}

# From one list of `birth` and `death` for each degree, with or without a `deepest` hole.
new_barcode <- function(degrees, sign = 1, bound = NULL, deepest = FALSE) {
  if (!deepest) degrees <- lapply(degrees, without_deepest)
  numbers <- lapply(degrees, function(bars) shown_bars(seq_along(bars$birth), bars))
  bars <- stack_columns(lapply(degrees, `[`, c("birth", "death")))
  as_barcode(list(
    dimension = rep(seq_along(numbers) - 1L, lengths(numbers)),
    birth = sign * bars$birth + 0, death = sign * bars$death + 0,
    bar = unlist(numbers, use.names = FALSE)
  ), bound)
}

barcode_columns <- c("dimension", "birth", "death", "bar")

# A barcode carries no data, and so needs no format.
as_barcode <- function(columns, bound) {
  `attr<-`(new_result(columns, "barmatch_barcode", bound = bound), "format", NULL)
}

#' @rdname barmatch_result
#' @export
summary.barmatch_barcode <- function(object, ...) {
  check_dots(list(...))
  by_degree(counted_columns(object, "object"), count_barcode)
}

#' @rdname barmatch_result
#' @export
glance.barmatch_barcode <- function(x, ...) {
  check_dots(list(...))
  list2DF(count_barcode(counted_columns(x, "x")))
}

counted_columns <- function(x, arg) {
  needed_columns(x, c("dimension", "birth", "death", intersect("p_value", names(x))), arg)
}

count_barcode <- function(bars) {
  lengths <- bar_length(bars)
  c(
    list(
      bars = nrow(bars), infinite = sum(lengths == Inf),
      longest = max_or_na(lengths[lengths < Inf])
    ),
    if (!is.null(bars[["p_value"]])) {
      list(significant = sum(bars$p_value < 0.05, na.rm = TRUE))
    }
  )
}

pick_bars <- function(bars, which) lapply(bars, `[`, which)

# -1 if the values of these bars fall, as for superlevel sets.
shown_sign <- function(bars) {
  falls <- bars$death < bars$birth
  if (any(falls, na.rm = TRUE) && all(falls, na.rm = TRUE)) -1 else 1
}

#' @export
print.barmatch_barcode <- function(x, n = Inf, ...) {
  n <- check_number(n, "n", min = 0, whole = TRUE)
  print(utils::head(plain_table(x), min(n, nrow(x))), ...)
  print_more(nrow(x) - n, "bar")
  invisible(x)
}
