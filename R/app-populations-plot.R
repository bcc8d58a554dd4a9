#' Plot the populations that changed
#'
#' Draws x and y side by side, with each population in a colour of its own. Of many
#' points, 20,000 are shown, or 1,000 for distances, and small populations are shown
#' whole.
#'
#' @param object,x A result of [populations()]. A filtered one shows its present rows. Of
#'   several pairs of types, that of the first row is drawn.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise it must be empty.
#' @param n Whole number: how many populations to colour.
#' @param coords Two column names or numbers, or `"pca"` for the first two principal
#'   components, which is the default above two columns. The components are weighted so
#'   that each coloured population counts as much as the whole data set, which keeps small
#'   populations visible. Distances are drawn by classical scaling.
#' @param points Matrix or data frame: where to draw each row instead, such as a UMAP. For
#'   embeddings it stands for x.
#' @inherit autoplot.bar_matching return
#' @examples
#' lost <- populations(match_bars(iris[1:4], subset = 1:100), by = iris$Species)
#' autoplot(lost, coords = c("Petal.Length", "Petal.Width"))
#' @export
plot.bar_populations <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.bar_populations
#' @exportS3Method ggplot2::autoplot bar_populations
autoplot.bar_populations <- function(object, # nolint: object_name_linter.
                                     ..., n = 6, coords = NULL, points = NULL) {
  check_dots(list(...))
  plot_populations(object, check_number(n, "n", min = 1, whole = TRUE), coords, points)
}

plot_populations <- function(x, n, coords, points = NULL) {
  samples <- stored_samples(x, "object")
  pairs <- pairs_of_rows(x, samples)
  pair <- samples$pairs[[c(pairs, 1)[1]]]
  total <- nrow(x)
  x <- utils::head(x[pairs == pairs[1], ], n)
  members <- population_members(x, samples)
  # A change is that of the second group, or in a test of types that of `y_class`.
  group <- if (inherits(x, "difference_test")) x[["y_class"]]
  group <- group %||% if (!is.null(pair[["members"]])) names(pair$members)[2]
  name <- vapply(members, function(members) {
    if (!is.null(samples[["by"]])) {
      return(class_words(samples$by[members], samples$by[pair$scan$rows %||% TRUE]))
    }
    marker <- if (NCOL(vertex_places(samples$fields)) > 3) {
      marker_words(samples$fields, members, pair$scan$rows)
    }
    if (isTRUE(!is.na(marker))) sub(",.*", "", marker) else ""
  }, "")
  labels <- make.unique(sep = " ", paste0(
    x$change,
    if (!is.null(group)) paste(ifelse(x$change == "missed", " by", " in"), group),
    ": ", name, ifelse(nzchar(name), ", ", ""),
    counted(x$points, "point")
  ))[seq_along(members)]
  data <- population_panels(samples, pair, members, coords, points)
  owner <- rep(seq_along(members), lengths(members))[match(data$row, unlist(members))]
  data$population <- factor(labels[owner], labels)
  apart <- !is.null(samples[["embedding"]])
  size <- max(0.3, min(1.4, 35 / sqrt(nrow(data))))
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(
      data = data[is.na(owner), ], colour = "grey78", size = size, stroke = 0
    ) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$population),
      # Rows in a scrambled order, so that no colour hides another that it merged with.
      data[intersect(order((data$row * 0.618034) %% 1), which(!is.na(owner))), ],
      size = 1.2 * size, stroke = 0
    ) +
    label_colours(labels) +
    ggplot2::guides(colour = nth_legend(1, ncol = 2, override.aes = list(size = 2))) +
    ggplot2::facet_wrap(
      ggplot2::vars(.data$panel), scales = if (apart) "free" else "fixed"
    ) +
    (if (apart) ggplot2::theme(aspect.ratio = 1) else ggplot2::coord_equal()) +
    time_axis(1, n.breaks = 4) +
    ggplot2::labs(
      x = attr(data, "axes")[1], y = attr(data, "axes")[2], subtitle = pair[["within"]],
      caption = if (total == 0) {
        "No change was found"
      } else if (nrow(x) < total) {
        paste(nrow(x), "of", counted(total, "population"))
      }
    ) +
    plot_theme()
}

# The `row`, the place and the `panel` of each point that is drawn.
population_panels <- function(samples, pair, members, coords, points) {
  fields <- samples$fields
  if (!is.null(points)) {
    fields <- point_fields(given_places(points, fields$size), Inf, "euclidean", "points")
  }
  sides <- c(list(fields), samples[names(samples) == "embedding"])
  limit <- if (all(vapply(sides, has_trait, NA, "spatial"))) 20000 else 1000
  spaced <- function(rows, most) rows[evenly_spaced(length(rows), most)]
  all <- sort(unlist(pair[["members"]], use.names = FALSE)) %||% seq_len(fields$size)
  rows <- sort(
    unique(c(spaced(all, limit), unlist(lapply(members, spaced, limit / 100))))
  )
  # Each population weighs as much as all points, so that a projection shows it apart.
  weighted <- unlist(lapply(c(list(rows), members), function(own) {
    rep_len(which(rows %in% own), length(rows))
  }))
  places <- lapply(sides, function(side) {
    side <- restrict_fields(side, rows)
    places <- vertex_places(side) %||% scaled_places(side)
    own <- length(sides) == 1 || ncol(places) > 2
    plane_projection(places[weighted, , drop = FALSE], if (own) coords)(places)
  })
  panel <- function(xy, shown, title) {
    data.frame(
      row = rows, x = xy[, 1], y = xy[, 2], panel = title, row.names = NULL
    )[shown, ]
  }
  if (length(sides) == 2) {
    titles <- paste0(c("x", "y"), ": ", vapply(places, function(xy) {
      toString(colnames(xy))
    }, ""))
    data <- rbind(
      panel(places[[1]], TRUE, titles[1]), panel(places[[2]], TRUE, titles[2])
    )
  } else {
    titles <- sub("^the ", "", names(pair$members))
    second <- rows %in% pair$members[[2]]
    data <- rbind(
      panel(places[[1]], !second | isTRUE(samples[["nested"]]), titles[1]),
      panel(places[[1]], second, titles[2])
    )
    attr(data, "axes") <- colnames(places[[1]])
  }
  data$panel <- factor(data$panel, titles)
  data
}
