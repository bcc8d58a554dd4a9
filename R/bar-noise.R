noise_p_values <- function(bars, fields) rep(NA_real_, nrow(bars))
