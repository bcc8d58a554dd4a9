# The quick way through large files. The careful reader works out the layout from the
# head. If a pattern then shows that every other line is just as plain, scan() reads them.
# At anything odd these functions give NULL, and the careful reader takes the whole file.

plain_numeral <- function(dec = ".") {
  sprintf("[-+]?+(?:\\d++[%1$s]?+\\d*+|[%1$s]\\d++)(?:[eE][-+]?+\\d++)?+", dec)
}

# Lines of the head, which must be more than find_layout() looks at.
head_lines <- 1500

plain_table_points <- function(bytes, header, labels, sep, dec, encoding, file) {
  ends <- grepRaw("\n", utils::head(bytes, 2^22), fixed = TRUE, all = TRUE)
  head_size <- ends[min(head_lines, length(ends))]
  if (length(ends) < 300 || length(bytes) < 2 * head_size || length(bytes) >= 2^31 - 1 ||
    !is.null(encoding) || !all((marked_encoding(bytes) %||% "UTF-8") == "UTF-8")) {
    return(NULL)
  }
  said <- list()
  points <- withCallingHandlers(
    tryCatch(
      {
        lines <- read_lines(bytes[seq_len(head_size)], NULL, file)
        if (is.null(mesh_format(lines, file))) {
          check_table_format(lines, file)
          head <- table_parts(read_fields(lines, sep, file), header, file)
          with_plain_body(head, bytes, c(0, ends)[head$line[1]], labels, dec)
        }
      },
      error = function(error) NULL, warning = function(warning) NULL
    ),
    message = function(message) {
      said <<- c(said, list(message))
      invokeRestart("muffleMessage")
    }
  )
  if (!is.null(points)) {
    for (condition in said) message(condition)
  }
  points
}

# `head` is what table_parts() gives for the first lines, and the data follow `skip`
# bytes.
with_plain_body <- function(head, bytes, skip, labels, dec) {
  typed <- typed_columns(head$cells, head$line, labels, head$sep, dec)
  numeric <- replace(head$used, head$used, vapply(typed, is.double, NA))
  sample <- head$cells[, numeric[head$used]]
  # If no number of the head has a decimal mark, it is not known which one is meant.
  mark <- dec %||% Find(
    function(mark) any(grepl(mark, sample, fixed = TRUE)), c(".", ",")
  )
  if (!has_plain_rows(bytes, skip, row_pattern(head, numeric, mark))) {
    return(NULL)
  }
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  seek(connection, skip)
  columns <- scan(
    connection, lapply(numeric, function(is) if (is) 0 else ""),
    sep = head$sep, dec = mark %||% ".", quote = "\"", quiet = TRUE, multi.line = FALSE,
    strip.white = TRUE, flush = TRUE, na.strings = character()
  )
  size <- length(columns[[1]])
  check_no_total(rbind("", "", vapply(columns, function(x) paste(x[size]), "")), 1:3)
  text <- head$used & !numeric
  named <- head$used & FALSE
  named[head$used] <- names(typed) %in% c(
    labels, if (is.numeric(labels)) names(typed)[labels]
  )
  for (values in lapply(columns[text & !named], unique)) {
    if (any(is_numeral(values)) || any(is_amount(values))) {
      return(NULL)
    }
  }
  columns[text] <- lapply(columns[text], label_column)
  points <- list2DF(rlang::set_names(columns[head$used], names(typed)))
  attr(points, "label_columns") <- attr(typed, "label_columns")
  with_row_names(points, if (!is.null(head$row_names)) columns[[1]], seq_len(size))
}

