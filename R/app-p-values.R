# What the tests by random draws share. Their statistics are the rows of a matrix, in
# which the first column is the observed one.

check_level <- function(level, times) {
  level <- check_number(level, "level", min = 0, max = 1)
  if (level > 0 && 1 / (times + 1) > level) {
    abort_input(
      "With {.code times = {times}}, no {.field p_value} can be as low as the \\
       {.arg level} of {level}.",
      i = "Use {.code times = {ceiling(1 / level) - 1}} or more, or raise {.arg level}."
    )
  }
  level
}

# At most `max_points` of so many positions, rising. They are chosen with no regard to any
# label, so a test on them is as valid as on all.
thinned <- function(size, max_points) {
  max_points <- check_number(max_points, "max_points", min = 2, whole = TRUE)
  if (size <= max_points) seq_len(size) else random_rows(size, max_points)
}

# A random `count` of the numbers up to `size`, rising. Marking them is quicker than
# sorting them.
random_rows <- function(size, count) {
  which(replace(logical(size), sample.int(size, count), TRUE))
}

# A function that turns values of the statistics in some `rows` into standard scores. All
# columns set the scale alike, which keeps the test exact. What never varies scores 0.
# `moderate` may change the standard deviations.
standard_scale <- function(values, moderate = identity) {
  # A power of two brings the values near 1 exactly, so that their squares are finite.
  unit <- 2^ceiling(log2(max(1e-300, abs(values), na.rm = TRUE)))
  values <- values / unit
  centre <- rowMeans(values, na.rm = TRUE)
  spread <- sqrt(rowMeans((values - centre)^2, na.rm = TRUE))
  spread[!(spread > 1e-9 * abs(centre)) %in% TRUE] <- 0
  spread <- moderate(spread)
  spread[spread == 0] <- Inf
  function(x, rows = seq_along(centre)) (x / unit - centre[rows]) / spread[rows]
}

column_maxima <- function(scores) {
  apply(replace(scores, is.na(scores), -Inf), 2, max)
}

# The share of all columns whose `largest` score reaches each of these. The observed
# column always counts, and so do scores that differ only by rounding.
adjusted_p <- function(scores, largest) {
  null <- sort(largest[-1])
  below <- findInterval(scores - 1e-6, null, left.open = TRUE)
  (length(largest) - below) / length(largest)
}

p_words <- function(p) sprintf("p = %s", rounded(p))
