#' A loss with its gradient, for fitting and training
#'
#' Turns a matching into one number that is 0 for equal data, and gives its derivative by
#' the second input. With it, an optimiser can move a prediction towards the shape of its
#' truth. `vignette("losses")` fits a filter this way.
#'
#' * `"betti"` is the Betti matching loss of Stucki and others. It draws the two bars of
#'   each pair together, and shrinks the bars without a partner. A pair of bars \eqn{[b,
#'   d)} and \eqn{[b', d')} costs \eqn{2 (b - b')^2 + 2 (d - d')^2}, where the second term
#'   needs finite deaths. A finite bar without a partner costs \eqn{(d - b)^2}. A filtered
#'   matching counts its present rows, so `subset(m, dimension == 1)` gives a loss for
#'   loops alone.
#' * `"rtd"`, for embeddings, is the `rtd` of `glance()`; see [match_embeddings()].
#'
#' Each endpoint of a bar is the value of one pixel or the length of one edge. So the
#' gradient is zero at most pixels, and the loss is smooth only piece by piece: it has
#' kinks where values tie, and `"betti"` jumps where partners change. Use small steps, and
#' add a loss that sees every pixel or distance. Descent on these losses alone does not
#' reliably repair an embedding.
#'
#' There is no gradient for masks or for `scale = "rank"`, which do not change with small
#' steps. None is offered for meshes, graphs, alpha filtrations, periodic boxes, weights
#' or landmarks.
#'
#' @param x A result of [match_images()], [match_embeddings()] or [match_clouds()].
#' @param type String: `"betti"` or `"rtd"`.
#' @param ... Must be empty.
#' @return One number, with the attribute `gradient` that [nlm()] expects. That is the
#'   derivative by the second input, before any scaling, and has its shape: an array for
#'   an image, a matrix for points, and a `dist` for distances.
#' @references
#' Stucki, N., Paetzold, J. C., Shit, S., Menze, B. and Bauer, U. (2023). Topologically
#' faithful image segmentation via induced matching of persistence barcodes. *Proceedings
#' of the 40th International Conference on Machine Learning*.
#' @examples
#' set.seed(1)
#' noisy <- volcano + rnorm(length(volcano))
#' for (step in 1:20) {
#'   loss <- matching_loss(match_images(volcano, noisy, direction = "superlevel"))
#'   noisy <- noisy - 0.1 * attr(loss, "gradient")
#'   if (step %in% c(1, 20)) print(c(loss))
#' }
#'
#' loss <- matching_loss(match_embeddings(iris[1:4], iris[1:2]), "rtd")
#' head(attr(loss, "gradient"))
#' @export
matching_loss <- function(x, type = c("betti", "rtd"), ...) {
  check_dots(list(...))
  type <- check_choice(type, "type", c("betti", "rtd"))
  if (!inherits(x, "cloud_matching")) {
    abort_input(
      "{.arg x} must be a comparison of two data sets, not {describe(x)}.",
      i = "Pass a result of {.fn match_images}, {.fn match_embeddings} or \\
           {.fn match_clouds}."
    )
  }
  comparison <- comparison_of(x)
  check_has_gradient(comparison)
  y <- comparison$frames[[2]]
  if (type == "rtd") {
    return(rtd_loss(x, comparison))
  }
  loss <- betti_terms(x)
  gradient <- if (comparison$pixels) {
    pixels <- needed_columns(x, c("y_birth_pixel", "y_death_pixel"), "x")
    pixel_gradient(unlist(pixels, use.names = FALSE), loss$slopes, y)
  } else {
    edges <- endpoint_edges(x, comparison)
    length_gradient(edges$from, edges$to, loss$slopes, y)
  }
  structure(loss$value, gradient = gradient)
}