# A row of printable ASCII, with no quoted number and no separator or quote in any text.
row_pattern <- function(head, numeric, mark) {
  spaced <- head$sep == ""
  gap <- if (spaced) "[ \\t]++" else paste0("\\Q", head$sep, "\\E")
  pad <- if (spaced || head$sep == " ") "" else " *+"
  number <- if (is.null(mark)) "[-+]?+\\d++" else plain_numeral(mark)
  word <- paste0(
    "(?:\"[ !#-~]*+\"|(?:(?!", gap, ")[ !$-~])", if (spaced) "+" else "*", "+)"
  )
  kept <- replace(head$used, 1, head$used[1] || !is.null(head$row_names))
  fields <- ifelse(
    numeric, paste0(pad, "(?:", number, if (!spaced) "|", ")", pad),
    ifelse(kept, word, "")
  )
  edge <- if (spaced) "[ \\t]*+" else ""
  paste0("(?=[^\\n\\d]*+\\d)", edge, paste(fields, collapse = gap), "(?:", gap, ")*+")
}

# The bytes are searched in pieces of whole lines, so that no copy of them all is made.
has_plain_rows <- function(bytes, skip, row) {
  pattern <- paste0("\\n(?!(?:", row, ")?\\r?(?:\\n|\\z))")
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  seek(connection, skip)
  while (skip < length(bytes)) {
    end <- c(grepRaw("\n", bytes, skip + 2^16, fixed = TRUE), length(bytes))[1]
    piece <- c(as.raw(10), readBin(connection, "raw", end - skip))
    if (length(grepRaw(as.raw(0), piece, fixed = TRUE)) > 0 ||
      regexpr(pattern, rawToChar(piece), perl = TRUE, useBytes = TRUE) > 0) {
      return(FALSE)
    }
    skip <- end
  }
  TRUE
}

# The words of lines that should hold numbers: the `count` on each line, and a function
# for the numbers `at` some places among all words.
numbers_on_lines <- function(lines, dec = ".") {
  fields <- if (length(lines) > 0) split_fields(lines, "")
  list(count = fields$count, line = fields$line, at = function(k) {
    parse_numbers(as.character(fields$text[k]), fields$line[fields$row[k]], "", dec)
  })
}

# The same from bytes, if they hold nothing but plain numbers.
plain_numbers_in <- function(bytes) {
  row <- paste0("[ \\t]*+(?:", plain_numeral(), "(?:[ \\t]++|(?=\\r?\\n|\\z)))*+")
  if (length(bytes) == 0 || !has_plain_rows(bytes, 0, row)) {
    return(NULL)
  }
  read <- function(reader, ...) {
    connection <- rawConnection(bytes)
    on.exit(close(connection))
    reader(connection, ..., quote = "", comment.char = "")
  }
  values <- read(scan, quiet = TRUE)
  list(count = read(utils::count.fields), at = function(k) values[k])
}

# A reader of an OBJ file, as mesh_format() describes them.
plain_obj_reader <- function(bytes, dec, file) {
  if (!has_extension(file, "obj") || !identical(dec %||% ".", ".") ||
    length(bytes) >= 2^31 - 1 || length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    return(NULL)
  }
  text <- rawToChar(bytes)
  replace_all <- function(pattern, by) {
    gsub(paste0("(?m)", pattern), by, text, perl = TRUE, useBytes = TRUE)
  }
  odd <- "(?m)\\\\|\\r[^\\n]|^(?:[^a-z#\\r\\n]|[vfl]\\r?$|v [^\\n/]*+/)"
  if (regexpr(odd, text, perl = TRUE, useBytes = TRUE) > 0) {
    return(NULL)
  }
  text <- replace_all("^(?![vfl][ \\t])[^\\n]++|/\\S*+", "")
  for (key in names(obj_keys)) text <- replace_all(paste0("^", key), obj_keys[[key]])
  words <- plain_numbers_in(charToRaw(text))
  keys <- if (!is.null(words)) words$at(cumsum(words$count) - words$count + 1)
  if (any(keys == obj_keys[["v"]]) && all(words$count[keys == obj_keys[["v"]]] > 3)) {
    function(what) obj_part(words, what)
  }
}
