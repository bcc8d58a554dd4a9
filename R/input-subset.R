# From the ways of naming a subset to row numbers.

# Rising row numbers of `filtration`, which was made from `x`.
subset_rows <- function(subset, filtration, x) {
  if (missing(subset)) {
    abort_input(
      "{.arg subset} is missing.",
      i = "For the bars of {.arg x} alone, use {.fn barcode}."
    )
  }
  size <- filtration$size
  subset <- from_igraph(subset, x)
  own <- kind_of(filtration)$rows
  rows <- if (!is.null(own)) own(subset, filtration)
  if (!is.null(rows)) {
    return(rows)
  }
  if (is.logical(subset) && NCOL(subset) == 1) {
    named <- if (length(subset) == size) filtration[["labels"]]
    return(logical_rows(in_order_of(subset, named, "subset"), size))
  }
  is_table <- length(dim(subset)) == 2 || inherits(subset, "sfc") ||
    is_point_pattern(subset)
  if (is_table) {
    return(table_rows(subset, filtration))
  }
  if (is.character(subset) || is.factor(subset)) {
    return(named_rows(as.character(subset), filtration, x))
  }
  if (!is.numeric(subset)) {
    abort_input(
      "{.arg subset} must be logical, row numbers, row names or a table of \\
       points, not {describe(subset)}."
    )
  }
  numbered_rows(subset, size)
}

# The numbers of igraph's vertices hold only in the graph that they were taken from.
from_igraph <- function(subset, x) {
  if (inherits(subset, "igraph.es")) {
    abort_input(
      "{.arg subset} holds edges, but a subset is one of vertices.",
      i = "For their ends, use {.code unique(c(igraph::ends(x, subset)))}. To keep only \\
           these edges, pass that graph and {.arg x} to {.fn persistence_map}."
    )
  }
  if (!inherits(subset, "igraph.vs")) {
    return(subset)
  }
  foreign <- inherits(x, "igraph") &&
    !identical(igraph::graph_id(subset), igraph::graph_id(x))
  if (!is.null(names(subset)) && (foreign || !inherits(x, "igraph"))) {
    return(names(subset))
  }
  if (foreign) {
    abort_input(
      "{.arg subset} has unnamed vertices of another graph, whose numbers may differ.",
      i = "Name the vertices of {.arg x} before you take a subgraph, or pass \\
           {.code as.integer(subset)} if the numbers are those of {.arg x}."
    )
  }
  as.integer(subset)
}

numbered_rows <- function(subset, size) {
  if (length(subset) == size && size > 1 && all(subset %in% 0:1)) {
    abort_input(
      "{.arg subset} holds a 0 or 1 for each point, but numbers are taken as rows.",
      i = "Use {.code as.logical(subset)}."
    )
  }
  if (length(subset) > 0 && isTRUE(max(subset) < 0)) {
    return(seq_len(size)[-check_indices(-subset, "-subset", size)])
  }
  distinct_rows(check_indices(subset, "subset", size), subset)
}

logical_rows <- function(subset, size) {
  if (length(subset) != size) {
    abort_input(
      "{.arg subset} has {length(subset)} logical value{?s}, but {.arg x} has \\
       {size} point{?s}.",
      i = "Give one for each point, or give row numbers."
    )
  }
  if (anyNA(subset)) {
    abort_input(
      "{.arg subset} is NA in {name_places('position', which(is.na(subset)))}.",
      i = "Use {.code which(subset)} to leave those points out."
    )
  }
  which(as.vector(subset))
}

distinct_rows <- function(rows, given) {
  again <- which(duplicated(rows))
  if (length(again) > 0) {
    abort_input(
      "{.arg subset} repeats {name_places('row', unique(given[again]))}, in \\
       {name_places('position', again)}.",
      i = "Use {.code unique(subset)}."
    )
  }
  sort(rows)
}

