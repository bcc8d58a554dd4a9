# The rows of populations(), and those of a test that are populations: their points, and
# their words.

only_populations <- function(x) {
  inherits(x, "bar_populations") || (inherits(x, "difference_test") &&
    (all(is_population(x)) && (nrow(x) > 0 || is.null(stored_comparison(x)))))
}

scan_points <- function(scan, branch) renamed(branch_points(scan$tree, branch), scan$rows)

# For each row of `x`, its `pair` of the samples, and its `branch` in that pair's tree.
located_populations <- function(x, samples) {
  rows <- needed_columns(x, c("at", "points"), "x")
  Map(function(pair, at, points) {
    scan <- pair$scan
    branch <- branch_at(scan$tree, vertices_at(scan, at), points)
    if (is.na(branch)) {
      abort_input(
        "A row of {.arg x} was edited, or comes from another result, so it does not fit \\
         the data that it carries.",
        i = "Use the result as it was made, or only filtered."
      )
    }
    list(pair = pair, branch = branch)
  }, samples$pairs[pairs_of_rows(x, samples)], rows$at, rows$points)
}

# The user's rows of each population.
population_members <- function(x, samples = stored_samples(x)) {
  lapply(located_populations(x, samples), function(found) {
    scan_points(found$pair$scan, found$branch)
  })
}

#' @export
listed_points.barmatch_result <- function(x) { # nolint: object_name_linter.
  if (only_populations(x)) {
    function() sort(unique(as.integer(unlist(population_members(x)))))
  }
}

percent <- function(share) paste0(vapply(100 * share, function(x) rounded(x), ""), "%")

# What a population of these `classes` is called, among `all` the classes. A sentence
# about a class's bare name must hold of that class, so the two must be the very same
# points.
class_words <- function(classes, all) {
  shares <- sort(proportions(table(classes)), decreasing = TRUE)
  name <- names(shares)[1]
  if (shares[1] < 0.75) {
    paste("a mix of", name, "and", names(shares)[2])
  } else if (shares[1] < 1) {
    sprintf("a group that is %d%% %s", floor(100 * shares[1]), name)
  } else if (length(classes) < sum(all == name)) {
    paste("a part of", name)
  } else {
    name
  }
}

# What a population is called: by its classes, or else by its markers and its place.
population_name <- function(row, found, samples) {
  scan <- found$pair$scan
  members <- scan_points(scan, found$branch)
  if (!is.null(samples[["by"]])) {
    return(class_words(samples$by[members], samples$by[scan$rows %||% TRUE]))
  }
  second <- samples$offset %||% 0
  owner <- if (second > 0) paste(" of", c("x", "y")[1 + (row$at > second)])
  point <- vertex_places(samples$fields)[row$at, ]
  markers <- if (length(point) > 3) marker_words(samples$fields, members, scan$rows)
  paste0(
    "the population ", if (isTRUE(!is.na(markers))) paste0("with ", markers, " "),
    "around row ", row$at - second * (row$at > second), owner, coordinate_words(point)
  )
}

# "293T, 195 points and 49% of x, is absent from y". "Absent" needs 0 points, "all but
# absent" a share of at most `absent_below` of the other, and "rarer" a smaller share.
sample_words <- function(row, found, samples) {
  scan <- found$pair$scan
  counted_in <- branch_shares(scan, branch_counts(scan, found$branch))
  # The side that has the larger share comes first.
  sides <- order(-counted_in$shares)
  names <- names(found$pair$members)[sides]
  points <- counted_in$points[sides]
  shares <- percent(counted_in$shares[sides])
  if (scan$cohort) shares <- paste(shares, "of the mean sample")
  if (row$change == "commoner") {
    return(sprintf(
      "%s is commoner in %s (%s and %s) than in %s (%s and %s)",
      population_name(row, found, samples),
      names[1], counted(points[1], "point"), shares[1], names[2],
      counted(points[2], "point"), shares[2]
    ))
  }
  state <- if (points[2] == 0) {
    paste("absent from", names[2])
  } else {
    sprintf(
      "%s %s (%s and %s)",
      if (row$kept <= absent_below) "all but absent from" else "rarer in",
      names[2], counted(points[2], "point"), shares[2]
    )
  }
  sprintf(
    "%s, %s and %s of %s, is %s", population_name(row, found, samples),
    counted(points[1], "point"), shares[1], names[1], state
  )
}

