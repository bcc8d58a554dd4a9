#' Plot a matching
#'
#' `autoplot()` returns an ordinary ggplot, which can be themed and added to;
#' `plot()` draws the same. The colours are those of Okabe and Ito, which
#' colour-blind readers can tell apart.
#'
#' @param object,x A `bar_matching`, or a `persistence_map`, which stands for
#'   its additive matching. A filtered matching shows its present rows.
#' @param type String:
#'   * `"barcode"`: each matched pair as two bars joined along what they share.
#'     Below come the pairs that share less than half of a bar, and the unmatched bars of
#'     each side. Their numbers are at the left.
#'     Infinite bars are arrows.
#'   * `"diagram"`: both persistence diagrams, with a segment from each bar to
#'     its partner, dotted if they share little. Where all births are equal, as in degree
#'     0, it shows death against death, with the unmatched bars on the axes.
#'   * `"cycles"`: the points or pixels of each side, with the cycles of the
#'     longest bars, matched or not. Unless the domain is a subset, a third panel
#'     carries its cycles into the codomain. It shows the
#'     [local pairs][barmatch_methods], whichever method made the table. Each loop is
#'     drawn as one tight curve round its hole. In degree 0 it colours the clusters
#'     that merge.
#'   * `"matrix"`: the non-zero entries of F or R, with the pivots of R marked.
#'   * `"five"`: the barcodes of the whole map: its kernel, domain, image, codomain
#'     and cokernel.
#' @param dimension Integer vector: the degrees to show, by default all. The
#'   types `"cycles"` and `"matrix"` show one, by default 1.
#' @param ... For `plot()`, passed to `autoplot()`; otherwise not used.
#' @param n Whole number or `Inf`: how many of the longest rows of each degree
#'   to show. The default is 20 for `"barcode"`, 1000 for `"diagram"`, 10 for
#'   `"five"`, and 3 for `"cycles"`, or 50 in an image and all in a mask. The caption
#'   says how many are left out.
#' @param bar Integer vector, for `"cycles"`: the numbers of the bars to show.
#' @param side String: the side on which `bar` counts, by default the first.
#' @param slice,axis Whole numbers, for the cycles of a volume: the slice to show,
#'   and along which dimension. Without `slice` the volume is projected.
#' @param coords For `"cycles"`: two column names or numbers, or `"pca"` for the
#'   first two principal components, which is the default above two columns.
#' @param points Matrix or data frame, for `"cycles"`: where to draw the
#'   codomain's vertices. Needed for distances, graphs and meshes.
#' @param reduced Logical, for `"matrix"`: whether to show R in place of F.
#' @return A ggplot; `plot()` returns it invisibly.
#' @examples
#' set.seed(1)
#' m <- match_bars(noisy_circles(), subset = sample(300, 120))
#' autoplot(m, n = 12)
#' autoplot(m, "cycles")
#' autoplot(m, "matrix") + ggplot2::theme_bw()
#' @aliases autoplot
#' @rawNamespace export(autoplot)
#' @exportS3Method ggplot2::autoplot bar_matching
autoplot.bar_matching <- function(object, # nolint: object_name_linter.
                                  type = c(
                                    "barcode", "diagram", "cycles", "matrix", "five"
                                  ),
                                  dimension = NULL, ..., n = NULL, bar = NULL,
                                  coords = NULL, points = NULL,
                                  reduced = FALSE, side = NULL, slice = NULL,
                                  axis = 3) {
  check_dots(list(...))
  type <- check_choice(type, "type", c("barcode", "diagram", "cycles", "matrix", "five"))
  check_matching(object, "object")
  if (type == "cycles") {
    scene <- comparison_scene(comparison_of(object, "object"), object)
    return(plot_cycles(scene, dimension, n, bar, side, coords, points, slice, axis))
  }
  if (type == "five") {
    return(plot_five(object, dimension, n))
  }
  if (type == "matrix") {
    return(plot_matrix(object, dimension, reduced))
  }
  pairs <- with_shared(plain_table(object), object)
  plot_pairs(pairs, type, dimension, n, side_titles(object))
}

#' @exportS3Method ggplot2::autoplot persistence_map
autoplot.persistence_map <- function(object, ...) { # nolint: object_name_linter.
  autoplot.bar_matching(induced_matching(object), ...)
}

#' @rdname autoplot.bar_matching
#' @export
plot.bar_matching <- function(x, ...) {
  plot <- ggplot2::autoplot(x, ...)
  print(plot)
  invisible(plot)
}

#' @export
plot.persistence_map <- plot.bar_matching

okabe_ito <- c(
  "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
)

side_colours <- function(names) rlang::set_names(okabe_ito[1:2], names)

# Sized for one column of a paper, 3.4 inches wide.
plot_theme <- function() {
  ggplot2::theme_minimal(base_size = 9) +
    ggplot2::theme(
      legend.position = "bottom", legend.box = "vertical",
      legend.margin = ggplot2::margin(), legend.spacing.y = ggplot2::unit(1, "pt"),
      legend.key.size = ggplot2::unit(9, "pt"),
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing = ggplot2::unit(8, "pt"), plot.caption.position = "plot",
      strip.clip = "off",
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
}

# Without an order, ggplot2 sorts legends by a hash, which differs between versions.
nth_legend <- function(order, ...) ggplot2::guide_legend(order = order, ...)

wrapped <- function(text, width = 56) paste(strwrap(text, width), collapse = "\n")

# Plots are drawn in rising times, and labelled in the user's values.
time_axis <- function(sign, scale = ggplot2::scale_x_continuous, ...) {
  scale(
    ...,
    labels = function(x) format(sign * x + 0, trim = TRUE, drop0trailing = TRUE),
    guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
}

infinity_arrow <- function() {
  ggplot2::arrow(length = ggplot2::unit(1.4, "mm"), type = "closed")
}

empty_plot <- function(text) {
  ggplot2::ggplot() +
    ggplot2::annotate("text", x = 0, y = 0, label = text) +
    ggplot2::theme_void()
}

degree_panels <- function(dimension) {
  factor(dimension, sort(unique(dimension)), degree_name(sort(unique(dimension))))
}

in_degrees <- function(x, dimension) {
  if (is.null(dimension)) {
    return(x)
  }
  check_whole_column(dimension, "dimension", 0, Inf)
  x[x$dimension %in% dimension, , drop = FALSE]
}

one_degree <- function(map, dimension) {
  check_count(dimension %||% min(1, map$max_dim), "dimension")
}

# The `n` longest rows of each degree, and a caption that counts the rest.
longest_rows <- function(x, n) {
  n <- check_number(n, "n", min = 1, whole = TRUE)
  x <- x[order(x$dimension, -row_length(x)), , drop = FALSE]
  shown <- sequence(rle(x$dimension)$lengths) <= n
  bars <- 1 + (x$status == "matched")
  hidden <- rowsum(bars[!shown], x$dimension[!shown])
  list(rows = x[shown, , drop = FALSE], caption = if (!all(shown)) {
    wrapped(paste0("Not shown: ", toString(paste(
      counted(hidden[, 1], "shorter bar"), "in degree", rownames(hidden)
    ))))
  })
}

# For each row, where to draw infinity: a little past its degree's last endpoint.
plot_end_time <- function(dimension, ends) {
  ends <- as.matrix(ends)
  end_time <- double(length(dimension))
  for (degree in unique(dimension)) {
    own <- ends[dimension == degree, ]
    limits <- range(own[is.finite(own)])
    span <- if (diff(limits) > 0) diff(limits) else max(1, abs(limits))
    end_time[dimension == degree] <- limits[2] + 0.12 * span
  }
  end_time
}
