#' The matching that a persistence map induces
#'
#' @param f A `persistence_map`, or a `bar_matching` made from one.
#' @param method String:
#'   * `"additive"`, the paper's \eqn{P_f}: the pivots of the reduced matrix. It
#'     respects direct sums and determines the image barcode.
#'   * `"bauer_lesnick"`, \eqn{\chi_f}: it depends on the image barcode alone,
#'     and gives the longest bars the partners where endpoints are tied.
#'   * `"block"`, the block function \eqn{M_f}. It is not always a matching: one
#'     codomain bar may appear in several rows.
#'   * `"local"`, which pairs bars that are in the same place: see [barmatch_methods].
#' @inherit match_bars return
#' @references
#' Gonzalez-Diaz, R., Soriano-Trigueros, M. and Torras-Casas, A. Additive
#' partial matchings induced by persistence maps.
#' \doi{10.48550/arXiv.2006.11100}
#'
#' Bauer, U. and Lesnick, M. (2015). Induced matchings and the algebraic
#' stability of persistence barcodes. *Journal of Computational Geometry* 6(2).
#' @examples
#' f <- matrix_map(
#'   rbind(c(0, 0), c(1, 0)),
#'   domain = data.frame(birth = c(2, 2), death = c(3, 4)),
#'   codomain = data.frame(birth = c(1, 1), death = c(3, 3))
#' )
#' induced_matching(f)
#' induced_matching(f, "bauer_lesnick")
#' @export
induced_matching <- function(f,
                             method = c("additive", "bauer_lesnick", "block", "local")) {
  method <- check_choice(
    method, "method", c("additive", "bauer_lesnick", "block", "local")
  )
  single_map(f, "f")
  new_matching(stored_comparison(f), method)
}

# The partners of M_f, or of chi_f, which needs no matrix.
other_partners <- function(degree, method, modulus) {
  degree$matrix <- degree[["matrix"]] %||% diagonal_map(degree$partner)$matrix
  native(
    cpp_other_matching, degree, method == "block",
    control = run_control(modulus = modulus)
  )
}
