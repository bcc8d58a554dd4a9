#' @rdname direct_sum
#' @export
interval_projection <- function(f) {
  comparison <- single_map(f, "f")
  map <- map_of(comparison)
  degrees <- lapply(map$degrees, function(degree) {
    c(
      lapply(degree[c("domain", "codomain")], plain_bars), diagonal_map(degree$partner),
      list(local = degree$partner)
    )
  })
  new_algebraic_map(degrees, map$modulus, map$max_dim, map$sign, bases_of(comparison))
}
