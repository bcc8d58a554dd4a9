#!/usr/bin/env bash
# Installs conda-forge's newest R into one folder, with CRAN's current versions of the
# packages that the check needs. A folder that is there already is brought up to date.
# Usage: install-current.sh folder
set -euo pipefail

if ! command -v micromamba >/dev/null; then
  echo "micromamba is needed to install the newest R: see https://mamba.readthedocs.io"
  exit 1
fi
# CRAN's fs and png build against libuv, zlib and libpng, which they find by pkg-config.
programs=(r-base libuv zlib libpng pkg-config)
if [ -d "$1/conda-meta" ]; then action=update; else action=create; fi
micromamba "$action" --yes --quiet --prefix "$1" --channel conda-forge "${programs[@]}"

# The new R takes its repository from the machine's, and nothing else.
repository=$(Rscript -e 'if ("@CRAN@" %in% getOption("repos")) {
  utils::chooseCRANmirror(ind = 1, local.only = TRUE)
}
cat(getOption("repos")[[1]])')
# These packages only serve the check, so they are built quickly and not for speed.
printf '%s = -O0\n' CFLAGS CXXFLAGS CXX11FLAGS CXX14FLAGS CXX17FLAGS CXX20FLAGS >"$1/quick.mk"
R_LIBS= R_LIBS_USER=$1/lib/R/library R_LIBS_SITE=$1/lib/R/library R_MAKEVARS_USER=$1/quick.mk \
  micromamba run --prefix "$1" Rscript tools/install-current.R "$repository"
