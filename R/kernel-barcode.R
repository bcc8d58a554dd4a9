#' @rdname image_barcode
#' @export
kernel_barcode <- function(f) quotient_barcode(as_map(f), kernel = TRUE)
