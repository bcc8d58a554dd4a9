# The bytes of a file, and numbers from them.

check_file <- function(file) {
  if (!rlang::is_string(file)) {
    abort_input("{.arg file} must be one path, not {describe(file)}.")
  }
  if (!utils::file_test("-f", file) || file.access(file, 4) != 0) {
    abort_input("There is no readable file {.file {file}}.")
  }
}

read_bytes <- function(file) {
  check_file(file)
  affordable <- function(size) {
    check_budget(6 * size, paste("Reading", basename(file)), "Read a part of it.")
  }
  affordable(file.size(file))
  stored <- readBin(file, "raw", file.size(file))
  starts <- list(
    gzip = c(0x1f, 0x8b), bzip2 = "BZh", xz = c(0xfd, 0x37, 0x7a, 0x58, 0x5a)
  )
  packing <- names(Filter(function(start) starts_with_bytes(stored, start), starts))
  if (length(packing) == 0 && !has_extension(file, "lzma|zst")) {
    return(stored)
  }
  damaged <- function(...) {
    abort_input(
      "{.file {file}} is an archive that is damaged or cut short.",
      i = "Copy or download it again."
    )
  }
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  bytes <- withCallingHandlers(all_bytes(connection, affordable), warning = damaged)
  if (length(packing) == 1 && !has_its_end(stored, packing, length(bytes))) {
    damaged()
  }
  bytes
}

all_bytes <- function(connection, check_size = identity) {
  pieces <- list(raw())
  repeat {
    piece <- readBin(connection, "raw", min(2^24, 2^14 * 4^length(pieces)))
    if (length(piece) == 0) {
      return(unlist(pieces))
    }
    pieces <- c(pieces, list(piece))
    check_size(sum(lengths(pieces)))
  }
}

# R unpacks half an archive without a word. `size` is the number of bytes that it gave.
has_its_end <- function(stored, packing, size) {
  end <- utils::tail(stored, 11)
  if (packing == "xz") {
    return(identical(utils::tail(end[end != 0], 2), charToRaw("YZ")) || all(end == 0))
  }
  if (packing == "bzip2") {
    # A mark of 48 bits and a checksum close the stream, at any bit of a byte.
    bits <- function(bytes) paste(rev(as.integer(rawToBits(rev(bytes)))), collapse = "")
    return(grepl(bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90))), bits(end)))
  }
  # The last four bytes of gzip are the size of the last of its members.
  stated <- bytes_to_numbers(utils::tail(end, 4), "u4")
  members <- grepRaw(as.raw(c(0x1f, 0x8b, 8)), stored, fixed = TRUE, all = TRUE)
  is_last <- function(start) {
    connection <- gzcon(rawConnection(stored[start:length(stored)]))
    on.exit(close(connection))
    length(all_bytes(connection)) == stated
  }
  # The bytes that start a member also occur by chance.
  may_be_last <- function(start) {
    isTRUE(tryCatch(suppressWarnings(is_last(start)), error = function(error) FALSE))
  }
  stated == size %% 2^32 ||
    (stated < size && any(vapply(utils::tail(members[-1], 8), may_be_last, NA)))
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
