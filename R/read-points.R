#' Read points or distances from a file
#'
#' Both functions find the separator, the decimal mark and any header, and skip titles
#' above the data, empty rows, trailing separators and lines that start with `# `. Where a
#' file can be read in two ways they stop, and name the argument that settles it.
#' Compressed files are read too.
#'
#' `read_points()` reads tables separated by commas, semicolons, tabs or white space,
#' NumPy's `.npy` arrays, atoms, and the meshes of OFF, OBJ and, through the package Rvcg,
#' PLY files. Percentages are read as they are written, so 12% is 12. For STL files use
#' `Rvcg::vcgImport()`, and for PDB files `bio3d::read.pdb()`; their results are accepted
#' as points.
#'
#' `read_distances()` reads triangles and full matrices, with or without names, lines of
#' two names and their distance, and the formats of Ripser, PHYLIP, MatrixMarket and
#' DIPHA. It accepts rounding noise: on the diagonal, below zero, and between two mirrored
#' entries that differ in their last printed decimal, of which it takes the lower-left. A
#' full matrix may have zeros in one half.
#'
#' @section Atoms:
#' XYZ, extended XYZ and the text dumps of LAMMPS give the coordinates `x`, `y` and `z`,
#' and all other columns are labels. The atoms of a dump are sorted by any `id`, and
#' scaled coordinates become lengths. A periodic box and its corner are the attributes
#' `box` and `origin`, which last through `[`, `subset()`, `transform()` and dplyr. Every
#' function applies that box, and `box = Inf` opens it.
#'
#' @param file String: a path.
#' @param ... Not used; the arguments after it must be named.
#' @param header Logical: whether the row above the numbers names the columns,
#'   or `NULL` to find out.
#' @param labels Character or integer vector: columns to keep as labels although
#'   they hold numbers.
#' @param what String, for a mesh: `"points"` or `"faces"`.
#' @param weld Logical, for a mesh: whether vertices in the same place become one. Many
#'   programs write a vertex once for each face, so that the mesh falls apart. The faces
#'   of such a mesh need a value here, and the points need the same.
#' @param frames For atoms: whole numbers, or `"all"`, for a list of those frames. `NULL`
#'   takes the only frame of a file, and is an error if there are several.
#' @param format String, or `NULL` to tell from the file's start, its extension or
#'   the shape of the data:
#'   * `"lower"` or `"upper"`: the triangle below or above the diagonal, row by
#'     row, with line breaks anywhere;
#'   * `"full"`: the whole symmetric matrix;
#'   * `"sparse"`: lines of two vertices, counted from 0, and their distance. For
#'     vertices that count from 1, use `flag_filtration(read_points(file))`;
#'   * `"binary"`: Ripser's lower triangle of 32-bit numbers, which must be named;
#'   * `"phylip"`, `"matrixmarket"` or `"dipha"`.
#' @param sep String: the separator, `""` for white space, or `NULL` to find it.
#' @param dec String: the decimal mark, `"."` or `","`, or `NULL` to find it.
#' @param encoding String, as for [iconv()], for a file that is not in UTF-8.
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
                        weld = NULL, frames = NULL) {
  check_dots(list(...))
  if (!is.null(header)) check_flag(header, "header")
  if (!is.null(weld)) check_flag(weld, "weld")
  what <- check_choice(what, "what", c("points", "faces"))
  check_not_foreign(file)
  bytes <- utf8_bytes(read_bytes(file), encoding, file)
  atoms <- atom_format(bytes, file)
  if (!is.null(frames) && is.null(atoms)) {
    abort_input("{.file {file}} has no frames: it is not an XYZ file or a LAMMPS dump.")
  }
  is_ply <- starts_with_bytes(bytes, "ply\n") || starts_with_bytes(bytes, "ply\r")
  lines <- if (is.null(atoms) && !is_ply && !is_npy(bytes)) read_lines(bytes, file)
  reader <- if (is_ply) ply_reader(bytes, file) else mesh_reader(lines, dec, file)
  if (!is.null(reader)) {
    return(mesh_part(reader, what, weld))
  }
  if (what == "faces" || isTRUE(weld)) {
    abort_input("{.file {file}} has no faces: it is not an OFF, PLY or OBJ file.")
  }
  if (!is.null(atoms)) {
    read_atoms(bytes, atoms, frames, file)
  } else if (is.null(lines)) {
    array_points(read_npy(bytes, file), file)
  } else if (is_matrix_market(lines)) {
    abort_input("{.file {file}} is a MatrixMarket file.", i = "Use {.fn read_distances}.")
  } else {
    read_table(lines, header, labels, sep, dec, file)
  }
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

# Formats that are left to other packages, by their extensions.
foreign_formats <- c(
  stl = "Read it with {.fn Rvcg::vcgImport}. Its {.cls mesh3d} goes into \\
         {.fn simplicial_filtration}, and into any function that takes points.",
  "pdb|cif" = "Read it with {.fn bio3d::read.pdb} or {.fn bio3d::read.cif}. The result \\
               goes into any function that takes points.",
  "gro|xtc|trr|dcd|nc|gsd|traj|mol2?|sdf|cfg|xsf|cube|vasp|poscar|lmp" =
    "Of files of atoms, it reads XYZ, extended XYZ and the text dumps of LAMMPS. \\
     Convert the file, as with {.code ase convert old new.extxyz}.",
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
    # VASP's files have these names, and no extension.
    if (has_extension(sub("(POS|CONT|XDAT)CAR$", ".vasp", file), extension)) {
      abort_input(
        "barmatch does not read the format of {.file {file}}.",
        i = foreign_formats[[extension]]
      )
    }
  }
}
