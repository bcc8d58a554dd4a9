# Several subsets at once. Their disjoint union is the domain of one map, and its
# comparison has the `sets`: the rows of each, by name. Each bar of the domain has its
# `set`, and its local partner in the map of that set `alone`.

is_set_list <- function(subset) !missing(subset) && is.list(subset) && !is.object(subset)

# The rows of each subset.
set_rows <- function(sets, fields, x) {
  names <- rlang::names2(sets)
  odd <- which(names == "" | duplicated(names))[1]
  if (length(sets) == 0 || !is.na(odd)) {
    abort_input(
      if (length(sets) == 0) {
        "{.arg subset} is an empty list."
      } else {
        "Entry {odd} of {.arg subset} has no name of its own."
      },
      i = "Name each subset, as {.code split(seq_len(nrow(x)), type)} does."
    )
  }
  Map(function(subset, name) {
    withCallingHandlers(subset_rows(subset, fields, x), barmatch_error = function(error) {
      cli::cli_abort(
        "The entry {.val {name}} of {.arg subset} is no subset of {.arg x}.",
        class = "barmatch_error", parent = error, call = error$call
      )
    })
  }, sets, names)
}

# The vertex of the whole set at each vertex of the disjoint union.
set_members <- function(fields, sets) {
  if (has_trait(fields, "fixed")) {
    rep(seq_len(fields$size), length(sets))
  } else {
    as.integer(unlist(sets, use.names = FALSE))
  }
}

# The fields of the disjoint union. Only native_filtration() reads its `sum`; for all else
# they are those of the points of the subsets, one after another.
sum_fields <- function(fields, sets) {
  whole <- unprepared(uncollapsed(fields))
  members <- set_members(whole, sets)
  own <- if (has_trait(whole, "spatial")) restrict_fields(whole, members) else whole
  replace(own, c("size", "sum"), list(length(members), list(whole = whole, sets = sets)))
}

native_sum <- function(whole, sets, tolerance) {
  list(
    kind = "sum", whole = native_filtration(whole, tolerance), subsets = unname(sets),
    fixed = has_trait(whole, "fixed"), size = length(set_members(whole, sets))
  )
}

# The set of each of some `bars` of the domain, as a factor.
sets_of_bars <- function(comparison, bars) {
  as_status(side_values(comparison, "y", "set", bars), names(comparison$sets))
}

# One row for each set and degree.
summarise_sets <- function(x, comparison, min_length) {
  degrees <- sort(unique(x$dimension))
  rows <- lapply(if (any(degrees > 0)) degrees[degrees > 0] else degrees, function(d) {
    whole <- comparison$sides$x$degrees[[d + 1]]
    own <- comparison$sides$y$degrees[[d + 1]]
    size <- function(birth, death) length_between(birth, death, comparison$end_time)
    lengths <- size(whole$birth, whole$death)
    least <- min_length %||% (max(0, lengths[lengths < Inf]) / 4)
    listed <- function(bars, prefix) {
      seq_along(bars$birth) %in% side_bars(x[x$dimension == d, ], prefix)$bar &
        size(bars$birth, bars$death) >= least
    }
    long <- listed(whole, "codomain")
    own_long <- listed(own, "domain")
    partners <- pick_bars(whole[c("birth", "death")], own$alone)
    shares <- function(bars, others, side) {
      bars <- c(bars[c("birth", "death")], shared_in_map(bars, others, side))
      kept_shares(bars, comparison$end_time)
    }
    made <- long[own$alone] & shares(partners, own, "x") >= 0.5
    by_set <- function(which) tabulate(own$set[which %in% TRUE], length(comparison$sets))
    data.frame(
      set = factor(names(comparison$sets), names(comparison$sets)), dimension = d,
      min_length = least, whole_bars = sum(long), makes_alone = by_set(made),
      need_several = sum(long) - length(unique(own$alone[made %in% TRUE])),
      own_bars = by_set(own_long),
      filled = by_set(own_long & shares(own, partners, "y") < 0.5)
    )
  })
  new_result(do.call(rbind, rows), "bar_set_summary")
}

#' @export
print.bar_set_summary <- function(x, ...) {
  common <- c("dimension", "min_length", "whole_bars", "need_several")
  if (!all(common %in% names(x))) {
    return(print_plain(x, ...))
  }
  for (rows in split(plain_table(x), x$dimension)) {
    print_wrapped(sprintf(
      "%s: the whole set has %s of length %s or more; no set makes %s of them alone.",
      degree_name(rows$dimension[1]), counted(rows$whole_bars[1], "bar"),
      rounded(rows$min_length[1], 3), rows$need_several[1]
    ))
    shown <- setdiff(names(rows), common)
    print(rows[shown], row.names = FALSE, ...)
  }
  print_wrapped(paste(
    "A set makes a bar alone if it has that feature for half of the bar. Its own bars",
    "of that length are filled if the other points cut them to under half."
  ))
  invisible(x)
}

# For any number of sets, colours that differ from the grey of the whole set.
set_colours <- function(names) {
  colours <- c(okabe_ito[1:6], feature_colours[6:8])
  if (length(names) > length(colours)) {
    colours <- grDevices::hcl.colors(length(names), "Dark 3")
  }
  rlang::set_names(colours[seq_along(names)], names)
}
