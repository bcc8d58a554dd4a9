#' @rdname read_points
#' @export
read_distances <- function(file, ..., format = NULL, sep = NULL, dec = NULL,
                           encoding = NULL) {
  check_dots(list(...))
  check_not_foreign(file)
  bytes <- read_bytes(file)
  if (is_npy(bytes)) {
    abort_input(
      "{.file {file}} is a NumPy array.",
      i = "For a full matrix, use {.code as.dist(read_points(file))}."
    )
  }
  format <- if (!is.null(format)) {
    check_choice(format, "format", c(distance_formats, named_formats))
  } else if (is_dipha(bytes)) {
    "dipha"
  }
  if (any(format %in% c("dipha", "binary"))) {
    return(binary_distances(bytes, format, file))
  }
  lines <- read_lines(bytes, encoding, file)
  if (identical(format, "matrixmarket") || is_matrix_market(lines)) {
    return(read_matrix_market(lines, file))
  }
  if (identical(format, "phylip") || is_phylip(lines, file)) {
    return(read_phylip(lines, dec, file))
  }
  fields <- read_fields(lines, sep, file)
  named_pairs(fields, dec) %||%
    table_distances(distance_rows(fields, dec, file), format, file)
}

# Lines of two names and their distance, under any header; or NULL. If they give all
# pairs, the result is a `dist`.
named_pairs <- function(fields, dec) {
  if (any(fields$count != 3)) {
    return(NULL)
  }
  cells <- matrix(fields$text, 3)
  rows <- seq_len(ncol(cells))[c(is_numeral(cells[3, 1]), rep(TRUE, ncol(cells) - 1))]
  ends <- cells[1:2, rows, drop = FALSE]
  if (length(rows) == 0 || any(is_numeral(ends) | is_blank(ends))) {
    return(NULL)
  }
  labels <- unique(c(ends))
  size <- length(labels)
  line <- fields$line[rows]
  values <- rbind(
    matrix(match(ends, labels), 2), parse_numbers(cells[3, rows], line, fields$sep, dec)
  )
  bad <- which(is.na(values[3, ]) | values[3, ] < 0)
  if (length(bad) > 0) {
    abort_input("Line {line[bad[1]]} has a missing or negative distance.")
  }
  graph <- sparse_distances(
    list(values = c(values), line = line, sizes = rep(3, length(rows))), 1L, size
  )
  dimnames(graph) <- list(labels, labels)
  if (length(graph@x) < size * (size - 1) / 2) graph else stats::as.dist(as.matrix(graph))
}

distance_formats <- c("lower", "upper", "full", "sparse")
named_formats <- c("binary", "phylip", "matrixmarket", "dipha")

table_distances <- function(table, format, file) {
  shape <- distance_shape(table)
  named <- c("lower", "upper")[has_extension(file, "lower_distance_matrix") + 2 *
    has_extension(file, "upper_distance_matrix")]
  if (!is.null(format) && format != "sparse" && length(table$values) > 1 &&
    !any(c(shape$format, format)[1] %in% c(format, "sparse"))) {
    abort_input(
      "{.arg format} is {.val {format}}, but the lines of {.file {file}} have \\
       the shape of {.val {shape$format}}."
    )
  }
  # Zeros along the diagonal say more than a file's name.
  if (length(named) == 0 || isTRUE(shape$diagonal)) {
    named <- shape$format
  }
  format <- format %||% named %||% format_by_name(file, table)
  if (format == "sparse") {
    return(sparse_distances(table))
  }
  dense_distances(table, format, format == "full" || isTRUE(shape$diagonal))
}

