m <- match_bars(quakes[1:200, c("long", "lat")], quakes$mag[1:200] >= 4.5)

test_that("rows can be filtered, and the result still works", {
  for (part in list(m[m$dimension == 1, ], subset(m, dimension == 1))) {
    expect_s3_class(part, "bar_matching")
    expect_output(print(part), "Degree 1")
    expect_plot(autoplot(part))
    expect_identical(cycles(part), cycles(m))
  }
  expect_output(print(m[0, ]), "0 rows")
  expect_equal(nrow(summary(m[0, ])), 0)
  expect_identical(class(m[1:3]), "data.frame")
  expect_null(attr(m[1:3], "comparison"))
  expect_identical(m[, "status"], m$status)
})

test_that("rows from elsewhere never borrow a map", {
  expect_identical(cycles(rbind(m[1:5, ], m[-(1:5), ])), cycles(m))
  both <- rbind(m, match_bars(unit_square, 1:4))
  expect_equal(nrow(both), nrow(m) + 5)
  expect_output(print(both), "Degree 1")
  expect_plot(autoplot(both))
  expect_refusal(cycles(both), "does not carry")
  m$domain_death[3] <- 99
  expect_refusal(kernel_barcode(m), "Row 3")
})

test_that("dplyr verbs keep the class while they keep the columns", {
  skip_if_not_installed("dplyr")
  loops <- dplyr::mutate(
    dplyr::arrange(dplyr::filter(m, dimension == 1), domain_birth),
    size = image_death - image_birth
  )
  expect_s3_class(loops, "bar_matching")
  expect_output(print(loops), "size")
  expect_identical(cycles(loops), cycles(m))
  expect_false(inherits(dplyr::select(m, status), "bar_matching"))
  counts <- dplyr::count(m, status)
  expect_false(inherits(counts, "bar_matching"))
  expect_equal(counts$n, as.vector(table(droplevels(m$status))))
  grouped <- dplyr::summarise(dplyr::group_by(m, dimension), n = dplyr::n())
  expect_equal(sum(grouped$n), nrow(m))
  expect_refusal(cycles(dplyr::bind_rows(m, match_bars(unit_square, 1:4))), "Row")
})

test_that("write.csv() loses nothing", {
  file <- withr::local_tempfile()
  write.csv(m, file, row.names = FALSE)
  back <- read.csv(file)
  back$status <- factor(back$status, levels(m$status))
  expect_same_matching(back, m)
})

test_that("tidy(), glance() and summary() count what is there", {
  small <- match_bars(polygon(8), c(1, 3, 5, 7))
  expect_equal(glance(small)[1:5], data.frame(
    domain_bars = 5L, codomain_bars = 9L, matched = 5L, domain_only = 0L,
    codomain_only = 4L
  ))
  expect_identical(class(tidy(small)), "data.frame")
  expect_equal(tidy(small)$domain_persistence[9], 2 - sqrt(2))
  expect_equal(summary(small)$longest_codomain_only, c(2 * sinpi(1 / 8), NA))
  expect_equal(glance(attr(small, "comparison")), glance(small))
})

test_that("a matching prints at a glance", {
  expect_snapshot({
    print(m, n = 3)
    summary(m)
    attr(m, "comparison")
  })
})
