# Objects are plain lists with a format version, and an outline of their fields. An object
# whose fields no longer fit its outline is refused as it enters R code. What reaches the
# core is checked again there, value by value.

current_format <- 6L

seal <- function(fields, class) {
  structure(
    c(list(format = current_format), fields, list(outline = outline_of(fields))),
    class = class
  )
}

# For each field at any depth: its type and its sizes, whether it has missing values, the
# range of its whole numbers, and its very values if it has only a few.
outline_of <- function(fields) {
  rapply(as.list(fields), how = "unlist", function(x) {
    values <- if (!is.atomic(x)) {
      NULL
    } else if (length(x) <= 3) {
      if (is.double(x)) sprintf("%.6g", x) else as.vector(x)
    } else if (is.integer(x) && !is.factor(x)) {
      c(min(x, .Machine$integer.max, na.rm = TRUE), max(x, 0L, na.rm = TRUE), anyNA(x))
    } else {
      anyNA(x)
    }
    paste(c(typeof(x), length(x), dim(x), values), collapse = " ")
  })
}

# The fields of `x`, which must be an object of one of these classes, in today's format.
# One that is `trusted` has just been made or checked.
unseal <- function(x, class, arg = "x", trusted = FALSE) {
  if (!inherits(x, class) || !is.list(x)) {
    abort_input("{.arg {arg}} must be a {.cls {class[1]}}, not {describe(x)}.")
  }
  x <- upgraded(x, arg)
  fields <- unclass(x)[!names(x) %in% c("format", "outline")]
  if (!trusted && !identical(outline_of(fields), x[["outline"]])) {
    abort_damaged(x, arg)
  }
  if (is.null(fields[["prepared"]])) fields else without_stale_preparation(fields)
}

abort_damaged <- function(x, arg) {
  abort_input(
    "The fields of {.arg {arg}}, a {.cls {class(x)[1]}}, were edited or damaged after \\
     it was made.",
    i = "Make it again from its data."
  )
}

check_format <- function(format, arg) {
  if (is_number(format) && format > current_format) {
    abort_input(
      "{.arg {arg}} has format {format}, from a newer version of barmatch.",
      i = "Update the package to open it."
    )
  }
}
