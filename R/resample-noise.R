# The chance that noise gives a bar so long for its birth. Among the bars of points that
# are drawn independently, log log(death / birth) follows one law up to a shift: an
# empirical finding of Bobrowski and Skraba (2023).
noise_p_values <- function(bars, fields) {
  p_values <- rep(NA_real_, nrow(bars))
  law <- kind_of(fields)$noise
  if (is.null(law) || is_weighted(fields) || fields$threshold < Inf ||
    fields$metric != "euclidean") {
    return(p_values)
  }
  degrees <- replace(bars$dimension, bars$dimension < law$degree, NA)
  for (rows in split(seq_along(p_values), degrees)) {
    levels <- log(log(bars$death[rows] / bars$birth[rows]))
    # Coarse rounding leaves only a few shapes of bar.
    if (length(rows) < 10 || mean(duplicated(round(levels, 7))) > 0.5) next
    levels <- (levels - mean(levels)) / law$spread + digamma(1)
    p_values[rows] <- pmin(1, length(rows) * exp(-exp(levels)))
  }
  p_values
}
