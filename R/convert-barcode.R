#' Hand a barcode to TDA, ripserr or phutil
#'
#' phutil needs no conversion: its `as_persistence()` and its distances take a
#' barcode as it is.
#'
#' @section Falling bars:
#' In a superlevel filtration a bar is born at a high value and dies at a lower one. TDA
#' keeps such bars as they are, in the columns `dimension`, `Death` and `Birth`. ripserr
#' and phutil need each birth before its death, so they get the negated values, which are
#' the sublevel bars of `-x`. That keeps all lengths and all distances between diagrams.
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
  bars <- c(
    list(dimension = as.integer(x$dimension)),
    check_bars(in_times(plain_table(x)[c("birth", "death")], sign), "x")
  )
  if (to == "ripserr") {
    return(structure(list2DF(bars), class = c("PHom", "data.frame")))
  }
  ends <- cbind(Birth = sign * bars$birth, Death = sign * bars$death)
  structure(
    cbind(dimension = bars$dimension, ends[, if (sign > 0) 1:2 else 2:1, drop = FALSE]),
    class = "diagram", maxdimension = max(0L, bars$dimension),
    scale = range(0, ends[is.finite(ends)]), call = quote(barmatch::barcode())
  )
}

# Without this, phutil takes the table for a data frame, and drops all falling bars.
#' @exportS3Method phutil::as_persistence
as_persistence.barmatch_result <- function(x, ...) { # nolint: object_name_linter.
  if (inherits(x, matching_classes)) {
    abort_input(
      "{.arg x} is a matching, which has two barcodes.",
      i = "Take one out with {.code barcode(x, \"x\")} or {.code barcode(x, \"y\")}."
    )
  }
  bars <- plain_table(x)
  phutil::as_persistence(in_times(bars, shown_sign(bars)), ...)
}
