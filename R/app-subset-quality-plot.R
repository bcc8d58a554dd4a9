#' Plot the quality of a subset, or the prevalence of bars
#'
#' * For [subset_quality()]: one dot per class and measure, a row per degree. An
#'   infinite length stands on a dashed line, past all others.
#' * For [bar_prevalence()]: prevalence against length, with two standard errors
#'   either way. Only the bars that `p_value` tells from noise are coloured; a high
#'   prevalence alone does not.
#'
#' @param object,x A result of one of those functions.
#' @param type String: `"prevalence"`, or `"cycles"` for the longest bars on the
#'   points.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param ... For `plot()`, passed to `autoplot()`. For `"cycles"`, `n`, `bar`,
#'   `coords`, `points`, `slice` and `axis`, as for a
#'   [matching][autoplot.bar_matching].
#' @inherit autoplot.bar_matching return
#' @examples
#' set.seed(1)
#' autoplot(subset_quality(iris, sample(150, 100), by = "Species"))
#' bars <- bar_prevalence(noisy_circles(), times = 10)
#' autoplot(bars, dimension = 1)
#' autoplot(bars, "cycles")
#' @export
plot.subset_quality <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot subset_quality
autoplot.subset_quality <- function(object, # nolint: object_name_linter.
                                    dimension = NULL, ...) {
  check_dots(list(...))
  measures <- c(
    matched_share = "matched", image_share = "in the image",
    longest_missed = "longest missed", longest_invented = "longest invented"
  )
  x <- needed_columns(object, c("class", "dimension", names(measures)))
  if (!is.null(object[["set"]])) {
    x$class <- if (nlevels(x$class) > 1) paste(x$class, object$set) else object$set
  }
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
  values <- values[!is.na(values$value), ]
  lengths <- values$value[values$kind == kinds[2] & values$value < Inf]
  end_time <- if (max(0, lengths) > 0) 1.5 * max(lengths) else 1
  infinite <- values[values$value == Inf, ]
  values$value[values$value == Inf] <- end_time
  limits <- data.frame(kind = factor(kinds[c(1, 1, 2)], kinds), value = c(0, 1, 0))
  ggplot2::ggplot(values, ggplot2::aes(.data$value)) +
    ggplot2::geom_blank(data = limits) +
    infinity_line(infinite, end_time) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$class, colour = .data$measure, shape = .data$measure),
      size = 2, stroke = 0.8
    ) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$degree), ggplot2::vars(.data$kind),
      scales = "free_x"
    ) +
    ggplot2::scale_x_continuous(NULL, n.breaks = 3, expand = ggplot2::expansion(0.1)) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    ggplot2::scale_colour_manual(
      NULL,
      values = rlang::set_names(okabe_ito[c(7, 3, 2, 1)], measures),
      guide = nth_legend(1, nrow = 2)
    ) +
    ggplot2::scale_shape_manual(
      NULL,
      values = rlang::set_names(c(1, 16, 4, 2), measures), guide = nth_legend(1, nrow = 2)
    ) +
    plot_theme()
}

infinity_line <- function(rows, end_time) {
  if (nrow(rows) > 0) {
    rows$value <- end_time
    list(
      ggplot2::geom_vline(
        ggplot2::aes(xintercept = .data$value),
        data = rows, linetype = "dashed", colour = "grey60"
      ),
      ggplot2::geom_text(
        ggplot2::aes(y = .data$class),
        data = rows, label = "infinite", hjust = 1.25, size = 2.4, colour = "grey20"
      )
    )
  }
}
