#' Plot segmentation scores
#'
#' @param object,x A result of [score_segmentation()]. A filtered one shows its present
#'   rows.
#' @param type String. `"scores"` sets methods side by side, with a dot for each image and
#'   the mean with its 95% interval; for several cutoffs it draws the means against those.
#'   It is the default where there are several of either. `"map"` and `"gallery"` show the
#'   errors, as for [differences][plot.bar_differences].
#' @inheritParams plot.bar_differences
#' @inherit autoplot.bar_matching return
#' @examples
#' set.seed(1)
#' soft <- plogis((volcano - 150 + rnorm(length(volcano), sd = 2)) / 4)
#' autoplot(score_segmentation(volcano > 150, soft, cutoff = 1:9 / 10))
#' autoplot(score_segmentation(volcano > 150, soft), type = "gallery")
#' @export
plot.segmentation_score <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.segmentation_score
#' @exportS3Method ggplot2::autoplot segmentation_score
autoplot.segmentation_score <- function(object, # nolint: object_name_linter.
                                        dimension = NULL, ..., n = NULL, axis = 3,
                                        type = NULL) {
  check_dots(list(...))
  several <- nrow(unique(plain_table(object)[runs_of(object)])) > 1
  types <- c("map", "scores", "gallery")
  type <- check_choice(type %||% types[1 + several], "type", types)
  if (type == "scores") {
    return(plot_scores(object, dimension))
  }
  errors <- in_degrees(differences(object), dimension)
  if (nrow(errors) > 0 || nrow(object) == 0) {
    return(autoplot.bar_differences(errors, n = n, axis = axis, type = type))
  }
  matching <- scored_matching(attr(object, "images"), object[1, ], "object")
  plot_differences(plain_table(errors), comparison_of(matching), n, axis = axis)
}

# The `value` of each image in each `panel`: the errors of each dimension, and then the
# scores of the class.
score_values <- function(x, dimension) {
  features <- feature_names(x)
  rows <- in_degrees(scored_rows(x, c("class", "dimension"), "object"), dimension)
  once <- rows[!duplicated(score_keys(rows, c("image", "class", runs_of(rows)))), ]
  part <- function(rows, value, title) {
    data.frame(
      method = rows[["method"]] %||% "", cutoff = rows[["cutoff"]] %||% NA, value = value,
      panel = paste0(title, if (length(unique(x$class)) > 1) paste(", class", rows$class))
    )
  }
  values <- do.call(rbind, c(
    list(part(
      rows, rows$missed + rows$invented, paste("errors in", features[rows$dimension + 1])
    )),
    lapply(class_scores(rows), function(score) {
      part(once, once[[score]], score_titles[[score]])
    })
  ))
  values[c("method", "panel")] <- lapply(values[c("method", "panel")], function(x) {
    factor(x, unique(x))
  })
  values[!is.na(values$value), ]
}

plot_scores <- function(x, dimension) {
  if (nrow(in_degrees(x, dimension)) == 0) {
    return(empty_plot("No scores"))
  }
  values <- score_values(x, dimension)
  group <- score_keys(values, c("method", "cutoff", "panel"))
  means <- values[!duplicated(group), ]
  means[c("value", "lower", "upper")] <- t(vapply(unique(group), function(key) {
    pmax(0, mean_interval(values$value[group == key]))
  }, double(3), USE.NAMES = FALSE))
  curves <- length(unique(values$cutoff)) > 1 && !anyNA(values$cutoff)
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  layers <- if (curves) {
    list(
      ggplot2::aes(x = .data$cutoff), ggplot2::geom_line(),
      ggplot2::labs(caption = "Means over the images, with 95% intervals")
    )
  } else {
    list(
      ggplot2::aes(x = .data$method), ggplot2::guides(colour = "none"),
      ggplot2::geom_point(
        data = values, alpha = 0.35, size = 0.9, stroke = 0,
        position = ggplot2::position_nudge(0.18)
      ),
      ggplot2::labs(
        x = NULL, caption = "Means with 95% intervals, beside a dot for each image"
      )
    )
  }
  ggplot2::ggplot(means, ggplot2::aes(y = .data$value, colour = .data$method)) +
    label_colours(levels(values$method)) +
    layers +
    (if (nlevels(values$method) == 1) ggplot2::guides(colour = "none")) +
    ggplot2::geom_linerange(limits, na.rm = TRUE) +
    ggplot2::geom_point(size = 1.3) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free_y") +
    ggplot2::labs(y = NULL) +
    plot_theme()
}
