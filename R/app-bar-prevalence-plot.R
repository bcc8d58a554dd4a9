#' @export
plot.bar_prevalence <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.subset_quality
#' @exportS3Method ggplot2::autoplot bar_prevalence
autoplot.bar_prevalence <- function(object, # nolint: object_name_linter.
                                    type = c("prevalence", "cycles"),
                                    dimension = NULL, ...) {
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
