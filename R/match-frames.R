# What the comparisons of clouds, images and embeddings share. Their `frames` are two or
# more filtrations, of which each is compared with the next through a middle one.

# What a frame is called, and `fields(frame)`, which gives its filtration. `detail` is
# what cpp_compare() keeps of each bar.
way_of <- function(how) {
  switch(how,
    clouds = list(noun = "cloud", fields = identity, detail = "edges"),
    images = list(noun = "image", fields = identity, detail = "pixels"),
    meshes = list(noun = "field", fields = identity, detail = "edges"),
    embeddings = list(noun = "geometry", fields = scaled_distances, detail = "middle"),
    graphs = list(noun = "graph", fields = scaled_graph, detail = "middle")
  )
}

new_frames <- function(how, frames, through, control) {
  through <- check_choice(through, "through", c("union", "intersection"))
  list(
    source = list(
      how = how, frames = unname(frames), union = through == "union",
      settings = control[fixed_by_preparation]
    ),
    control = control
  )
}

pointwise_middle <- function(x, y, union) {
  x$values <- (if (union) pmin.int else pmax.int)(x$values, y$values)
  list(fields = x)
}

frame_fields <- function(source, k) {
  fields <- way_of(source$how)$fields(source$frames[[k]])
  fields$seniority <- seniority_of(source)
  fields
}

# Of several clusters of pixels that are born together, one that all frames have lives on.
seniority_of <- function(source) {
  if (source$how == "images") {
    source[["seniority"]] %||% lapply(source$frames, `[[`, "values")
  }
}

# The lists that Triple takes in C++, for each frame and the next. Two parts of one data
# set bring their middle along, as their `pool`, and masks with slack need none.
native_comparisons <- function(source) {
  tolerance <- source$settings$tolerance
  fields <- lapply(seq_along(source$frames), frame_fields, source = source)
  wings <- lapply(fields, native_filtration, tolerance)
  lapply(seq_along(fields[-1]), function(k) {
    middle <- source[["pool"]] %||% if (is.null(source[["slack"]])) {
      kind_of(fields[[k]])$middle(fields[[k]], fields[[k + 1]], source$union)
    }
    list(
      x = wings[[k]], y = wings[[k + 1]],
      middle = if (!is.null(middle)) native_filtration(middle$fields, tolerance),
      x_map = middle$maps[[1]], y_map = middle$maps[[2]], union = source$union,
      slack = source[["slack"]], grain = source[["pixel_of"]]$grain %||% 1L,
      rows = middle[["rows"]]
    )
  })
}

cloud_statuses <- c("matched", "x_only", "y_only")

# The `columns` of the comparison of two frames, and the `fates` of their bars by degree
# and side. Each `at` is a number as differences() gives it.
run_comparison <- function(source, control, detail = way_of(source$how)$detail) {
  first <- source$frames[[1]]
  comparison <- native_comparisons(source)[[1]]
  result <- native(
    cpp_compare, comparison, time_sign(first), detail,
    control = with_horizon(control, source)
  )
  rows <- list(x = comparison$rows, y = comparison$rows)
  if (!is.null(comparison$x_map) && !source$union) {
    rows$y <- first$size + seq_len(source$frames[[2]]$size)
  }
  for (side in c("x", "y")) {
    for (k in seq_along(result$fates)) {
      at <- renamed(result$fates[[k]][[side]]$at, rows[[side]])
      result$fates[[k]][[side]]$at <- users_places(at, source)
    }
  }
  result
}

# A frame may be a part, or an enlargement, of what the user gave.
users_places <- function(at, source) {
  if (!is.null(source[["pixel_of"]])) {
    return(original_pixels(at, source))
  }
  renamed(at, source[["rows"]] %||% source[["sample"]]$rows)
}

with_horizon <- function(control, source) {
  c(control, list(horizon = source$frames[[1]]$threshold))
}

compare_frames <- function(frames, class = NULL, ...) {
  result <- run_comparison(frames$source, frames$control, ...)
  columns <- result$columns
  columns$status <- as_status(columns$status, cloud_statuses)
  with_source(columns, c(class, "cloud_matching"), frames$source, result["fates"])
}

# A table that carries the data of its bars, so that they can be found on demand.
with_source <- function(columns, class, source, computed = NULL) {
  source <- rlang::duplicate(source)
  for (k in seq_along(source[["frames"]])[identical(source[["how"]], "images")]) {
    attributes(source$frames[[k]]$values) <- NULL
  }
  new_result(
    columns, class,
    source = seal(c(source, computed), "barmatch_source"),
    bound = source[["sample"]]$bound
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
