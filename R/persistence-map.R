#' The persistence map induced by a map between filtrations
#'
#' Computes both barcodes, a cycle for each bar, and the matrix F that writes
#' the image of each domain bar in terms of the codomain's bars.
#'
#' @param domain,codomain Filtrations: from [rips_filtration()],
#'   [flag_filtration()], [collapse_edges()] or [prepare_codomain()]. Points,
#'   distances and graphs are taken as their filtrations.
#' @param vertex_map Integer vector: for each vertex of the domain, a vertex of
#'   the codomain. It need be neither injective nor onto, but must send each
#'   vertex and edge to one that is present no later. `NULL` sends vertex i to
#'   vertex i.
#' @inheritParams match_bars
#' @param collapse Logical. `FALSE` turns the edge collapses off, which is
#'   slower and gives the same matching.
#' @param ... `metric`, `tolerance`, `threads` and `progress`, as in
#'   [match_bars()].
#' @return A `persistence_map`, for [induced_matching()], [barcode()],
#'   [map_matrix()], [cycles()], [image_barcode()] and their relatives.
#' @examples
#' # A circle of eight vertices, wound twice around one of four
#' ring <- function(n) {
#'   flag_filtration(data.frame(from = 1:n, to = c(2:n, 1), time = 1))
#' }
#' twice <- c(1:4, 1:4)
#' f <- persistence_map(ring(8), ring(4), twice, modulus = 3)
#' f
#' map_matrix(f, 1)
#'
#' # Modulo 2 the loop goes to zero
#' induced_matching(persistence_map(ring(8), ring(4), twice))
#' @export
persistence_map <- function(domain, codomain, vertex_map = NULL, max_dim = 1,
                            modulus = 2, collapse = TRUE, ...) {
  options <- check_dots(list(...), c("metric", "tolerance", run_options))
  source <- as_filtration(domain, metric = options[["metric"]], arg = "domain")
  options <- c(
    options, given(max_dim = max_dim, modulus = modulus, collapse = collapse)
  )
  job <- codomain_job(codomain, options, domain = source, arg = "codomain")
  control <- job$control
  check_valid_degrees(source, control$max_dim, "domain")
  vertex_map <- check_vertex_map(vertex_map, source$size, job$fields$size)
  target <- native_codomain(job$fields, control$tolerance)
  if (!is.null(job$fields[["prepared"]]$distances)) {
    target$original <- native_filtration(job$fields, control$tolerance)
  }
  result <- native(
    cpp_persistence_map, native_filtration(source, control$tolerance),
    native_filtration(uncollapsed(source), control$tolerance), target,
    vertex_map,
    control = control
  )
  seal(
    filtration_map(result, job$fields, vertex_map, control, domain = source),
    "persistence_map"
  )
}

check_vertex_map <- function(vertex_map, from, to) {
  if (is.null(vertex_map) && from > to) {
    abort_input(
      "The domain has {from} vertices and the codomain {to}, so vertex \\
       {to + 1} has no image.",
      i = "Give a {.arg vertex_map}."
    )
  }
  vertex_map <- vertex_map %||% seq_len(from)
  if (length(vertex_map) != from) {
    abort_input(
      "{.arg vertex_map} has {length(vertex_map)} value{?s}, but the domain \\
       has {from} {?vertex/vertices}."
    )
  }
  check_indices(vertex_map, "vertex_map", to)
}

# The fields of a map. `degrees` may stop before `max_dim`, where no bars follow.
# `geometry` is NULL for maps that do not come from filtrations.
map_fields <- function(degrees, modulus, max_dim, geometry = NULL) {
  list(
    modulus = modulus, max_dim = max_dim, degrees = degrees, geometry = geometry
  )
}

# Without `domain` the map is an inclusion, and users know the domain's vertices
# by their codomain numbers. Coordinates are kept for plots.
filtration_map <- function(result, codomain, vertex_map, control,
                           domain = NULL) {
  kept_points <- function(fields) {
    fields <- uncollapsed(fields)
    if (identical(fields$kind, "points")) fields[names(fields) != "prepared"]
  }
  map_fields(result$degrees, control$modulus, control$max_dim, list(
    domain = c(result$domain, list(points = kept_points(domain))),
    codomain = c(result$codomain, list(points = kept_points(codomain))),
    vertex_map = vertex_map, inclusion = is.null(domain), size = codomain$size
  ))
}

