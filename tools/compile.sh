#!/usr/bin/env bash
# The type check: all C++ under both compilers, with every warning an error.
source tools/common.sh

if grep -rlE '#include <(Rcpp|R\.h|Rinternals)' src/core; then
  echo "The core must not include R's headers."
  exit 1
fi
flags=$(cpp_flags)
for compiler in g++ clang++; do
  cpp_files | xargs -P "$jobs" -I{} \
    "$compiler" $flags -O2 -Wall -Wextra -Wpedantic -Werror -c {} -o /dev/null
done
