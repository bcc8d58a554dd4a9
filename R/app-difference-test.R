#' Do two samples differ, and where?
#'
#' Tests whether two samples of points differ by more than chance in a population, a gap
#' or a hole, and tells where. With `by`, it does so for every pair of types or groups.
#' To ask whether a subset is a fair one, give it as `by`.
#'
#' This is a permutation test: the points are pooled and relabelled at random, `times`
#' times, and each such *draw* shows how large differences become by chance. The null
#' hypothesis is that the labels are independent of the positions. That holds for two
#' independent samples of one population. It does not hold for points that are paired or
#' follow each other in time, nor for cells that come from several patients or images:
#' name those as `sample` or `within`.
#'
#' @section Reading the result:
#' A `p_value` is adjusted for all populations, bars, degrees, pairs and images. If
#' nothing differs, a table has any `p_value` of at most 5% in about 5% of cases.
#'
#' With `by`, each pair of types comes in both orders, and each row is a feature of its
#' `x_class`:
#'
#' | `change` | reads |
#' | --- | --- |
#' | `filled` | a loop of `x_class` is filled by `y_class` |
#' | `torn` | `x_class` forms a loop that `y_class` does not |
#' | `missed` | `x_class` has a cluster or population where `y_class` has none |
#' | `rarer` | a population of `x_class` is rarer in `y_class` |
#' | `merged` | `y_class` lies between two clusters of `x_class` |
#'
#' With `within`, each row is about one image. A loop of A that is filled by B does not
#' show that A surrounds B: the two may be unrelated, if A has a hole where B has none.
#'
#' @section Where it is blind:
#' The test looks for what is local. A classical test, such as the energy test, finds a
#' small shift of the mean more often, so use both. Gaps are lengths, and scattered
#' outliers make long ones by chance, so transform heavy tails first, with no regard to
#' the labels. A result that is not significant does not show that the samples are alike.
#' `vignette("patterns")` has the measured rates.
#'
#' @section The statistics:
#' *Populations* are the branches of a tree of the pooled points (see [populations()]). A
#' branch's score is the log likelihood ratio for its share of x differing from the share
#' outside it, as in Kulldorff's scan statistic. With `sample`, the score is a t statistic
#' of `asin(sqrt(p))`, where p is the branch's share of one sample's points; a branch
#' needs about three points for each sample. The samples are first thinned at random until
#' both groups have the same sample sizes, so that unequal yields of cells do not pass for
#' a difference. The tree ignores the labels, so the test is exact even where neighbours
#' are approximate.
#'
#' *Gaps* are the parts of bars that the two samples do not share. Each degree has four
#' statistics: the longest such part for each of its four changes in [differences()], such
#' as `torn`, `filled`, `closed` and `punctured` for loops. A part that the other sample
#' lacks is measured from the time when the pooled points have the feature. Each statistic
#' is standardised by its mean and standard deviation over all draws and the true labels.
#' A standard deviation far below the others is raised, by at most a factor of 2, so that
#' a tiny difference does not outrank a large one.
#'
#' The `p_value` of a difference is the share of draws whose largest score is at least its
#' own (Westfall and Young's single-step method). Scores of populations and of gaps are
#' brought to one scale by their upper tails, so that gaps get about two thirds of the
#' significance level. Each pair of types is relabelled separately.
#'
#' @inheritSection bar_prevalence Running in parallel
#' @param x Points, as for [rips_filtration()], or their [alpha_filtration()], which is
#'   quicker for many points. With `by` it may also be distances.
#' @param y The second sample, with the same coordinates as `x`, or `NULL` with `by`.
#' @param by A vector with the type or group of each point of `x`, or the name of a column
#'   of `x`, or `"marks"`, which is the default for a spatstat pattern.
#' @param times Whole number: how many random draws. The least possible `p_value` is
#'   1 / (`times` + 1).
#' @param features Character vector: what to look for. `"populations"` counts points, and
#'   takes seconds for a hundred thousand. `"gaps"` measures the lengths of clusters,
#'   loops and voids, and takes a matching for each draw. The default is both, but only
#'   populations for points with more than three coordinates.
#' @param sample With `by`, a vector or the name of a column: the patient, mouse or batch
#'   of each point. Whole samples are then relabelled, and the test is of populations. A
#'   sample may have both values of `by`, as a patient before and after does: its two
#'   parts then swap their labels, in a paired test. The 5% level needs four samples in
#'   each group, three against five, or six pairs.
#' @param within With `by`, a vector or the name of a column: the image of each point.
#'   Images have coordinates of their own, and labels move only within one.
#' @param max_points Whole number or `Inf`: gaps are looked for among at most `max_points`
#'   random points of each pair of types. Populations always use all.
#' @param level Number: the largest p-value that is read as more than chance.
#' @inheritParams subset_quality
#' @return A data frame of class `difference_test`, with the strongest finding on top, and
#'   gaps before populations of the same `p_value`. It holds the significant differences,
#'   up to 50 gaps and 50 populations for each pair of types, and the largest three
#'   differences that are not significant. It has the columns of [differences()],
#'   `p_value`, and the `unit` of `size`; with `by` also `x_class` and `y_class`; and
#'   `within`, if that is given. `at` is a row of `rbind(x, y)`, or with `by` of `x`. It
#'   has [plots][plot.difference_test], and [bar_points()] takes the rows of one pair.
#'
#'   A population is a row of `dimension` 0 with no `bar`, `birth` or `death`. Its `size`
#'   is its `points`, and its `change` may also be `rarer` or `commoner`. [populations()]
#'   lists them with their counts and classes.
#'
#'   `glance()` has a row for each pair and image, with its least `p_value`, the `change`
#'   that has it, and the number of differences that are `significant`.
#'   `summary()` has the same for each `dimension` and `change` too.
#' @references
#' Kulldorff, M. (1997). A spatial scan statistic. *Communications in Statistics: Theory
#' and Methods* 26, 1481-1496.
#'
#' Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#' @examples
#' # The second half of the flowers lacks one species
#' set.seed(1)
#' x <- iris[seq(1, 150, 2), 1:4]
#' y <- iris[seq(2, 100, 2), 1:4]
#' difference_test(x, y)
#'
#' # A ring of one type round a core of another
#' ring <- noisy_circles(150, centres = rbind(c(0, 0)), radii = 1)
#' cells <- rbind(ring, data.frame(x = rnorm(60, sd = 0.2), y = rnorm(60, sd = 0.2)))
#' cells$type <- rep(c("ring", "core"), c(150, 60))
#' difference_test(cells, by = "type", times = 99)
#' @export
difference_test <- function(x, y = NULL, by = NULL, times = 199, ..., level = 0.05,
                            max_points = Inf, max_dim = NULL, threshold = Inf,
                            modulus = NULL, features = c("populations", "gaps"),
                            sample = NULL, within = NULL) {
  times <- check_count(times, "times", min = 1)
  level <- check_level(level, times)
  by_default <- missing(features)
  features <- check_features(features, sample, within)
  options <- job_options(list(...), max_dim, threshold, modulus)
  job <- if (is.null(y)) {
    typed_job(x, by, sample, within, options)
  } else {
    two_sample_job(x, y, c(by, sample, within), options)
  }
  if (by_default && NCOL(vertex_places(job$fields)) > 3) features <- "populations"
  pairs <- job$pairs
  if ("populations" %in% features) note_unused_radii(job$fields)
  if ("gaps" %in% features) {
    members <- lapply(pairs, function(pair) thinned_members(pair$members, max_points))
    forecast <- time_forecast(vapply(members, function(m) sum(lengths(m)), 1), times)
  }
  for (k in seq_along(pairs)) {
    gaps <- if ("gaps" %in% features) {
      test_gaps(job, members[[k]], times, function(seconds) forecast(k, seconds))
    }
    if ("populations" %in% features) {
      pairs[[k]]$scan <- scan_pair(job, pairs[[k]]$members, times, gaps)
    }
    pairs[[k]]$gaps <- gaps[!names(gaps) %in% c("rows", "draws")]
  }
  check_enough_samples(pairs, level)
  new_difference_test(pairs, job, level)
}

