# How much of each bar of a comparison the other side shares.

# The bars in the present rows of a matching. For each of its two `sides`, x and then y,
# there are their `row`, `dimension`, `bar`, `birth` and `death`, and the times `from` and
# `until` between which they are shared. All times rise; `sign` turns them into values.
# Bars that never die end at the `horizon`. With `places` there is also `at`, and masks
# have `size`.
bar_fates <- function(x, places = FALSE, arg = "x") {
  if (inherits(x, "bar_matching")) {
    map_fates(x, places, arg)
  } else {
    compared_fates(x, arg)
  }
}

# NULL for a comparison that no longer carries its data.
try_fates <- function(x) tryCatch(bar_fates(x), barmatch_error = function(error) NULL)

present_bars <- function(x, side, sign, rows = which(!is.na(side_bars(x, side)$bar))) {
  bars <- lapply(c(unclass(x)["dimension"], side_bars(x, side)), `[`, rows)
  c(list(row = rows), in_times(bars, sign))
}

# The values for these bars, from one vector for each degree.
values_for <- function(bars, degrees) {
  unlist(degrees, use.names = FALSE)[stacked_places(
    bars$dimension, bars$bar, lengths(degrees)
  )]
}

# The codomain is x and the union, so its bars can only be lacking, and the domain's only
# covered.
map_fates <- function(x, places, arg) {
  check_matching(x, arg)
  map <- if (places) map_of_matching(x, arg) else attr(x, "map")
  sign <- if (is.null(map)) pairs_sign(x) else time_sign(map)
  at <- if (places) map_places(map)
  sides <- lapply(c(codomain = "codomain", domain = "domain"), function(side) {
    bars <- present_bars(x, side, sign, side_rows(x, side))
    from <- sign * x$image_birth[bars$row]
    until <- sign * x$image_death[bars$row]
    alone <- which(is.na(from) | from >= until)
    from[alone] <- until[alone] <-
      bars[[if (side == "domain") "birth" else "death"]][alone]
    bars[c("from", "until")] <- list(from, until)
    bars$at <- if (!is.null(at)) values_for(bars, at[[side]])
    bars
  })
  geometry <- map$geometry
  horizon <- geometry[["horizon"]] %||% geometry$codomain$filtration$threshold %||% Inf
  fates <- list(sides = sides, sign = sign, horizon = horizon)
  if (places && isTRUE(geometry[["fixed"]]) && of_masks(x)) {
    fates$sides <- with_mask_sizes(sides, map)
  }
  fates
}

# For each side and degree, the `at` of each bar, as rows of the whole set. Maps of the
# formats 1 and 2 find them again or, if they did not keep their data, take a point of the
# bar's cycle.
map_places <- function(map) {
  geometry <- map$geometry
  if (is.null(geometry)) {
    return(NULL)
  }
  at <- geometry[["at"]] %||% recomputed_places(map) %||%
    lapply(c(domain = "image", codomain = "codomain"), function(side) {
      place <- map_place(map, side)
      lapply(place$cycles, function(chains) {
        width <- length(chains$vertices) / max(1, length(chains$coefficients))
        renamed(chains$vertices[utils::head(chains$start, -1) * width + 1], place$rename)
      })
    })
  lapply(at, lapply, renamed, geometry[["sample"]]$rows)
}

recomputed_places <- function(map) {
  geometry <- map$geometry
  domain <- geometry$domain$filtration
  codomain <- geometry$codomain$filtration
  if (is.null(codomain) || (is.null(domain) && !geometry$inclusion)) {
    return(NULL)
  }
  settings <- geometry[["settings"]] %||% map[c("max_dim", "modulus")]
  result <- remembered(list(geometry, "at"), native_map(
    domain, codomain, geometry$vertex_map, job_control(codomain, settings), FALSE
  ))
  partners <- function(degrees) lapply(degrees, `[[`, "partner")
  if (identical(partners(result$degrees), partners(map$degrees))) result$at
}

with_mask_sizes <- function(sides, map) {
  Map(function(bars, side) {
    place <- map_place(map, side)
    bars$size <- double(length(bars$bar))
    for (dimension in unique(bars$dimension)) {
      own <- which(bars$dimension == dimension)
      bars$size[own] <- mask_sizes(place, dimension, bars$bar[own])
    }
    bars
  }, sides, names(sides))
}

# The number of pixels in each of these components, or on each of these cycles.
mask_sizes <- function(place, dimension, bar) {
  if (dimension == 0) {
    present <- c(place$filtration$values) < Inf
    return(tabulate(place$clusters$owner[present], max(bar))[bar])
  }
  cycle <- stored_cycles(place, dimension, bar)
  vertices <- unique(list2DF(list(
    bar = rep(cycle$bar, dimension + 1), vertex = c(cycle_vertices(cycle))
  )))
  tabulate(vertices$bar, max(bar))[bar]
}

