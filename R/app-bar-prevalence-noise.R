# The chance that noise gives a bar so long for its birth. Among the bars of points that
# are drawn independently, log log(death / birth) follows one law up to a shift: an
# empirical finding of Bobrowski and Skraba (2023).
noise_p_values <- function(bars, fields) {
  p_values <- rep(NA_real_, nrow(bars))
  law <- kind_of(fields)$noise
  if (is.null(law) || is_weighted(fields) || fields$threshold < Inf ||
    fields$metric != "euclidean" || !is.null(c(fields[["box"]], fields[["radii"]]))) {
    return(p_values)
  }
  degrees <- replace(bars$dimension, bars$dimension < law$degree, NA)
  for (rows in split(seq_along(p_values), degrees)) {
    levels <- log(log(bars$death[rows] / bars$birth[rows]))
    # Coarse rounding leaves only a few shapes of bar.
    if (mean(duplicated(round(levels, 7))) > 0.5) next
    # A few bars do not tell the shift. That of loops in the plane is the highest known.
    shift <- if (length(rows) >= 10) mean(levels) else law[["highest_shift"]] %||% NA
    levels <- (levels - shift) / law$spread + digamma(1)
    p_values[rows] <- pmin(1, length(rows) * exp(-exp(levels)))
  }
  p_values
}

# The law needs independent points, and the rows of a series are not. Gives NULL unless
# the rows follow each other; and else the least `step` at which they do not, or NA.
series_step <- function(fields, control) {
  follow <- function(step) {
    rows <- seq(1, fields$size, by = step)
    tree <- population_tree(restrict_fields(fields, rows), control, TRUE)
    nearest <- tree$neighbours[1, ]
    adjacent <- sum(abs(nearest - seq_along(rows)) == 1, na.rm = TRUE)
    chance <- stats::pbinom(adjacent - 1, length(rows), min(1, 2 / length(rows)), FALSE)
    adjacent > 0.3 * length(rows) && chance < 1e-3
  }
  if (fields$size < 3 || !follow(1)) {
    return(NULL)
  }
  steps <- unique(round(1.5^(2:30)))
  Find(Negate(follow), steps[steps <= fields$size / 30]) %||% NA
}
