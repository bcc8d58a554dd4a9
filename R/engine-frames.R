# What the comparisons of clouds, images and embeddings share. Their `frames` are two or
# more filtrations, of which each is compared with the next through a middle one.

# For each way to compare: the `noun` for a frame, its `space` as in result-record.R, and
# the `detail` that cpp_compare() keeps of each bar.
comparison_ways <- list(
  clouds = list(noun = "cloud", space = "pooled", detail = "edges"),
  images = list(noun = "image", space = "same", detail = "pixels"),
  meshes = list(noun = "field", space = "same", detail = "edges"),
  embeddings = list(noun = "embedding", space = "apart", detail = "middle"),
  graphs = list(noun = "graph", space = "apart", detail = "middle")
)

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
  scaled <- switch(source$how, embeddings = scaled_distances, graphs = scaled_graph)
  fields <- (scaled %||% identity)(source$frames[[k]])
  fields$tie_order <- tie_order_of(source)
  fields
}

# Of several clusters of pixels that are born together, one that all frames have lives on.
tie_order_of <- function(source) {
  if (source$how == "images") {
    source[["tie_order"]] %||% lapply(source$frames, `[[`, "values")
  }
}

# The lists that Triple takes in C++, for each frame and the next. Two parts of one data
# set bring their middle along, as their `pool`, and masks with slack need none.
native_comparisons <- function(source) {
  tolerance <- source$settings$tolerance
  fields <- lapply(seq_along(source$frames), frame_fields, source = source)
  operands <- lapply(fields, native_filtration, tolerance)
  lapply(seq_along(fields[-1]), function(k) {
    middle <- source[["pool"]] %||% if (is.null(source[["slack"]])) {
      kind_of(fields[[k]])$middle(fields[[k]], fields[[k + 1]], source$union)
    }
    list(
      x = operands[[k]], y = operands[[k + 1]],
      middle = if (!is.null(middle)) native_filtration(middle$fields, tolerance),
      x_map = middle$maps[[1]], y_map = middle$maps[[2]], union = source$union,
      slack = source[["slack"]], zoom = source[["pixel_of"]]$zoom %||% 1L,
      rows = middle[["rows"]]
    )
  })
}

cloud_statuses <- c("matched", "x_only", "y_only")

# The `columns` of the comparison of two frames, and the `shared` parts of their bars by
# degree and side. Each `at` is a number as differences() gives it.
run_comparison <- function(source, control,
                           detail = comparison_ways[[source$how]]$detail) {
  first <- source$frames[[1]]
  comparison <- native_comparisons(source)[[1]]
  result <- native(
    cpp_compare, comparison, time_sign(first), detail,
    control = with_end_time(control, source)
  )
  rows <- list(x = comparison$rows, y = comparison$rows)
  if (!is.null(comparison$x_map) && !source$union) {
    rows$y <- first$size + seq_len(source$frames[[2]]$size)
  }
  for (side in c("x", "y")) {
    for (k in seq_along(result$shared)) {
      at <- renamed(result$shared[[k]][[side]]$at, rows[[side]])
      result$shared[[k]][[side]]$at <- users_places(at, source)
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

with_end_time <- function(control, source) {
  c(control, list(end_time = source$frames[[1]]$threshold))
}

compare_frames <- function(frames, class = NULL, ...) {
  result <- run_comparison(frames$source, frames$control, ...)
  columns <- result$columns
  columns$status <- as_status(columns$status, cloud_statuses)
  with_source(columns, c(class, "cloud_matching"), frames$source, result["shared"])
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
