#!/usr/bin/env bash
# The type check: all C++ under both compilers, with every warning an error.
source tools/common.sh

if grep -rlE '#include <(Rcpp|R\.h|Rinternals)' src/core; then
  echo "The core must not include R's headers."
  exit 1
fi
flags=$(cpp_flags)
strict="$flags -Wall -Wextra -Wpedantic -Werror"
# Clang takes each file by itself, which shows that it includes what it needs. Some of GCC's
# warnings come from its optimiser, so it takes the units that the package is built from.
cpp_files | xargs -P "$jobs" -I{} clang++ $strict -fsyntax-only {}
ls src/*.cpp tools/core-tests/*.cpp | grep -v RcppExports |
  xargs -P "$jobs" -I{} g++ $strict -O2 -c {} -o /dev/null
