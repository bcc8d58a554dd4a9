#' Read points or distances from a file
#'
#' Both functions find the encoding, the separator, the decimal mark and any
#' header on their own, and skip titles above the data, empty rows, trailing
#' separators and lines that start with `# `. Where a file can be read in two
#' ways they stop, or say which they took, and name the argument that settles it.
#' Compressed files are read too.
#'
#' `read_points()` reads tables separated by commas, semicolons, tabs or white
#' space, NumPy's `.npy` arrays, and the meshes of OFF, PLY and OBJ files. Percentages
#' are read as they are written, so 12% is 12. For STL files use
#' `Rvcg::vcgImport()`, and for PDB files `bio3d::read.pdb()`; their results are accepted
#' as points.
#'
#' It also reads one frame of an XYZ file. In extended XYZ, `Properties` names the
#' columns: `pos` becomes `x`, `y` and `z`, and all others are labels. `Lattice` and `pbc`
#' become the attribute `box`. Pass that on, as in `alpha_filtration(x, box = attr(x,
#' "box"))`.
#'
#' `read_distances()` reads triangles and full matrices, with or without names, lines of
#' two names and their distance, and the formats of Ripser, PHYLIP, MatrixMarket and
#' DIPHA. It accepts rounding noise: on the diagonal, below zero, and between two mirrored
#' entries that differ in their last printed decimal, of which it takes the lower-left. A
#' full matrix may have zeros in one half.
#'
#' @param file String: a path.
#' @param ... Not used; the arguments after it must be named.
#' @param header Logical: whether the row above the numbers names the columns,
#'   or `NULL` to find out.
#' @param labels Character or integer vector: columns to keep as labels although
#'   they hold numbers.
#' @param what String, for a mesh: `"points"` or `"faces"`.
#' @param weld Logical, for a mesh: whether vertices in the same place become one. Many
#'   programs write a vertex once for each face, so that the mesh falls apart. Use the
#'   same value for the points and the faces.
#' @param format String, or `NULL` to tell from the file's start, its extension or
#'   the shape of the data:
#'   * `"lower"` or `"upper"`: the triangle below or above the diagonal, row by
#'     row, with line breaks anywhere;
#'   * `"full"`: the whole symmetric matrix;
#'   * `"sparse"`: lines of two vertices, counted from 0, and their distance;
#'   * `"binary"`: Ripser's lower triangle of 32-bit numbers, which must be named;
#'   * `"phylip"`, `"matrixmarket"` or `"dipha"`.
#' @param sep String: the separator, `""` for white space, or `NULL` to find it.
#' @param dec String: the decimal mark, `"."` or `","`, or `NULL` to find it.
#' @param encoding String, as for [iconv()], for a file with no byte-order mark.
#'   `NULL` tries UTF-8 and UTF-16, and then Latin-1 with a message.
#' @return `read_points()` gives a data frame. Its columns of text or logical
#'   values are marked as labels: functions that take points pass over them, and
#'   `subset` and `by` can name them. With `what = "faces"` it gives a matrix for
#'   [simplicial_filtration()], with one triangle in each row; a larger polygon is
#'   cut into a fan.
#'
#'   `read_distances()` gives a `dist` or, for a list of edges, a symmetric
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
#'
#' # A mesh, swept along its first coordinate
#' writeLines(c("v 0 0 0", "v 1 0 0", "v 2 1 0", "v 0 1 1", "f 1 2 3 4"), file)
#' faces <- read_points(file, what = "faces")
#' barcode(simplicial_filtration(faces, values = read_points(file)$V1))
#' unlink(file)
#' @export
read_points <- function(file, ..., header = NULL, labels = NULL, sep = NULL,
                        dec = NULL, encoding = NULL, what = c("points", "faces"),
                        weld = FALSE) {
  check_dots(list(...))
  if (!is.null(header)) {
    check_flag(header, "header")
  }
  what <- check_choice(what, "what", c("points", "faces"))
  check_flag(weld, "weld")
  check_not_foreign(file)
  bytes <- read_bytes(file)
  if (is_npy(bytes) && what == "points") {
    return(array_points(read_npy(bytes, file), file))
  }
  reader <- if (is_ply(bytes)) {
    ply_reader(bytes, file)
  } else {
    plain_obj_reader(bytes, dec, file)
  }
  if (!is.null(reader)) {
    return(mesh_part(reader, what, weld))
  }
  points <- if (what == "points" && !weld) {
    plain_table_points(bytes, header, labels, sep, dec, encoding, file)
  }
  if (is.null(points)) {
    lines <- read_lines(bytes, encoding, file)
    reader <- mesh_format(lines, file)
    if (!is.null(reader)) {
      return(mesh_part(reader(lines, dec), what, weld))
    }
    if (what == "faces" || weld) {
      abort_input("{.file {file}} has no faces: it is not an OFF, PLY or OBJ file.")
    }
    check_table_format(lines, file)
    if (is_extended_xyz(lines)) {
      return(read_extended_xyz(lines, dec, file))
    }
    table <- table_parts(read_fields(without_count(lines), sep, file), header, file)
    note_decimal_commas(table, sep, file)
    points <- typed_columns(table$cells, table$line, labels, table$sep, dec)
    points <- with_row_names(points, table$row_names, table$line)
  }
  empty <- names(
    Filter(function(column) is.logical(column) && all(is.na(column)), points)
  )
  if (length(setdiff(empty, labels)) > 0) {
    cli::cli_inform(
      "{.field {empty}} of {.file {file}} {cli::qty(length(empty))}{?is/are} empty, \\
       and so no coordinate."
    )
  }
  points
}

