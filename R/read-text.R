# From the bytes of a file to its fields, for both readers.

# The lines of a file in UTF-8, with their numbers as names.
read_lines <- function(bytes, encoding, file) {
  check_budget(
    30 * length(bytes), paste("Reading", basename(file), "line by line"),
    "Read a part of it, or use `data.table::fread()`."
  )
  text <- decode(bytes, encoding, file)
  for (ending in c("\r\r\n", "\r\n", "\r")) {
    text <- gsub(ending, "\n", text, fixed = TRUE, useBytes = TRUE)
  }
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  # Marks and spaces that no one can see, and the typographic minus sign.
  odd <- grepl("[^ -~\t]", lines, perl = TRUE)
  lines[odd] <- chartr(
    "\u00a0\u202f\u2212", "  -", gsub("[\ufeff\u200b\u001a]", "", lines[odd])
  )
  names(lines) <- seq_along(lines)
  lines[!grepl("^\\s*(#+(\\s.*)?)?$", lines, perl = TRUE)]
}

marked_encoding <- function(bytes) {
  marks <- c(
    "UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff", "UTF-8" = "efbbbf",
    "UTF-16LE" = "fffe", "UTF-16BE" = "feff"
  )
  start <- utils::head(bytes, 1000)
  marked <- startsWith(paste(start, collapse = ""), marks)
  zeros <- tabulate((which(start == 0) - 1) %% 2 + 1, 2) > length(start) / 4
  if (any(marked)) {
    names(marks)[marked][1]
  } else if (sum(zeros) == 1) {
    c("UTF-16BE", "UTF-16LE")[zeros]
  }
}

decode <- function(bytes, encoding, file) {
  if (!is.null(encoding) && !rlang::is_string(encoding)) {
    abort_input("{.arg encoding} must be one string, not {describe(encoding)}.")
  }
  convert <- function(from) {
    tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(error) NA)
  }
  encoding <- marked_encoding(bytes) %||% encoding
  text <- convert(encoding %||% "UTF-8")
  if (is.null(encoding) && !any(bytes == 0) && !is_text(text)) {
    text <- convert("windows-1252")
    line <- 1 + sum(bytes[seq_len(which(bytes > 127)[1])] == 10)
    cli::cli_inform(c(
      paste("{.file {file}} is not UTF-8, and is read as Latin-1; see line", line),
      i = "If its labels look wrong, set {.arg encoding}."
    ))
  }
  if (!is_text(text)) {
    abort_input(
      "{.file {file}} is not text in the encoding {encoding %||% 'UTF-8'}.",
      i = "Set {.arg encoding}, or save it as a CSV file."
    )
  }
  text
}

is_text <- function(text) !is.na(text) && validUTF8(text)

# The fields of all lines: their `text`, `row` and `column`. For each row, its
# `line`, its `count` of fields, and its `width` up to the last that is not empty.
split_fields <- function(lines, sep) {
  lines <- hide_inner_quotes(lines, sep)
  connection <- textConnection(lines, encoding = "UTF-8")
  on.exit(close(connection))
  count <- utils::count.fields(
    connection, sep,
    quote = "\"", comment.char = "", blank.lines.skip = FALSE
  )
  text <- withCallingHandlers(
    scan(
      text = lines, what = "", sep = sep, quote = "\"", quiet = TRUE,
      na.strings = character(), strip.white = TRUE, blank.lines.skip = FALSE
    ),
    warning = function(w) abort_open_quote(lines)
  )
  ends <- which(!is.na(count))
  count <- count[ends]
  if (sum(count) != length(text)) {
    abort_open_quote(lines)
  }
  text <- gsub("\001", "\"", text, fixed = TRUE)
  row <- rep(seq_along(count), count)
  column <- sequence(count)
  width <- integer(length(count))
  width[row[text != ""]] <- column[text != ""]
  kept <- width > 0
  starts <- c(1, ends + 1)[seq_along(ends)][kept]
  list(
    text = text[kept[row]], row = cumsum(kept)[row[kept[row]]],
    column = column[kept[row]], count = count[kept], width = width[kept],
    line = as.integer(names(lines)[starts]),
    quoted = startsWith(lines[starts], "\"")
  )
}

# A quotation mark opens a field only at its start. Elsewhere it is an inch or a second.
hide_inner_quotes <- function(lines, sep) {
  if (!any(grepl("\"", lines, fixed = TRUE))) {
    return(lines)
  }
  start <- if (sep == "") "\\s" else paste0("\\Q", sep, "\\E")
  quoted <- paste0("(?m)(?:^|(?<=", start, ")) *\"(?:[^\"]++|\"\")*+\"?")
  text <- paste(lines, collapse = "\n")
  text <- gsub(
    paste0(quoted, "(*SKIP)(*FAIL)|\""), "\001", text, perl = TRUE, useBytes = TRUE
  )
  lines[] <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  lines
}

row_fields <- function(fields, row) {
  fields$text[fields$row == row][seq_len(fields$width[row])]
}

