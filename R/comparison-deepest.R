# In a box that is periodic on all axes, the last bar of the degree of holes may be the
# `deepest` hole, which is no class of homology. Tables show it as bar 0. The local pairs
# include it, and barcodes and the algebra leave it out.

has_deepest <- function(degree) any(degree[["deepest"]])

# From the positions of some bars in their `degree` to the numbers that users see, and
# back.
shown_bars <- function(bar, degree) {
  if (has_deepest(degree)) replace(bar, bar == length(degree$birth), 0L) else bar
}

bar_positions <- function(bar, degree) replace(bar, bar == 0, length(degree$birth))

without_deepest <- function(degree) {
  if (!has_deepest(degree)) {
    return(degree)
  }
  pick_bars(
    degree[intersect(c("birth", "death", "source"), names(degree))], !degree$deepest
  )
}

# One degree of a map. F has no entry for a deepest hole.
map_without_deepest <- function(degree) {
  ends <- c("domain", "codomain")
  if (any(vapply(degree[ends], has_deepest, NA))) {
    degree[ends] <- lapply(degree[ends], without_deepest)
    columns <- seq_along(degree$domain$birth)
    degree$partner <- degree$partner[columns]
    if (!is.null(degree[["matrix"]])) {
      degree$matrix$start <- degree$matrix$start[c(1, columns + 1)]
    }
  }
  degree
}

# The `columns` of a matching as the core gives them, with each deepest hole as bar 0; or
# without it, unless the `method` is the local one. `sides` has the degrees of the two
# sides, under the prefixes of their columns.
with_deepest_rows <- function(columns, sides, method) {
  for (prefix in names(sides)) {
    name <- paste0(prefix, "_bar")
    for (k in which(vapply(sides[[prefix]], has_deepest, NA))) {
      rows <- which(columns$dimension == k - 1)
      columns[[name]][rows] <- shown_bars(columns[[name]][rows], sides[[prefix]][[k]])
      if (method != "local") columns <- pick_bars(columns, !columns[[name]] %in% 0)
    }
  }
  columns
}

# Adds the deepest hole to some `bars` of a side, if they are all the others of its
# degree.
with_deepest_bar <- function(bars, degrees) {
  k <- Position(has_deepest, degrees)
  count <- if (!is.na(k)) length(degrees[[k]]$birth)
  listed <- bars$bar[bars$dimension == k - 1]
  if (is.na(k) || 0 %in% listed || length(unique(listed)) < count - 1) {
    return(bars)
  }
  deepest <- list(
    row = NA, dimension = k - 1L, bar = 0L, birth = degrees[[k]]$birth[count],
    death = degrees[[k]]$death[count]
  )
  Map(c, bars, deepest[names(bars)])
}
