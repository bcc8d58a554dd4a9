#' A filtered simplicial complex, or values on a mesh
#'
#' For any complex whose simplices are listed. Unlike in a [flag_filtration()],
#' three edges need not bound a triangle.
#'
#' @param simplices One of: a list of integer vectors, each the vertices of a
#'   simplex, counting from 1; a matrix or data frame with one simplex in each
#'   row, where `NA` pads the shorter ones; or a filtration of the TDA package,
#'   which brings its own times. Faces need not be listed.
#' @param times Numeric vector with one time for each simplex. A face that is not
#'   listed enters with its first coface, and `Inf` means never.
#' @param values Numeric vector with one time for each vertex, in place of
#'   `times`. A simplex then enters with its last vertex. Without either, all
#'   enters at 0.
#' @return A filtration, for [barcode()], [match_bars()], [persistence_map()] and
#'   the functions built on them. A subset of the vertices stands for the
#'   simplices that lie within it. [as.data.frame()] lists the simplices, as
#'   `dimension`, `time`, `v1`, `v2`, and so on.
#' @examples
#' # A hollow tetrahedron, swept by height
#' faces <- t(combn(4, 3))
#' shell <- simplicial_filtration(faces, values = c(0, 1, 1, 2))
#' shell
#' barcode(shell, max_dim = 2)
#'
#' # A triangle that is filled late, and one of its edges
#' late <- simplicial_filtration(list(1:2, 2:3, c(1, 3), 1:3), times = c(1, 1, 2, 5))
#' match_bars(late, subset = 1:2)
#' @export
simplicial_filtration <- function(simplices, times = NULL, values = NULL) {
  if (inherits(simplices, "mesh3d")) {
    corners <- unclass(simplices)[intersect(c("ip", "is", "it", "ib"), names(simplices))]
    sizes <- unlist(lapply(corners, function(part) rep(NROW(part), NCOL(part))))
    simplices <- triangles(sizes %||% integer(), unlist(corners), ncol(simplices$vb))
  }
  if (is.list(simplices) && "cmplx" %in% names(simplices)) {
    if (is.null(times) && is.null(values)) {
      return(tda_filtration(simplices))
    }
    simplices <- simplices$cmplx
  }
  new_filtration(simplicial_fields(simplices, times, values), "simplicial_filtration")
}

tda_filtration <- function(x) {
  sign <- if (isFALSE(x[["increasing"]])) -1 else 1
  times <- check_times(x[["values"]], length(x$cmplx), "simplices$values", "simplex")
  fields <- simplicial_fields(x$cmplx, sign * times, NULL)
  new_filtration(c(fields, list(sign = sign)), "simplicial_filtration")
}

# Layer d + 1 has the `vertices` of the d-simplices, one after another, and their `times`.
simplicial_kind <- list(
  family = "simplicial", noun = c("vertex", "vertices"), tolerance = 1e-14,
  describe = function(fields) {
    counts <- vapply(fields$layers, function(layer) sum(layer$times < Inf), 1)
    sprintf(
      "%s on %s, of dimension %d", counted(sum(counts), "simplex", "simplices"),
      counted(fields$size, "vertex", "vertices"), max(1, which(counts > 0)) - 1
    )
  },
  native = function(fields, tolerance) fields[c("kind", "size", "layers")],
  table = function(fields) list_simplices(fields),
  middle = function(x, y, union) mesh_middle(x, y, union),
  check_same = function(x, y, args) check_same_mesh(x, y, args),
  restrict = function(fields, rows) {
    list(layers = Map(function(layer, width) {
      vertices <- matrix(match(layer$vertices, rows), width)
      kept <- !is.na(colSums(vertices))
      list(vertices = c(vertices[, kept]), times = layer$times[kept])
    }, fields$layers, seq_along(fields$layers)))
  }
)

simplicial_fields <- function(simplices, times, values) {
  if (!is.null(times) && !is.null(values)) {
    abort_input("Give either {.arg times} or {.arg values}, not both.")
  }
  listed <- listed_simplices(simplices, if (!is.null(values)) length(values))
  size <- max(0L, listed$vertices, length(values))
  check_vertex_count(size)
  count <- length(listed$sizes)
  times <- check_times(times %||% double(count), count, "times", "simplex")
  layers <- native(
    cpp_close_complex, size, listed$sizes, listed$vertices, times,
    control = run_control()
  )
  if (!is.null(values)) {
    layers <- lower_stars(layers, check_times(values, size, "values", "vertex"))
  }
  list(
    kind = "simplicial", size = size, threshold = Inf, layers = layers,
    labels = names(values)
  )
}

lower_stars <- function(layers, values) {
  for (width in seq_along(layers)) {
    corners <- matrix(values[layers[[width]]$vertices], width)
    layers[[width]]$times <- Reduce(
      pmax, lapply(seq_len(width), function(k) corners[k, ])
    )
  }
  layers
}

