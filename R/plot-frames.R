#' Plot matched clouds, images or embeddings
#'
#' @param object,x A result of [match_clouds()], [match_images()] or
#'   [match_embeddings()]. A filtered one shows its present rows.
#' @param type String: `"barcode"`, `"diagram"` or `"cycles"`, as for a
#'   [matching][autoplot.bar_matching]. The default is `"cycles"` for images, which
#'   shows them side by side with partners in one colour and the other features
#'   marked, and otherwise `"barcode"`.
#' @param dimension Integer vector: the degrees to show, by default all. Cycles on
#'   points show one, by default 1.
#' @param ... For `plot()`, passed to `autoplot()`. For `"cycles"`, `bar`, `side`
#'   (`"x"` or `"y"`), `coords`, `points`, `slice` and `axis`, as for a
#'   [matching][autoplot.bar_matching].
#' @param min_length Number: rows whose bars are all shorter are left out.
#' @inheritParams autoplot.bar_matching
#' @inherit autoplot.bar_matching return
#' @examples
#' set.seed(1)
#' pairs <- match_clouds(noisy_circles(), noisy_circles())
#' autoplot(pairs, dimension = 1)
#' autoplot(pairs, "cycles")
#' autoplot(match_images(volcano > 160, volcano + rnorm(87 * 61, sd = 2) > 160))
#' @export
plot.cloud_matching <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.cloud_matching
#' @exportS3Method ggplot2::autoplot cloud_matching
autoplot.cloud_matching <- function(object, # nolint: object_name_linter.
                                    type = NULL, dimension = NULL, ..., n = NULL,
                                    min_length = 0) {
  types <- c("barcode", "diagram", "cycles")
  type <- type %||% if (inherits(object, "image_matching")) "cycles" else types
  type <- check_choice(type, "type", types)
  object <- long_rows(object, min_length, "object")
  if (type != "cycles") {
    check_dots(list(...))
    return(plot_pairs(as_pairs(object), type, dimension, n, compared_names(object)))
  }
  options <- check_dots(list(...), c(cycle_options, "side"))
  do.call(plot_cycles, c(list(compared_scene(object), dimension, n), options))
}

#' Plot tracks over time
#'
#' @param object,x A result of [track_bars()].
#' @param type String. `"tracks"` draws the length of each track's bar against the
#'   frame, with the longest tracks in colour, and an infinite bar as a triangle at
#'   the top. `"cycles"` shows the bars of one `frame` on its points or pixels.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param ... For `plot()`, passed to `autoplot()`. For `"cycles"`, `bar`, `coords`,
#'   `points`, `slice` and `axis`, as for a [matching][autoplot.bar_matching].
#' @param n Whole number: how many tracks of each degree to colour, by their summed
#'   length, by default 3. The next 200 are grey.
#' @param frame Whole number, for `"cycles"`.
#' @inherit autoplot.bar_matching return
#' @examples
#' # The summits of a volcano, as it is worn down from one side
#' frames <- lapply(0:5, function(t) volcano - t * row(volcano) / 5)
#' tracks <- track_bars(frames, match_images, direction = "superlevel")
#' autoplot(tracks)
#' autoplot(tracks, "cycles", frame = 6, n = 3)
#' @export
plot.bar_tracks <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.bar_tracks
#' @exportS3Method ggplot2::autoplot bar_tracks
autoplot.bar_tracks <- function(object, # nolint: object_name_linter.
                                type = c("tracks", "cycles"), dimension = NULL, ...,
                                n = NULL, frame = NULL) {
  x <- plotted_columns(object, c(barcode_columns, "frame", "track"))
  if (check_choice(type, "type", c("tracks", "cycles")) == "cycles") {
    place <- table_place(object, frame)
    scene <- single_scene(place$present, place, paste("Frame", frame %||% x$frame[1]))
    options <- check_dots(list(...), cycle_options)
    return(do.call(plot_cycles, c(list(scene, dimension, n), options)))
  }
  check_dots(list(...))
  x <- in_degrees(x, dimension)
  if (nrow(x) == 0) {
    return(empty_plot("No bars"))
  }
  x$panel <- degree_panels(x$dimension)
  x$length <- pmin(bar_length(x), plot_horizon(x$dimension, cbind(0, bar_length(x))))
  total <- stats::ave(x$length, x$track, FUN = sum)
  x <- x[order(x$dimension, -total, x$track, x$frame), ]
  rank <- stats::ave(
    x$track, x$dimension, FUN = function(track) match(track, unique(track))
  )
  n <- check_number(n %||% 3, "n", min = 1, whole = TRUE)
  x$label <- paste("track", x$track)
  x$shape <- ifelse(is.infinite(x$death), 2, 16)
  draw <- function(rows, ...) {
    list(
      ggplot2::geom_line(
        data = rows[rows$track %in% rows$track[duplicated(rows$track)], ], ...
      ),
      ggplot2::geom_point(data = rows, size = 1, ...)
    )
  }
  ggplot2::ggplot(x, ggplot2::aes(
    .data$frame, .data$length,
    group = .data$track, colour = .data$label, shape = .data$shape
  )) +
    draw(x[rank > n & rank <= n + 200, ], colour = "grey78") +
    draw(x[rank <= n, ]) +
    label_colours(unique(x$label[rank <= n])) +
    ggplot2::guides(colour = ggplot2::guide_legend(ncol = 3)) +
    ggplot2::scale_shape_identity() +
    ggplot2::scale_x_continuous(breaks = function(limits) unique(round(pretty(limits)))) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), ncol = 1, scales = "free_y") +
    ggplot2::labs(
      y = "length of the bar", caption = if (any(x$shape == 2)) "Triangles: infinite bars"
    ) +
    plot_theme()
}
