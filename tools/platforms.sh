#!/usr/bin/env bash
# R's build on each platform, all C++ under libc++, and the core's tests for ARM64 and for Windows, in emulators.
source tools/common.sh

Rscript tools/check-build.R

ls src/*.cpp tools/core-tests/*.cpp | xargs -P "$jobs" -I{} clang++-16 $(cpp_flags) -stdlib=libc++ \
  -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES -Wall -Wextra -Werror -fsyntax-only {}

strict="-O1 $strict -static"
build_core_tests build/arm64 aarch64-linux-gnu-g++ "$strict -Wno-psabi -pthread"
(cd build/arm64 && qemu-aarch64 ./core-tests 4)

build_core_tests build/windows x86_64-w64-mingw32-g++-posix "$strict -pthread"
x86_64-w64-mingw32-objdump -d build/windows/src_*.o >build/windows/code.s
if grep -q '%ymm' build/windows/code.s; then
  echo "GCC on Windows misaligns the stack for AVX, so it must not get those kernels."
  exit 1
fi
cd build/windows
# Wine's folder links to the whole disk, and R CMD build follows links: keep it outside.
WINEPREFIX=$(mktemp -d)
export WINEPREFIX WINEDEBUG=-all
trap 'wineserver -k || true; wineserver -w; rm -rf "$WINEPREFIX"' EXIT
wine core-tests.exe 6 | tr -d '\r'
