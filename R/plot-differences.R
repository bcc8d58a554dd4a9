#' Plot what changed, and where
#'
#' Draws the data, with a labelled mark at the place of each difference. Points are drawn
#' side by side, with the loop or cluster in colour on the side that has it. Two masks are
#' laid over each other, pixel for pixel, with lines where objects touch. A volume is cut
#' through each difference.
#'
#' @param object,x A result of [differences()]. A filtered one
#'   shows its present rows. Of several images or classes, that with the most errors is
#'   drawn.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise it must be empty.
#' @param n Whole number or `Inf`: how many of the largest differences to show. By default
#'   these are all of a mask, 6 of a volume, and otherwise up to 4 that are at least a
#'   third as large as the first.
#' @param type String. `"map"` is the whole of the data. `"gallery"`, for masks, is a
#'   zoomed crop of each of the `n` largest errors, by default 12, from whichever images
#'   they are in.
#' @param axis Whole number: the dimension of a volume across which it is cut.
#' @inheritParams autoplot.bar_matching
#' @inherit autoplot.bar_matching return
#' @examples
#' # Two of the three species of iris are one cluster on the sepals alone
#' autoplot(differences(match_embeddings(iris[1:4], iris[1:2])))
#'
#' autoplot(differences(match_images(volcano > 150, volcano > 175)))
#' @export
plot.bar_differences <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.bar_differences
#' @exportS3Method ggplot2::autoplot bar_differences
autoplot.bar_differences <- function(object, # nolint: object_name_linter.
                                     dimension = NULL, ..., n = NULL, coords = NULL,
                                     points = NULL, axis = 3, type = c(
                                       "map", "gallery"
                                     )) {
  check_dots(list(...))
  object <- in_degrees(object, dimension)
  if (check_choice(type, "type", c("map", "gallery")) == "gallery") {
    return(
      plot_gallery(object, check_number(n %||% 12, "n", min = 1, whole = TRUE), axis)
    )
  }
  stored <- stored_comparison(object, "object")
  if (nrow(object) == 0 && !inherits(stored, comparison_classes)) {
    return(empty_plot("No differences"))
  }
  titles <- origin_titles(stored, object)
  worst <- names(which.max(table(titles)))
  object <- object[titles == worst, ]
  title <- if (any(titles != worst)) paste(worst, "has the most errors")
  origin <- origin_of(object, "object")
  plot_differences(origin$rows, origin$comparison, n, coords, points, axis) +
    ggplot2::labs(subtitle = title)
}

plot_differences <- function(rows, comparison, n = NULL, coords = NULL, points = NULL,
                             axis = 3) {
  words <- words_for(comparison)
  axes <- sum(comparison$grid > 1)
  total <- nrow(rows)
  rows <- if (is.null(n)) {
    largest_rows(rows, if (axes == 3) 6 else if (words$masks) Inf else 4, comparison)
  } else {
    largest_rows(
      rows, check_number(n, "n", min = 1, whole = TRUE), comparison, all = TRUE
    )
  }
  rows$change <- factor(rows$change, changes)
  plot <- if (axes > 1) {
    if (!is.null(coords) || !is.null(points)) {
      abort_input("{.arg coords} and {.arg points} do not apply to images.")
    }
    plot_pixel_differences(rows, comparison, axis)
  } else {
    plot_point_differences(rows, comparison, coords, points)
  }
  plot + ggplot2::labs(caption = if (nrow(rows) < total) {
    paste("The largest", nrow(rows), "of", counted(total, "difference"))
  } else if (total == 0) {
    "No differences"
  })
}

# A change and its converse share a shape. Those of x are warm, and those of y cold.
change_colours <- c(
  missed = "#D55E00", merged = "#B8006B", extra = "#0072B2", split = "#007A5A",
  torn = "#C1121F", filled = "#8A5A00", closed = "#5E3C99", punctured = "#000000"
)
change_shapes <- rlang::set_names(c(1, 2, 1, 2, 0, 5, 0, 5), names(change_colours))

# `marks` has `x`, `y` and `change`, from the largest difference down. Where there are too
# many to label, a legend names them.
mark_layers <- function(marks, count) {
  labelled <- count <= 12
  legend <- function(...) if (labelled) "none" else nth_legend(2, nrow = 2, ...)
  size <- if (labelled) 3 else max(1.1, 12 / sqrt(count + 12))
  mapping <- ggplot2::aes(.data$x, .data$y, colour = .data$change, shape = .data$change)
  list(
    ggplot2::geom_point(
      mapping, marks, colour = "white", size = size, stroke = 1.4, show.legend = FALSE
    ),
    ggplot2::geom_point(mapping, marks, size = size, stroke = 0.7),
    if (labelled) {
      ggplot2::geom_label(
        ggplot2::aes(
          .data$x, .data$y, colour = .data$change, label = .data$change,
          hjust = .data$hjust, vjust = .data$vjust
        ),
        marks, size = 2.4, alpha = 0.85, label.padding = ggplot2::unit(1.2, "pt"),
        show.legend = FALSE
      )
    },
    ggplot2::scale_colour_manual(
      NULL, values = change_colours, guide = legend(override.aes = list(size = 2))
    ),
    ggplot2::scale_shape_manual(NULL, values = change_shapes, guide = legend())
  )
}

