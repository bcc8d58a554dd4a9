#' Did an embedding keep the shape of the data?
#'
#' Compares the same rows in two embeddings: data and their PCA, t-SNE or UMAP, two
#' dissimilarities of the same sites, or two graphs on the same vertices. Row i of `x` is
#' row i of `y`. Two bars are partners when they are the same bar of the union, in which
#' each pair has the smaller of its two distances.
#'
#' With the data as `x`, [differences()] names the clusters that the embedding `merged` or
#' `split`, and the loops that it has `torn` or `closed`. For groups of points use
#' [populations()], and to choose between embeddings `rtd`. The counts
#' of `matched` bars cannot tell: all clusters of an embedding are matched, however short
#' their partners.
#'
#' @section Representation topology divergence:
#' `rtd` is the measure of Barannikov and others: 0 for equal distances, and larger the
#' more the clusters and loops differ. It is the mean over both directions of the total
#' length of their cross-barcode of degree 1, and their paper uses `scale = "quantile"`.
#' It grows with the number of rows, so compare it only between embeddings of one data
#' set. It describes the whole comparison, whatever rows are left out; `summary()` splits
#' it into the parts that clusters and loops hold. It is `NA` with `max_dim = 0`, or
#' through the intersection.
#'
#' @section Induced matching distance:
#' `matching_distance` is \eqn{\sum |d_x - d_y|} over the pairs of \eqn{P_f} in degree 0
#' whose deaths
#' \eqn{d_x} and \eqn{d_y} are both finite (arXiv:2502.02112). It can be large where the
#' two barcodes are equal: for points on a line at (0, 1, 4, 10) and then at (0, 6, 9, 10)
#' it is 10. The published distance is in the data's own unit, so pass `scale = FALSE` to
#' get it. Unlike `rtd`, it counts only the present rows.
#'
#' @param x,y Points with any columns, or distances, as for [rips_filtration()],
#'   with the same rows: by their names if both have them, or else in one order.
#'   For a metric on one side only, pass its
#'   `rips_filtration()`. Or two graphs on the same vertices, as igraph graphs, sparse
#'   Matrices or results of [flag_filtration()]; a pair without an edge is infinitely far.
#' @param through String: `"union"`, or `"intersection"`, which takes the larger
#'   of the two distances.
#' @param scale How the two sides are brought to one unit, which is then that of the bars
#'   and of `threshold`:
#'   * `TRUE` divides each by its mean distance, or the mean size of its edges' times;
#'   * `"quantile"` divides each by the 0.9 quantile of those;
#'   * `"rank"` replaces each distance by its rank, divided by the number of pairs. Use it
#'     for t-SNE and UMAP, which keep the order of near distances and not their sizes;
#'   * `FALSE` leaves them as they are.
#' @param landmarks Whole number or `NULL`. For too many rows: how many to keep, spread
#'   evenly on both sides. The barcodes are then within `attr(m, "bound")` of the
#'   exact ones, in units that are estimated from 2,000 rows. Not for `scale = "rank"`,
#'   which needs a random sample of the rows instead.
#' @inheritParams match_clouds
#' @return What [match_clouds()] returns.
#' @references
#' Barannikov, S., Trofimov, I., Balabin, N. and Burnaev, E. (2022). Representation
#' topology divergence: a method for comparing neural network representations.
#' *Proceedings of the 39th International Conference on Machine Learning*.
#' @examples
#' # Two principal components keep the split between the species of iris
#' flat <- prcomp(iris[1:4])$x[, 1:2]
#' glance(match_embeddings(iris[1:4], flat, scale = "rank"))
#'
#' # The roads of Europe, and a flat map of them
#' summary(match_embeddings(eurodist, cmdscale(eurodist)))
#' @export
match_embeddings <- function(x, y, through = c("union", "intersection"),
                             scale = TRUE, ..., landmarks = NULL, max_dim = NULL,
                             threshold = Inf, modulus = NULL, weights = NULL,
                             neighbours = 10, method = c("local", "additive")) {
  options <- job_options(list(...), max_dim, threshold, modulus)
  frames <- embedding_frames(list(x = x, y = y), through, options, scale)
  frames <- with_dtm(frames, weights, if (!missing(neighbours)) neighbours, landmarks)
  if (!is.null(landmarks)) frames <- shared_landmarks(frames, landmarks)
  compare_frames(frames, method)
}

