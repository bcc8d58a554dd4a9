# A table of atoms, which keeps its `box`, the `origin` of that box and the names of its
# `coordinates` through every verb. The columns of the box belong to those coordinates.

new_atoms <- function(columns, box, origin) {
  atoms <- list2DF(columns)
  attr(atoms, "box") <- box
  attr(atoms, "origin") <- if (!is.null(box) && any(origin != 0)) origin
  attr(atoms, "coordinates") <- intersect(c("x", "y", "z"), names(columns))
  `class<-`(atoms, c("barmatch_atoms", "data.frame"))
}

# A table that was made from the atoms `template`, with their attributes again.
restore_atoms <- function(x, template) {
  if (!is.data.frame(x)) {
    return(x)
  }
  axes <- any(attr(template, "coordinates") %in% names(x))
  for (name in c("box", "origin", "coordinates")) {
    attr(x, name) <- if (axes) attr(template, name)
  }
  `class<-`(x, c(if (axes) "barmatch_atoms", setdiff(class(x), "barmatch_atoms")))
}

#' @export
`[.barmatch_atoms` <- function(x, ...) restore_atoms(NextMethod(), x)

#' @export
`names<-.barmatch_atoms` <- function(x, value) {
  places <- match(attr(x, "coordinates"), names(x))
  attr(x, "coordinates")[!is.na(places)] <- as.character(value)[places[!is.na(places)]]
  attr(x, "names") <- value
  x
}

#' @export
transform.barmatch_atoms <- function(`_data`, ...) { # nolint: object_name_linter.
  restore_atoms(NextMethod(), `_data`)
}

#' @export
merge.barmatch_atoms <- function(x, y, ...) restore_atoms(NextMethod(), x)

#' @export
cbind.barmatch_atoms <- function(...) {
  atoms <- Find(function(part) inherits(part, "barmatch_atoms"), list(...))
  restore_atoms(cbind.data.frame(...), atoms)
}

# The `box` and `origin` that a table states, for the coordinates that it still has.
stated_box <- function(x, arg) {
  box <- attr(x, "box")
  kept <- if (is.data.frame(x)) attr(x, "coordinates") %in% names(x)
  if (is.null(box) || all(kept)) {
    return(list(box = box, origin = attr(x, "origin")))
  }
  if (sum(rowSums(lattice_vectors(box)[, kept, drop = FALSE] != 0) > 0) > sum(kept)) {
    abort_input(
      "{.arg {arg}} has lost a coordinate along which its box is slanted.",
      i = "Keep all the coordinates, or give a {.arg box} for the others."
    )
  }
  list(box = box[kept, kept, drop = FALSE], origin = attr(x, "origin")[kept])
}
