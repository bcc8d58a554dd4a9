# From any result to the place of one of its barcodes, which is a list of
#
# bars, cycles, clusters  for each degree in the result's own numbers, and their tree
# modulus, max_dim        how they were computed
# rename      the number under which each vertex is shown, or NULL for its own
# filtration  the fields under those numbers, if the result has kept them
# sample      for landmarks, their rows among all points
# shown_as    for a comparison, a function that gives the user's numbers of vertices
# present     the `dimension` and `bar` of a table's present rows
# reached, partners       for a codomain, the domain's vertices and matched clusters

locate_bars <- function(x, side, dimension, frame = NULL, options = list(),
                        with_image = FALSE) {
  computed <- c("persistence_map", "bar_matching", "bar_differences", sourced_classes)
  if (inherits(x, computed)) {
    check_dots(options)
  }
  if (!is.null(frame) && !inherits(x, "bar_tracks")) {
    abort_input("{.arg frame} applies only to a result of {.fn track_bars}.")
  }
  if (inherits(x, "bar_differences")) {
    return(difference_place(x, side, dimension))
  }
  if (inherits(x, c("persistence_map", "bar_matching"))) {
    sides <- c("domain", "codomain", if (with_image) "image")
    side <- check_choice(side %||% sides, "side", sides)
    place <- map_place(geometric_map(x), side)
    place$present <- if (is.data.frame(x)) {
      c(x["dimension"], side_bars(x, if (side == "image") "domain" else side))
    }
    return(place)
  }
  if (inherits(x, "cloud_matching")) {
    return(compared_place(x, check_choice(side %||% "x", "side", c("x", "y"))))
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

sourced_classes <- c("cloud_matching", "bar_prevalence", "bar_tracks")

count_located <- function(place, dimension) {
  if (dimension > place$max_dim) {
    abort_input(
      "{.arg dimension} is {dimension}, but {.arg x} was computed up to degree \\
       {place$max_dim}."
    )
  }
  length(place$bars[dimension + 1][[1]]$birth)
}

geometric_map <- function(x) {
  map <- as_map(x, "x")
  if (is.null(map$geometry)) {
    abort_input(
      "{.arg x} has no cycles, because it does not come from filtrations.",
      i = "Cycles come with {.fn match_bars} and {.fn persistence_map}."
    )
  }
  map
}

map_place <- function(map, side) {
  geometry <- completed(map)$geometry
  home <- if (side == "codomain") "codomain" else "domain"
  fixed <- isTRUE(geometry[["fixed"]])
  shown <- if (side == "domain" && !geometry$inclusion) "domain" else "codomain"
  list(
    bars = lapply(map$degrees, `[[`, home), cycles = geometry[[home]]$cycles,
    clusters = geometry[[home]]$clusters, modulus = map$modulus, max_dim = map$max_dim,
    rename = if (home != shown && !fixed) geometry$vertex_map,
    carried = side == "image", sample = geometry[["sample"]],
    filtration = if (side == "domain" && geometry$inclusion && fixed) {
      restrict_fields(geometry$codomain$filtration, geometry$vertex_map)
    } else {
      geometry[[shown]]$filtration
    },
    reached = if (side == "codomain") geometry$vertex_map,
    partners = map$degrees[[1]]$partner
  )
}

new_place <- function(result, fields, settings) {
  c(
    list(bars = result$degrees, filtration = fields), result$places,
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
  results <- c("barmatch_result", "barmatch_barcode", "subset_quality", "subset_test")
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

table_place <- function(x, frame) {
  source <- source_of(x)
  control <- do.call(run_control, source$settings)
  if (!inherits(x, "bar_tracks")) {
    return(with_rows(filtration_place(source$filtration, control), x))
  }
  frame <- frame %||% unique(x[["frame"]])
  if (length(frame) != 1) {
    abort_input("{.arg x} has the bars of several frames: choose one with {.arg frame}.")
  }
  frame <- check_count(frame, "frame", 1, length(source$frames))
  place <- filtration_place(frame_fields(source, frame), control)
  place$drawn_on <- source$frames[[frame]]
  with_rows(place, x[x[["frame"]] %in% frame, ])
}

compared_place <- function(x, side) {
  source <- source_of(x)
  k <- match(side, c("x", "y"))
  result <- remembered(list(source, k), native(
    cpp_locate_compared, native_comparisons(source)[[1]], k - 1L,
    control = with_horizon(do.call(run_control, source$settings), source)
  ))
  place <- new_place(result, frame_fields(source, k), source$settings)
  place$shown_as <- function(vertices) users_vertices(vertices, source, k)
  place$drawn_on <- source$frames[[k]]
  with_rows(place, c(unclass(x)["dimension"], side_bars(x, side)))
}

# The vertices of one frame, under the numbers that the user knows them by.
users_vertices <- function(vertices, source, side) {
  if (source$how != "clouds") {
    return(users_places(vertices, source))
  }
  rows <- users_places(vertices + (side - 1L) * source$frames[[1]]$size, source)
  rows - (side - 1L) * first_rows(source)
}

# How many rows come before those of the second cloud, in the numbers of `at`. Two types
# of one data set keep its row numbers.
first_rows <- function(source) {
  source[["offset"]] %||% source$frames[[1]]$size
}

# Rows may have been edited, or bound on from another result.
with_rows <- function(place, rows) {
  if (!all(vapply(unclass(rows)[barcode_columns], is.numeric, NA))) {
    abort_input("{.arg x} has lost columns that name its bars.")
  }
  known <- new_barcode(place$bars, time_sign(place$filtration))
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
