# Installs what is missing for one purpose: run, test, develop, platforms or bench.
# Debian's built packages come first where apt can be used, and CRAN after that.

listed <- function(fields) {
  entries <- read.dcf("DESCRIPTION", fields)
  entries <- trimws(unlist(strsplit(entries, ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

any_version <- function(...) sapply(c(...), function(name) "0.0")

lacking <- function(packages) {
  recent <- vapply(names(packages), function(name) {
    nzchar(system.file(package = name)) &&
      utils::packageVersion(name) >= packages[[name]]
  }, NA)
  names(packages)[!recent]
}

quietly <- function(command) {
  suppressWarnings(system(command, ignore.stdout = TRUE, ignore.stderr = TRUE)) == 0
}

apt_install <- function(names) {
  sudo <- if (Sys.info()[["effective_user"]] != "root") "sudo -n"
  apt <- paste(sudo, "env DEBIAN_FRONTEND=noninteractive apt-get -qq")
  if (length(names) == 0 || !quietly(paste(apt, "update"))) {
    return(invisible())
  }
  names <- Filter(function(name) quietly(paste(apt, "-s install", name)), names)
  if (length(names) > 0) {
    message("Installing with apt: ", toString(names))
    system(paste(
      apt, "install -y --no-install-recommends", paste(names, collapse = " ")
    ), ignore.stdout = TRUE)
  }
}

cran_install <- function(names) {
  if (length(names) == 0) {
    return(invisible())
  }
  message("Installing from CRAN: ", toString(names))
  if ("@CRAN@" %in% getOption("repos")) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  # Optional packages only serve the tests, so they are built quickly and not for speed.
  if (purpose %in% c("test", "develop") && !any(names %in% names(required))) {
    flags <- tempfile()
    writeLines(paste0("CXX", c("", 11, 14, 17), "FLAGS = -O0"), flags)
    Sys.setenv(R_MAKEVARS_USER = flags)
  }
  # Not into build/lib, which is for barmatch alone, unless nothing else is writable.
  writable <- Filter(function(path) file.access(path, 2) == 0, .libPaths())
  utils::install.packages(
    names, writable[min(2, length(writable))],
    quiet = TRUE, Ncpus = parallel::detectCores()
  )
}

purpose <- commandArgs(trailingOnly = TRUE)
required <- c(listed(c("Imports", "LinkingTo")), switch(purpose,
  test = listed("Suggests")[c("testthat", "withr", "jsonlite")],
  develop = c(
    listed("Suggests")[c("testthat", "withr", "jsonlite", "knitr", "rmarkdown")],
    any_version("lintr", "remotes", "roxygen2")
  )
))
# Tests and benchmarks skip what they cannot have.
optional <- switch(purpose,
  test = ,
  # Rvcg takes minutes to compile, so the tests of PLY files wait for `make release`.
  develop = listed("Suggests")[names(listed("Suggests")) != "Rvcg"],
  platforms = listed("Suggests")["Rvcg"],
  bench = any_version(
    "energy", "FNN", "quitefastmst", "png", "spatstat.data", "spatstat.geom", "uwot"
  )
)
# Debian's name for each tool, and a command that succeeds where it is present.
tools <- switch(purpose,
  develop = c(
    clang = "clang++ --version", `clang-format` = "clang-format --version",
    `clang-tidy` = "clang-tidy --version", pandoc = "pandoc --version",
    qpdf = "qpdf --version", git = "git --version", ccache = "ccache --version"
  ),
  platforms = c(
    `clang-16` = "clang++-16 --version", `libc++-16-dev` = "dpkg -s libc++-16-dev",
    `g++-aarch64-linux-gnu` = "aarch64-linux-gnu-g++ --version",
    `qemu-user` = "qemu-aarch64 --version", wine = "command -v wine",
    wine64 = "dpkg -s wine64",
    `g++-mingw-w64-x86-64-posix` = "x86_64-w64-mingw32-g++-posix --version"
  ),
  bench = c(
    ripser = "command -v ripser", time = "test -x /usr/bin/time",
    `gudhi-utils` = "command -v gudhi-alpha-complex-3d-persistence"
  )
)

wanted <- c(required, optional)
debian_r <- normalizePath(R.home()) == "/usr/lib/R"
apt_install(c(
  names(tools)[!vapply(tools, quietly, NA)],
  if (debian_r) sprintf("r-cran-%s", tolower(unique(lacking(wanted)))),
  if ("TDA" %in% lacking(wanted)) "libgmp-dev",
  if (debian_r && "Rvcg" %in% lacking(wanted)) "r-cran-rcpparmadillo"
))
if (purpose == "bench" && !quietly(tools[["ripser"]])) {
  wanted <- c(wanted, any_version("ripserr"))
}
cran_install(unique(lacking(wanted)))
if (length(lacking(required)) > 0) {
  stop("Could not install: ", toString(lacking(required)), call. = FALSE)
}
