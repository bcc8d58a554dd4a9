#' @rdname image_barcode
#' @export
kernel_barcode <- function(f, side = NULL) quotient_barcode(f, side, kernel = TRUE)
