# From any result to the place of one of its barcodes, which is a list of
#
# bars, cycles, clusters  for each degree in the result's own numbers, and their tree
# modulus, max_dim, settings   how they were computed
# numbers     those that the core gives the bars, if they differ
# locate      computes the `cycles` and `clusters`, where these have not been needed yet
# rename      the number under which each vertex is shown, or NULL for its own
# filtration  the fields under those numbers, if the result has kept them
# own         the fields under the side's own numbers, if those differ
# sample      for landmarks, their rows among all points
# shown_as    for a comparison, a function that gives the user's numbers of vertices
# present     the `dimension` and `bar` of a table's present rows
# seams       for labels, if pixels were put between those of the user
# objects     for labels, the object of each bar of degree 0
# reached, partners       for a codomain, the domain's vertices and matched clusters

# The fields of a place under the side's own numbers of vertices, as the core takes them.
own_fields <- function(place) place[["own"]] %||% place$filtration

locate_bars <- function(x, side, dimension, frame = NULL, options = list(),
                        with_image = FALSE) {
  compared <- c("persistence_map", matching_classes)
  if (inherits(x, c(compared, "bar_differences", sourced_classes))) {
    check_dots(options)
  }
  if (!is.null(frame) && !inherits(x, "bar_tracks")) {
    abort_input("{.arg frame} applies only to a result of {.fn track_bars}.")
  }
  if (inherits(x, "bar_differences")) {
    return(difference_place(x, side, dimension))
  }
  if (inherits(x, compared)) {
    comparison <- comparison_of(x)
    side <- check_side(
      side, comparison, if (with_image && is_single_map(comparison)) "image"
    )
    place <- side_place(comparison, side)
    if (is_single_map(comparison) && method_of(x) != "local") {
      place$partners <- comparison$maps$y[[1]]$partner
    }
    prefix <- side_prefix(comparison, if (side == "image") "y" else side)
    place$present <- if (is.data.frame(x) && !is.na(prefix)) {
      c(unclass(x)["dimension"], side_bars(x, prefix))
    }
    return(place)
  }
  if (!is.null(side) && !identical(side, "x")) {
    abort_input(
      "{.arg x} has one barcode, so there is no {.arg side} to choose.",
      i = "Name the other arguments, as in {.code dimension = 1, bar = 2}."
    )
  }
  if (inherits(x, sourced_classes)) {
    table_place(x, frame)
  } else {
    data_place(x, dimension, options)
  }
}

sourced_classes <- c("bar_prevalence", "bar_tracks", "bar_holes")

# The place of "x", "y" or the "middle" of a comparison, or of the "image" of a map.
side_place <- function(comparison, side) {
  if (is.null(comparison[["frames"]])) {
    abort_input(
      "{.arg x} has no cycles, because it does not come from filtrations.",
      i = "Cycles come with {.fn match_bars} and {.fn persistence_map}."
    )
  }
  if (is_single_map(comparison)) {
    map_place(comparison, side)
  } else {
    compared_place(comparison, side)
  }
}

map_place <- function(comparison, side) {
  k <- if (side == "x") 1 else 2
  moved <- side == "image" || (side == "y" && comparison$subset)
  found <- NULL
  locate <- function(max_dim) {
    found <<- found %||% completed(comparison)$sides[[k]][c("cycles", "clusters")]
  }
  c(comparison$settings[c("modulus", "max_dim")], list(
    bars = comparison$sides[[k]]$degrees, locate = locate, settings = comparison$settings,
    numbers = comparison$sides[[k]][["numbers"]],
    rename = if (moved && (!comparison$pixels || !is.null(comparison[["sets"]]))) {
      comparison$members
    },
    carried = side == "image", sample = comparison[["sample"]],
    filtration = side_fields(
      comparison, 1 + (side == "y" && (comparison$pixels || !moved))
    ),
    own = if (moved) side_fields(comparison, 2),
    reached = if (side == "x") comparison$members,
    partners = comparison$local[[1]]
  ))
}

with_cycles <- function(place, max_dim = place$max_dim) {
  if (is.null(place[["locate"]])) {
    return(place)
  }
  found <- place$locate(max_dim)
  replace(place[names(place) != "locate"], names(found), found)
}

# Degree 0 alone is far quicker. But it may number equal bars in another order.
with_clusters <- function(place) {
  bars <- place$bars[[1]]
  with_cycles(place, if (anyDuplicated(bars$death) == 0) 0L else place$max_dim)
}