# Sets each label on the side of its mark that keeps it in the panel, and off the labels
# of the larger differences. `across` and `up` are the marks' places, from 0 to 1.
with_label_places <- function(marks, across, up) {
  marks$hjust <- ifelse(across < 0.15, 0.1, ifelse(across > 0.85, 0.9, 0.5))
  below <- up > 0.8
  for (k in seq_len(min(12, nrow(marks)))[-1]) {
    before <- seq_len(k - 1)
    near <- abs(across[before] - across[k]) < 0.22 & abs(up[before] - up[k]) < 0.12
    if (any(near)) below[k] <- !below[which(near)[1]]
  }
  marks$vjust <- ifelse(below, 1.7, -0.7)
  marks
}

share_of_range <- function(x, all) {
  limits <- range(all, na.rm = TRUE)
  if (diff(limits) > 0) (x - limits[1]) / diff(limits) else 0 * x + 0.5
}

plot_point_differences <- function(rows, comparison, coords, points) {
  scene <- comparison_scene(comparison)
  views <- placed_views(scene, coords, points)
  views <- views[match(comparison$homes, vapply(views, `[[`, "", "home"))]
  titles <- sub("^the ", "", comparison$names)
  panels <- lapply(1:2, function(k) {
    view <- views[[k]]
    sites <- panel_sites(comparison, rows, views, k)
    xy <- sites$xy
    rows$vertex <- sites$own
    own <- rows[rows$side == comparison$prefixes[k], ]
    marks <- cbind(at_vertices(sites, sites$at), rows["change"])[!is.na(sites$at), ]
    parts <- list(
      background = background_points(view, scene$names)[c("x", "y")],
      marks = with_label_places(
        marks, share_of_range(marks$x, xy[, 1]), share_of_range(marks$y, xy[, 2])
      ),
      loops = feature_marks(view, own[own$dimension > 0, ], cycle_segments),
      clusters = feature_marks(view, own[own$dimension == 0, ], changed_clusters)
    )
    lapply(parts, function(data) {
      if (!is.null(data)) cbind(data, panel = factor(rep(titles[k], nrow(data)), titles))
    })
  })
  layers <- Map(rbind, panels[[1]], panels[[2]])
  free <- isTRUE(scene$apart) || !is.null(grid_of(views[[1]]$place$filtration))
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    background_layers(layers$background, TRUE) +
    (if (!is.null(layers$clusters)) {
      ggplot2::geom_point(
        ggplot2::aes(colour = .data$pair), layers$clusters, size = 0.6, na.rm = TRUE
      )
    }) +
    cycle_layers(layers$loops, 1, free) +
    mark_layers(layers$marks, nrow(rows)) +
    (if (free) ggplot2::coord_cartesian else ggplot2::coord_equal)(clip = "off") +
    time_axis(1, n.breaks = 3) +
    time_axis(1, ggplot2::scale_y_continuous, n.breaks = 4) +
    ggplot2::labs(
      x = if (!isTRUE(scene$apart)) colnames(views[[1]]$xy)[1],
      y = if (!isTRUE(scene$apart)) colnames(views[[1]]$xy)[2]
    ) +
    plot_theme()
}

# Where the differences are marked in the panel of side k: `at` which of the points `xy`,
# or NA for nowhere; and at which of the side's `own` vertices, if it has that one.
panel_sites <- function(comparison, rows, views, k) {
  at <- vertices_at(comparison, rows$at)
  own <- at - comparison$first_vertex[k]
  xy <- switch(comparison$space,
    pooled = rbind(views[[1]]$xy, views[[2]]$xy), nested = views[[1]]$xy, views[[k]]$xy
  )
  if (comparison$space == "mapped" && comparison$union) {
    at <- vertices_at(comparison$middle, at)
    own <- match(at, comparison$middle$maps[[k]])
    xy <- views[[k]][["middle_xy"]]
    if (is.null(xy)) {
      return(list(xy = views[[k]]$xy, at = own, own = own))
    }
  } else if (comparison$space == "mapped") {
    at[rows$side != comparison$prefixes[k]] <- NA
    at <- own <- vertices_at(list(rows = comparison$side_rows[[k]]), at)
  }
  list(xy = xy, at = at, own = own)
}

# Calls draw(view, rows) on differences, in the columns that the plots of pairs use.
feature_marks <- function(view, rows, draw) {
  with_rows(view$place[names(view$place) != "present"], rows)
  pairs <- as_unpaired(rows)
  pairs[paste0("codomain_", c("bar", "birth", "death"))] <- side_bars(pairs, "domain")
  pairs[c("label", "vertex")] <- rows[c("change", "vertex")]
  draw(view, pairs)
}

# Either of the two clusters that merge when a bar dies may be the one that changed. If
# this side has the vertex of the difference, that tells which.
changed_clusters <- function(view, rows) {
  if (nrow(rows) == 0) {
    return(NULL)
  }
  place <- with_clusters(view$place)
  bars <- place$bars[[1]]
  vertices <- if (is.null(place[["rename"]])) {
    rows$vertex
  } else {
    match(rows$vertex, place$rename)
  }
  do.call(rbind, lapply(seq_len(nrow(rows)), function(k) {
    bar <- rows$domain_bar[k]
    time <- min(bars$birth[bar] + bars$death[bar], .Machine$double.xmax) / 2
    owner <- if (isTRUE(vertices[k] >= 1)) place$clusters$owner[vertices[k]]
    if (isTRUE(bars$birth[owner] <= time)) {
      bar <- tree_roots(place$clusters$parent, bars$death <= time)[owner]
    }
    members <- renamed(merging_clusters(place, bar, time)$own, place[["rename"]])
    cbind(at_vertices(view, members), pair = rep(rows$label[k], length(members)))
  }))
}
