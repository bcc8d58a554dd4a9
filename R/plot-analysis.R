#' Plot the quality of a subset, its test, or the prevalence of bars
#'
#' * For [subset_quality()]: one dot per class and measure, a row per degree. An
#'   infinite length stands on a dashed line, past all others.
#' * For [subset_test()]: the statistic of the random subsets, and a line at that
#'   of yours. A panel that is significant has its adjusted p-value and a coloured line.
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
#' autoplot(subset_test(iris[1:4], iris$Species == "virginica", max_dim = 0))
#' bars <- bar_prevalence(noisy_circles(), times = 10)
#' autoplot(bars, dimension = 1)
#' autoplot(bars, "cycles")
#' @export
plot.subset_quality <- function(x, ...) plot.bar_matching(x, ...)

#' @export
plot.subset_test <- plot.subset_quality

#' @export
plot.bar_prevalence <- plot.subset_quality

cycle_options <- c("n", "bar", "coords", "points", "slice", "axis")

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

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot subset_test
autoplot.subset_test <- function(object, # nolint: object_name_linter.
                                 dimension = NULL, ...) {
  check_dots(list(...))
  x <- tested_rows(object, "object")
  x <- in_degrees(x[!is.na(x$statistic), ], dimension)
  null <- attr(object, "null") %||% abort_input(
    "{.arg object} no longer carries the statistics of its random subsets."
  )
  null <- merge(null[!is.na(null$statistic), ], x[c("class", "dimension")])
  if (nrow(null) == 0) {
    return(empty_plot("Nothing was tested"))
  }
  panel <- function(rows) {
    paste0(
      if (nlevels(x$class) > 1) paste0(rows$class, ": "), degree_name(rows$dimension)
    )
  }
  found <- x$p_adjusted <= test_level(object)
  titles <- paste0(panel(x), ifelse(found, paste0(", ", p_words(x$p_adjusted)), ""))
  null$panel <- factor(panel(null), panel(x), titles)
  x$panel <- factor(titles, levels(null$panel))
  lines <- c("this subset" = "grey15", "this subset, significant" = okabe_ito[1])
  x$line <- names(lines)[1 + found]
  ggplot2::ggplot(null, ggplot2::aes(.data$statistic)) +
    ggplot2::geom_histogram(ggplot2::aes(fill = "random subsets"), bins = 30) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$statistic, colour = .data$line),
      data = x, linewidth = 0.8
    ) +
    ggplot2::scale_fill_manual(NULL, values = "grey65", guide = nth_legend(1)) +
    ggplot2::scale_colour_manual(NULL, values = lines, guide = nth_legend(2)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), ncol = 2, scales = "free") +
    time_axis(1, name = "interleaving (low: the subset keeps apart)") +
    ggplot2::labs(caption = if (any(x$p_share <= test_level(object), na.rm = TRUE)) {
      "The subset takes unequal shares of the classes"
    }) +
    plot_theme() +
    ggplot2::theme(legend.box = "horizontal")
}

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot bar_prevalence
autoplot.bar_prevalence <- function(object, # nolint: object_name_linter.
                                    type = c("prevalence", "cycles"),
                                    dimension = NULL, ...) {
  # The degrees may also stand second, without a name.
  if (is.numeric(type) || is.null(type)) {
    dimension <- type %||% dimension
    type <- "prevalence"
  }
  if (check_choice(type, "type", c("prevalence", "cycles")) == "cycles") {
    scene <- single_scene(
      needed_columns(object, barcode_columns), table_place(object, NULL)
    )
    return(
      do.call(
        plot_cycles, c(list(scene, dimension), check_dots(list(...), cycle_options))
      )
    )
  }
  check_dots(list(...))
  x <- needed_columns(
    object, c("dimension", "birth", "death", "prevalence", "std_error")
  )
  verdicts <- c("p < 0.05", "like noise", "not tested")
  p <- object[["p_value"]] %||% rep(NA, nrow(x))
  x$verdict <- factor(verdicts[ifelse(is.na(p), 3, 1 + (p >= 0.05))], verdicts)
  x <- in_degrees(x, dimension)
  if (nrow(x) == 0) {
    return(empty_plot("No bars"))
  }
  x$panel <- degree_panels(x$dimension)
  x$length <- pmin(bar_length(x), plot_end_time(x$dimension, cbind(0, bar_length(x))))
  x$kind <- ifelse(is.infinite(x$death), "infinite", "finite")
  ggplot2::ggplot(x, ggplot2::aes(.data$length, .data$prevalence)) +
    ggplot2::geom_linerange(
      ggplot2::aes(
        ymin = pmax(0, .data$prevalence - 2 * .data$std_error),
        ymax = pmin(1, .data$prevalence + 2 * .data$std_error)
      ),
      colour = "grey85", na.rm = TRUE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$kind, colour = .data$verdict), size = 1.1
    ) +
    ggplot2::scale_colour_manual(
      NULL,
      values = rlang::set_names(c(okabe_ito[1], "grey15", "grey60"), verdicts),
      guide = nth_legend(1)
    ) +
    ggplot2::scale_shape_manual(
      NULL,
      values = c(finite = 16, infinite = 2),
      guide = if (any(is.infinite(x$death))) nth_legend(2) else "none"
    ) +
    ggplot2::expand_limits(x = 0, y = 0:1) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free_x") +
    time_axis(1, name = "length of the bar") +
    plot_theme()
}
