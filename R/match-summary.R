#' Print and sum up matched clouds, images or embeddings
#'
#' @param x,object A result of [match_clouds()], [match_images()] or
#'   [match_embeddings()].
#' @param min_length Number: rows whose bars are all shorter are left out. A long
#'   bar with a short partner stays matched.
#' @inheritParams bar_matching
#' @return `tidy()` gives the rows as a plain data frame, with the lengths of the
#'   bars as `x_persistence` and `y_persistence`. `glance()` gives one row with the
#'   counts `x_bars`, `y_bars`, `matched`, `x_only` and `y_only`, and the
#'   `mean_affinity` of the pairs. `summary()` gives the counts for each `dimension`,
#'   with the length of the longest bar of each status: `longest_matched` (the
#'   overlap), `longest_x_only` and `longest_y_only`.
#'
#'   For images, `glance()` gives one row for each `dimension`, with `x_bars`,
#'   `y_bars`, `matched`, `missed` (only in `x`), `invented` (only in `y`) and their
#'   sum, the `betti_matching_error`.
#' @examples
#' flat <- match_embeddings(iris[1:4], prcomp(iris[1:4])$x[, 1:2])
#' print(flat, n = 2)
#' summary(flat, min_length = 0.05)
#' glance(flat)
#' glance(match_images(volcano > 150, volcano > 175))
#' @name cloud_matching
NULL

cloud_columns <- c(
  "dimension", "status", "x_bar", "x_birth", "x_death", "y_bar", "y_birth", "y_death"
)

is_whole_comparison <- function(x) {
  all(cloud_columns %in% names(x)) && !anyNA(x$dimension) &&
    all(vapply(unclass(x)[cloud_columns[-2]], is.numeric, NA)) &&
    all(x$status %in% cloud_statuses)
}

# The rows in the columns of a `bar_matching`, with the overlap of the two bars.
as_pairs <- function(x, arg = "x") {
  check_format(attr(x, "format"), arg)
  if (!is_whole_comparison(x)) {
    abort_input(
      "{.arg {arg}} has lost columns: it needs {.field {cloud_columns}}, as they were \\
       made."
    )
  }
  pairs <- list2DF(rlang::set_names(unclass(x)[cloud_columns], matching_columns[1:8]))
  pairs$status <- factor(pairs$status, cloud_statuses, statuses)
  sign <- pairs_sign(pairs)
  birth <- pmax(sign * x$x_birth, sign * x$y_birth)
  pairs$image_birth <- sign * birth
  pairs$image_death <- sign * pmax(birth, pmin(sign * x$x_death, sign * x$y_death))
  pairs
}

long_rows <- function(x, min_length, arg = "x") {
  lengths <- row_length(as_pairs(x, arg))
  min_length <- check_number(min_length, "min_length", min = 0)
  if (min_length > 0) x[lengths >= min_length, ] else x
}

compared_noun <- function(x) way_of(attr(x, "source")[["how"]] %||% "clouds")$noun

compared_names <- function(x) {
  rlang::set_names(paste(c("first", "second"), compared_noun(x)), c("domain", "codomain"))
}

#' @rdname cloud_matching
#' @export
print.cloud_matching <- function(x, n = 6, digits = 4, ...) {
  if (!is_whole_comparison(x)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  union <- attr(x, "source")[["union"]]
  cat("<", class(x)[1], "> ", toString(c(
    if (!is.null(union)) paste("through the", if (union) "union" else "intersection"),
    counted(nrow(x), "row")
  )), "\n", sep = "")
  extra <- setdiff(grep("_pixel$", names(x), value = TRUE, invert = TRUE), cloud_columns)
  rows <- list2DF(c(as_pairs(x), unclass(x)[extra]))
  print_degrees(rows, compared_names(x), n, digits, arrow = FALSE)
  invisible(x)
}

#' @rdname cloud_matching
#' @export
tidy.cloud_matching <- function(x, ...) {
  as_pairs(x)
  x <- as.data.frame(x)
  x$x_persistence <- bar_length(side_bars(x, "x"))
  x$y_persistence <- bar_length(side_bars(x, "y"))
  x
}

with_cloud_names <- function(x) {
  rlang::set_names(x, sub("domain", "x", sub("codomain", "y", names(x))))
}

#' @rdname cloud_matching
#' @export
glance.cloud_matching <- function(x, ..., min_length = 0) {
  check_dots(list(...))
  x <- long_rows(x, min_length)
  affinity <- x[["affinity"]][x$status == "matched"]
  list2DF(c(
    with_cloud_names(count_bars(as_pairs(x))),
    list(mean_affinity = mean_or_na(affinity))
  ))
}

#' @rdname cloud_matching
#' @export
glance.image_matching <- function(x, ..., min_length = 0) {
  counts <- summary(x, ..., min_length = min_length)
  list2DF(c(unclass(counts)[c("dimension", "x_bars", "y_bars", "matched")], list(
    missed = counts$x_only, invented = counts$y_only,
    betti_matching_error = counts$x_only + counts$y_only
  )))
}

#' @rdname cloud_matching
#' @export
summary.cloud_matching <- function(object, ..., min_length = 0) {
  check_dots(list(...))
  pairs <- as_pairs(long_rows(object, min_length, "object"))
  source <- attr(object, "source")
  axes <- sum(source$frames[[1]][["sizes"]] > 1)
  degrees <- sort(
    union(object$dimension, seq_len(min(axes, source$settings$max_dim + 1)) - 1L)
  )
  structure(
    with_cloud_names(summary_rows(pairs, degrees)),
    class = c("cloud_matching_summary", "data.frame"), format = current_format,
    sides = compared_names(object), min_length = min_length,
    of_images = inherits(object, "image_matching")
  )
}

#' @export
print.cloud_matching_summary <- function(x, ...) {
  counts <- c("dimension", "x_bars", "y_bars", cloud_statuses)
  if (is.null(attr(x, "sides")) || !all(counts %in% names(x)) || nrow(x) == 0) {
    return(NextMethod())
  }
  if (attr(x, "of_images")) {
    print_features(x)
  } else {
    rows <- structure(x, class = c("bar_matching_summary", "data.frame"))
    names(rows) <- sub("(^|_)x_", "\\1domain_", sub("(^|_)y_", "\\1codomain_", names(x)))
    print(rows)
  }
  if (attr(x, "min_length") > 0) {
    cat("Bars shorter than", attr(x, "min_length"), "are left out.\n")
  }
  invisible(x)
}

print_features <- function(x) {
  number <- function(n) formatC(n, format = "d", big.mark = ",")
  cat(sprintf(
    "%s (degree %d): %s in x, %s in y\n  %s matched, %s missed by y, %s invented by y\n",
    c("Components", "Holes", "Cavities")[x$dimension + 1], x$dimension, number(x$x_bars),
    number(x$y_bars), number(x$matched), number(x$x_only), number(x$y_only)
  ), sep = "")
  cat(sprintf(
    "Betti matching error: %s (the counts alone differ by %s)\n",
    number(sum(x$x_only + x$y_only)), number(sum(abs(x$x_bars - x$y_bars)))
  ))
}
