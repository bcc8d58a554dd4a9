#' Match the bars of the same rows in two geometries
#'
#' Did an embedding keep the clusters and loops of the data, and which did it
#' invent? Do two dissimilarities of the same sites tell one story? Row i of `x`
#' is row i of `y`, and two bars are partners when they are the same bar of the
#' union, in which each pair has the smaller of its two distances.
#'
#' With the data as `x`, a bar that is `x_only` was lost, and one that is `y_only`
#' was invented. A low `affinity` marks a pair that is matched, but at very
#' different scales. All distances are stored, which limits this to some ten
#' thousand rows.
#'
#' @param x,y Points with any columns, or distances, as for [rips_filtration()],
#'   with the same rows in the same order. For a metric on one side only, pass its
#'   `rips_filtration()`.
#' @param through String: `"union"`, or `"intersection"`, which takes the larger
#'   of the two distances.
#' @param scale Logical: whether to divide each side by its mean distance first.
#'   Bars and `threshold` are then in that unit.
#' @inheritParams subset_quality
#' @return What [match_clouds()] returns.
#' @examples
#' # Two principal components keep the split between the species of iris
#' flat <- prcomp(iris[1:4])$x[, 1:2]
#' print(match_embeddings(iris[1:4], flat), n = 3)
#'
#' # The roads of Europe, and a flat map of them
#' summary(match_embeddings(eurodist, cmdscale(eurodist)))
#' @export
match_embeddings <- function(x, y, through = c("union", "intersection"),
                             scale = TRUE, ...) {
  compare_frames(embedding_frames(list(x = x, y = y), through, scale, ...))
}

embedding_frames <- function(frames, through = "union", scale = TRUE, ...) {
  options <- list(...)
  check_job_options(options)
  threshold <- check_number(options[["threshold"]] %||% Inf, "threshold", min = 0)
  fields <- Map(function(x, arg) {
    metric <- if (!inherits(x, c("dist", "barmatch_filtration"))) options[["metric"]]
    fields <- unprepared(uncollapsed(as_filtration(x, metric = metric, arg = arg)))
    plain <- kind_of(fields)$family == "flag" && has_trait(fields, "sampled")
    if (!plain || is_weighted(fields) || fields$threshold < Inf) {
      abort_input(
        "{.arg {arg}} must hold points or distances, with no weights and no threshold \\
         of its own, but has {describe_filtration(fields)}."
      )
    }
    c(replace(fields, "threshold", threshold), list(scale = check_flag(scale, "scale")))
  }, frames, names(frames))
  for (k in seq_along(fields)[-1]) {
    check_same_rows(fields[[1]], fields[[k]], names(frames)[c(1, k)])
  }
  new_frames("embeddings", fields, through, job_control(fields[[1]], options))
}

check_same_rows <- function(x, y, args) {
  if (x$size != y$size) {
    abort_input(
      "{.arg {args[1]}} has {x$size} row{?s}, but {.arg {args[2]}} has {y$size}.",
      i = "Both must describe the same rows. For two samples, use {.fn match_clouds}."
    )
  }
  if (setequal(x$labels, y$labels) && !identical(x$labels, y$labels)) {
    abort_input(
      "{.arg {args[1]}} and {.arg {args[2]}} have the same row names in another order.",
      i = "Put the rows in one order, or remove the names."
    )
  }
}

scaled_distances <- function(fields) {
  check_budget(
    24 * fields$size^2, paste("Comparing all distances between", count_points(fields)),
    "Use a sample of the rows."
  )
  values <- if (has_trait(fields, "spatial")) {
    list_edges(replace(fields, "threshold", Inf))$time
  } else {
    plain_numbers(fields$values)
  }
  unit <- if (fields$scale) {
    mean(if (max(0, values) < Inf) values else values[values < Inf])
  }
  list(
    kind = "distances", size = fields$size, threshold = fields$threshold,
    values = if (isTRUE(unit > 0)) values / unit else values
  )
}
