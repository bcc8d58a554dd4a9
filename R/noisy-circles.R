#' Random points around circles
#'
#' A cloud with known loops, for trying things out.
#'
#' @param n Whole number: the points in all, shared out by circumference.
#' @param centres Numeric matrix with two columns and one row per circle.
#' @param radii Numeric vector: one radius per circle, or one for all.
#' @param noise Number: the standard deviation added to each coordinate.
#' @return A data frame with the columns `x` and `y`, circle by circle.
#' @examples
#' plot(noisy_circles(), asp = 1)
#' @export
noisy_circles <- function(n = 300,
                          centres = rbind(c(0, 0), c(3, 0.5), c(1.9, -1.9)),
                          radii = c(1.5, 1, 0.6), noise = 0.06) {
  n <- check_count(n, "n")
  noise <- check_number(noise, "noise", 0, 1e300)
  centres <- as_points(centres, "centres")
  circles <- nrow(centres)
  if (ncol(centres) != 2 || circles == 0) {
    abort_input("{.arg centres} must have two columns and a row per circle.")
  }
  if (!is.numeric(radii) || !length(radii) %in% c(1, circles) ||
    !all(is.finite(radii) & radii > 0)) {
    abort_input(
      "{.arg radii} must be one positive number, or one for each of the \\
       {circles} circle{?s}."
    )
  }
  radii <- rep_len(radii, circles)
  ends <- round(n * cumsum(radii) / sum(radii))
  circle <- rep(seq_len(circles), diff(c(0, ends)))
  angle <- stats::runif(n, 0, 2 * pi)
  coordinate <- function(k, direction) {
    unname(centres[circle, k]) + radii[circle] * direction +
      stats::rnorm(n, sd = noise)
  }
  data.frame(x = coordinate(1, cos(angle)), y = coordinate(2, sin(angle)))
}
