#' Plot a test of two samples or of types
#'
#' * `"map"` draws the points, and marks the significant gaps on them.
#' * `"populations"` colours the significant populations, as [plot.bar_populations()]
#'   does.
#' * `"pairs"`, for a test with `by`, has a tile for each pair of types. It names what is
#'   significant, so that a row reads "this type has a loop without that one". With
#'   `within`, it counts the images in which that is significant.
#'
#' @param object,x A result of [difference_test()]. A filtered one shows its present rows.
#' @param type String: one of those. The default is `"pairs"` for more than two types, and
#'   otherwise `"map"`, which shows the populations if no gap is significant. Distances
#'   are drawn by classical scaling.
#' @param n Whole number: the most differences to mark, from the strongest down. Of types,
#'   at most four pairs are drawn.
#' @inheritParams plot.bar_differences
#' @inherit autoplot.bar_matching return
#' @examples
#' set.seed(1)
#' test <- difference_test(iris[3:5], by = "Species", times = 39)
#' autoplot(test)
#' autoplot(test, "map")
#' @export
plot.difference_test <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.difference_test
#' @exportS3Method ggplot2::autoplot difference_test
autoplot.difference_test <- function(object, # nolint: object_name_linter.
                                     type = NULL, dimension = NULL, ..., n = 8,
                                     coords = NULL) {
  check_dots(list(...))
  needed_columns(object, c(difference_names, "p_value"))
  types <- c(
    if (nlevels(object[["x_class"]]) > 2) "pairs", "map", "populations",
    if (is_typed(object)) "pairs"
  )
  type <- check_choice(type %||% types[1], "type", unique(types))
  object <- in_degrees(object, dimension)
  if (type == "pairs") {
    return(plot_type_pairs(object))
  }
  n <- check_number(n, "n", min = 1, whole = TRUE)
  found <- object[object$p_value <= test_level(object), ]
  gaps <- !is_population(found)
  leading <- if (any(!gaps)) found else object
  plot <- if (type == "populations" || only_populations(leading)) {
    found <- found[!gaps, ]
    plot_populations(found, n, coords)
  } else if (is_typed(object)) {
    plot_type_map(object[!is_population(object), ], found[gaps, ], n, coords)
  } else {
    found <- found[gaps, ]
    shown <- origin_of(utils::head(found, n), "object")
    plot_differences(shown$rows, shown$comparison, Inf, coords)
  }
  plot + ggplot2::labs(caption = if (nrow(found) == 0) {
    "No difference was shown to be more than chance"
  } else {
    sprintf("Marked: differences with p at most %s", rounded(test_level(object)))
  })
}

plot_type_pairs <- function(test) {
  words <- c(
    filled = "has a loop\nfilled by", torn = "has a loop\nwithout",
    merged = "is parted by",
    missed = "has a cluster\nwithout", rarer = "in places\noutnumbers"
  )
  classes <- levels(test$x_class)
  tiles <- expand.grid(
    x_class = factor(classes, classes), y_class = factor(classes, classes)
  )
  tiles <- tiles[tiles$x_class != tiles$y_class, ]
  key <- function(x) as.integer(x$x_class) + 1i * as.integer(x$y_class)
  found <- summary(test)
  found <- found[found$p_value <= test_level(test), ]
  found <- found[order(found$p_value), ]
  found <- found[!duplicated(found[c(tested_keys(test), "change")]), ]
  finding <- paste(key(found), found$change)
  found$images <- c(table(finding)[finding])
  found <- found[order(-found$images), ]
  found <- found[match(key(tiles), key(found)), ]
  evidence <- if (is.null(test[["within"]])) {
    p_words(found$p_value)
  } else {
    sprintf("in %d of %d images", found$images, nlevels(test$within))
  }
  tiles$finding <- factor(found$change, names(words))
  tiles$label <- ifelse(
    is.na(found$change), "",
    paste0(words[as.character(found$change)], "\n", evidence)
  )
  few <- length(classes) <= 6
  ggplot2::ggplot(tiles, ggplot2::aes(.data$y_class, .data$x_class)) +
    ggplot2::geom_tile(
      ggplot2::aes(fill = .data$finding), colour = "white", linewidth = 1
    ) +
    (if (few) {
      ggplot2::geom_text(
        ggplot2::aes(label = .data$label), size = min(3, 12 / length(classes)),
        lineheight = 0.9
      )
    }) +
    ggplot2::scale_fill_manual(
      NULL,
      values = c(
        filled = "#E69F00", torn = "#F0E442", merged = "#CC99C0", missed = "#8CCBF0",
        rarer = "#C4E4F7"
      ),
      labels = sub("\n", " ", words), breaks = names(words), na.value = "grey93",
      guide = if (few) "none" else nth_legend(1, nrow = 2)
    ) +
    ggplot2::scale_x_discrete("... this type", guide = ggplot2::guide_axis(angle = 30)) +
    ggplot2::scale_y_discrete("This type ...", limits = rev) +
    ggplot2::labs(caption = "Grey: nothing was shown to be more than chance") +
    plot_theme() +
    ggplot2::theme(panel.grid = ggplot2::element_blank())
}