array_points <- function(x, file) {
  if (length(dim(x)) > 2) {
    abort_input(
      "{.file {file}} has {format_sizes(dim(x))} numbers, not a row for each point.",
      i = "For a volume, use {.fn read_image}."
    )
  }
  as.data.frame(as.matrix(x) + 0)
}

# Some formats of points state their number on the first line.
without_count <- function(lines) {
  counts <- length(lines) > 2 && trimws(lines[1]) == length(lines) - 1 &&
    grepl("\\d[ \t,;]+[-+.0-9]", lines[2]) && grepl("^\\s*[-+.0-9]", lines[2])
  if (counts) lines[-1] else lines
}

note_decimal_commas <- function(table, sep, file) {
  cells <- table$cells
  if (is.null(sep) && table$sep == "," && identical(colnames(cells), c("V1", "V2")) &&
    all(grepl("^-?\\d+,\\d+$", paste(cells[, 1], cells[, 2], sep = ",")))) {
    cli::cli_inform(c(
      "{.file {file}} is read as two columns of whole numbers.",
      i = "If it is one column with decimal commas, set \\
           {.code sep = \";\", dec = \",\"}. {.code sep = \",\"} avoids this message."
    ))
  }
}

# Formats that are left to other packages, by their extensions.
foreign_formats <- c(
  stl = "Read it with {.fn Rvcg::vcgImport}. Its {.cls mesh3d} goes into \\
         {.fn simplicial_filtration}, and into any function that takes points.",
  "pdb|cif" = "Read it with {.fn bio3d::read.pdb} or {.fn bio3d::read.cif}. The result \\
               goes into any function that takes points.",
  "nrrd|nhdr" = "Read it with {.fn nat::read.nrrd}. The array goes into \\
                 {.fn cubical_filtration} and {.fn match_images}.",
  "vtk|vtp|vtu" = "Save it as a PLY file, in Python with \\
                   {.code meshio.read(old).write(new)}, and use {.fn read_points}.",
  "mrc|mrcs|mha|mhd|dcm|czi|nd2|lif|webp" =
    "Save it as a TIFF stack, as ImageJ can, or a NumPy array, and use {.fn read_image}.",
  "npz|pkl|pt|h5|hdf5|mat" = "Save the one array that you need, in Python with \\
                              {.code numpy.save()}.",
  "h5ad|loom" = "Save its coordinates, in Python with \\
                 {.code numpy.save(file, adata.obsm[\"X_pca\"])}, and use \\
                 {.fn read_points}.",
  "xlsx?" = "Read it with {.fn readxl::read_excel}.", rds = "Read it with {.fn readRDS}.",
  parquet = "Read it with {.fn arrow::read_parquet}."
)

check_not_foreign <- function(file) {
  check_file(file)
  for (extension in names(foreign_formats)) {
    if (has_extension(file, extension)) {
      abort_input(
        "barmatch does not read the format of {.file {file}}.",
        i = foreign_formats[[extension]]
      )
    }
  }
}

check_table_format <- function(lines, file) {
  if (is_matrix_market(lines)) {
    abort_input("{.file {file}} is a MatrixMarket file.", i = "Use {.fn read_distances}.")
  }
  # A frame of an XYZ file is the number of atoms, a comment, and a line for each atom.
  atoms <- if (grepl("^\\s*\\d{1,9}\\s*$", lines[1])) as.double(lines[1]) else 0
  third <- lines[as.character(c(3, atoms + 3))]
  if (atoms > 0 && (grepl("^\\s*[A-Za-z]", third[1]) || is_extended_xyz(lines)) &&
    grepl("^\\s*\\d+\\s*$", third[2])) {
    abort_input(
      "{.file {file}} is a trajectory, with {atoms} atom{?s} in its first frame.",
      i = "Frame {.var k} is {.code read.table(file, skip = (k - 1) * {atoms + 2} + 2, \\
           nrows = {atoms})[2:4]}, and a list of frames goes into {.fn track_bars}."
    )
  }
}

# The `cells` of the data as text, with the `line` of each row and any `row_names`. `used`
# tells which of the file's columns they are, and `sep` what parts those.
table_parts <- function(fields, header, file) {
  layout <- find_layout(fields, header, file)
  names <- if (!is.null(layout$header)) row_fields(fields, layout$header)
  # Of two rows of headings, the lower holds units, unless it is needed to tell columns
  # apart.
  if (anyDuplicated(names[names != ""]) > 0 && layout$header < layout$first - 1) {
    lower <-
      c(row_fields(fields, layout$first - 1), character(length(names)))[seq_along(names)]
    names <- gsub("^_|_$", "", paste(names, lower, sep = "_"))
  }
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
  list(cells = cells, line = line, row_names = row_names, used = used, sep = fields$sep)
}

with_row_names <- function(points, row_names, line) {
  again <- anyDuplicated(row_names)
  if (again > 0) {
    abort_input(
      "Line {line[again]} repeats the row name {.val {row_names[again]}}.",
      i = "Give that column a heading to keep it as a label."
    )
  }
  if (!is.null(row_names) && !identical(row_names, as.character(seq_along(line)))) {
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
    (is_numeral(text[1]) || any(is_numeral(text)) || mean(is_amount(text)) > 0.5) &&
      !are_codes(text)
  }, NA)
  for (k in which(numeric)) {
    numerals <- which(is_numeral(cells[, k]))
    if (length(numerals) > 0 &&
      4 * length(numerals) < sum(!is_blank(cells[, k]) & !is_amount(cells[, k]))) {
      abort_input(
        "Column {.field {names[k]}} holds mostly text, but line {line[numerals[1]]} has \\
         the number {cells[numerals[1], k]}.",
        i = "If it holds labels, set {.code labels = \"{names[k]}\"}."
      )
    }
    signs <- endsWith(cells[, k], "%")
    if (any(signs) && all(signs | is_blank(cells[, k]))) {
      cells[, k] <- sub(" *%$", "", cells[, k])
    }
  }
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
  kinds <- unique(text)
  values <- trimws(kinds)
  values <- if (all(is_logical_text(values) | is_blank(values))) {
    as.logical(toupper(values))
  } else {
    replace(values, values %in% c("", "NA"), NA)
  }
  values[match(text, kinds)]
}
