# Zoomed crops of the largest errors of masks.

plot_gallery <- function(x, n, axis) {
  if (nrow(x) == 0) {
    return(empty_plot("No differences"))
  }
  total <- nrow(x)
  x <- x[utils::head(order(-needed_columns(x, "size")$size), n), ]
  x$title <- paste0(seq_len(nrow(x)), ". ", x$change)
  x$origin <- origin_titles(stored_comparison(x, "object"), x)
  crops <- lapply(split(x, x$origin), function(rows) {
    comparison <- origin_of(rows, "object")$comparison
    if (sum(comparison$grid > 1) < 2 || !of_masks(comparison)) {
      abort_input("A gallery is of masks.", i = "Use {.code type = \"map\"}.")
    }
    images <- compared_images(comparison)
    lapply(
      seq_len(nrow(rows)), function(k) gallery_crop(rows[k, ], comparison, images, axis)
    )
  })
  layers <- do.call(Map, c(list(rbind), unname(unlist(crops, recursive = FALSE))))
  titles <- layers$marks$panel[order(layers$marks$rank)]
  layers <- lapply(layers, function(data) {
    if (!is.null(data)) replace(data, "panel", factor(data$panel, titles))
  })
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$fill), layers$pixels) +
    overlay_colours(levels(layers$pixels$fill)) +
    border_layers(layers$borders, levels(layers$borders$side)) +
    ggplot2::geom_point(data = layers$marks, shape = 1, size = 4, colour = "#C1121F") +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free") +
    ggplot2::scale_y_reverse() +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(x = NULL, y = NULL, caption = paste(
      "The largest", nrow(x), "of", counted(total, "error")
    )) +
    plot_theme() +
    ggplot2::theme(
      aspect.ratio = 1, axis.text = ggplot2::element_blank(),
      panel.grid = ggplot2::element_blank(),
      panel.border = ggplot2::element_rect(fill = NA, colour = "grey60"),
      strip.text = ggplot2::element_text(size = 6.5)
    )
}

# A cut or a bridge is small whatever it parts, but a lost or merged object is shown
# whole.
gallery_crop <- function(row, comparison, images, axis) {
  screen <- pixel_screen(comparison$grid, NULL, axis, exact = TRUE)
  place <- c(arrayInd(row$at, comparison$grid))
  axes <- sum(comparison$grid > 1)
  screen$slice <- if (axes == 3) place[screen$depth]
  whole <- row$change %in% c("missed", "extra", "filled", "punctured") ||
    !is.null(comparison$seams)
  width <- min(
    2 * round(min(80, max(14, whole * 1.4 * row$size^(1 / axes)))) + 1,
    comparison$grid[screen$plane]
  )
  screen$window <- lapply(screen$plane, function(k) {
    min(max(0, place[k] - (width + 1) %/% 2), comparison$grid[k] - width) + seq_len(width)
  })
  titles <- sub("^the ", "", comparison$names)
  panel <- paste0(
    row$title, " [", toString(place), "]", if (nzchar(row$origin)) "\n", row$origin
  )
  parts <- list(
    pixels = overlaid_masks(images, screen, titles),
    borders = object_borders(comparison, screen, titles),
    marks = data.frame(
      x = place[screen$plane[2]], y = place[screen$plane[1]],
      rank = as.integer(sub("[.].*", "", row$title))
    )
  )
  # All crops count their pixels from 1, so that they lie on one grid.
  lapply(parts, function(data) {
    for (name in intersect(c("x", "xend", "y", "yend"), names(data))) {
      data[[name]] <- data[[name]] - screen$window[[1 + startsWith(name, "x")]][1] + 1
    }
    if (!is.null(data)) cbind(data, panel = panel)
  })
}
