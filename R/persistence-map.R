#' The persistence map induced by a map between filtrations
#'
#' Computes both barcodes, a cycle for each bar, and the matrix F that writes
#' the image of each domain bar in terms of the codomain's bars.
#'
#' @section Large maps:
#' With more than some thousands of bars, F and the cycles can dwarf the data.
#' Such a map keeps its input and its matching, and works them out when
#' [map_matrix()], [cycles()], [kernel_barcode()] or a relative asks.
#'
#' @param domain,codomain Filtrations of one kind; Rips and flag filtrations
#'   count as one, and a simplicial one may map into those. Points, distances and
#'   graphs are taken as their filtrations. An image maps into one of the same
#'   size that is nowhere later, and an alpha filtration into one that holds its
#'   points.
#' @param vertex_map Integer vector: for each vertex of the domain, a vertex of
#'   the codomain. It need be neither injective nor onto, but must send each
#'   simplex to one that is present no later. `NULL` sends vertex i to vertex i.
#' @inheritParams match_bars
#' @param collapse Logical. `FALSE` turns the edge collapses off, which is
#'   slower and gives the same matching.
#' @param ... `metric`, `tolerance`, `threads` and `progress`, as in
#'   [match_bars()]. A threshold belongs to each filtration.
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
  check_pairing(source, job$fields)
  check_same_units(uncollapsed(job$fields), uncollapsed(source), "domain")
  if (!has_trait(source, "fixed")) {
    vertex_map <- check_vertex_map(vertex_map, source$size, job$fields$size)
  } else if (!is.null(vertex_map)) {
    abort_input("Pixels keep their places, so there can be no {.arg vertex_map}.")
  }
  filtration_map(source, job$fields, vertex_map, control)
}

