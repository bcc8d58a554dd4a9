# Which branches of the tree of two pooled samples hold more of one than chance explains.
#
# A scan has the user's `rows` of the pooled points, their `tree`, the `groups` of points
# that are relabelled together, and which of those are of the `first` sample. There are
# two groups, unless it is of a `cohort`, which population-cohorts.R describes.
# No branch below `least` points is looked at.
# `largest` is the largest score of the true labels, and then of each draw. A `nested`
# scan is of a subset against the rest, and counts both as x.

# Where the smaller share is at most this much of the larger, a population is absent.
absent_below <- 0.05

# A population is dropped if less than this share of its score is left once the larger
# changes are taken out. A likelihood ratio grows as the square of a change, so for two
# samples this means that those explain over half of its change.
least_unexplained <- 1 / 4

# The draws agree with those of the `gaps`, on the rows that these have used. Without a
# `seed`, R's random numbers give one.
scan_pair <- function(job, members, times, gaps = NULL, seed = NULL) {
  rows <- sort(unlist(members, use.names = FALSE))
  whole <- length(rows) == job$fields$size
  tree <- population_tree(
    if (whole) job$fields else restrict_fields(job$fields, rows), job$control
  )
  first <- replace(logical(job$fields$size), members[[1]], TRUE)[rows]
  cohort <- !is.null(job[["sample"]])
  groups <- if (cohort) {
    unname(split(seq_along(rows), list(first, job$sample[rows]), drop = TRUE))
  } else {
    list(which(first), which(!first))
  }
  # A branch with few points for each sample cannot show a change, and only costs power.
  # So it needs 3 points for each sample, but at most 5% and at least 0.05% of all points.
  few <- if (cohort) max(length(rows) / 2000, min(3 * length(groups), length(rows) / 20))
  scan <- list(
    rows = rows, tree = tree[c("order", "first", "size", "exact")], groups = groups,
    first = if (cohort) first[vapply(groups, `[`, 1L, 1)] else c(TRUE, FALSE),
    cohort = cohort, least = max(least_population, few)
  )
  if (cohort) scan <- c(scan, cohort_design(scan, job$sample[rows]))
  counts <- branch_counts(as_scored(scan), which(tree$size >= scan$least))
  if (cohort) {
    totals <- lengths(scan$scored)
    angles <- cohort_angles(counts, totals)
    largest <- vapply(0:times, function(k) {
      first <- if (k == 0) scan$first else relabelled(scan)
      max(0, cohort_scores(scan, angles, totals, first))
    }, 1)
    return(c(scan, list(largest = largest)))
  }
  drawn <- largest_ratios(scan, times, gaps, seed, job$control)
  c(scan, list(largest = c(max(0, branch_scores(scan, counts)), drawn)))
}

# The largest score of each draw. The points that the test of `gaps` has used keep the
# labels of its draws, and the `free` ones are drawn anew. All count in the tree's order.
largest_ratios <- function(scan, times, gaps, seed, control) {
  tree <- scan$tree
  place <- order(tree$order)
  used <- match(gaps$rows, scan$rows)
  given <- lapply(gaps$draws %||% vector("list", times), function(draw) place[used[draw]])
  free <- which(!replace(logical(length(place)), place[used], TRUE))
  native(
    cpp_largest_ratios, tree$first, tree$size, length(place), given, free,
    length(scan$groups[[1]]) - length(given[[1]]),
    seed %||% sample.int(.Machine$integer.max, 1), control = control
  )
}

# A row for each of the branches, and a column for each group.
branch_counts <- function(scan, branches) {
  counts <- lapply(scan$groups, count_in_branches, tree = scan$tree, branches = branches)
  matrix(unlist(counts), length(branches), length(counts))
}

branch_scores <- function(scan, counts, totals = lengths(scan$groups)) {
  if (scan$cohort) {
    return(cohort_scores(scan, cohort_angles(counts, totals), totals, scan$first))
  }
  share_deviance(counts[, 1], counts[, 2], totals) +
    share_deviance(totals[1] - counts[, 1], totals[2] - counts[, 2], totals)
}

