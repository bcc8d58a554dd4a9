# The bytes of a file, and numbers from them.

check_file <- function(file) {
  if (!rlang::is_string(file)) {
    abort_input("{.arg file} must be one path, not {describe(file)}.")
  }
  if (!utils::file_test("-f", file) || file.access(file, 4) != 0) {
    abort_input("There is no readable file {.file {file}}.")
  }
}

# gzfile() also reads files that are not compressed.
read_bytes <- function(file) {
  check_file(file)
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  pieces <- list(raw())
  repeat {
    piece <- withCallingHandlers(
      readBin(connection, "raw", max(2^16, min(2^26, file.size(file)))),
      warning = function(w) abort_input("{.file {file}} is a damaged archive.")
    )
    if (length(piece) == 0) {
      return(unlist(pieces))
    }
    pieces <- c(pieces, list(piece))
    check_budget(
      12 * sum(lengths(pieces)), paste("Reading", basename(file)),
      "Read a part of it, or use `data.table::fread()`."
    )
  }
}

starts_with_bytes <- function(bytes, start) {
  start <- if (is.character(start)) charToRaw(start) else as.raw(start)
  identical(utils::head(bytes, length(start)), start)
}

has_extension <- function(file, extension) {
  grepl(paste0("\\.(", extension, ")(\\.(gz|bz2|xz))?$"), file, ignore.case = TRUE)
}

# A count from a header is believed only once the data are known to be there.
check_length <- function(needed, present, file) {
  if (!isTRUE(needed <= present)) {
    abort_input(
      "{.file {file}} is cut short: its header declares more data than it holds."
    )
  }
}

# `type` is "i", "u" or "f", for signed, unsigned or floating point, and then the bytes of
# one number. Returns doubles.
bytes_to_numbers <- function(bytes, type, endian = "little") {
  size <- as.integer(substring(type, 2))
  count <- length(bytes) %/% size
  if (startsWith(type, "f")) {
    return(readBin(bytes, "double", count, size, endian = endian))
  }
  signed <- startsWith(type, "i")
  if (size <= 2) {
    return(as.double(readBin(bytes, "integer", count, size, signed, endian)))
  }
  # R has no integers of 64 bits, nor unsigned ones of 32.
  parts <- matrix(bytes_to_numbers(bytes, "u2", endian), size / 2)
  places <- if (endian == "little") rev(seq_len(size / 2)) else seq_len(size / 2)
  numbers <- parts[places[1], ] - 65536 * (signed & parts[places[1], ] >= 32768)
  for (k in places[-1]) numbers <- 65536 * numbers + parts[k, ]
  numbers
}

numbers_at <- function(bytes, skip, count, type, file, endian = "little") {
  size <- count * as.integer(substring(type, 2))
  check_length(if (isTRUE(size >= 0)) skip + size, length(bytes), file)
  bytes_to_numbers(bytes[skip + seq_len(size)], type, endian)
}

# DIPHA's files start with the 64-bit integer 8067171840, and then their type.
is_dipha <- function(bytes) {
  length(bytes) >= 16 && bytes_to_numbers(bytes[1:8], "i8") == 8067171840
}

check_dipha <- function(bytes, type, what, file) {
  if (!is_dipha(bytes) || numbers_at(bytes, 8, 1, "i8", file) != type) {
    abort_input("{.file {file}} is not {what} in the format of DIPHA.")
  }
}
