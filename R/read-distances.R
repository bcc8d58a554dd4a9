#' @rdname read_points
#' @export
read_distances <- function(file, ..., format = NULL, sep = NULL, dec = NULL,
                           encoding = NULL) {
  check_dots(list(...))
  if (!is.null(format)) {
    format <- check_choice(format, "format", distance_formats)
  }
  fields <- read_fields(read_lines(file, encoding), sep, file)
  table <- distance_rows(fields, dec, file)
  shape <- distance_shape(table)
  format <- format %||% shape$format %||% format_by_name(file, table)
  if (format == "sparse") {
    return(sparse_distances(table))
  }
  if (!is.null(shape) && shape$format != format && length(table$values) > 1) {
    abort_input(
      "{.arg format} is {.val {format}}, but the lines of {.file {file}} have \\
       the shape of {.val {shape$format}}."
    )
  }
  dense_distances(table, format, format == "full" || isTRUE(shape$diagonal))
}

distance_formats <- c("lower", "upper", "full", "sparse")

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
  # Names that are numbers show by standing in the first row and the first column.
  heading <- row_fields(fields, first)
  if (rows > first + 1 && identical(heading[heading != ""], lead[-seq_len(first)]) &&
    fields$width[rows] == rows - first + 1) {
    first <- first + 1
    named <- TRUE
  }
  inside <- fields$row >= first & fields$column > named & fields$text != ""
  row <- fields$row[inside]
  line <- fields$line[row]
  values <- parse_numbers(fields$text[inside], line, fields$sep, dec)
  gap <- c(FALSE, diff(fields$column[inside]) > 1 & diff(row) == 0)
  bad <- which(is.na(values) | values < 0 | gap)[1]
  if (!is.na(bad)) {
    abort_input(
      "Line {line[bad]} has a missing or negative distance.",
      i = "Write {.code Inf} where two points are never joined."
    )
  }
  above <- if (first > 1) row_fields(fields, first - 1)
  list(
    values = values, line = line, sizes = rle(row)$lengths,
    labels = if (named) lead[first:max(row)] else above
  )
}

# The format that the lengths of the rows show, and whether it has the diagonal.
distance_shape <- function(table) {
  sizes <- table$sizes
  rows <- length(sizes)
  values <- table$values
  ends <- cumsum(sizes)
  zero_at <- function(places) all(values[places] == 0)
  if (identical(sizes, seq_len(rows))) {
    list(format = "lower", diagonal = zero_at(ends) && !zero_at(TRUE))
  } else if (identical(sizes, rev(seq_len(rows)))) {
    list(format = "upper", diagonal = zero_at(ends - sizes + 1) && !zero_at(TRUE))
  } else if (all(sizes == rows) && (rows != 3 || zero_at(c(1, 5, 9)))) {
    list(format = "full")
  } else if (all(sizes == 3) && rows > 1 &&
    all(matrix(values, 3)[1:2, ] %% 1 == 0, na.rm = TRUE)) {
    list(format = "sparse")
  }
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
    check_distance_matrix(square, matrix(table$line, size)[1, ])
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

check_distance_matrix <- function(transposed, line) {
  odd <- which(diag(transposed) != 0)[1]
  if (!is.na(odd)) {
    abort_input(
      "Line {line[odd]} has {transposed[odd, odd]} on the diagonal, not 0.",
      i = "If the rows are points, use {.fn read_points}."
    )
  }
  at <- first_asymmetry(transposed)
  if (!is.null(at)) {
    abort_input(
      "The matrix is not symmetric: row {at[1]}, column {at[2]} (line \\
       {line[at[1]]}) is {transposed[at[2], at[1]]}, but row {at[2]}, column \\
       {at[1]} is {transposed[at[1], at[2]]}."
    )
  }
}

sparse_distances <- function(table) {
  line <- unique(table$line)
  odd <- which(table$sizes != 3)[1]
  if (is.na(odd)) {
    entries <- matrix(table$values, 3)
    ends <- entries[1:2, , drop = FALSE]
    odd <- which(colSums(ends != round(ends) | ends >= 2^31 - 2) > 0)[1]
  }
  if (!is.na(odd)) {
    abort_input(
      "Line {line[odd]} must hold two vertices, counted from 0, and a distance."
    )
  }
  size <- max(ends) + 1
  check_vertex_count(size)
  edge <- ends[1, ] != ends[2, ] | entries[3, ] != 0
  graph <- check_edges(list(
    from = ends[1, edge] + 1, to = ends[2, edge] + 1, time = entries[3, edge],
    noun = "line", places = line[edge], origin = 0L
  ), size, "file")
  kept <- distinct_edges(graph, "file") %||% seq_along(graph$time)
  Matrix::sparseMatrix(
    graph$from[kept], graph$to[kept],
    x = graph$time[kept], dims = c(size, size), symmetric = TRUE
  )
}
