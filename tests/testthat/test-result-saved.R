# What every verb gives for the objects that each release saved.

for (file in saved_files) {
  test_that(paste("every verb answers as version 0.4.0 did for", file), {
    skip_on_cran()
    expected <- readRDS(test_path("fixtures", "answers-0.4.0.rds"))[[file]]
    objects <- saved_results(file)
    expected <- expected[seq_along(expected) != match("test", names(expected), 0) |
      file == "format-4.rds"]
    expect_named(objects, names(expected))
    for (k in seq_along(objects)) {
      expect_released(verb_answers(objects[[k]]), expected[[k]], info = names(objects)[k])
      expect_output(print(objects[[k]]))
    }
  })

  test_that(paste("the verbs that came later take the matchings of", file), {
    skip_on_cran()
    for (x in Filter(can_locate, saved_results(file))) {
      if (!inherits(x, c("persistence_map", "bar_matching", "cloud_matching"))) next
      shape <- vapply(c("middle", "y"), function(side) {
        sum(barcode(x, side)$dimension == 1)
      }, 1L, USE.NAMES = FALSE)
      expect_equal(dim(map_matrix(x, 1, side = "y")), shape)
      expect_plot(autoplot(x, "cycles"))
      expect_plot(autoplot(differences(x)))
    }
  })
}

test_that("objects saved in format 5 still open, whole", {
  saved <- readRDS(test_path("fixtures", "format-5.rds"))
  answers <- lapply(saved$objects, format_5_answers)
  expect_released(answers, saved$answers)
  compared <- c("boxed", "map", "two", "clouds", "images")
  Map(function(old, new) {
    columns <- c("dimension", "change", "birth", "death", "size", "kept", "at")
    expect_equal(
      sort_rows(data.matrix(tidy(differences(old))[columns])),
      sort_rows(data.matrix(tidy(differences(new))[columns]))
    )
  }, saved$objects[compared], suppressMessages(format_5_examples())[compared])
})

test_that("objects saved in format 6 still open, whole", {
  saved <- readRDS(test_path("fixtures", "format-6.rds"))
  expect_equal(lapply(saved$objects, format_6_answers), saved$answers)
})