check_features <- function(features, sample, within) {
  known <- c("populations", "gaps")
  if (!is.character(features) || length(features) == 0) {
    abort_input(
      "{.arg features} must be {.val {known}}, or one, not {describe(features)}."
    )
  }
  features <- vapply(features, check_choice, "", "features", known)
  if (is.null(sample)) {
    return(features)
  }
  if (!is.null(within)) {
    abort_input(
      "Give either {.arg sample} or {.arg within}, not both.",
      i = "To compare groups of images, give each image as a {.arg sample}."
    )
  }
  if (!"populations" %in% features) {
    abort_input(
      "With {.arg sample}, only populations are tested.", i = "Leave {.arg features} out."
    )
  }
  "populations"
}

# A job has the `fields` of all points, the `offset` before the rows of the second sample,
# the `control`, and for `by` the `types` and any `sample` of each point. Each of its
# `pairs` has the rows of two types as its `members`, and the image that they are
# `within`.
two_sample_job <- function(x, y, labels, options) {
  if (!is.null(labels)) {
    abort_input(
      "Give either {.arg y} or {.arg by}, not both; {.arg sample} and {.arg within} go \\
       with {.arg by}.",
      i = "Bind the samples with {.fn rbind}, and tell them apart with {.arg by}."
    )
  }
  frames <- cloud_frames(list(x = x, y = y), "union", options)
  pool <- pooled_points(frames$source$frames)
  if (min(lengths(pool$members)) == 0) {
    abort_input("{.arg x} and {.arg y} must each have a point.")
  }
  list(
    fields = pool$fields, pairs = list(pool["members"]), offset = length(pool$members$x),
    control = frames$control
  )
}

