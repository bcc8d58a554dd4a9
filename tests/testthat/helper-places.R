# The local matching from its definition, on a dense matrix: for each domain bar its
# codomain bar, or NA.
reference_local <- function(f, domain, codomain, modulus = 2) {
  partner <- rep(NA_integer_, ncol(f))
  for (row in rev(order(codomain$death, codomain$birth))) {
    end <- codomain$death[row]
    # Cancels the entry of one column by another, and gives it the bar of that sum.
    cancel <- function(j, by) {
      f[, j] <<- (f[row, by] * f[, j] - f[row, j] * f[, by]) %% modulus
      domain$birth[j] <<- max(domain$birth[c(j, by)])
      domain$death[j] <<- max(domain$death[c(j, by)])
    }
    open <- which(f[row, ] != 0 & is.na(partner) & domain$birth < end)
    chain <- integer()
    for (j in open[order(domain$birth[open], domain$death[open])]) {
      outer <- chain[domain$death[chain] <= domain$death[j]]
      if (length(outer) > 0) cancel(j, outer[1]) else chain <- c(chain, j)
    }
    if (length(chain) == 0) next
    k <- sum(domain$birth[chain] <= (domain$birth[chain[1]] + end) / 2)
    for (i in seq_len(k - 1)) cancel(chain[i], chain[i + 1])
    for (i in rev(seq_along(chain)[-seq_len(k)])) cancel(chain[i], chain[i - 1])
    partner[chain[k]] <- row
  }
  partner
}

# The same for one degree of a map between filtrations, as the matched intervals.
reference_local_pairs <- function(f, dimension, modulus = 2) {
  bars <- lapply(c("domain", "codomain"), function(side) {
    all <- barcode(f, side)
    as.list(all[all$dimension == dimension, c("birth", "death")])
  })
  entries <- as.matrix(map_matrix(f, dimension))
  partner <- if (dimension > 0) {
    reference_local(entries, bars[[1]], bars[[2]], modulus)
  } else {
    ends <- unlist(bars)
    last <- max(ends[ends < Inf]) + 1e-9
    dual <- lapply(bars, function(x) list(birth = -pmin(x$death, last), death = -x$birth))
    match(
      seq_len(ncol(entries)), reference_local(t(entries), dual[[2]], dual[[1]], modulus)
    )
  }
  pairs <- cbind(list2DF(bars[[1]]), list2DF(bars[[2]])[partner, ])
  sort_rows(pairs[!is.na(partner), ])
}

shaken <- function(x, sd) x + stats::rnorm(length(x), sd = sd)

square_grid <- function(n) unname(as.matrix(expand.grid(seq_len(n), seq_len(n)))) + 0

honeycomb <- function(n) {
  cell <- expand.grid(i = seq_len(n), j = seq_len(n))
  lower <- cbind(sqrt(3) * (cell$i + cell$j %% 2 / 2), 1.5 * cell$j)
  rbind(lower, cbind(lower[, 1], lower[, 2] + 1))
}

# Points round two holes side by side, and as `filling` those in the left, larger hole.
holes_side_by_side <- function() {
  x <- cbind(stats::runif(600, 0, 10), stats::runif(600, 0, 6))
  from <- function(centre) sqrt((x[, 1] - centre)^2 + (x[, 2] - 3)^2)
  kept <- from(6.5) > 1.45
  list(points = x[kept, ], filling = (from(3.4) < 1.55)[kept])
}

# How far apart the tight loops of the long pairs of a matching of two sides lie.
loop_offsets <- function(m, min_length) {
  long <- m[m$dimension == 1 & m$status == "matched", ]
  long <- long[abs(long$x_death - long$x_birth) > min_length, ]
  centres <- lapply(c("x", "y"), function(side) {
    bar <- long[[paste0(side, "_bar")]]
    steps <- cycles(m, side, bar = bar, tight = TRUE)
    places <- as.matrix(steps[-seq_len(match("vertex", names(steps)))])
    (rowsum(places, steps$bar) / c(table(steps$bar)))[as.character(bar), , drop = FALSE]
  })
  unname(sqrt(rowSums((centres[[1]] - centres[[2]])^2)))
}
