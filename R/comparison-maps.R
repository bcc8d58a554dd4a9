# The persistence maps of a comparison, in the form that the algebra takes.
#
# A map has its `modulus`, `max_dim`, `sign` and `bound`. Each of its `degrees` has the
# bars of the `domain` and the `codomain`, the `partner` of each column in P_f, and F as
# its `matrix`, all by the numbers of the bars. The degrees may stop where no bars follow.

check_comparison <- function(x, arg) {
  if (!inherits(x, c("persistence_map", matching_classes))) {
    abort_input(
      "{.arg {arg}} must be a {.cls persistence_map} or a matching, not {describe(x)}.",
      i = "Pass a result of {.fn persistence_map} or of a function {.code match_*()}."
    )
  }
  comparison_of(x, arg)
}

# The one map in `f`.
as_map <- function(f, arg = "f", with_matrix = FALSE) {
  map_of(single_map(f, arg), with_matrix = with_matrix)
}

single_map <- function(f, arg) {
  comparison <- check_comparison(f, arg)
  if (!is_single_map(comparison)) {
    abort_input(
      "{.arg {arg}} is a comparison of two maps, but one map is needed.",
      i = "{.fn map_matrix} and {.fn image_barcode} take either of them as {.arg side}."
    )
  }
  comparison
}

# The map between the middle and one side. `side` is the user's.
map_of <- function(comparison, side = NULL, with_matrix = FALSE) {
  single <- is_single_map(comparison)
  chosen <- check_side(side, comparison)
  if (chosen == "middle" || identical(side, "middle")) {
    abort_input(
      "{.arg side} picks the map between the middle and one of the other sides.",
      i = "Use {.val x} or {.val y}."
    )
  }
  if (!single || (with_matrix && chosen == "y")) {
    comparison <- completed(comparison)
  }
  ends <- c(chosen, if (single) "x" else "middle")
  ends <- comparison$sides[if (comparison$union) ends else rev(ends)]
  degrees <- Map(
    function(domain, codomain, map) c(list(domain = domain, codomain = codomain), map),
    ends[[1]]$degrees, ends[[2]]$degrees,
    comparison$maps[[chosen]] %||% lapply(comparison$sides$x$degrees, function(bars) {
      diagonal_map(seq_along(bars$birth))
    })
  )
  c(comparison$settings[c("modulus", "max_dim")], list(
    sign = comparison$sign, bound = comparison[["sample"]]$bound,
    degrees = lapply(degrees, map_without_deepest)
  ))
}

# The map that sends each column straight to its partner.
diagonal_map <- function(partner) {
  matched <- !is.na(partner)
  list(partner = partner, matrix = list(
    start = c(0L, cumsum(matched)), row = partner[matched], value = rep(1L, sum(matched))
  ))
}

# A map that comes from no filtrations. `bases` name those of its codomain and its domain,
# where match_maps() can tell by the `source` of equal bars which is which.
new_algebraic_map <- function(degrees, modulus, max_dim = 0, sign = 1,
                              bases = list(NULL, NULL)) {
  side <- function(name, basis) list(degrees = lapply(degrees, `[[`, name), basis = basis)
  seal_comparison(list(
    how = "map", union = TRUE, settings = list(max_dim = max_dim, modulus = modulus),
    sign = sign, end_time = Inf,
    sides = list(x = side("codomain", bases[[1]]), y = side("domain", bases[[2]])),
    maps = list(y = lapply(degrees, `[`, c("partner", "matrix"))),
    local = lapply(degrees, `[[`, "local")
  ))
}

is_complete <- function(comparison) !is.null(comparison[["maps"]]$y[[1]][["matrix"]])

# The comparison with its middle and its matrices, and for a single map the cycles.
completed <- function(comparison) {
  if (is_complete(comparison)) {
    return(comparison)
  }
  check_has_middle(comparison)
  result <- if (is_single_map(comparison)) {
    recomputed_map(comparison)
  } else {
    remembered(list(comparison, "maps"), run_comparison(
      comparison, do.call(run_control, comparison$settings), "maps"
    ))
  }
  result <- renumbered_like(result, comparison)
  for (side in names(result$sides)) {
    own <- Filter(length, comparison$sides[[side]])
    comparison$sides[[side]] <- replace(result$sides[[side]], names(own), own)
  }
  replace(comparison, "maps", result["maps"])
}

recomputed_map <- function(comparison, complete = TRUE) {
  frames <- comparison$frames
  frames[[1]]$own_numbers <- comparison[["own_numbers"]]
  remembered(list(comparison, complete), native_map(
    frames[[2]], frames[[1]], comparison[["sets"]] %||% comparison$middle$maps[[2]],
    job_control(frames[[1]], comparison$settings), complete
  ))
}

check_has_middle <- function(comparison) {
  if (!is.null(comparison[["slack"]])) {
    abort_input(
      "With {.arg slack}, features are paired by their overlaps, so there is no middle \\
       and no persistence map.",
      i = "Compare the masks with {.code slack = 0}."
    )
  }
}

no_bars <- list(birth = double(), death = double(), source = integer())
no_entries <- list(start = 0L, row = integer(), value = integer())

map_degree <- function(map, dimension) {
  dimension <- check_count(dimension, "dimension")
  if (dimension > map$max_dim) {
    abort_input(
      "{.arg dimension} is {dimension}, but the map was computed up to degree \\
       {map$max_dim}."
    )
  }
  if (dimension < length(map$degrees)) {
    return(map$degrees[[dimension + 1]])
  }
  list(domain = no_bars, codomain = no_bars, partner = integer(), matrix = no_entries)
}

entry_columns <- function(columns) {
  rep(seq_along(columns$start[-1]), diff(columns$start))
}

bases_of <- function(comparison) unname(lapply(comparison$sides[1:2], `[[`, "basis"))

# Bars without their places. The `source` orders equal ones, and by default is their
# number.
plain_bars <- function(bars) {
  c(bars[c("birth", "death")], list(source = bars[["source"]] %||% seq_along(bars$birth)))
}
