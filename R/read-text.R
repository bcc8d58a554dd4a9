# From the bytes of a file to its lines, its cells and its numbers.

# The bytes as UTF-8, without a byte-order mark.
utf8_bytes <- function(bytes, encoding, file) {
  if (!is.null(encoding)) {
    if (!rlang::is_string(encoding)) {
      abort_input("{.arg encoding} must be one string, not {describe(encoding)}.")
    }
    text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA)
    bytes <- if (is.na(text)) abort_encoding(file, encoding) else charToRaw(text)
  }
  if (starts_with_bytes(bytes, c(0xef, 0xbb, 0xbf))) bytes[-(1:3)] else bytes
}

abort_encoding <- function(file, encoding = "UTF-8") {
  abort_input(
    "{.file {file}} is not text in the encoding {encoding}.",
    i = "Set {.arg encoding}, such as {.val latin1} or {.val UTF-16}, or save the file \\
         as UTF-8."
  )
}

# The lines that are neither empty rows nor comments, with their numbers as names.
read_lines <- function(bytes, file) {
  check_budget(10 * length(bytes), paste("Reading", basename(file)), "Read a part of it.")
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  lines <- readLines(connection, warn = FALSE, encoding = "UTF-8")
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0 || !all(validUTF8(lines))) {
    abort_encoding(file)
  }
  # Spaces that no one can see, and the typographic minus sign.
  odd <- Encoding(lines) == "UTF-8"
  lines[odd] <- chartr("\u00a0\u202f\u2212", "  -", gsub("\ufeff|\u200b", "", lines[odd]))
  kept <- which(!grepl("^[\\s,;|\"\\x1a]*+(#+(\\s.*)?)?$", lines, perl = TRUE))
  if (length(kept) == 0) abort_input("{.file {file}} has no data.")
  `names<-`(lines[kept], as.character(kept))
}

# The one call of the parser of tables. What fread() warns of is an error here.
parse_table <- function(path, ...) {
  problems <- character()
  table <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        ..., header = FALSE, fill = TRUE, na.strings = NULL, integer64 = "double",
        encoding = "UTF-8", data.table = FALSE, showProgress = FALSE,
        nThread = run_control()$threads
      ),
      error = function(error) problems <<- conditionMessage(error)
    ),
    warning = function(warning) {
      problems <<- c(problems, conditionMessage(warning))
      invokeRestart("muffleWarning")
    }
  )
  if (length(problems) > 0) {
    abort_input("{.file {path}} is no regular table.", x = "{problems[1]}")
  }
  table
}

# The columns of these lines, filled up to the widest, with the `counts` of the fields
# that the lines have. `text` picks the columns that stay text.
parse_lines <- function(lines, sep, file, text = TRUE, dec = ".") {
  line <- names(lines)
  lines <- unname(lines)
  if (sep == " ") {
    lines <- gsub("^\\s+|\\s+(?= |$)", "", chartr("\t", " ", lines), perl = TRUE)
  }
  quoted <- which(grepl("\"", lines, fixed = TRUE))
  opening <- sprintf("(^|\\Q%s\\E) *\"", sep)
  bare <- replace(lines, quoted, gsub(
    paste0(opening, "([^\"]++|\"\")*+\""), "\\10", lines[quoted], perl = TRUE
  ))
  open <- quoted[grepl(opening, bare[quoted], perl = TRUE)]
  if (length(open) > 0) {
    abort_input(sprintf("A quotation mark is not closed in line %s.", line[open[1]]))
  }
  counts <- count_fields(bare, sep)
  check_budget(8 * max(counts) * length(lines), paste("The table in", basename(file)))
  text <- which(rep_len(text, max(counts)))
  # A first row of full width keeps fread() from skipping lines, or guessing the width.
  columns <- parse_table(
    file, text = c(paste(integer(max(counts)), collapse = sep), lines), sep = sep,
    dec = dec, colClasses = if (length(text) > 0) list(character = text)
  )
  structure(lapply(columns, `[`, -1), counts = unname(counts))
}

# Most lines have as many fields as the last, and a pattern finds those quickly.
count_fields <- function(lines, sep) {
  count <- function(lines) {
    1 + nchar(lines, "bytes") - nchar(gsub(sep, "", lines, fixed = TRUE), "bytes")
  }
  usual <- min(count(lines[length(lines)]), 100)
  pattern <- sprintf("^(?:[^\\Q%1$s\\E]*+.){%2$d}[^\\Q%1$s\\E]*+$", sep, usual - 1)
  odd <- !grepl(pattern, lines, perl = TRUE)
  replace(rep(usual, length(lines)), odd, count(lines[odd]))
}

