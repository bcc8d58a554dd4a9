# The plot of F or R.

plot_matrix <- function(x, dimension, reduced = FALSE, side = NULL) {
  comparison <- comparison_of(x, "object")
  map <- map_of(comparison, side, with_matrix = TRUE)
  dimension <- one_degree(map, dimension)
  degree <- numbered_degree(map, dimension, check_flag(reduced, "reduced"))
  # The paper's order of the rows, by death and then birth.
  rows <- order(degree$codomain$death, degree$codomain$birth)
  place <- order(rows)
  columns <- degree$matrix
  entries <- data.frame(
    row = place[columns$row], column = entry_columns(columns), value = columns$value
  )
  pivots <- data.frame(row = place[degree$partner], column = seq_along(degree$partner))
  pivots <- pivots[!is.na(pivots$row), ]
  shape <- c(length(degree$codomain$birth), length(degree$domain$birth))
  if (any(shape == 0)) {
    return(empty_plot("One side has no bars"))
  }
  names <- map_titles(comparison, side)
  # Cells of a large matrix are smaller than a pixel, so points stand in for them.
  size <- max(0.6, min(5, 110 / max(shape)))
  whole <- function(limits) unique(pmax(1, round(pretty(limits))))
  ggplot2::ggplot(entries, ggplot2::aes(.data$column, .data$row)) +
    ggplot2::geom_point(
      ggplot2::aes(colour = "non-zero entry", shape = "non-zero entry"),
      size = 1.3 * size
    ) +
    ggplot2::geom_point(
      ggplot2::aes(colour = "pivot of R", shape = "pivot of R"),
      data = pivots, size = 2 * size, stroke = min(1, size / 2)
    ) +
    (if (max(shape) <= 20) {
      ggplot2::geom_text(
        ggplot2::aes(label = .data$value),
        colour = "white", size = 3
      )
    }) +
    ggplot2::scale_colour_manual(NULL, values = okabe_ito[2:1]) +
    ggplot2::scale_shape_manual(NULL, values = c(15, 1)) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 3))) +
    ggplot2::scale_x_continuous(limits = c(0.5, shape[2] + 0.5), breaks = whole) +
    ggplot2::scale_y_reverse(
      limits = c(shape[1] + 0.5, 0.5),
      breaks = if (shape[1] <= 20) seq_along(rows) else whole,
      labels = function(place) rows[place]
    ) +
    ggplot2::labs(
      title = paste(if (reduced) "R" else "F", "in degree", dimension),
      x = paste("bars of the", names[[1]], "by birth"),
      y = paste("bars of the", names[[2]], "by death")
    ) +
    plot_theme()
}

# What the domain and the codomain of the map of one side are called.
map_titles <- function(comparison, side) {
  if (is_single_map(comparison)) {
    return(comparison$titles)
  }
  titles <- c(
    comparison$titles[[match(check_side(side, comparison), c("x", "y"))]], "middle"
  )
  if (comparison$union) titles else rev(titles)
}
