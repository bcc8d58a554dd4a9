#' @section Start here:
#' | your question | the call |
#' | --- | --- |
#' | Which bars of a subset are which of the whole? | [match_bars()] |
#' | Which of many subsets makes each loop? | [match_bars()] with a named list |
#' | Which bars of two clouds or images pair up? | [match_clouds()], [match_images()] |
#' | And of data and their embedding? | [match_embeddings()] |
#' | And under any one map, or two? | [persistence_map()], [match_maps()] |
#' | Which points make this loop? | [cycles()] with `tight` |
#' | Which points line this hole, and what is in it? | [holes()] |
#' | Do two samples or cohorts differ? | [difference_test()] |
#' | Which groups of points are missing, rarer or merged? | [populations()] |
#' | What did a segmentation get wrong? | [score_segmentation()] |
#' | Where does each object go in a film? | [track_bars()] |
#' | Which loops of one cloud are real? | [bar_prevalence()] |
#'
#' After any `match_` function, [differences()] says what changed and where, and
#' [populations()] which groups of points did. Every result
#' has `summary()`, `glance()` and `autoplot()`; see [barmatch_result]. [bar_points()]
#' gives the points of a feature, and [read_points()] and [read_image()] read files.
#' `vignette("barmatch")` explains the words.
#'
#' @section Other data, and more speed:
#' A *filtration* says how data grow as the scale rises. Points get the Vietoris-Rips
#' filtration by default, and images the cubical one. For other choices there are
#' [rips_filtration()], [alpha_filtration()], [cubical_filtration()], [flag_filtration()]
#' for graphs, and [simplicial_filtration()] for meshes. [prepare_codomain()] speeds up
#' many subsets of one set, [subset_quality()] describes them, and [matching_loss()] gives
#' a gradient for training.
#'
#' @section The algebra behind it:
#' [barcode()] lists the features of one data set.
#' [persistence_map()], [ladder_map()] and [matrix_map()] make a map of persistence
#' modules, and [direct_sum()] joins two. From a map come [induced_matching()],
#' [map_matrix()], [cycles()], [image_barcode()], [kernel_barcode()] and
#' [cokernel_barcode()]. [collapse_edges()] thins a graph without changing its bars.
#'
#' @section Options:
#' \describe{
#'   \item{`barmatch.threads`}{Whole number: the default for `threads`. If
#'     unset, the number of processors or the CPU quota, up to 8. Never more than 2 under
#'     `R CMD check`.}
#'   \item{`barmatch.memory`}{Number: the bytes that one computation may use,
#'     by default half of what the machine, its control group and any cap on the
#'     address space allow. It is checked ahead, from a sample of the data, and again
#'     at each allocation. R's own copies of the input and the result are not
#'     counted.}
#'   \item{`barmatch.work`}{Number: the estimated steps above which a
#'     computation is refused instead of started, 1e10 by default, which is
#'     several minutes. `Inf` lifts the limit.}
#'   \item{`barmatch.patience`}{Number: the seconds after which a run says that it
#'     is long, and what would be quicker. The default is 10, and `Inf` keeps it silent.}
#'   \item{`barmatch.simd`}{Logical: `FALSE` uses the portable code even where
#'     the processor has AVX2 or NEON. The results are the same.}
#' }
#'
#' @section Errors:
#' Every error about the input has class `barmatch_error`. One about memory or
#' work also has class `barmatch_limit_error`.
#'
#' @references
#' Gonzalez-Diaz, R., Soriano-Trigueros, M. and Torras-Casas, A. Additive
#' partial matchings induced by persistence maps.
#' \doi{10.48550/arXiv.2006.11100}
#' @useDynLib barmatch, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang .data %||%
#' @keywords internal
"_PACKAGE"

# ggplot2's generic is exported as a promise, so that sessions and workers that
# never plot do not pay for loading ggplot2.
.onLoad <- function(libname, pkgname) {
  delayedAssign("autoplot", ggplot2::autoplot, assign.env = topenv())
  adopt_older_results()
}