# population_change() has the conditions. `other_class` is the commonest new neighbour.
embedding_words <- function(row, found, samples) {
  name <- population_name(row, found, samples)
  other <- row[["other_class"]] %||% NA
  kept <- paste(counted(row$points, "point"), "and", percent(row$kept), "kept")
  if (row$change == "split") {
    sprintf("%s, with %s, is split in y", name, kept)
  } else {
    others <- if (is.na(other) || other == row$class) {
      "other points"
    } else {
      paste("points of", other)
    }
    sprintf("%s, with %s, is mixed with %s in y", name, kept, others)
  }
}

tested_population_words <- function(row) {
  samples <- stored_samples(row)
  sample_words(row, located_populations(row, samples)[[1]], samples)
}

population_sentences <- function(x, samples) {
  words <- if (is.null(samples[["embedding"]])) sample_words else embedding_words
  found <- located_populations(x, samples)
  vapply(seq_len(nrow(x)), function(k) {
    row <- plain_table(x)[k, ]
    paste0(
      row$change, ": ", words(row, found[[k]], samples),
      if (!is.null(row[["p_value"]])) paste0("; ", p_words(row$p_value)),
      if (!is.null(row[["within"]])) paste(" in image", row$within), "."
    )
  }, "")
}

#' @rdname populations
#' @param n Whole number: how many populations to print.
#' @export
print.bar_populations <- function(x, n = 6, ...) {
  needed <- c("change", "points", "kept", "at")
  if (is.null(attr(x, "samples")) || !all(needed %in% names(x))) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  samples <- stored_samples(x)
  shown <- utils::head(x, check_number(n, "n", min = 0, whole = TRUE))
  totals <- samples[["totals"]]
  cat("<bar_populations> ", counted(nrow(x), "population"), " changed\n", sep = "")
  print_wrapped(population_sentences(shown, samples), indent = 2)
  exact <- vapply(samples$pairs, function(pair) pair$scan$tree$exact, NA)
  print_wrapped(c(
    if (nrow(x) > nrow(shown)) paste("... and", nrow(x) - nrow(shown), "more"),
    if (!is.null(totals)) {
      sprintf(
        "x has %s, and y has %d.",
        counted(totals$x_populations, "population"), totals$y_populations
      )
    } else if (nrow(x) == 0) {
      "No population was shown to differ by more than chance. Small ones can be missed."
    },
    if (isTRUE(totals$x_populations <= 1)) {
      "x has no clusters that stand out. For its loops and its shape, use differences()."
    },
    if (!all(exact)) "With so many points, their neighbours were found approximately."
  ))
  invisible(x)
}

#' @export
summary.bar_populations <- function(object, ...) {
  check_dots(list(...))
  points <- needed_columns(object, c("change", "points"))
  points <- split(points$points, points$change, drop = TRUE)
  data.frame(
    change = factor(names(points), population_changes),
    populations = unname(lengths(points)),
    points = unname(vapply(points, sum, 1L))
  )
}

#' @export
glance.bar_populations <- function(x, ...) {
  check_dots(list(...))
  totals <- if (!is.null(attr(x, "samples"))) stored_samples(x)[["totals"]]
  list2DF(c(
    list(populations = nrow(x), points = sum(needed_columns(x, "points", "x")$points)),
    if (!is.null(x[["p_value"]])) {
      list(p_value = if (nrow(x) > 0) min(x$p_value) else NA_real_)
    },
    totals[c("x_populations", "y_populations")]
  ))
}
