# Lints all R code: the package, its tests and vignettes, bench/ and tools/.
library(barmatch)
library(testthat)

# lintr looks names up from the namespace, and so finds these helpers last.
helpers <- new.env()
for (file in c(Sys.glob("tests/testthat/helper-*.R"), "bench/common.R")) {
  sys.source(file, helpers)
}
attach(helpers, warn.conflicts = FALSE)

files <- list.files(
  c("R", "tests", "vignettes", "bench", "tools"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
lints <- lapply(setdiff(files, "R/RcppExports.R"), lintr::lint)
for (found in Filter(length, lints)) print(found)
quit(status = as.integer(sum(lengths(lints)) > 0))
