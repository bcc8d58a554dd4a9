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
  lines <- read_lines(utf8_bytes(bytes, encoding, file), file)
  if (identical(format, "matrixmarket") || is_matrix_market(lines)) {
    return(read_matrix_market(lines, file))
  }
  if (identical(format, "phylip") || is_phylip(lines, file)) {
    return(read_phylip(lines, dec, file))
  }
  input <- with_separator(lines, sep)
  cells <- split_cells(input$lines, input$sep, file)
  numbers <- function(text, line) {
    checked_distances(parse_numbers(text, line, input$sep, dec), line)
  }
  if (has_extension(file, "sparse\\w*")) format <- format %||% "sparse"
  triangle <- has_extension(file, "(lower|upper)\\w*") && is.null(format)
  listed <- !triangle && all(format == "sparse")
  (if (listed) listed_edges(cells, format, numbers, file)) %||%
    table_distances(distance_rows(cells, numbers, file), format, file)
}

# Lines of two vertices and their distance, or NULL for a file of another shape.
listed_edges <- function(cells, format, numbers, file) {
  start <- edge_start(cells)
  named <- start$columns
  cells <- cells[seq_len(nrow(cells)) >= start$row, , drop = FALSE]
  check_no_total(cells[nrow(cells), ], rownames(cells))
  if (nrow(cells) == 0 || length(named) < 3 &&
    max(0, which(colSums(cells != "") > 0)) != 3) {
    return(NULL)
  }
  cells <- cells[, if (length(named) == 3) named else 1:3, drop = FALSE]
  ends <- cells[, 1:2, drop = FALSE]
  line <- rownames(cells)
  if (!any(is_numeral(ends) | is_blank(ends))) {
    return(named_distances(ends, numbers(cells[, 3], line), line))
  }
  ends <- matrix(to_numbers(ends), ncol = 2)
  counted <- is_whole(ends) & ends >= 0 & ends < 2^31 - 2 & cells[, 3] != ""
  odd <- which(!(rowSums(counted) == 2) %in% TRUE)[1]
  stated <- !is.null(format) || length(named) == 3
  # Three points have three distances in a row too, perhaps under numbers as names.
  square <- nrow(cells) <= 4 && is_hollow(utils::tail(cells, 3))
  if (!stated && any(!is.na(odd), nrow(cells) < 2, square)) {
    return(NULL)
  }
  if (!is.na(odd)) {
    abort_input(
      "Line {line[odd]} must hold two vertices, counted from 0, and a distance."
    )
  }
  if (is.null(format) && min(ends) > 0) {
    abort_input(
      "No edge of {.file {file}} has vertex 0, so they may count from 0 or from 1.",
      i = "From 0, set {.code format = \"sparse\"}. From 1, use \\
           {.code flag_filtration(read_points(file))}."
    )
  }
  sparse_distances(ends, numbers(cells[, 3], line), line)
}

# Vertices with names give a `dist` if all pairs are there.
named_distances <- function(ends, times, line) {
  labels <- unique(c(t(ends)))
  ends <- matrix(match(ends, labels), ncol = 2)
  graph <- sparse_distances(ends, times, line, 1L, length(labels))
  dimnames(graph) <- list(labels, labels)
  whole <- length(graph@x) == choose(length(labels), 2)
  if (whole) stats::as.dist(as.matrix(graph)) else graph
}

# The first `row` of edges, and their `columns` if a header has known names for them.
# Otherwise edges start at the first number, or at a row above it that has a slip.
edge_start <- function(cells) {
  first <- c(which(rowSums(is_numeral(cells)) > 0), nrow(cells) + 1)[[1]]
  for (row in seq_len(first - 1)) {
    columns <- edge_order(cells[row, ])
    if (length(columns) == 3) {
      return(list(row = row + 1, columns = columns))
    }
  }
  is_full <- function(row) row > 0 && ncol(cells) > 2 && all(cells[row, 1:2] != "")
  is_heading <- function(text) grepl("^[[:alpha:]]", text) && !is_blank(text)
  while (is_full(first - 1) && (is_full(first - 2) || !is_heading(cells[first - 1, 3]))) {
    first <- first - 1
  }
  list(row = first)
}

# Whether the cells are a square with zeros on its diagonal.
is_hollow <- function(cells) {
  nrow(cells) == ncol(cells) && isTRUE(all(abs(to_numbers(diag(cells))) < 1e-6))
}

