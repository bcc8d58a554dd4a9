#' Convert a barcode for TDA or ripserr
#'
#' phutil needs no conversion: its `as_persistence()` and its distances take a
#' barcode as it is.
#'
#' @param x A data frame with the columns `dimension`, `birth` and `death`.
#' @param to String: `"TDA"` or `"ripserr"`. Neither package need be installed.
#' @return For TDA a matrix of class `diagram`, and for ripserr a data frame of
#'   class `PHom`. Infinite bars are kept.
#' @examples
#' convert_barcode(barcode(cbind(cospi(0:5 / 3), sinpi(0:5 / 3))), "TDA")
#' @examplesIf requireNamespace("phutil", quietly = TRUE)
#' halves <- lapply(split(faithful, 1:2), function(x) {
#'   phutil::as_persistence(subset(barcode(x), dimension == 1))
#' })
#' phutil::bottleneck_distance(halves[[1]], halves[[2]], dimension = 1)
#' phutil::wasserstein_distance(halves[[1]], halves[[2]], dimension = 1)
#' @export
convert_barcode <- function(x, to = c("TDA", "ripserr")) {
  to <- check_choice(to, "to", c("TDA", "ripserr"))
  if (!is.data.frame(x) || !all(c("dimension", "birth", "death") %in% names(x))) {
    abort_input(
      "{.arg x} must be a data frame with the columns {.field dimension}, \\
       {.field birth} and {.field death}.",
      i = "Use {.fn barcode} to get one."
    )
  }
  sign <- if (is.numeric(x$birth) && is.numeric(x$death)) shown_sign(x) else 1
  rising <- if (sign < 0) -x[c("birth", "death")] else x
  bars <- lapply(check_bars(rising, "x"), `*`, sign)
  bars <- c(list(dimension = as.integer(x$dimension)), bars)
  if (to == "ripserr") {
    return(structure(list2DF(bars), class = c("PHom", "data.frame")))
  }
  ends <- c(0, bars$birth, bars$death)
  structure(
    cbind(dimension = bars$dimension, Birth = bars$birth, Death = bars$death),
    class = "diagram", maxdimension = max(0L, bars$dimension),
    scale = range(ends[is.finite(ends)]), call = quote(barmatch::barcode())
  )
}
