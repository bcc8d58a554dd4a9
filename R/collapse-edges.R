#' Collapse the edges of a filtration
#'
#' Gives a smaller flag filtration on the same vertices with the same persistent
#' homology, and the projection of cycles onto it. Edges are taken from the last
#' to the first, and each is delayed for as long as it is removable (Glisse and
#' Pritam 2022). For degrees 0 and 1 of a dense Rips filtration, the first pass
#' is instead a far quicker sieve, which never lists the edges that it removes.
#'
#' You need not call this for speed: [match_bars()] and [persistence_map()]
#' collapse edges on their own, without listing them. Use it to see, keep or
#' export the smaller filtration.
#'
#' @param filtration A filtration, or points, distances or a graph.
#' @param max_dim Whole number or `Inf`: the highest degree that must be kept.
#'   From 2 on, an edge is removable while one of its common neighbours is
#'   adjacent to all the others, which keeps every degree. For 0 and 1 it is
#'   removable while they form a connected graph, which removes far more; the
#'   result then refuses higher degrees.
#' @param passes Whole number: the most passes over the edges. `NULL` repeats passes while
#'   they remove more than 5% of the edges, but makes only one for `max_dim` 0 or 1. After
#'   the sieve, a second pass removes about a tenth of the remaining edges.
#' @param ... `threads` and `progress`, as in [match_bars()], and `tolerance`: the
#'   largest that a filtration with a threshold will be used with, if above 1e-10.
#' @param collapsed A result of `collapse_edges()`.
#' @param cycles A data frame of chains in the original filtration, as from
#'   [cycles()]: `dimension`, `bar`, `coefficient`, `v1`, `v2`, and so on. Each
#'   bar's chain is projected at the time at which its last simplex enters, or
#'   at the time in a further column `time`.
#' @param modulus Whole number: a prime. By default the one that [cycles()]
#'   recorded; if there is none, coefficients are taken as integers, and the
#'   result holds modulo every prime.
#' @return `collapse_edges()` gives a filtration that is accepted wherever the
#'   original is, with the same results. [as.data.frame()] lists its edges, and
#'   [summary()] gives one row per pass: the `edges` before it, and how many it
#'   `removed` and `delayed`.
#'
#'   `project_cycles()` gives chains in the form of [cycles()]. Each lies in the
#'   collapsed filtration at its time, and a cycle keeps its homology class.
#'   Projecting it again at that same `time` changes nothing.
#' @references
#' Glisse, M. and Pritam, S. (2022). Swap, shift and trim to edge collapse a
#' filtration. *38th International Symposium on Computational Geometry*.
#' @examples
#' ring <- cbind(cospi(0:11 / 6), sinpi(0:11 / 6))
#' small <- collapse_edges(rips_filtration(ring), max_dim = 1)
#' small
#' barcode(small)
#'
#' # A loop of long edges, carried onto the edges that are left
#' project_cycles(small, cycles(match_bars(ring, c(1, 4, 7, 10)), "image"))
#' @export
collapse_edges <- function(filtration, max_dim = Inf, passes = NULL, ...) {
  fields <- as_filtration(filtration, arg = "filtration")
  if (!has_trait(fields, "cliques")) {
    abort_input(
      "Only flag filtrations have edge collapses, but {.arg filtration} has \\
       {describe_filtration(fields)}.",
      i = "Pass it to {.fn barcode} or {.fn match_bars} as it is."
    )
  }
  options <- check_dots(list(...), c("tolerance", run_options))
  control <- do.call(run_control, c(list(max_dim = max_dim), options))
  # Edges this far past the threshold are collapsed too, so that any default finds them.
  control$tolerance <- max(control$tolerance, fields[["tolerance"]] %||% 1e-10)
  passes <- if (is.null(passes)) 0 else check_number(passes, "passes", 1, whole = TRUE)
  result <- native(
    cpp_collapse_edges, native_filtration(fields, control$tolerance),
    min(passes, .Machine$integer.max),
    control = control
  )
  counts <- do.call(rbind, result$passes)
  passes <- rbind(fields[["passes"]][-1], data.frame(
    edges = counts[, 1], removed = counts[, 2], delayed = counts[, 3]
  ))
  original <- rlang::duplicate(unprepared(uncollapsed(fields)))
  seal(list(
    kind = "edges", size = fields$size, threshold = fields$threshold,
    values = result$edges$time, from = result$edges$from, to = result$edges$to,
    births = original[["births"]], original = original,
    log = stack_columns(c(if (is_collapsed(fields)) fields["log"], result["log"])),
    sieve = fields[["sieve"]] %||% if (length(result$sieve$order) > 0) result$sieve,
    passes = cbind(pass = seq_len(nrow(passes)), passes),
    tolerance = if (is.finite(fields$threshold)) control$tolerance,
    valid_to = min(fields[["valid_to"]], if (max_dim <= 1) 1 else Inf)
  ), c("collapsed_filtration", "barmatch_filtration"))
}

#' @export
summary.collapsed_filtration <- function(object, ...) {
  check_dots(list(...))
  rlang::duplicate(unseal(object, "collapsed_filtration", "object")$passes)
}

# `original` is the native form of the filtration that was collapsed.
native_collapse <- function(fields, original, tolerance) {
  if (is.finite(fields$threshold) && tolerance > (fields[["tolerance"]] %||% Inf)) {
    abort_input(
      "A filtration with a threshold was collapsed for a {.arg tolerance} of at \\
       most {fields$tolerance}.",
      i = "Collapse its original again with {.code tolerance = {tolerance}}."
    )
  }
  c(native_cloud("collapsed", fields), fields[c("from", "to", "log")], list(
    threshold = original$threshold, blur = original[["blur"]],
    sieve = fields[["sieve"]], original = original
  ))
}