named_rows <- function(names, filtration, x) {
  if (has_marks(x)) {
    return(marked_rows(names, pattern_marks(x)))
  }
  labels <- filtration$labels %||% as.character(seq_len(filtration$size))
  is_column <- length(names) == 1 && is.data.frame(x) &&
    is.logical(x[[names]]) && !names %in% labels
  if (is_column) {
    return(logical_rows(x[[names]], filtration$size))
  }
  rows <- match(names, labels)
  if (anyNA(rows)) {
    abort_input(
      "{.arg subset} has {name_places('name', backticked(names[is.na(rows)]))} \\
       not among the row names of {.arg x}."
    )
  }
  unclear <- intersect(names, labels[duplicated(labels)])
  if (length(unclear) > 0) {
    abort_input(
      "{.arg x} has several rows named {.val {unclear[1]}}.",
      i = "Give {.arg subset} as row numbers or a logical vector."
    )
  }
  distinct_rows(rows, names)
}

# Whether `x` is a point pattern, or a filtration of one that has types.
has_marks <- function(x) {
  is_point_pattern(x) || (inherits(x, "barmatch_filtration") && !is.null(x[["marks"]]))
}

# The one factor among the marks, or NULL.
factor_marks <- function(x) {
  marks <- if (is_point_pattern(x)) spatstat.geom::marks(x) else x[["marks"]]
  if (!is.null(dim(marks))) {
    marks <- Filter(is.factor, as.list(as.data.frame(marks)))
    marks <- if (length(marks) == 1) marks[[1]]
  }
  if (is.factor(marks) || is.character(marks)) as.factor(marks)
}

pattern_marks <- function(x) {
  factor_marks(x) %||% abort_input(
    "To use its types, {.arg x} must have exactly one factor of marks.",
    i = "Give a vector with a value for each point instead."
  )
}

marked_rows <- function(names, marks) {
  unknown <- setdiff(names, levels(marks))
  if (length(unknown) > 0) {
    abort_input(
      "{.arg subset} names {.val {unknown}}, but the marks of {.arg x} are \\
       {.val {levels(marks)}}."
    )
  }
  which(marks %in% names)
}

table_rows <- function(subset, filtration) {
  if (!has_trait(filtration, "spatial")) {
    abort_input(
      "{.arg subset} is a table, but {.arg x} has no coordinates to look it \\
       up in.",
      i = "Give a vector of row numbers."
    )
  }
  whole <- filtration$values
  # Taking rows of a table drops the mark of its label columns.
  if (is.data.frame(subset) && !is.null(colnames(whole)) &&
    all(colnames(whole) %in% names(subset))) {
    attr(subset, "label_columns") <- setdiff(names(subset), colnames(whole))
  }
  measured <- list(crs = crs_of(subset), units = units_of(subset))
  part <- as_points(subset, "subset") * unit_ratio(filtration, measured, "subset")
  if (is.matrix(subset) && ncol(part) == 1 && ncol(whole) > 1) {
    return(subset_rows(part[, 1], filtration))
  }
  found <- match_points(
    wrapped_points(align_columns(part, whole, "subset"), filtration), whole
  )
  if (anyNA(found$any)) {
    abort_input(
      "The points in {name_places('row', which(is.na(found$any)))} of \\
       {.arg subset} do not occur in {.arg x}.",
      i = "For two clouds of which neither contains the other, use \\
           {.fn match_clouds}."
    )
  }
  sort(found$copy)
}

# `x` without a column that `name` picks as a label, so that it is no coordinate.
with_label_column <- function(x, name) {
  if (is.data.frame(x) && rlang::is_string(name) && name %in% names(x)) {
    attr(x, "label_columns") <- c(attr(x, "label_columns"), name)
  }
  x
}

with_subset_column <- function(x, subset) {
  named <- !missing(subset) && is.data.frame(x) && rlang::is_string(subset)
  if (named && is.logical(x[[subset]])) with_label_column(x, subset) else x
}
