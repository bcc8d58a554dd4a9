# A `bar_matching` as a data frame. It keeps its class and its map for as long as
# it keeps its columns, and becomes a plain data frame after that.

matching_attributes <- c("format", "method", "map", "bound")

restore_matching <- function(x, template) {
  if (!is.data.frame(x)) {
    return(x)
  }
  whole <- is_whole_matching(x)
  for (name in matching_attributes) {
    attr(x, name) <- if (whole) attr(template, name)
  }
  class(x) <- c(if (whole) "bar_matching", "data.frame")
  x
}

#' @export
`[.bar_matching` <- function(x, ...) restore_matching(NextMethod(), x)

#' @export
as.data.frame.bar_matching <- function(x, ...) {
  attributes(x)[matching_attributes] <- list(NULL)
  class(x) <- "data.frame"
  x
}

#' @export
rbind.bar_matching <- function(...) {
  parts <- Filter(is.data.frame, list(...))
  seals <- lapply(parts, function(part) attr(part, "map")$seal)
  bound <- restore_matching(rbind.data.frame(...), parts[[1]])
  if (length(unique(seals)) > 1) {
    attributes(bound)[c("map", "bound")] <- list(NULL)
  }
  if (length(unique(lapply(parts, attr, "method"))) > 1) {
    attr(bound, "method") <- NULL
  }
  bound
}

#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.bar_matching <- function(data, # nolint: object_name_linter.
                                           template) {
  restore_matching(data, template)
}

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' Tidy and summarise a matching
#'
#' @param x,object A `bar_matching`; for `tidy()` and `glance()` also a
#'   `persistence_map`, which stands for its additive matching.
#' @param n Whole number: how many rows of each degree to print.
#' @param digits Whole number: the significant digits of the endpoints.
#' @param ... Not used.
#' @return `tidy()` gives the rows as a plain data frame, with the lengths of
#'   the bars as `domain_persistence`, `codomain_persistence` and
#'   `image_persistence`. `glance()` gives one row with the counts
#'   `domain_bars`, `codomain_bars`, `matched`, `domain_only` and
#'   `codomain_only`, and after `landmarks` the `bound`. `summary()` gives those for
#'   each `dimension`, with the length of the longest bar of each status:
#'   `longest_matched` (the overlap), `longest_domain_only` and `longest_codomain_only`.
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
glance.bar_matching <- function(x, ...) {
  check_matching(x)
  list2DF(c(count_bars(x), if (!is.null(attr(x, "bound"))) attributes(x)["bound"]))
}

#' @export
tidy.persistence_map <- function(x, ...) tidy(induced_matching(x))

#' @export
glance.persistence_map <- function(x, ...) glance(induced_matching(x))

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
