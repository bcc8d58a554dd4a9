all_results <- function() {
  withr::local_seed(1)
  x <- ring_points(40)
  mask <- planted_mask()
  list(
    match_bars(x, 1:20), match_clouds(x, x + 0.1), match_images(mask$x, mask$y),
    barcode(x),
    bar_prevalence(x, 3), track_bars(list(x, x + 0.1)), subset_quality(x, 1:20),
    differences(match_bars(x, 1:20)),
    score_segmentation(mask$x, mask$y), difference_test(x, x + 0.1, times = 19)
  )
}

test_that("all results have the same verbs, and ignore no argument", {
  skip_on_cran()
  for (result in all_results()) {
    expect_s3_class(result, "barmatch_result")
    first <- result$dimension == 0
    expect_identical(subset(result, dimension == 0), result[first, ])
    expect_equal(attributes(result[first, ])[names(barmatch:::carried(result))],
                 barmatch:::carried(result))
    whole <- rbind(result[first, ], result[!first, ])
    expect_equal(barmatch:::carried(whole), barmatch:::carried(result))
    expect_setequal(
      names(attributes(as.data.frame(result))), c("names", "row.names", "class")
    )
    expect_identical(class(tidy(result)), "data.frame")
    expect_s3_class(summary(result), "data.frame")
    expect_s3_class(glance(result), "data.frame")
    for (part in list(result, result[0, ], result[1:2])) expect_output(print(part))
    for (verb in list(tidy, glance, summary)) {
      expect_refusal(verb(result, colour = 1), "colour")
    }
  }
})

test_that("dplyr keeps what `[` keeps", {
  skip_if_not_installed("dplyr")
  for (result in all_results()) {
    kept <- dplyr::mutate(dplyr::filter(result, dimension == 0), more = 1)
    expect_identical(class(kept), class(result))
    expect_equal(barmatch:::carried(kept), barmatch:::carried(result))
  }
})

test_that("bound results never locate a bar in the wrong data", {
  a <- b <- matrix(FALSE, 9, 9)
  a[2:3, 2:3] <- b[6:7, 6:7] <- TRUE
  parts <- list(match_images(a, a), match_images(b, b))
  assigned <- parts[[1]]
  assigned[1, ] <- parts[[2]]
  bound <- list(do.call(rbind, parts)[2, ], assigned)
  if (requireNamespace("dplyr", quietly = TRUE)) {
    bound <- c(bound, list(dplyr::bind_rows(parts)[2, ]))
  }
  for (both in bound) expect_refusal(bar_points(both, "x", 0, bar = 1), "does not carry")
  expect_equal(bar_points(rbind(parts[[2]], parts[[2]])[2, ], "x", 0, bar = 1), which(b))
})

test_that("results with equal rows and other data are not equal", {
  x <- polygon(8)
  expect_equal(
    as.data.frame(match_clouds(x, x)), as.data.frame(match_clouds(x + 1, x + 1))
  )
  expect_false(isTRUE(all.equal(match_clouds(x, x), match_clouds(x + 1, x + 1))))
  expect_failure(expect_equal(match_clouds(x, x), match_clouds(x + 1, x + 1)))
})
