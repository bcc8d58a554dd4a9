# The one object that every matching carries, and that every verb reads.
#
# A comparison has the sides x and y, a middle, and a persistence map between the middle
# and each side. A single map is the comparison in which x, the codomain, is the middle
# too, and y is the domain; it stores neither the middle nor the identity map of x.
#
# how        its entry in `comparison_ways`
# union      TRUE if both maps lead into the middle, and FALSE if out of it
# settings   `max_dim` and `modulus`, and for filtrations `collapse` and `tolerance`
# sign       -1 if the user's values fall. Stored times always rise.
# end_time   the threshold, at which a bar that never dies is taken to end
# frames     the fields of the filtrations of x and y. An algebraic map has none, and a
#            subset has only those of the whole set.
# middle     unless it follows from the frames: its `fields`, the vertex `maps` between it
#            and x and y (NULL for the identity), and the `delays` of those by rounding
# sides      for `x`, `y` and the `middle`: the bars of their `degrees`, by their numbers,
#            and if they are few their `cycles` and `clusters`; see comparison-numbers.R
# maps       for `x` and `y`, and each degree: the `partner` of each column of F, and if
#            it is small the `matrix`
# local      for each degree, the local partner of each bar of the side that tables list
#            first: the domain of a single map, or else x
# cluster_end   where a cluster that never dies is taken to end, unless it stays shared
#
# Each degree of a side has `birth` and `death`. Those of x and y also have what
# shared_bars() describes. The middle, the cycles and the matrices can dwarf the data, so
# where they are not stored, completed() and side_place() work them out.
#
# These say how the vertices relate to what the user gave, and are optional:
#
# subset     TRUE if y is x on the vertices `middle$maps[[2]]`
# sets       if y is the disjoint union of several subsets, the rows of each; see
# match-sets.R
# size       the number of vertices of the codomain of a single map
# sample     for landmarks: their `rows`, their `bound`, and `all` the points
# rows       the user's row at each vertex
# side_rows  the same for each side by itself
# offset     how many of the user's rows are before those of y
# pixel_of   for a framed or enlarged image: the user's `sizes`, the `zoom` and `margin`
# names      what sentences call x and y

# For each way to compare: the `noun` for a side, the `detail` that cpp_compare() keeps of
# each bar, and the `space` in which the vertices of x and y lie:
#
# nested   those of y are among those of x
# pooled   two clouds among the same coordinates, whose vertices count on from x to y
# same     two sets of values on the same vertices
# apart    the same rows, but each side has coordinates of its own
# mapped   nothing but the vertex maps relates them
comparison_ways <- list(
  map = list(space = "nested"),
  clouds = list(noun = "cloud", space = "pooled", detail = "edges"),
  images = list(noun = "image", space = "same", detail = "pixels"),
  meshes = list(noun = "field", space = "same", detail = "edges"),
  embeddings = list(noun = "embedding", space = "apart", detail = "middle"),
  graphs = list(noun = "graph", space = "apart", detail = "middle"),
  maps = list(noun = "side", space = "mapped", detail = "middle")
)

comparison_classes <- c("persistence_map", "barmatch_comparison")
matching_classes <- c("bar_matching", "cloud_matching")

seal_comparison <- function(fields) {
  seal(fields, comparison_classes[1 + (fields$how != "map")])
}

# The sealed comparison that a table carries, or NULL.
stored_comparison <- function(x, arg = "x") {
  if (is.data.frame(x)) carried_object(x, "comparison", arg) else x
}

# The fields of the comparison in `x`, with its layout. Unless it is `checked`, there is a
# layout even for a table that has lost its data, or no longer fits them.
comparison_of <- function(x, arg = "x", checked = TRUE) {
  if (!checked) {
    fields <- tryCatch(
      unseal(stored_comparison(x), comparison_classes),
      barmatch_error = function(error) NULL
    )
    return(with_layout(
      fields %||% list(how = if (inherits(x, "bar_matching")) "map" else "clouds")
    ))
  }
  is_table <- inherits(x, matching_classes)
  if (is_table) check_matching(x, arg)
  comparison <- with_layout(unseal(stored_comparison(x, arg) %||% abort_input(
    "{.arg {arg}} does not carry its data or its maps, so its bars cannot be found.",
    i = "Use the result as it was made or only filtered, not bound to another result."
  ), comparison_classes, arg))
  if (is_table) check_rows_fit(x, comparison, arg)
  comparison
}

