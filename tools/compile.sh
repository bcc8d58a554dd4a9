#!/usr/bin/env bash
# The type check: all C++ under both compilers, with every warning an error.
source tools/common.sh

if grep -rlE '#include <(Rcpp|R\.h|Rinternals)' src/core; then
  echo "The core must not include R's headers."
  exit 1
fi
flags=$(cpp_flags)
# Some of GCC's warnings come from its optimiser, and none of Clang's.
for compiler in "g++ -O2" "clang++ -fsyntax-only"; do
  cpp_files | xargs -P "$jobs" -I{} \
    $compiler $flags -Wall -Wextra -Wpedantic -Werror -c {} -o /dev/null
done
