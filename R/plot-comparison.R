#' Plot matched clouds, images or embeddings
#'
#' @param object,x A result of [match_clouds()], [match_images()] or
#'   [match_embeddings()]. A filtered one shows its present rows.
#' @param type String: `"barcode"`, `"diagram"`, `"cycles"`, `"matrix"` or `"five"`, as
#'   for a [matching][autoplot.bar_matching]. The last two show the map of one `side`.
#'   The default is `"cycles"` for images, which
#'   shows them side by side with partners in one colour and the other features
#'   marked, and otherwise `"barcode"`.
#' @param dimension Integer vector: the degrees to show, by default all. Cycles on
#'   points show one, by default 1.
#' @param ... For `plot()`, passed to `autoplot()`. For `"cycles"`, `bar`, `side`
#'   (`"x"` or `"y"`), `coords`, `points`, `slice` and `axis`, as for a
#'   [matching][autoplot.bar_matching]. For `"matrix"` and `"five"`, `side`, and for the
#'   first also `reduced`.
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
  types <- c("barcode", "diagram", "cycles", "matrix", "five")
  comparison <- comparison_of(object, checked = FALSE)
  type <- check_choice(
    type %||% if (comparison$pixels) "cycles" else types, "type", types
  )
  if (type == "matrix") {
    options <- check_dots(list(...), c("reduced", "side"))
    return(do.call(plot_matrix, c(list(object, dimension), options)))
  }
  if (type == "five") {
    return(plot_five(object, dimension, n, check_dots(list(...), "side")$side))
  }
  object <- long_rows(object, as_pairs(object, "object"), min_length)
  if (type != "cycles") {
    check_dots(list(...))
    pairs <- with_shared(as_pairs(object), object)
    return(plot_pairs(pairs, type, dimension, n, comparison$titles))
  }
  options <- check_dots(list(...), c(cycle_options, "side"))
  scene <- comparison_scene(comparison_of(object, "object"), object)
  do.call(plot_cycles, c(list(scene, dimension, n), options))
}
