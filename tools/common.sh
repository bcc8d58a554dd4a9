# Shared by the scripts in this folder, which run from the project's root.
set -euo pipefail

jobs=$(getconf _NPROCESSORS_ONLN)

# All C++ that people write: RcppExports.cpp is generated.
cpp_files() { find src tools -name '*.cpp' ! -name RcppExports.cpp | sort; }
header_files() { find src tools -name '*.h' | sort; }

# Other people's headers are system headers, so only our own code is judged.
cpp_flags() {
  echo -std=c++17 -Isrc -DEIGEN_DONT_VECTORIZE
  Rscript -e 'cat(paste("-isystem", c(R.home("include"),
    system.file("include", package = "Rcpp"),
    system.file("include", package = "RcppEigen"))))'
}
