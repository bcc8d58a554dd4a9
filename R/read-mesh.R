# The vertices and faces of OFF and OBJ files.

without_comments <- function(lines) {
  marked <- which(grepl("#", lines, fixed = TRUE))
  lines[marked] <- sub("#.*", "", lines[marked])
  lines[grepl("\\S", lines, perl = TRUE)]
}

# A function of the lines and the decimal mark, or NULL if this is no mesh. It gives a
# reader: a function that takes "points" or "faces".
mesh_format <- function(lines, file) {
  if (is_off(lines, file)) {
    function(lines, dec) function(what) read_off(lines, what, dec)
  } else if (is_obj(lines, file)) {
    obj_reader
  }
}

mesh_part <- function(reader, what, weld) {
  if (what == "points" && !weld) {
    return(reader("points"))
  }
  faces <- if (what == "faces") reader("faces")
  points <- reader("points")
  ids <- if (length(points) > 0 && !anyNA(points)) row_ids(as.matrix(points))
  ids <- ids %||% seq_len(nrow(points))
  first <- !duplicated(ids)
  if (what == "points") {
    return(`rownames<-`(points[first, , drop = FALSE], NULL))
  }
  if (weld) {
    corners <- t(faces)
    sizes <- colSums(!is.na(corners))
    return(triangles(sizes, match(ids, ids[first])[corners[!is.na(corners)]], sum(first)))
  }
  repeats <- sum(duplicated(ids[tabulate(faces, nrow(points)) > 0]))
  if (repeats > 0) {
    warn_input(
      "{repeats} of the mesh's vertices repeat the place of another, so faces that \\
       touch are not joined there.",
      i = "Read the points and the faces with {.code weld = TRUE}."
    )
  }
  faces
}

# Cuts polygons into fans. Polygon k has the next sizes[k] of the `vertices`.
triangles <- function(sizes, vertices, count) {
  bad <- which(is.na(vertices) | vertices < 1 | vertices > count | !is_whole(vertices))
  if (length(bad) > 0) {
    abort_input(
      "Face {which(cumsum(sizes) >= bad[1])[1]} names a vertex that is not among the \\
       file's {count}."
    )
  }
  first <- (cumsum(sizes) - sizes + 1)[sizes > 0]
  sizes <- sizes[sizes > 0]
  fans <- pmax(1, sizes - 2)
  step <- sequence(fans)
  places <- rep(first, fans) + cbind(0 * step, step, step + 1)
  places[places >= rep(first + sizes, fans)] <- NA
  faces <- matrix(as.integer(vertices[places]), ncol = 3)
  # Scanners leave triangles with a corner twice, which are edges at most.
  faces[which(faces[, 3] == faces[, 1] | faces[, 3] == faces[, 2]), 3] <- NA
  flat <- which(faces[, 2] == faces[, 1])
  faces[flat, 2:3] <- c(faces[flat, 3], rep(NA, length(flat)))
  faces
}

off_keyword <- "^\\s*((ST)?(?:C?N?|NC)4?n?OFF)(?=\\s|\\d|#|$)"

is_off <- function(lines, file) {
  first <- without_comments(utils::head(lines, 100))[1]
  grepl(off_keyword, first, perl = TRUE) ||
    (has_extension(file, "off") && grepl("^\\s*\\d+\\s+\\d+\\s+\\d+\\s*$", first))
}

# An optional keyword, for nOFF a dimension, the counts, the vertices, and the faces.
read_off <- function(lines, what, dec) {
  lines <- without_comments(lines)
  keyword <- c(regmatches(lines[1], regexpr(off_keyword, lines[1], perl = TRUE)), "OFF")
  keyword <- trimws(keyword[[1]])
  lines[1] <- sub(off_keyword, "", lines[1], perl = TRUE)
  lines <- without_comments(lines)
  fields <- if (length(lines) > 0) split_fields(lines, "")
  own_dimension <- endsWith(keyword, "nOFF")
  counts <- fields$text[seq_len(1 + own_dimension)]
  if (length(counts) == 0 || !all(grepl("^\\d{1,9}$", counts))) {
    abort_input("The number of vertices must follow {.val {keyword}}.")
  }
  size <- as.integer(counts[length(counts)])
  homogeneous <- grepl("4", keyword)
  width <- homogeneous + if (own_dimension) as.integer(counts[1]) else 3
  before <- fields$row[length(counts)]
  places <- off_vertices(fields, before, size, width, grepl("^4?n?OFF", keyword), keyword)
  if (what == "faces") {
    declared <- suppressWarnings(as.double(fields$text[length(counts) + 1]))
    return(off_faces(fields, max(before, fields$row[places]), declared, size))
  }
  points <- parse_numbers(fields$text[places], fields$line[fields$row[places]], "", dec)
  points <- matrix(
    points, size, if (size > 0) nrow(places) else min(width, 1000), byrow = TRUE
  )
  if (homogeneous) {
    points <- points[, -width, drop = FALSE] / points[, width]
  }
  as.data.frame(points)
}

