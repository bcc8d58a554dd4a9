# Extended XYZ, by the specification of libAtoms: the number of atoms, a line of
# `key=value` pairs, and a line for each atom.

# The second line that is not empty, if it follows a count and has one of the keys.
is_extended_xyz <- function(lines) {
  length(lines) > 1 && grepl("^\\s*\\d{1,9}\\s*$", lines[1]) &&
    grepl("(^|[ \t\"])(lattice|properties|pbc)\"?\\s*=", lines[2], ignore.case = TRUE)
}

read_extended_xyz <- function(lines, dec, file) {
  keys <- xyz_keys(lines[[2]])
  layout <- xyz_layout(keys[["properties"]] %||% "species:S:1:pos:R:3", file)
  count <- as.double(lines[1])
  if (length(lines) != count + 2 || count == 0) {
    abort_input(
      "{.file {file}} declares {count} atom{?s}, but has {length(lines) - 2} line{?s} \\
       of them."
    )
  }
  fields <- split_fields(lines[-(1:2)], "")
  odd <- which(fields$count != length(layout$name))[1]
  if (!is.na(odd)) {
    abort_input(
      "Line {fields$line[odd]} has {fields$count[odd]} field{?s}, but \\
       {.field Properties} describes {length(layout$name)}."
    )
  }
  cells <- matrix(fields$text, ncol = length(layout$name), byrow = TRUE)
  numeric <- layout$type %in% c("R", "I")
  numbers <- parse_numbers(cells[, numeric], rep(fields$line, sum(numeric)), "", dec)
  dim(numbers) <- c(count, sum(numeric))
  columns <- lapply(seq_along(numeric), function(k) {
    switch(layout$type[k],
      S = cells[, k], L = xyz_flags(cells[, k], file), numbers[, cumsum(numeric)[k]]
    )
  })
  points <- list2DF(rlang::set_names(columns, layout$name))
  attr(points, "label_columns") <- setdiff(layout$name, c("x", "y", "z"))
  attr(points, "box") <- xyz_box(keys, file)
  if (!is.null(attr(points, "box"))) {
    cli::cli_inform(c(
      "{.file {file}} has a periodic box, which is kept as the attribute {.field box}.",
      i = "Pass it on, as in {.code alpha_filtration(x, box = attr(x, \"box\"))}."
    ))
  }
  points
}

# The values by their keys in lower case, without their quotes or brackets. A value is one
# word, or stands in quotes, braces or brackets.
xyz_keys <- function(line) {
  quoted <- "\"(?:[^\"\\\\]|\\\\.)*\"|'[^']*'"
  value <- paste0(quoted, "|\\{[^}]*\\}|\\[(?:[^][]|\\[[^]]*\\])*\\]|\\S+")
  pattern <- paste0("(", quoted, "|[^\\s=]+)\\s*=\\s*(", value, ")")
  pairs <- regmatches(line, gregexpr(pattern, line, perl = TRUE))[[1]]
  part <- function(k) {
    trimws(gsub("[][{}\"']", " ", sub(pattern, paste0("\\", k), pairs, perl = TRUE)))
  }
  as.list(rlang::set_names(part(2), tolower(part(1))))
}

# The `name` and the `type` of each column, from triples of a name, a type and a count.
xyz_layout <- function(properties, file) {
  parts <- strsplit(properties, ":", fixed = TRUE)[[1]]
  valid <- grepl("^([^:]+:[SRIL]:[1-9]\\d{0,3}(:|$))+$", properties, ignore.case = TRUE)
  parts <- if (valid) matrix(parts, 3)
  place <- which(tolower(parts[1, ]) %in% c("pos", "positions"))
  if (length(place) != 1 || !identical(toupper(parts[-1, place]), c("R", "3"))) {
    abort_input(
      "The {.field Properties} of {.file {file}} are {.val {properties}}.",
      i = "They must be triples such as {.val species:S:1}, and one must be \\
           {.val pos:R:3}."
    )
  }
  counts <- as.integer(parts[3, ])
  owner <- rep(seq_along(counts), counts)
  name <- paste0(parts[1, owner], ifelse(counts[owner] > 1, sequence(counts), ""))
  name[owner != place] <- apart_from(name[owner != place], c("x", "y", "z"))
  name[owner == place] <- c("x", "y", "z")
  list(name = name, type = toupper(parts[2, owner]))
}

xyz_flags <- function(text, file) {
  flags <- c(t = TRUE, true = TRUE, `1` = TRUE, f = FALSE, false = FALSE, `0` = FALSE)
  found <- unname(flags[tolower(text)])
  if (anyNA(found)) {
    abort_input(
      "{.file {file}} has {.val {text[is.na(found)][1]}} where T or F should be."
    )
  }
  found
}

# The three lattice vectors come one after another. Without `pbc` all are periodic.
xyz_box <- function(keys, file) {
  words <- function(key) strsplit(keys[[key]], "[ \t,]+")[[1]]
  periodic <- if (is.null(keys[["pbc"]])) {
    rep(!is.null(keys[["lattice"]]), 3)
  } else {
    xyz_flags(words("pbc"), file)
  }
  if (length(periodic) != 3) {
    abort_input("{.field pbc} of {.file {file}} must be three of T and F.")
  }
  if (!any(periodic)) {
    return(NULL)
  }
  numbers <- if (!is.null(keys[["lattice"]])) words("lattice")
  if (length(numbers) != 9 || !all(is_numeral(numbers, "."))) {
    abort_input(
      "{.file {file}} is periodic, so its {.field Lattice} must be nine numbers, not \\
       {describe(keys[['lattice']])}."
    )
  }
  replace(matrix(to_numbers(numbers, "."), 3, byrow = TRUE), rep(!periodic, 3), Inf)
}
