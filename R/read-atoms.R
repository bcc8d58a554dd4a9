# Frames of atoms: XYZ, extended XYZ by the specification of libAtoms, and the text dumps
# of LAMMPS. A frame is a head of a few lines, and then a line for each atom.

# The function that reads the head of a frame of this file, or NULL if it holds no atoms.
# A head has its `size` in lines, the `count` of atoms, the `names` and `types` of their
# columns, which are `open` if more may follow, and a function to `finish` their table.
atom_format <- function(bytes, file) {
  start <- utils::head(bytes, 2^16)
  lines <- strsplit(rawToChar(start[start != 0]), "\r*\n|\r", useBytes = TRUE)[[1]]
  lines <- lines[cumsum(grepl("\\S", lines, useBytes = TRUE)) > 0]
  is <- function(k, pattern) grepl(pattern, lines[k], perl = TRUE, useBytes = TRUE)
  if (is(1, "^ITEM: ")) {
    return(lammps_head)
  }
  named <- has_extension(file, "xyz|extxyz")
  atom <- paste0("^\\s*", if (named) "\\S" else "[A-Za-z]", "\\S*(\\s+[-+.\\d]\\S*){3}")
  if (is(1, "^\\s*\\d{1,9}\\s*$") && (named || !is(2, atom)) &&
    (is(2, "(?i)(^|\\s)\"?(lattice|properties|pbc)\"?\\s*=") || is(3, atom))) {
    xyz_head
  }
}

read_atoms <- function(bytes, read_head, frames, file) {
  start <- utils::head(bytes, 2^16)
  # fread() takes one separator, so tabs become spaces. A lone return ends a line too.
  if (any(start == 9)) bytes[bytes == 9] <- charToRaw(" ")
  if (!any(start == 10)) bytes[bytes == 13] <- charToRaw("\n")
  is_as_stored <- length(bytes) == file.size(file) && any(start == 10) && !any(start == 9)
  ends <- c(0, grepRaw("\n", bytes, fixed = TRUE, all = TRUE), length(bytes))
  text_of <- function(before, count) {
    range <- ends[pmin(before + c(1, count + 1), length(ends))]
    piece <- bytes[seq.int(range[1] + 1, length.out = diff(range))]
    tryCatch(rawToChar(piece), error = function(error) abort_encoding(file))
  }
  last <- length(ends) - 1
  while (!grepl("\\S", text_of(last - 1, 1), useBytes = TRUE)) last <- last - 1
  heads <- list()
  done <- 0
  while (done < last) {
    lines <- strsplit(iconv(text_of(done, 14), "UTF-8", "UTF-8", "?"), "\r*\n")[[1]]
    if (!grepl("\\S", lines[1])) {
      done <- done + 1
      next
    }
    head <- read_head(lines, done, file)
    head$before <- done + head$size
    done <- head$before + head$count
    if (done > last) {
      abort_input(
        "{.file {file}} is cut short: frame {length(heads) + 1} declares {head$count} \\
         atom{?s}, but has {max(0, last - head$before)} line{?s} of them."
      )
    }
    heads[[length(heads) + 1]] <- head
  }
  if (is.null(frames) && length(heads) > 1) {
    abort_input(
      "{.file {file}} is a trajectory of {length(heads)} frames.",
      i = "Set {.arg frames} to their numbers or {.val all}, for a list of them."
    )
  }
  wanted <- if (identical(frames, "all")) seq_along(heads) else frames %||% 1
  atoms <- lapply(heads[check_indices(wanted, "frames", length(heads))], function(head) {
    # A file of one frame is parsed where it lies, with no copy of its text.
    in_place <- is_as_stored && length(heads) == 1
    head$finish(atom_columns(if (!in_place) text_of(head$before, head$count), head, file))
  })
  if (is.null(frames)) atoms[[1]] else atoms
}