# The log likelihood ratio of so many points of x and y, at their own shares against those
# of the `totals`.
share_deviance <- function(x, y, totals) {
  term <- function(count, total) {
    replace(count * log(count / (x + y) * (sum(totals) / total)), count == 0, 0)
  }
  term(x, totals[1]) + term(y, totals[2])
}

# The `points` of x and of y in some branches, and the `shares` that those are of each.
# The samples of a cohort count alike, however many points they have.
branch_shares <- function(scan, counts) {
  sides <- cbind(scan$first | isTRUE(scan[["nested"]]), !scan$first)
  totals <- lengths(scan$groups)
  weights <- if (scan$cohort) {
    t(t(sides / totals) / colSums(sides))
  } else {
    t(t(sides) / colSums(sides * totals))
  }
  list(points = counts %*% sides, shares = counts %*% weights)
}

# At most `limit` populations that do not overlap, with a `score` of at least `min_score`.
#
# A branch scores like the points outside it, so a large one is left out where those
# differ more. And when one population is lost, all others take larger shares. So a later
# one that both samples have is scored among the points that the absent and the earlier
# ones leave, and scores nothing if those explain most of its change.
changed_branches <- function(scan, min_points, limit, min_score = 0) {
  tree <- scan$tree
  all_points <- scan
  scan <- as_scored(scan)
  totals <- lengths(scan$groups)
  size <- length(tree$order)
  branches <- which(tree$size >= max(min_points, scan$least) & tree$size < size)
  counts <- branch_counts(scan, branches)
  score <- branch_scores(scan, counts)
  sides <- cbind(scan$first, !scan$first)
  pooled <- counts %*% sides
  all <- c(totals %*% sides)
  # A branch is listed if it has at most a third of the points, or else if its own counts
  # depart from the shares of the samples at least as much as those outside it.
  own_change <- 3 * tree$size[branches] <= size |
    share_deviance(pooled[, 1], pooled[, 2], all) + 1e-6 >=
      share_deviance(all[1] - pooled[, 1], all[2] - pooled[, 2], all)
  best <- which(own_change %in% TRUE & score >= min_score & score > 1e-6)
  best <- best[order(-round(score[best], 6))]
  best <- match(disjoint_branches(tree, branches[best], limit), branches)
  found <- branch_shares(all_points, branch_counts(all_points, branches[best]))
  x <- found$shares[, 1]
  y <- found$shares[, 2]
  kept <- pmin(x, y) / pmax(x, y)
  absent <- kept <= absent_below
  # `totals` become the points that the populations before k, absent ones first, leave.
  for (k in order(!absent)) {
    own <- counts[best[k], , drop = FALSE]
    # The first keeps its score, as that is the one which the draws are compared with.
    if (!absent[k] && k > 1) {
      rescored <- min(score[best[k]], branch_scores(scan, own, totals))
      explained <- rescored < least_unexplained * score[best[k]]
      score[best[k]] <- if (explained) 0 else rescored
    }
    totals <- totals - c(own)
  }
  rows <- list2DF(list(
    change = c("rarer", "missed", "commoner", "extra")[
      1 + absent + 2 * (y > x)
    ],
    points = tree$size[branches[best]], x_points = as.integer(found$points[, 1]),
    y_points = as.integer(found$points[, 2]), kept = kept, branch = branches[best],
    score = score[best]
  ))
  rows[order(-round(rows$score, 6))[sort(rows$score, TRUE) >= min_score], ]
}

# The score that a p-value of at most `level` needs, among the `largest` of all draws.
score_at_level <- function(largest, level) {
  null <- sort(largest[-1], decreasing = TRUE)
  c(Inf, null, -Inf)[floor(level * length(largest) + 1e-9) + 1] + 2e-6
}
