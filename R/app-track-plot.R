#' Plot tracks over time
#'
#' A track has the same label and colour in every plot of one result.
#'
#' @param object,x A result of [track_bars()].
#' @param type String. `"tracks"` is a timeline, with a line for each track from its
#'   first frame to its last. Its dots grow with the length of the bar, and are triangles
#'   where that is infinite. `"cycles"` shows the bars of one `frame` on its points or
#'   pixels. `"paths"` draws where the centres of the prominent tracks go, with a dot at
#'   the start, a cross where one ends early, and a dotted line from a parent. It is the
#'   default where the centres have two coordinates.
#' @param dimension Integer vector: the degrees to show, by default all.
#' @param ... For `plot()`, passed to `autoplot()`. For `"cycles"`, `bar`, `coords`,
#'   `points`, `slice` and `axis`, as for a [matching][autoplot.bar_matching].
#' @param n Whole number: how many tracks of each degree to show, by the summed length of
#'   their bars. The default is 12 for the timeline, and 30 for paths.
#' @param frame Whole number, for `"cycles"`.
#' @inherit autoplot.bar_matching return
#' @examples
#' # The summits of a volcano, as it is worn down from one side
#' frames <- lapply(0:5, function(t) volcano - t * row(volcano) / 5)
#' tracks <- track_bars(frames, match_images, direction = "superlevel")
#' autoplot(tracks)
#' autoplot(tracks, "tracks")
#' autoplot(tracks, "cycles", frame = 6, n = 3)
#' @export
plot.bar_tracks <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.bar_tracks
#' @exportS3Method ggplot2::autoplot bar_tracks
autoplot.bar_tracks <- function(object, # nolint: object_name_linter.
                                type = NULL, dimension = NULL, ...,
                                n = NULL, frame = NULL) {
  x <- needed_columns(object, c(barcode_columns, "frame", "track"))
  planar <- length(centre_columns(object)) == 2
  types <- c("tracks", "cycles", "paths")
  type <- check_choice(type %||% types[1 + 2 * planar], "type", types)
  if (type == "cycles") {
    place <- table_place(object, frame)
    scene <- single_scene(place$present, place, paste("Frame", frame %||% x$frame[1]))
    track <- place$present$track
    scene$rows[c("label", "colour")] <- list(track_label(track), track_colour(track))
    scene$labelled <- TRUE
    options <- check_dots(list(...), cycle_options)
    return(do.call(plot_cycles, c(list(scene, dimension, n), options)))
  }
  check_dots(c(list(...), if (!is.null(frame)) list(frame = frame)))
  x <- in_degrees(x, dimension)
  if (nrow(x) == 0) {
    return(empty_plot("No bars"))
  }
  if (type == "paths") {
    if (!planar) {
      abort_input(
        "Paths need centres with two coordinates.", i = "Use {.code type = \"tracks\"}."
      )
    }
    return(plot_paths(
      in_degrees(object, dimension), check_number(n %||% 30, "n", min = 1, whole = TRUE)
    ))
  }
  found <- track_table(in_degrees(object, dimension), "object")
  n <- check_number(n %||% 12, "n", min = 1, whole = TRUE)
  if (!all(found$wraps)) x <- x[!x$track %in% found$tracks$track[found$wraps], ]
  plot_timeline(x, n, found$tracks$track[leading_tracks(found, n)])
}

track_label <- function(track) paste("track", track)

# Hues that are a golden angle apart differ most among neighbouring numbers.
track_colour <- function(track) {
  grDevices::hcl((track * 137.508) %% 360, 75, c(45, 62)[track %% 2 + 1])
}

plot_paths <- function(x, n) {
  axes <- centre_columns(x)
  pixels <- identical(axes, c("row", "column"))
  if (pixels) axes <- rev(axes)
  found <- track_table(x, "object")
  all <- data.frame(
    x = x[[axes[1]]], y = x[[axes[2]]], track = x$track, frame = x$frame,
    parent = x[["parent"]] %||% NA, colour = track_colour(x$track),
    panel = degree_panels(x$dimension)
  )
  rows <- all[
    all$track %in% found$tracks$track[leading_tracks(found, n)] & !is.na(all$x),
  ]
  rows <- rows[order(rows$track, rows$frame), ]
  starts <- rows[!duplicated(rows$track), ]
  ends <- rows[!duplicated(rows$track, fromLast = TRUE), ]
  from <- all[
    match(starts$parent + 1i * (starts$frame - 1), all$track + 1i * all$frame),
  ]
  splits <- cbind(starts, xend = from$x, yend = from$y)[!is.na(from$x), ]
  hidden <- nrow(found$tracks) - nrow(starts)
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$y, colour = .data$colour)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend), splits, linetype = "dotted"
    ) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$track),
      rows[rows$track %in% rows$track[duplicated(rows$track)], ]
    ) +
    ggplot2::geom_point(data = starts, size = 1.2) +
    ggplot2::geom_point(data = ends[ends$frame < max(x$frame), ], shape = 4, size = 2.4) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$track), starts, size = 2.4, vjust = -1,
      check_overlap = TRUE
    ) +
    ggplot2::scale_colour_identity() +
    (if (pixels) ggplot2::scale_y_reverse else ggplot2::scale_y_continuous)(
      expand = ggplot2::expansion(0.12)
    ) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel)) +
    ggplot2::labs(x = axes[1], y = axes[2], caption = wrapped(paste(
      "Tracks start at their dots. A cross is an early end.",
      if (hidden > 0) paste0("Not shown: ", counted(hidden, "lesser track"), ".")
    ))) +
    plot_theme()
}

# The `leading` tracks come first, and then those with the longest bars.
plot_timeline <- function(x, n, leading) {
  length <- pmin(bar_length(x), plot_end_time(x$dimension, cbind(0, bar_length(x))))
  x$share <- length / stats::ave(length, x$dimension, FUN = max)
  total <- stats::ave(length, x$track, FUN = sum)
  x <- x[order(x$dimension, match(x$track, leading), -total, x$track, x$frame), ]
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
