# Shared by the scripts in this folder, which run from the project's root.
set -euo pipefail

jobs=$(getconf _NPROCESSORS_ONLN)
strict="-Wall -Wextra -Wpedantic -Werror"

# All C++ with code of its own. RcppExports.cpp is generated, and each core_*.cpp only
# includes the files of one folder.
cpp_files() { find src tools -name '*.cpp' ! -name RcppExports.cpp ! -name 'core_*' | sort; }
header_files() { find src tools -name '*.h' | sort; }

# Other people's headers are system headers, so only our own code is judged.
cpp_flags() {
  echo -std=c++17 -Isrc -DEIGEN_DONT_VECTORIZE
  Rscript -e 'cat(paste("-isystem", c(R.home("include"),
    system.file("include", package = "Rcpp"),
    system.file("include", package = "RcppEigen"))))'
}

# Usage: build_core_tests folder compiler flags
# Each source folder is one unit, as in the package.
build_core_tests() {
  rm -rf "$1"
  mkdir -p "$1"
  find src/core tools/core-tests -name '*.cpp' | sort | while read -r file; do
    echo "#include \"$PWD/$file\"" >>"$1/$(dirname "$file" | tr / _).cpp"
  done
  for unit in "$1"/*.cpp; do
    echo "$unit" -o "${unit%.cpp}.o"
  done | xargs -P "$jobs" -L 1 "$2" -std=c++17 -Isrc $3 -c
  "$2" "$1"/*.o $3 -o "$1/core-tests"
}
