# The table of difference_test(). Beside the `comparison` of its gaps it carries the
# `samples` that populations() reads, and `findings` that no row holds:
#
# features    what was looked for
# least_p     for a cohort, the least p-value that its samples allow
# paired      whether any sample is in both groups

pair_names <- c("x_class", "y_class")

is_typed <- function(x) all(pair_names %in% names(x))

is_population <- function(rows) is.na(rows$bar)

test_level <- function(x) attr(x, "level") %||% 0.05

compared_types <- function(stored) comparison_of(stored, checked = FALSE)$names

# Each of the `pairs` has its `gaps`, its `scan` or both.
new_difference_test <- function(pairs, job, level) {
  judge <- joint_judge(pairs)
  rows <- do.call(rbind, lapply(pairs, function(pair) {
    rows <- rbind(
      gap_rows(pair$gaps, judge, level, !is.null(job$types)),
      scan_rows(pair$scan, judge, level, job$fields)
    )
    second <- rows$side == "y"
    rows$x_class <- names(pair$members)[1 + second]
    rows$y_class <- names(pair$members)[2 - second]
    rows$within <- rep(pair$within, nrow(rows))
    rows
  }))
  rows <- as.list(
    rows[order(rows$p_value, is_population(rows), -rows$score, -rows$size), ]
  )
  images <- unlist(lapply(pairs, `[[`, "within"))
  origin <- pairs[[1]]$gaps$comparison
  if (!is.null(job$types)) {
    # A feature of the second type of a pair is one of the first in the other order.
    second <- rows$side == "y"
    rows$change[second] <- converse[rows$change[second]]
    rows$side[] <- "x"
    rows[pair_names] <- lapply(rows[pair_names], factor, job$types)
    rows$within <- if (!is.null(images)) factor(rows$within, unique(images))
    origin <- if (!is.null(origin)) {
      comparisons <- lapply(pairs, function(pair) pair$gaps$comparison)
      structure(comparisons, names = images, class = "tested_pairs")
    }
  }
  levels <- if (is.null(pairs[[1]]$scan)) changes else population_changes
  rows$change <- factor(rows$change, levels)
  rows$unit <- c("length", "points")[1 + is_population(rows)]
  new_differences(
    rows[c(
      difference_names, "points", "unit", "p_value",
      if (!is.null(job$types)) pair_names, if (!is.null(images)) "within"
    )],
    origin, "difference_test",
    level = level, times = length(judge$largest) - 1L,
    samples = seal(list(
      fields = rlang::duplicate(job$fields), offset = job$offset, judge = judge,
      pairs = lapply(pairs, function(pair) pair[names(pair) != "gaps"])
    ), "barmatch_samples"),
    findings = test_findings(pairs, judge)
  )
}

# Brings the scores of `gaps` and of the `scan` to one scale, on which each has a `shift`
# and a `unit`, and gives the `largest` there of each draw. The largest score of a draw
# has a roughly exponential tail, which is fitted to the top quarter but for the very
# first. All draws count alike in that, the true one too, so the test stays exact.
joint_judge <- function(pairs) {
  kinds <- intersect(c("gaps", "scan"), names(pairs[[1]]))
  judge <- list()
  for (kind in kinds) {
    largest <- do.call(pmax, lapply(pairs, function(pair) pair[[kind]]$largest))
    top <- utils::head(sort(largest, TRUE), max(2, length(largest) %/% 4) + 1)[-1]
    unit <- max(0.1, mean(top - min(top)))
    # Populations are held back by log 2 units, which halves their part of the level.
    judge[[kind]] <- if (length(kinds) == 1) {
      c(shift = 0, unit = 1)
    } else {
      c(shift = min(top) + (kind == "scan") * log(2) * unit, unit = unit)
    }
    judge$largest <- pmax(judged(largest, judge[[kind]]), judge$largest %||% -Inf)
  }
  judge
}

judged <- function(scores, scale) (scores - scale[["shift"]]) / scale[["unit"]]

# The least score of a population that is significant.
needed_score <- function(judge, level) {
  judge$scan[["shift"]] + judge$scan[["unit"]] * score_at_level(judge$largest, level)
}

# The rows that are significant, up to 50, or else among the first three of their `group`.
reported_rows <- function(rows, level, ...) {
  rank <- stats::ave(seq_len(nrow(rows)), ..., FUN = seq_along)
  rows[rank <= ifelse(rows$p_value <= level, 50, 3), ]
}

gap_rows <- function(gaps, judge, level, typed) {
  if (is.null(gaps)) {
    return(NULL)
  }
  rows <- gaps$differences[c(difference_names, "points", "score")]
  rows$change <- as.character(rows$change)
  rows$p_value <- adjusted_p(judged(rows$score, judge$gaps), judge$largest)
  rows <- rows[order(-rows$score, -rows$size), ]
  reported_rows(rows, level, rows$dimension, typed & rows$side == "y")
}

scan_rows <- function(scan, judge, level, fields) {
  if (is.null(scan)) {
    return(NULL)
  }
  rows <- changed_branches(scan, scan$least, 50)
  rows$p_value <- adjusted_p(judged(rows$score, judge$scan), judge$largest)
  rows <- reported_rows(rows, level)
  none <- rep(NA_real_, nrow(rows))
  list2DF(list(
    dimension = integer(nrow(rows)), change = rows$change,
    side = c("x", "y")[1 + rows$change %in% names(converse)], bar = as.integer(none),
    birth = none, death = none, size = as.double(rows$points), kept = rows$kept,
    at = vapply(rows$branch, middle_point, 1L, scan$tree, fields, scan$rows),
    points = rows$points, score = rows$score, p_value = rows$p_value
  ))
}

test_findings <- function(pairs, judge) {
  scans <- Filter(length, lapply(pairs, `[[`, "scan"))
  list(
    features = c(if (length(scans) > 0) "populations", if (!is.null(judge$gaps)) "gaps"),
    least_p = max(0, vapply(scans, least_cohort_p, 1)),
    paired = any(!is.na(unlist(lapply(scans, `[[`, "twin"))))
  )
}

pair_key <- function(...) paste(..., sep = "\r")

# The `comparison` of the one pair and image that the test `x` has, and its `rows` with
# the side that they have in it.
#' @export
origin_in.tested_pairs <- function(stored, x, rows, # nolint: object_name_linter.
                                   arg, checked) {
  keys <- c(pair_names, if (!is.null(names(stored))) "within")
  pair <- unique(needed_columns(x, keys, arg))
  if (nrow(pair) != 1) {
    abort_input(
      "{.arg {arg}} must have the rows of one {.field {names(pair)}}.",
      i = "Filter it first, as in {.code {arg}[1, ]}."
    )
  }
  pair <- vapply(pair, as.character, "")
  stored <- unclass(stored)
  found <- Find(
    function(m) setequal(compared_types(m), pair[1:2]),
    if (length(pair) > 2) stored[names(stored) == pair[3]] else stored
  )
  rows$side <- c("x", "y")[match(pair[1], compared_types(found))]
  list(comparison = comparison_of(found, arg), rows = rows, side = rows$side[1])
}
