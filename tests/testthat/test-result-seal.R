test_that("objects saved in format 1 still open, whole", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  expect_released(saved_answers(saved$objects), saved$answers)
  for (object in saved$objects) expect_output(print(object))
  expect_plot(autoplot(saved$objects$matching, "cycles"))
  for (object in saved$objects[c("matching", "quality", "clouds", "prevalence")]) {
    expect_plot(autoplot(object))
  }
})

test_that("objects saved in format 2 still open, whole", {
  saved <- readRDS(test_path("fixtures", "format-2.rds"))
  expect_released(saved_answers(saved$objects), saved$answers)
  expect_released(newer_answers(saved$newer), saved$newer_answers)
  for (object in c(saved$newer$maps, saved$newer$tables)) {
    expect_output(print(object))
    expect_plot(autoplot(object))
  }
})

test_that("matchings of format 2 give verdicts too", {
  saved <- readRDS(test_path("fixtures", "format-2.rds"))
  pick <- function(newer) c(newer$maps, newer$tables[c("images", "clouds", "embeddings")])
  Map(function(old, new) {
    columns <- c("dimension", "change", "birth", "death", "size", "kept")
    expect_equal(tidy(differences(old))[columns], tidy(differences(new))[columns])
    expect_false(anyNA(differences(old)$at))
    expect_equal(glance(old), glance(new))
  }, pick(saved$newer), pick(suppressMessages(newer_examples())))
})

test_that("objects saved in format 3 still open, whole", {
  saved <- readRDS(test_path("fixtures", "format-3.rds"))
  expect_released(saved_answers(saved$objects), saved$answers)
  expect_released(newer_answers(saved$newer), saved$newer_answers)
  expect_released(verdict_answers(saved$verdicts), saved$verdict_answers)
  for (object in saved$verdicts) {
    expect_output(print(object))
    expect_plot(autoplot(object))
  }
})

test_that("objects saved in format 4 still open, whole", {
  saved <- readRDS(test_path("fixtures", "format-4.rds"))
  expect_released(population_answers(saved$objects), saved$answers)
  for (object in saved$objects) expect_output(print(object))
})

test_that("a sieved filtration saved in format 1 still projects", {
  saved <- readRDS(test_path("fixtures", "format-1-sieve.rds"))
  expect_same_matching(match_bars(saved$collapsed, 1:40), match_bars(saved$points, 1:40))
})

test_that("objects survive a fresh session", {
  skip_on_cran()
  objects <- saved_examples()
  files <- c(withr::local_tempfile(), withr::local_tempfile())
  saveRDS(objects, files[1])
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(c(
    "library(barmatch)",
    "files <- commandArgs(TRUE)",
    "x <- readRDS(files[1])",
    "saveRDS(list(match_bars(x$prepared, 1:9), cycles(x$matching),",
    "  map_matrix(x$map, 1), isNamespaceLoaded('ggplot2')), files[2])"
  ), script)
  withr::local_envvar(
    R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = ""
  )
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c(script, files)))
  expect_identical(readRDS(files[2]), list(
    match_bars(objects$prepared, 1:9), cycles(objects$matching),
    map_matrix(objects$map, 1), FALSE
  ))
})

test_that("objects and threads survive a fork", {
  skip_on_os("windows")
  objects <- saved_examples()
  job <- parallel::mcparallel(saved_answers(objects))
  expect_identical(parallel::mccollect(job)[[1]], saved_answers(objects))
})

test_that("edited objects are refused, not trusted", {
  skip_on_cran()
  objects <- saved_examples()
  objects$rips$size <- 1e6L
  objects$flag$to[1] <- 99L
  objects$collapsed$log$apex[1] <- 1000L
  objects$prepared$prepared$side$words[[1]] <- NULL
  for (x in objects[c("rips", "flag", "collapsed", "prepared")]) {
    expect_refusal(match_bars(x, 1:2), "`x`.*edited")
  }
  objects$map$maps$y[[1]]$matrix$row[1] <- -5L
  expect_refusal(kernel_barcode(objects$map), "`f`.*edited")
  attr(objects$matching, "comparison")$settings$modulus <- 4L
  expect_refusal(cycles(objects$matching), "edited")
  objects$algebraic$format <- 99L
  expect_refusal(induced_matching(objects$algebraic), "newer version")
  expect_refusal(barcode(structure(list(), class = "persistence_map")), "edited")
})

test_that("damage to any field of any object is an error, and never a crash", {
  skip_on_cran()
  withr::local_seed(1)
  withr::local_options(barmatch.threads = 1)
  for (case in damageable()) {
    outcome <- function(x) {
      tryCatch(is.null(suppressMessages(case[[2]](x))), error = identity)
    }
    expect_false(outcome(case[[1]]))
    unclear <- character()
    for_each_damage(case[[1]], kinds = damages[1:7], function(x, label) {
      result <- outcome(x)
      if (inherits(result, "error") && !inherits(result, "barmatch_error")) {
        unclear <<- c(unclear, label)
      }
    })
    expect_identical(unclear, character())
    # The core has to survive by itself what the outline does not show.
    for_each_damage(case[[1]], disguised = TRUE, function(x, label) {
      suppressWarnings(outcome(x))
    })
  }
})

test_that("the core checks sizes and indices, and a preparation its data", {
  disguised <- function(x, ...) {
    seal(utils::modifyList(unseal(x, class(x)), list(...)), class(x))
  }
  graph <- flag_filtration(ring(4))
  expect_refusal(barcode(disguised(graph, to = c(2L, 3L, 9L, 4L))), "`edges` do not fit")
  image <- cubical_filtration(volcano)
  expect_refusal(barcode(disguised(image, sizes = c(90L, 61L))), "`sizes` do not fit")
  prepared <- prepare_codomain(polygon(12))
  prepared$values <- 2 * prepared$values
  expect_equal(barcode(prepared), barcode(2 * polygon(12)))
})

test_that("the saved results of what is gone are data frames with all their columns", {
  test <- readRDS(test_path("fixtures", "format-3.rds"))$newer$test
  expect_output(print(test), "p_adjusted")
  expect_named(tidy(test), names(test))
  expect_named(test[1, ], names(test))
})
