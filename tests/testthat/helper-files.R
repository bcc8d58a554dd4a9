file_of <- function(lines, encoding = "UTF-8", eol = "\n", bom = FALSE,
                    extension = ".txt", frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = extension, .local_envir = frame)
  text <- paste0(if (bom) "\ufeff", paste0(lines, eol, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], file)
  file
}

binary_file <- function(..., extension = ".bin", frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = extension, .local_envir = frame)
  writeBin(as.raw(c(...)), file)
  file
}

as_bytes <- function(x, size = NA_integer_, endian = "little") {
  if (is.character(x)) {
    charToRaw(paste0(x, "\n", collapse = ""))
  } else {
    writeBin(x, raw(), size, endian)
  }
}

long_bytes <- function(x) as.raw(outer(256^(0:7), x, function(unit, x) x %/% unit %% 256))

npy_bytes <- function(data, type, shape, fortran = "False") {
  header <- sprintf(
    "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", type, fortran, shape
  )
  c(
    as.raw(0x93), charToRaw("NUMPY"), as.raw(c(1, 0, nchar(header) + 1, 0)),
    as_bytes(header), data
  )
}

# A mesh in each format, with `faces` as a list of corners.
mesh_bytes <- function(points, faces) {
  rows <- apply(points, 1, paste, collapse = " ")
  listed <- vapply(faces, function(face) {
    paste(c(length(face), face - 1), collapse = " ")
  }, "")
  header <- function(format) {
    as_bytes(c(
      "ply", paste("format", format, "1.0"), "comment end_header is below",
      paste("element vertex", nrow(points)), "property uchar red",
      paste("property float", c("x", "y", "z")), paste("element face", length(faces)),
      "property list uchar int vertex_indices", "end_header"
    ))
  }
  binary <- function(endian) {
    c(
      header(sprintf("binary_%s_endian", endian)),
      apply(points, 1, function(point) c(as.raw(200), as_bytes(point, 4, endian))),
      unlist(lapply(faces, function(face) {
        c(as.raw(length(face)), as_bytes(face - 1L, 4, endian))
      }))
    )
  }
  list(
    off = as_bytes(
      c("OFF", paste(nrow(points), length(faces), 0), rows, paste(listed, "255 0 0"))
    ),
    obj = as_bytes(c(paste("v", rows), "vn 0 0 1", vapply(faces, function(face) {
      paste(c("f", paste0(face - nrow(points) - 1, "//1")), collapse = " ")
    }, ""))),
    ply = c(header("ascii"), as_bytes(c(paste(200, rows), listed))),
    ply = binary("little"), ply = binary("big")
  )
}

# Cuts the bytes short, overwrites some, or puts in an absurd count. Each result must be
# read, or refused with our own error, within a small budget.
expect_robust <- function(bytes, read, extension, rounds = 25) {
  withr::local_options(barmatch.memory = 5e7)
  digits <- which(bytes %in% charToRaw("123456789"))
  for (round in seq_len(rounds)) {
    at <- sample(length(bytes), 1)
    damaged <- switch(round %% 3 + 1,
      bytes[seq_len(at - 1)],
      replace(bytes, at, as.raw(sample(c(0, 10, 32, 45, 57, 127, 255), 1))),
      append(
        bytes, charToRaw(strrep("9", sample(c(3, 8, 20), 1))), sample(c(at, digits), 1)
      )
    )
    outcome <- tryCatch(
      suppressMessages(read(binary_file(damaged, extension = extension))),
      barmatch_error = function(error) NULL, condition = identity
    )
    testthat::expect_false(
      inherits(outcome, "condition"), info = toString(c(outcome, damaged))
    )
  }
}
