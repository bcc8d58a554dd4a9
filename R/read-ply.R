# The vertices and faces of a PLY file. Its header lists elements, each with a count and
# properties, and their records follow as text or as bytes.

is_ply <- function(bytes) {
  starts_with_bytes(bytes, "ply\n") || starts_with_bytes(bytes, "ply\r")
}

ply_types <- c(
  char = "i1", uchar = "u1", short = "i2", ushort = "u2", int = "i4", uint = "u4",
  float = "f4", double = "f8", int8 = "i1", uint8 = "u1", int16 = "i2", uint16 = "u2",
  int32 = "i4", uint32 = "u4", float32 = "f4", float64 = "f8"
)

# A function that takes "points" or "faces".
ply_reader <- function(bytes, file) {
  end <- grepRaw("[\r\n]end_header[ \t]*(\r\n|\n|\r)", bytes, value = TRUE)
  size <- grepRaw("[\r\n]end_header[ \t]*[\r\n]", bytes)[1] + length(end) - 1
  check_length(size, length(bytes), file)
  header <- read_lines(bytes[seq_len(size)], "latin1", file)
  header <- strsplit(trimws(header), "\\s+")
  elements <- ply_elements(header, file)
  body <- ply_body(utils::tail(bytes, -size), header, file)
  function(what) ply_part(elements, body, what, file)
}

ply_part <- function(elements, body, what, file) {
  wanted <- which(
    names(elements) %in% if (what == "points") "vertex" else c("face", "edge")
  )
  if (!"vertex" %in% names(elements) || length(wanted) == 0) {
    abort_input("{.file {file}} lists no {what}.")
  }
  records <- list(end = 0)
  cells <- list()
  for (k in seq_len(max(wanted))) {
    records <- ply_records(elements[[k]], body, records$end, file)
    if (k %in% wanted && what == "points") {
      return(ply_points(elements[[k]], records, body, file))
    }
    if (k %in% wanted) {
      cells <- c(cells, list(ply_cells(elements[[k]], records, body, file)))
    }
  }
  cells <- stack_columns(cells)
  triangles(cells$sizes, cells$corners + 1, elements$vertex$count)
}

# The `sizes` of faces or edges, and all their `corners`.
ply_cells <- function(element, records, body, file) {
  ends <- match(c("vertex1", "vertex2"), element$names)
  if (!anyNA(ends)) {
    corners <- lapply(ends, function(k) body$at(records$starts[[k]], element$types[k]))
    return(list(sizes = rep(2, element$count), corners = c(do.call(rbind, corners))))
  }
  k <- which(!is.na(element$counted) & startsWith(element$names, "vertex_ind"))[1]
  if (is.na(k)) {
    abort_input("The faces of {.file {file}} have no list {.field vertex_indices}.")
  }
  sizes <- body$at(records$starts[[k]], element$counted[k])
  first <- rep(records$starts[[k]] + body$size(element$counted[k]), sizes)
  list(sizes = sizes, corners = body$at(
    first + (sequence(sizes) - 1) * body$size(element$types[k]), element$types[k]
  ))
}

ply_points <- function(element, records, body, file) {
  axes <- match(c("x", "y", "z"), element$names)
  if (anyNA(axes[1:2])) {
    abort_input(
      "The vertices of {.file {file}} have no properties {.field x} and {.field y}."
    )
  }
  columns <- lapply(axes[!is.na(axes)], function(k) {
    body$at(records$starts[[k]], element$types[k])
  })
  list2DF(rlang::set_names(columns, paste0("V", seq_along(columns))))
}

