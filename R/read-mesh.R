# The vertices and faces of OFF, OBJ and PLY files.

without_comments <- function(lines) {
  marked <- which(grepl("#", lines, fixed = TRUE))
  lines[marked] <- sub("#.*", "", lines[marked])
  lines[grepl("\\S", lines, perl = TRUE)]
}

# A function that takes "points" or "faces", or NULL if these lines are no mesh.
mesh_reader <- function(lines, dec, file) {
  if (length(lines) > 0 && is_off(lines, file)) {
    function(what) read_off(without_comments(lines), what, dec)
  } else if (length(lines) > 0 && is_obj(lines, file)) {
    function(what) read_obj(without_comments(lines), what, dec)
  }
}

mesh_part <- function(reader, what, weld) {
  if (what == "points" && !isTRUE(weld)) {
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
  if (isTRUE(weld)) {
    corners <- t(faces)
    sizes <- colSums(!is.na(corners))
    return(triangles(sizes, match(ids, ids[first])[corners[!is.na(corners)]], sum(first)))
  }
  repeats <- sum(duplicated(ids[tabulate(faces, nrow(points)) > 0]))
  if (repeats > 0 && is.null(weld)) {
    abort_input(
      "{repeats} of the mesh's vertices repeat the place of another, so faces that \\
       touch are not joined there.",
      i = "Read the points and the faces with {.code weld = TRUE} to join them, or \\
           with {.code weld = FALSE}."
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
  keyword <- c(regmatches(lines[1], regexpr(off_keyword, lines[1], perl = TRUE)), "OFF")
  keyword <- trimws(keyword[[1]])
  lines[1] <- sub(off_keyword, "", lines[1], perl = TRUE)
  words <- split_words(without_comments(lines))
  ends <- cumsum(words$count)
  own_dimension <- endsWith(keyword, "nOFF")
  counts <- c(if (!own_dimension) "3", words$text[seq_len(2 + own_dimension)])
  if (!all(grepl("^\\d{1,9}$", counts[1:2]))) {
    abort_input("The number of vertices must follow {.val {keyword}}.")
  }
  counts <- to_numbers(counts)
  homogeneous <- grepl("4", keyword)
  before <- which(ends > own_dimension)[1]
  places <- off_vertices(words, before, counts[2], counts[1] + homogeneous, keyword)
  if (what == "faces") {
    before <- max(before, which(ends >= max(0, places))[1])
    return(off_faces(words, before, counts[3], counts[2]))
  }
  points <- t(array(numbers_of(words, c(places), dec), dim(places)))
  last <- ncol(points)
  as.data.frame(
    if (homogeneous) points[, -last, drop = FALSE] / points[, last] else points
  )
}

# The places of the coordinates among the words, with a column for each vertex. Colours,
# normals and textures may follow them on the line, if the keyword says so.
off_vertices <- function(words, before, size, width, keyword) {
  rest <- words$count[-seq_len(before)]
  start <- sum(words$count[seq_len(before)])
  own <- utils::head(rest, size)
  regular <- length(own) == size && all(own == own[1])
  plain <- grepl("^4?n?OFF", keyword)
  # Line breaks may fall anywhere between plain vertices.
  if (plain && !regular && (size * width) %in% cumsum(rest)) {
    return(matrix(start + seq_len(size * width), width))
  }
  if (length(own) < size) {
    abort_input("The file declares {size} vertices, but has {length(own)} more line{?s}.")
  }
  if (keyword == "OFF" && regular) width <- min(width, own)
  odd <- which(own != if (plain) width else max(width, own[1]))[1]
  if (!is.na(odd)) {
    abort_input(
      "Line {words$line[start + sum(own[seq_len(odd)])]} has {own[odd]} value{?s}, \\
       which does not fit a vertex with {width} coordinates.",
      i = "For colours the file must start with {.val COFF}, and for more coordinates \\
           with {.val nOFF} and their number."
    )
  }
  outer(seq_len(min(width, 1000 + sum(own))), start + cumsum(own) - own, `+`)
}

# Each is a line with its number of corners, the corners from 0, and perhaps a colour.
off_faces <- function(words, before, count, vertices) {
  if (!isTRUE(count >= 0 && count <= length(words$count) - before)) {
    abort_input("The file has fewer lines than the faces that it declares.")
  }
  rows <- before + seq_len(count)
  first <- (cumsum(words$count) - words$count + 1)[rows]
  sizes <- numbers_of(words, first)
  odd <- which(!(sizes >= 0 & is_whole(sizes) & sizes < words$count[rows]) %in% TRUE)[1]
  if (!is.na(odd)) {
    abort_input("Line {words$line[first[odd]]} lacks the corners that it declares.")
  }
  triangles(sizes, numbers_of(words, sequence(sizes, first + 1)) + 1, vertices)
}

is_obj <- function(lines, file) {
  keys <- sub("^\\s*(\\S*).*", "\\1", without_comments(utils::head(lines, 1000)))
  known <- c("v", "vn", "vt", "vp", "f", "l", "p", "g", "o", "s", "mtllib", "usemtl")
  looks_like_obj <- all(keys %in% known) && anyDuplicated(keys) > 0
  "v" %in% keys && (has_extension(file, "obj") || looks_like_obj)
}

# The lines of vertices (v), faces (f) and paths (l). A corner of the last two is written
# vertex/texture/normal, and a negative one counts back from the last vertex so far.
read_obj <- function(lines, what, dec) {
  continued <- grepl("\\\\\\s*$", lines, perl = TRUE)
  if (any(continued)) {
    group <- cumsum(c(TRUE, !continued[-length(lines)]))
    joined <- tapply(sub("\\\\\\s*$", "", lines), group, paste, collapse = " ")
    lines <- rlang::set_names(c(joined), names(lines)[!duplicated(group)])
  }
  keys <- sub("^\\s*(\\S*).*", "\\1", lines, perl = TRUE)
  cell <- keys %in% c("f", "l")
  lines <- lines[if (what == "points") keys == "v" else cell]
  words <- split_words(gsub("/\\S*", "", lines, perl = TRUE))
  firsts <- cumsum(words$count) - words$count + 1
  if (what == "points") {
    short <- firsts[words$count < 4][1]
    if (!is.na(short)) {
      abort_input("The vertex on line {words$line[short]} has fewer than 3 coordinates.")
    }
    points <- numbers_of(words, rep(firsts, each = 3) + 1:3, dec)
    return(as.data.frame(matrix(points, ncol = 3, byrow = TRUE)))
  }
  sizes <- words$count - 1
  corners <- numbers_of(words, sequence(sizes, firsts + 1))
  corners <- corners + (corners < 0) * rep(cumsum(keys == "v")[cell] + 1, sizes)
  # A path through several vertices is an edge for each step.
  steps <- 1 + (keys[cell] == "l") * pmax(0, sizes - 2)
  starts <- sequence(steps, cumsum(sizes) - sizes + 1)
  sizes <- rep(replace(sizes, steps > 1, 2), steps)
  triangles(sizes, corners[sequence(sizes, starts)], sum(keys == "v"))
}

# Rvcg can crash or hang on a damaged file, so it reads in a process of its own.
ply_reader <- function(bytes, file) {
  check_package("callr", "to read a PLY file")
  copy <- tempfile(fileext = ".ply")
  on.exit(unlink(copy))
  writeBin(bytes, copy)
  mesh <- through_package("Rvcg", file, callr::r(
    function(path) Rvcg::vcgImport(path, updateNormals = FALSE, clean = FALSE),
    list(copy), timeout = 20 + length(bytes) / 1e6
  ))
  function(what) {
    if (what == "points") {
      return(as.data.frame(t(mesh$vb[1:3, , drop = FALSE])))
    }
    if (!is.matrix(mesh[["it"]])) abort_input("{.file {file}} lists no faces.")
    triangles(rep(3, ncol(mesh$it)), c(mesh$it), ncol(mesh$vb))
  }
}
