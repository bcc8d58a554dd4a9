# What every verb gives for the objects that each release saved.

saved_results <- function(file) {
  saved <- readRDS(test_path("fixtures", file))
  objects <- c(
    saved$objects, saved$newer$maps, saved$newer$tables, saved$newer["test"],
    saved$verdicts
  )
  Filter(function(x) is.data.frame(x) || inherits(x, "persistence_map"), objects)
}

# One line that changes with any number or label in `x`, and with their order.
fingerprint <- function(x) {
  if (inherits(x, "ggplot")) {
    x <- c(list(x$data), lapply(x$layers, function(layer) layer$data))
    x <- unname(Filter(is.data.frame, x))
  }
  numbers <- rapply(list(x), how = "unlist", function(values) {
    if (is.character(values) || is.factor(values)) {
      values <- vapply(as.character(values), function(text) sum(utf8ToInt(text)), 1)
    }
    replace(as.double(values), !is.finite(values), -1)
  })
  paste(length(numbers), "values,", signif(sum(numbers * sqrt(seq_along(numbers))), 6))
}

of_sides <- function(verb, x, ...) {
  sides <- c("x", "y", "domain", "codomain")
  lapply(sides, function(side) {
    tryCatch(verb(x, side, ...), barmatch_error = function(error) NULL)
  })
}

verbs <- list(
  tidy = tidy, glance = glance, differences = function(x) tidy(differences(x)),
  cycles = function(x) of_sides(cycles, x),
  clusters = function(x) of_sides(bar_points, x, 0, 1),
  loss = function(x) attributes(matching_loss(x))$gradient,
  plot = ggplot2::autoplot, plot_cycles = function(x) ggplot2::autoplot(x, "cycles"),
  plot_differences = function(x) ggplot2::autoplot(differences(x))
)

for (format in 1:3) {
  test_that(paste("every verb answers as ever for format", format), {
    skip_on_cran()
    objects <- saved_results(paste0("format-", format, ".rds"))
    answers <- utils::capture.output(for (k in seq_along(objects)) {
      cat("==", names(objects)[k], "\n")
      x <- objects[[k]]
      print(x)
      print(summary(x))
      tryCatch(print(differences(x), n = 1), barmatch_error = function(error) NULL)
      for (verb in names(verbs)) {
        answer <- tryCatch(fingerprint(verbs[[verb]](x)), error = function(error) NULL)
        if (!is.null(answer)) cat(verb, ": ", answer, "\n", sep = "")
      }
    })
    expect_snapshot(writeLines(answers))
  })
}
