# A table of points: its header, its row names, and which columns hold numbers.

read_table <- function(lines, header, labels, sep, dec, file) {
  input <- with_separator(without_count(lines), sep)
  top <- split_cells(utils::head(input$lines, 1000), input$sep, file)
  layout <- find_layout(top, input$lines, header, file)
  lines <- input$lines[layout$first:length(input$lines)]
  line <- names(lines)
  sample <- top[layout$first:nrow(top), , drop = FALSE]
  check_no_split_decimals(sample, c(sep, dec), input$sep, file)
  layout$quoted <- startsWith(lines[[1]], "\"")
  names <- column_headings(top, layout, sample, input$sep)
  unnamed <- names %in% ""
  names[unnamed] <- paste0("V", cumsum(!is.na(names)))[unnamed]
  labels <- check_label_names(labels, names[!is.na(names)])
  numeric <- seq_along(names) %in% layout$numeric & !names %in% c(labels, NA)
  numerals <- is_numeral(sample) & numeric[col(sample)]
  mark <- find_decimal(sample[numerals], line[row(sample)[numerals]], input$sep, dec)
  clash <- mark == input$sep
  columns <- parse_lines(
    lines, input$sep, file, !numeric | clash, if (clash) "." else mark
  )
  filled <- vapply(columns, function(x) {
    if (is.character(x)) any(x != "", na.rm = TRUE) else !all(is.na(x))
  }, NA)
  check_widths(attr(columns, "counts"), max(which(filled)), length(names), line)
  check_no_total(vapply(columns, function(x) paste(x[length(x)]), ""), line)
  used <- which(!is.na(names) & (!unnamed | filled[seq_along(names)]))
  points <- lapply(used, function(k) {
    column <- columns[k][[1]] %||% character(length(lines))
    if (numeric[k]) {
      number_column(column, line, input$sep, if (mark == ",") mark else dec)
    } else {
      label_column(column, if (!names[k] %in% labels) names[k], line)
    }
  })
  points <- list2DF(rlang::set_names(points, make.unique(names[used])))
  attr(points, "label_columns") <- if (!all(numeric[used])) names(points)[!numeric[used]]
  with_row_names(points, if (is.na(names[1])) columns[[1]], line)
}

check_label_names <- function(labels, names) {
  if (is.numeric(labels)) labels <- names[check_indices(labels, "labels", length(names))]
  if (!all(labels %in% names)) {
    abort_input("{.arg labels} has {.val {setdiff(labels, names)}}, which is no column.")
  }
  labels
}

# Some formats of points state their number on the first line.
without_count <- function(lines) {
  counts <- length(lines) > 2 && trimws(lines[1]) == length(lines) - 1 &&
    grepl("^\\s*[-+.0-9].*?[ \t,;][-+.0-9]", lines[2], perl = TRUE)
  if (counts) lines[-1] else lines
}

# Numerals, and amounts such as "12%", "1 234,5" or "3.5 cm". None may become a label.
is_amount <- function(text) {
  with_signs <- "^[-+(<>'=$\u20ac\u00a3 ]*\\d[\\d.,' ]*[%)$\u20ac\u00a3 -]*$"
  with_unit <- "^[-+]?\\d+([.,]\\d+ ?| )[[:alpha:]\u00b0]{1,3}$"
  is_numeral(text) | grepl(paste0(with_signs, "|", with_unit), text, perl = TRUE)
}

# Whether these are names like 4D5 and 9E10, of which some only happen to be numerals.
are_codes <- function(text) {
  any(grepl("^\\d+[A-DF-Za-df-z]\\d+$", text)) &&
    all(grepl("^\\d+[dDeE]\\d+$", text[is_numeral(text)]))
}

