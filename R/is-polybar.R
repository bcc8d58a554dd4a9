#' @rdname direct_sum
#' @export
is_polybar <- function(f, dimension = NULL) {
  map <- as_map(f)
  degrees <- map$degrees
  if (!is.null(dimension)) {
    degrees <- list(map_degree(map, dimension))
  }
  all(vapply(degrees, function(degree) {
    !anyDuplicated(degree$domain$birth) && !anyDuplicated(degree$codomain$death)
  }, NA))
}