# A panel for each of the first pairs that have a finding, or for the first pair.
plot_type_map <- function(test, found, n, coords) {
  rows <- if (nrow(found) > 0) found else utils::head(test, 1)
  if (nrow(rows) == 0) {
    return(empty_plot("No differences"))
  }
  titles <- paste0(
    rows$x_class, " against ", rows$y_class,
    if (!is.null(rows[["within"]])) paste0(" (", rows$within, ")")
  )
  shown <- utils::head(unique(titles), 4)
  panels <- lapply(shown, function(title) {
    own <- utils::head(rows[titles == title, ], max(1, n %/% length(shown)))
    parts <- type_panel(own, nrow(found) > 0, coords)
    lapply(parts, function(data) {
      if (NROW(data) > 0) cbind(data, panel = factor(title, shown))
    })
  })
  layers <- do.call(Map, c(list(rbind), panels))
  types <- unique(layers$points$type)
  fills <- c(
    "#56B4E9", "#E69F00", "grey65", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "black"
  )
  ggplot2::ggplot(layers$points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$type), shape = 21, colour = "transparent",
      size = min(1.4, max(0.4, 40 / sqrt(nrow(layers$points))))
    ) +
    (if (!is.null(layers$loops)) {
      ggplot2::geom_segment(
        ggplot2::aes(xend = .data$xend, yend = .data$yend, colour = .data$pair),
        layers$loops, linewidth = 0.5, show.legend = FALSE
      )
    }) +
    (if (!is.null(layers$marks)) mark_layers(layers$marks, nrow(layers$marks))) +
    ggplot2::scale_fill_manual(
      NULL, values = rlang::set_names(fills[seq_along(types)], types),
      guide = nth_legend(1, override.aes = list(size = 2))
    ) +
    ggplot2::facet_wrap(
      ggplot2::vars(.data$panel), ncol = 2, labeller = ggplot2::label_wrap_gen(30)
    ) +
    ggplot2::coord_equal(clip = "off") +
    time_axis(1, n.breaks = 3) +
    ggplot2::labs(x = panels[[1]]$points$x_name[1], y = panels[[1]]$points$y_name[1]) +
    plot_theme()
}

# The `points` of one pair, and if they are `marked` the `loops` and `marks` of its rows.
type_panel <- function(rows, marked, coords) {
  origin <- origin_of(rows, "object")
  comparison <- origin$comparison
  pool <- comparison$middle
  points <- vertex_places(pool$fields) %||% scaled_places(pool$fields)
  xy <- plane_projection(points, coords)(points)[unlist(pool$maps), , drop = FALSE]
  own <- rep(c("x", "y"), lengths(pool$maps)) == origin$side
  parts <- list(loops = NULL, marks = NULL, points = data.frame(
    x = xy[, 1], y = xy[, 2], type = rep(comparison$names, lengths(pool$maps)),
    x_name = colnames(xy)[1], y_name = colnames(xy)[2]
  ))
  if (marked) {
    rows <- origin$rows
    rows$vertex <- vertices_at(comparison, rows$at)
    marks <- cbind(at_vertices(list(xy = xy), rows$vertex), rows["change"])
    view <- new_view("", "domain", side_place(comparison, origin$side))
    view$xy <- xy[own, , drop = FALSE]
    parts["loops"] <- list(
      feature_marks(view, rows[rows$dimension > 0, ], cycle_segments)
    )
    parts$marks <- with_label_places(
      marks, share_of_range(marks$x, xy[, 1]), share_of_range(marks$y, xy[, 2])
    )
  }
  parts
}

# Two coordinates for distances.
scaled_places <- function(fields) {
  values <- plain_numbers(fields$values)
  if (fields$size < 3 || fields$size > 3000 || max(values) == Inf) {
    abort_input(
      "Only finite distances between 3 to 3,000 points are drawn on a map.",
      i = "Give coordinates as {.arg points}, or for a test use {.code type = \"pairs\"}."
    )
  }
  places <- stats::cmdscale(structure(values, Size = fields$size, class = "dist"))
  `colnames<-`(places, paste0("MDS", seq_len(ncol(places))))
}
