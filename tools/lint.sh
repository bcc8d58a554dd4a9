#!/usr/bin/env bash
# lintr, clang-format and clang-tidy on all code. With --fix, it only reformats the C++.
# With --deep, the static analyser follows calls further, which takes three times as long.
source tools/common.sh

if [ "${1:-}" = --fix ]; then
  clang-format -i $(cpp_files) $(header_files)
  exit
fi

clang-format --dry-run --Werror $(cpp_files) $(header_files)
Rscript tools/lint.R
depth=$([ "${1:-}" = --deep ] && echo deep || echo shallow)
# Clang takes each file by itself, which shows that the file includes what it needs.
cpp_files | xargs -P "$jobs" -I{} clang-tidy --quiet {} -- $(cpp_flags) $strict \
  -Xclang -analyzer-config -Xclang "mode=$depth" 2>&1 |
  { grep -v 'warnings\? generated' || true; }
