# Distances in the formats of PHYLIP, MatrixMarket and DIPHA, and Ripser's binary one.

checked_distances <- function(values, line = NULL) {
  values <- without_noise(values)
  bad <- which(is.na(values) | values < 0)[1]
  if (!is.na(bad)) {
    place <- if (is.null(line)) paste("Entry", bad) else paste("Line", line[bad])
    never <- "Write {.code Inf} where two points are never joined."
    abort_input(
      paste(place, "has a missing or negative distance."),
      i = if (is.na(values[bad])) never else similarity_advice
    )
  }
  values
}

binary_distances <- function(bytes, format, file) {
  if (format == "binary") {
    check_length(4 * ceiling(length(bytes) / 4), length(bytes), file)
    values <- checked_distances(bytes_to_numbers(bytes, "f4"))
    return(dense_distances(list(values = values), "lower", FALSE))
  }
  check_dipha(bytes, 7, "a full matrix of distances", file)
  size <- numbers_at(bytes, 16, 1, "i8", file)
  values <- numbers_at(bytes, 24, size * abs(size), "f8", file)
  dense_distances(list(values = checked_distances(values)), "full", TRUE)
}

is_phylip <- function(lines, file) {
  if (length(lines) < 2 || !grepl("^\\s*\\d+\\s*$", lines[1]) ||
    grepl("[,;]", lines[2])) {
    return(FALSE)
  }
  first_words <- function(lines) sub("^\\s*([^,;[:space:]]*).*", "\\1", lines)
  # Names that are numbers show by one word too many in each line of a square.
  size <- as.double(lines[1])
  numbered <- size > 2 && length(lines) == size + 1 &&
    all(lengths(strsplit(trimws(lines[-1]), "\\s+")) == size + 1)
  numbered || has_extension(file, "phy|phylip") || !is_numeral(first_words(lines[2])) &&
    (length(lines) == 2 || !all(is_numeral(first_words(lines[-(1:2)]))))
}

# The number of rows, and then each with a name, on one line or several. The name is one
# word or, by the strict rule, ten characters.
read_phylip <- function(lines, dec, file) {
  size <- suppressWarnings(as.double(lines[1]))
  lines <- lines[-1]
  check_length(if (isTRUE(size >= 1)) size, length(lines), file)
  word <- sub("^\\s*(\\S+).*", "\\1", lines)
  starts <- if (length(lines) == size) rep(TRUE, size) else !is_numeral(word)
  if (sum(starts) != size) {
    starts <- !grepl("^\\s", lines)
  }
  layouts <- list(
    full = rep(size, size), lower = seq_len(size) - 1, upper = size - seq_len(size),
    lower = seq_len(size), upper = size + 1 - seq_len(size)
  )
  for (name in c("^\\s*\\S+", "^.{1,10}")[sum(starts) == size & starts[1]]) {
    words <- split_words(replace(lines, starts, sub(name, "", lines[starts])))
    sizes <- c(rowsum(words$count, cumsum(starts)))
    layout <- Position(function(counts) all(sizes == counts), layouts)
    text <- words$text
    if (!is.na(layout) && (all(is_numeral(text)) || !startsWith(name, "^\\s"))) {
      # The end of a name with a space in it can pass for a diagonal, but is not 0.
      diagonal <- if (layout > 3) cumsum(sizes) - (layout == 5) * (sizes - 1)
      on_diagonal <- to_numbers(text[diagonal])
      if (any(abs(on_diagonal) > 1e-6, na.rm = TRUE)) {
        next
      }
      table <- list(
        values = checked_distances(numbers_of(words, dec = dec), words$line),
        line = words$line, text = text,
        labels = unname(trimws(regmatches(lines, regexpr(name, lines))[starts]))
      )
      return(dense_distances(table, names(layouts)[layout], !layout %in% 2:3))
    }
  }
  abort_input(
    "{.file {file}} declares {size} rows, as PHYLIP does, but its lines are not that \\
     many names, each with the numbers of a square or a triangle."
  )
}

is_matrix_market <- function(lines) grepl("^%%MatrixMarket", lines[1], ignore.case = TRUE)

# Matrix reads the form that lists entries, and not the `array`, which runs by columns.
read_matrix_market <- function(lines, file) {
  banner <- "(coordinate|array)\\s+(real|integer|pattern)\\s+(general|symmetric)"
  if (!is_matrix_market(lines) || !grepl(banner, tolower(lines[1]))) {
    abort_input(
      "{.file {file}} must be a real MatrixMarket matrix, general or symmetric."
    )
  }
  body <- lines[!startsWith(lines, "%")]
  sizes <- numbers_of(split_words(utils::head(body, 1)))
  if (!length(sizes) %in% 2:3 || !isTRUE(sizes[1] == sizes[2] && all(sizes >= 0))) {
    abort_input("The line after the comments must give the size of a square matrix.")
  }
  half <- grepl("symmetric", tolower(lines[1]))
  declared <- c(sizes, sizes[1] * if (half) (sizes[1] + 1) / 2 else sizes[1])[3]
  if (length(body) - 1 != declared) {
    abort_input("{.file {file}} declares {declared} entries, but has {length(body) - 1}.")
  }
  line <- names(body)[-1]
  if (length(sizes) == 2) {
    values <- checked_distances(parse_numbers(body[-1], line, " ", "."), line)
    table <- list(values = values, line = line, text = body[-1])
    return(dense_distances(table, if (half) "upper" else "full", TRUE))
  }
  check_vertex_count(sizes[1])
  connection <- textConnection(c(lines[1], body))
  on.exit(close(connection))
  x <- through_package("Matrix", file, withCallingHandlers(
    Matrix::readMM(connection), warning = function(warning) stop(warning$message)
  ))
  times <- if (methods::is(x, "dMatrix")) x@x else rep(1, length(x@i))
  sparse_distances(cbind(x@i + 1, x@j + 1), times, line, 1L, sizes[1])
}