# The types are "S" for text, "R" or "I" for numbers, "L" for flags, and "" for any.
atom_columns <- function(text, head, file) {
  if (head$count == 0) abort_input("A frame of {.file {file}} has no atoms.")
  parse <- function(...) parse_table(file, ..., sep = " ", dec = ".", quote = "")
  columns <- if (is.null(text)) {
    parse(file = file, skip = head$before, blank.lines.skip = TRUE)
  } else {
    parse(text = if (endsWith(text, "\n")) text else paste0(text, "\n"))
  }
  line <- head$before + seq_len(head$count)
  width <- length(head$names)
  last <- columns[[min(width, ncol(columns))]]
  short <- if (is.character(last) || anyNA(last)) which(last %in% c("", NA))
  if (nrow(columns) != head$count || length(short) > 0 || ncol(columns) < width ||
    (ncol(columns) > width && !isTRUE(head$open))) {
    abort_input(
      "Line {line[c(short, 1)[1]]} of {.file {file}} does not have the {width} fields \\
       of an atom: {.field {head$names}}."
    )
  }
  names(columns)[seq_len(width)] <- head$names
  Map(function(column, type) {
    switch(type,
      S = as.character(column), L = xyz_flags(column, file), R = ,
      I = if (is.double(column)) column else number_column(column, line, " ", "."), column
    )
  }, columns, c(head$types, character(ncol(columns) - width)))
}

xyz_head <- function(lines, before, file) {
  if (!grepl("^\\s*\\d{1,9}\\s*$", lines[1])) {
    abort_input(
      "Line {before + 1} of {.file {file}} should be a frame's number of atoms.",
      i = "Check the number of atoms that the frame before it declares."
    )
  }
  keys <- xyz_keys(c(lines, "")[2])
  c(xyz_layout(keys[["properties"]] %||% "species:S:1:pos:R:3", file), list(
    size = 2, count = as.double(lines[1]), open = is.null(keys[["properties"]]),
    finish = function(columns) {
      new_atoms(columns, xyz_box(keys, file), xyz_numbers(keys, "origin", 3, file))
    }
  ))
}

# The values by their keys in lower case, each as its words. A value is one word, or
# stands in quotes, braces or brackets.
xyz_keys <- function(line) {
  quoted <- "\"(?:[^\"\\\\]|\\\\.)*\"|'[^']*'"
  value <- paste0(quoted, "|\\{[^}]*\\}|\\[(?:[^][]|\\[[^]]*\\])*\\]|\\S+")
  pattern <- paste0("(", quoted, "|[^\\s=]+)\\s*=\\s*(", value, ")")
  pairs <- regmatches(line, gregexpr(pattern, line, perl = TRUE))[[1]]
  part <- function(k) sub(pattern, paste0("\\", k), pairs, perl = TRUE)
  bare <- function(text) trimws(gsub("[][{}\"']", " ", text))
  keys <- rlang::set_names(strsplit(bare(part(2)), "[ \t,]+"), tolower(bare(part(1))))
  # In a free comment, such as "fcc, lattice = 3.61 A", a bare word is no vector.
  free <- part(2) == bare(part(2)) & !"properties" %in% names(keys)
  keys[!free | !names(keys) %in% c("lattice", "origin")]
}

# The `names` and `types` of the columns, from triples of a name, a type and a count.
xyz_layout <- function(properties, file) {
  properties <- paste(properties, collapse = " ")
  valid <- grepl("^([^:]+:[SRIL]:[1-9]\\d{0,3}(:|$))+$", properties, ignore.case = TRUE)
  parts <- if (valid) matrix(strsplit(properties, ":", fixed = TRUE)[[1]], 3)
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
  names <- paste0(parts[1, owner], ifelse(counts[owner] > 1, sequence(counts), ""))
  names[owner != place] <- apart_from(names[owner != place], c("x", "y", "z"))
  names[owner == place] <- c("x", "y", "z")
  list(names = names, types = toupper(parts[2, owner]))
}

xyz_flags <- function(text, file) {
  flags <- c(t = TRUE, true = TRUE, `1` = TRUE, f = FALSE, false = FALSE, `0` = FALSE)
  found <- unname(flags[tolower(text)])
  if (anyNA(found)) {
    abort_input("{.file {file}} has {.val {text[is.na(found)][1]}} in place of T or F.")
  }
  found
}

xyz_numbers <- function(keys, key, count, file) {
  words <- keys[[key]]
  if (!is.null(words) && (length(words) != count || !all(is.finite(to_numbers(words))))) {
    abort_input("The {.field {key}} of {.file {file}} must be {count} numbers.")
  }
  if (!is.null(words)) to_numbers(words)
}

