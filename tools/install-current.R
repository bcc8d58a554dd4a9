# Installs CRAN's current rlang, ggplot2 and dplyr into one folder, with the newer
# versions of other packages that they ask for. Usage: install-current.R folder
folder <- commandArgs(trailingOnly = TRUE)
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
.libPaths(c(folder, .libPaths()))
if ("@CRAN@" %in% getOption("repos")) {
  utils::chooseCRANmirror(ind = 1, local.only = TRUE)
}
wanted <- c("rlang", "ggplot2", "dplyr")
current <- utils::available.packages()[wanted, "Version"]
versions <- function() {
  utils::installed.packages(folder, noCache = TRUE)[, "Version"][wanted]
}
outdated <- wanted[!(versions() == current) %in% TRUE]
if (length(outdated) > 0) {
  utils::install.packages(outdated, folder, quiet = TRUE, Ncpus = parallel::detectCores())
}
if (!isTRUE(all(versions() == current))) {
  stop("Could not install the current ", toString(wanted), call. = FALSE)
}
cat("Testing with", toString(paste(wanted, current)), "\n")
