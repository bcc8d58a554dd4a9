#' Persistence maps from matrices
#'
#' `ladder_map()` takes two persistence modules and a map between them as lists
#' of matrices, and finds persistence bases and the matrix F. `matrix_map()`
#' takes F itself, with the two barcodes.
#'
#' The paper's intervals are closed: its \eqn{[a, b]} is the bar `[a, b + 1)`
#' here, and a bar that is alive at the last step has death `Inf`.
#'
#' @param domain,codomain For `ladder_map()`, lists of n - 1 matrices: the t-th
#'   takes the space at step t to that at step t + 1. A space may have dimension
#'   0, as in `matrix(0, 0, 2)`. For `matrix_map()`, barcodes: data frames or
#'   matrices with the columns `birth` and `death`, in any order of rows, or diagrams
#'   of TDA.
#' @param maps List of n matrices: the t-th takes the domain's space at step t
#'   to the codomain's. All squares must commute.
#' @param times Numeric vector of n rising times, or `NULL` for `1:n`.
#' @param matrix A dense matrix or a Matrix of whole numbers, with one row for
#'   each codomain bar and one column for each domain bar. An entry can be
#'   non-zero only if the codomain bar is born no later, dies no later, and
#'   overlaps the domain bar.
#' @param modulus Whole number: a prime below 65536. Entries are taken modulo it.
#' @return A `persistence_map` in degree 0. Its bars are numbered by birth and then
#'   death, whatever order they came in. Equal bars keep their order.
#' @examples
#' # k -> k^2 -> k^2 -> k into k -> k^2 -> k -> 0
#' f <- ladder_map(
#'   domain = list(rbind(1, 0), diag(2), cbind(1, 0)),
#'   codomain = list(rbind(1, 0), cbind(1, 0), matrix(0, 0, 1)),
#'   maps = list(1, rbind(c(1, 1), c(0, 1)), cbind(1, 1), matrix(0, 0, 1))
#' )
#' induced_matching(f)
#'
#' # The same map, from its matrix
#' matrix_map(map_matrix(f), barcode(f, "domain"), barcode(f, "codomain"))
#' @export
ladder_map <- function(domain, codomain, maps, times = NULL, modulus = 2) {
  control <- run_control(modulus = modulus)
  rungs <- read_matrices(maps, "maps", NULL, control$modulus)
  steps <- length(rungs)
  times <- times %||% seq_len(steps)
  if (!is.numeric(times) || length(times) != steps) {
    abort_input(
      "{.arg times} must be {steps} number{?s}, one for each of {.arg maps}."
    )
  }
  bad <- which(!is.finite(times) | c(FALSE, diff(times) <= 0))
  if (length(bad) > 0) {
    abort_input(
      "{.arg times} must be finite and rising, but is not at step {bad[1]}."
    )
  }
  shapes <- vapply(rungs, `[[`, integer(2), "shape")
  rails <- list(
    read_rail(domain, "domain", shapes[2, ], control$modulus),
    read_rail(codomain, "codomain", shapes[1, ], control$modulus)
  )
  times <- plain_numbers(times)
  degree <- native(
    cpp_ladder_map, rails[[1]], rails[[2]], rungs, times, control = control
  )
  # The basis of a module depends on its own matrices alone.
  bases <- lapply(rev(rails), function(rail) {
    paste("module", rlang::hash(c(rail, list(times = times))))
  })
  new_algebraic_map(list(degree), control$modulus, bases = bases)
}

read_matrices <- function(x, arg, count, modulus) {
  if (!is.list(x) || is.data.frame(x) ||
    length(x) != (count %||% max(1, length(x)))) {
    abort_input(paste(
      "{.arg {arg}} must be a list of",
      if (is.null(count)) {
        "matrices, one for each step,"
      } else {
        "{count} matri{?x/ces}, one fewer than {.arg maps},"
      },
      "not {describe(x)}."
    ))
  }
  lapply(seq_along(x), function(t) {
    sparse_columns(x[[t]], sprintf("%s[[%d]]", arg, t), modulus)
  })
}

read_rail <- function(x, arg, dimensions, modulus) {
  steps <- read_matrices(x, arg, length(dimensions) - 1, modulus)
  for (t in seq_along(steps)) {
    if (any(steps[[t]]$shape != dimensions[t + 1:0])) {
      abort_input(
        "{.arg {arg}[[{t}]]}, from step {t} to step {t + 1}, is \\
         {steps[[t]]$shape[1]} x {steps[[t]]$shape[2]}.",
        i = "The shapes of {.arg maps[[{t}]]} and {.arg maps[[{t + 1}]]} ask \\
             for {dimensions[t + 1]} x {dimensions[t]}."
      )
    }
  }
  list(dimensions = dimensions, steps = steps)
}

# The non-zero entries modulo the prime, by column, and the `shape`.
sparse_columns <- function(x, arg, modulus) {
  if (inherits(x, "Matrix")) {
    loadNamespace("Matrix")
    for (class in c("dMatrix", "generalMatrix", "CsparseMatrix")) {
      x <- methods::as(x, class)
    }
    columns <- list(start = x@p, row = x@i + 1L, value = x@x)
  } else if ((is.numeric(x) || is.logical(x)) && (is.matrix(x) || length(x) == 1)) {
    x <- as.matrix(x)
    cells <- which(is.na(x) | x != 0)
    columns <- list(
      start = findInterval(as.double(nrow(x)) * (0:ncol(x)), cells),
      row = as.integer((cells - 1L) %% nrow(x) + 1L), value = x[cells]
    )
  } else {
    abort_input("{.arg {arg}} must be a numeric matrix, not {describe_type(x)}.")
  }
  value <- columns$value
  bad <- which(is.na(value) | abs(value) > 2^53 | value != trunc(value))[1]
  if (!is.na(bad)) {
    abort_input(
      "{.arg {arg}} must hold whole numbers, but has {value[bad]} in row \\
       {columns$row[bad]}, column {findInterval(bad - 1, columns$start)}."
    )
  }
  value <- as.integer(value %% modulus)
  kept <- value != 0L
  list(
    start = c(0L, cumsum(kept))[columns$start + 1L], row = columns$row[kept],
    value = value[kept], shape = dim(x)
  )
}
