# The scores of branches where whole samples are relabelled.
#
# Each of the `groups` of the scan is the points of one sample in one group of `by`. A
# sample that is in both has two, and each is the other's `twin`. `scored` are the groups
# after thinning.

cohort_design <- function(scan, sample) {
  sample <- as.integer(sample[vapply(scan$groups, `[`, 1L, 1)])
  first <- match(sample, sample)
  last <- length(sample) + 1L - match(sample, rev(sample))
  twin <- ifelse(first == last, NA, first + last - seq_along(sample))
  place <- order(scan$tree$order)
  list(twin = twin, scored = Map(function(points, size) {
    points[order(place[points])][random_rows(length(points), size)]
  }, scan$groups, matched_sizes(lengths(scan$groups), scan$first, twin)))
}

# The bias and the skew of a share depend on the size of its sample, and relabelling
# cannot remove what goes with the group. So samples are thinned at random until both
# groups have the same sizes: each to its twin, or to the sample of its rank in the other
# group.
matched_sizes <- function(sizes, first, twin) {
  other <- sizes[twin]
  for (side in c(TRUE, FALSE)) {
    own <- which(is.na(twin) & first == side)
    others <- sort(sizes[is.na(twin) & first != side])
    ranks <- rank(sizes[own], ties.method = "first")
    other[own] <- others[pmax(1, ceiling((ranks - 0.5) / length(own) * length(others)))]
  }
  pmin(sizes, other, na.rm = TRUE)
}

as_scored <- function(scan) {
  replace(scan, "groups", list(scan[["scored"]] %||% scan$groups))
}

# Twins swap their labels by the toss of a coin, and the others are shuffled.
relabelled <- function(scan) {
  first <- scan$first
  twin <- scan$twin
  alone <- which(is.na(twin))
  first[alone] <- first[alone][sample.int(length(alone))]
  leading <- which(twin > seq_along(twin))
  first[leading] <- stats::runif(length(leading)) < 0.5
  replace(first, twin[leading], !first[leading])
}

cohort_angles <- function(counts, totals) {
  asin(sqrt(counts / rep(pmax(1, totals), each = nrow(counts))))
}

# A t statistic. Where only some samples are paired, the paired and the unpaired
# difference are weighed by their precision.
#
# An angle among n points has the variance 1 / (4 n), whatever the share. Adding twice
# that keeps branches that hardly vary from standing out by a trifle.
cohort_scores <- function(scan, angles, totals, first) {
  floors <- 1 / (2 * pmax(1, totals))
  twin <- scan$twin
  alone <- is.na(twin)
  weighed <- precision <- double(nrow(angles))
  sides <- cbind(alone & first, alone & !first)
  sizes <- colSums(sides)
  if (all(sizes > 0)) {
    means <- angles %*% t(t(sides) / sizes)
    squares <- pmax(0, c(angles^2 %*% alone - means^2 %*% sizes))
    variance <- squares / max(1, sum(sizes) - 2) + mean(floors[alone])
    precision <- 1 / (variance * sum(1 / sizes))
    weighed <- (means[, 1] - means[, 2]) * precision
  }
  paired <- which(!alone & first)
  if (length(paired) > 0) {
    changes <- angles[, paired, drop = FALSE] - angles[, twin[paired], drop = FALSE]
    mean <- rowMeans(changes)
    spread <- rowSums((changes - mean)^2) / max(1, length(paired) - 1)
    own <- length(paired) / (spread + 2 * mean(floors[!alone]))
    weighed <- weighed + mean * own
    precision <- precision + own
  }
  abs(weighed) / sqrt(precision)
}

# The least p-value that the ways to relabel a cohort allow. Swapping all labels changes
# no score, so it counts twice where it is among the ways.
least_cohort_p <- function(scan) {
  if (!isTRUE(scan$cohort)) {
    return(0)
  }
  first <- scan$first[is.na(scan$twin)]
  ways <- choose(length(first), sum(first))
  mirrored <- ways == 1 || 2 * sum(first) == length(first)
  min(1, (1 + mirrored) / ways / 2^((length(scan$first) - length(first)) / 2))
}
