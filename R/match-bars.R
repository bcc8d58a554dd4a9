#' Match the bars of a subset with those of the whole set
#'
#' Tells which clusters (degree 0), loops (degree 1) and voids (degree 2 and up)
#' of a subset are which of the whole data set. The inclusion of the subset
#' induces a map in persistent homology, and this is its additive partial
#' matching.
#'
#' To learn what the subset has lost, use [differences()] or `summary()`, and not the
#' column `status`.
#'
#' @param x The whole set: points or distances, as for [rips_filtration()], or
#'   any filtration, such as an [alpha_filtration()], a [cubical_filtration()], a
#'   [simplicial_filtration()] or the result of [prepare_codomain()].
#' @param subset Which points form the subset: a logical vector; row numbers,
#'   or negative ones to leave out; row names; the name of a logical column of `x`; a
#'   table of points that all occur in `x`; or, for a spatstat pattern, levels of its
#'   marks. Or a named list of such subsets: see the section below.
#' @param max_dim Whole number: 0 for clusters alone, 1 for loops too, and 2 for voids
#'   too. `NULL` takes 1, or 2 for a volume, or what `x` was prepared with.
#' @param threshold Number: the largest scale that matters. Longer edges never enter, and
#'   a bar that is alive there has death `Inf`. A low one saves much time.
#' @param modulus Whole number: the prime, below 65536, whose field gives the
#'   coefficients. `NULL` takes 2, or what `x` was prepared with.
#' @param ... Named options:
#'   * `metric` and `box`, as in [rips_filtration()].
#'   * `collapse`, logical. `FALSE` turns the edge collapses off, which is
#'     slower and gives the same matching.
#'   * `tolerance`, a number. Endpoints that differ by less than this fraction of their
#'     size, or by what rounding of the coordinates explains, count as equal. So do a and
#'     c, if a equals b and b equals c in this sense. The default is 1e-10 for distances,
#'     1e-14 for given times, and 0, which turns it off, for pixels. An alpha filtration
#'     uses at least 1e-11.
#'   * `threads`, a whole number, by default the option `barmatch.threads`. The
#'     result does not depend on it.
#'   * `progress`, logical: whether a long run shows a progress bar, by default
#'     only in an interactive session.
#' @param landmarks Whole number or `NULL`. For points or distances too many to
#'   match exactly: how many to keep, spread evenly. See the section below.
#' @param method String: `"additive"` for the paper's \eqn{P_f}, which says which bars
#'   correspond, or `"local"`, which says which places do. See [barmatch_methods].
#' @section Many subsets:
#' For a named list of subsets, which may overlap or be empty, the domain is their
#' disjoint union: the gluing map of multi-species localisation. The whole set is computed
#' once. The factor `set` says whose each domain bar is, and the plots colour by it.
#'
#' Where two sets make the same loop, only one of them is its partner. So `summary()`,
#' [differences()] and [holes()] judge the bars of each set by that set's own local
#' matching. `summary()` has a row for each set and each degree above 0, and counts bars
#' of at least `min_length`, by default a quarter of the whole's longest finite bar in
#' that degree:
#'
#' | column | meaning |
#' | --- | --- |
#' | `whole_bars` | the long bars of the whole set |
#' | `makes_alone` | those that this set has by itself, for half of their length |
#' | `need_several` | those that no set makes alone |
#' | `own_bars`, `filled` | its own long bars, and those cut to under half by the rest |
#'
#' These describe one sample, and are no test of a relation between the sets. The deepest
#' hole of a periodic box takes no part here.
#' @section Landmarks:
#' With `landmarks = k`, a farthest-point sample of the subset is matched into one of the
#' whole set, of k points, that holds it. `attr(m, "bound")` then bounds the bottleneck
#' distance from each of the five barcodes (both sides, image, kernel and cokernel) to the
#' exact one; under a `threshold`, with all bars cut there. For \eqn{P_f}, the column
#' `certain` marks the pairs whose overlap is longer than twice the bound. For each
#' `certain` pair, the exact matching has a pair whose overlap has both ends within the
#' bound of its own. Nothing more is promised about partners.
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
#'   | `traded` | for \eqn{P_f}: the domain bar has another local partner, or none |
#'
#'   Bars are half-open, `[birth, death)`, and one that never dies has death `Inf`.
#'   `*_bar` is the number that [barcode()] of its own side gives the bar within its
#'   degree. The matching carries its [persistence_map()], so [barcode()],
#'   [map_matrix()], [cycles()] and the plots accept it; [as.data.frame()] leaves the map
#'   behind.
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
match_bars <- function(x, subset, max_dim = NULL, threshold = Inf, modulus = NULL,
                       ..., landmarks = NULL, method = c("additive", "local")) {
  method <- check_choice(method, "method", c("additive", "local"))
  x <- with_subset_column(x, subset)
  job <- codomain_job(x, job_options(list(...), max_dim, threshold, modulus))
  several <- is_set_list(subset)
  rows <- (if (several) set_rows else subset_rows)(subset, uncollapsed(job$fields), x)
  if (several && !is.null(landmarks)) {
    abort_input("{.arg landmarks} applies to one subset, and not to a list of them.")
  }
  if (is.null(landmarks)) {
    return(match_rows(job$fields, rows, job$control, method = method))
  }
  sample <- choose_landmarks(job$fields, rows, landmarks, job$control)
  sample$all <- list(
    data = list(rlang::duplicate(unprepared(uncollapsed(job$fields)))), members = rows
  )
  match_rows(
    restrict_fields(job$fields, sample$rows), which(sample$rows %in% rows),
    job$control, sample, method
  )
}

match_rows <- function(fields, rows, control, sample = NULL, method = "additive") {
  map <- filtration_map(NULL, fields, rows, control, sample)
  new_matching(map, method, control)
}

# The rising `rows` of the landmarks, among the `size` points, and their `bound`.
choose_landmarks <- function(fields, subset, count, control) {
  fields <- uncollapsed(fields)
  if (!has_trait(fields, "sampled") || is_weighted(fields) ||
    !is.null(fields[["radii"]])) {
    abort_input(
      "{.arg landmarks} needs points or distances without weights or radii, but \\
       {.arg x} has {describe_filtration(fields)}."
    )
  }
  count <- check_number(count, "landmarks", min = 1, whole = TRUE)
  cloud <- native_filtration(fields, 0)
  cloud$threshold <- Inf
  found <- native(
    cpp_landmarks, cloud, subset, min(count, fields$size), control = control
  )
  # Moving both ends lengthens an edge by at most twice the radius. An angular
  # dissimilarity is half the square of a chord, and a chord is at most 2.
  angular <- is_angular(fields[["metric"]])
  bound <- if (angular) 4 * sqrt(2 * found$radius) else 2 * found$radius
  list(
    rows = sort(found$rows), size = fields$size, bound = bound,
    threshold = fields$threshold
  )
}
