#' Plot tracks over time
#'
#' A track has the same label and colour in every plot of one result.
#'
#' @param object,x A result of [track_bars()].
#' @param type String. `"tracks"` is a timeline, with a line for each track from its
#'   first frame to its last. Its dots grow with the length of the bar, and are triangles
#'   where that is infinite. `"cycles"` shows the bars of one `frame` on its points or
#'   pixels.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param ... For `plot()`, passed to `autoplot()`. For `"cycles"`, `bar`, `coords`,
#'   `points`, `slice` and `axis`, as for a [matching][autoplot.bar_matching].
#' @param n Whole number: how many tracks of each degree to show, by the summed length of
#'   their bars. The default is 12 for the timeline.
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
  x <- needed_columns(object, c(barcode_columns, "frame", "track"))
  if (check_choice(type, "type", c("tracks", "cycles")) == "cycles") {
    place <- table_place(object, frame)
    scene <- single_scene(place$present, place, paste("Frame", frame %||% x$frame[1]))
    scene$rows$track <- place$present$track
    options <- check_dots(list(...), cycle_options)
    return(do.call(plot_cycles, c(list(scene, dimension, n), options)))
  }
  check_dots(c(list(...), given(frame = frame)))
  x <- in_degrees(x, dimension)
  if (nrow(x) == 0) {
    return(empty_plot("No bars"))
  }
  plot_timeline(x, check_number(n %||% 12, "n", min = 1, whole = TRUE))
}

track_label <- function(track) paste("track", track)

# Hues that are a golden angle apart differ most among neighbouring numbers.
track_colour <- function(track) {
  grDevices::hcl((track * 137.508) %% 360, 75, c(45, 62)[track %% 2 + 1])
}

plot_timeline <- function(x, n) {
  length <- pmin(bar_length(x), plot_end_time(x$dimension, cbind(0, bar_length(x))))
  x$share <- length / stats::ave(length, x$dimension, FUN = max)
  total <- stats::ave(length, x$track, FUN = sum)
  x <- x[order(x$dimension, -total, x$track, x$frame), ]
  rank <- stats::ave(x$track, x$dimension, FUN = function(id) match(id, unique(id)))
  hidden <- length(unique(x$track[rank > n]))
  frames <- range(x$frame)
  x <- x[rank <= n, ]
  x$panel <- degree_panels(x$dimension)
  x$label <- factor(track_label(x$track), rev(track_label(unique(x$track))))
  x$colour <- track_colour(x$track)
  x$shape <- ifelse(is.infinite(x$death), 17, 16)
  ggplot2::ggplot(x, ggplot2::aes(
    .data$frame, .data$label, group = .data$track, colour = .data$colour
  )) +
    ggplot2::geom_blank() +
    ggplot2::geom_line(data = x[x$track %in% x$track[duplicated(x$track)], ]) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$shape, size = 0.4 + 2 * .data$share)) +
    ggplot2::scale_colour_identity() +
    ggplot2::scale_shape_identity() +
    ggplot2::scale_size_identity() +
    ggplot2::scale_x_continuous(
      limits = frames, breaks = function(limits) unique(round(pretty(limits)))
    ) +
    ggplot2::facet_grid(ggplot2::vars(.data$panel), scales = "free_y", space = "free_y") +
    ggplot2::labs(y = NULL, caption = wrapped(paste(c(
      if (any(x$shape == 16)) "Larger dots are longer bars.",
      if (any(x$shape == 17)) "Triangles never die.",
      if (hidden > 0) paste0("Not shown: ", counted(hidden, "shorter track"), ".")
    ), collapse = " "))) +
    plot_theme()
}
