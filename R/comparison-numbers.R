# Bars are numbered as in barcode() of their filtration, and the core gives all that it
# computes under those numbers. A side of a comparison may still have `numbers` of its
# own: for each degree and each of its bars, the number that the core gives that bar.

# For each of `count` bars, the bar that has it as its partner, or NA.
inverse_of <- function(partner, count = length(partner)) {
  matched <- which(!is.na(partner))
  replace(rep(NA_integer_, count), partner[matched], matched)
}

# Moves row i of a sparse matrix to `rows[i]`, and column j to `columns[j]`.
renumbered_matrix <- function(matrix, rows = NULL, columns = NULL) {
  row <- renamed(matrix$row, rows)
  column <- renamed(entry_columns(matrix), columns)
  sorted <- order(column, row)
  list(
    start = c(0L, cumsum(tabulate(column, length(matrix$start) - 1))), row = row[sorted],
    value = matrix$value[sorted]
  )
}

# A matching under other numbers of its `columns` and its `rows`. NULL changes none.
renumbered_partners <- function(partner, columns, rows) {
  renamed(partner[columns %||% TRUE], if (!is.null(rows)) order(rows))
}

# The `cycles` and the `clusters` of a side, where it has them, under its own `numbers`.
renumbered_cycles <- function(side, numbers) {
  for (k in intersect(seq_along(side[["cycles"]]), seq_along(numbers))) {
    chains <- side$cycles[[k]]
    sizes <- diff(chains$start)[numbers[[k]]]
    terms <- sequence(sizes, chains$start[numbers[[k]]] + 1L)
    side$cycles[[k]] <- list(
      start = c(0L, cumsum(sizes)), vertices = c(matrix(chains$vertices, k)[, terms]),
      coefficients = chains$coefficients[terms]
    )
  }
  if (!is.null(side[["clusters"]]) && !is.null(numbers)) {
    own <- order(numbers[[1]])
    side$clusters <- list(
      owner = own[side$clusters$owner], parent = own[side$clusters$parent[numbers[[1]]]]
    )
  }
  side
}

# What the core has computed anew for a `comparison`, under the numbers of that. The bars
# must be those that the comparison has.
renumbered_like <- function(result, comparison) {
  numbers <- lapply(comparison$sides, `[[`, "numbers")
  for (side in c("x", "y")) {
    check_same_bars(
      comparison$sides[[side]]$degrees, result$sides[[side]]$degrees, numbers[[side]]
    )
    result$sides[[side]] <- renumbered_cycles(result$sides[[side]], numbers[[side]])
  }
  for (side in names(result$maps)[!is.null(numbers$x)]) {
    ends <- c(side, if (is_single_map(comparison)) "x" else "middle")
    if (!comparison$union) ends <- rev(ends)
    result$maps[[side]] <- lapply(seq_along(result$maps[[side]]), function(k) {
      map <- result$maps[[side]][[k]]
      columns <- numbers[[ends[1]]][[k]]
      rows <- numbers[[ends[2]]][[k]]
      own <- lapply(list(rows, columns), function(x) if (!is.null(x)) order(x))
      list(
        partner = comparison$maps[[side]][[k]]$partner %||%
          renumbered_partners(map$partner, columns, rows),
        matrix = if (!is.null(map[["matrix"]])) {
          renumbered_matrix(map$matrix, own[[1]], own[[2]])
        }
      )
    })
  }
  result
}

check_same_bars <- function(stored, recomputed, numbers = NULL) {
  ends <- function(degrees, numbers) {
    lapply(seq_along(degrees), function(k) {
      bars <- degrees[[k]][intersect(c("birth", "death", "deepest"), names(degrees[[k]]))]
      if (length(bars$birth) == length(numbers[[k]])) {
        bars <- pick_bars(bars, numbers[[k]])
      }
      without_deepest(bars)
    })
  }
  same <- all.equal(ends(stored, NULL), ends(recomputed, numbers), tolerance = 1e-9)
  if (!isTRUE(same)) {
    abort_input(
      "This machine rounds differently from the one that made the object, and finds \\
       other bars in its data.",
      i = "Make it again here, with a larger {.arg tolerance}."
    )
  }
}