# The fields of the map in `f`, which is a map or a matching.
as_map <- function(f, arg = "f") {
  if (inherits(f, "bar_matching")) {
    return(map_of_matching(f, arg))
  }
  if (!inherits(f, "persistence_map")) {
    abort_input(
      "{.arg {arg}} must be a {.cls persistence_map} or a \\
       {.cls bar_matching}, not {describe(f)}."
    )
  }
  unseal(f, "persistence_map", arg)
}

no_bars <- list(birth = double(), death = double())

map_degree <- function(map, dimension) {
  dimension <- check_count(dimension, "dimension")
  if (dimension > map$max_dim) {
    abort_input(
      "{.arg dimension} is {dimension}, but the map was computed up to degree \\
       {map$max_dim}."
    )
  }
  if (dimension < length(map$degrees)) {
    return(map$degrees[[dimension + 1]])
  }
  list(
    domain = no_bars, codomain = no_bars, partner = integer(),
    matrix = list(start = 0L, row = integer(), value = integer())
  )
}

#' The matrix of a persistence map
#'
#' Column j of F writes the image of domain bar j, at its birth, in terms of the
#' codomain's bars. As in the paper, columns are ordered by birth and then
#' death, and rows by death and then birth.
#'
#' F and R depend on the chosen cycles, and so may change with `collapse`, the
#' order of the points or the version of the package. The matching does not.
#'
#' @param f A `persistence_map`, or a `bar_matching` made from one.
#' @param dimension Whole number: the degree. It may be left out if the map has
#'   degree 0 only.
#' @param reduced Logical. `TRUE` gives R, the result of reducing F from left to
#'   right, in which the last entry of each column marks a matched pair.
#' @return A sparse `dgCMatrix` with entries from 0 to `modulus - 1`. Row i is
#'   codomain bar i, and column j is domain bar j.
#' @examples
#' f <- matrix_map(
#'   rbind(c(0, 1), c(1, 1)),
#'   domain = data.frame(birth = c(1, 2), death = c(5, 4)),
#'   codomain = data.frame(birth = c(2, 1), death = c(3, 4))
#' )
#' map_matrix(f)
#' map_matrix(f, reduced = TRUE)
#' @export
map_matrix <- function(f, dimension, reduced = FALSE) {
  map <- as_map(f)
  if (missing(dimension)) {
    if (map$max_dim > 0) {
      abort_input("{.arg dimension} is missing: give the degree of the matrix.")
    }
    dimension <- 0
  }
  degree <- map_degree(map, dimension)
  columns <- matrix_columns(degree, map$modulus, check_flag(reduced, "reduced"))
  loadNamespace("Matrix")
  cpp_sparse_matrix(columns, length(degree$codomain$birth))
}

matrix_columns <- function(degree, modulus, reduced) {
  if (!reduced) {
    return(degree$matrix)
  }
  native(cpp_reduced_matrix, degree, control = run_control(modulus = modulus))
}

#' @export
print.persistence_map <- function(x, ...) {
  map <- as_map(x, "x")
  cat("<persistence_map> ", describe_map(map), "\n", sep = "")
  print(summary(x), row.names = FALSE)
  invisible(x)
}

#' @export
summary.persistence_map <- function(object, ...) {
  degrees <- as_map(object, "object")$degrees
  count <- function(measure) vapply(degrees, measure, integer(1))
  data.frame(
    dimension = seq_along(degrees) - 1L,
    domain_bars = count(function(degree) length(degree$domain$birth)),
    codomain_bars = count(function(degree) length(degree$codomain$birth)),
    matched = count(function(degree) sum(!is.na(degree$partner))),
    entries = count(function(degree) length(degree$matrix$row))
  )
}

describe_map <- function(map) {
  geometry <- map$geometry
  sides <- if (isTRUE(geometry$inclusion)) {
    paste(
      format(length(geometry$vertex_map), big.mark = ","), "of",
      counted(geometry$size, "point")
    )
  } else if (!is.null(geometry)) {
    paste(
      counted(length(geometry$vertex_map), "vertex", "vertices"), "into",
      format(geometry$size, big.mark = ",")
    )
  }
  toString(c(sides, paste0("over Z/", map$modulus)))
}
