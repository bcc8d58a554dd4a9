#' Match the bars of a subset with those of the whole set
#'
#' Tells which clusters (degree 0), loops (degree 1) and voids (degree 2 and up)
#' of a subset are which of the whole data set. The inclusion of the subset
#' induces a map in persistent homology, and this is its additive partial
#' matching.
#'
#' @param x The whole set: points or distances, as for [rips_filtration()], or
#'   any filtration, including the result of [prepare_codomain()].
#' @param subset Which points form the subset: a logical vector; row numbers;
#'   row names; the name of a logical column of `x`; a table of points that all
#'   occur in `x`; or, for a spatstat pattern, levels of its marks.
#' @param max_dim Whole number: the highest homology degree.
#' @param threshold Number. Longer edges never enter, and a bar that is alive
#'   there has death `Inf`. It is the way to handle very many points.
#' @param modulus Whole number: the prime, below 65536, whose field gives the
#'   coefficients.
#' @param ... Named options:
#'   * `metric`, a string, as in [rips_filtration()].
#'   * `collapse`, logical. `FALSE` turns the edge collapses off, which is
#'     slower and gives the same matching.
#'   * `tolerance`, a number. Endpoints that differ by less than this fraction
#'     of their size, or by what rounding of the coordinates explains, count as
#'     equal, and so do chains of them. The default is 1e-10 for distances and
#'     1e-14 for the times of a [flag_filtration()]; 0 turns it off.
#'   * `threads`, a whole number, by default the option `barmatch.threads`. The
#'     result does not depend on it.
#'   * `progress`, logical: whether a long run shows a progress bar, by default
#'     only in an interactive session.
#' @return A `bar_matching`: a data frame with one row per matched pair and one
#'   per unmatched bar of either side, by degree and then from the longest bar
#'   down. The domain is the subset, and the codomain the whole set.
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `dimension` | homology degree |
#'   | `status` | factor: `matched`, `domain_only`, `codomain_only` |
#'   | `domain_bar`, `domain_birth`, `domain_death` | the domain's bar, or `NA` |
#'   | `codomain_bar`, `codomain_birth`, `codomain_death` | likewise |
#'   | `image_birth`, `image_death` | the overlap of a matched pair |
#'
#'   Bars are half-open, `[birth, death)`, and one that never dies has death
#'   `Inf`. `*_bar` numbers a bar within its side and degree, the same way in
#'   [barcode()], [map_matrix()], [cycles()] and plots. The matching carries its
#'   [persistence_map()], so those functions accept it too; [as.data.frame()]
#'   leaves that behind.
#' @seealso [autoplot()] to look at the result, [subset_quality()] to sum it
#'   up, and [barmatch-package] for the limits on memory and work.
#' @inherit barmatch-package references
#' @examples
#' m <- match_bars(quakes[c("long", "lat")], subset = quakes$mag >= 4.5)
#' m
#' summary(m)
#'
#' # The longest loops of the whole set that the subset does not have
#' subset(m, dimension == 1 & status == "codomain_only")
#' @export
match_bars <- function(x, subset, max_dim = 1, threshold = Inf, modulus = 2,
                       ...) {
  x <- with_subset_column(x, subset)
  job <- codomain_job(
    x, c(list(...), given(max_dim = max_dim, modulus = modulus)), threshold
  )
  rows <- subset_rows(subset, uncollapsed(job$fields), x)
  match_rows(job$fields, rows, job$control)
}

match_rows <- function(fields, rows, control) {
  result <- native(
    cpp_inclusion_map, native_codomain(fields, control$tolerance), rows,
    control = control
  )
  map <- filtration_map(result, fields, rows, control)
  new_matching(seal(map, "persistence_map"), "additive")
}
