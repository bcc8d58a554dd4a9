#' Read points or distances from a file
#'
#' Both functions find the encoding, the separator, the decimal mark and any
#' header on their own, and skip titles above the data, empty rows, trailing
#' separators and lines that start with `# `. Where a file can be read in two
#' ways they stop, and name the line and the argument that settles it.
#' Compressed files are read too.
#'
#' `read_points()` reads tables separated by commas, semicolons, tabs or white
#' space, and the vertices of OFF files. `read_distances()` reads the text
#' formats of Ripser, and full matrices with row and column names.
#'
#' @param file String: a path.
#' @param ... Not used; the arguments after it must be named.
#' @param header Logical: whether the row above the numbers names the columns,
#'   or `NULL` to find out.
#' @param labels Character or integer vector: columns to keep as labels although
#'   they hold numbers.
#' @param format String, or `NULL` to tell from the shape of the data or the
#'   file's extension:
#'   * `"lower"` or `"upper"`: the triangle below or above the diagonal, row by
#'     row;
#'   * `"full"`: the whole symmetric matrix;
#'   * `"sparse"`: lines of two vertices, counted from 0, and their distance.
#' @param sep String: the separator, `""` for white space, or `NULL` to find it.
#' @param dec String: the decimal mark, `"."` or `","`, or `NULL` to find it.
#' @param encoding String, as for [iconv()], for a file with no byte-order mark.
#'   `NULL` tries UTF-8 and UTF-16, and then Latin-1 with a message.
#' @return `read_points()` gives a data frame. Its columns of text or logical
#'   values are marked as labels: functions that take points pass over them, and
#'   `subset` and `by` can name them.
#'
#'   `read_distances()` gives a `dist` or, for the sparse format, a symmetric
#'   sparse Matrix. Either goes straight into [match_bars()].
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("x;y;kept", "0;0;TRUE", "1,5;0;FALSE", "0;2,5;TRUE"), file)
#' points <- read_points(file)
#' points
#' match_bars(points, subset = "kept")
#'
#' writeLines(c("3", "4,5"), file)
#' read_distances(file)
#' unlink(file)
#' @export
read_points <- function(file, ..., header = NULL, labels = NULL, sep = NULL,
                        dec = NULL, encoding = NULL) {
  check_dots(list(...))
  if (!is.null(header)) {
    check_flag(header, "header")
  }
  lines <- read_lines(file, encoding)
  if (grepl("^\\s*(ST)?C?N?4?n?OFF(\\s|\\d|$)", lines[1])) {
    return(read_off(lines, dec))
  }
  fields <- read_fields(lines, sep, file)
  layout <- find_layout(fields, header, file)
  cells <- body_cells(fields, layout$first, length(layout$names))
  line <- fields$line[layout$first:length(fields$line)]
  names <- column_headings(layout, fields, cells)
  row_names <- if (is.na(names[1])) cells[, 1]
  used <- !is.na(names) & (names != "" | colSums(cells != "") > 0)
  cells <- cells[, used, drop = FALSE]
  names <- names[used]
  names[names == ""] <- paste0("V", which(names == ""))
  colnames(cells) <- make.unique(names)
  points <- typed_columns(cells, line, labels, fields$sep, dec)
  if (anyDuplicated(row_names) > 0) {
    again <- anyDuplicated(row_names)
    abort_input(
      "Line {line[again]} repeats the row name {.val {row_names[again]}}.",
      i = "Give that column a heading to keep it as a label."
    )
  }
  if (!identical(row_names, as.character(seq_along(line)))) {
    row.names(points) <- row_names
  }
  points
}

row_fields <- function(fields, row) {
  fields$text[fields$row == row][seq_len(fields$width[row])]
}

# The `first` row of data, and the `names` in the header, if there is one.
find_layout <- function(fields, header, file) {
  rows <- length(fields$count)
  late <- fields$row > max(rows %/% 2, rows - 200)
  numeric <- unique(fields$column[late][is_numeral(fields$text[late])])
  if (length(numeric) == 0) {
    abort_input(
      "{.file {file}} has no column of numbers; line {fields$line[rows]} \\
       starts with {.val {row_fields(fields, rows)[1]}}.",
      i = "Set {.arg sep} if the separator is unusual."
    )
  }
  early <- fields$row <= 1000 & fields$column %in% numeric
  text <- fields$text[early]
  count <- function(which) tabulate(fields$row[early][which], min(rows, 1000))
  numbers <- count(is_numeral(text))
  first <- which(numbers > 0 & count(!is_numeral(text) & !is_blank(text)) == 0)[1]
  if (is.na(first)) {
    first <- which(numbers > 0)[1]
  }
  width <- max(fields$width[fields$row[late]])
  if (is_index_header(row_fields(fields, first), first, header) && first < rows) {
    return(list(first = first + 1, names = row_fields(fields, first)))
  }
  check_preamble(fields, first, numbers, width, header)
  has_header <- first > 1 && !isFALSE(header) &&
    fields$count[first - 1] >= width - 1 &&
    fields$width[first - 1] >= max(1, min(2, width - 1))
  list(first = first, names = if (has_header) row_fields(fields, first - 1))
}

