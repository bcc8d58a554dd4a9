#' The tables that barmatch returns
#'
#' Every table of the package is a data frame with the parent class `barmatch_result`.
#' It may carry the data that it was computed from, so that [differences()],
#' [bar_points()] and the plots can find its features.
#'
#' * `[`, [subset()] and the verbs of dplyr keep the class and the data.
#' * [rbind()] keeps the data only if all parts carry the same. A table that is bound
#'   from several results still prints and counts, but refuses to locate its bars.
#' * [as.data.frame()] and `tidy()` give a plain data frame.
#' * `summary()` gives a few rows, and `glance()` the figures to report.
#'
#' Two results are equal, for [all.equal()] and in tests, if their rows and their data
#' are. To compare the rows alone, compare their `as.data.frame()`.
#'
#' @param x,object A result of any function of the package that gives a table.
#' @param ... For `as.data.frame()`, as for any data frame. Otherwise it must be empty.
#' @return For a barcode or a result of [bar_prevalence()], `summary()` has a row for each
#'   `dimension` and `glance()` one for all. They count the `bars`, and those that are
#'   `infinite`, and give the `longest` finite length; after `bar_prevalence()` they also
#'   count the bars that are `significant` at 5%. For [subset_quality()], `summary()`
#'   keeps the counts and the longest bars, and `glance()` takes all rows together. The
#'   other results have pages of their own.
#' @examples
#' bars <- barcode(quakes[c("long", "lat")])
#' summary(bars)
#' glance(subset(bars, dimension == 1))
#' @name barmatch_result
NULL

new_result <- function(columns, class, ...) {
  structure(
    list2DF(columns),
    class = c(class, "barmatch_result", "data.frame"), format = current_format, ...
  )
}

# What a result has beyond a data frame, apart from its class.
carried <- function(x) {
  attributes(x)[!names(attributes(x)) %in% c("names", "row.names", "class")]
}

plain_table <- function(x) {
  attributes(x)[names(carried(x))] <- list(NULL)
  class(x) <- "data.frame"
  x
}

# Gives a table that was made from `template` its class, and the attributes `kept`. A
# `bar_matching` that has lost a column becomes a plain data frame, and any other table
# drops its data with the columns by which they are found.
restore_result <- function(x, template, kept = carried(template)) {
  if (!is.data.frame(x)) {
    return(x)
  }
  x <- plain_table(x)
  if (inherits(template, "bar_matching") && !is_whole_matching(x)) {
    return(x)
  }
  keys <- if (inherits(template, "bar_populations")) "at" else c("class", "dimension")
  if (!all(intersect(keys, names(template)) %in% names(x))) {
    kept <- kept[names(kept) == "format"]
  }
  for (name in names(kept)) attr(x, name) <- kept[[name]]
  class(x) <- class(template)
  x
}

# The attributes that all these tables have alike, and the format of the first.
carried_by_all <- function(parts) {
  first <- carried(parts[[1]])
  alike <- vapply(names(first), function(name) {
    all(vapply(parts, function(part) identical(attr(part, name), first[[name]]), NA))
  }, NA)
  first[alike | names(first) == "format"]
}

#' @export
`[.barmatch_result` <- function(x, ...) restore_result(plain_table(x)[...], x)

#' @export
`[<-.barmatch_result` <- function(x, ..., value) {
  rows <- plain_table(x)
  rows[...] <- value
  foreign <- inherits(value, class(x)[1]) && ncol(value) == ncol(x)
  for (name in names(carried(x))) attr(rows, name) <- attr(x, name)
  if (foreign) {
    return(restore_result(rows, x, carried_by_all(list(x, value))))
  }
  `class<-`(rows, class(x))
}

#' @export
rbind.barmatch_result <- function(...) {
  parts <- Filter(function(part) is.data.frame(part) && ncol(part) > 0, list(...))
  restore_result(rbind.data.frame(...), parts[[1]], carried_by_all(parts))
}

# dplyr shows only the first of the tables that it binds.
#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.barmatch_result <- function(data, # nolint: object_name_linter.
                                              template) {
  kept <- carried(template)
  if (nrow(data) > nrow(template) && !can_check_rows(data, template)) {
    kept <- kept[names(kept) %in% c("format", "method")]
  }
  restore_result(data, template, kept)
}

# Rows of another result show by their endpoints, or by repeating a bar. In images, equal
# endpoints are too common for that.
can_check_rows <- function(rows, template) {
  keys <- grep("^(dimension|frame|bar|(x|y|domain|codomain)_bar)$", names(rows))
  data <- if (inherits(template, matching_classes)) {
    comparison_of(template, checked = FALSE)
  } else {
    attr(template, "source")
  }
  !is.null(data[["settings"]]) && is.null(grid_of(data[["frames"]][[1]])) &&
    !anyDuplicated(plain_table(rows)[keys])
}

#' @rdname barmatch_result
#' @export
as.data.frame.barmatch_result <- function(x, ...) as.data.frame(plain_table(x), ...)

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @rdname barmatch_result
#' @export
tidy.barmatch_result <- function(x, ...) {
  check_dots(list(...))
  plain_table(x)
}

# The columns of a result as a plain data frame.
needed_columns <- function(x, columns, arg = "object") {
  check_format(attr(x, "format"), arg)
  lost <- setdiff(columns, names(x))
  if (length(lost) > 0) {
    abort_input("{.arg {arg}} has lost the {cli::qty(lost)}column{?s} {.field {lost}}.")
  }
  list2DF(unclass(x)[columns])
}

# One row for each degree of a table, from a function of its rows.
by_degree <- function(x, describe, dimensions = sort(unique(x$dimension))) {
  rows <- lapply(c(NA, dimensions), function(dimension) {
    c(
      list(dimension = dimension), describe(x[x$dimension %in% dimension, , drop = FALSE])
    )
  })
  list2DF(lapply(stack_columns(rows), `[`, -1))
}

max_or_na <- function(x) if (length(x) > 0) max(x) else NA_real_

# A print method has no use for the arguments of another, but is no reason to stop.
warn_unused <- function(...) {
  if (...length() > 0) {
    warn_input("Not used: {.arg {rlang::names2(list(...))}}.")
  }
}

# Prints a result that has lost its columns, or rows, as the data frame that it is.
print_plain <- function(x, ...) {
  print(plain_table(x), ...)
  invisible(x)
}

print_wrapped <- function(text, indent = 0) {
  writeLines(strwrap(text, getOption("width"), indent = indent, exdent = indent + 2))
}

# A table of bars with rising times in place of falling values.
in_times <- function(x, sign) {
  ends <- grep("(^|_)(birth|death)$", names(x))
  if (sign < 0) x[ends] <- lapply(x[ends], `-`)
  x
}

mean_or_na <- function(x) if (length(x) > 0) mean(x) else NA_real_
