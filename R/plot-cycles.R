# The plot of cycles on points.

plot_cycles <- function(scene, dimension = NULL, n = NULL, bar = NULL, side = NULL,
                        coords = NULL, points = NULL, slice = NULL, axis = 3) {
  fields <- scene$views[[1]]$place$filtration
  axes <- if (is.null(grid_of(fields))) NA else sum(grid_of(fields) > 1)
  if (isTRUE(axes > 1)) {
    return(plot_pixels(scene, dimension, n, bar, side, slice, axis))
  }
  dimension <- one_degree(scene, dimension %||% if (!is.na(axes)) 0)
  count_located(scene$views[[1]]$place, dimension)
  rows <- chosen_rows(scene, dimension, n %||% 3, bar, side)
  views <- placed_views(scene, coords, points)
  if (dimension == 0) {
    views <- Filter(function(view) !isTRUE(view$place[["carried"]]), views)
  }
  titles <- vapply(views, `[[`, "", "title")
  in_panels <- function(make, ...) {
    do.call(rbind, lapply(views, function(view) {
      data <- make(view, ...)
      data$panel <- factor(rep(view$title, NROW(data)), titles)
      if (is.data.frame(data)) data
    }))
  }
  free <- isTRUE(scene$apart) || !is.na(axes)
  marks <- if (dimension == 0) {
    in_panels(cluster_marks, rows)
  } else {
    in_panels(cycle_segments, rows)
  }
  background <- in_panels(background_points, scene$names)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    background_layers(background, dimension > 0) +
    (if (!is.na(axes)) {
      ggplot2::geom_line(data = background, colour = "grey80", na.rm = TRUE)
    }) +
    (if (dimension == 0 && !is.null(marks)) {
      cluster_layers(marks, free)
    } else {
      cycle_layers(marks, dimension, free)
    }) +
    label_colours(levels(rows$label), rows[["colour"]][!duplicated(rows$label)]) +
    (if (!free) ggplot2::coord_equal()) +
    time_axis(1, n.breaks = 3) +
    ggplot2::labs(
      x = if (!isTRUE(scene$apart)) colnames(views[[1]]$xy)[1],
      y = if (!isTRUE(scene$apart)) colnames(views[[1]]$xy)[2],
      caption = attr(rows, "caption")
    ) +
    plot_theme()
}

label_colours <- function(labels, colours = NULL) {
  colours <- colours %||% if (length(labels) <= length(okabe_ito)) {
    okabe_ito
  } else {
    grDevices::hcl.colors(length(labels) + 1)
  }
  ggplot2::scale_colour_manual(
    NULL,
    values = unname(colours[seq_along(labels)]), limits = as.character(labels),
    guide = nth_legend(1, ncol = 2)
  )
}

at_vertices <- function(view, vertices) {
  data.frame(x = unname(view$xy[vertices, 1]), y = unname(view$xy[vertices, 2]))
}

background_points <- function(view, names) {
  all <- seq_len(nrow(view$xy))
  shown <- if (isTRUE(view[["only_members"]])) view$members else all
  points <- at_vertices(view, shown)
  sides <- c(paste("in the", names[[1]]), "other points")
  points$side <- factor(sides[2 - shown %in% (view$members %||% all)], sides)
  points[order(points$side, decreasing = TRUE), ]
}

background_layers <- function(points, by_side) {
  size <- max(0.2, min(1.1, 25 / sqrt(nrow(points))))
  if (!by_side || !"other points" %in% points$side) {
    colour <- if (by_side) "grey55" else "grey80"
    return(
      ggplot2::geom_point(
        data = points, colour = colour, size = size, stroke = 0, na.rm = TRUE
      )
    )
  }
  list(
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$side),
      data = points, shape = 21, stroke = 0, colour = "transparent", size = size
    ),
    ggplot2::scale_fill_manual(
      NULL,
      values = rlang::set_names(c("grey15", "grey75"), levels(points$side)),
      guide = nth_legend(2, override.aes = list(size = 2))
    )
  )
}

# Calls make(bar, birth, dimension) for the rows that have a bar in this view.
for_each_bar <- function(view, rows, make) {
  numbers <- side_bars(rows, view$home)$bar
  do.call(rbind, lapply(which(!is.na(numbers)), function(k) {
    dimension <- rows$dimension[k]
    degree <- view$place$bars[[dimension + 1]]
    data <- make(numbers[k], degree$birth[bar_positions(numbers[k], degree)], dimension)
    data$row <- rep(k, nrow(data))
    data$pair <- rep(rows$label[k], nrow(data))
    data
  }))
}

