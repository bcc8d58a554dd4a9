#' Which bars come back in other samples, and which are more than noise
#'
#' Draws subsamples of a cloud, and matches the barcode of each with that of the cloud. A
#' bar's *prevalence* is its mean affinity to its partners (see [match_clouds()]), with 0
#' for a subsample in which it has no partner. Equal bars cannot be told apart, and share
#' their mean.
#'
#' Prevalence measures stability, and is no evidence that a feature is real. A subsample
#' shares its points with the cloud, so the bars of noise come back too, and more often
#' the larger `size` is. A real loop can also have a low prevalence: the 72 views of a
#' turning object leave wide gaps when half of them are dropped. To tell a bar from noise,
#' sort by `p_value`.
#'
#' @section The p-value:
#' For points that are drawn independently, Bobrowski and Skraba found by experiment that
#' `log(log(death / birth))` of the bars of noise follows a left-skewed Gumbel
#' distribution, up to a shift. `p_value` is that distribution's chance of a larger value,
#' times the number of bars of the degree (a Bonferroni correction). The subsamples play
#' no part in it. The shift is estimated from the bars; with fewer than 10, the shift of
#' uniform points in the plane is used, which is conservative.
#'
#' The test was measured at the 5% level on 200 clouds of each kind, with 300 points. On
#' noise (uniform, Gaussian, in 8 dimensions, heavy-tailed, rounded, a jittered grid) at
#' most 0.5% of the clouds raised a false alarm for a loop, and 3% for a void. With 60
#' points, 3% raised one for a loop, and with 12 to 30 points none of 740. The test found
#' a noisy ring in 96% of the clouds, and a ring in clutter in all. It found the void of a
#' sphere in 72%, and with [alpha_filtration()] in all.
#'
#' `p_value` is `NA`, which means untested, for clusters; in a degree where coarse
#' rounding gives most bars the same ratio of death to birth; with a `threshold`, weights,
#' radii or a box; and for anything but Euclidean points. In an [alpha_filtration()] it is
#' `NA` for loops, where the test found almost no planted ring, and for voids if there are
#' fewer than 10.
#'
#' `p_value` is also `NA` for a series, which is to say if over 30% of the rows have the
#' row before or after as their nearest neighbour. A smooth random series has long loops
#' too, so the test cannot decide. Shuffling the rows of a series would hide the
#' dependence, and not remove it. A spatstat pattern has no order, and is always tested.
#'
#' @section Running in parallel:
#' The work runs under the current [future::plan()], or in this process if there
#' is none, and reports to progressr if that is loaded. Each worker uses one
#' thread and receives the data once. Random numbers are drawn beforehand, so a
#' seed gives the same result under every plan.
#'
#' @inheritParams match_bars
#' @param times Whole number: how many subsamples to draw, each without
#'   replacement.
#' @param size Number: the points in each subsample, as a count or as a share
#'   below 1. `NULL` takes half.
#' @inheritParams subset_quality
#' @param samples List of point clouds, to use in place of subsamples. Each is
#'   matched with `x` through their union.
#' @return The [barcode()] of `x` with the columns `prevalence`, its standard
#'   error `std_error`, `matched_share` (the share of samples in which the bar has a
#'   partner) and `p_value`. There is an [autoplot()][plot.subset_quality] method, and
#'   [cycles()] and [bar_points()] find its bars.
#' @references
#' Reani, Y. and Bobrowski, O. Cycle registration in persistent homology with
#' applications in topological bootstrap. \doi{10.48550/arXiv.2101.00698}
#'
#' Bobrowski, O. and Skraba, P. (2023). A universal null-distribution for topological data
#' analysis. *Scientific Reports* 13.
#' @examples
#' set.seed(1)
#' bar_prevalence(noisy_circles(200), times = 20)
#' @export
bar_prevalence <- function(x, times = 100, size = NULL, ..., samples = NULL,
                           max_dim = NULL, threshold = Inf, modulus = NULL) {
  job <- codomain_job(x, job_options(list(...), max_dim, threshold, modulus))
  if (is.null(samples)) {
    draws <- draw_subsamples(job$fields$size, times, size)
    tally <- subsample_tally(job$fields, draws, job$control)
  } else if (!missing(times) || !is.null(size)) {
    abort_input("Give either {.arg samples}, or {.arg times} and {.arg size}.")
  } else {
    tally <- sample_tally(job$fields, samples, job$control)
  }
  sums <- Reduce(`+`, tally$sums)
  count <- tally$count
  spread <- pmax(0, sums[, "square"] - sums[, "affinity"]^2 / count)
  bars <- tally$bars
  bars$prevalence <- sums[, "affinity"] / count
  bars$std_error <- sqrt(spread / (if (count > 1) count - 1 else NA) / count)
  bars$matched_share <- sums[, "matched"] / count
  bars$p_value <- noise_p_values(bars, uncollapsed(job$fields))
  # The points of a spatstat pattern have no order.
  ordered <- !is_point_pattern(x) && !all(is.na(bars$p_value))
  step <- if (ordered) series_step(job$fields, job$control)
  bars$p_value[!is.null(step)] <- NA
  with_source(c(bars), "bar_prevalence", list(
    filtration = unprepared(job$fields),
    settings = job$control[fixed_by_preparation]
  ), if (!is.null(step)) list(series_step = step))
}

