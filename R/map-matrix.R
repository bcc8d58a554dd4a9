#' The matrix of a persistence map
#'
#' Column j of F writes the image of domain bar j, at its birth, in terms of the
#' codomain's bars. As in the paper, columns are ordered by birth and then
#' death, and rows by death and then birth.
#'
#' F and R depend on the chosen cycles, and so may change with `collapse`, the
#' order of the points or the version of the package. The matching does not.
#'
#' @param f A `persistence_map`, or a `bar_matching` made from one.
#' @param dimension Whole number: the degree. It may be left out if the map has
#'   degree 0 only.
#' @param reduced Logical. `TRUE` gives R, the result of reducing F from left to
#'   right, in which the last entry of each column marks a matched pair.
#' @return A sparse `dgCMatrix` with entries from 0 to `modulus - 1`. Row i is
#'   codomain bar i, and column j is domain bar j.
#' @examples
#' f <- matrix_map(
#'   rbind(c(0, 1), c(1, 1)),
#'   domain = data.frame(birth = c(1, 2), death = c(5, 4)),
#'   codomain = data.frame(birth = c(2, 1), death = c(3, 4))
#' )
#' map_matrix(f)
#' map_matrix(f, reduced = TRUE)
#' @export
map_matrix <- function(f, dimension, reduced = FALSE) {
  map <- as_map(f)
  if (missing(dimension)) {
    if (map$max_dim > 0) {
      abort_input("{.arg dimension} is missing: give the degree of the matrix.")
    }
    dimension <- 0
  }
  degree <- map_degree(completed(map), dimension)
  columns <- matrix_columns(degree, map$modulus, check_flag(reduced, "reduced"))
  loadNamespace("Matrix")
  cpp_sparse_matrix(columns, length(degree$codomain$birth))
}

matrix_columns <- function(degree, modulus, reduced) {
  if (!reduced) {
    return(degree$matrix)
  }
  native(cpp_reduced_matrix, degree, control = run_control(modulus = modulus))
}
