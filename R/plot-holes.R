#' Draw holes
#'
#' In the plane each hole is a filled region. In space it is a shaded wall, seen at a
#' slant, and whole across the sides of a box. `rgl::as.mesh3d()` gives those walls as a
#' mesh, to turn or to export.
#'
#' @param x,object A result of [holes()], or some of its rows.
#' @param colour String: the column by which holes are coloured. `NULL` takes any `set`,
#'   or else `inside` if some hole has something in it, or else `points`.
#' @param n Whole number: at most so many rows are drawn, from the first.
#' @param angles Two numbers, in space: the azimuth and the elevation of the view, in
#'   degrees.
#' @param ... Not used.
#' @return `autoplot()` gives a ggplot, which `plot()` also draws. `as.mesh3d()` gives a
#'   `mesh3d` of triangles.
#' @examples
#' autoplot(holes(cubical_filtration(volcano, "superlevel")))
#' autoplot(holes(expand.grid(x = 0:2, y = 0:1, z = 0:1)))
#' @export
plot.bar_holes <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.bar_holes
#' @exportS3Method ggplot2::autoplot bar_holes
autoplot.bar_holes <- function(object, colour = NULL, ..., # nolint: object_name_linter.
                               n = 400, angles = c(25, 20)) {
  check_dots(list(...))
  rows <- utils::head(object, min(nrow(object), check_number(n, "n", 1, whole = TRUE)))
  if (nrow(rows) == 0) {
    return(empty_plot("No holes"))
  }
  filled <- isTRUE(any(rows[["inside"]] > 0))
  colour <- colour %||% intersect(
    c("set", if (filled) "inside", "points"), names(rows)
  )[1]
  values <- rows[[check_choice(colour, "colour", names(rows))]]
  if (length(unique(values)) <= 7) values <- factor(values)
  place <- table_place(rows)
  layers <- if (place$max_dim == 1) {
    region_layers(place, values)
  } else {
    wall_layers(place, values, angles)
  }
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) + layers +
    (if (is.numeric(values)) {
      ggplot2::scale_fill_viridis_c(colour, na.value = "black", n.breaks = 3)
    } else if (colour == "set") {
      ggplot2::scale_fill_manual(
        NULL, values = set_colours(levels(object$set)), breaks = levels(values),
        na.value = "black"
      )
    } else if (nlevels(values) <= 7) {
      ggplot2::scale_fill_manual(
        colour, values = feature_colours[c(4, 3, 2, 5, 1, 7, 8)], breaks = levels(values),
        na.value = "black"
      )
    }) +
    ggplot2::labs(caption = paste(nrow(rows), "of", counted(nrow(object), "hole")))
}

region_layers <- function(place, values) {
  fields <- place$filtration
  steps <- tight_steps(place, place$present$bar)
  points <- vertex_places(fields)
  pixels <- !is.null(grid_of(fields))
  screen <- if (pixels) pixel_screen(grid_of(fields), NULL, 3, TRUE)
  axes <- if (pixels) rev(screen$axes) else 1:2
  xy <- function(points) data.frame(x = points[, axes[1]], y = points[, axes[2]])
  regions <- cbind(xy(unwrapped(points, steps)), steps[c("bar", "piece")])
  regions$value <- values[match(steps$bar, place$present$bar)]
  # The longer bars come first, so that the holes within them stay in sight.
  regions$bar <- match(regions$bar, place$present$bar)
  polygons <- ggplot2::geom_polygon(
    ggplot2::aes(group = .data$bar, subgroup = .data$piece, fill = .data$value), regions,
    colour = "grey20", linewidth = 0.2, alpha = 0.7
  )
  if (pixels) {
    grey <- grey_backgrounds(list(fields), screen)[[1]]
    return(
      list(
        ggplot2::geom_raster(data = grey, fill = grey$fill), polygons, pixel_axes(screen)
      )
    )
  }
  list(
    polygons, background_layers(xy(points), TRUE), ggplot2::coord_equal(), plot_theme(),
    ggplot2::labs(x = coordinate_names(points)[1], y = coordinate_names(points)[2])
  )
}

# The triangles are painted from the back to the front, darker as they turn from the
# light.
wall_layers <- function(place, values, angles) {
  if (!is.numeric(angles) || length(angles) != 2 || !all(is.finite(angles))) {
    abort_input("{.arg angles} must be two numbers, not {describe(angles)}.")
  }
  turn <- c(cospi(angles / 180), sinpi(angles / 180))
  view <- cbind(
    x = c(turn[1], turn[3], 0), y = c(-turn[3] * turn[4], turn[1] * turn[4], turn[2]),
    depth = c(-turn[3] * turn[2], turn[1] * turn[2], -turn[4])
  )
  walls <- hole_walls(place, place$present$bar)
  seen <- walls$places %*% view
  corner <- function(k) seen[(k - 1) * length(walls$bar) + seq_along(walls$bar), ]
  a <- corner(2) - corner(1)
  b <- corner(3) - corner(1)
  normal <- a[, c(2, 3, 1)] * b[, c(3, 1, 2)] - a[, c(3, 1, 2)] * b[, c(2, 3, 1)]
  light <- abs(normal %*% c(0.3, -0.5, 0.81)) / sqrt(rowSums(normal^2))
  order <- rank(-(corner(1) + corner(2) + corner(3))[, "depth"], ties.method = "first")
  # Each triangle is followed by its shadow.
  faces <- data.frame(
    seen, group = 2 * order, value = values[match(walls$bar, place$present$bar)],
    alpha = 1
  )
  shadows <- transform(faces, group = 2 * order + 1, alpha = 0.6 * (1 - c(light)))
  shadows$value[] <- NA
  points <- if (is.null(grid_of(place$filtration))) {
    data.frame(vertex_places(place$filtration) %*% view)
  }
  list(
    if (!is.null(points)) background_layers(points, FALSE),
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$group, fill = .data$value, alpha = .data$alpha),
      rbind(faces, shadows)
    ),
    ggplot2::scale_alpha_identity(), ggplot2::coord_equal(), ggplot2::theme_void(),
    ggplot2::theme(
      legend.position = "bottom",
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
  )
}

#' @rdname plot.bar_holes
#' @exportS3Method rgl::as.mesh3d
as.mesh3d.bar_holes <- function(x, ...) { # nolint: object_name_linter.
  check_dots(list(...))
  place <- table_place(x)
  if (place$max_dim != 2 || nrow(x) == 0) {
    abort_input("A mesh needs holes in space.", i = "For the plane, use {.fn autoplot}.")
  }
  places <- hole_walls(place, place$present$bar)$places
  ids <- row_ids(signif(places, 12))
  rgl::mesh3d(
    places[match(seq_len(max(ids)), ids), ], triangles = t(matrix(ids, ncol = 3))
  )
}