compared_fates <- function(x, arg) {
  check_comparison(x, arg)
  source <- source_of(x, arg)
  degrees <- source_fates(source)
  sign <- time_sign(source$frames[[1]])
  sides <- lapply(c(x = "x", y = "y"), function(side) {
    bars <- present_bars(x, side, sign)
    known <- lapply(degrees, function(degree) {
      degree[[side]][intersect(c("from", "until", "at", "size"), names(degree[[side]]))]
    })
    counts <- lengths(lapply(known, `[[`, "at"))
    places <- stacked_places(bars$dimension, bars$bar, counts)
    bars <- c(bars, pick_bars(stack_columns(known), places))
    if (!isTRUE(all(bars$birth <= bars$from & bars$until <= bars$death))) {
      abort_input(
        "Some rows of {.arg {arg}} were edited, or come from another result, so they do \\
         not fit the data that it carries.",
        i = "Use the result as it was made, or only filtered."
      )
    }
    bars
  })
  list(sides = sides, sign = sign, horizon = source$frames[[1]]$threshold)
}

# Results of format 2 did not keep the fates, and work them out again.
source_fates <- function(source) {
  source[["fates"]] %||% remembered(
    list(source, "fates"), run_comparison(source, do.call(run_control, source$settings))
  )$fates
}

length_between <- function(start, end, horizon) {
  if (horizon < Inf) {
    end <- pmin.int(end, horizon)
  }
  length <- end - start
  length[!(start < end)] <- 0
  length
}

# As kept_share() in the core: a bar without a finite length is kept if it ends shared.
kept_shares <- function(bars, horizon) {
  length <- length_between(bars$birth, bars$death, horizon)
  kept <- length_between(bars$from, bars$until, horizon) / length
  odd <- which(length == 0 | length == Inf)
  kept[odd] <- bars$from[odd] < bars$until[odd] & bars$until[odd] == bars$death[odd]
  kept
}

# The bars that are at least `min_length` long, with their `kept` shares and the `weight`
# that each has in the agreement. NULL without fates.
weighed_bars <- function(fates, min_length) {
  if (is.null(fates)) {
    return(NULL)
  }
  columns <- c("dimension", "birth", "death", "from", "until")
  bars <- stack_columns(unname(lapply(fates$sides, `[`, columns)))
  counts <- vapply(fates$sides, function(bars) length(bars$birth), 1L)
  ends <- c(bars$birth, bars$death[bars$death < Inf])
  span <- if (length(ends) > 0) max(ends) - min(ends) else 0
  length <- if (span > 0) length_between(bars$birth, bars$death, fates$horizon) else 1
  weight <- rep_len(length / if (span > 0) span else 1, length(bars$birth))
  kept <- kept_shares(bars, fates$horizon)
  # Each side of most data ends as one cluster, which says nothing about them.
  last <- which(weight == Inf & bars$dimension == 0)
  weight[weight == Inf] <- 1
  if (length(last) == 2 && all(kept[last] == 1)) {
    weight[last] <- 0
  }
  list2DF(list(
    dimension = bars$dimension, first = rep(c(TRUE, FALSE), counts), kept = kept,
    weight = weight
  ))[bars$death - bars$birth >= min_length, ]
}

count_changes <- function(bars) {
  if (is.null(bars)) {
    return(list(lost = NA_integer_, gained = NA_integer_, agreement = NA_real_))
  }
  total <- sum(bars$weight^2)
  list(
    lost = sum(bars$kept < 0.5 & bars$first), gained = sum(bars$kept < 0.5 & !bars$first),
    agreement = if (total > 0) sum((bars$kept * bars$weight)^2) / total else 1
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
  fates <- try_fates(x)
  pairs$faint <- logical(nrow(pairs))
  if (is.null(fates)) {
    shared <- abs(pairs$image_death - pairs$image_birth)
    pairs$faint <- (shared < row_length(pairs) / 2) %in% TRUE
    return(pairs)
  }
  matched <- pairs$status == "matched"
  for (bars in fates$sides) {
    own <- matched[bars$row]
    rows <- bars$row[own]
    pairs$faint[rows] <- pairs$faint[rows] | kept_shares(bars, fates$horizon)[own] < 0.5
    pairs$image_birth[rows] <- fates$sign * bars$from[own]
    pairs$image_death[rows] <- fates$sign * bars$until[own]
  }
  pairs
}
