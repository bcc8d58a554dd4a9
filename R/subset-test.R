#' Does a subset have the shape and the classes of a random one?
#'
#' Tests whether a subset, such as a training split, sits in its data as a random subset
#' of its size would. It gives one verdict, and says which classes speak against it.
#'
#' The test draws random subsets, and compares yours with them in two ways:
#'
#' * **Shape.** The `statistic` is by how much the other points cut the subset's clusters
#'   and loops short: the `mean_mixup_share` of [subset_quality()]. It is low if the
#'   subset keeps to a part of the data (`apart`), and high if the other points lie
#'   between its own more than by chance (`interleaved`).
#' * **Shares.** With `by`, the subset should take about the same share of every class.
#'
#' Among many classes, some have a small `p_value` by chance. So go by `p_adjusted`, and
#' by the verdict that is printed, which allow for that. A subset that passes may still be
#' biased in a way that neither its shape nor its shares show. It can pass a training
#' set that holds all of an unlabelled type. So to ask whether a split is fair, use
#' `difference_test(x, by = training)`, which also counts populations.
#'
#' @inheritSection bar_prevalence Running in parallel
#' @inheritParams subset_quality
#' @param by A vector with the class of each point, or the name of a column of `x`,
#'   or `NULL`. The shape of each class is compared with random subsets of that class.
#' @param times Whole number: how many random subsets to draw. The smallest possible
#'   `p_value` is 2 / (`times` + 1).
#' @param level Number: the largest p-value that is read as more than chance.
#' @param max_points Whole number or `Inf`. Of a larger class, or pair of types, only
#'   `max_points` random points are used. The test stays valid and is much quicker, but
#'   sees less. A run that will take long says so after its first draws.
#' @return A data frame with one row per `class` and `dimension`, which has an
#'   [autoplot()][plot.subset_quality] method:
#'
#'   * `statistic`, for the subset. It is `NA`, as are the p-values, where the subset
#'     has no bar to measure.
#'   * `expected`, `lower` and `upper`: its mean over the random subsets, and its
#'     quantiles at `level / 2` and `1 - level / 2`.
#'   * `p_value`: two-sided, for this row alone.
#'   * `reading`, a factor that goes by `p_value`: `as_random`, `apart` or `interleaved`.
#'   * `p_adjusted`: adjusted for all classes, degrees and shares. If the statistic is z
#'     standard deviations from its mean, this is the share of the draws in which any
#'     statistic is at least z from its own.
#'   * `share`: how much of the class is in the subset, and `p_share`, adjusted likewise.
#'
#'   `glance()` gives the overall `p_value`, the `verdict`, which is `as_random` or
#'   `biased`, and how many classes are `absent` from the subset. `summary()` has the
#'   `share` and the least adjusted `p_value` of each class.
#' @inherit subset_quality references
#' @examples
#' set.seed(1)
#' x <- scale(quakes[c("long", "lat", "depth", "stations")])
#' subset_test(x, quakes$mag > 4.6, max_dim = 0)
#' subset_test(x, sample(1000, 400), max_dim = 0)
#'
#' # A split that takes too few of one species
#' subset_test(iris, c(1:45, 51:95, 101:108), by = "Species", max_dim = 0)
#' @export
subset_test <- function(x, subset, by = NULL, times = 199, ..., level = 0.05,
                        max_points = Inf, max_dim = 1, threshold = Inf, modulus = 2) {
  times <- check_count(times, "times", min = 1)
  level <- check_level(level, times, sides = 2)
  job <- class_job(x, subset, by, job_options(...))
  classes <- lapply(job$classes, thinned_class, max_points)
  forecast <- time_forecast(lengths(lapply(classes, `[[`, "pool")), times)
  values <- Map(function(class, k) {
    class_statistics(class, times, job$control, function(seconds) forecast(k, seconds))
  }, classes, seq_along(classes))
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
  shares <- class_shares(job$classes, times)
  scores <- lapply(list(values, shares), function(x) abs(standard_scale(x)(x)))
  largest <- column_maxima(do.call(rbind, scores))
  columns$p_adjusted <- adjusted_p(scores[[1]][, 1], largest)
  columns$share <- rep(shares[, 1], degrees)
  columns$p_share <- rep(adjusted_p(scores[[2]][, 1], largest), degrees)
  new_result(
    columns, "subset_test",
    null = list2DF(c(lapply(rows, rep, times), list(statistic = c(values[, -1])))),
    level = level
  )
}

thinned_class <- function(class, max_points) {
  kept <- class$pool[thinned(length(class$pool), max_points)]
  if (length(kept) == length(class$pool)) {
    return(class)
  }
  if (!has_trait(class$fields, "sampled")) {
    abort_input("{.arg max_points} applies only to points and distances.")
  }
  list(
    fields = restrict_fields(class$fields, kept), pool = seq_along(kept),
    rows = which(kept %in% class$rows)
  )
}

