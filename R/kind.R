# What all filtrations share: their fields, and their form for the core.

# The one place where R asks for the kind of a filtration. The kind "k" is the list
# `k_kind`, in which all but the first five entries are optional.
#
# family     a name that two kinds share if there are maps between them
# noun       what a vertex is called, in the singular and the plural
# tolerance  the default of that option
# describe   function(fields): a phrase for print()
# native     function(fields, tolerance): the list that read_filtration() takes in C++
# least_tolerance  what a smaller one is raised to
# table      function(fields): the columns of as.data.frame()
# restrict   function(fields, rows): the fields that change on some rising vertices
# places     function(fields): coordinates for the vertices
# rows       function(subset, fields): row numbers from a form of subset of its own
# entry      function(fields): when each vertex enters, if clusters grow by vertices
# grid       function(fields): the extents of an image, whose vertices are its pixels
# axes       function(fields): the dimension of the space that it fills, if it has holes
# middle     function(x, y, union): the `fields` of the union or the intersection of two
#            filtrations, with their two vertex `maps` unless these are the identity
# check_same function(x, y, args): refuses two filtrations on different pixels or meshes
# noise      the lowest `degree` in which bars of noise follow a known law, that law's
#            `spread`, and the `highest_shift` that it is known to have
# fixed      TRUE if vertices have the same numbers in a subset and under every map
# spatial    TRUE if `values` are points, of which any union is a filtration too
# sampled    TRUE if a sample of the vertices approximates the whole
# cliques    TRUE if each clique enters with its last edge, so that edges can be collapsed
# rips       TRUE if, beyond that, every pair of vertices has an edge of its distance
kind_of <- function(fields) get(paste0(uncollapsed(fields)$kind, "_kind"), topenv())

has_trait <- function(fields, trait) isTRUE(kind_of(fields)[[trait]])

# The extents of an image, or NULL for any other filtration, or none.
grid_of <- function(fields) {
  grid <- if (!is.null(fields)) kind_of(fields)$grid
  if (!is.null(grid)) grid(fields)
}

# A copy, since data.table and others change the user's vectors in place.
new_filtration <- function(fields, class) {
  seal(rlang::duplicate(fields), c(class, "barmatch_filtration"))
}

# The fields of a filtration, from any object that can stand for one.
as_filtration <- function(x, threshold = Inf, metric = NULL, arg = "x", box = NULL) {
  if (!is.null(box) && (inherits(x, "barmatch_filtration") || is_graph(x))) {
    abort_input("{.arg box} applies to points, and not to a filtration or a graph.")
  }
  if (inherits(x, "barmatch_filtration")) {
    check_no_metric(metric, arg)
    fields <- unseal(x, "barmatch_filtration", arg)
    with_threshold(fields, check_threshold(threshold, fields), arg)
  } else if (is_graph(x)) {
    check_no_metric(metric, arg)
    flag_fields(x, NULL, threshold, arg)
  } else {
    rips_fields(x, threshold, metric, arg, box)
  }
}

# Times always rise. Where users see falling values, the times are their negatives.
time_sign <- function(fields) fields[["sign"]] %||% 1

check_threshold <- function(threshold, fields) {
  threshold <- check_number(in_units(threshold, fields, "threshold"), "threshold")
  if (threshold == Inf) Inf else time_sign(fields) * threshold
}

with_threshold <- function(fields, threshold, arg) {
  if (threshold >= fields$threshold) {
    return(fields)
  }
  if (!is.null(fields[["prepared"]])) {
    abort_input(
      "{.arg {arg}} was prepared with another {.arg threshold}.",
      i = "Give the threshold to {.fn prepare_codomain} instead."
    )
  }
  fields$threshold <- threshold
  if (is_collapsed(fields)) {
    fields$original$threshold <- threshold
  }
  fields
}