distance_formats <- c("lower", "upper", "full", "sparse")
named_formats <- c("binary", "phylip", "matrixmarket", "dipha")

table_distances <- function(table, format, file) {
  shape <- distance_shape(table)
  named <- c("lower", "upper")[has_extension(file, "lower_distance_matrix") + 2 *
    has_extension(file, "upper_distance_matrix")]
  if (!is.null(format) && length(table$values) > 1 && any(shape$format != format)) {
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
    abort_input("Each line of {.file {file}} must hold two vertices and a distance.")
  }
  dense_distances(table, format, format == "full" || isTRUE(shape$diagonal))
}

# The `values` in order, the `line` of each, the `sizes` of the rows, and `labels`.
distance_rows <- function(cells, numbers, file) {
  numeral <- rowSums(is_numeral(cells))
  word <- !is_numeral(cells) & !is_blank(cells)
  rows <- nrow(cells)
  # A row of data has numbers, after a name if the last two rows have one.
  named <- rows > 1 && all(word[rows - 0:1, 1])
  words <- rowSums(word) - named * word[, 1]
  # Mostly numbers with a word among them is data with a slip, not a title.
  first <- which(numeral > words - (numeral > 0 & rowSums(cells != "") > 2))[1]
  if (is.na(first)) abort_input("{.file {file}} has no line of numbers.")
  check_no_total(cells[rows, 1], rownames(cells))
  if (named && all(numeral[rows] == 0, numeral[rows - 1] > 1)) {
    abort_input("Line {rownames(cells)[rows]} has a name, but no distances.")
  }
  # Names that are numbers stand in the first row, and in the first column or over a
  # square.
  heading <- unname(cells[first, cells[first, ] != ""])
  below <- unname(cells[-seq_len(first), , drop = FALSE])
  square <- below[, seq_along(heading), drop = FALSE]
  wide <- any(cells[rows, -seq_len(nrow(below))] != "")
  if (all(nrow(below) > 1, identical(heading, below[, 1]), wide)) {
    first <- first + 1
    named <- TRUE
  } else if (!named && nrow(below) > 1 && is_hollow(square) && all(square != "")) {
    first <- first + 1
  }
  body <- t(with_diagonal(cells[first:rows, seq_len(ncol(cells)) > named, drop = FALSE]))
  # Blanks may only lead or end a row.
  inside <- c(apply(body != "", 2, function(f) cumsum(f) > 0 & rev(cumsum(rev(f))) > 0))
  line <- colnames(body)[col(body)[inside]]
  list(
    values = numbers(body[inside], line), line = line, sizes = rle(line)$lengths,
    text = body[inside],
    labels = unname(if (named) cells[first:rows, 1] else cells[first - 1, ])
  )
}

# A square may leave its diagonal blank, or else one half, and nothing more.
with_diagonal <- function(cells) {
  size <- nrow(cells)
  if (size < 3 || ncol(cells) < size || any(cells[, -seq_len(size)] != "")) {
    return(cells)
  }
  square <- cells[, seq_len(size)]
  if (all(is_blank(square) == (diag(size) == 1))) diag(square) <- "0"
  blank <- square == ""
  half <- all(blank == upper.tri(blank)) || all(blank == lower.tri(blank))
  replace(square, blank & is_hollow(square) & !half, "NA")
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
  } else if (all(sizes == rows)) {
    list(format = "full", diagonal = zero_at(seq(1, rows^2, rows + 1)))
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

# `ends` has the two vertices of each edge, counted from `origin`.
sparse_distances <- function(ends, times, line, origin = 0L, size = max(ends) + 1) {
  check_vertex_count(size)
  times <- checked_distances(times, line)
  edge <- ends[, 1] != ends[, 2] | times > noise_level(times)
  graph <- check_edges(list(
    from = ends[edge, 1] + 1 - origin, to = ends[edge, 2] + 1 - origin,
    time = times[edge], noun = "line", places = line[edge], origin = origin
  ), size, "file")
  kept <- distinct_edges(graph, "file") %||% seq_along(graph$time)
  Matrix::sparseMatrix(
    graph$from[kept], graph$to[kept],
    x = graph$time[kept], dims = c(size, size), symmetric = TRUE
  )
}
