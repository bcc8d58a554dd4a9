#' @rdname direct_sum
#' @export
interval_projection <- function(f) {
  map <- as_map(f)
  degrees <- lapply(map$degrees, function(degree) {
    matched <- !is.na(degree$partner)
    degree$matrix <- list(
      start = c(0L, cumsum(matched)), row = degree$partner[matched],
      value = rep(1L, sum(matched))
    )
    degree
  })
  fields <- map_fields(degrees, map$modulus, map$max_dim, sign = time_sign(map))
  seal(fields, "persistence_map")
}
