#' @section Options:
#' \describe{
#'   \item{`barmatch.threads`}{Whole number: the default for `threads`. If
#'     unset, the number of processors, up to 8. Never more than 2 under
#'     `R CMD check`.}
#'   \item{`barmatch.memory`}{Number: the bytes that one computation may use,
#'     by default half of what the machine, its control group and any cap on the
#'     address space allow. It is checked ahead, from a sample of the data, and again
#'     at each allocation. R's own copies of the input and the result are not
#'     counted.}
#'   \item{`barmatch.work`}{Number: the estimated steps above which a
#'     computation is refused instead of started, 1e10 by default, which is
#'     several minutes. `Inf` lifts the limit.}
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
#' @seealso Start with [match_bars()], [match_clouds()] or [match_images()].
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
