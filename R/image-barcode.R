#' The barcodes of the image, kernel and cokernel
#'
#' The image holds what survives the map: its bars are the overlaps of the pairs
#' in the additive matching. The kernel holds the classes of the domain that the
#' codomain has already filled in, and the cokernel those of the codomain that
#' the domain does not reach.
#'
#' @inheritParams map_matrix
#' @param f A `persistence_map`, or any matching. The result describes the whole map, even
#'   if the matching has been filtered.
#' @return A barcode, as from [barcode()].
#' @examples
#' m <- match_bars(quakes[c("long", "lat")], quakes$mag >= 5)
#' tail(image_barcode(m))
#' tail(kernel_barcode(m))
#' tail(cokernel_barcode(m))
#'
#' # The loops of the union that the second cloud does not bring
#' set.seed(1)
#' pairs <- match_clouds(noisy_circles(100), noisy_circles(100))
#' subset(cokernel_barcode(pairs, "y"), dimension == 1)
#' @export
image_barcode <- function(f, side = NULL) {
  map_barcode(map_of(check_comparison(f, "f"), side), image_bars)
}

image_bars <- function(degree) {
  matched <- which(!is.na(degree$partner))
  birth <- degree$domain$birth[matched]
  death <- degree$codomain$death[degree$partner[matched]]
  sorted <- order(birth, death)
  list(birth = birth[sorted], death = death[sorted])
}

map_barcode <- function(map, bars_of) {
  new_barcode(lapply(map$degrees, bars_of), map$sign, map$bound)
}

quotient_barcode <- function(map, kernel) {
  control <- run_control(modulus = map$modulus)
  map_barcode(map, function(degree) {
    native(cpp_kernel_bars, degree, kernel, control = control)
  })
}
