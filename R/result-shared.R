# How much of each bar of a comparison the other side shares.

# The bars in the present rows of a matching. For each of its two `sides`, x and then y,
# there are their `row`, `dimension`, `bar`, `birth` and `death`, the times `from` and
# `until` between which they are shared, and whether the rest is mostly `lacking`. All
# times rise; `sign` turns them into values. With `places` there are also `at` and the
# `points` of clusters, and masks have `size`.
#
# A bar is shared with its local partner, or if `as_listed` with the partner in its row.
shared_bars <- function(x, places = FALSE, arg = "x", as_listed = FALSE) {
  single <- inherits(x, "bar_matching")
  check_matching(x, arg)
  # The rows of a single map tell what their pairs share, even without its data.
  comparison <- if (places || !single) comparison_of(x, arg) else try_comparison(x)
  as_listed <- (as_listed && method_of(x) != "local") || is.null(comparison)
  comparison <- comparison %||% comparison_of(x, arg, checked = FALSE)
  sign <- comparison[["sign"]] %||% pairs_sign(x)
  sides <- lapply(c("x", "y"), function(side) {
    prefix <- side_prefix(comparison, side)
    rows <- side_rows(x, prefix)
    bars <- lapply(c(unclass(x)["dimension"], side_bars(x, prefix)), `[`, rows)
    bars <- c(list(row = rows), in_times(bars, sign))
    if (!as_listed && method_of(x) != "local") {
      bars <- with_deepest_bar(bars, comparison$sides[[side]]$degrees)
    }
    if (single) {
      partners <- if (as_listed) {
        in_times(
          pick_bars(side_bars(x, setdiff(comparison$prefixes, prefix)), rows), sign
        )
      } else {
        local_partner_bars(comparison, side, bars)
      }
      bars <- c(bars, shared_in_map(bars, partners, side))
    }
    if (single && !places) {
      return(bars)
    }
    bars <- c(bars, stored_parts(comparison$sides[[side]]$degrees, bars, as_listed))
    if (single && of_masks(comparison)) {
      bars <- with_mask_sizes(bars, side_place(comparison, side))
    }
    bars
  })
  end_time <- comparison[["end_time"]] %||% Inf
  scale <- comparison[["frames"]][[1]][["scale"]]
  list(
    sides = rlang::set_names(sides, comparison$prefixes), sign = sign,
    end_time = end_time,
    # In units of the mean distance, two bars overlap most if both sides are noise.
    comparable = is.null(scale) || isFALSE(scale) || identical(scale, "rank"),
    cluster_end = (if (!as_listed) comparison[["cluster_end"]]) %||% end_time
  )
}

# Where each of some `bars` of `shared` is taken to end, if it never dies.
end_times <- function(bars, shared) {
  if (shared$cluster_end == shared$end_time) {
    return(shared$end_time)
  }
  for_ever <- bars$from < Inf & bars$until == Inf
  c(shared$end_time, shared$cluster_end)[1 + (bars$dimension == 0 & !for_ever)]
}

# The `birth` and `death` of the local partners of some `bars` of a single map.
local_partner_bars <- function(comparison, side, bars) {
  local <- comparison$local
  if (side == "y" && !is.null(comparison[["sets"]])) {
    local <- lapply(comparison$sides$y$degrees, `[[`, "alone")
  }
  if (side == "x") {
    counts <- lengths(lapply(comparison$sides$x$degrees, `[[`, "birth"))
    local <- Map(inverse_of, local, counts)
  }
  partners <- list(dimension = bars$dimension, bar = values_for(bars, local))
  lapply(c(birth = "birth", death = "death"), function(end) {
    side_values(comparison, setdiff(c("x", "y"), side), end, partners)
  })
}

# What the `degrees` of a side hold of the shared parts of some `bars`. Those of the pairs
# of P_f are held as `additive`.
stored_parts <- function(degrees, bars, additive = FALSE) {
  places <- stacked_places(bars$dimension, bars$bar, lengths(lapply(degrees, `[[`, 1)))
  fields <- intersect(c("from", "until", "lacking", "at", "size"), names(degrees[[1]]))
  parts <- lapply(rlang::set_names(fields), function(field) {
    unlist(lapply(degrees, function(degree) {
      (if (additive) degree[["additive"]][[field]]) %||% degree[[field]]
    }), use.names = FALSE)[places]
  })
  parts$points <- degrees[[1]][["points"]][replace(bars$bar, bars$dimension > 0, NA)]
  parts
}

# The shared parts of some `bars` of a single map, from their `partners`. x is the union,
# so its bars can only be lacking, and those of y only covered.
shared_in_map <- function(bars, partners, side) {
  within <- function(time, alone) {
    time <- pmax.int(bars$birth, pmin.int(time, bars$death))
    replace(time, is.na(time), alone[is.na(time)])
  }
  if (side == "y") {
    until <- within(partners$death, bars$birth)
    return(list(from = bars$birth, until = until, lacking = logical(length(until))))
  }
  from <- within(partners$birth, bars$death)
  list(from = from, until = bars$death, lacking = from > bars$birth)
}