#' @rdname bar_prevalence
#' @param n Whole number: how many bars of each degree to print.
#' @export
print.bar_prevalence <- function(x, n = 4, ...) {
  if (!all(c(barcode_columns, "p_value") %in% names(x)) || nrow(x) == 0) {
    return(print_plain(x, ...))
  }
  n <- check_number(n, "n", min = 0, whole = TRUE)
  cat("<bar_prevalence> ", counted(nrow(x), "bar"), "\n", sep = "")
  rows <- plain_table(x)[
    order(x$dimension == 0, x$dimension, x$p_value, -bar_length(x)),
  ]
  loops <- rows[rows$dimension > 0, ]
  step <- attr(x, "source")[["series_step"]]
  print_wrapped(c(
    if (is.null(step)) vapply(split(loops, loops$dimension), noise_verdict, ""),
    if (!is.null(step)) series_words(step),
    if (nrow(loops) == 0) "There are no loops, and clusters are not tested."
  ))
  cat("\n")
  print_first_rows(rows[setdiff(names(rows), "matched_share")], n, ...)
  invisible(x)
}

# If series_step() has found that the rows follow each other.
series_words <- function(step) {
  paste(
    "No bar is tested against noise, since over 30% of the rows have the row before or",
    "after as their nearest neighbour. The test needs independent points, and a smooth",
    "series has long loops by chance. If the rows are merely sorted, shuffle them.",
    if (!is.na(step)) {
      sprintf("Of a series, test the rows seq(1, nrow(x), by = %d).", step)
    }
  )
}