compared_place <- function(comparison, side) {
  k <- match(side, c("x", "y", "middle"))
  if (k == 3) check_has_middle(comparison)
  middle <- if (k == 3) middle_of(comparison)
  fields <- middle$fields %||% frame_fields(comparison, k)
  own <- comparison$sides[[side]]
  place <- new_place(own, fields, comparison$settings)
  place$numbers <- own[["numbers"]]
  own_loops <- !is.null(comparison[["slack"]]) && sum(grid_of(fields) > 1) == 3
  place$own_loops <- own_loops
  place$seams <- comparison$seams
  place$locate <- function(max_dim) {
    control <- do.call(run_control, replace(comparison$settings, "max_dim", max_dim))
    found <- filtration_place(fields, control)
    if (own_loops && max_dim > 0) {
      found$cycles[[2]] <- remembered(list(comparison, k), native(
        cpp_tunnel_cycles, native_comparisons(comparison)[[1]], k - 1L,
        control = with_end_time(control, comparison)
      ))
    }
    found <- found[c("cycles", "clusters", if (is.null(own)) "bars")]
    renumbered_cycles(found, own[["numbers"]])
  }
  if (is.null(own)) {
    place <- with_cycles(place)
  }
  place$drawn_on <- if (k < 3) comparison$frames[[k]]
  place$shown_as <- function(vertices) {
    if (k == 3) {
      # Two clouds show their middle in the rows of rbind(x, y).
      in_x <- if (comparison$space == "pooled") middle$maps[[1]]
      return(users_places(renamed(vertices, middle[["rows"]] %||% in_x), comparison))
    }
    vertices <- renamed(vertices, comparison[["side_rows"]][[k]])
    rows <- users_places(vertices + comparison$first_vertex[k], comparison)
    rows - comparison$first_row[k]
  }
  place
}

count_located <- function(place, dimension) {
  if (dimension > place$max_dim) {
    abort_input(
      "{.arg dimension} is {dimension}, but {.arg x} was computed up to degree \\
       {place$max_dim}."
    )
  }
  length(without_deepest(place$bars[dimension + 1][[1]])$birth)
}

# The distinct numbers in `bar`, which must be bars of the place.
check_located_bars <- function(bar, place, dimension) {
  count <- count_located(place, dimension)
  deepest <- has_deepest(place$bars[dimension + 1][[1]]) & is.numeric(bar) & bar %in% 0
  check_indices(bar[!deepest] %||% bar, "bar", count)
  unique(as.integer(bar))
}

new_place <- function(result, fields, settings) {
  c(
    list(bars = result$degrees, filtration = fields, settings = settings), result$places,
    settings[c("modulus", "max_dim")]
  )
}

filtration_place <- function(fields, control) {
  fields <- unprepared(fields)
  settings <- control[fixed_by_preparation]
  result <- remembered(list(fields, settings), native_barcode(fields, "cycles", control))
  new_place(result, fields, settings)
}

data_place <- function(x, dimension, options) {
  results <- c("barmatch_result", "barmatch_barcode", "subset_quality")
  if (inherits(x, results)) {
    abort_input(
      "{.arg x}, a {.cls {class(x)[1]}}, does not carry its data.",
      i = "Pass the points, filtration or matching that it was made from."
    )
  }
  if (!inherits(x, "prepared_codomain")) {
    options$max_dim <- options[["max_dim"]] %||% max(1, dimension)
  }
  job <- codomain_job(x, options[names(options) != "landmarks"])
  fields <- job$fields
  sample <- if (!is.null(options[["landmarks"]])) {
    choose_landmarks(fields, integer(), options[["landmarks"]], job$control)
  }
  if (!is.null(sample)) {
    fields <- restrict_fields(fields, sample$rows)
  }
  c(filtration_place(rlang::duplicate(fields), job$control), list(sample = sample))
}

# The place of the bars of a table that carries its data as a `source`.
table_place <- function(x, frame) UseMethod("table_place")

# Rows may have been edited, or bound on from another result.
with_rows <- function(place, rows) {
  if (!all(vapply(unclass(rows)[barcode_columns], is.numeric, NA))) {
    abort_input("{.arg x} has lost columns that name its bars.")
  }
  known <- new_barcode(place$bars, time_sign(place$filtration), deepest = TRUE)
  k <- match(rows$dimension + 1i * rows$bar, known$dimension + 1i * known$bar)
  close <- function(a, b) a == b | abs(a - b) <= 1e-6 * abs(a)
  fits <- close(known$birth[k], rows$birth) & close(known$death[k], rows$death)
  foreign <- which(!is.na(rows$bar) & !fits %in% TRUE)
  if (length(foreign) > 0) {
    abort_input(
      "Bar {rows$bar[foreign[1]]} of degree {rows$dimension[foreign[1]]} was edited, or \\
       comes from another result, so it does not fit the data that {.arg x} carries.",
      i = "Use the result as it was made, or only filtered."
    )
  }
  c(place, list(present = rows))
}
