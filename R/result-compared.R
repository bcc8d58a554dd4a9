#' Print and sum up matched clouds, images or embeddings
#'
#' @param x,object A result of [match_clouds()], [match_images()], [match_embeddings()]
#'   or [match_maps()].
#' @inheritParams bar_matching
#' @return `tidy()` gives the rows as a plain data frame, with the lengths of the
#'   bars as `x_persistence` and `y_persistence`. `glance()` gives one row with the
#'   counts `x_bars`, `y_bars`, `matched`, `x_only` and `y_only`, and the
#'   `mean_affinity` of the pairs. Neither tells what was kept, since bars are `matched`
#'   however little they overlap. For that there are `lost`, `gained` and `agreement` (see
#'   [differences()]), and for embeddings `rtd` and `matching_distance` (see
#'   [match_embeddings()]). A table that was bound from several results lacks them.
#'
#'   `summary()` prints the largest differences first. It gives the counts for each
#'   `dimension`, with the length of the longest bar of each status: `longest_matched`
#'   (the overlap), `longest_x_only` and `longest_y_only`.
#'
#'   For images, `glance()` gives one row for each `dimension`, with `x_bars`,
#'   `y_bars`, `matched`, `missed` (only in `x`), `invented` (only in `y`) and their
#'   sum, the `betti_matching_error`; and then `lost`, `gained` and `agreement`.
#'   [differences()] tells how each came about: a component that is only in `y` is either
#'   `extra` or `split`.
#' @examples
#' flat <- match_embeddings(iris[1:4], prcomp(iris[1:4])$x[, 1:2])
#' print(flat, n = 2)
#' summary(flat, min_length = 0.05)
#' glance(flat)
#' glance(match_images(volcano > 150, volcano > 175))
#' @name cloud_matching
NULL

# The rows in the columns of a `bar_matching`, with the overlap of the two bars.
as_pairs <- function(x, arg = "x") {
  if (inherits(x, "bar_matching")) {
    return(plain_table(x))
  }
  check_matching(x, arg)
  pairs <- list2DF(rlang::set_names(unclass(x)[cloud_columns], matching_columns[1:8]))
  pairs$status <- factor(pairs$status, cloud_statuses, statuses)
  sign <- pairs_sign(pairs)
  birth <- pmax(sign * x$x_birth, sign * x$y_birth)
  pairs$image_birth <- sign * birth
  pairs$image_death <- sign * pmax(birth, pmin(sign * x$x_death, sign * x$y_death))
  pairs
}

#' @rdname cloud_matching
#' @export
print.cloud_matching <- function(x, n = 6, digits = 4, ...) {
  if (!is_whole_matching(x)) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  comparison <- comparison_of(x, checked = FALSE)
  middles <- if (comparison$how == "maps") {
    c("domain", "codomain")
  } else {
    c("intersection", "union")
  }
  cat("<", class(x)[1], "> ", toString(c(
    if (!is.null(comparison$union)) paste("through the", middles[1 + comparison$union]),
    if (of_masks(comparison)) "by shared pixels" else paste("method", method_of(x)),
    counted(nrow(x), "row")
  )), "\n", sep = "")
  extra <- setdiff(grep("_pixel$", names(x), value = TRUE, invert = TRUE), cloud_columns)
  rows <- list2DF(c(as_pairs(x), unclass(x)[extra]))
  shared <- if (of_masks(comparison)) try_shared_bars(x)
  if (!is.null(shared)) {
    rows <- mask_rows(rows, shared)
  }
  print_degrees(rows, comparison$titles, n, digits, arrow = FALSE)
  print_wrapping_note(comparison, x$dimension, x$x_death)
  invisible(x)
}

# The bars of masks are all alike, so their rows show sizes and changes instead.
mask_rows <- function(rows, shared) {
  rows$affinity <- NULL
  rows$change <- character(nrow(rows))
  extents <- list()
  for (side in 1:2) {
    bars <- shared$sides[[side]]
    size <- ifelse(bars$size > 0, counted(bars$size, "pixel"), "")
    extents[[c("domain", "codomain")[side]]] <- replace(rows$change, bars$row, size)
    found <- side_differences(replace(bars, "bar", bars["row"]), side, shared, 0)
    rows$change[found$bar] <- changes[found$change]
  }
  structure(rows, extents = extents)
}

