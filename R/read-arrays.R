# Arrays in the binary formats of DIPHA and NumPy.

# The number of pixels, of axes and along each, and then the values in R's order.
read_dipha_image <- function(bytes, file) {
  check_dipha(bytes, 1, "an image", file)
  axes <- numbers_at(bytes, 24, 1, "i8", file)
  sizes <- numbers_at(bytes, 32, axes, "i8", file)
  check_length(if (axes > 0 && all(sizes > 0)) 0, 0, file)
  marked_image(array(numbers_at(bytes, 32 + 8 * axes, prod(sizes), "f8", file), sizes))
}

is_npy <- function(bytes) {
  starts_with_bytes(bytes, c(0x93, as.integer(charToRaw("NUMPY"))))
}

# A signature, a version, the length of a header, that header as text, and the values.
read_npy <- function(bytes, file) {
  if (!is_npy(bytes)) {
    abort_input(
      "{.file {file}} is not a PNG, JPEG, TIFF, NIfTI, NumPy or DIPHA image.",
      i = "Save it as a TIFF file or a NumPy array."
    )
  }
  width <- if (bytes[7] == 1) 2 else 4
  size <- numbers_at(bytes, 8, 1, paste0("u", width), file)
  header <- intToUtf8(numbers_at(bytes, 8 + width, size, "u1", file))
  entry <- function(key, pattern) {
    regmatches(header, regexec(paste0(key, "['\"]\\s*:\\s*", pattern), header))[[1]][-1]
  }
  type <- entry("descr", "['\"]([<>|=]?)(b1|[iu][1248]|f[48])['\"]")
  shape <- entry("shape", "\\(([0-9, L]*)\\)")
  order <- entry("fortran_order", "(True|False)")
  if (length(c(type, shape, order)) != 4) {
    abort_input(
      "{.file {file}} does not hold one array of integers, booleans or floats of 32 or \\
       64 bits.",
      i = "Save it again after {.code astype(float)}."
    )
  }
  sizes <- as.double(regmatches(shape, gregexpr("\\d+", shape))[[1]])
  values <- numbers_at(
    bytes, 8 + width + size, prod(sizes), sub("b", "u", type[2]), file,
    if (type[1] == ">") "big" else "little"
  )
  values <- if (type[2] == "b1") values != 0 else values
  if (length(sizes) < 2 || length(values) == 0) {
    values
  } else if (order == "True") {
    array(values, sizes)
  } else {
    aperm(array(values, rev(sizes)))
  }
}
