#' Operations on persistence maps
#'
#' `direct_sum()` sets maps side by side, degree by degree.
#' `interval_projection()` is the paper's \eqn{P(f)}: it keeps both barcodes and
#' sends each matched bar straight to its partner. `is_polybar()` tells whether,
#' in each degree, no two domain bars share a birth and no two codomain bars a
#' death; the additive and Bauer-Lesnick matchings then agree.
#'
#' @param ... Objects of class `persistence_map` or `bar_matching`, all over
#'   one field. A map counts as zero above its own `max_dim`.
#' @param f A `persistence_map`, or a `bar_matching` made from one.
#' @param dimension Whole number: the one degree to look at, or `NULL` for all.
#' @return `is_polybar()` gives `TRUE` or `FALSE`; the others a
#'   `persistence_map`, which has no [cycles()].
#' @examples
#' bar <- function(birth, death) data.frame(birth = birth, death = death)
#' f <- matrix_map(1, bar(2, 5), bar(1, 4))
#' g <- matrix_map(0, bar(2, 6), bar(0, 3))
#' induced_matching(direct_sum(f, g))
#' is_polybar(f)
#' is_polybar(direct_sum(f, g))
#' map_matrix(interval_projection(direct_sum(f, g)))
#' @export
direct_sum <- function(...) {
  maps <- list(...)
  if (length(maps) == 0) {
    abort_input("{.fn direct_sum} needs at least one map.")
  }
  comparisons <- unname(Map(single_map, maps, paste0("..", seq_along(maps))))
  maps <- lapply(comparisons, map_of, with_matrix = TRUE)
  moduli <- vapply(maps, `[[`, integer(1), "modulus")
  other <- which(moduli != moduli[1])[1]
  if (!is.na(other)) {
    abort_input(
      "The maps must have one {.arg modulus}, but map 1 has {moduli[1]} and \\
       map {other} has {moduli[other]}."
    )
  }
  sign <- unique(vapply(maps, time_sign, 1))
  if (length(sign) > 1) {
    abort_input("Values rise in some of the maps, and fall in others.")
  }
  counts <- vapply(maps, function(map) length(map$degrees), integer(1))
  degrees <- lapply(seq_len(max(counts)), function(k) {
    parts <- lapply(maps[counts >= k], function(map) map$degrees[[k]])
    stacked <- block_diagonal(parts)
    degree <- native(cpp_number_map, stacked, control = run_control(modulus = moduli[1]))
    for (side in c("domain", "codomain")) {
      degree[[side]]$source <- stacked[[side]]$source[degree[[side]]$source]
    }
    degree
  })
  max_dim <- max(vapply(maps, `[[`, double(1), "max_dim"))
  bases <- lapply(1:2, function(k) {
    parts <- lapply(comparisons, function(comparison) bases_of(comparison)[[k]])
    if (all(lengths(parts) > 0)) unlist(parts)
  })
  new_algebraic_map(degrees, moduli[1], max_dim, sign, bases)
}

block_diagonal <- function(parts) {
  heights <- vapply(parts, function(part) length(part$codomain$birth), 1L)
  blocks <- Map(function(part, above) {
    list(
      size = diff(part$matrix$start), row = part$matrix$row + above,
      value = part$matrix$value
    )
  }, parts, cumsum(heights) - heights)
  matrix <- stack_columns(blocks)
  stacked <- function(side) {
    bars <- lapply(parts, function(part) plain_bars(part[[side]]))
    counts <- lengths(lapply(bars, `[[`, "source"))
    bars <- stack_columns(bars)
    bars$source <- bars$source + rep(cumsum(counts) - counts, counts)
    bars
  }
  list(
    domain = stacked("domain"), codomain = stacked("codomain"),
    matrix = c(list(start = c(0L, cumsum(matrix$size))), matrix)
  )
}
