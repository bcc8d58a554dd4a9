#' Tidy and summarise a matching
#'
#' @param x,object A `bar_matching`; for `tidy()` and `glance()` also a
#'   `persistence_map`, which stands for its additive matching.
#' @param n Whole number: how many rows of each degree to print.
#' @param digits Whole number: the significant digits of the endpoints.
#' @param min_length Number: rows whose bars are all shorter are left out. A long bar
#'   with a short partner stays in, and stays `matched`; `lost`, `gained` and `agreement`
#'   leave out that short partner.
#' @param ... Must be empty.
#' @return `tidy()` gives the rows as a plain data frame, with the lengths of
#'   the bars as `domain_persistence`, `codomain_persistence` and
#'   `image_persistence`.
#'
#'   `glance()` gives one row with the counts `domain_bars`, `codomain_bars`, `matched`,
#'   `domain_only` and `codomain_only`, and after `landmarks` the `bound`. Two bars are
#'   `matched` however little they overlap. What was kept is told by `lost` (bars of the
#'   whole set), `gained` (bars of the subset) and `agreement`: see [differences()].
#'
#'   `summary()` gives those for each `dimension`, with the length of the longest bar of
#'   each status: `longest_matched` (the overlap), `longest_domain_only` and
#'   `longest_codomain_only`. It prints the largest differences first.
#' @examples
#' m <- match_bars(faithful, faithful$eruptions > 3)
#' head(tidy(m))
#' glance(m)
#' summary(m)
#' print(m, n = 2)
#' @name bar_matching
NULL

#' @rdname bar_matching
#' @export
tidy.bar_matching <- function(x, ...) {
  check_dots(list(...))
  check_matching(x)
  x <- as.data.frame(x)
  for (side in c("domain", "codomain", "image")) {
    x[[paste0(side, "_persistence")]] <-
      abs(x[[paste0(side, "_death")]] - x[[paste0(side, "_birth")]])
  }
  x
}

#' @rdname bar_matching
#' @export
glance.bar_matching <- function(x, ..., min_length = 0) {
  check_dots(list(...))
  check_matching(x)
  changes <- count_changes(weighed_bars(shared_bars(x), check_length_limit(min_length)))
  list2DF(c(
    count_bars(long_rows(x, x, min_length)),
    if (!is.null(attr(x, "bound"))) attributes(x)["bound"], changes
  ))
}

check_length_limit <- function(min_length) check_number(min_length, "min_length", min = 0)

# The rows of `x` that have a bar of this length. `pairs` has their bars.
long_rows <- function(x, pairs, min_length) {
  if (check_length_limit(min_length) > 0) x[row_length(pairs) >= min_length, ] else x
}

#' @export
tidy.persistence_map <- function(x, ...) tidy(induced_matching(x), ...)

#' @export
glance.persistence_map <- function(x, ...) glance(induced_matching(x), ...)

count_bars <- function(x) {
  counts <- vapply(statuses, function(status) sum(x$status == status), 1L)
  c(
    list(
      domain_bars = length(side_rows(x, "domain")),
      codomain_bars = length(side_rows(x, "codomain"))
    ),
    as.list(counts)
  )
}

# The rows with a bar on this side. Only M_f names one bar in several.
side_rows <- function(x, side) {
  bar <- side_bars(x, side)$bar
  again <- side == "codomain" & identical(attr(x, "method"), "block")
  if (again) {
    again <- duplicated(list2DF(c(side_bars(x, side), list(x$dimension))))
  }
  which(!is.na(bar) & !again)
}
