#!/usr/bin/env bash
# The type check: builds the package under g++ with every warning an error, into build/lib.
# `make lint` does the same under clang, and `make sanitize` for the core's tests.
source tools/common.sh

if grep -rlE '#include <(Rcpp|R\.h|Rinternals)' src/core; then
  echo "The core must not include R's headers."
  exit 1
fi
cat >build/strict.mk <<EOF
CXX17FLAGS += -g0 $(cpp_flags | xargs) $strict
RcppExports.o: CXX17FLAGS += -w
EOF
R_MAKEVARS_USER=$PWD/build/strict.mk MAKEFLAGS=-j$jobs \
  R CMD INSTALL --preclean --library=build/lib . >build/install.log 2>&1 ||
  { cat build/install.log; exit 1; }
touch build/installed
