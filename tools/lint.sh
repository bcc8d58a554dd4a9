#!/usr/bin/env bash
# lintr, clang-format and clang-tidy on all code. With --fix, only reformats the C++.
source tools/common.sh

if [ "${1:-}" = --fix ]; then
  clang-format -i $(cpp_files) $(header_files)
  exit
fi

clang-format --dry-run --Werror $(cpp_files) $(header_files)
Rscript tools/lint.R
cpp_files | xargs -P "$jobs" -I{} clang-tidy --quiet {} -- $(cpp_flags) 2>&1 |
  { grep -v 'warnings\? generated' || true; }
