#' Do two samples differ in shape, and where?
#'
#' Tests whether two samples of points have a cluster, gap or hole in which they differ by
#' more than chance, and tells where it is. With `by`, it does so for every pair of types
#' in one pattern, and tells which type surrounds which.
#'
#' The two samples are pooled and relabelled at random, `times` times. Each draw
#' shows how large [differences()] become by chance. So the hypothesis is that the labels
#' have nothing to do with the places. That holds for two independent samples of one
#' population. It does not hold for paired points, or for points that follow each other in
#' time, even if their shapes are alike.
#'
#' @section Reading the result:
#' A `p_value` is adjusted for all bars, degrees and pairs. If no types differ, a table
#' has any `p_value` of at most 5% in about 5% of cases.
#'
#' With `by`, each pair of types comes in both orders, and each row is a feature of its
#' `x_class`:
#'
#' | `change` | reads |
#' | --- | --- |
#' | `filled` | `x_class` surrounds `y_class` |
#' | `torn` | `x_class` forms a loop that `y_class` does not |
#' | `missed` | `x_class` has a cluster where `y_class` has none |
#' | `merged` | `y_class` lies between two clusters of `x_class` |
#'
#' @section Where it is blind:
#' The test looks for what is local: a gap, a hole, a bridge, a far cluster. It does not
#' see a small shift of the mean, and two single clusters have one shape however far apart
#' they lie. Classical tests find both easily, so use it beside one of those.
#'
#' It compares lengths, and scattered outliers make long ones by chance. They can hide
#' even a plain gap among dense points, so transform or trim heavy tails first, with no
#' regard to the labels. A result that is not significant does not show that the samples
#' are alike. `vignette("patterns")` has the measured rates.
#'
#' @section The statistic:
#' In each degree, each sample's bars have a longest part that the other sample lacks, and
#' a longest part that it covers. A lacking part is measured from the time when the pooled
#' points have the feature. Each of these lengths is standardised over all draws, the true
#' one among them. A length that varies much less than the others is weighed down, by at
#' most a half, so that a trifle does not outrank a large difference.
#'
#' The `p_value` of a difference is the share of draws whose largest standardised length,
#' over all pairs, is at least its own (Westfall and Young's single-step method). Each
#' pair is relabelled by itself.
#'
#' @inheritSection bar_prevalence Running in parallel
#' @param x Points, as for [rips_filtration()], or their [alpha_filtration()], which is
#'   quicker for many points. With `by` it may also be distances.
#' @param y The second sample, with the same coordinates as `x`, or `NULL` with `by`.
#' @param by A vector with the type of each point of `x`, or the name of a column of `x`,
#'   or `"marks"`, which is the default for a spatstat pattern.
#' @param times Whole number: how many random draws. The least possible `p_value` is
#'   1 / (`times` + 1).
#' @inheritParams subset_test
#' @return A data frame of class `difference_test`, with the strongest finding on top. It
#'   holds the significant differences, up to 50 for each pair and degree, and the largest
#'   three of the others. It has the columns of [differences()], then `p_value`, and with
#'   `by` also `x_class` and `y_class`. `at` is a row of `rbind(x, y)`, or with `by` of
#'   `x`. It has [plots][plot.difference_test], and [bar_points()] takes the rows of one
#'   pair.
#'
#'   `glance()` has a row for each pair, with its least `p_value`, the `change` that has
#'   it, and the number of differences that are `significant`. `summary()` has the same
#'   for each `dimension` and `change`.
#' @references
#' Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#' @examples
#' set.seed(1)
#' x <- noisy_circles(150, centres = rbind(c(0, 0)), radii = 1)
#' y <- noisy_circles(150, centres = rbind(c(0, 0)), radii = 1)
#' difference_test(x, y[y$x < 0.9, ], times = 99)
#'
#' # A ring of one type round a core of another
#' cells <- rbind(x, data.frame(x = rnorm(60, sd = 0.2), y = rnorm(60, sd = 0.2)))
#' cells$type <- rep(c("ring", "core"), c(150, 60))
#' difference_test(cells, by = "type", times = 99)
#' @export
difference_test <- function(x, y = NULL, by = NULL, times = 199, ..., level = 0.05,
                            max_points = Inf, max_dim = 1, threshold = Inf,
                            modulus = 2) {
  times <- check_count(times, "times", min = 1)
  level <- check_level(level, times, sides = 1)
  options <- job_options(...)
  job <- if (is.null(y)) typed_job(x, by, options) else two_sample_job(x, y, by, options)
  pairs <- utils::combn(length(job$types), 2, simplify = FALSE)
  members <- lapply(pairs, function(pair) {
    rows <- job$types[pair]
    kept <- thinned(sum(lengths(rows)), max_points)
    inside <- lapply(rows, intersect, unlist(rows, use.names = FALSE)[kept])
    if (min(lengths(inside)) == 0) {
      abort_input("{.arg max_points} leaves no point of one type.", i = "Raise it.")
    }
    inside
  })
  forecast <- time_forecast(vapply(members, function(m) sum(lengths(m)), 1), times)
  tests <- lapply(seq_along(pairs), function(k) {
    test_pair(job, members[[k]], times, function(seconds) forecast(k, seconds))
  })
  new_difference_test(tests, level, typed = is.null(y))
}