abort_open_quote <- function(lines) {
  odd <- nchar(gsub("[^\"]", "", lines)) %% 2 == 1
  abort_input(paste0(
    "A quotation mark is misplaced or never closed",
    if (any(odd)) paste(", in line", names(lines)[odd][1]), "."
  ))
}

is_numeral <- function(text, dec = ".,") {
  pattern <- paste0(
    "^ *[-+]?((\\d+[", dec, "]?\\d*|[", dec, "]\\d+)([ed][-+]?\\d+)?|",
    "inf(inity)?) *$"
  )
  grepl(pattern, text, ignore.case = TRUE, perl = TRUE)
}

is_blank <- function(text) {
  text %in% c(
    "", "NA", "na", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None"
  )
}

to_numbers <- function(text, dec) {
  text[is_blank(text)] <- NA
  as.double(chartr(paste0(dec, "dD"), ".ee", text))
}

# The fields of a file, with the separator given, declared or found.
read_fields <- function(lines, sep, file) {
  if (length(lines) > 0 && grepl("^\"?sep=.\"?$", lines[1])) {
    sep <- sep %||% sub("^\"?sep=(.)\"?$", "\\1", lines[[1]])
    lines <- lines[-1]
  }
  if (!is.null(sep) && !(rlang::is_string(sep) && nchar(sep, "bytes") <= 1)) {
    abort_input("{.arg sep} must be one character, or \"\" for white space.")
  }
  sep <- sep %||% find_separator(lines)
  fields <- if (length(lines) > 0) split_fields(lines, sep)
  if (length(fields$text) == 0) {
    abort_input("{.file {file}} has no data.")
  }
  c(fields, list(sep = sep))
}

find_separator <- function(lines) {
  sample <- utils::tail(grep("[0-9]", lines, value = TRUE), 50)
  if (length(sample) == 0) {
    sample <- utils::head(lines, 1)
  }
  sample <- gsub("\"[^\"]*\"", "0", substr(sample, 1, 10000))
  numeric_share <- function(pattern) {
    text <- trimws(unlist(strsplit(trimws(sample), pattern)))
    mean(is_numeral(text[text != ""]))
  }
  for (sep in c(";", "|", "\t")) {
    common <- mean(grepl(sep, sample, fixed = TRUE)) >= 0.5
    if (isTRUE(common && numeric_share(paste0("[", sep, "]")) > 0)) {
      mixed <- sep == "\t" && (numeric_share("\\s+") == 1 ||
        numeric_share(",") == 1 && any(grepl(",\\s", sample)))
      if (!mixed || numeric_share("\t") == 1) {
        return(sep)
      }
    }
  }
  commas <- any(grepl(",", sample, fixed = TRUE))
  spaced <- any(grepl("\\S\\s+\\S", sample))
  if (commas && (!spaced || numeric_share(",") >= numeric_share("\\s+"))) {
    ","
  } else {
    ""
  }
}

# The decimal mark of these numerals. `line` has the line of each.
find_decimal <- function(text, line, sep, dec) {
  if (!is.null(dec)) {
    return(check_choice(dec, "dec", c(".", ",")))
  }
  comma <- grep(",", text, fixed = TRUE)
  point <- grep(".", text, fixed = TRUE)
  marked <- c(comma, point)
  # 1,234 may be a thousand, unless semicolons say that commas are decimal. So may
  # 1.234, but only there.
  doubtful <- (length(comma) > 0) != (sep == ";") && length(marked) > 0 &&
    all(grepl("^ *[-+]?[1-9]\\d{0,2}[.,]\\d{3} *$", text[marked]))
  if (length(comma) > 0 && length(point) > 0) {
    abort_input(
      "Line {line[comma[1]]} has {.val {text[comma[1]]}} and line \\
       {line[point[1]]} has {.val {text[point[1]]}}.",
      i = "Use one decimal mark, and no mark between thousands."
    )
  }
  if (doubtful) {
    abort_input(
      "In {.val {text[marked[1]]}} on line {line[marked[1]]}, the mark could \\
       be decimal or stand between thousands.",
      i = "Set {.arg dec} if it is decimal, and otherwise remove it."
    )
  }
  if (length(comma) > 0) "," else "."
}

# Numbers from fields that must all be numerals or blank.
parse_numbers <- function(text, line, sep, dec, advice = NULL) {
  numeral <- is_numeral(text)
  dec <- find_decimal(text[numeral], line[numeral], sep, dec)
  other <- grepl(if (dec == ",") "." else ",", text, fixed = TRUE)
  bad <- which((!numeral & !is_blank(text)) | other)
  if (length(bad) > 0) {
    bad <- bad[which.min(line[bad])]
    abort_input(
      "Line {line[bad]} has {.val {text[bad]}} where a number should be.",
      i = if (grepl("^\\d{1,3}([,.' ]\\d{3})+([.,]\\d+)?$", text[bad])) {
        "Remove the marks between thousands."
      } else {
        advice
      }
    )
  }
  to_numbers(text, dec)
}