# The `numeric` columns, the `first` row of data, and the rows of the `header`.
find_layout <- function(cells, lines, header, file) {
  number <- is_amount(cells)
  word <- !number & !is_blank(cells)
  late <- seq_len(nrow(cells)) > nrow(cells) %/% 2
  count <- function(which) colSums(which[late, , drop = FALSE])
  numeric <- which(count(number) > count(word) / 4 & !apply(cells, 2, are_codes))
  if (length(numeric) == 0) {
    abort_input(
      "{.file {file}} has no column of numbers, or no rows; its last line starts with \\
       {.val {cells[nrow(cells), 1]}}.",
      i = "Set {.arg sep} if the separator is unusual."
    )
  }
  has <- function(which) rowSums(which[, numeric, drop = FALSE]) > 0
  first <- c(which(has(number) & !has(word)), which(has(number)))[[1]]
  if (first < nrow(cells) && is_numeric_header(cells, lines, first, numeric, header)) {
    return(list(numeric = numeric, first = first + 1, header = first))
  }
  widths <- apply(cells != "", 1, function(filled) max(0, which(filled)))
  width <- max(widths[late])
  above <- seq_len(first - 1)
  # A row of data with a slip, such as "2o", must not pass for a title or a header.
  slip <- word & grepl("^[-+(]?[0-9.]", cells) &
    !grepl("[[:alpha:]]{4}|^\\d+(st|nd|rd|th)", cells)
  like_data <- widths == width & (has(number) | !has(word & !slip) | isFALSE(header))
  headings <- above[!like_data[above] & widths[above] >= max(1, min(2, width - 1)) &
    attr(cells, "counts")[above] >= width - 1]
  if (isTRUE(header) && length(headings) == 0) headings <- utils::tail(above, 1)
  doubt <- above[like_data[above] & above > max(0, headings)][1]
  if (!is.na(doubt)) {
    abort_input(
      "Line {rownames(cells)[doubt]} has \\
       {.val {cells[doubt, numeric][word[doubt, numeric]][1]}} where a number should be.",
      i = if (length(headings) == 0 && doubt == first - 1) {
        "Correct it, or set {.code header = TRUE} if it names the columns."
      }
    )
  }
  headed <- !isFALSE(header) && (first - 1) %in% headings
  rows <- if (headed) intersect(first - 2:1, headings)
  list(numeric = numeric, first = first, header = rows)
}

# Whether a row of numbers names the columns. pandas numbers columns that have no names,
# and write.csv() quotes names.
is_numeric_header <- function(cells, lines, row, numeric, header) {
  if (!is.null(header)) {
    return(header && row == 1)
  }
  quoted <- identical(startsWith(lines[row + 0:1], "\""), c(TRUE, FALSE))
  if ((cells[row, 1] == "" && is_counting(cells[row, -1])) ||
    (is_numeral(cells[row, 1]) && quoted)) {
    return(TRUE)
  }
  text <- cells[row, numeric]
  below <- stats::na.omit(to_numbers(cells[-seq_len(row), numeric]))
  if (row == 1 && nrow(cells) > 2 && is_series(text, below)) {
    abort_input(
      "Line {rownames(cells)[1]}, with {.val {text}}, may be a point or a header.",
      i = "Set {.code header = TRUE} or {.code header = FALSE}."
    )
  }
  FALSE
}

is_counting <- function(text) {
  length(text) > 0 && (all(text == seq_along(text) - 1) || all(text == seq_along(text)))
}

# Years, wavelengths or column numbers rise along a row, and are unlike the numbers below.
is_series <- function(text, below) {
  values <- if (all(grepl("^\\d{1,9}$", text))) as.double(text)
  if (length(values) < 2 || any(diff(values) <= 0) || length(below) == 0) {
    return(FALSE)
  }
  apart <- all(pmax(values - max(below), min(below) - values) > diff(range(below)))
  unlike <- mean(is_whole(below)) < 0.1 || min(below) > 2 * max(values) + 2
  (all(values %in% 1800:2100) && !all(below %in% 1700:2200)) ||
    (length(values) > 2 && length(unique(diff(values))) == 1 && isTRUE(apart)) ||
    (is_counting(text) && unlike)
}

# One name for each column: "" where it has none, and NA for row names.
column_headings <- function(cells, layout, sample, sep) {
  lead <- sample[, 1]
  width <- max(which(colSums(sample != "") > 0))
  is_key <- width > 1 & !anyDuplicated(lead) &
    !any(is_amount(lead) | is_blank(lead) | tolower(lead) %in% c("true", "false"))
  rows <- layout$header
  counts <- attr(cells, "counts")
  # Of two rows of headings, the upper may be a title, and the lower may hold units.
  if (length(rows) == 2 && (sep == " " || cells[rows[1], width] == "")) rows <- rows[2]
  if (length(rows) == 0 || (sep == " " && is_title(counts[rows[1]], width, lead))) {
    return(c(if (is_key) NA else "", character(ncol(cells) - 1)))
  }
  names <- cells[rows[1], ]
  if (length(rows) == 2 && anyDuplicated(names[names != ""]) > 0) {
    names <- gsub("^_|_$", "", paste(names, cells[rows[2], ], sep = "_"))
  }
  if (counts[rows[1]] < width) {
    line <- rownames(cells)[rows[1]]
    return(short_header(names, is_key, lead, sep, layout$quoted, line))
  }
  replace(names, if (all(names[1] == "", any(lead != ""))) 1, NA)
}

