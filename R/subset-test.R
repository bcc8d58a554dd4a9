#' Is a subset more than a random one?
#'
#' Tests whether a subset sits in its data as a random subset of its size would. The
#' statistic is the `mean_mixup_share` of [subset_quality()]: by how much the other
#' points cut the subset's bars short. It is low if the subset keeps to a part of
#' the data, and high if the other points lie between its own more than by chance.
#'
#' @section What was measured:
#' At the 5% level, in degree 0, the test rejected 3% to 4% of 400 fair halves from each
#' of three real data sets, one of them rounded. On biased subsets of 100 to 500 rows,
#' drawn 100 times each, it rejected:
#'
#' | subset | reading | clusters | loops |
#' | --- | --- | --- | --- |
#' | `quakes`, the stronger half | apart | 100% | 100% |
#' | `quakes`, leaning to the deep ones | apart | 94% | 98% |
#' | `iris` without versicolor | apart | 100% | 98% |
#' | `Boston`, the cheaper half | apart | 100% | 97% |
#' | `lansing`, the maples | apart | 100% | 76% |
#' | `mucosa`, the ECL cells | apart | 82% | 11% |
#' | `amacrine`, the "on" cells | interleaved | 76% | 6% |
#'
#' The statistic was chosen for its weakest case. In a smaller trial on the same subsets
#' it never had less power than 72%, where `matched_share` and `image_share` fell to 32%,
#' and `mixup` and `longest_missed` to 0. A subset that passes may still be biased in a
#' way that its clusters do not show.
#'
#' @inheritSection bar_prevalence Running in parallel
#' @inheritParams subset_quality
#' @param by A vector with the class of each point, or the name of a column of `x`,
#'   or `NULL`. Each class is tested by itself, against random subsets of that class.
#' @param times Whole number: how many random subsets to draw. The smallest possible
#'   `p_value` is 2 / (`times` + 1).
#' @param level Number: the largest `p_value` that is read as more than chance.
#' @return A data frame with one row per `class` and `dimension`, which has an
#'   [autoplot()][plot.subset_quality] method:
#'
#'   * `statistic`, for the subset. It is `NA`, as is the `p_value`, where the subset
#'     has no bar to measure.
#'   * `expected`, `lower` and `upper`: its mean over the random subsets, and the range
#'     of all but a share `level` of them.
#'   * `p_value`: two-sided, and not adjusted for the number of rows.
#'   * `reading`, a factor: `as_random`, `apart` or `interleaved`.
#' @inherit subset_quality references
#' @examples
#' set.seed(1)
#' x <- scale(quakes[c("long", "lat", "depth", "stations")])
#' subset_test(x, quakes$mag > 4.6, max_dim = 0)
#' subset_test(x, sample(1000, 400), max_dim = 0)
#' @export
subset_test <- function(x, subset, by = NULL, times = 199, ..., level = 0.05) {
  job <- class_job(x, subset, by, list(...))
  times <- check_count(times, "times", min = 1)
  level <- check_number(level, "level", min = 0, max = 1)
  values <- lapply(job$classes, class_statistics, times, job$control)
  degrees <- vapply(values, nrow, 1L)
  values <- do.call(rbind, unname(values))
  rows <- list(
    class = factor(rep(names(degrees), degrees), names(degrees)),
    dimension = unname(sequence(degrees)) - 1L
  )
  tests <- lapply(seq_len(nrow(values)), function(k) {
    permutation_test(values[k, 1], values[k, -1], level)
  })
  columns <- c(rows, stack_columns(tests))
  columns$reading <- as_status(columns$reading, c("as_random", "apart", "interleaved"))
  new_result(
    columns, "subset_test",
    null = list2DF(c(lapply(rows, rep, times), list(statistic = c(values[, -1]))))
  )
}

# A row for each degree, and a column for the subset and then each random one.
class_statistics <- function(class, times, control) {
  size <- length(class$rows)
  check_budget((4 * size + 100) * times, paste(times, "subsets"), "Lower `times`.")
  draws <- lapply(seq_len(times), function(k) {
    class$pool[sort.int(sample.int(length(class$pool), size))]
  })
  fields <- prepare_fields(class$fields, control)
  shared <- list(
    codomain = native_codomain(fields, control$tolerance), threshold = fields$threshold
  )
  batch <- max(1, min(if (planned_workers() == 0) 50 else 10, 2e6 %/% fields$size))
  tasks <- in_groups(c(list(class$rows), draws), batch)
  values <- unlist(run_tasks(tasks, batch_statistics, shared, control), recursive = FALSE)
  degrees <- reported_degrees(values[[which.max(lengths(values))]], control)
  matrix(unlist(lapply(values, `[`, degrees + 1)), length(degrees))
}

batch_statistics <- function(draws, shared, control) {
  results <- native(
    cpp_match_subsets, shared$codomain, draws,
    control = c(control, list(horizon = shared$threshold))
  )
  lapply(results, vapply, function(degree) {
    own <- cut_length(degree$domain$birth, degree$domain$death, shared$threshold)
    image <- cut_length(degree$domain$birth, degree$image, shared$threshold)
    mean_or_na((1 - image / own)[which(own > 0)])
  }, 1)
}

permutation_test <- function(statistic, null, level) {
  null <- null[!is.na(null)]
  # Equal statistics may differ by rounding, and count on both sides.
  tails <- 1 + c(sum(null <= statistic + 1e-9), sum(null >= statistic - 1e-9))
  p_value <- if (is.na(statistic)) NA_real_ else min(1, 2 * tails / (length(null) + 1))
  limits <- stats::quantile(null, c(level / 2, 1 - level / 2), names = FALSE)
  list(
    statistic = statistic, expected = mean_or_na(null), lower = limits[1],
    upper = limits[2], p_value = p_value,
    reading = 1L + (p_value <= level) * (1L + (tails[2] < tails[1]))
  )
}

#' @export
print.subset_test <- function(x, ...) {
  needed <- c("class", "dimension", "statistic", "lower", "upper", "p_value", "reading")
  if (!all(needed %in% names(x)) || nrow(x) == 0) {
    return(NextMethod())
  }
  readings <- c(
    as_random = "cannot be told from a random one",
    apart = "keeps to a part of the data",
    interleaved = "is more interleaved with the other points than by chance"
  )
  findings <- sprintf(
    "the subset %s (p = %.2g; mixup %.3g, by chance %.3g to %.3g).",
    readings[as.character(x$reading)], x$p_value, x$statistic, x$lower, x$upper
  )
  findings[is.na(x$reading)] <- "the subset has no bar to test."
  writeLines(strwrap(
    paste0(row_headings(x), ": ", findings),
    width = getOption("width"), exdent = 2
  ))
  invisible(x)
}

row_headings <- function(x) {
  if (identical(levels(x$class), "all")) {
    degree_name(x$dimension)
  } else {
    paste0(x$class, ", degree ", x$dimension)
  }
}
