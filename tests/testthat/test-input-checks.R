test_that("a hint names only an argument that the function has", {
  x <- unit_square
  expect_error(match_clouds(x, x, maxdim = 0), "Did you mean `max_dim`")
  error <- expect_error(
    differences(match_clouds(x, x), maxdim = 0), "no argument `maxdim`"
  )
  expect_no_match(conditionMessage(error), "max_dim")
  expect_error(difference_test(x, x, through = "intersection"), "no argument `through`")
  expect_error(difference_test(iris, by = "typo"), "typo", class = "barmatch_error")
})

test_that("the common options are formal arguments", {
  for (f in list(match_clouds, match_embeddings, difference_test, bar_prevalence)) {
    expect_true(all(c("max_dim", "threshold", "modulus") %in% names(formals(f))))
  }
})

test_that("advice is the same through lapply()", {
  withr::local_options(barmatch.memory = 1e4)
  advice <- function(code) conditionMessage(expect_error(code, class = "barmatch_error"))
  x <- as.matrix(quakes[1:4])
  expect_identical(
    sub(".*Use", "", advice(lapply(list(x), match_bars, 1:500))),
    sub(".*Use", "", advice(match_bars(x, 1:500)))
  )
})

test_that("names, places and p-values are the same in any unit", {
  first <- function(k) {
    tidy(differences(match_clouds(k * c(2, 4, 7), k * c(5, 9, 11))))[c("change", "at")]
  }
  expect_equal(first(0.1), first(1))
  withr::local_seed(1)
  x <- as.matrix(noisy_circles(80, rbind(c(0, 0)), 1))
  y <- as.matrix(noisy_circles(80, rbind(c(0, 0)), 1))
  p <- vapply(c(1, 1e160, 1e-170), function(k) {
    test <- withr::with_seed(2, difference_test(k * x, k * y[y[, 1] < 0.6, ], times = 39))
    min(test$p_value)
  }, 1)
  expect_equal(p, rep(p[1], 3))
  expect_lte(p[1], 0.05)
})

test_that("nothing large that was worked out on demand outlives its call", {
  held <- function() {
    vapply(recent$entries, function(x) !is.null(rlang::wref_key(x$weak)), NA)
  }
  remembered("small", 1)
  remembered("large", double(most_held_bytes / 8))
  gc()
  expect_identical(held(), c(FALSE, TRUE))
  expect_identical(remembered("small", 2), 1)
})
