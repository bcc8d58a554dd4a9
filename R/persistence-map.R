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
#' @param domain,codomain Filtrations of one kind; Rips and flag filtrations count as one,
#'   and a simplicial one may map into those. Points, distances and graphs are taken as
#'   their filtrations. An image maps into one of the same size in which no pixel enters
#'   later, and an alpha filtration into one that holds its points.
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
persistence_map <- function(domain, codomain, vertex_map = NULL, max_dim = NULL,
                            modulus = NULL, collapse = TRUE, ...) {
  options <- check_dots(list(...), c("metric", "tolerance", run_options))
  source <- as_filtration(domain, metric = options[["metric"]], arg = "domain")
  options <- job_options(options, max_dim, Inf, modulus)
  options$collapse <- if (!missing(collapse)) check_flag(collapse, "collapse")
  job <- codomain_job(codomain, options, domain = source, arg = "codomain")
  control <- job$control
  check_valid_degrees(source, control$max_dim, "domain")
  check_pairing(source, job$fields)
  source <- in_unit_of(source, uncollapsed(job$fields), "domain")
  if (kind_of(source)$family == "alpha") {
    source <- in_common_box(list(job$fields, source), c("codomain", "domain"), 0)[[2]]
  }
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

# Without `domain` the map is the inclusion of the vertices in `vertex_map`, or in each
# entry of that list.
native_map <- function(domain, codomain, vertex_map, control, complete) {
  tolerance <- control$tolerance
  control$end_time <- codomain$threshold
  if (is.null(domain)) {
    target <- native_codomain(codomain, tolerance)
    if (is.list(vertex_map)) {
      sum <- native_sum(unprepared(uncollapsed(codomain)), vertex_map, tolerance)
      return(native(cpp_sum_map, target, sum, complete, control = control))
    }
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

# The sealed map. Without `domain` it is the inclusion of the vertices in `vertex_map`.
# `sample` describes landmarks.
filtration_map <- function(domain, codomain, vertex_map, control, sample = NULL) {
  result <- native_map(domain, codomain, vertex_map, control, FALSE)
  for (side in c("x", "y")[!is.null(sample)]) {
    result$sides[[side]]$degrees <- at_rows(result$sides[[side]]$degrees, sample$rows)
  }
  sets <- if (is.list(vertex_map)) vertex_map
  if (!is.null(sets)) vertex_map <- set_members(codomain, sets)
  # The frames keep any collapse, since equal bars have the numbers that they get there.
  seal_comparison(c(rlang::duplicate(list(
    how = "map", union = TRUE, settings = control[fixed_by_preparation],
    sign = time_sign(codomain), end_time = codomain$threshold,
    frames = lapply(list(codomain, domain), unprepared),
    middle = list(maps = list(NULL, vertex_map), delays = c(0, result$delay)),
    subset = is.null(domain), size = codomain$size, sample = sample
  )), if (!is.null(sets)) list(sets = sets), result[names(result) != "delay"]))
}

#' @export
print.persistence_map <- function(x, ...) {
  warn_unused(...)
  comparison <- comparison_of(x)
  cat("<persistence_map> ", describe_map(comparison), "\n", sep = "")
  print(count_degrees(map_of(comparison)), row.names = FALSE)
  invisible(x)
}

#' @export
summary.persistence_map <- function(object, ...) {
  check_dots(list(...))
  count_degrees(as_map(object, "object", with_matrix = TRUE))
}

count_degrees <- function(map) {
  count <- function(measure) vapply(map$degrees, measure, integer(1))
  counts <- data.frame(
    dimension = seq_along(map$degrees) - 1L,
    domain_bars = count(function(degree) length(degree$domain$birth)),
    codomain_bars = count(function(degree) length(degree$codomain$birth)),
    matched = count(function(degree) sum(!is.na(degree$partner)))
  )
  if (!is.null(map$degrees[[1]][["matrix"]])) {
    counts$entries <- count(function(degree) length(degree$matrix$row))
  }
  counts
}

describe_map <- function(comparison) {
  size <- comparison[["size"]]
  count <- length(comparison$members)
  noun <- if (is.null(comparison[["sample"]])) "point" else "landmark"
  sides <- if (!is.null(comparison[["sets"]])) {
    paste(
      counted(length(comparison$sets), "subset"), "of",
      counted(size, if (comparison$pixels) "pixel" else noun)
    )
  } else if (comparison$subset) {
    paste(
      format(count, big.mark = ","), "of",
      counted(size, if (comparison$pixels) "pixel" else noun)
    )
  } else if (comparison$pixels) {
    paste("two images of", counted(size, "pixel"))
  } else if (!is.null(size)) {
    paste(counted(count, "vertex", "vertices"), "into", format(size, big.mark = ","))
  }
  toString(c(sides, paste0("over Z/", comparison$settings$modulus)))
}
