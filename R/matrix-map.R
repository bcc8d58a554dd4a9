#' @rdname ladder_map
#' @export
matrix_map <- function(matrix, domain, codomain, modulus = 2) {
  control <- run_control(modulus = modulus)
  degree <- list(
    domain = check_one_degree(domain, "domain"),
    codomain = check_one_degree(codomain, "codomain"),
    matrix = sparse_columns(matrix, "matrix", control$modulus)
  )
  shape <- c(length(degree$codomain$birth), length(degree$domain$birth))
  if (any(degree$matrix$shape != shape)) {
    abort_input(
      "{.arg matrix} is {degree$matrix$shape[1]} x {degree$matrix$shape[2]}, \\
       but must be {shape[1]} x {shape[2]}.",
      i = "It has a row for each codomain bar and a column for each domain bar."
    )
  }
  check_entries(degree)
  degree <- native(cpp_number_map, degree, control = control)
  new_algebraic_map(list(degree), control$modulus, bases = list("given", "given"))
}

check_one_degree <- function(x, arg) {
  if (inherits(x, "diagram") && is.matrix(x)) {
    x <- as.data.frame(matrix(x, nrow(x), dimnames = list(NULL, tolower(colnames(x)))))
  }
  if (is.data.frame(x) && length(unique(x[["dimension"]])) > 1) {
    abort_input(
      "{.arg {arg}} has bars of several degrees.",
      i = "Keep the rows of one {.field dimension}."
    )
  }
  check_bars(x, arg)
}

check_bars <- function(x, arg) {
  named <- all(c("birth", "death") %in% colnames(x))
  bars <- if ((is.data.frame(x) || is.matrix(x)) && (named || ncol(x) == 2)) {
    as.list(as.data.frame(x))[if (named) c("birth", "death") else 1:2]
  }
  if (is.null(bars) || (nrow(x) > 0 && !all(vapply(bars, is.numeric, NA)))) {
    abort_input(
      "{.arg {arg}} must be a table with the numeric columns {.field birth} \\
       and {.field death}."
    )
  }
  bars <- rlang::set_names(lapply(bars, plain_numbers), c("birth", "death"))
  bad <- which(!is.finite(bars$birth) | is.na(bars$death) | bars$death <= bars$birth)
  if (length(bad) > 0) {
    abort_input(
      "A bar needs a finite birth and a later death, which {.arg {arg}} lacks \\
       in {name_places('row', bad)}.",
      i = "Bars are half-open: the closed interval [a, b] on whole steps is \\
           [a, b + 1)."
    )
  }
  bars
}

check_entries <- function(degree) {
  from <- degree$domain
  to <- degree$codomain
  start <- degree$matrix$start
  for (j in which(diff(start) > 0)) {
    rows <- degree$matrix$row[(start[j] + 1L):start[j + 1]]
    death <- to$death[rows]
    i <- rows[
      to$birth[rows] > from$birth[j] | death <= from$birth[j] |
        death > from$death[j]
    ][1]
    if (!is.na(i)) {
      shown <- format_bars(
        c(from$birth[j], to$birth[i]), c(from$death[j], to$death[i]), 15
      )
      abort_input(
        paste0(
          "{.arg matrix} is not zero in row {i}, column {j}, but no ",
          "persistence map sends domain bar {j}, ", shown[1],
          ", to codomain bar {i}, ", shown[2], "."
        ),
        i = "The codomain bar must be born no later, die no later, and \\
             overlap the domain bar."
      )
    }
  }
}
