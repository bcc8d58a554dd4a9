# The chance that noise gives a bar so long for its birth. Among the bars of points that
# are drawn independently, log log(death / birth) follows one law up to a shift: an
# empirical finding of Bobrowski and Skraba (2023).
noise_p_values <- function(bars, fields) {
  p_values <- rep(NA_real_, nrow(bars))
  if (!has_trait(fields, "spatial") || is_weighted(fields) || fields$threshold < Inf ||
    fields$metric != "euclidean") {
    return(p_values)
  }
  power <- if (kind_of(fields)$family == "alpha") 1 / 2 else 1
  for (rows in split(seq_along(p_values), replace(bars$dimension, bars$dimension == 0, NA))) {
    ratios <- log(bars$death[rows] / bars$birth[rows])
    # Rounded data ties bars, and has none of the very short ones that set the shift.
    if (length(rows) < 10 || is_rounded(bars$birth[rows], bars$death[rows])) next
    levels <- power * (log(ratios) - mean(log(ratios))) + digamma(1)
    p_values[rows] <- pmin(1, length(rows) * exp(-exp(levels)))
  }
  p_values
}

is_rounded <- function(births, deaths) mean(duplicated(signif(c(births, deaths), 9))) > 0.1
