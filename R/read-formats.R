# Distances in the formats of PHYLIP, MatrixMarket and DIPHA, and Ripser's binary one.

checked_distances <- function(values, line = NULL, measured = TRUE) {
  values <- without_noise(values, measured)
  bad <- which(is.na(values) | values < 0)[1]
  if (!is.na(bad)) {
    place <- if (is.null(line)) paste("Entry", bad) else paste("Line", line[bad])
    abort_input(paste(place, "has a missing or negative distance."))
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
    words <- strsplit(
      trimws(replace(lines, starts, sub(name, "", lines[starts]))), "\\s+"
    )
    sizes <- c(rowsum(lengths(words), cumsum(starts)))
    layout <- Position(function(counts) all(sizes == counts), layouts)
    text <- as.character(unlist(words, use.names = FALSE))
    if (!is.na(layout) && (all(is_numeral(text)) || !startsWith(name, "^\\s"))) {
      # The end of a name with a space in it can pass for a diagonal, but is not 0.
      diagonal <- if (layout > 3) cumsum(sizes) - (layout == 5) * (sizes - 1)
      on_diagonal <- suppressWarnings(to_numbers(text[diagonal], ","))
      if (any(abs(on_diagonal) > 1e-6, na.rm = TRUE)) {
        next
      }
      line <- rep(as.integer(names(lines)), lengths(words))
      table <- list(
        values = checked_distances(parse_numbers(text, line, "", dec), line), line = line,
        text = text,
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

# A banner, comments, the sizes, and then the entries, counted from 1 or by column.
read_matrix_market <- function(lines, file) {
  kind <- strsplit(tolower(trimws(c(lines, "")[[1]])), "\\s+")[[1]][3:5]
  known <- list(
    c("coordinate", "array"), c("real", "integer", "double", "pattern"),
    c("general", "symmetric")
  )
  if (!is_matrix_market(lines) || !all(mapply(`%in%`, kind, known))) {
    abort_input(
      "{.file {file}} must be a real MatrixMarket matrix, general or symmetric."
    )
  }
  lines <- lines[!startsWith(lines, "%")]
  check_length(1, length(lines), file)
  if (kind[2] == "pattern") {
    lines[-1] <- paste(lines[-1], 1)
  }
  fields <- split_fields(lines, "")
  line <- fields$line[fields$row]
  listed <- kind[1] == "coordinate"
  values <- checked_distances(
    parse_numbers(fields$text, line, "", "."), line,
    fields$row > 1 & fields$column > 2 * listed
  )
  sizes <- values[fields$row == 1]
  if (length(sizes) != 2 + listed || sizes[1] != sizes[2] ||
    any(!is_whole(sizes) | sizes == Inf)) {
    abort_input("Line {line[1]} must give the size of a square matrix.")
  }
  body <- fields$row > 1
  table <- list(values = values[body], line = line[body], sizes = fields$count[-1])
  half <- kind[3] == "symmetric"
  declared <- if (listed) {
    sizes[3]
  } else {
    sizes[1] * if (half) (sizes[1] + 1) / 2 else sizes[1]
  }
  found <- if (listed) length(table$sizes) else length(table$values)
  if (found != declared) {
    abort_input("{.file {file}} declares {declared} entries, but has {found}.")
  }
  if (listed) {
    return(sparse_distances(table, 1L, sizes[1]))
  }
  table$text <- fields$text[body]
  dense_distances(table, if (half) "upper" else "full", TRUE)
}