# Both sides keep the same rows, such that every row is near one of them in both. The unit
# of a side comes from evenly spaced rows, as landmarks favour outliers.
shared_landmarks <- function(frames, count) {
  sides <- frames$source$frames
  if (frames$source$how != "embeddings" || identical(sides[[1]]$scale, "rank") ||
    any(vapply(sides, function(side) is_angular(side[["metric"]]), NA))) {
    abort_input(
      "{.arg landmarks} need the triangle inequality, which graphs, ranks and angular \\
       dissimilarities lack.",
      i = "Compare a random sample of the rows, the same on both sides."
    )
  }
  size <- sides[[1]]$size
  spaced <- unique(evenly_spaced(size, 2000))
  sides <- lapply(sides, function(side) {
    lengths <- all_distances(restrict_fields(side, spaced))
    unit <- if (!isFALSE(side$scale)) distance_unit(lengths[lengths < Inf], side$scale)
    c(side, list(unit = if (isTRUE(unit > 0)) unit else 1))
  })
  sample <- choose_landmarks(joint_geometry(sides), seq_len(size), count, frames$control)
  frames$source$frames <- lapply(sides, restrict_fields, sample$rows)
  frames$source$sample <- c(
    sample[c("rows", "size", "bound")], list(all = list(data = sides))
  )
  frames
}

# A geometry in which no two rows are closer than on either side.
joint_geometry <- function(sides) {
  is_flat <- function(side) {
    identical(side[["metric"]], "euclidean") && is.null(side[["box"]])
  }
  if (all(vapply(sides, is_flat, NA))) {
    points <- lapply(sides, function(side) unname(side$values) / side$unit)
    return(point_fields(do.call(cbind, points), Inf, "euclidean", "x"))
  }
  fields <- lapply(sides, scaled_distances)
  pointwise_middle(fields[[1]], fields[[2]], union = FALSE)$fields
}

embedding_frames <- function(frames, through, options, scale = TRUE) {
  check_job_options(options)
  threshold <- check_number(options[["threshold"]] %||% Inf, "threshold", min = 0)
  if (!isTRUE(scale) && !isFALSE(scale)) {
    scale <- check_choice(scale, "scale", c("mean", "quantile", "rank"))
  }
  points <- !vapply(frames, inherits, NA, c(
    "dist", "barmatch_filtration", "sparseMatrix", "igraph"
  ))
  if (!any(points)) {
    check_no_metric(options[["metric"]], names(frames)[1])
  }
  fields <- Map(function(x, arg, is_points) {
    fields <- as_filtration(x, metric = if (is_points) options[["metric"]], arg = arg)
    fields <- unprepared(uncollapsed(fields))
    check_geometry(fields, arg)
    c(replace(fields, "threshold", threshold), list(scale = scale))
  }, frames, names(frames), points)
  for (k in seq_along(fields)[-1]) {
    fields[[k]] <- with_same_rows(fields[[1]], fields[[k]], names(frames)[c(1, k)])
    if (isFALSE(scale)) {
      fields[[k]] <- in_unit_of(fields[[k]], fields[[1]]["units"], names(frames)[k])
      fields[[k]]$threshold <- fields[[1]]$threshold
    }
  }
  how <- if (all(vapply(fields, has_trait, NA, "rips"))) "embeddings" else "graphs"
  new_frames(how, fields, through, job_control(fields[[1]], options))
}

check_geometry <- function(fields, arg) {
  weighted <- has_trait(fields, "rips") && is_weighted(fields)
  if (!has_trait(fields, "cliques") || weighted || fields$threshold < Inf) {
    abort_input(
      "{.arg {arg}} must hold points or distances, or be a graph, with no weights and \\
       no threshold of its own, but has {describe_filtration(fields)}.",
      i = "For two images, or two sets of values on one mesh, use {.fn match_images}."
    )
  }
}