# Adds what follows from the stored fields. What there is two of is for x and then y.
#
# prefixes   those of their columns, which are also values of `side`
# homes      which of "domain" and "codomain" each is in the rows of as_pairs()
# titles     what tables and panels call the "domain" and the "codomain"
# pixels, grid, seams       whether the sides are images, the user's extents, and the
#                           `pixel_of` if objects are kept apart on a finer grid
# members    for "nested" sides, the vertex of x at each vertex of y
# first_vertex, first_row   how many vertices, and how many of the user's rows, are before
#                           those of each side
with_layout <- function(comparison) {
  way <- comparison_ways[[comparison$how]]
  first <- comparison$frames[[1]]
  nested <- way$space == "nested"
  pooled <- way$space == "pooled"
  subset <- isTRUE(comparison[["subset"]])
  sets <- !is.null(comparison[["sets"]])
  titles <- if (subset) {
    c(if (sets) "subsets" else "subset", "whole set")
  } else {
    c("domain", "codomain")
  }
  if (!nested) titles <- paste(c("first", "second"), way$noun)
  homes <- if (nested) c("codomain", "domain") else c("domain", "codomain")
  layout <- list(
    space = way$space, subset = subset, homes = homes,
    prefixes = if (nested) homes else c("x", "y"),
    titles = rlang::set_names(titles, c("domain", "codomain")),
    names = comparison[["names"]] %||%
      if (nested) paste("the", rev(titles)) else c("x", "y"),
    pixels = !is.null(grid_of(first)),
    grid = comparison[["pixel_of"]]$sizes %||% grid_of(first),
    seams = if (isTRUE(comparison[["pixel_of"]]$zoom > 1)) comparison$pixel_of,
    members = if (nested) comparison[["middle"]]$maps[[2]],
    rows = comparison[["rows"]] %||% comparison[["sample"]]$rows,
    first_vertex = c(0L, pooled * first$size),
    first_row = c(0L, pooled * (comparison[["offset"]] %||% first$size))
  )
  replace(comparison, names(layout), layout)
}

is_single_map <- function(comparison) comparison$how == "map"

# "x", "y" or "middle" for the user's `side`, where the middle of a single map is "x". The
# default is the side that is drawn first. `more` are further values that pass unchanged.
check_side <- function(side, comparison, more = NULL) {
  known <- c(x = "x", y = "y", middle = "middle")
  if (is_single_map(comparison)) {
    known <- c(domain = "y", codomain = "x", replace(known, "middle", "x"))
  }
  known <- c(known, rlang::set_names(more %||% character()))
  known[[check_choice(side %||% names(known), "side", names(known))]]
}

side_prefix <- function(comparison, side) comparison$prefixes[match(side, c("x", "y"))]

# The vertices at some of the user's rows.
vertices_at <- function(comparison, rows) {
  if (is.null(comparison[["rows"]])) rows else match(rows, comparison$rows)
}

# The fields of x (1) or y (2), or NULL if they were not kept.
side_fields <- function(comparison, k) {
  if (k == 2 && !is.null(comparison[["sets"]])) {
    return(sum_fields(comparison$frames[[1]], comparison$sets))
  }
  if (k == 2 && comparison$subset && !is.null(comparison$frames[[1]])) {
    return(restrict_fields(comparison$frames[[1]], comparison$members))
  }
  comparison$frames[[k]]
}

# Whether the comparison has the filtrations of both sides.
has_filtrations <- function(comparison) {
  sum(lengths(comparison[["frames"]]) > 0) == 2 - comparison$subset
}

of_masks <- function(comparison) {
  if (is_single_map(comparison)) {
    return(are_masks(Filter(length, comparison$frames)))
  }
  !is.null(comparison$sides$x$degrees[[1]][["size"]])
}

# One value for each bar of some degrees and numbers, from a `field` of a side.
side_values <- function(comparison, side, field, bars) {
  values_for(bars, lapply(comparison$sides[[side]]$degrees, `[[`, field))
}

# Rows may have been edited, or bound on from another result.
check_rows_fit <- function(x, comparison, arg) {
  foreign <- which(!x$dimension %in% (seq_along(comparison$sides$x$degrees) - 1))
  for (side in c("x", "y")) {
    bars <- side_bars(x, side_prefix(comparison, side))
    known <- lapply(comparison$sides[[side]]$degrees, `[`, c("birth", "death"))
    places <- stacked_places(x$dimension, bars$bar, lengths(lapply(known, `[[`, 1)))
    known <- stack_columns(known)
    for (end in c("birth", "death")) {
      times <- comparison$sign * known[[end]][places]
      if (!identical(times, bars[[end]]) || sum(is.na(places)) > sum(is.na(bars$bar))) {
        fits <- times == bars[[end]] | (is.na(bars$bar) & is.na(bars[[end]]))
        foreign <- c(foreign, which(!fits %in% TRUE))
      }
    }
  }
  if (length(foreign) > 0) {
    abort_input(
      "Row {min(foreign)} of {.arg {arg}} was edited, or comes from another result, so \\
       it does not fit the data that {.arg {arg}} carries.",
      i = "Use the result as it was made, or only filtered."
    )
  }
}

# NULL for a table that no longer carries its comparison, or does not fit it.
try_comparison <- function(x) {
  tryCatch(comparison_of(x), barmatch_error = function(error) NULL)
}
