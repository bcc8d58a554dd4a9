# Installs CRAN's current versions of what barmatch needs, and of the optional packages
# that build in a minute or two. Usage: install-current.R repository
options(repos = c(CRAN = commandArgs(trailingOnly = TRUE)))
needed <- strsplit(read.dcf("DESCRIPTION", c("Imports", "LinkingTo")), ",")
wanted <- setdiff(
  c(
    sub("[ (].*", "", trimws(unlist(needed))),
    "dplyr", "jsonlite", "knitr", "png", "rmarkdown", "testthat", "withr"
  ),
  rownames(utils::installed.packages(priority = "base"))
)
current <- utils::available.packages()[wanted, "Version"]
outdated <- function() {
  installed <- utils::installed.packages(.Library, noCache = TRUE)[, "Version"]
  wanted[!(installed[wanted] == current) %in% TRUE]
}
if (length(outdated()) > 0) {
  utils::install.packages(
    outdated(), .Library,
    quiet = TRUE, Ncpus = parallel::detectCores()
  )
}
if (length(outdated()) > 0) {
  stop("Could not install the current ", toString(outdated()), call. = FALSE)
}
cat(R.version.string, "with", toString(paste(wanted, current)), "\n")