check_has_gradient <- function(comparison) {
  y <- comparison$frames[[2]] %||% abort_input(
    "{.arg x} comes from no filtration, so there are no data for a gradient."
  )
  if (comparison$pixels && are_masks(comparison$frames[2]) && max(y$values) == Inf) {
    abort_input(
      "A mask has no gradient.",
      i = "Pass the prediction as probabilities and the truth as 0 and 1, with \\
           {.code direction = \"superlevel\"}."
    )
  }
  if (is_weighted(y) && has_trait(y, "rips")) {
    abort_input("There is no gradient for points with {.arg weights}.")
  }
  if (!is.null(y[["box"]])) {
    abort_input("There is no gradient for points in a periodic {.arg box}.")
  }
  if (identical(y[["scale"]], "rank")) {
    abort_input("Ranks have no gradient.", i = "Use {.code scale = \"quantile\"}.")
  }
  if (!is.null(comparison$rows) || !is.null(comparison[["middle"]]) ||
    !(comparison$pixels || has_trait(y, "rips"))) {
    abort_input(
      "There is no gradient for meshes, graphs, alpha filtrations, landmarks or \\
       {.fn match_maps}.",
      i = "Compare images, or points or distances as they are."
    )
  }
}

# The `value` of the Betti loss, and its `slopes` by the births of the bars of y and then
# by their deaths, row by row.
betti_terms <- function(x) {
  finite <- function(values) replace(values, !is.finite(values), 0)
  births <- finite(x$y_birth - x$x_birth)
  deaths <- finite(x$y_death - x$x_death)
  missed <- finite(x$x_death - x$x_birth) * is.na(x$y_bar)
  extra <- finite(x$y_death - x$y_birth) * is.na(x$x_bar)
  list(
    value = 2 * sum(births^2, deaths^2) + sum(missed^2, extra^2),
    slopes = c(4 * births - 2 * extra, 4 * deaths + 2 * extra)
  )
}

# A vector of this `size`, in which each of the `places` has the sum of its `values`.
summed_at <- function(places, values, size) {
  used <- which(values != 0 & !is.na(places))
  places <- places[used]
  sums <- double(size)
  sums[unique(places)] <- rowsum(values[used], places, reorder = FALSE)
  sums
}

pixel_gradient <- function(pixels, slopes, y) {
  gradient <- summed_at(pixels, slopes, y$size)
  if (length(y$sizes) > 1) {
    dim(gradient) <- y$sizes
  }
  as_given(gradient, y)
}

# The edges at which the bars of y are born, and then those at which they die, row by row.
endpoint_edges <- function(x, comparison) {
  end_edges <- lapply(comparison$sides$y$degrees, `[[`, "end_edges")
  places <- stacked_places(x$dimension, x$y_bar, lengths(end_edges) %/% 4L)
  ends <- matrix(unlist(end_edges), 4)[, places, drop = FALSE]
  list(from = c(ends[1, ], ends[3, ]), to = c(ends[2, ], ends[4, ]))
}

rtd_loss <- function(x, comparison) {
  terms <- rtd_terms(comparison) %||% abort_input(
    "The divergence needs a result of {.fn match_embeddings}, through the union and \\
     with loops.",
    i = "Use {.code type = \"betti\"}."
  )
  y <- comparison$frames[[2]]
  moving <- terms$of != "x" & terms$time < y$threshold
  loss <- sum(terms$sign * pmin(terms$time, y$threshold)) / 2
  structure(max(0, loss), gradient = length_gradient(
    terms$from, terms$to, moving * terms$sign / 2, y,
    longest = terms$time * (1 + 2 * comparison$settings$tolerance + 1e-14)
  ))
}

# The gradient by `y` of a sum of scaled lengths of its edges, each times its slope. An
# edge counts only if it is at most `longest` in y: a longer one is in the union through
# x.
length_gradient <- function(from, to, slopes, y, longest = Inf) {
  used <- which(from != to & slopes != 0)
  edges <- list(from = from[used], to = to[used], weights = slopes[used], common = 0)
  spatial <- has_trait(y, "spatial")
  if (!is.null(y[["scale"]])) {
    edges <- through_scaling(edges, y, rep_len(longest, length(slopes))[used])
  }
  if (spatial) {
    return(coordinate_gradient(edges, y))
  }
  places <- pair_places(edges$from, edges$to, y$size)
  structure(
    summed_at(places, edges$weights, length(y$values)) + edges$common,
    Size = y$size, Labels = y[["labels"]], Diag = FALSE, Upper = FALSE, class = "dist"
  )
}

# Turns weights on scaled lengths into weights on the distances. The unit depends on those
# too: the mean on all of them, with a `common` weight, and the quantile on two.
through_scaling <- function(edges, y, longest) {
  distances <- all_distances(y)
  finite <- if (max(0, distances) < Inf) distances else distances[distances < Inf]
  unit <- if (!isFALSE(y$scale) && length(finite) > 0) distance_unit(finite, y$scale)
  scaled <- isTRUE(unit > 0)
  unit <- if (scaled) unit else 1
  lengths <- distances[pair_places(edges$from, edges$to, y$size)] / unit
  edges$weights <- edges$weights * (lengths <= longest) / unit
  by_unit <- -sum((edges$weights * lengths)[edges$weights != 0])
  if (scaled && identical(y$scale, "quantile")) {
    rank <- 1 + 0.9 * (length(finite) - 1)
    ranks <- c(floor(rank), ceiling(rank))
    places <- vapply(sort(finite, partial = unique(ranks))[ranks], function(value) {
      which.max(distances == value)
    }, 1)
    edges[c("from", "to")] <- Map(c, edges[c("from", "to")], pairs_at(places, y$size))
    edges$weights <- c(edges$weights, by_unit * c(1 - rank %% 1, rank %% 1))
  } else if (scaled) {
    edges$common <- by_unit / length(finite)
  }
  edges
}

coordinate_gradient <- function(edges, y) {
  cloud <- native_filtration(c(y, list(all_columns = TRUE)), 0)
  gradient <- array(
    native(
      cpp_distance_gradient, cloud, edges$from, edges$to, edges$weights, edges$common,
      control = run_control()
    ),
    dim(y$values), dimnames(y$values)
  )
  if (is_angular(y$metric)) {
    # The core saw unit vectors, which only turn as the rows move.
    rows <- y$values - (y$metric == "correlation") * rowMeans(y$values)
    along <- rowSums(gradient * cloud$values)
    gradient[] <- (gradient - along * cloud$values) / sqrt(rowSums(rows^2))
  }
  given <- y[["given_columns"]]
  if (is.null(given)) gradient else gradient[, given, drop = FALSE]
}