# A row for each class, with the share of it that the subset takes, and then each random
# subset of all the points.
class_shares <- function(classes, times) {
  sizes <- unname(lengths(lapply(classes, `[[`, "pool")))
  counts <- matrix(lengths(lapply(classes, `[[`, "rows")), length(sizes), times + 1)
  left <- sum(counts[, 1])
  for (k in seq_along(sizes)[length(sizes) > 1]) {
    counts[k, -1] <- stats::rhyper(times, sizes[k], sum(sizes[-seq_len(k)]), left)
    left <- left - counts[k, -1]
  }
  counts / sizes
}

# A row for each degree, and a column for the subset and then each random one.
class_statistics <- function(class, times, control, forecast) {
  size <- length(class$rows)
  check_budget((4 * size + 100) * times, paste(times, "subsets"), "Lower `times`.")
  draws <- lapply(seq_len(times), function(k) {
    class$pool[random_rows(length(class$pool), size)]
  })
  fields <- prepare_fields(class$fields, control)
  shared <- list(
    codomain = native_codomain(fields, control$tolerance), threshold = fields$threshold
  )
  values <- run_draws(
    c(list(class$rows), draws), fields$size, batch_statistics, shared, control, forecast
  )
  degrees <- reported_degrees(values[[which.max(lengths(values))]], control)
  matrix(unlist(lapply(values, `[`, degrees + 1)), length(degrees))
}

batch_statistics <- function(draws, shared, control) {
  results <- native(
    cpp_match_subsets, shared$codomain, draws,
    control = c(control, list(end_time = shared$threshold))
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

least_p <- function(rows) min(1, rows$p_adjusted, rows$p_share, na.rm = TRUE)

#' @export
summary.subset_test <- function(object, ...) {
  check_dots(list(...))
  rows <- tested_rows(object, "object")
  classes <- rows[!duplicated(rows$class), c("class", "share")]
  classes$p_value <- vapply(
    classes$class, function(k) least_p(rows[rows$class == k, ]), 1
  )
  `rownames<-`(classes, NULL)
}

#' @export
glance.subset_test <- function(x, ...) {
  check_dots(list(...))
  rows <- tested_rows(x, "x")
  data.frame(
    p_value = least_p(rows),
    verdict = as_status(1L + (least_p(rows) <= test_level(x)), c("as_random", "biased")),
    absent = length(unique(rows$class[rows$share %in% 0]))
  )
}

#' @export
print.subset_test <- function(x, ...) {
  needed <- c("class", "dimension", "statistic", "expected", "p_value")
  if (!all(needed %in% names(x)) || nrow(x) == 0) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  rows <- tested_rows(x, "x")
  level <- test_level(x)
  verdicts <- c(
    paste0(
      "cannot be told from a random one by its shape",
      if (nlevels(rows$class) > 1) " or its shares of the classes"
    ),
    "is not a fair sample" # An adjusted p-value reaches the level.
  )
  print_wrapped(sprintf(
    "<subset_test> The subset %s (%s).",
    verdicts[1 + (least_p(rows) <= level)],
    p_words(least_p(rows))
  ))
  print_wrapped(c(share_findings(rows, level), shape_findings(rows, level)), indent = 2)
  if (least_p(rows) > level) {
    print_wrapped(paste(
      "That does not show that it is fair. To look for a population that one part lacks,",
      "use difference_test(x, by = ) with TRUE for the rows of the subset."
    ))
  }
  invisible(x)
}

share_findings <- function(rows, level) {
  classes <- rows[!duplicated(rows$class) & !is.na(rows$share), ]
  absent <- classes$share == 0
  if (nlevels(rows$class) == 1 || !(any(absent) || any(classes$p_share <= level))) {
    return(NULL)
  }
  classes <- classes[order(classes$share), ]
  ends <- classes[c(1, nrow(classes)), ]
  c(
    if (any(absent)) {
      paste0(
        "It has no point of ",
        name_places("class", as.character(classes$class[classes$share == 0])), "."
      )
    },
    if (any(classes$p_share <= level)) {
      sprintf(
        "It takes unequal shares of the classes, from %s (%s).",
        paste(sprintf("%.0f%% of %s", 100 * ends$share, ends$class), collapse = " to "),
        p_words(min(classes$p_share))
      )
    }
  )
}

shape_findings <- function(rows, level) {
  found <- rows[which(rows$p_adjusted <= level), ]
  alone <- sum(rows$p_value <= level & rows$p_adjusted > level, na.rm = TRUE)
  c(
    sprintf(
      "%sBy its %s, it %s (%s; interleaving %.3g, by chance %.3g).",
      if (nlevels(rows$class) > 1) sprintf("%s: ", found$class) else "",
      c("clusters", "loops", "voids")[pmin(found$dimension, 2) + 1],
      ifelse(
        found$statistic < found$expected, "keeps to a part of the data",
        "is more interleaved with the other points than by chance"
      ),
      p_words(found$p_adjusted), found$statistic, found$expected
    ),
    if (alone > 0) {
      sprintf(
        "%d of the %d rows would be significant alone, but not among so many.",
        alone, sum(!is.na(rows$p_value))
      )
    },
    if (all(is.na(rows$statistic))) "It has no bar whose shape could be tested."
  )
}
