# What the comparisons of clouds, images and embeddings share. Their `frames` are two or
# more filtrations, of which each is compared with the next through a middle one.

# `fields(frame)` gives a frame's filtration, and `middle(x, y, union)` that of the
# middle, with the two vertex `maps` unless they are the identity.
way_of <- function(how) {
  switch(how,
    clouds = list(noun = "cloud", fields = identity, middle = cloud_middle),
    images = list(noun = "image", fields = identity, middle = pointwise_middle),
    embeddings = list(
      noun = "geometry", fields = scaled_distances, middle = pointwise_middle
    )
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

# The lists that Triple takes in C++, for each frame and the next.
native_comparisons <- function(source) {
  tolerance <- source$settings$tolerance
  fields <- lapply(seq_along(source$frames), frame_fields, source = source)
  wings <- lapply(fields, native_filtration, tolerance)
  lapply(seq_along(fields[-1]), function(k) {
    middle <- way_of(source$how)$middle(fields[[k]], fields[[k + 1]], source$union)
    list(
      x = wings[[k]], y = wings[[k + 1]],
      middle = native_filtration(middle$fields, tolerance),
      x_map = middle$maps[[1]], y_map = middle$maps[[2]], union = source$union,
      horizon = fields[[k]]$threshold
    )
  })
}

cloud_statuses <- c("matched", "x_only", "y_only")

compare_frames <- function(frames, class = NULL) {
  first <- frames$source$frames[[1]]
  columns <- native(
    cpp_compare, native_comparisons(frames$source)[[1]], time_sign(first),
    has_trait(first, "fixed"),
    control = frames$control
  )
  columns$status <- as_status(columns$status, cloud_statuses)
  with_source(columns, c(class, "cloud_matching"), frames$source)
}

# A table that carries the data of its bars, so that they can be found on demand.
with_source <- function(columns, class, source) {
  structure(
    list2DF(columns),
    class = c(class, "data.frame"), format = current_format,
    source = seal(rlang::duplicate(source), "barmatch_source")
  )
}

source_of <- function(x, arg = "x") {
  check_format(attr(x, "format"), arg)
  if (is.null(attr(x, "source"))) {
    abort_input(
      "{.arg {arg}} does not carry its data, so its bars cannot be found.",
      i = "Make it again, and use it as it is or only filtered."
    )
  }
  unseal(attr(x, "source"), "barmatch_source", arg)
}

# Two results are equal if their rows are, whatever the order of the data behind them.
#' @export
all.equal.barmatch_source <- function(target, current, ...) TRUE

#' @exportS3Method waldo::compare_proxy
compare_proxy.barmatch_source <- function(x, path) { # nolint: object_name_linter.
  list(object = class(x), path = path)
}

keep_source <- function(x, template) {
  if (is.data.frame(x)) {
    for (name in c("format", "source")) attr(x, name) <- attr(template, name)
  }
  x
}

#' @export
`[.cloud_matching` <- function(x, ...) keep_source(NextMethod(), x)

#' @export
`[.bar_prevalence` <- `[.cloud_matching`

#' @export
`[.bar_tracks` <- `[.cloud_matching`

#' @export
as.data.frame.cloud_matching <- function(x, ...) {
  attributes(x)[c("format", "source")] <- list(NULL)
  class(x) <- "data.frame"
  x
}

#' @export
as.data.frame.bar_prevalence <- as.data.frame.cloud_matching

#' @export
as.data.frame.bar_tracks <- as.data.frame.cloud_matching