# write.table() leaves out the heading of the row names. A title can look the same.
short_header <- function(names, is_key, lead, sep, quoted, line) {
  numbered <- all(grepl("^\\d+$", lead), !anyDuplicated(lead), sep != ",")
  if (is_key || (numbered && (is_counting(lead) || quoted))) {
    return(c(NA, names[-length(names)]))
  }
  abort_input(
    "Line {line} has one field fewer than the data: it may be a \\
     title, or a header over row names or decimal commas.",
    i = "Set {.code header = FALSE}, give every column a heading, or set \\
         {.code sep = \";\", dec = \",\"}."
  )
}

# Between spaces, a line of words is a title unless it has one for each column, or one for
# each but a column that may hold row names.
is_title <- function(words, width, lead) {
  words > width || (words < width && any(is_numeral(lead) & !grepl("^\\d+$", lead)))
}

# No one writes the whole number 5 as "05".
check_no_split_decimals <- function(cells, stated, sep, file) {
  if (length(stated) == 0 && sep == "," && ncol(cells) == 2 &&
    all(grepl("^-?\\d+$", cells)) && any(grepl("^0\\d", cells[, 2]))) {
    abort_input(
      "{.file {file}} may have two columns, or one with decimal commas.",
      i = "Set {.code sep = \",\"}, or {.code sep = \";\", dec = \",\"}."
    )
  }
}

check_widths <- function(counts, width, known, line) {
  if (min(counts) < width || width > known) {
    abort_input(
      "Line {line[which.min(counts)]} has {min(counts)} field{?s}, but line \\
       {line[which.max(counts)]} has {max(counts)}.",
      i = "For a triangle of distances, use {.fn read_distances}."
    )
  }
}

check_no_total <- function(last_row, line) {
  if (length(line) > 2 && any(grepl("^((grand )?totals?|sum):?$", tolower(last_row)))) {
    abort_input(
      "Line {line[length(line)]} looks like a row of totals, not data.",
      i = "Remove it, or change its label."
    )
  }
}

# fread() leaves a column as text if one of its cells is no plain number.
number_column <- function(column, line, sep, dec) {
  if (is.numeric(column)) {
    return(replace(as.double(column), is.nan(column), NA))
  }
  text <- trimws(column)
  if (all(endsWith(text, "%") | is_blank(text))) text <- sub(" *%$", "", text)
  parse_numbers(text, line, sep, dec, "Correct it, or name its column in {.arg labels}.")
}

# A column with a `name` was not stated to hold labels, so it must hold no number.
label_column <- function(text, name, line) {
  kinds <- unique(text)
  values <- gsub("\"\"", "\"", trimws(kinds), fixed = TRUE)
  number <- match(kinds[is_amount(values)][1], text, incomparables = NA)
  if (!is.null(name) && !is.na(number) && !are_codes(values)) {
    abort_input(
      "Column {.field {name}} holds mostly text or blanks, but line {line[number]} has \\
       the number {text[number]}.",
      i = "Correct the column or, if it holds labels, set {.code labels = \"{name}\"}."
    )
  }
  if (all(tolower(values) %in% c("true", "false") | is_blank(values))) {
    values <- as.logical(toupper(values))
  }
  replace(values, values %in% c("", "NA"), NA)[match(text, kinds)]
}

with_row_names <- function(points, row_names, line) {
  again <- anyDuplicated(row_names)
  if (again > 0) {
    abort_input(
      "Line {line[again]} repeats the row name {.val {row_names[again]}}.",
      i = "Give that column a heading to keep it as a label."
    )
  }
  if (!is.null(row_names) && !identical(row_names, as.character(seq_along(line)))) {
    row.names(points) <- row_names
  }
  points
}
