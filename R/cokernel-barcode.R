#' @rdname image_barcode
#' @export
cokernel_barcode <- function(f) quotient_barcode(as_map(f), kernel = FALSE)
