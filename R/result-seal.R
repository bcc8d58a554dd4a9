# Objects are plain lists with a format version and a checksum. The core trusts
# their fields, so every function that receives one checks it first.

current_format <- 6L

seal <- function(fields, class) {
  fields <- c(list(format = current_format), fields)
  structure(c(fields, list(seal = cpp_checksums(fields))), class = class)
}

# Returns the fields of `x`, which must be an untouched object of one of these classes. An
# object of today's format that is `trusted` is spared the checksum; its fields must not
# reach the core unless it was verified before.
unseal <- function(x, class, arg = "x", trusted = FALSE) {
  if (!inherits(x, class) || !is.list(x)) {
    abort_input("{.arg {arg}} must be a {.cls {class[1]}}, not {describe(x)}.")
  }
  fields <- unclass(x)
  format <- fields[["format"]]
  check_format(format, arg)
  fields <- fields[names(fields) != "seal"]
  if (!trusted || !identical(format, current_format)) {
    check_seal(x, fields, arg)
  }
  migrate(fields[names(fields) != "format"], format, class(x)[1])
}

# A text file rounds the last digit of each number, which only the rough checksum allows.
check_seal <- function(x, fields, arg) {
  sums <- cpp_checksums(fields)
  if (!identical(x[["seal"]][1], sums[1]) &&
    (!identical(x[["seal"]][2], sums[2]) || needs_every_bit(fields))) {
    abort_input(
      "The fields of {.arg {arg}}, a {.cls {class(x)[1]}}, were edited or \\
       damaged after it was made.",
      i = "Make it again from its data, and save it without {.code ascii = TRUE}, which \\
           rounds numbers."
    )
  }
}

# What was prepared or collapsed relies on exact numbers.
needs_every_bit <- function(x) {
  is.list(x) &&
    (any(c("prepared", "original") %in% names(x)) || any(vapply(x, needs_every_bit, NA)))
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