# The places of the coordinates among the fields, with a column for each vertex. Unless
# they are `plain`, colours, normals and textures follow them on the line.
off_vertices <- function(fields, before, size, width, plain, keyword) {
  lines <- length(fields$count) - before
  start <- sum(fields$count[seq_len(before)])
  own <- fields$count[before + seq_len(min(size, lines))]
  regular <- lines >= size && all(own == own[1])
  # Line breaks may fall anywhere between plain vertices.
  if (plain && !regular &&
    (as.double(size) * width) %in% cumsum(fields$count[-seq_len(before)])) {
    return(matrix(start + seq_len(size * width), width))
  }
  if (lines < size) {
    abort_input("The file declares {size} vertices, but has only {lines} more line{?s}.")
  }
  if (keyword == "OFF" && size > 0 && own[1] != 3 && regular) {
    width <- own[1]
    cli::cli_inform(c(
      "Each vertex has {width} value{?s}, and all are taken as coordinates.",
      i = "If some are colours, keep the first three columns."
    ))
  }
  odd <- which(own != max(width, own[1]))[1]
  if (!is.na(odd)) {
    abort_input(
      "Line {fields$line[before + odd]} has {own[odd]} value{?s}, which does not fit a \\
       vertex with {width} coordinates."
    )
  }
  outer(seq_len(if (size > 0) width else 0), start + cumsum(own) - own, `+`)
}

# Each is a line with its number of corners, the corners from 0, and perhaps a colour.
off_faces <- function(fields, before, count, vertices) {
  if (!isTRUE(count >= 0 && count <= length(fields$count) - before)) {
    abort_input("The file has fewer lines than the faces that it declares.")
  }
  rows <- before + seq_len(count)
  first <- match(rows, fields$row)
  numbers <- function(at) {
    parse_numbers(fields$text[at], fields$line[fields$row[at]], "", ".")
  }
  sizes <- numbers(first)
  odd <- which(
    is.na(sizes) | sizes < 0 | !is_whole(sizes) | sizes >= fields$count[rows]
  )[1]
  if (!is.na(odd)) {
    abort_input(
      "Line {fields$line[rows[odd]]} does not have the corners that it declares."
    )
  }
  triangles(sizes, numbers(sequence(sizes, first + 1)) + 1, vertices)
}

is_obj <- function(lines, file) {
  keys <- sub("^\\s*(\\S*).*", "\\1", without_comments(utils::head(lines, 1000)))
  known <- c("v", "vn", "vt", "vp", "f", "l", "p", "g", "o", "s", "mtllib", "usemtl")
  looks_like_obj <- all(keys %in% known) && anyDuplicated(keys) > 0
  "v" %in% keys && (has_extension(file, "obj") || looks_like_obj)
}

obj_reader <- function(lines, dec) {
  lines <- without_comments(lines)
  continued <- grepl("\\\\\\s*$", lines, perl = TRUE)
  if (any(continued)) {
    group <- cumsum(c(TRUE, !continued[-length(lines)]))
    joined <- tapply(sub("\\\\\\s*$", "", lines), group, paste, collapse = " ")
    lines <- rlang::set_names(c(joined), names(lines)[!duplicated(group)])
  }
  lines <- lines[grepl("^\\s*[vfl](\\s|$)", lines, perl = TRUE)]
  for (key in names(obj_keys)) {
    own <- grepl(paste0("^\\s*", key), lines, perl = TRUE)
    rest <- if (key == "v") lines[own] else gsub("/\\S*", "", lines[own], perl = TRUE)
    lines[own] <- sub(key, obj_keys[[key]], rest, fixed = TRUE)
  }
  words <- numbers_on_lines(lines, dec)
  function(what) obj_part(words, what)
}

# A number takes the place of the key of a vertex, a face and a line. A corner of the last
# two is written vertex/texture/normal, of which only the vertex is kept.
obj_keys <- c(v = 1, f = 2, l = 3)

obj_part <- function(words, what) {
  firsts <- cumsum(words$count) - words$count + 1
  keys <- words$at(firsts)
  is_vertex <- keys == obj_keys[["v"]]
  if (what == "points") {
    short <- which(is_vertex & words$count < 4)[1]
    if (!is.na(short)) {
      abort_input("The vertex on line {words$line[short]} has fewer than 3 coordinates.")
    }
    points <- words$at(rep(firsts[is_vertex], each = 3) + 1:3)
    return(as.data.frame(matrix(points, ncol = 3, byrow = TRUE)))
  }
  sizes <- words$count[!is_vertex] - 1
  corners <- words$at(sequence(sizes, firsts[!is_vertex] + 1))
  # A negative corner counts back, and a line through several is an edge for each step.
  corners <- corners + (corners < 0) * rep(cumsum(is_vertex)[!is_vertex] + 1, sizes)
  steps <- 1 + (keys[!is_vertex] == obj_keys[["l"]]) * pmax(0, sizes - 2)
  starts <- sequence(steps, cumsum(sizes) - sizes + 1)
  sizes <- rep(replace(sizes, steps > 1, 2), steps)
  triangles(sizes, corners[sequence(sizes, starts)], sum(is_vertex))
}
