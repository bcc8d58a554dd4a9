#!/usr/bin/env bash
# check:         R CMD check --as-cran, without the parts that need a network or LaTeX.
# check-current: the same with conda-forge's newest R and CRAN's current packages.
# check-minimal: the same, with none of the optional packages in sight.
# check-install: the README's examples, one of each kind, installed from the tarball and from git.
# Each mostly uses one core, so those that are named run at once.
source tools/common.sh

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export MAKEFLAGS=-j$jobs
# CRAN allows an example 5 s, on a core of its own. These checks share theirs.
export _R_CHECK_EXAMPLE_TIMING_THRESHOLD_=$((5 * ($# + 1)))
# Building the tarball and each check install the package. With ccache, each compiler
# builds it once.
export CCACHE_DIR=$root/build/ccache CCACHE_NOHASHDIR=1 R_MAKEVARS_USER=$work/cached.mk
printf '%s\n' 'CXX17 := ccache $(CXX17)' 'CXX17FLAGS += -g0' >"$R_MAKEVARS_USER"
cd "$work"

# Any arguments are a command that starts another R.
build_tarball() {
  "$@" R CMD build "$root" >build.log 2>&1 || { cat build.log; exit 1; }
  tarball=$(ls "$PWD"/barmatch_*.tar.gz)
}

# Any arguments are a command that starts another R.
check() {
  # --as-cran asks CRAN whether absent packages are orphaned, and has no switch for that.
  mkdir -p web/packages
  Rscript -e 'saveRDS(data.frame(Package = "", Maintainer = ""), "web/packages/packages.rds")'
  export R_CRAN_WEB=file://$work
  # Debug symbols, which R's default flags add, would count as the package's size.
  _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
    _R_CHECK_FORCE_SUGGESTS_=false _R_SHLIB_STRIP_=true \
    R_STRIP_SHARED_LIB="strip -S" "$@" R CMD check --as-cran --no-manual "$tarball"
  if grep -i 'warning' barmatch.Rcheck/00install.out; then exit 1; fi
  # These notes are about the machine: absent optional packages and the links to their help,
  # the flags with which its R was built, and the size that these give the library.
  ! grep -E '(ERROR|WARNING|NOTE)$' barmatch.Rcheck/00check.log |
    grep -vE '^Status|(package dependencies|Rd cross-references|compilation flags used|package size) .* NOTE$'
}

# Links the named packages, with all that they need, into a library of their own.
isolate() {
  mkdir needed
  Rscript -e 'all <- installed.packages()
    all <- all[!duplicated(rownames(all)), ]
    wanted <- c("barmatch", commandArgs(TRUE))
    needed <- unique(c(wanted[-1], unlist(tools::package_dependencies(wanted, all, recursive = TRUE))))
    paths <- find.package(intersect(needed, rownames(all)))
    invisible(file.symlink(paths[dirname(paths) != .Library], "needed"))' "$@"
  # The site's Renviron could add its libraries back.
  : >Renviron
  export R_ENVIRON=$work/Renviron R_LIBS=$work/needed R_LIBS_SITE=$work/needed \
    R_LIBS_USER=$work/needed
}

run_readme() {
  awk '/^```r$/ { inside = 1; next } /^```$/ { inside = 0 } inside' \
    "$root/README.md" >example.R
  R_LIBS=$work/$1 Rscript -e "stopifnot(startsWith(find.package('barmatch'), '$(pwd -P)/$1'))" \
    -e 'source("example.R", print.eval = TRUE)' >example.log
  grep -m 1 '<bar_matching>' example.log
}

run_one() {
  case $1 in
    check) check ;;
    check-current)
      current=${XDG_CACHE_HOME:-$HOME/.cache}/barmatch/r-current
      (cd "$root" && tools/install-current.sh "$current")
      export R_LIBS= R_LIBS_USER=$current/lib/R/library R_LIBS_SITE=$current/lib/R/library
      build_tarball micromamba run --prefix "$current"
      check micromamba run --prefix "$current"
      ;;
    check-minimal)
      isolate testthat withr knitr rmarkdown
      Rscript -e 'stopifnot(!nzchar(system.file(package = "sf")))'
      check
      ;;
    check-install)
      isolate remotes
      mkdir from-tarball from-git
      R CMD INSTALL --library=from-tarball "$tarball" >install.log 2>&1 || { cat install.log; exit 1; }
      run_readme from-tarball
      Rscript -e "remotes::install_git('file://$root', git = 'external', lib = '$work/from-git',
        dependencies = FALSE, upgrade = 'never', quiet = TRUE)"
      run_readme from-git
      ;;
  esac
}

[ "$*" = check-current ] || build_tarball
declare -A processes
for name in "$@"; do
  mkdir "$name"
  (
    work=$work/$name
    cd "$work"
    run_one "$name"
  ) >"$name.log" 2>&1 &
  processes[$name]=$!
done
status=0
for name in "$@"; do
  wait "${processes[$name]}" || { status=1 && echo "$name FAILED" >>"$name.log"; }
  echo "-- $name"
  cat "$name.log"
done
exit $status
