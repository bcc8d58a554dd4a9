# Finds the header, the row names and the data among a table's fields.

bare_exponent <- "^\\d+[dDeE]\\d+$"

# Whether these are names like 4D5 and 9E10, of which some only happen to be numerals.
are_codes <- function(text) {
  (!is_numeral(text[1]) || grepl(bare_exponent, text[1])) &&
    any(grepl("^\\d+[A-DF-Za-df-z]\\d+$", text)) &&
    all(grepl(bare_exponent, text[is_numeral(text)]))
}

# The `first` row of data, and that of the `header`, if there is one.
find_layout <- function(fields, header, file) {
  rows <- length(fields$count)
  late <- fields$row > max(rows %/% 2, rows - 200)
  numerals <- tabulate(fields$column[late][is_numeral(fields$text[late])])
  filled <- tabulate(fields$column[late][!is_blank(fields$text[late])], length(numerals))
  # A number or two among many words do not make a column of numbers.
  numeric <- which(numerals > 0 & (4 * numerals >= filled | all(4 * numerals < filled)))
  coded <- unique(fields$column[late][grepl(bare_exponent, fields$text[late])])
  numeric <- setdiff(numeric, Filter(function(k) {
    are_codes(fields$text[fields$column == k])
  }, coded))
  if (length(numeric) == 0 && rows == 1) {
    abort_input("{.file {file}} has a header, but no rows of data.")
  }
  if (length(numeric) == 0) {
    abort_input(
      "{.file {file}} has no column of numbers; line {fields$line[rows]} \\
       starts with {.val {row_fields(fields, rows)[1]}}.",
      i = "Set {.arg sep} if the separator is unusual."
    )
  }
  early <- fields$row <= 1000 & fields$column %in% numeric
  text <- fields$text[early]
  row <- fields$row[early]
  word <- !is_numeral(text) & !is_blank(text)
  with_numbers <- unique(row[is_numeral(text)])
  first <- c(setdiff(with_numbers, row[word]), with_numbers, 1)[1]
  if (first < rows && is_numeric_header(fields, first, numeric, header)) {
    return(list(first = first + 1, header = first))
  }
  width <- max(fields$width[fields$row[late]])
  above <- seq_len(first - 1)
  full <- above[fields$width[above] == width]
  # A row of data with a slip in it must not pass for a title or a header.
  # A row without a number, in which some field starts otherwise, is a header.
  # A name such as "1st axis" is no number with a slip.
  begun <- grepl("^[-+(]?[0-9.]", text) &
    !grepl("[[:alpha:]]{4}|^\\d+(st|nd|rd|th)", text)
  like_data <- union(with_numbers, setdiff(row[begun], row[word & !begun]))
  # Below a heading, such a row cannot be the header.
  headed <- any(setdiff(full, like_data) < first - 1)
  doubtful <- if (isFALSE(header)) {
    full
  } else {
    setdiff(
      full[full > max(0, setdiff(full, like_data))],
      if (isTRUE(header) && !headed) first - 1
    )
  }
  if (length(doubtful) > 0) {
    abort_input(
      "Line {fields$line[doubtful[1]]} has \\
       {.val {text[word & row == doubtful[1]][1]}} where a number should be.",
      i = if (headed || length(doubtful) > 1 || !is.null(header)) {
        "Correct it."
      } else {
        "Correct it, or set {.code header = TRUE} if it names the columns."
      }
    )
  }
  list(first = first, header = if (!isFALSE(header)) {
    header_row(fields, first, width, full)
  })
}

header_row <- function(fields, first, width, full) {
  row <- first - 1
  if (fields$sep != "" && (row - 1) %in% full && fields$count[row] >= width) {
    row - 1 # The row below it holds units.
  } else if (row > 0 && fields$count[row] >= width - 1 &&
    fields$width[row] >= max(1, min(2, width - 1))) {
    row
  }
}

# Whether a row of numbers names the columns. `numeric` are those that hold numbers.
is_numeric_header <- function(fields, row, numeric, header) {
  if (!is.null(header)) {
    return(header && row == 1)
  }
  text <- row_fields(fields, row)
  # pandas numbers the columns when they have no names, and write.csv() quotes names.
  indexed <- length(text) > 1 && text[1] == "" && is_counting(text[-1])
  quoted <- is_numeral(text[1]) && fields$quoted[row] &&
    !any(fields$quoted[-seq_len(row)])
  indexed || quoted || (row == 1 && is_series(fields, text[numeric], numeric))
}

