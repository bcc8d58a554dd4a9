#' Plot a barcode
#'
#' @param object,x A result of [barcode()], [image_barcode()] or a relative.
#' @param type String: `"barcode"`, with the numbers of the bars at the left and
#'   infinite ones as arrows, or `"diagram"`.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param n Whole number or `Inf`: how many of the longest bars of each degree to
#'   show, by default 20 in a barcode and 1000 in a diagram.
#' @inheritParams autoplot.bar_matching
#' @inherit autoplot.bar_matching return
#' @examples
#' bars <- barcode(quakes[c("long", "lat")])
#' autoplot(bars)
#' autoplot(bars, "diagram", dimension = 1)
#' @export
plot.barmatch_barcode <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.barmatch_barcode
#' @exportS3Method ggplot2::autoplot barmatch_barcode
autoplot.barmatch_barcode <- function(object, # nolint: object_name_linter.
                                      type = c("barcode", "diagram"),
                                      dimension = NULL, ..., n = NULL) {
  check_dots(list(...))
  type <- check_choice(type, "type", c("barcode", "diagram"))
  bars <- in_degrees(needed_columns(object, barcode_columns), dimension)
  sign <- shown_sign(bars)
  shown <- longest_bars(in_times(bars, sign), n %||% if (type == "barcode") 20 else 1000)
  if (nrow(shown$rows) == 0) {
    return(empty_plot("No bars"))
  }
  bars <- with_ends(shown$rows)
  draw <- if (type == "barcode") numbered_bars else bar_diagram
  draw(bars, sign) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free") +
    ggplot2::labs(caption = shown$caption)
}

# A barcode as a matching in which no bar has a partner.
as_unpaired <- function(bars) {
  none <- rep(NA_real_, nrow(bars))
  list2DF(rlang::set_names(c(
    list(bars$dimension, as_status(rep(2L, nrow(bars)), statuses)),
    bars[c("bar", "birth", "death")], rep(list(none), 5)
  ), matching_columns))
}

longest_bars <- function(bars, n) {
  shown <- longest_rows(as_unpaired(bars), n)
  shown$rows <- list2DF(c(shown$rows["dimension"], side_bars(shown$rows, "domain")))
  shown
}

with_ends <- function(bars) {
  bars$panel <- degree_panels(bars$dimension)
  bars$end <- pmin(bars$death, plot_end_time(bars$dimension, bars[c("birth", "death")]))
  bars
}

bar_layers <- function(bars, sign, ...) {
  mapping <- ggplot2::aes(.data$birth, .data$y, xend = .data$end, yend = .data$y)
  list(
    ggplot2::geom_segment(mapping, bars[bars$death < Inf, ], ...),
    ggplot2::geom_segment(
      mapping, bars[bars$death == Inf, ], arrow = infinity_arrow(), ...
    ),
    time_axis(sign, name = "scale"),
    plot_theme(),
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
  )
}

numbered_bars <- function(bars, sign) {
  bars$y <- -seq_len(nrow(bars)) - nrow(bars) * bars$dimension
  count <- max(tabulate(bars$panel))
  numbered <- rep(count <= 40, nrow(bars))
  ggplot2::ggplot(bars) +
    bar_layers(bars, sign, colour = okabe_ito[2], linewidth = min(1.2, 16 / count)) +
    ggplot2::scale_y_continuous(
      if (count <= 40) "bar",
      breaks = bars$y[numbered], labels = bars$bar[numbered],
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
}

bar_diagram <- function(bars, sign) {
  bars$kind <- ifelse(bars$death == Inf, "never dies", "dies")
  ggplot2::ggplot(bars, ggplot2::aes(.data$birth, .data$end)) +
    ggplot2::geom_abline(colour = "grey70") +
    ggplot2::geom_blank(ggplot2::aes(.data$birth, .data$birth)) +
    ggplot2::geom_blank(ggplot2::aes(.data$end, .data$end)) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$kind), colour = okabe_ito[2], size = 1
    ) +
    ggplot2::scale_shape_manual(NULL, values = c(dies = 16, `never dies` = 2)) +
    time_axis(sign, name = "birth") +
    time_axis(sign, ggplot2::scale_y_continuous, name = "death") +
    plot_theme()
}

plot_five <- function(x, dimension, n, side = NULL) {
  comparison <- comparison_of(x, "object")
  map <- map_of(comparison, side, with_matrix = TRUE)
  own <- function(name) map_barcode(map, function(degree) degree[[name]])
  parts <- list(
    quotient_barcode(map, TRUE), own("domain"), map_barcode(map, image_bars),
    own("codomain"), quotient_barcode(map, FALSE)
  )
  sides <- map_titles(comparison, side)
  titles <- c("kernel", sides[[1]], "image", sides[[2]], "cokernel")
  parts <- lapply(parts, function(bars) {
    in_times(in_degrees(bars, dimension), time_sign(map))
  })
  bars <- do.call(rbind, Map(function(bars, title) {
    bars <- longest_bars(bars, n %||% 10)$rows
    bars$part <- factor(rep(title, nrow(bars)), titles)
    bars$y <- -sequence(rle(bars$dimension)$lengths)
    bars
  }, parts, titles))
  if (nrow(bars) == 0) {
    return(empty_plot("No bars"))
  }
  bars <- with_ends(bars)
  hidden <- sum(vapply(parts, nrow, 1L)) - nrow(bars)
  ggplot2::ggplot(bars, ggplot2::aes(colour = .data$part)) +
    bar_layers(bars, time_sign(map), linewidth = min(1, -6 / min(bars$y))) +
    ggplot2::scale_y_continuous(
      NULL, breaks = NULL, expand = ggplot2::expansion(add = 0.7)
    ) +
    ggplot2::scale_colour_manual(
      values = rlang::set_names(okabe_ito[c(5, 1, 3, 2, 6)], titles), guide = "none"
    ) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$part), ggplot2::vars(.data$panel),
      scales = "free_x", drop = FALSE
    ) +
    ggplot2::labs(
      caption = if (hidden > 0) paste("Not shown:", counted(hidden, "shorter bar"))
    ) +
    ggplot2::theme(
      strip.text.y = ggplot2::element_text(angle = 0, hjust = 0),
      panel.background = ggplot2::element_rect(fill = "grey97", colour = NA),
      panel.spacing.y = ggplot2::unit(3, "pt")
    )
}