# The filtration on some rising `rows`.
restrict_fields <- function(fields, rows) {
  fields <- unprepared(uncollapsed(fields))
  changed <- kind_of(fields)$restrict(fields, rows)
  fields[names(changed)] <- changed
  fields$births <- fields[["births"]][rows]
  fields$radii <- fields[["radii"]][rows]
  fields$labels <- fields$marks <- NULL
  fields$size <- if (has_trait(fields, "fixed")) fields$size else length(rows)
  fields
}

is_collapsed <- function(fields) !is.null(fields[["original"]])

uncollapsed <- function(fields) fields[["original"]] %||% fields

unprepared <- function(fields) fields[names(fields) != "prepared"]

vertex_places <- function(fields) {
  places <- if (!is.null(fields)) kind_of(fields)$places
  if (!is.null(places)) places(uncollapsed(fields))
}

check_valid_degrees <- function(fields, max_dim, arg) {
  if (is_collapsed(fields) && max_dim > fields$valid_to) {
    abort_input(
      "{.arg {arg}} was collapsed by a rule that keeps degrees 0 and 1 only, \\
       but {.arg max_dim} is {max_dim}.",
      i = "Collapse it again with {.code max_dim = Inf}."
    )
  }
}

native_filtration <- function(fields, tolerance) {
  if (!is.null(fields[["sum"]])) {
    return(native_sum(fields$sum$whole, fields$sum$sets, tolerance))
  }
  native <- kind_of(fields)$native(uncollapsed(fields), tolerance)
  threshold <- fields$threshold
  # What rounding alone puts past the threshold still enters.
  native$threshold <- threshold + if (is.finite(threshold)) {
    tolerance * abs(threshold) +
      min(2 * max(0, native[["roundoff"]]), 1e-4 * abs(threshold))
  } else {
    0
  }
  native[c("storage", "sweep")] <- list(hooks$storage, hooks$sweep)
  if (is_collapsed(fields)) native_collapse(fields, native, tolerance) else native
}

# The list that the C++ entry points take as a codomain.
native_codomain <- function(fields, tolerance) {
  filtration <- native_filtration(fields, tolerance)
  prepared <- current_preparation(fields)
  if (!is.null(prepared$distances)) {
    filtration[c("values", "dimensions")] <- list(prepared$distances, 0L)
  }
  list(
    filtration = filtration, original = filtration[["original"]] %||% filtration,
    side = prepared$side
  )
}

#' @export
as.data.frame.barmatch_filtration <- function(x, ...) {
  fields <- unseal(x, "barmatch_filtration")
  table <- kind_of(fields)$table %||% abort_input(
    "{.arg x}, with {describe_filtration(fields)}, does not list its cells."
  )
  list2DF(table(fields))
}

#' @export
print.barmatch_filtration <- function(x, ...) {
  warn_unused(...)
  fields <- unseal(x, "barmatch_filtration")
  cat("<", class(x)[1], "> ", describe_filtration(fields), "\n", sep = "")
  if (is_collapsed(fields)) {
    cat(sprintf(
      "Collapsed from %s; valid in %s\n", counted(fields$passes$edges[1], "edge"),
      if (is.finite(fields$valid_to)) "degrees 0 and 1" else "every degree"
    ))
    print(fields$passes, row.names = FALSE)
  }
  if (!is.null(fields[["prepared"]])) {
    settings <- fields$prepared$settings
    cat(sprintf(
      "Prepared up to degree %d over Z/%d\n", settings$max_dim, settings$modulus
    ))
  }
  invisible(x)
}

describe_filtration <- function(fields) {
  paste0(
    kind_of(fields[names(fields) != "original"])$describe(fields),
    if (fields$threshold < Inf) {
      paste(
        if (time_sign(fields) > 0) ", up to" else ", down to",
        format(time_sign(fields) * fields$threshold)
      )
    }
  )
}

counted <- function(n, one, many = paste0(one, "s")) {
  paste(
    formatC(n, format = "d", big.mark = ","), ifelse(n == 1, one, many)
  )
}
