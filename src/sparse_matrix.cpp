// From the package's sparse columns to the Matrix package's dgCMatrix.
#include <RcppEigen.h>

#include "convert.h"

// [[Rcpp::export(rng = false)]]
Eigen::SparseMatrix<double> cpp_sparse_matrix(const Rcpp::List& matrix, int rows) {
  const barmatch::SparseMatrix columns =
      barmatch::read_matrix(matrix, static_cast<std::size_t>(rows),
                            static_cast<std::size_t>(Rf_xlength(matrix["start"]) - 1));
  Eigen::SparseMatrix<double> result(rows, columns.columns());
  result.reserve(static_cast<Eigen::Index>(columns.entries.size()));
  for (barmatch::Index j = 0; j < columns.columns(); ++j) {
    result.startVec(j);
    for (const barmatch::Entry& entry : columns[j])
      result.insertBack(entry.index, j) = entry.value;
  }
  result.finalize();
  return result;
}
