#' Plot subset quality, matched clouds and prevalence
#'
#' * For [subset_quality()]: one dot per class and measure, a column per degree.
#' * For [match_clouds()]: the barcode or diagram plot of a
#'   [matching][autoplot.bar_matching].
#' * For [bar_prevalence()]: prevalence against length, with two standard errors
#'   either way. Real features stand out at the top right.
#'
#' @param object,x A result of one of those functions.
#' @param type String: `"barcode"` or `"diagram"`.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param n Whole number or `Inf`: how many of the longest rows of each degree
#'   to show.
#' @inheritParams autoplot.bar_matching
#' @inherit autoplot.bar_matching return
#' @examples
#' set.seed(1)
#' autoplot(subset_quality(iris, sample(150, 100), by = "Species"))
#' autoplot(match_clouds(noisy_circles(), noisy_circles()), dimension = 1)
#' autoplot(bar_prevalence(noisy_circles(), times = 10), dimension = 1)
#' @export
plot.subset_quality <- function(x, ...) plot.bar_matching(x, ...)

#' @export
plot.cloud_matching <- plot.subset_quality

#' @export
plot.bar_prevalence <- plot.subset_quality

plotted_columns <- function(object, columns) {
  check_format(attr(object, "format"), "object")
  lost <- setdiff(columns, names(object))
  if (length(lost) > 0) {
    abort_input("{.arg object} has lost the column{?s} {.field {lost}}.")
  }
  list2DF(unclass(object)[columns])
}

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot subset_quality
autoplot.subset_quality <- function(object, # nolint: object_name_linter.
                                    dimension = NULL, ...) {
  check_dots(list(...))
  measures <- c(
    matched_share = "matched", image_share = "in the image",
    longest_missed = "longest missed", longest_invented = "longest invented"
  )
  x <- plotted_columns(object, c("class", "dimension", names(measures)))
  x <- in_degrees(x, dimension)
  if (nrow(x) == 0) {
    return(empty_plot("No bars"))
  }
  kinds <- c("share of persistence", "length")
  values <- data.frame(
    class = x$class, degree = degree_panels(x$dimension),
    measure = factor(rep(measures, each = nrow(x)), measures),
    kind = factor(rep(kinds, each = 2 * nrow(x)), kinds),
    value = unlist(x[names(measures)], use.names = FALSE)
  )
  limits <- data.frame(kind = factor(kinds[c(1, 1, 2)], kinds), value = c(0, 1, 0))
  ggplot2::ggplot(values[!is.na(values$value), ], ggplot2::aes(.data$value)) +
    ggplot2::geom_blank(data = limits) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$class, colour = .data$measure, shape = .data$measure),
      size = 2.8, stroke = 1
    ) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$degree), ggplot2::vars(.data$kind),
      scales = "free_x"
    ) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    ggplot2::scale_colour_manual(
      NULL,
      values = rlang::set_names(okabe_ito[c(7, 3, 2, 1)], measures)
    ) +
    ggplot2::scale_shape_manual(
      NULL,
      values = rlang::set_names(c(1, 16, 4, 2), measures)
    ) +
    ggplot2::labs(x = NULL) +
    plot_theme()
}

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot cloud_matching
autoplot.cloud_matching <- function(object, # nolint: object_name_linter.
                                    type = c("barcode", "diagram"),
                                    dimension = NULL, ..., n = NULL) {
  check_dots(list(...))
  type <- check_choice(type, "type", c("barcode", "diagram"))
  x <- plotted_columns(object, c(
    "dimension", "status",
    paste0(rep(c("x", "y"), each = 3), c("_bar", "_birth", "_death"))
  ))
  names(x) <- matching_columns[seq_along(x)]
  x$status <- factor(x$status, cloud_statuses, statuses)
  x[c("image_birth", "image_death")] <- overlap(
    side_bars(x, "domain"), side_bars(x, "codomain")
  )
  plot_pairs(x, type, dimension, n, c(domain = "first cloud", codomain = "second cloud"))
}

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot bar_prevalence
autoplot.bar_prevalence <- function(object, # nolint: object_name_linter.
                                    dimension = NULL, ...) {
  check_dots(list(...))
  x <- plotted_columns(
    object, c("dimension", "birth", "death", "prevalence", "std_error")
  )
  x <- in_degrees(x, dimension)
  if (nrow(x) == 0) {
    return(empty_plot("No bars"))
  }
  x$panel <- degree_panels(x$dimension)
  x$length <- pmin(bar_length(x), plot_horizon(x$dimension, cbind(0, bar_length(x))))
  x$kind <- ifelse(x$death == Inf, "infinite", "finite")
  ggplot2::ggplot(x, ggplot2::aes(.data$length, .data$prevalence)) +
    ggplot2::geom_linerange(
      ggplot2::aes(
        ymin = pmax(0, .data$prevalence - 2 * .data$std_error),
        ymax = pmin(1, .data$prevalence + 2 * .data$std_error)
      ),
      colour = "grey70", na.rm = TRUE
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$kind), colour = okabe_ito[2]) +
    ggplot2::scale_shape_manual(
      NULL,
      values = c(finite = 16, infinite = 2),
      guide = if (any(x$death == Inf)) "legend" else "none"
    ) +
    ggplot2::expand_limits(x = 0, y = 0:1) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free_x") +
    ggplot2::labs(x = "length of the bar", y = "prevalence") +
    plot_theme()
}
