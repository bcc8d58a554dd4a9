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
  names <- if (!is.null(layout$header)) row_fields(fields, layout$header)
  cells <- body_cells(fields, layout$first, length(names))
  line <- fields$line[layout$first:length(fields$line)]
  check_no_total(cells, line)
  names <- column_headings(names, fields, layout$first, cells)
  row_names <- if (is.na(names[1])) cells[, 1]
  used <- !is.na(names) & (names != "" | colSums(cells != "") > 0)
  cells <- cells[, used, drop = FALSE]
  names <- names[used]
  names[names == ""] <- paste0("V", which(names == ""))
  colnames(cells) <- make.unique(names)
  points <- typed_columns(cells, line, labels, fields$sep, dec)
  again <- anyDuplicated(row_names)
  if (again > 0) {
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

is_logical_text <- function(text) tolower(text) %in% c("true", "false")

# Amounts such as "12%", "1 234,5" or "3.5 cm", which must not become labels.
is_amount <- function(text) {
  with_signs <- "^[-+(<>'=$\u20ac\u00a3 ]*\\d[\\d.,' ]*[%)$\u20ac\u00a3 -]*$"
  with_unit <- "^[-+]?\\d+([.,]\\d+ ?| )[[:alpha:]\u00b0]{1,3}$"
  grepl(with_signs, text, perl = TRUE) | grepl(with_unit, text, perl = TRUE)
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