# Each has a `count` and, for its properties, `names`, `types`, and the type in which a
# list is `counted`, or NA.
ply_elements <- function(header, file) {
  keys <- vapply(header, `[`, "", 1)
  owner <- cumsum(keys == "element")
  elements <- lapply(which(keys == "element"), function(k) {
    words <- header[keys == "property" & owner == owner[k]]
    word <- function(back) vapply(words, function(w) c(rev(w), "", "")[back], "")
    is_list <- lengths(words) == 5
    element <- list(
      count = if (grepl("^\\d+$", header[[k]][3])) as.double(header[[k]][3]) else NA,
      names = word(1), types = ply_types[word(2)],
      counted = replace(ply_types[word(3)], !is_list, NA)
    )
    if (anyNA(c(element$count, element$types, element$counted[is_list]))) {
      abort_input(
        "The element on line {names(header)[k]} of {.file {file}} is malformed."
      )
    }
    element
  })
  rlang::set_names(elements, vapply(header[keys == "element"], `[`, "", 2))
}

# The data as a row of units, which are bytes or words: their `length`, the `size` of a
# type, and the numbers `at` some offsets.
ply_body <- function(bytes, header, file) {
  format <- c(Find(function(words) words[1] == "format", header)[2], "")[1]
  if (format %in% c("binary_little_endian", "binary_big_endian")) {
    size <- function(type) as.integer(substring(type, 2))
    at <- function(offsets, type) {
      check_length(max(0, offsets + size(type)), length(bytes), file)
      places <- rep(offsets, each = size(type)) + seq_len(size(type))
      bytes_to_numbers(bytes[places], type, strsplit(format, "_")[[1]][2])
    }
    return(list(length = length(bytes), size = size, at = at))
  }
  if (!format %in% "ascii") {
    abort_input("{.file {file}} does not name one of the formats of PLY.")
  }
  words <- plain_numbers_in(bytes)
  if (is.null(words)) {
    lines <- if (length(bytes) > 0) read_lines(bytes, NULL, file) else character()
    names(lines) <- as.integer(names(lines)) + as.integer(names(header)[length(header)])
    words <- numbers_on_lines(lines)
  }
  ends <- cumsum(as.double(words$count))
  at <- function(offsets, type) {
    check_length(max(0, offsets + 1), max(0, ends), file)
    words$at(offsets + 1)
  }
  list(length = max(0, ends), size = function(type) 1, at = at, lines = c(0, ends))
}

# Where each property `starts` in each record, and the offset at which they `end`.
ply_records <- function(element, body, offset, file) {
  count <- if (length(element$types) > 0) element$count else 0
  check_length(offset + count, body$length, file)
  walk <- function(offsets) {
    starts <- vector("list", length(element$types))
    for (k in seq_along(starts)) {
      starts[[k]] <- offsets
      size <- body$size(element$types[k])
      if (!is.na(element$counted[k])) {
        items <- body$at(offsets, element$counted[k])
        items[is.na(items) | items < 0 | !is_whole(items)] <- Inf
        size <- body$size(element$counted[k]) + size * items
      }
      offsets <- offsets + size
    }
    check_length(max(0, offsets), body$length, file)
    list(starts = starts, ends = offsets)
  }
  # In text each record mostly has a line, and those offsets at which `lines` start.
  lines <- body[["lines"]][match(offset, body[["lines"]]) + 0:count]
  by_lines <- if (length(lines) > 1 && !anyNA(lines)) {
    tryCatch(walk(lines[-length(lines)]), barmatch_error = function(error) NULL)
  }
  if (!is.null(by_lines) && identical(by_lines$ends, lines[-1])) {
    return(list(starts = by_lines$starts, end = lines[length(lines)]))
  }
  # Otherwise records mostly have one length, so each guess is tried on a growing run of
  # them.
  firsts <- double(count)
  done <- 0
  run <- 1
  while (done < count) {
    step <- walk(offset)$ends - offset
    guess <- offset + step * (seq_len(min(run, count - done)) - 1)
    ends <- tryCatch(walk(guess)$ends, barmatch_error = function(error) offset + step)
    right <- min(length(ends), which(ends != guess[seq_along(ends)] + step))
    firsts[done + seq_len(right)] <- guess[seq_len(right)]
    done <- done + right
    offset <- ends[right]
    run <- 2 * right
  }
  list(starts = walk(firsts)$starts, end = offset)
}