# The columns of parse_lines() as a matrix of text, with the number of each line as its
# row name.
split_cells <- function(lines, sep, file) {
  columns <- parse_lines(lines, sep, file)
  cells <- matrix(unlist(columns, use.names = FALSE), length(lines))
  cells[] <- gsub("\"\"", "\"", trimws(replace(cells, is.na(cells), "")), fixed = TRUE)
  structure(cells, dimnames = list(names(lines), NULL), counts = attr(columns, "counts"))
}

# The `lines` and their separator `sep`: the one that is given, or that a first line
# "sep=;" declares, or else the one that leaves the largest share of numbers.
with_separator <- function(lines, sep) {
  if (length(lines) > 1 && grepl("^\"?sep=.\"?$", lines[1])) {
    sep <- sep %||% sub("^\"?sep=(.)\"?$", "\\1", lines[[1]])
    lines <- lines[-1]
  }
  if (!is.null(sep) && !(rlang::is_string(sep) && grepl("^[^\"[:alnum:].\n]?$", sep))) {
    abort_input("{.arg sep} must be one character, or \"\" for white space.")
  }
  sample <- gsub("\"[^\"]*\"", "0", trimws(substr(utils::tail(lines, 50), 1, 10000)))
  patterns <- c(";" = ";", "|" = "[|]", "\t" = "\t", "," = ",", " " = "\\s+")
  shares <- vapply(patterns, function(pattern) {
    text <- unlist(strsplit(sample, pattern))
    if (mean(grepl(pattern, sample)) < 0.5) -1 else mean(is_numeral(text[text != ""]))
  }, 1)
  # Commas and spaces also occur within the cells of files that the other three divide.
  if (any(shares[1:3] > 0) && max(shares) < 1) shares[4:5] <- -1
  best <- if (max(shares) < 0) " " else names(which.max(shares))
  list(lines = lines, sep = sub("^$", " ", sep %||% best))
}

is_numeral <- function(text) {
  pattern <- "^ *[-+]?((\\d+[.,]?\\d*|[.,]\\d+)([ed][-+]?\\d+)?|inf(inity)?) *$"
  structure(grepl(pattern, text, ignore.case = TRUE, perl = TRUE), dim = dim(text))
}

is_blank <- function(text) {
  blanks <- c("", "NA", "na", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None")
  structure(text %in% c(blanks, NA), dim = dim(text))
}

to_numbers <- function(text) {
  as.double(chartr(",dD", ".ee", replace(text, !is_numeral(text), NA)))
}

# The decimal mark of these numerals. `line` has the line of each.
find_decimal <- function(text, line, sep, dec) {
  if (!is.null(dec)) {
    return(check_choice(dec, "dec", c(".", ",")))
  }
  comma <- grep(",", text, fixed = TRUE)
  point <- grep(".", text, fixed = TRUE)
  marked <- c(comma, point)
  if (length(comma) > 0 && length(point) > 0) {
    abort_input(
      "Line {line[comma[1]]} has {.val {text[comma[1]]}} and line \\
       {line[point[1]]} has {.val {text[point[1]]}}.",
      i = "Use one decimal mark, and no mark between thousands."
    )
  }
  # 1,234 may be a thousand, unless semicolons say that commas are decimal. So may
  # 1.234, but only there.
  if ((length(comma) > 0) != (sep == ";") && length(marked) > 0 &&
    all(grepl("^ *[-+]?[1-9]\\d{0,2}[.,]\\d{3} *$", text[marked]))) {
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
  bad <- which((!numeral & !is_blank(text)) | other)[1]
  if (!is.na(bad)) {
    thousands <- grepl("^-?\\d{1,3}([,.' ]\\d{3})+([.,]\\d+)?$", text[bad])
    abort_input(
      "Line {line[bad]} has {.val {text[bad]}} where a number should be.",
      i = if (thousands) "Remove the marks between thousands." else advice
    )
  }
  to_numbers(text)
}

# The words of the lines of a format that is no table: their `text`, the `line` of each,
# and the `count` on each line.
split_words <- function(lines) {
  words <- strsplit(trimws(lines), "[ \t]+", perl = TRUE)
  count <- lengths(words, FALSE)
  text <- as.character(unlist(words, use.names = FALSE))
  list(text = text, count = count, line = rep(names(lines), count))
}

numbers_of <- function(words, places = seq_along(words$text), dec = ".") {
  parse_numbers(words$text[places], words$line[places], " ", dec)
}