# The `values` in order, the `line` of each, the `sizes` of the rows, and `labels`.
distance_rows <- function(fields, dec, file) {
  numeral <- is_numeral(fields$text)
  rows <- length(fields$count)
  words <- !numeral & !is_blank(fields$text)
  # A row of data has numbers, after a name if the last two rows have one.
  named <- rows > 1 && all(words[fields$column == 1][rows - 0:1])
  wordy <- tabulate(fields$row[words & fields$column > named], rows)
  numbers <- tabulate(fields$row[numeral], rows)
  # Mostly numbers with a word among them is data with a slip, not a title.
  first <- which(numbers > wordy | (numbers > 0 & numbers == wordy & fields$width > 2))[1]
  if (is.na(first)) {
    abort_input(paste0(
      "{.file {file}} has no line of numbers; line ", fields$line[rows],
      " is {.val {row_fields(fields, rows)}}."
    ))
  }
  lead <- fields$text[fields$column == 1]
  check_no_total(cbind(lead), fields$line)
  # Names that are numbers show by standing in the first row and the first column.
  heading <- row_fields(fields, first)
  if (rows > first + 1 && identical(heading[heading != ""], lead[-seq_len(first)]) &&
    fields$width[rows] == rows - first + 1) {
    first <- first + 1
    named <- TRUE
  } else if (!named && names_square(fields, first)) {
    first <- first + 1
  }
  fields <- with_diagonal(fields, first, named)
  check_no_blanks(fields, first, named)
  inside <- fields$row >= first & fields$column > named & fields$text != ""
  row <- fields$row[inside]
  line <- fields$line[row]
  values <- parse_numbers(fields$text[inside], line, fields$sep, dec)
  edges <- all(fields$width[first:rows] == 3) && !named &&
    isTRUE(all(is_whole(values[fields$column[inside] < 3])))
  values <- without_noise(values, !edges | fields$column[inside] == 3)
  gap <- c(FALSE, diff(fields$column[inside]) > 1 & diff(row) == 0)
  bad <- which(is.na(values) | values < 0 | gap)[1]
  if (!is.na(bad)) {
    abort_input(
      "Line {line[bad]} has a missing or negative distance.",
      i = if (isTRUE(values[bad] < 0)) {
        similarity_advice
      } else {
        "Write {.code Inf} where two points are never joined."
      }
    )
  }
  above <- if (first > 1) row_fields(fields, first - 1)
  list(
    values = values, line = line, sizes = rle(row)$lengths, text = fields$text[inside],
    labels = if (named) lead[first:max(row)] else above
  )
}

# Writes zeros on the diagonal of a square that has numbers everywhere else.
with_diagonal <- function(fields, first, named) {
  size <- length(fields$count) - first + 1
  row <- fields$row - first + 1
  column <- fields$column - named
  square <- row >= 1 & column >= 1 & column <= size
  blank <- is_blank(fields$text[square])
  if (size > 2 && sum(square) == size^2 && identical(blank, (row == column)[square])) {
    fields$text[square][blank] <- "0"
  }
  fields
}

# In a square with a zero diagonal, blanks may fill one half, and nothing else.
check_no_blanks <- function(fields, first, named) {
  size <- length(fields$count) - first + 1
  row <- fields$row - first + 1
  column <- fields$column - named
  square <- which(row >= 1 & column >= 1 & column <= size)
  diagonal <- fields$text[square[row[square] == column[square]]]
  if (size < 3 || length(square) != size^2 ||
    !all(grepl("^[-+]?0([.,]0*)?([eE].*)?$", diagonal))) {
    return(invisible())
  }
  blank <- fields$text[square] == ""
  above <- (column > row)[square]
  if (any(blank) && !identical(blank, above) &&
    !identical(blank, (column < row)[square])) {
    abort_input(
      "Line {fields$line[fields$row[square[blank][1]]]} has a blank, or missing, \\
       distance.",
      i = "Write {.code Inf} where two points are never joined."
    )
  }
}

# Whether a row of numbers stands above a square, as write.csv() and pandas put it there.
names_square <- function(fields, row) {
  size <- length(fields$count) - row
  diagonal <- fields$text[fields$row - row == fields$column]
  size > 1 && all(fields$width[row + 0:size] == size) && all(is_numeral(diagonal)) &&
    all(abs(to_numbers(diagonal, ",")) < 1e-6) &&
    (fields$quoted[row] > fields$quoted[row + 1] || is_counting(row_fields(fields, row)))
}

# The format that the lengths of the rows show, and whether it has the diagonal.
distance_shape <- function(table) {
  sizes <- table$sizes
  rows <- length(sizes)
  values <- table$values
  ends <- cumsum(sizes)
  zero_at <- function(places) all(values[places] <= noise_level(values))
  if (identical(sizes, seq_len(rows))) {
    list(format = "lower", diagonal = zero_at(ends) && !zero_at(TRUE))
  } else if (identical(sizes, rev(seq_len(rows)))) {
    list(format = "upper", diagonal = zero_at(ends - sizes + 1) && !zero_at(TRUE))
  } else if (all(sizes == rows) && !is_three_edges(values)) {
    list(format = "full", diagonal = zero_at(seq(1, rows^2, rows + 1)))
  } else if (all(sizes == 3) && rows > 1 &&
    all(is_whole(matrix(values, 3)[1:2, ]))) {
    list(format = "sparse")
  }
}

is_three_edges <- function(values) {
  length(values) == 9 && any(values[c(1, 5, 9)] > noise_level(values)) &&
    all(is_whole(values[-3 * 1:3]))
}

format_by_name <- function(file, table) {
  extension <- sub("^[^.]*", "", basename(file))
  found <- distance_formats[vapply(distance_formats, grepl, NA, extension)]
  if (length(found) == 1) {
    return(found)
  }
  sizes <- table$sizes
  level <- sum(sizes != stats::median(sizes)) == 1
  steps <- if (level) sizes else c(NA, diff(sizes))
  odd <- which(steps != stats::median(steps, na.rm = TRUE))[1]
  abort_input(
    paste0(
      "The {length(table$values)} distances on {length(sizes)} line{?s} of ",
      "{.file {file}} have the shape of no format",
      if (!is.na(odd)) {
        "; line {unique(table$line)[odd]} has {sizes[odd]} of them"
      }, "."
    ),
    i = "Correct the file, or set {.arg format} to one of \\
         {.val {distance_formats}}."
  )
}