# pandas numbers the columns when they have no names.
is_index_header <- function(text, row, header) {
  counting <- function(text) {
    identical(text, as.character(seq_along(text) - 1)) ||
      identical(text, as.character(seq_along(text)))
  }
  (isTRUE(header) && row == 1) ||
    (is.null(header) && length(text) > 1 && text[1] == "" && counting(text[-1]))
}

# A row of data with a slip in it must not pass for a title or a header.
check_preamble <- function(fields, first, numbers, width, header) {
  above <- seq_len(first - 1)
  full <- above[fields$width[above] == width]
  heading <- max(0, full[numbers[full] == 0])
  doubtful <- full[full > heading]
  if (isTRUE(header)) {
    doubtful <- setdiff(doubtful, first - 1)
  } else if (isFALSE(header)) {
    doubtful <- full
  }
  if (length(doubtful) > 0) {
    text <- row_fields(fields, doubtful[1])
    abort_input(
      paste(
        "Line {fields$line[doubtful[1]]} has the shape of the data, but also",
        "the text", "{.val {text[!is_numeral(text)][1]}}."
      ),
      i = if (length(text) > 0) {
        "Correct it, or set {.code header = TRUE} if it names the columns."
      }
    )
  }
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
column_headings <- function(layout, fields, cells) {
  names <- layout$names
  width <- ncol(cells)
  lead <- cells[, 1]
  is_text <- !any(is_numeral(lead) | is_blank(lead) | is_logical_text(lead))
  if (length(names) == width - 1 && width > 1 &&
    fields$count[layout$first - 1] < fields$count[layout$first]) {
    return(short_header(names, lead, is_text, fields, layout$first))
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

is_logical_text <- function(text) tolower(text) %in% c("true", "false")

# Amounts such as "12%", "1 234,5" or "3.5 cm", which must not become labels.
is_amount <- function(text) {
  grepl("^[-+(<>'=$\u20ac\u00a3 ]*\\d[\\d.,' ]*[%)$\u20ac\u00a3 -]*$", text, perl = TRUE) |
    grepl("^[-+]?\\d+([.,]\\d+ ?| )[[:alpha:]\u00b0]{1,3}$", text, perl = TRUE)
}

typed_columns <- function(cells, line, labels, sep, dec) {
  names <- colnames(cells)
  if (is.numeric(labels)) {
    labels <- names[check_indices(labels, "labels", length(names))]
  }
  if (!all(labels %in% names)) {
    abort_input(
      "{.arg labels} has {.val {setdiff(labels, names)}}, but the columns are \\
       {.val {names}}."
    )
  }
  numeric <- !names %in% labels & vapply(seq_along(names), function(k) {
    text <- cells[, k]
    is_numeral(text[1]) || all(is_blank(text)) || any(is_numeral(text)) ||
      mean(is_amount(text)) > 0.5
  }, NA)
  numbers <- parse_numbers(
    cells[, numeric], rep(line, sum(numeric)), sep, dec,
    "Correct it, or name its column in {.arg labels}."
  )
  dim(numbers) <- c(length(line), sum(numeric))
  columns <- lapply(seq_along(names), function(k) {
    if (numeric[k]) numbers[, cumsum(numeric)[k]] else label_column(cells[, k])
  })
  points <- list2DF(rlang::set_names(columns, names))
  attr(points, "label_columns") <- if (!all(numeric)) names[!numeric]
  points
}

label_column <- function(text) {
  text <- unname(trimws(text))
  if (all(is_logical_text(text) | is_blank(text))) {
    as.logical(toupper(text))
  } else {
    replace(text, text %in% c("", "NA"), NA)
  }
}

# The keyword, for nOFF a dimension, the three counts, then one vertex a line.
read_off <- function(lines, dec) {
  keyword <- sub("^\\s*(.*?OFF).*", "\\1", lines[[1]], perl = TRUE)
  lines[] <- sub("#.*", "", replace(lines, 1, sub(".*?OFF", "", lines[1], perl = TRUE)))
  lines <- lines[grepl("\\S", lines)]
  fields <- if (length(lines) > 0) split_fields(lines, "")
  own_dimension <- endsWith(keyword, "nOFF")
  counts <- fields$text[seq_len(1 + own_dimension)]
  if (length(counts) == 0 || !all(grepl("^\\d{1,9}$", counts))) {
    abort_input("The number of vertices must follow {.val {keyword}}.")
  }
  counts <- as.integer(counts)
  size <- counts[length(counts)]
  before <- fields$row[length(counts)]
  if (length(fields$count) - before < size) {
    abort_input(
      "The file declares {size} vertices, but has only \\
       {length(fields$count) - before} more line{?s}."
    )
  }
  rows <- before + seq_len(size)
  # Colours, normals and textures follow the coordinates.
  width <- if (own_dimension) {
    counts[1]
  } else if (keyword == "OFF" && size > 0) {
    fields$count[rows[1]]
  } else {
    3 + endsWith(keyword, "4OFF")
  }
  odd <- rows[fields$count[rows] != max(width, fields$count[rows[1]])]
  if (length(odd) > 0) {
    abort_input(
      "Line {fields$line[odd[1]]} has {fields$count[odd[1]]} value{?s}, which \\
       does not fit a vertex with {width} coordinates."
    )
  }
  inside <- fields$row %in% rows & fields$column <= width
  numbers <- parse_numbers(
    fields$text[inside], fields$line[fields$row[inside]], "", dec
  )
  as.data.frame(matrix(numbers, size, width, byrow = TRUE))
}