# The `fields` of all points, the rows of each of their `types`, the `offset` before
# the rows of the second, and the `control`.
two_sample_job <- function(x, y, by, options) {
  if (!is.null(by)) {
    abort_input("Give either {.arg y} or {.arg by}, not both.")
  }
  frames <- cloud_frames(list(x = x, y = y), "union", options)
  sides <- frames$source$frames
  fields <- sides[[1]]
  fields$values <- rbind(fields$values, sides[[2]]$values)
  fields$size <- nrow(fields$values)
  types <- list(
    x = seq_len(sides[[1]]$size), y = sides[[1]]$size + seq_len(sides[[2]]$size)
  )
  if (min(lengths(types)) == 0) {
    abort_input("{.arg x} and {.arg y} must each have a point.")
  }
  list(fields = fields, types = types, offset = length(types$x), control = frames$control)
}

typed_job <- function(x, by, options) {
  by <- by %||% if (has_marks(x)) "marks"
  if (is.null(by)) {
    abort_input(
      "Give a second sample as {.arg y}, or the types of the points as {.arg by}."
    )
  }
  labelled <- with_classes(x, by)
  job <- codomain_job(labelled$x, options)
  fields <- unprepared(uncollapsed(job$fields))
  if (!has_trait(fields, "sampled") || is_weighted(fields)) {
    abort_input(
      "{.arg x} must hold points or distances without weights, but has \\
       {describe_filtration(fields)}."
    )
  }
  types <- class_rows(labelled$by, fields$size)
  if (length(types) < 2 || length(types) > 50) {
    abort_input("{.arg by} must have from 2 to 50 types, not {length(types)}.")
  }
  list(fields = fields, types = types, offset = 0L, control = job$control)
}

# The `matching` of two types, their `differences`, and the `lengths` that
# cpp_compare_splits() gives: a column for the true split, and one for each random one.
test_pair <- function(job, members, times, forecast) {
  rows <- sort(unlist(members, use.names = FALSE))
  pool <- restrict_fields(job$fields, rows)
  maps <- lapply(unname(members), match, rows)
  size <- length(maps[[1]])
  check_budget((4 * size + 200) * times, paste(times, "draws"), "Lower `times`.")
  draws <- lapply(seq_len(times), function(k) random_rows(pool$size, size))
  shared <- list(
    codomain = native_codomain(prepare_fields(pool, job$control), job$control$tolerance),
    size = pool$size, threshold = pool$threshold
  )
  parts <- run_draws(
    c(maps[1], draws), pool$size, batch_splits, shared, job$control, forecast
  )
  frames <- new_frames(
    "clouds", lapply(maps, restrict_fields, fields = pool), "union", job$control
  )
  frames$source[c("pool", "rows", "names", "offset")] <- list(
    list(fields = pool, maps = maps, rows = order(unlist(maps))),
    unlist(members, use.names = FALSE), names(members), job$offset
  )
  matching <- compare_frames(frames, detail = "middle")
  count <- max(lengths(parts), 4 * (matching$dimension + 1))
  list(
    matching = matching[0, ], differences = scored_parts(matching),
    lengths = vapply(
      parts, function(part) c(part, double(count - length(part))), double(count)
    )
  )
}

batch_splits <- function(draws, shared, control) {
  native(
    cpp_compare_splits, shared$codomain, shared$size, draws,
    control = c(control, list(end_time = shared$threshold))
  )
}

