# What the comparisons of clouds, images and embeddings share. Their `frames` are two or
# more filtrations, of which each is compared with the next through a middle one.
# A `source` holds the frames, in the fields that comparison.R describes.

new_frames <- function(how, frames, through, control) {
  through <- check_choice(through, "through", c("union", "intersection"))
  list(
    source = list(
      how = how, frames = unname(frames), union = through == "union",
      settings = control[fixed_by_preparation], sign = time_sign(frames[[1]]),
      end_time = frames[[1]]$threshold
    ),
    control = control
  )
}

pointwise_middle <- function(x, y, union) {
  x$values <- (if (union) pmin.int else pmax.int)(x$values, y$values)
  list(fields = x)
}

frame_fields <- function(source, k) {
  scaled <- switch(source$how, embeddings = scaled_distances, graphs = scaled_graph)
  fields <- (scaled %||% identity)(source$frames[[k]])
  fields$tie_order <- tie_order_of(source)
  fields$own_numbers <- source[["own_numbers"]]
  fields
}

# Of several clusters of pixels that are born together, one that all frames have lives on.
tie_order_of <- function(source) {
  if (source$how == "images") {
    source[["tie_order"]] %||% lapply(source$frames, `[[`, "values")
  }
}

middle_of <- function(source, fields = lapply(1:2, frame_fields, source = source)) {
  source[["middle"]] %||% if (is.null(source[["slack"]])) {
    kind_of(fields[[1]])$middle(fields[[1]], fields[[2]], source$union)
  }
}

# The lists that Triple takes in C++, for each frame and the next. Masks with slack need
# no middle.
native_comparisons <- function(source) {
  tolerance <- source$settings$tolerance
  fields <- lapply(seq_along(source$frames), frame_fields, source = source)
  operands <- lapply(fields, native_filtration, tolerance)
  lapply(seq_along(fields[-1]), function(k) {
    middle <- middle_of(source, fields[k + 0:1])
    list(
      x = operands[[k]], y = operands[[k + 1]],
      middle = if (!is.null(middle)) native_filtration(middle$fields, tolerance),
      x_map = middle$maps[[1]], y_map = middle$maps[[2]], union = source$union,
      slack = source[["slack"]], zoom = source[["pixel_of"]]$zoom %||% 1L,
      rows = middle[["rows"]], delays = middle[["delays"]] %||% c(0, 0),
      may_be_masks = is.null(source[["middle"]])
    )
  })
}

# The `columns` of the comparison of two frames, its `sides`, and with the detail "maps"
# its `maps`. Each `at` is a number as differences() gives it.
run_comparison <- function(source, control,
                           detail = comparison_ways[[source$how]]$detail,
                           method = "local") {
  comparison <- native_comparisons(source)[[1]]
  result <- native(
    cpp_compare, comparison, source$sign, detail, method == "additive",
    control = with_end_time(control, source)
  )
  rows <- list(x = comparison$rows, y = comparison$rows)
  if (!source$union) {
    rows <- list(
      x = source[["side_rows"]][[1]],
      y = if (source$how == "clouds") {
        source$frames[[1]]$size + seq_len(source$frames[[2]]$size)
      } else {
        source[["side_rows"]][[2]]
      }
    )
  }
  for (side in c("x", "y")) {
    result$sides[[side]]$degrees <- at_rows(
      result$sides[[side]]$degrees, rows[[side]], source
    )
  }
  result
}

# The degrees of a side, with each `at` turned into one of `rows`, and then the user's.
at_rows <- function(degrees, rows, source = NULL) {
  lapply(degrees, function(degree) {
    degree$at <- users_places(renamed(degree$at, rows), source)
    degree
  })
}

# A frame may be a part, or an enlargement, of what the user gave.
users_places <- function(at, source) {
  if (!is.null(source[["pixel_of"]])) {
    return(original_pixels(at, source))
  }
  renamed(at, source[["rows"]] %||% source[["sample"]]$rows)
}

with_end_time <- function(control, source) {
  c(control, list(end_time = source$end_time))
}

compare_frames <- function(frames, method = "local", ...) {
  method <- check_choice(method, "method", c("local", "additive"))
  result <- run_comparison(frames$source, frames$control, ..., method = method)
  new_compared(frames$source, result, method)
}

# A copy, since data.table and others change the user's vectors in place.
own_copy <- function(source) {
  source <- rlang::duplicate(source)
  for (k in seq_along(source[["frames"]])[identical(source[["how"]], "images")]) {
    attributes(source$frames[[k]]$values) <- NULL
  }
  source
}

# A table of tracks or prevalences carries the data of its bars, to find them on demand.
with_source <- function(columns, class, source, computed = NULL) {
  new_result(
    columns, class, source = seal(c(own_copy(source), computed), "barmatch_source")
  )
}

source_of <- function(x, arg = "x") {
  check_format(attr(x, "format"), arg)
  if (is.null(attr(x, "source"))) {
    abort_input(
      "{.arg {arg}} does not carry its data, so its bars cannot be found.",
      i = "Use the result as it was made or only filtered, not bound to another result."
    )
  }
  unseal(attr(x, "source"), "barmatch_source", arg)
}

# Weighs the points of each frame by their distance to measure in it.
with_dtm <- function(frames, weights, neighbours, landmarks) {
  if (is.null(weights)) {
    if (!is.null(neighbours)) {
      abort_input("{.arg neighbours} applies only with {.code weights = \"dtm\"}.")
    }
    return(frames)
  }
  check_choice(weights, "weights", "dtm")
  source <- frames$source
  if (!all(vapply(source$frames, has_trait, NA, "rips")) || !is.null(landmarks) ||
    (source$how == "clouds" && !source$union)) {
    abort_input(
      "{.arg weights} needs the Rips filtration of all the points: no alpha filtration, \\
       graph or {.arg landmarks}, and no intersection of two clouds."
    )
  }
  frames$source$frames <- lapply(source$frames, function(fields) {
    weights <- distance_to_measure(fields, neighbours %||% min(10, fields$size))
    c(fields, list(births = 2 * weights, by_dtm = TRUE))
  })
  # The lesser of two weighted times is no weighted distance, but is the time of an edge.
  if (source$how == "embeddings") frames$source$how <- "graphs"
  frames
}
