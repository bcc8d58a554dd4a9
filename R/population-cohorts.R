# The scores of branches where whole samples are relabelled.
#
# Each of the `groups` of the scan is the points of one sample in one group of `by`. A
# sample that is in both has two, and each is the other's `twin`. `depth` is the number of
# points of the smallest.

cohort_design <- function(groups, sample) {
  sample <- as.integer(sample[vapply(groups, `[`, 1L, 1)])
  first <- match(sample, sample)
  last <- length(sample) + 1L - match(sample, rev(sample))
  list(
    twin = ifelse(first == last, NA, first + last - seq_along(sample)),
    depth = min(lengths(groups))
  )
}

twins_of <- function(scan) scan[["twin"]] %||% rep(NA, length(scan$first))

# Twins swap their labels by the toss of a coin, and the others are shuffled.
relabelled <- function(scan) {
  first <- scan$first
  twin <- twins_of(scan)
  alone <- which(is.na(twin))
  first[alone] <- first[alone][sample.int(length(alone))]
  leading <- which(twin > seq_along(twin))
  first[leading] <- stats::runif(length(leading)) < 0.5
  replace(first, twin[leading], !first[leading])
}

# The arcsine of the root of each share. Its bias grows as a sample shrinks, and
# relabelling cannot remove a bias that goes with the group. So each is the mean over all
# subsets of `depth` points of its sample, which has the same bias in all.
cohort_angles <- function(scan, counts, totals) {
  totals <- pmax(1, totals)
  depth <- min(scan[["depth"]] %||% Inf, max(totals))
  angles <- lapply(seq_along(totals), function(k) {
    total <- totals[k]
    if (total <= depth) {
      return(asin(sqrt(counts[, k] / total)))
    }
    distinct <- unique(counts[, k])
    # Counts beyond six standard deviations have no weight.
    mean <- distinct * depth / total
    reach <- 6 * sqrt(mean * (1 - distinct / total)) + 6
    lowest <- pmax(0, floor(mean - reach))
    width <- pmin(depth, ceiling(mean + reach)) - lowest + 1
    kept <- sequence(width, lowest)
    count <- rep(distinct, width)
    terms <- stats::dhyper(kept, count, total - count, depth) * asin(sqrt(kept / depth))
    rowsum(terms, rep(seq_along(distinct), width))[match(counts[, k], distinct)]
  })
  matrix(unlist(angles), nrow(counts), length(totals))
}

# A t statistic. Where only some samples are paired, the paired and the unpaired
# difference are weighed by their precision.
#
# An angle among n points has the variance 1 / (4 n), whatever the share. Adding twice
# that keeps branches that hardly vary from standing out by a trifle.
cohort_scores <- function(scan, angles, totals, first) {
  floors <- 1 / (2 * pmax(1, totals))
  twin <- twins_of(scan)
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
  first <- scan$first[is.na(twins_of(scan))]
  ways <- choose(length(first), sum(first))
  mirrored <- ways == 1 || 2 * sum(first) == length(first)
  min(1, (1 + mirrored) / ways / 2^((length(scan$first) - length(first)) / 2))
}