# The differences, with the `length` of the part that names each change, as
# longest_parts() in the core measures it, and the row `statistic` of the lengths that it
# is judged by.
scored_parts <- function(matching) {
  shared <- shared_bars(matching, places = TRUE)
  degrees <- comparison_of(matching)$degrees()
  rows <- list2DF(difference_columns(shared))
  rows$statistic <- 4L * rows$dimension + (as.integer(rows$change) - 1L) %% 4L + 1L
  rows$length <- double(nrow(rows))
  for (side in c("x", "y")) {
    own <- rows[rows$side == side, ]
    of_own <- function(get) values_for(own, lapply(degrees, get))
    lacking <- length_between(
      of_own(function(degree) degree$middle$birth[degree[[side]]$middle]),
      of_own(function(degree) degree[[side]]$from), shared$end_time
    )
    covered <- length_between(
      of_own(function(degree) degree[[side]]$until), own$death, shared$end_time
    )
    rows$length[rows$side == side] <- ifelse(own$statistic %% 2 == 1, lacking, covered)
  }
  rows
}

# Adds the `score` of each difference, and the `largest` score of each split.
standardise_pair <- function(test) {
  lengths <- test$lengths
  longest <- max(0, lengths[lengths < Inf])
  endless <- if (longest > 0) 2 * longest else 1
  lengths <- pmin(lengths, endless)
  scale <- standard_scale(lengths, moderated_spreads)
  rows <- test$differences
  test$differences$score <- scale(pmin(rows$length, endless), rows$statistic)
  test$largest <- column_maxima(scale(lengths))
  test
}

# The lengths all have one unit, so one that hardly varies can stand out by a trifle. Its
# spread is raised to the largest of any kind of change, but at most doubled. A kind
# counts with the lesser spread of the two samples, so that a sparse sample does not blur
# a dense one; and lower degrees do not count, so that outliers do not blur the loops.
moderated_spreads <- function(spreads) {
  spreads <- array(spreads, c(2, 2, length(spreads) / 4)) # By part, sample and degree.
  by_degree <- apply(spreads, 3, function(degree) max(pmin(degree[, 1], degree[, 2])))
  floors <- rep(rev(cummax(rev(by_degree))), each = 4)
  pmax(c(spreads), pmin(2 * c(spreads), floors))
}

new_difference_test <- function(tests, level, typed) {
  tests <- lapply(tests, standardise_pair)
  largest <- do.call(pmax, lapply(tests, `[[`, "largest"))
  parts <- lapply(tests, function(test) {
    rows <- test$differences
    rows$p_value <- adjusted_p(rows$score, largest)
    rows <- rows[order(-rows$score, -rows$size), ]
    names <- compared_types(test$matching)
    second <- rows$side == "y"
    rank <- stats::ave(seq_along(second), rows$dimension, typed & second, FUN = seq_along)
    rows$x_class <- names[1 + second]
    rows$y_class <- names[2 - second]
    rows[rank <= ifelse(rows$p_value <= level, 50, 3), ]
  })
  rows <- do.call(rbind, parts)
  rows <- as.list(rows[order(-rows$score, -rows$size), ])
  matchings <- lapply(tests, `[[`, "matching")
  classes <- unique(unlist(lapply(matchings, function(m) compared_types(m))))
  origin <- matchings[[1]]
  if (typed) {
    # A feature of the second type of a pair is one of the first in the other order.
    second <- rows$side == "y"
    rows$change <- as_status(as.integer(rows$change) - 2L * second, changes)
    rows$side[] <- "x"
    rows[pair_names] <- lapply(rows[pair_names], factor, classes)
    origin <- structure(matchings, class = "tested_pairs")
  }
  new_differences(
    rows[c(difference_names, "p_value", if (typed) pair_names)], origin,
    "difference_test",
    level = level, times = length(largest) - 1L
  )
}

compared_types <- function(matching) comparison_of(matching, checked = FALSE)$names

pair_names <- c("x_class", "y_class")

# The `matching` of the one pair that these rows of a test have, and the `rows` with the
# side that they have in it.
tested_pair <- function(matchings, x, arg) {
  pair <- unique(needed_columns(x, pair_names, arg))
  if (nrow(pair) != 1) {
    abort_input(
      "{.arg {arg}} must have the rows of one {.field x_class} and one {.field y_class}.",
      i = "Filter it first, as in {.code {arg}[1, ]}."
    )
  }
  pair <- vapply(pair, as.character, "")
  matching <- Find(
    function(m) setequal(compared_types(m), pair), unclass(matchings)
  )
  rows <- needed_columns(x, difference_names, arg)
  rows$side <- c("x", "y")[match(pair[1], compared_types(matching))]
  list(matching = matching, rows = rows, side = rows$side[1])
}
