#' The matrix of a persistence map
#'
#' Column j of F writes the image of domain bar j, at its birth, in terms of the
#' codomain's bars. Rows and columns are in the order of the bars' numbers, which is by
#' birth and then death. The paper orders the rows by death and then birth instead. R is
#' reduced in that order, and `autoplot(f, "matrix")` shows it.
#'
#' F and R depend on the chosen cycles, and so may change with `collapse`, the
#' order of the points or the version of the package. The matching does not.
#'
#' @param f A `persistence_map`, or any matching.
#' @param dimension Whole number: the degree. It may be left out if the map has
#'   degree 0 only.
#' @param reduced Logical. `TRUE` gives R, the result of reducing F from left to
#'   right. In each column, the entry of the bar that dies last marks a pair of \eqn{P_f}.
#' @param side String: `"x"` or `"y"`, for the map between that side and the middle; see
#'   [barmatch_sides]. The default is the one map of a subset, or else that of x.
#' @return A sparse `dgCMatrix` with entries from 0 to `modulus - 1`. Row i is
#'   codomain bar i, and column j is domain bar j, as [barcode()] of `f` numbers them.
#' @examples
#' f <- matrix_map(
#'   rbind(c(0, 1), c(1, 1)),
#'   domain = data.frame(birth = c(1, 2), death = c(5, 4)),
#'   codomain = data.frame(birth = c(2, 1), death = c(3, 4))
#' )
#' map_matrix(f)
#' map_matrix(f, reduced = TRUE)
#' @export
map_matrix <- function(f, dimension, reduced = FALSE, side = NULL) {
  map <- map_of(check_comparison(f, "f"), side, with_matrix = TRUE)
  if (missing(dimension)) {
    if (map$max_dim > 0) {
      abort_input("{.arg dimension} is missing: give the degree of the matrix.")
    }
    dimension <- 0
  }
  degree <- numbered_degree(map, dimension, check_flag(reduced, "reduced"))
  loadNamespace("Matrix")
  cpp_sparse_matrix(degree$matrix, length(degree$codomain$birth))
}

# One degree, with F or R as its `matrix`.
numbered_degree <- function(map, dimension, reduced) {
  degree <- map_degree(map, dimension)
  if (reduced) {
    degree$matrix <- native(
      cpp_reduced_matrix, degree, control = run_control(modulus = map$modulus)
    )
  }
  degree
}