# The three lattice vectors come one after another. Without `pbc`, all that are not zero
# are periodic.
xyz_box <- function(keys, file) {
  box <- matrix(xyz_numbers(keys, "lattice", 9, file) %||% 0, 3, 3, byrow = TRUE)
  given <- rowSums(box != 0) > 0
  periodic <- if (is.null(keys[["pbc"]])) given else xyz_flags(keys[["pbc"]], file)
  if (!length(periodic) %in% c(1, 3) || any(periodic & !given)) {
    abort_input(
      "The {.field pbc} of {.file {file}} must be three of T and F, and its \\
       {.field Lattice} must have a vector for each T."
    )
  }
  if (any(periodic)) replace(box, !periodic, Inf)
}

lammps_head <- function(lines, before, file) {
  item <- function(name) grep(paste("^ITEM:", name), lines)[1]
  words <- function(k) split_words(structure(lines[k], names = before + k))
  count <- to_numbers(lines[item("NUMBER OF ATOMS") + 1])
  size <- item("ATOMS")
  names <- if (!is.na(size)) words(size)$text[-(1:2)]
  axes <- lapply(c("", "u", "s", "su"), function(style) paste0(c("x", "y", "z"), style))
  axes <- Find(function(axes) all(axes[1:2] %in% names), axes)
  at <- item("BOX BOUNDS")
  if (!isTRUE(count >= 0 && is_whole(count) && at + 3 < size) || is.null(axes) ||
    !startsWith(lines[1], "ITEM:")) {
    abort_input(
      "The frame at line {before + 1} of {.file {file}} must have the items NUMBER OF \\
       ATOMS, BOX BOUNDS and ATOMS, with columns such as x, xu or xs."
    )
  }
  finish <- function(columns) {
    cell <- lammps_box(words(at)$text[-(1:3)], numbers_of(words(at + 1:3)), file)
    kept <- which(axes %in% names)
    if (grepl("s", axes[1])) {
      points <- do.call(cbind, columns[axes[kept]]) %*% cell$vectors[kept, kept]
      columns[axes[kept]] <- lapply(kept, function(k) points[, k] + cell$origin[k])
    }
    names(columns)[match(axes[kept], names)] <- c("x", "y", "z")[kept]
    # LAMMPS writes the atoms in no particular order.
    if (isTRUE(is.unsorted(columns[["id"]]))) {
      columns <- lapply(columns, `[`, order(columns$id))
    }
    box <- replace(cell$vectors, !cell$periodic, Inf)[kept, kept]
    new_atoms(columns, if (any(box < Inf)) box, cell$origin[kept])
  }
  types <- ifelse(names %in% axes, "R", "")
  list(size = size, count = count, names = names, types = types, finish = finish)
}

# The `vectors`, the `origin` and the `periodic` axes. A line of `numbers` holds the low
# and high bound of an axis, and perhaps a tilt; or after "abc" a vector and an origin.
lammps_box <- function(flags, numbers, file) {
  width <- if ("abc" %in% flags) 4 else if ("xy" %in% flags) 3 else 2
  walls <- grep("^[pfsm]{2}$", flags, value = TRUE)
  if (sum(is.finite(numbers)) != 3 * width || length(numbers) != 3 * width) {
    abort_input("The BOX BOUNDS of {.file {file}} must be 3 lines of {width} numbers.")
  }
  rows <- matrix(numbers, 3, byrow = TRUE)
  periodic <- c(walls, rep("pp", 3))[1:3] == "pp"
  if (width == 4) {
    return(list(vectors = rows[, 1:3], origin = rows[, 4], periodic = periodic))
  }
  # The bounds are of an upright box round the slanted one. The tilts are xy, xz and yz.
  tilt <- if (width == 3) rows[, 3] else double(3)
  bounds <- rows[, 1:2] - rbind(range(0, tilt[1:2], sum(tilt[1:2])), range(0, tilt[3]), 0)
  vectors <- diag(bounds[, 2] - bounds[, 1])
  vectors[lower.tri(vectors)] <- tilt
  list(vectors = vectors, origin = bounds[, 1], periodic = periodic)
}