#' @rdname cloud_matching
#' @export
tidy.cloud_matching <- function(x, ...) {
  check_dots(list(...))
  check_matching(x, "x")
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
  long <- long_rows(x, as_pairs(x), min_length)
  rtd <- rtd_by_degree(x, 0:1)
  list2DF(c(
    with_cloud_names(count_bars(as_pairs(long))),
    list(mean_affinity = mean_or_na(long[["affinity"]][long$status == "matched"])),
    count_changes(weighed_bars(try_shared_bars(x), min_length)),
    if (!is.null(rtd)) list(rtd = sum(rtd)),
    if (!is.null(attr(x, "bound"))) attributes(x)["bound"],
    if (!is.null(rtd)) list(matching_distance = matching_distance(long))
  ))
}

# Over the clusters of x in the present rows, with their partners in P_f.
matching_distance <- function(x) {
  sides <- comparison_of(x, checked = FALSE)$sides
  own <- sides$x$degrees[[1]]
  gaps <- abs(own$death - sides$y$degrees[[1]]$death[own$additive$partner])
  gaps <- gaps[x$x_bar[x$dimension == 0]]
  sum(gaps[is.finite(gaps)])
}

#' @rdname cloud_matching
#' @export
glance.image_matching <- function(x, ..., min_length = 0) {
  check_dots(list(...))
  counts <- compared_counts(x, min_length, "x")
  list2DF(c(
    counts[c("dimension", "x_bars", "y_bars", "matched")],
    list(
      missed = counts$x_only, invented = counts$y_only,
      betti_matching_error = counts$x_only + counts$y_only
    ),
    changes_by_degree(weighed_bars(try_shared_bars(x), min_length), counts$dimension)
  ))
}

# An image has a row for each degree that it can have, with or without bars.
compared_counts <- function(x, min_length, arg) {
  pairs <- as_pairs(x, arg)
  comparison <- comparison_of(x, checked = FALSE)
  count <- min(sum(comparison$grid > 1), comparison$settings$max_dim + 1)
  degrees <- sort(union(x$dimension, seq_len(count) - 1L))
  with_cloud_names(summary_rows(long_rows(pairs, pairs, min_length), degrees))
}

#' @rdname cloud_matching
#' @export
summary.cloud_matching <- function(object, ..., min_length = 0) {
  check_dots(list(...))
  new_summary(
    compared_counts(object, min_length, "object"), object, "cloud_matching_summary",
    side_titles(object), min_length,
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
    warn_unused(...)
    print_features(x)
  } else {
    rows <- structure(x, class = c("bar_matching_summary", "data.frame"))
    names(rows) <- sub("(^|_)x_", "\\1domain_", sub("(^|_)y_", "\\1codomain_", names(x)))
    print(rows, ...)
  }
  invisible(x)
}

print_features <- function(x) {
  number <- function(n) formatC(n, format = "d", big.mark = ",")
  print_leading(attr(x, "leading"))
  for (k in seq_len(nrow(x))) {
    row <- x[k, ]
    cat(sprintf(
      "%s (degree %d): %s in x, %s in y\n",
      c("Components", "Holes", "Cavities")[min(row$dimension, 2) + 1], row$dimension,
      number(row$x_bars), number(row$y_bars)
    ), change_line(row), sprintf(
      "  %s matched, %s only in x, %s only in y\n", number(row$matched),
      number(row$x_only), number(row$y_only)
    ), sep = "")
  }
  cat(sprintf(
    "Betti matching error: %s (the counts alone differ by %s)\n",
    number(sum(x$x_only + x$y_only)), number(sum(abs(x$x_bars - x$y_bars)))
  ))
  print_footnotes(x)
}