# `bars` are of one degree, by rising p-value. "More than noise" needs one below 5%.
noise_verdict <- function(bars) {
  noun <- plain_features(bars$dimension[1])
  all <- counted(nrow(bars), noun)
  real <- bars[which(bars$p_value < 0.05), ]
  if (all(is.na(bars$p_value))) {
    sprintf("The %s cannot be tested against noise: see ?bar_prevalence.", all)
  } else if (nrow(real) == 0) {
    sprintf(
      "Of %s, none was shown to be more than noise (least %s). A real one can be hidden by
       outliers: see the barcode of rips_filtration(x, weights = \"dtm\").",
      all, p_words(bars$p_value[1])
    )
  } else {
    p <- ifelse(real$p_value < 0.001, "p < 0.001", p_words(real$p_value))
    sprintf(
      "Of %s, %d %s more than noise: %s.", all, nrow(real),
      if (nrow(real) == 1) "is" else "are",
      name_places("bar", paste0(real$bar, " (", p, ")"))
    )
  }
}

#' @export
summary.bar_prevalence <- function(object, ...) summary.barmatch_barcode(object, ...)

#' @export
glance.bar_prevalence <- function(x, ...) glance.barmatch_barcode(x, ...)

draw_subsamples <- function(points, times, size) {
  times <- check_count(times, "times", min = 1)
  size <- size %||% 0.5
  size <- if (is_number(size) && size > 0 && size < 1) {
    ceiling(size * points)
  } else {
    check_count(size, "size", 1, points)
  }
  check_budget(
    (4 * size + 100) * times, paste(times, "subsamples"), "Lower `times`."
  )
  lapply(seq_len(times), function(k) random_rows(points, size))
}

# Sums over samples, from the affinities of some bars in each. Equal bars share theirs.
affinity_sums <- function(bar, sample, values, class) {
  by_sample <- function(x) {
    cells <- matrix(0, length(class), max(1, sample))
    cells[cbind(bar, sample)] <- x
    if (anyDuplicated(class) == 0) {
      return(cells)
    }
    unname(rowsum(cells, class) / tabulate(class))[class, , drop = FALSE]
  }
  cells <- by_sample(values)
  cbind(
    affinity = rowSums(cells), square = rowSums(cells^2), matched = rowSums(by_sample(1))
  )
}

equal_bars <- function(bars) row_ids(cbind(bars$dimension, bars$birth, bars$death))

subsample_tally <- function(fields, draws, control) {
  fields <- prepare_fields(fields, control)
  degrees <- native_barcode(fields, "bars", control)$degrees
  bars <- new_barcode(degrees, time_sign(fields))
  shared <- list(
    codomain = native_codomain(fields, control$tolerance), class = equal_bars(bars),
    threshold = fields$threshold,
    rows = lapply(seq_along(degrees) - 1, function(d) which(bars$dimension == d))
  )
  # Batches do not depend on the plan, so the sums round alike under all of them.
  batch <- min(8, 2 * ceiling(length(draws) / 40))
  batches <- in_groups(draws, batch)
  # Threads idle between calls, so a single process takes several batches at once.
  tasks <- in_groups(batches, if (planned_workers() == 0) 9 else 1)
  list(
    bars = bars, count = length(draws),
    sums = unlist(run_tasks(tasks, batch_sums, shared, control), recursive = FALSE)
  )
}

batch_sums <- function(batches, shared, control) {
  draws <- unlist(batches, recursive = FALSE)
  results <- native(
    cpp_match_subsets, shared$codomain, draws,
    control = c(control, list(end_time = shared$threshold))
  )
  lapply(in_groups(results, length(batches[[1]])), subsample_sums, shared)
}

subsample_sums <- function(results, shared) {
  degrees <- unlist(lapply(results, `[`, seq_along(shared$rows)), recursive = FALSE)
  rows <- Map(function(rows, d) rows[d$partner], shared$rows, degrees)
  sample <- rep(rep(seq_along(results), each = length(shared$rows)), lengths(rows))
  row <- unlist(rows)
  known <- !is.na(row)
  values <- as.double(unlist(lapply(degrees, `[[`, "affinity")))
  affinity_sums(row[known], sample[known], values[known], shared$class)
}

sample_tally <- function(fields, samples, control) {
  if (!is.list(samples) || is.object(samples) || length(samples) == 0) {
    abort_input(
      "{.arg samples} must be a list of point clouds, not {describe(samples)}."
    )
  }
  whole <- cloud_fields(fields, "x")
  samples <- lapply(seq_along(samples), function(k) {
    arg <- sprintf("samples[[%d]]", k)
    in_common_box(list(whole, other_cloud(samples[[k]], whole, arg)), c("x", arg), 0)[[2]]
  })
  bars <- new_barcode(native_barcode(whole, "bars", control)$degrees)
  shared <- list(whole = whole, bars = bars, class = equal_bars(bars))
  list(
    bars = bars, count = length(samples),
    sums = run_tasks(samples, sample_sums, shared, control)
  )
}

sample_sums <- function(sample, shared, control) {
  pairs <- compare_frames(
    new_frames("clouds", list(shared$whole, sample), "union", control), "additive"
  )
  pairs <- pairs[pairs$status == "matched", ]
  row <- match(pairs$dimension, shared$bars$dimension) + pairs$x_bar - 1
  affinity_sums(row, rep(1, length(row)), pairs$affinity, shared$class)
}

#' @export
table_place.bar_prevalence <- function(x, frame) { # nolint: object_name_linter.
  source <- source_of(x)
  with_rows(filtration_place(source$filtration, do.call(run_control, source$settings)), x)
}
