#' @rdname collapse_edges
#' @export
project_cycles <- function(collapsed, cycles, modulus = NULL) {
  fields <- unseal(collapsed, "collapsed_filtration", "collapsed")
  modulus <- modulus %||% attr(cycles, "modulus")
  if (!is.null(modulus)) {
    modulus <- check_modulus(modulus)
  }
  vertices <- check_chains(cycles, fields)
  times <- chain_times(cycles, vertices, fields$original)
  ids <- row_ids(cbind(cycles$dimension, match(cycles$bar, cycles$bar)))
  groups <- split(seq_along(ids), factor(ids, unique(ids)))
  chains <- lapply(groups, function(rows) {
    used <- vertices[rows, seq_len(cycles$dimension[rows[1]] + 1), drop = FALSE]
    list(
      vertices = c(t(used)), time = max(times[rows]),
      coefficients = as.integer(cycles$coefficient[rows])
    )
  })
  projected <- native(
    cpp_project_chains, native_filtration(fields, default_tolerance(fields)), chains,
    modulus %||% 0L,
    control = run_control()
  )
  coefficients <- lapply(projected, `[[`, "coefficients")
  first <- rep(vapply(groups, `[`, 1L, 1), lengths(coefficients))
  widths <- cycles$dimension[first] + 1
  result <- matrix(NA_integer_, length(first), ncol(vertices))
  result[cbind(rep(seq_along(first), widths), sequence(widths))] <-
    as.integer(unlist(lapply(projected, `[[`, "vertices")))
  result <- new_cycles(
    cycles$bar[first], as.integer(unlist(coefficients)), result, modulus
  )
  result$dimension <- as.integer(widths - 1)
  result
}

# Returns the vertices as a matrix, with NA past each row's own dimension.
check_chains <- function(cycles, fields) {
  needed <- c("dimension", "bar", "coefficient", "v1")
  if (!is.data.frame(cycles) || !all(needed %in% names(cycles))) {
    abort_input(
      "{.arg cycles} must be a data frame with the columns {.field {needed}}, \\
       and so on.",
      i = "{.fn cycles} gives one."
    )
  }
  width <- 1
  while (paste0("v", width + 1) %in% names(cycles)) width <- width + 1
  check_whole_column(cycles$dimension, "cycles$dimension", 0, width - 1)
  check_whole_column(cycles$coefficient, "cycles$coefficient", -2^30, 2^30)
  if (any(cycles$dimension > fields$valid_to)) {
    abort_input(
      "{.arg collapsed} keeps degrees 0 and 1 only, but {.arg cycles} has \\
       degree {max(cycles$dimension)}.",
      i = "Collapse it again with {.code max_dim = Inf}."
    )
  }
  vertices <- matrix(NA_integer_, nrow(cycles), width)
  for (k in seq_len(width)) {
    used <- cycles$dimension >= k - 1
    column <- cycles[[paste0("v", k)]]
    if (any(used)) {
      vertices[used, k] <- check_indices(
        replace(column, !used, 1), paste0("cycles$v", k), fields$size, "row"
      )[used]
    }
  }
  vertices
}

check_whole_column <- function(x, arg, min, max) {
  bad <- if (is.numeric(x)) is.na(x) | x != round(x) | x < min | x > max else TRUE
  if (any(bad)) {
    abort_input(
      "{.arg {arg}} must hold whole numbers from {min} to {max}, but does not \\
       in {name_places('row', which(bad))}."
    )
  }
}

# For each row, the time at which to project it.
chain_times <- function(cycles, vertices, original) {
  filtration <- native_filtration(original, default_tolerance(original))
  times <- (filtration$births %||% double(original$size))[vertices[, 1]]
  if (ncol(vertices) > 1) {
    pairs <- utils::combn(ncol(vertices), 2)
    from <- vertices[, pairs[1, ], drop = FALSE]
    to <- vertices[, pairs[2, ], drop = FALSE]
    edges <- matrix(-Inf, nrow(from), ncol(from))
    edges[!is.na(to)] <- native(
      cpp_edge_times, filtration, from[!is.na(to)], to[!is.na(to)],
      control = run_control()
    )
    edges[which(from == to)] <- Inf
    times <- pmax(times, edges[cbind(seq_along(times), max.col(edges, "first"))])
  }
  wanted <- cycles[["time"]] %||% times
  slack <- default_tolerance(original) * abs(times)
  absent <- which(!is.finite(times) | !is.finite(wanted) | wanted < times - slack)
  if (length(absent) > 0) {
    abort_input(paste0(
      "The simplex in {name_places('row', absent)} of {.arg cycles} is not in ",
      "the filtration that was collapsed",
      if (!is.null(cycles[["time"]])) ", at that {.field time}", "."
    ))
  }
  pmax(times, wanted)
}