# The tight_steps() of the loops that these rows have on the side `home`, or NULL.
drawn_steps <- function(place, home, rows) {
  numbers <- side_bars(rows, home)$bar
  loops <- unique(numbers[rows$dimension == 1 & !is.na(numbers)])
  if (length(loops) > 0) tight_steps(place, loops)
}

cycle_segments <- function(view, rows) {
  steps <- drawn_steps(view$place, view$home, rows)
  voids <- stats::na.omit(side_bars(rows, view$home)$bar[rows$dimension == 2])
  walls <- if (length(voids) > 0 && hole_degree(view$place) %in% 2) {
    hole_walls(view$place, unique(voids))
  }
  # A loop that crosses a wall goes on beyond it.
  ways <- if (!is.null(view[["project"]]) && !is.null(steps$ways)) {
    starts <- unwrapped(view_points(view), steps)
    if (ncol(starts) == ncol(steps$ways)) {
      cbind(view$project(starts), view$project(starts + steps$ways))
    }
  }
  for_each_bar(view, rows, function(bar, birth, dimension) {
    if (dimension == 2 && bar %in% walls$bar) {
      return(wall_segments(view, walls, which(walls$bar == bar)))
    }
    own <- which(steps$bar == bar)
    ends <- if (dimension == 1) {
      cbind(steps$from[own], steps$to[own])
    } else {
      simplex_edges(cycle_vertices(stored_cycles(view$place, dimension, bar)))
    }
    places <- if (dimension == 1 && !is.null(ways)) {
      ways[own, , drop = FALSE]
    } else {
      cbind(view$xy[ends[, 1], , drop = FALSE], view$xy[ends[, 2], , drop = FALSE])
    }
    dimnames(places) <- list(NULL, c("x", "y", "xend", "yend"))
    data.frame(places, from = ends[, 1], to = ends[, 2], face = rep(NA, nrow(ends)))
  })
}

# The three sides of some triangles of hole_walls(), with the number of each as its
# `face`.
wall_segments <- function(view, walls, faces) {
  corners <- c(outer(faces, length(walls$bar) * 0:2, `+`))
  following <- corners[(seq_along(corners) + length(faces) - 1) %% length(corners) + 1]
  xy <- if (is.null(view[["project"]])) {
    view$xy[c(walls$corners), ]
  } else {
    view$project(walls$places)
  }
  data.frame(
    x = xy[corners, 1], y = xy[corners, 2], xend = xy[following, 1],
    yend = xy[following, 2],
    from = walls$corners[corners], to = walls$corners[following], face = faces,
    row.names = NULL
  )
}

simplex_edges <- function(vertices) {
  pairs <- utils::combn(ncol(vertices), 2)
  unique(cbind(c(vertices[, pairs[1, ]]), c(vertices[, pairs[2, ]])))
}

cycle_layers <- function(segments, dimension, free) {
  list(
    if (!all(is.na(segments$face))) {
      ggplot2::geom_polygon(
        ggplot2::aes(group = .data$face), segments[!is.na(segments$face), ], alpha = 0.12
      )
    },
    if (!is.null(segments)) {
      ggplot2::geom_segment(
        ggplot2::aes(xend = .data$xend, yend = .data$yend, colour = .data$pair),
        data = segments, lineend = "round", linewidth = if (dimension == 1) 0.6 else 0.2
      )
    },
    ggplot2::facet_wrap(
      ggplot2::vars(.data$panel),
      scales = if (free) "free" else "fixed", labeller = ggplot2::label_wrap_gen(22)
    )
  )
}

cluster_roles <- c("cluster that ends", "cluster that it joins")

cluster_marks <- function(view, rows) {
  view$place <- with_clusters(view$place)
  for_each_bar(view, rows, function(bar, birth, dimension) {
    clusters <- merging_clusters(view$place, bar)
    vertex <- unlist(clusters, use.names = FALSE)
    role <- factor(rep(cluster_roles, lengths(clusters)), cluster_roles)
    cbind(at_vertices(view, vertex), data.frame(vertex, role))
  })
}

cluster_layers <- function(marks, free) {
  list(
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$pair, shape = .data$role, alpha = .data$role),
      data = marks, size = 0.9, na.rm = TRUE, show.legend = c(colour = FALSE)
    ),
    ggplot2::scale_shape_manual(
      NULL, values = rlang::set_names(c(16, 3), cluster_roles), guide = nth_legend(3)
    ),
    ggplot2::scale_alpha_manual(
      NULL, values = rlang::set_names(c(1, 0.3), cluster_roles), guide = nth_legend(3)
    ),
    ggplot2::facet_grid(
      ggplot2::vars(.data$panel), ggplot2::vars(.data$pair),
      labeller = ggplot2::label_wrap_gen(14), scales = if (free) "free" else "fixed"
    )
  )
}

cycle_options <- c("n", "bar", "coords", "points", "slice", "axis")
