# The test of gaps: how long the bars are that two samples do not share, under random
# labels.

# For the points `members` of two types: their `comparison`, their `differences`, and the
# `lengths` that cpp_compare_splits() gives, with a column for the true split and one for
# each of the `draws`. Each lists those of the pooled `rows` that get the first type.
test_gaps <- function(job, members, times, forecast) {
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
  frames$source[c("middle", "rows", "names", "offset")] <- list(
    list(fields = pool, maps = maps, rows = order(unlist(maps))),
    unlist(members, use.names = FALSE), names(members), job$offset
  )
  matching <- compare_frames(frames, detail = "middle")
  count <- max(lengths(parts), 4 * (matching$dimension + 1))
  standardise_pair(list(
    comparison = attr(matching, "comparison"),
    differences = scored_parts(matching),
    rows = rows, draws = draws,
    lengths = vapply(
      parts, function(part) c(part, double(count - length(part))), double(count)
    )
  ))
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
  comparison <- comparison_of(matching, checked = FALSE)
  rows <- list2DF(difference_columns(shared))
  rows$statistic <- 4L * rows$dimension + (as.integer(rows$change) - 1L) %% 4L + 1L
  rows$length <- double(nrow(rows))
  for (side in c("x", "y")) {
    own <- rows[rows$side == side, ]
    of_own <- function(field) side_values(comparison, side, field, own)
    in_middle <- list(dimension = own$dimension, bar = of_own("middle"))
    end_time <- ifelse(own$dimension == 0, shared$cluster_end, shared$end_time)
    start <- pmin(own$birth, side_values(comparison, "middle", "birth", in_middle))
    lacking <- length_between(start, of_own("from"), end_time)
    covered <- length_between(of_own("until"), own$death, end_time)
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
