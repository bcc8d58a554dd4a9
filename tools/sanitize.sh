#!/usr/bin/env bash
# The core's property tests under AddressSanitizer with UBSan, and ThreadSanitizer.
source tools/common.sh

run() {
  local sanitizers=$1 rounds=$2 folder=build/sanitize-${1%%,*}
  build_core_tests "$folder" g++ "-O1 -g1 -pthread -D_GLIBCXX_ASSERTIONS -DBARMATCH_CHECKED $3
    $strict -fsanitize=$sanitizers -fno-sanitize-recover=all"
  # ThreadSanitizer cannot map its shadow memory under some kernels' randomisation.
  local launcher="setarch $(uname -m) -R"
  $launcher true 2>/dev/null || launcher=
  (cd "$folder" && TSAN_OPTIONS=halt_on_error=1 $launcher ./core-tests "$rounds")
}

# The exact predicates must hold with fused multiply-add off, and on where there is one.
run address,undefined 36 -ffp-contract=off
run thread 12 "-ffp-contract=fast $(grep -qw fma /proc/cpuinfo 2>/dev/null && echo -mfma || true)"