# The `fields` of two clouds together, and the `members` of each among them.
pooled_points <- function(sides) {
  fields <- bind_points(sides[[1]], sides[[2]])
  fields$labels <- NULL
  list(fields = fields, members = list(
    x = seq_len(sides[[1]]$size), y = sides[[1]]$size + seq_len(sides[[2]]$size)
  ))
}

typed_job <- function(x, by, sample, within, options) {
  labels <- list(by = by %||% if (has_marks(x)) "marks", sample = sample, within = within)
  if (is.null(labels$by)) {
    abort_input(
      "Give a second sample as {.arg y}, or the types of the points as {.arg by}."
    )
  }
  for (name in names(Filter(Negate(is.null), labels))) {
    labelled <- with_classes(x, labels[[name]])
    x <- labelled$x
    labels[[name]] <- labelled$by
  }
  job <- codomain_job(x, options)
  fields <- check_sampled(unprepared(uncollapsed(job$fields)))
  types <- class_rows(labels$by, fields)
  cut <- if (is.numeric(labels$by) && length(types) > 2) {
    "To compare its low and its high values, use {.code cut(by, 2)}."
  }
  if (length(types) < 2 || length(types) > 50) {
    abort_input("{.arg by} must have from 2 to 50 types, not {length(types)}.", i = cut)
  }
  if (!is.null(cut) && !all(is_whole(labels$by))) {
    abort_input(
      "{.arg by} looks like a measurement, with {length(types)} values.", i = cut,
      i = "If each value is a type, use {.code factor(by)}."
    )
  }
  images <- class_rows(labels$within, fields, "within")
  list(
    fields = fields, types = names(types), offset = 0L, control = job$control,
    pairs = type_pairs(types, images, !is.null(within)),
    sample = if (!is.null(sample)) factor(point_labels(labels$sample, fields, "sample"))
  )
}

check_sampled <- function(fields) {
  if (is.null(fields) || !has_trait(fields, "sampled") || is_weighted(fields)) {
    abort_input(
      "{.arg x} must hold points or distances without weights, but has \\
       {if (is.null(fields)) 'none' else describe_filtration(fields)}."
    )
  }
  fields
}

type_pairs <- function(types, images, named) {
  pairs <- lapply(names(images), function(image) {
    present <-
      if (named) Filter(length, lapply(types, intersect, images[[image]])) else types
    if (length(present) < 2) {
      return(NULL)
    }
    utils::combn(length(present), 2, simplify = FALSE, function(pair) {
      list(members = present[pair], within = if (named) image)
    })
  })
  unlist(pairs, recursive = FALSE) %||% abort_input(
    "No image of {.arg within} has two types of {.arg by}.",
    i = "If each image or patient belongs to one group, give it as {.arg sample}."
  )
}

thinned_members <- function(members, max_points) {
  kept <- thinned(sum(lengths(members)), max_points)
  inside <- lapply(members, intersect, unlist(members, use.names = FALSE)[kept])
  if (min(lengths(inside)) == 0) {
    abort_input("{.arg max_points} leaves no point of one type.", i = "Raise it.")
  }
  inside
}

check_enough_samples <- function(pairs, level) {
  for (pair in pairs) {
    least <- least_cohort_p(pair$scan)
    if (least > level && level > 0) {
      abort_input(
        "There are too few samples for the {.arg level} of {level}: with \\
         {sum(pair$scan$first)} against {sum(!pair$scan$first)}, no {.field p_value} \\
         can be much below {rounded(least)}.",
        i = "More points do not help. The 5% level needs four samples in each group, \\
             or six that are paired. Or raise {.arg level}."
      )
    }
  }
}
