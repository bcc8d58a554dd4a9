test_that("a subset can be named in every way", {
  x <- mtcars[c("mpg", "wt")]
  chosen <- mtcars$am == 1
  expected <- match_bars(x, chosen)
  ways <- list(
    rev(which(chosen)), as.double(which(chosen)), rownames(x)[chosen],
    x[chosen, 2:1], as.matrix(x)[chosen, ], matrix(which(chosen)),
    x[rep(which(chosen), 2), ]
  )
  for (subset in ways) expect_identical(match_bars(x, subset), expected)
  expect_same_matching(match_bars(dist(x), rownames(x)[chosen]), expected)
  expect_same_matching(match_bars(cbind(x, chosen), "chosen"), expected)
})

test_that("a bad subset is named by position", {
  skip_on_cran()
  run <- function(subset) match_bars(unit_square, subset)
  expect_refusal(run(c(1, 0)), "value 0 in position 2")
  expect_refusal(run(c(1.5, 2)), "value 1.5 in position 1")
  expect_refusal(run(c(1, 5, -1)), "values 5 and -1 in positions 2 and 3")
  expect_refusal(run(c(1, NA)), "NA in position 2")
  expect_refusal(run(c(2, 3, 2)), "repeats row 2, in position 3")
  expect_refusal(run(TRUE), "1 logical value.*4 points")
  expect_refusal(run(c(TRUE, NA, TRUE, TRUE)), "NA in position 2")
  expect_refusal(run("a"), "name `a`")
  expect_refusal(run(NULL), "NULL")
  expect_refusal(run(rbind(c(0, 0), c(2, 2))), "row 2 of `subset`")
  expect_refusal(run(cbind(0, 0, 0)), "3 coordinates")
  expect_refusal(match_bars(unit_square), "`subset` is missing")
  expect_refusal(match_bars(dist(unit_square), unit_square), "no coordinates")
  expect_refusal(match_bars(c(a = 1, a = 2), "a"), "several rows")
})
