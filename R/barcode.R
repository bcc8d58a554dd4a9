#' The barcode of a filtration, or of one side of a map
#'
#' @param x A filtration; points, distances or a graph, which are taken as their
#'   filtration; a `persistence_map`; or a `bar_matching`, of which the bars in
#'   its present rows are returned.
#' @param side String: `"domain"` or `"codomain"`.
#' @inheritParams match_bars
#' @param ... For a filtration, `metric`, `collapse`, `tolerance`, `threads` and
#'   `progress`, as in [match_bars()].
#' @param landmarks Whole number or `NULL`: as in [match_bars()], to approximate the
#'   barcode of very many points. The result then has the attribute `bound`.
#' @param locate Logical. `TRUE` adds where each bar is born and dies: for images
#'   `birth_pixel` and `death_pixel`, and otherwise the ends of an edge, as
#'   `birth_from`, `birth_to`, `death_from` and `death_to`. A larger simplex gives
#'   its last or longest edge, a vertex stands twice, and `NA` is no death.
#' @return A data frame of class `barmatch_barcode`, which has an
#'   [autoplot()][plot.barmatch_barcode] method, with the columns `dimension`,
#'   `birth`, `death` and
#'   `bar`, the number of the bar within its degree. Bars are half-open,
#'   homology is unreduced, and a bar that never dies has death `Inf`. A
#'   codomain's bars are ordered by death and then birth, like the rows of
#'   [map_matrix()]; all others by birth and then death.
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
barcode.default <- function(x, max_dim = 1, modulus = 2, threshold = Inf,
                            ..., landmarks = NULL, locate = FALSE) {
  job <- codomain_job(x, job_options(...))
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
    ends <- matrix(as.integer(unlist(lapply(degrees, `[[`, "end_edges"))), 4)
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
barcode.persistence_map <- function(x, side = c("domain", "codomain"), ...) {
  check_dots(list(...))
  side <- check_choice(side, "side", c("domain", "codomain"))
  map_barcode(as_map(x, "x"), function(degree) degree[[side]])
}

#' @rdname barcode
#' @export
barcode.bar_matching <- function(x, side = c("domain", "codomain"), ...) {
  check_dots(list(...))
  side <- check_choice(side, "side", c("domain", "codomain"))
  if (is.null(attr(x, "map"))) check_matching(x) else as_map(x, "x")
  bars <- c(list(dimension = x$dimension), side_bars(x, side))
  rows <- side_rows(x, side)
  rows <- rows[order(bars$dimension[rows], bars$bar[rows])]
  as_barcode(pick_bars(bars[barcode_columns], rows), attr(x, "bound"))
}

# From one list of `birth` and `death` for each degree.
new_barcode <- function(degrees, sign = 1, bound = NULL) {
  counts <- vapply(degrees, function(bars) length(bars$birth), integer(1))
  bars <- stack_columns(lapply(degrees, `[`, c("birth", "death")))
  as_barcode(list(
    dimension = rep(seq_along(counts) - 1L, counts), birth = sign * bars$birth + 0,
    death = sign * bars$death + 0, bar = sequence(counts)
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

map_barcode <- function(map, bars_of) {
  new_barcode(
    lapply(map$degrees, bars_of), time_sign(map), map$geometry[["sample"]]$bound
  )
}

#' The barcodes of the image, kernel and cokernel
#'
#' The image holds what survives the map: its bars are the overlaps of the pairs
#' in the additive matching. The kernel holds the classes of the domain that the
#' codomain has already filled in, and the cokernel those of the codomain that
#' the domain does not reach.
#'
#' @param f A `persistence_map`, or a `bar_matching` made from one. The result
#'   describes the whole map, even if the matching has been filtered.
#' @return A barcode, as from [barcode()].
#' @examples
#' m <- match_bars(quakes[c("long", "lat")], quakes$mag >= 5)
#' tail(image_barcode(m))
#' tail(kernel_barcode(m))
#' tail(cokernel_barcode(m))
#' @export
image_barcode <- function(f) {
  map_barcode(as_map(f), function(degree) {
    matched <- which(!is.na(degree$partner))
    birth <- degree$domain$birth[matched]
    death <- degree$codomain$death[degree$partner[matched]]
    sorted <- order(birth, death)
    list(birth = birth[sorted], death = death[sorted])
  })
}

#' @rdname image_barcode
#' @export
kernel_barcode <- function(f) quotient_barcode(as_map(f), kernel = TRUE)

#' @rdname image_barcode
#' @export
cokernel_barcode <- function(f) quotient_barcode(as_map(f), kernel = FALSE)

quotient_barcode <- function(map, kernel) {
  control <- run_control(modulus = map$modulus)
  map_barcode(completed(map), function(degree) {
    native(cpp_kernel_bars, degree, kernel, control = control)
  })
}

#' Convert a barcode for TDA or ripserr
#'
#' phutil needs no conversion: its `as_persistence()` and its distances take a
#' barcode as it is.
#'
#' @param x A data frame with the columns `dimension`, `birth` and `death`.
#' @param to String: `"TDA"` or `"ripserr"`. Neither package need be installed.
#' @return For TDA a matrix of class `diagram`, and for ripserr a data frame of
#'   class `PHom`. Infinite bars are kept.
#' @examples
#' convert_barcode(barcode(cbind(cospi(0:5 / 3), sinpi(0:5 / 3))), "TDA")
#' @examplesIf requireNamespace("phutil", quietly = TRUE)
#' halves <- lapply(split(faithful, 1:2), function(x) {
#'   phutil::as_persistence(subset(barcode(x), dimension == 1))
#' })
#' phutil::bottleneck_distance(halves[[1]], halves[[2]], dimension = 1)
#' phutil::wasserstein_distance(halves[[1]], halves[[2]], dimension = 1)
#' @export
convert_barcode <- function(x, to = c("TDA", "ripserr")) {
  to <- check_choice(to, "to", c("TDA", "ripserr"))
  if (!is.data.frame(x) || !all(c("dimension", "birth", "death") %in% names(x))) {
    abort_input(
      "{.arg x} must be a data frame with the columns {.field dimension}, \\
       {.field birth} and {.field death}.",
      i = "Use {.fn barcode} to get one."
    )
  }
  sign <- if (is.numeric(x$birth) && is.numeric(x$death)) shown_sign(x) else 1
  rising <- if (sign < 0) -x[c("birth", "death")] else x
  bars <- lapply(check_bars(rising, "x"), `*`, sign)
  bars <- c(list(dimension = as.integer(x$dimension)), bars)
  if (to == "ripserr") {
    return(structure(list2DF(bars), class = c("PHom", "data.frame")))
  }
  ends <- c(0, bars$birth, bars$death)
  structure(
    cbind(dimension = bars$dimension, Birth = bars$birth, Death = bars$death),
    class = "diagram", maxdimension = max(0L, bars$dimension),
    scale = range(ends[is.finite(ends)]), call = quote(barmatch::barcode())
  )
}

# -1 if the values of these bars fall, as for superlevel sets.
shown_sign <- function(bars) {
  falls <- bars$death < bars$birth
  if (any(falls, na.rm = TRUE) && all(falls, na.rm = TRUE)) -1 else 1
}
