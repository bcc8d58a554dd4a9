# The one rule for names. Where what the user gives has names, and so has what it belongs
# to, those that match as a set are aligned. Those that overlap in part are an error.
# Those that have nothing in common say nothing.

# The positions of the `wanted` names among the `given` ones of `arg`, or NULL to take it
# in its order. Letter case counts only where it tells two names apart. `noun` is what
# the wanted names are of.
name_order <- function(given, wanted, arg, noun) {
  if (is.null(given) || is.null(wanted) || identical(given, wanted)) {
    return(NULL)
  }
  keys <- list(given, wanted)
  if (!setequal(given, wanted) && !anyDuplicated(tolower(wanted))) {
    keys <- lapply(keys, tolower)
  }
  if (identical(keys[[1]], keys[[2]]) || !any(keys[[1]] %in% setdiff(keys[[2]], ""))) {
    return(NULL)
  }
  order <- match(keys[[2]], keys[[1]])
  if (anyNA(order) || anyDuplicated(order) > 0 || length(given) != length(wanted)) {
    odd <- list(
      given[!keys[[1]] %in% keys[[2]]], wanted[is.na(order)], given[duplicated(given)]
    )
    listed <- paste(c(
      "It alone has", "It lacks", "It repeats"
    ), vapply(odd, function(names) {
      if (length(names) > 0) paste0(name_places("name", backticked(names)), ".") else ""
    }, ""))[lengths(odd) > 0]
    abort_input(
      "The {noun} names of {.arg {arg}} agree only in part with those that it is \\
       compared with.",
      x = if (length(listed) > 0) "{paste(listed, collapse = ' ')}",
      i = "Give both the same names. If the order is right, remove those of \\
           {.arg {arg}}: with {.fn unname}, or for a table \\
           {.code unname(as.matrix({arg}))}."
    )
  }
  order
}

# A vector in the order of the `wanted` names.
in_order_of <- function(x, wanted, arg, noun = "row") {
  order <- name_order(names(x), wanted, arg, noun)
  if (is.null(order)) x else x[order]
}

# The names of the user's `columns`, with a suffix where one of `ours` has the name.
apart_from <- function(columns, ours) {
  make.unique(c(ours, columns))[length(ours) + seq_along(columns)]
}
