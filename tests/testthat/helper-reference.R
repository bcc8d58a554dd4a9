# Homology from explicit boundary matrices, with no collapse.

inverse_mod <- function(a, p) which((a * seq_len(p - 1)) %% p == 1)

last_entry <- function(column) max(0, which(column != 0))

reduce_mod <- function(columns, p) {
  steps <- diag(ncol(columns))
  low <- integer(ncol(columns))
  for (j in seq_along(low)) {
    repeat {
      row <- last_entry(columns[, j])
      other <- match(row, low)
      if (row == 0 || is.na(other)) break
      factor <- (columns[row, j] * inverse_mod(columns[row, other], p)) %% p
      columns[, j] <- (columns[, j] - factor * columns[, other]) %% p
      steps[, j] <- (steps[, j] - factor * steps[, other]) %% p
    }
    low[j] <- row
  }
  list(columns = columns, steps = steps, low = low)
}

in_span <- function(vector, columns, p) {
  utils::tail(reduce_mod(cbind(columns, vector) %% p, p)$low, 1) == 0
}

# The simplices of one dimension as columns, in order of time.
simplices_of <- function(times, dimension) {
  vertices <- matrix(0L, dimension + 1, 0)
  if (nrow(times) > dimension) {
    vertices <- utils::combn(nrow(times), dimension + 1)
  }
  index <- seq_len(ncol(vertices))
  time <- vapply(index, function(k) max(times[vertices[, k], vertices[, k]]), 1)
  kept <- order(time)[sort(time) < Inf]
  list(
    vertices = vertices[, kept, drop = FALSE], time = time[kept],
    key = vapply(kept, function(k) toString(vertices[, k]), "")
  )
}

# The vector of a chain whose simplices are the columns of `vertices`.
chain_vector <- function(simplices, vertices, coefficients, p) {
  result <- double(length(simplices$key))
  for (k in which(coefficients != 0)) {
    simplex <- vertices[, k]
    if (anyDuplicated(simplex) > 0) next
    swaps <- sum(outer(simplex, simplex, ">")[upper.tri(diag(length(simplex)))])
    row <- match(toString(sort(simplex)), simplices$key)
    stopifnot(!is.na(row))
    result[row] <- result[row] + (-1)^swaps * coefficients[k]
  }
  result %% p
}

boundary_matrix <- function(times, dimension, p) {
  simplices <- simplices_of(times, dimension)
  if (dimension == 0) {
    return(matrix(0, 1, length(simplices$key)))
  }
  facets <- simplices_of(times, dimension - 1)
  result <- matrix(0, length(facets$key), length(simplices$key))
  for (j in seq_along(simplices$key)) {
    for (k in 0:dimension) {
      row <- match(toString(simplices$vertices[-k - 1, j]), facets$key)
      result[row, j] <- (-1)^k %% p
    }
  }
  result
}

# A basis of the cycles of one degree, with the bar of each, empty ones included.
reference_homology <- function(times, dimension, p) {
  simplices <- simplices_of(times, dimension)
  boundary <- boundary_matrix(times, dimension, p)
  below <- reduce_mod(boundary, p)
  above <- reduce_mod(boundary_matrix(times, dimension + 1, p), p)
  born <- which(below$low == 0)
  killer <- match(born, above$low)
  cycles <- below$steps[, born, drop = FALSE]
  cycles[, !is.na(killer)] <- above$columns[, killer[!is.na(killer)]]
  death <- simplices_of(times, dimension + 1)$time[killer]
  list(
    simplices = simplices, boundary = boundary, cycles = cycles,
    birth = simplices$time[born], death = replace(death, is.na(death), Inf)
  )
}

reference_coordinates <- function(homology, cycle, p) {
  count <- ncol(homology$cycles)
  steps <- reduce_mod(cbind(homology$cycles, cycle), p)$steps
  (-steps[seq_len(count), count + 1]) %% p
}

reference_pairs <- function(case, dimension) {
  p <- case$modulus
  from <- reference_homology(case$domain, dimension, p)
  to <- reference_homology(case$codomain, dimension, p)
  columns <- order(from$birth, from$death)
  columns <- columns[(from$birth < from$death)[columns]]
  rows <- order(to$death, to$birth)
  images <- from$simplices$vertices
  images[] <- case$vertex_map[images]
  entries <- matrix(0, length(rows), length(columns))
  for (j in seq_along(columns)) {
    image <- chain_vector(to$simplices, images, from$cycles[, columns[j]], p)
    entries[, j] <- reference_coordinates(to, image, p)[rows]
  }
  low <- reduce_mod(entries, p)$low
  j <- columns[low > 0]
  i <- rows[low]
  pairs <- cbind(from$birth[j], from$death[j], to$birth[i], to$death[i])
  sort_rows(pairs[pairs[, 1] < pairs[, 4], , drop = FALSE])
}

cycle_vector <- function(homology, cycle, p) {
  chain_vector(
    homology$simplices, t(cycle_vertices(cycle)), cycle$coefficient, p
  )
}

# When the class of a cycle first exists, and when it becomes a boundary. NA for a
# chain that is no cycle.
lifetime <- function(homology, vector, p) {
  if (any((homology$boundary %*% vector) %% p != 0)) {
    return(c(NA, NA))
  }
  used <- reference_coordinates(homology, vector, p) != 0
  present <- max(-Inf, homology$simplices$time[vector != 0])
  alive <- used & homology$death > present
  c(max(-Inf, homology$birth[alive]), max(-Inf, homology$death[used]))
}