# NULL for a comparison that no longer carries its data.
try_shared_bars <- function(x, ...) {
  tryCatch(shared_bars(x, ...), barmatch_error = function(error) NULL)
}

# The values for these bars, from one vector for each degree.
values_for <- function(bars, degrees) {
  unlist(degrees, use.names = FALSE)[stacked_places(
    bars$dimension, bars$bar, lengths(degrees)
  )]
}

# Adds the number of pixels in each component, or on each cycle.
with_mask_sizes <- function(bars, place) {
  place <- with_cycles(place)
  bars$size <- double(length(bars$bar))
  for (dimension in unique(bars$dimension)) {
    own <- which(bars$dimension == dimension)
    counted_in <- if (dimension == 0) {
      place$clusters$owner[c(place$filtration$values) < Inf]
    } else {
      cycle <- stored_cycles(place, dimension, bars$bar[own])
      unique(list2DF(list(
        bar = rep(cycle$bar, dimension + 1), vertex = c(cycle_vertices(cycle))
      )))$bar
    }
    bars$size[own] <- tabulate(counted_in, max(bars$bar[own]))[bars$bar[own]]
  }
  bars
}

length_between <- function(start, end, end_time) {
  if (any(end_time < Inf)) {
    end <- pmin.int(end, end_time)
  }
  length <- end - start
  length[!(start < end)] <- 0
  length
}

# As kept_share() in the core: a bar without a finite length is kept if it ends shared.
kept_shares <- function(bars, end_time) {
  length <- length_between(bars$birth, bars$death, end_time)
  kept <- length_between(bars$from, bars$until, end_time) / length
  odd <- which(length == 0 | length == Inf)
  kept[odd] <- bars$from[odd] < bars$until[odd] & bars$until[odd] == bars$death[odd]
  kept
}

# The bars that are at least `min_length` long, with their `kept` shares and the `weight`
# that each has in the agreement. NULL without the data.
weighed_bars <- function(shared, min_length) {
  if (is.null(shared)) {
    return(NULL)
  }
  columns <- c("dimension", "birth", "death", "from", "until")
  bars <- stack_columns(unname(lapply(shared$sides, `[`, columns)))
  counts <- vapply(shared$sides, function(bars) length(bars$birth), 1L)
  ends <- c(bars$birth, bars$death[bars$death < Inf])
  span <- if (length(ends) > 0) max(ends) - min(ends) else 0
  end_time <- end_times(bars, shared)
  length <- if (span > 0) length_between(bars$birth, bars$death, end_time) else 1
  weight <- rep_len(length / if (span > 0) span else 1, length(bars$birth))
  kept <- kept_shares(bars, end_time)
  # Each side of most data ends as one cluster, which says nothing about them.
  last <- which(weight == Inf & bars$dimension == 0)
  weight[weight == Inf] <- 1
  if (length(last) == 2 && all(kept[last] == 1)) {
    weight[last] <- 0
  }
  list2DF(list(
    dimension = bars$dimension, first = rep(c(TRUE, FALSE), counts), kept = kept,
    weight = weight + if (shared$comparable) 0 else NA
  ))[bars$death - bars$birth >= min_length, ]
}

count_changes <- function(bars) {
  if (is.null(bars)) {
    return(list(lost = NA_integer_, gained = NA_integer_, agreement = NA_real_))
  }
  total <- sum(bars$weight^2)
  list(
    lost = sum(bars$kept < 0.5 & bars$first), gained = sum(bars$kept < 0.5 & !bars$first),
    agreement = if (!isTRUE(total == 0)) sum((bars$kept * bars$weight)^2) / total else 1
  )
}

changes_by_degree <- function(bars, dimensions) {
  if (is.null(bars)) {
    return(lapply(count_changes(NULL), rep, length(dimensions)))
  }
  unclass(by_degree(bars, count_changes, dimensions))[-1]
}

# The rows of a matching as pairs, with the interval that is truly shared, and `faint` for
# the pairs that share less than half of their longer bar.
with_shared <- function(pairs, x) {
  shared <- try_shared_bars(x, as_listed = TRUE)
  pairs$faint <- logical(nrow(pairs))
  if (is.null(shared)) {
    shared <- abs(pairs$image_death - pairs$image_birth)
    pairs$faint <- (shared < row_length(pairs) / 2) %in% TRUE
    return(pairs)
  }
  matched <- pairs$status == "matched"
  times <- in_times(pairs[c("image_birth", "image_death")], shared$sign)
  for (bars in shared$sides) {
    own <- matched[bars$row]
    rows <- bars$row[own]
    kept <- kept_shares(bars, end_times(bars, shared))
    pairs$faint[rows] <- pairs$faint[rows] | kept[own] < 0.5
    times$image_birth[rows] <- pmax(times$image_birth[rows], bars$from[own])
    times$image_death[rows] <- pmin(times$image_death[rows], bars$until[own])
  }
  replace(pairs, names(times), in_times(times, shared$sign))
}