# For each simplex of `y` in these layers, its place among those of `x`, or NA.
same_simplices <- function(x, y, width) {
  match_points(t(matrix(y$vertices, width)), t(matrix(x$vertices, width)))$copy
}

check_same_mesh <- function(x, y, args) {
  counts <- function(fields) {
    vapply(fields$layers, function(layer) length(layer$times), 1L)
  }
  same <- identical(counts(x), counts(y)) &&
    !anyNA(unlist(Map(same_simplices, x$layers, y$layers, seq_along(x$layers))))
  if (!same || time_sign(x) != time_sign(y)) {
    abort_input(
      "{.arg {args[1]}}, with {describe_filtration(x)}, and {.arg {args[2]}}, with \\
       {describe_filtration(y)}, are not two sets of values on one mesh.",
      i = "Both need the same simplices, and one direction."
    )
  }
}

# As for pixels, each vertex takes one of its two values. Where simplices have times of
# their own, each of them does.
mesh_middle <- function(x, y, union) {
  pick <- if (union) pmin.int else pmax.int
  by_vertices <- function(layers) {
    identical(layers, lower_stars(layers, layers[[1]]$times))
  }
  x$layers <- if (by_vertices(x$layers) && by_vertices(y$layers)) {
    lower_stars(x$layers, pick(x$layers[[1]]$times, y$layers[[1]]$times))
  } else {
    Map(function(own, other, width) {
      places <- same_simplices(own, other, width)
      own$times[places] <- pick(own$times[places], other$times)
      own
    }, x$layers, y$layers, seq_along(x$layers))
  }
  list(fields = x)
}

# The `sizes` of the simplices, and all their `vertices`, which are at most `size`.
listed_simplices <- function(x, size) {
  if (is.data.frame(x)) {
    x <- as.matrix(x)
  }
  if (is.matrix(x) && (is.numeric(x) || length(x) == 0)) {
    sizes <- rep(ncol(x), nrow(x))
    vertices <- c(t(x))
    if (anyNA(vertices)) {
      sizes <- as.integer(rowSums(!is.na(x)))
      padding <- col(x) > sizes
      vertices <- vertices[t(!padding)]
    }
  } else if (is.list(x) && all(vapply(x, is.numeric, NA))) {
    sizes <- lengths(x, use.names = FALSE)
    vertices <- unlist(x, use.names = FALSE) %||% integer()
  } else {
    abort_input(
      "{.arg simplices} must be a list of vertex numbers, or a matrix with a \\
       simplex in each row, not {describe_type(x)}."
    )
  }
  if (any(sizes == 0)) {
    abort_input(
      "{.arg simplices} has no vertex in {name_places('row', which(sizes == 0))}."
    )
  }
  size <- size %||% .Machine$integer.max
  bad <- which(
    is.na(vertices) | vertices < 1 | vertices > size | vertices != trunc(vertices)
  )
  if (length(bad) > 0) {
    abort_input(
      "Simplex {which(cumsum(sizes) >= bad[1])[1]} of {.arg simplices} has the vertex \\
       {vertices[bad[1]]}.",
      i = "Vertices are whole numbers that count from 1, up to the length of \\
           {.arg values} if that is given."
    )
  }
  list(sizes = sizes, vertices = as.integer(vertices))
}

check_times <- function(times, count, arg, noun) {
  if (!is.numeric(times) || length(times) != count) {
    abort_input(
      "{.arg {arg}} must be one number for each {noun}, {count} in all, not \\
       {describe(times)}."
    )
  }
  times <- plain_numbers(times)
  bad <- if (!isTRUE(min(0, times) > -Inf)) which(is.na(times) | times == -Inf)
  if (length(bad) > 0) {
    abort_input(
      "{.arg {arg}} is {times[bad[1]]} in {name_places('position', bad)}.",
      i = "Use {.code Inf} for a {noun} that never enters."
    )
  }
  times
}

list_simplices <- function(fields) {
  widest <- length(fields$layers)
  stack_columns(Map(function(layer, width) {
    kept <- which(layer$times < Inf & layer$times <= fields$threshold)
    corners <- lapply(seq_len(widest), function(k) {
      if (k > width) {
        rep(NA_integer_, length(kept))
      } else {
        layer$vertices[(kept - 1) * width + k]
      }
    })
    c(
      list(
        dimension = rep(width - 1L, length(kept)),
        time = time_sign(fields) * layer$times[kept]
      ),
      rlang::set_names(corners, paste0("v", seq_len(widest)))
    )
  }, fields$layers, seq_len(widest)))
}

# A simplex maps into a flag filtration exactly if its edges do.
one_skeleton <- function(fields) {
  edges <- if (length(fields$layers) > 1) fields$layers[[2]]
  ends <- matrix(as.integer(edges$vertices), 2)
  list(
    kind = "edges", size = fields$size, threshold = fields$threshold,
    values = as.double(edges$times), from = ends[1, ], to = ends[2, ],
    births = fields$layers[[1]]$times
  )
}
