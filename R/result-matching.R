# The rows of a `bar_matching`, and whether they still fit its map.

statuses <- c("matched", "domain_only", "codomain_only")

matching_columns <- c(
  "dimension", "status", "domain_bar", "domain_birth", "domain_death",
  "codomain_bar", "codomain_birth", "codomain_death", "image_birth",
  "image_death"
)

new_matching <- function(map, method, control = run_control()) {
  degrees <- if (method == "additive") map$degrees else rematched(map, method)
  columns <- native(cpp_matching_rows, degrees, time_sign(map), control = control)
  columns$status <- as_status(columns$status, statuses)
  sample <- map$geometry[["sample"]]
  if (!is.null(sample) && method == "additive") {
    overlap <- pmin(columns$image_death, sample$threshold) - columns$image_birth
    columns$certain <- !is.na(overlap) & overlap > 2 * sample$bound
  }
  new_result(columns, "bar_matching", method = method, map = map, bound = sample$bound)
}

as_status <- function(codes, levels) structure(codes, levels = levels, class = "factor")

# Binds lists of equally named columns, faster than rbind() does data frames.
stack_columns <- function(parts) {
  if (length(parts) == 1) parts[[1]] else do.call(Map, c(list(c), parts))
}

bar_length <- function(bars) abs(bars$death - bars$birth)

# The `bar`, `birth` and `death` that each row has on one side.
side_bars <- function(x, side) {
  columns <- unclass(x)[paste0(side, c("_bar", "_birth", "_death"))]
  rlang::set_names(columns, c("bar", "birth", "death"))
}

# The length of the longer bar in each row.
row_length <- function(x) {
  pmax(
    bar_length(side_bars(x, "domain")), bar_length(side_bars(x, "codomain")),
    na.rm = TRUE
  )
}

is_whole_matching <- function(x) {
  is.data.frame(x) && all(matching_columns %in% names(x)) &&
    all(vapply(unclass(x)[matching_columns[-2]], is.numeric, NA)) &&
    !anyNA(x$dimension) && all(x$status %in% statuses)
}

check_matching <- function(x, arg = "x") {
  check_format(attr(x, "format"), arg)
  if (!is_whole_matching(x)) {
    abort_input(
      "{.arg {arg}} is no longer a whole {.cls bar_matching}: it needs the \\
       columns {.field {matching_columns}}, as they were made."
    )
  }
}

# The first row that does not agree with the map, or NA. Rows may have been
# edited, or bound on from another matching.
first_foreign_row <- function(x, map) {
  foreign <- which(!x$dimension %in% (seq_along(map$degrees) - 1))
  for (side in c("domain", "codomain")) {
    bars <- side_bars(x, side)
    known <- stack_columns(lapply(map$degrees, `[[`, side))
    counts <- vapply(map$degrees, function(d) length(d[[side]]$birth), 1L)
    places <- stacked_places(x$dimension, bars$bar, counts)
    for (end in c("birth", "death")) {
      times <- time_sign(map) * known[[end]][places]
      if (!identical(times, bars[[end]]) || sum(is.na(places)) > sum(is.na(bars$bar))) {
        fits <- times == bars[[end]] | (is.na(bars$bar) & is.na(bars[[end]]))
        foreign <- c(foreign, which(!fits %in% TRUE))
      }
    }
  }
  sort(foreign)[1]
}

# Where these bars stand among those of all degrees, which have so many each, or NA.
stacked_places <- function(dimension, bar, counts) {
  degree <- match(dimension, seq_along(counts) - 1L)
  places <- cumsum(c(0L, counts))[degree] + bar
  places[which(bar < 1L | bar > counts[degree])] <- NA
  places
}

map_of_matching <- function(x, arg) {
  check_matching(x, arg)
  if (is.null(attr(x, "map"))) {
    abort_input(
      "{.arg {arg}} no longer carries its persistence map.",
      i = "Use the matching as it was before it was bound or joined."
    )
  }
  map <- unseal(attr(x, "map"), "persistence_map", arg)
  row <- first_foreign_row(x, map)
  if (!is.na(row)) {
    abort_input(
      "Row {row} of {.arg {arg}} was edited, or comes from another matching, \\
       so it does not fit the map that {.arg {arg}} carries.",
      i = "Use the matching as it was made, or only filtered."
    )
  }
  map
}

# The map, or NULL where a function can do without it.
try_map <- function(x) {
  tryCatch(map_of_matching(x, "x"), barmatch_error = function(error) NULL)
}
