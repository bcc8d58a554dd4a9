#' @rdname image_barcode
#' @export
cokernel_barcode <- function(f, side = NULL) quotient_barcode(f, side, kernel = FALSE)
