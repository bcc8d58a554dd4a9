#' @rdname subset_quality
#' @export
missed_points <- function(quality, dimension = 0, class = NULL) {
  if (!is.data.frame(quality) || is.null(attr(quality, "missed"))) {
    abort_input(
      "{.arg quality} must be one result of {.fn subset_quality}, as it is or only \\
       filtered."
    )
  }
  needed_columns(quality, c("class", "dimension", "longest_missed"), "quality")
  missed <- unseal(attr(quality, "missed"), "missed_points", "quality")
  dimension <- check_count(dimension, "dimension")
  classes <- unique(as.character(quality$class))
  class <- as.character(class %||% classes)
  if (length(class) != 1 || !class %in% classes) {
    abort_input("{.arg class} must be one of {.val {classes}}.")
  }
  row <- which(quality$class == class & quality$dimension == dimension)
  own <- which(missed$class == class & missed$dimension == dimension)
  if (length(own) != 1 || !identical(quality$longest_missed[row], missed$length[own])) {
    abort_input(
      "{.arg quality} must have one row for degree {dimension} of class \\
       {.val {class}}, as {.fn subset_quality} made it."
    )
  }
  missed$rows[[own]] + 0L
}
