// From the package's sparse columns to the Matrix package's dgCMatrix.
#include <RcppEigen.h>

// [[Rcpp::export(rng = false)]]
Eigen::SparseMatrix<double> cpp_sparse_matrix(const Rcpp::List& matrix, int rows) {
  const Rcpp::IntegerVector start = matrix["start"];
  const Rcpp::IntegerVector row = matrix["row"];
  const Rcpp::IntegerVector value = matrix["value"];
  Eigen::SparseMatrix<double> result(rows, start.size() - 1);
  result.reserve(row.size());
  for (R_xlen_t j = 0; j + 1 < start.size(); ++j) {
    result.startVec(j);
    for (int k = start[j]; k < start[j + 1]; ++k)
      result.insertBack(row[k] - 1, j) = value[k];
  }
  result.finalize();
  return result;
}