# The fields `y`, with the rows in the order of those of `x`.
with_same_rows <- function(x, y, args) {
  if (x$size != y$size) {
    abort_input(
      "{.arg {args[1]}} has {x$size} row{?s}, but {.arg {args[2]}} has {y$size}.",
      i = "Both must describe the same rows. For two samples, use {.fn match_clouds}. \\
           The {.arg births} of {.fn flag_filtration} set a graph's number of vertices.",
      i = analogous_advice
    )
  }
  order <- name_order(y[["labels"]], x[["labels"]], args[2], "row")
  if (is.null(order)) {
    return(y)
  }
  if (has_trait(y, "rips")) {
    y$values <- values_of_rows(y, order)
  } else {
    ends <- lapply(y[c("from", "to")], match, order)
    y[c("from", "to", "births")] <- list(
      do.call(pmin, ends), do.call(pmax, ends), y$births[order]
    )
  }
  replace(y, "labels", list(x$labels))
}

all_distances <- function(fields) {
  if (!has_trait(fields, "spatial")) {
    return(plain_numbers(fields$values))
  }
  check_budget(
    (if (identical(fields[["scale"]], "rank")) 40 else 22) * fields$size^2,
    paste("Comparing all distances between", count_points(fields)),
    "Use `landmarks = 2000`, or a random sample of the rows."
  )
  native(cpp_all_distances, native_filtration(fields, 0), control = run_control())
}

distance_matrix <- function(fields) {
  as.matrix(structure(all_distances(fields), Size = fields$size, class = "dist"))
}

# The coordinates or the distances of some `rows`, which may be in any order, and repeat.
values_of_rows <- function(fields, rows) {
  if (has_trait(fields, "spatial")) {
    fields$values[rows, , drop = FALSE]
  } else {
    c(stats::as.dist(distance_matrix(fields)[rows, rows]))
  }
}

scaled_distances <- function(fields) {
  values <- all_distances(fields)
  unit <- fields[["unit"]]
  list(
    kind = "distances", size = fields$size, threshold = fields$threshold,
    values = if (is.null(unit)) rescaled(values, values, fields$scale) else values / unit
  )
}

scaled_graph <- function(fields) {
  edges <- list_edges(replace(fields, "threshold", Inf))
  births <- fields[["births"]] %||% double(fields$size)
  list(
    kind = "edges", size = fields$size, threshold = fields$threshold,
    from = edges$from, to = edges$to,
    values = rescaled(edges$time, edges$time, fields$scale),
    births = rescaled(unname(births), edges$time, fields$scale, is_birth = TRUE)
  )
}

# `x` in the unit that `scale` makes of these lengths. A birth takes the rank of the last
# length below it.
rescaled <- function(x, lengths, scale, is_birth = FALSE) {
  if (isFALSE(scale) || length(lengths) == 0) {
    return(x)
  }
  if (max(lengths) == Inf) {
    lengths <- lengths[lengths < Inf]
  }
  if (identical(scale, "rank")) {
    ranks <- if (is_birth) {
      findInterval(x, sort(lengths), left.open = TRUE)
    } else {
      mean_ranks(x)
    }
    return(replace(ranks / length(lengths), x == Inf, Inf))
  }
  unit <- distance_unit(if (min(0, lengths) < 0) abs(lengths) else lengths, scale)
  if (isTRUE(unit > 0)) x / unit else x
}

distance_unit <- function(lengths, scale) {
  if (identical(scale, "quantile")) {
    stats::quantile(lengths, 0.9, names = FALSE)
  } else {
    mean(lengths)
  }
}

# As rank(), by a radix sort, which is several times faster on millions of distances.
mean_ranks <- function(x) {
  sorted <- order(x, method = "radix")
  values <- x[sorted]
  last <- c(which(values[-1] != values[-length(x)]), length(x))
  counts <- diff(c(0L, last))
  replace(x, sorted, rep.int(last - (counts - 1) / 2, counts))
}
