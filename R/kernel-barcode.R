#' @rdname image_barcode
#' @export
kernel_barcode <- function(f, side = NULL) {
  quotient_barcode(map_of(check_comparison(f, "f"), side, with_matrix = TRUE), TRUE)
}
