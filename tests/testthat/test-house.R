# The direction of the calls and the includes. These tests need the sources.
source_root <- function() {
  root <- testthat::test_path("..", "..")
  testthat::skip_if_not(dir.exists(file.path(root, "src", "core")))
  root
}

test_that("the matching's own files never call into the applications", {
  files <- list.files(file.path(source_root(), "R"), full.names = TRUE)
  code <- lapply(files, parse, keep.source = FALSE)
  of_apps <- startsWith(basename(files), "app-")
  assignments <- Filter(function(x) rlang::is_call(x, "<-"), do.call(c, code[of_apps]))
  defined <- vapply(assignments, function(x) as.character(x[[2]]), "")
  expect_gt(length(defined), 100)
  for (k in which(!of_apps)) {
    used <- codetools::findGlobals(rlang::new_function(NULL, as.call(c(`{`, code[[k]]))))
    expect_identical(intersect(used, defined), character(), info = basename(files[k]))
  }
})

test_that("no include runs upward in the core", {
  layers <- list(
    "base", "algebra", "geometry", "loops", "map", "cells",
    c("flag", "simplicial", "cubical", "alpha"), c("masks", "populations")
  )
  level <- rlang::set_names(rep(seq_along(layers), lengths(layers)), unlist(layers))
  core <- file.path(source_root(), "src", "core")
  for (file in list.files(core, recursive = TRUE)) {
    own <- sub("/.*", "", file)
    lines <- grep("^#include \"core/", readLines(file.path(core, file)), value = TRUE)
    others <- setdiff(sub("^#include \"core/([a-z]+)/.*", "\\1", lines), own)
    expect_true(all(level[others] < level[[own]]), info = file)
  }
})
