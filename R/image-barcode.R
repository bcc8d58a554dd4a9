#' The barcodes of the image, kernel and cokernel
#'
#' The image holds what survives the map: its bars are the overlaps of the pairs
#' in the additive matching. The kernel holds the classes of the domain that the
#' codomain has already filled in, and the cokernel those of the codomain that
#' the domain does not reach.
#'
#' @param f A `persistence_map`, or a `bar_matching` made from one. The result
#'   describes the whole map, even if the matching has been filtered.
#' @return A barcode, as from [barcode()].
#' @examples
#' m <- match_bars(quakes[c("long", "lat")], quakes$mag >= 5)
#' tail(image_barcode(m))
#' tail(kernel_barcode(m))
#' tail(cokernel_barcode(m))
#' @export
image_barcode <- function(f) {
  map_barcode(as_map(f), function(degree) {
    matched <- which(!is.na(degree$partner))
    birth <- degree$domain$birth[matched]
    death <- degree$codomain$death[degree$partner[matched]]
    sorted <- order(birth, death)
    list(birth = birth[sorted], death = death[sorted])
  })
}

map_barcode <- function(map, bars_of) {
  new_barcode(
    lapply(map$degrees, bars_of), time_sign(map), map$geometry[["sample"]]$bound
  )
}

quotient_barcode <- function(map, kernel) {
  control <- run_control(modulus = map$modulus)
  map_barcode(completed(map), function(degree) {
    native(cpp_kernel_bars, degree, kernel, control = control)
  })
}