check_pairing <- function(domain, codomain) {
  families <- c(kind_of(domain)$family, kind_of(codomain)$family)
  if (families[1] != families[2] && !identical(families, c("simplicial", "flag"))) {
    abort_input(
      "There is no map from {.arg domain}, with {describe_filtration(domain)}, into \\
       {.arg codomain}, with {describe_filtration(codomain)}.",
      i = "Make both filtrations with the same function."
    )
  }
  if (has_trait(domain, "fixed")) {
    kind_of(domain)$check_same(domain, codomain, c("domain", "codomain"))
  }
  if (time_sign(domain) != time_sign(codomain)) {
    abort_input("Values rise in one of the filtrations, and fall in the other.")
  }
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
map_fields <- function(degrees, modulus, max_dim, geometry = NULL, sign = 1) {
  list(
    modulus = modulus, max_dim = max_dim, degrees = degrees, geometry = geometry,
    sign = sign
  )
}

# Without `domain` the map is the inclusion of the vertices in `vertex_map`.
native_map <- function(domain, codomain, vertex_map, control, complete) {
  tolerance <- control$tolerance
  control$end_time <- codomain$threshold
  if (is.null(domain)) {
    target <- native_codomain(codomain, tolerance)
    return(native(cpp_inclusion_map, target, vertex_map, complete, control = control))
  }
  if (!is.null(grid_of(domain))) {
    codomain$tie_order <- list(domain$values)
  }
  target <- native_codomain(codomain, tolerance)
  if (!is.null(current_preparation(codomain)$distances)) {
    target$original <- native_filtration(codomain, tolerance)
  }
  mixed <- kind_of(domain)$family != kind_of(codomain)$family
  checked <- if (mixed) one_skeleton(domain) else uncollapsed(domain)
  native(
    cpp_persistence_map, native_filtration(domain, tolerance),
    native_filtration(checked, tolerance), target, vertex_map, complete,
    control = control
  )
}

# A map that is not complete has `settings`, and keeps both filtrations. A complete one
# keeps those that it can be drawn on. `sample` describes landmarks.
filtration_map <- function(domain, codomain, vertex_map, control, sample = NULL) {
  result <- native_map(domain, codomain, vertex_map, control, FALSE)
  side <- function(places, fields) {
    if (result$complete && !is.null(fields)) {
      fields <- if (!is.null(kind_of(fields)$places)) uncollapsed(fields)
    }
    c(
      if (result$complete) places, list(filtration = rlang::duplicate(unprepared(fields)))
    )
  }
  geometry <- list(
    domain = side(result$domain, domain), codomain = side(result$codomain, codomain),
    vertex_map = rlang::duplicate(vertex_map), inclusion = is.null(domain),
    size = codomain$size, fixed = has_trait(codomain, "fixed"), sample = sample,
    at = result$at, points = result$points, end_time = codomain$threshold,
    distances = if (is.null(domain) && result$complete) dropped_distances(codomain),
    settings = if (!result$complete) control[fixed_by_preparation]
  )
  seal(map_fields(
    result$degrees, control$modulus, control$max_dim, geometry, time_sign(codomain)
  ), "persistence_map")
}

# Distances cannot be drawn, so no side keeps them, but populations() needs them.
dropped_distances <- function(fields) {
  if (has_trait(fields, "sampled") && !has_trait(fields, "spatial")) {
    unprepared(uncollapsed(fields))
  }
}

is_complete <- function(map) is.null(map$geometry[["settings"]])

# The map with F and the cycles.
completed <- function(map) {
  if (is_complete(map)) {
    return(map)
  }
  geometry <- map$geometry
  result <- remembered(geometry, native_map(
    geometry$domain$filtration, geometry$codomain$filtration, geometry$vertex_map,
    do.call(run_control, geometry$settings), TRUE
  ))
  for (k in seq_along(map$degrees)) {
    check_recomputed(map$degrees[[k]]$partner, result$degrees[[k]]$partner)
    map$degrees[[k]]$matrix <- result$degrees[[k]]$matrix
  }
  for (side in c("domain", "codomain")) {
    map$geometry[[side]] <- c(result[[side]], geometry[[side]])
  }
  map$geometry$settings <- NULL
  map
}

check_recomputed <- function(stored, recomputed) {
  if (!isTRUE(all.equal(stored, recomputed, tolerance = 1e-12))) {
    abort_input(
      "This machine rounds differently from the one that made the object, and finds \\
       other bars in its data.",
      i = "Make it again here, with a larger {.arg tolerance}."
    )
  }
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
no_entries <- list(start = 0L, row = integer(), value = integer())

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
  list(domain = no_bars, codomain = no_bars, partner = integer(), matrix = no_entries)
}

#' @export
print.persistence_map <- function(x, ...) {
  warn_unused(...)
  map <- as_map(x, "x")
  cat("<persistence_map> ", describe_map(map), "\n", sep = "")
  print(count_degrees(map), row.names = FALSE)
  invisible(x)
}

#' @export
summary.persistence_map <- function(object, ...) {
  check_dots(list(...))
  count_degrees(completed(as_map(object, "object")))
}

count_degrees <- function(map) {
  count <- function(measure) vapply(map$degrees, measure, integer(1))
  counts <- data.frame(
    dimension = seq_along(map$degrees) - 1L,
    domain_bars = count(function(degree) length(degree$domain$birth)),
    codomain_bars = count(function(degree) length(degree$codomain$birth)),
    matched = count(function(degree) sum(!is.na(degree$partner)))
  )
  counts$entries <- if (is_complete(map)) count(function(d) length(d$matrix$row))
  counts
}

describe_map <- function(map) {
  geometry <- map$geometry
  pixels <- isTRUE(geometry[["fixed"]])
  sides <- if (isTRUE(geometry$inclusion)) {
    noun <- if (pixels) {
      "pixel"
    } else {
      if (is.null(geometry[["sample"]])) "point" else "landmark"
    }
    paste(
      format(length(geometry$vertex_map), big.mark = ","), "of",
      counted(geometry$size, noun)
    )
  } else if (pixels) {
    paste("two images of", counted(geometry$size, "pixel"))
  } else if (!is.null(geometry)) {
    paste(
      counted(length(geometry$vertex_map), "vertex", "vertices"), "into",
      format(geometry$size, big.mark = ",")
    )
  }
  toString(c(sides, paste0("over Z/", map$modulus)))
}