is_counting <- function(text) {
  identical(text, as.character(seq_along(text) - 1)) ||
    identical(text, as.character(seq_along(text)))
}

# Years or wavelengths rise along the row, and are unlike the numbers below them.
is_series <- function(fields, text, columns) {
  if (length(text) < 2 || !all(grepl("^\\d{1,9}$", text)) ||
    any(diff(as.double(text)) <= 0)) {
    return(FALSE)
  }
  values <- as.double(text)
  below <- fields$text[fields$row %in% 2:1000 & fields$column %in% columns]
  below <- to_numbers(below[is_numeral(below)], ",")
  span <- if (length(below) > 0) range(below) else c(-Inf, Inf)
  apart <- isTRUE(all(pmax(values - span[2], span[1] - values) > diff(span)))
  years <- all(values %in% 1800:2100)
  steady <- length(values) > 2 && length(unique(diff(values))) == 1 && values[1] > 1
  taken <- length(fields$count) > 2 &&
    ((years && !all(below %in% 1700:2200)) || (steady && apart))
  if (taken ||
    (
      is_counting(text) && (any(below != round(below)) || span[1] > 2 * max(values) + 2)
    )) {
    cli::cli_inform(c(
      paste(
        "Line {fields$line[1]}, with {.val {values}}, is taken as",
        if (taken) "the names of the columns." else "a point."
      ),
      i = "Set {.code header = {!taken}} for the other reading."
    ))
  }
  taken
}

body_cells <- function(fields, first, headings) {
  rows <- first:length(fields$count)
  width <- max(fields$width[rows])
  short <- rows[fields$count[rows] < width]
  if (length(short) > 0) {
    abort_input(
      "Line {fields$line[short[1]]} has {fields$count[short[1]]} field{?s}, \\
       but line {fields$line[rows][which.max(fields$width[rows])]} has {width}.",
      i = "For a triangle of distances, use {.fn read_distances}."
    )
  }
  if (min(fields$count[rows]) >= headings) {
    width <- max(width, headings)
  }
  inside <- fields$row >= first & fields$column <= width
  matrix(fields$text[inside], ncol = width, byrow = TRUE)
}

# One name for each column: "" where it has none, and NA for row names.
column_headings <- function(names, fields, first, cells) {
  width <- ncol(cells)
  lead <- cells[, 1]
  is_text <- !any(is_numeral(lead) | is_blank(lead) | is_logical_text(lead))
  if (length(names) == width - 1 && width > 1 &&
    fields$count[first - 1] < fields$count[first]) {
    return(short_header(names, lead, is_text, fields, first))
  }
  if (length(names) == 0 || length(names) > width) {
    is_key <- width > 1 && is_text && !anyDuplicated(lead)
    return(c(if (is_key) NA else "", rep("", width - 1)))
  }
  names <- c(names, rep("", width - length(names)))
  replace(names, if (names[1] == "" && any(lead != "")) 1, NA)
}

# write.table() leaves out the heading of the row names. A title can look the same.
short_header <- function(names, lead, is_text, fields, first) {
  counting <- identical(lead, as.character(seq_along(lead)))
  if (is_text || fields$quoted[first] || (counting && fields$sep != ",")) {
    return(c(NA, names))
  }
  if (all(grepl("^[-+]?\\d+$", lead)) || fields$quoted[first - 1]) {
    abort_input(
      "Line {fields$line[first - 1]} has one field fewer than the data: it \\
       may be a title, or a header over row names or decimal commas.",
      i = "Set {.code header = FALSE}, give every column a heading, or set \\
           {.code sep = \";\", dec = \",\"}."
    )
  }
  rep("", length(names) + 1)
}

check_no_total <- function(cells, line) {
  last <- nrow(cells)
  if (last > 2 && any(grepl("^((grand )?totals?|sum):?$", tolower(cells[last, ])))) {
    abort_input(
      "Line {line[last]} looks like a row of totals, not data.",
      i = "Remove it, or change its label."
    )
  }
}
