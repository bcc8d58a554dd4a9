# Objects are plain lists with a format version and a checksum. The core trusts
# their fields, so every function that receives one checks it first.

current_format <- 4L

seal <- function(fields, class) {
  fields <- c(list(format = current_format), fields)
  structure(
    c(fields, list(seal = c(cpp_checksum(fields), cpp_checksum(fields, TRUE)))),
    class = class
  )
}

# Returns the fields of `x`, which must be an untouched object of this class.
unseal <- function(x, class, arg = "x") {
  if (!inherits(x, class) || !is.list(x)) {
    abort_input("{.arg {arg}} must be a {.cls {class}}, not {describe(x)}.")
  }
  fields <- unclass(x)
  check_format(fields[["format"]], arg)
  fields <- fields[names(fields) != "seal"]
  if (!identical(x[["seal"]][1], cpp_checksum(fields)) &&
    !is_rounded(fields, x[["seal"]][2])) {
    abort_input(
      "The fields of {.arg {arg}}, a {.cls {class(x)[1]}}, were edited or \\
       damaged after it was made.",
      i = "Make it again from its data, and save it without {.code ascii = TRUE}, which \\
           rounds numbers."
    )
  }
  migrate(fields[names(fields) != "format"], fields[["format"]])
}

# Whether the fields were only rounded in their last digit, as by saving them as text.
# What was prepared or collapsed relies on every bit.
is_rounded <- function(fields, rough_seal) {
  is_exact <- function(x) {
    is.list(x) &&
      (any(c("prepared", "original") %in% names(x)) || any(vapply(x, is_exact, NA)))
  }
  identical(rough_seal, cpp_checksum(fields, TRUE)) && !is_exact(fields)
}

check_format <- function(format, arg) {
  if (is_number(format) && format > current_format) {
    abort_input(
      "{.arg {arg}} has format {format}, from a newer version of barmatch.",
      i = "Update the package to open it."
    )
  }
}

# What is worked out on demand is not part of an object. A plot or a loop over bars asks
# for it again and again, so the last two such results are found here. They are held
# weakly: once the user's call has returned, the garbage collector may free them.
recent <- new.env(parent = emptyenv())

remembered <- function(key, value) {
  entries <- lapply(recent$entries, rlang::wref_key)
  entry <- Find(function(entry) identical(entry$key, key), entries)
  if (is.null(entry)) {
    entry <- list2env(list(key = key, value = value), parent = emptyenv())
    recent$entries <- c(list(rlang::new_weakref(entry)), utils::head(recent$entries, 1))
  }
  outermost <- sys.frame(which(own_frames())[1])
  outermost$.remembered <- c(list(entry), utils::head(outermost$.remembered, 1))
  entry$value
}