dense_distances <- function(table, format, diagonal) {
  count <- length(table$values)
  size <- if (format == "full") {
    sqrt(count)
  } else {
    (sqrt(8 * count + 1) + if (diagonal) -1 else 1) / 2
  }
  if (size != round(size)) {
    abort_input(
      "The file has {count} distances, which do not fill a {format} matrix."
    )
  }
  # Files run by rows, and R fills by columns, so this is the transpose.
  square <- matrix(0, size, size)
  square[switch(format,
    full = TRUE,
    lower = upper.tri(square, diagonal),
    upper = lower.tri(square, diagonal)
  )] <- table$values
  if (format == "full") {
    square <- lower_half(t(square), table)
  }
  if (format == "lower") {
    square <- t(square)
  }
  labels <- table$labels[table$labels != ""]
  structure(
    square[lower.tri(square)],
    Size = as.integer(size), Labels = if (length(labels) == size) labels,
    Diag = FALSE, Upper = FALSE, class = "dist"
  )
}

# The matrix with its distances below the diagonal, once the rest is known to agree.
lower_half <- function(square, table) {
  size <- nrow(square)
  odd <- which(abs(diag(square)) > noise_level(square))[1]
  if (!is.na(odd)) {
    abort_input(
      "{name_row(table, odd, size, 'L')} has {square[odd, odd]} on the diagonal, not 0.",
      i = if (all(abs(diag(square) - 1) < 1e-6)) {
        similarity_advice
      } else {
        "If the rows are points, use {.fn read_points}."
      }
    )
  }
  if (is_half_filled(square)) {
    return(square + t(square))
  }
  slack <- noise_level(square)
  if (!is.null(first_asymmetry(square, slack)) && !is.null(table$text)) {
    unit <- matrix(last_decimal(table$text), size)
    slack <- pmax(slack, pmin(1.01 * pmin(unit, t(unit)), 2000 * slack))
  }
  at <- first_asymmetry(square, slack)
  if (!is.null(at)) {
    abort_input(
      "The matrix is not symmetric: row {at[1]}, column {at[2]} \\
       ({name_row(table, at[1], size, 'l')}) is {square[at[1], at[2]]}, but row \\
       {at[2]}, column {at[1]} is {square[at[2], at[1]]}.",
      i = "To average the halves, read it as {.code m <- as.matrix(read_points(file))} \\
           and use {.code as.dist((m + t(m)) / 2)}."
    )
  }
  square
}

name_row <- function(table, row, size, initial) {
  paste0(initial, "ine ", table[["line"]][row * size] %||% row)
}

# The worth of the last digit of each numeral, or 0 if it has no decimals.
last_decimal <- function(text) {
  decimals <- nchar(sub("^[^.,]*[.,]?(\\d*).*", "\\1", text))
  exponent <- as.double(sub("^$", "0", sub("^[^eEdD]*[eEdD]?", "", text)))
  (decimals > 0) * 10^(exponent - decimals)
}

sparse_distances <- function(table, origin = 0L, size = NULL) {
  line <- unique(table$line)
  odd <- which(table$sizes != 3)[1]
  if (is.na(odd)) {
    entries <- matrix(table$values, 3)
    ends <- entries[1:2, , drop = FALSE] - origin
    odd <- which(
      colSums(ends != round(ends) | ends < 0 | ends >= min(size, 2^31 - 2)) > 0
    )[1]
  }
  if (!is.na(odd)) {
    abort_input(
      "Line {line[odd]} must hold two vertices, counted from {origin}, and a distance."
    )
  }
  if (is.null(size) && min(ends) == 1) {
    cli::cli_inform(c(
      "Vertices are counted from 0, but no line has vertex 0, so it stays alone.",
      i = "If they count from 1, drop it from the result, as in {.code x[-1, -1]}."
    ))
  }
  size <- size %||% (max(ends) + 1)
  check_vertex_count(size)
  edge <- ends[1, ] != ends[2, ] | entries[3, ] > noise_level(entries[3, ])
  graph <- check_edges(list(
    from = ends[1, edge] + 1, to = ends[2, edge] + 1, time = entries[3, edge],
    noun = "line", places = line[edge], origin = origin
  ), size, "file")
  kept <- distinct_edges(graph, "file") %||% seq_along(graph$time)
  Matrix::sparseMatrix(
    graph$from[kept], graph$to[kept],
    x = graph$time[kept], dims = c(size, size), symmetric = TRUE
  )
}
