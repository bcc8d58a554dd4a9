# Labels that the user gives to points: their class, their sample or their image.

# `x` without the column that `by` names, if any, and the labels.
with_classes <- function(x, by) {
  x <- plain_frame(x)
  beside <- if (is_point_pattern(x)) {
    spatstat.geom::marks(x)
  } else if (inherits(x, "SpatVector")) {
    terra::values(x)
  }
  if (rlang::is_string(by) && by %in% colnames(beside)) {
    return(list(x = x, by = as.data.frame(beside)[[by]]))
  }
  if (rlang::is_string(by) && is.data.frame(x) && by %in% names(x)) {
    return(list(x = with_label_column(x, by), by = x[[by]]))
  }
  if (rlang::is_string(by) && is.data.frame(x) && nrow(x) != 1) {
    abort_input(
      "{.arg x} has no column {.val {by}}.", i = "Its columns are {.field {names(x)}}."
    )
  }
  list(x = x, by = if (identical(by, "marks") && has_marks(x)) pattern_marks(x) else by)
}

# One label for each point of `fields`, in their order.
point_labels <- function(labels, fields, arg) {
  if (!is.atomic(labels) || length(labels) != fields$size || fields$size == 0) {
    abort_input(
      "{.arg {arg}} must name a column of {.arg x}, or hold a label for each of \\
       its {fields$size} points, not {describe(labels)}."
    )
  }
  if (anyNA(labels)) {
    abort_input(
      "{.arg {arg}} is NA in {name_places('position', which(is.na(labels)))}.",
      i = "Drop those points, or give them a label of their own."
    )
  }
  in_order_of(labels, fields[["labels"]], arg)
}

class_rows <- function(by, fields, arg = "by") {
  if (is.null(by)) {
    return(list(all = seq_len(fields$size)))
  }
  split(seq_len(fields$size), point_labels(by, fields, arg), drop = TRUE)
}
