# How often each finding is reported where it is false, and where it is true.
# Usage: sentences.R [pattern of rows]
source("bench/common.R")
library(barmatch)
options(barmatch.threads = 1)

blobs <- function(type, columns = 5, gap = 6) {
  gap * diag(columns)[type, ] + stats::rnorm(columns * length(type))
}
types <- function(n, shares) sample(4, n, TRUE, shares)
patient_shares <- function() c(5, 3, 2, 2) * exp(stats::rnorm(4, sd = 0.2))
rejects <- function(...) min(1, difference_test(..., times = 99)$p_value) <= 0.05

# Ten patients with 2,000 cells against ten with 200, in whom a type is `fold` as common.
yields <- function(fold) {
  cells <- rep(c(2000, 200), each = 10)
  type <- unlist(lapply(1:20, function(k) {
    types(cells[k], patient_shares() * c(1, 1, 1, if (k > 10) fold else 1))
  }))
  patient <- rep(1:20, cells)
  rejects(blobs(type), by = patient > 10, sample = patient)
}
visits <- function(fold) {
  type <- unlist(lapply(1:10, function(k) {
    shares <- patient_shares() * exp(stats::rnorm(4, sd = 0.5))
    c(types(200, shares), types(200, shares * c(1, 1, 1, fold)))
  }))
  rejects(
    blobs(type), by = rep(1:2, each = 200, times = 10), sample = rep(1:10, each = 400)
  )
}
counts <- function(mean) {
  x <- matrix(stats::rpois(6000, rep(c(1, mean, 1), c(300, 300, 5400))), 600)
  rejects(x, by = rep(1:2, each = 300), features = "populations")
}
changed <- function(x, y, change) {
  any(populations(match_embeddings(x, y, max_dim = 0))$change %in% change)
}
piled <- function(onto) {
  type <- rep(1:3, c(300, 300, 20))
  m <- match_embeddings(blobs(type), blobs(replace(type, type == 3, onto)), max_dim = 0)
  "3" %in% populations(m, by = type)$class
}
split_of <- function(fair) {
  type <- types(600, c(5, 3, 2, 1.2))
  held_out <- seq_len(600) %in% sample(which(fair | type != 4), 150)
  rejects(blobs(type, 12, 4), by = held_out, features = "populations")
}
smooth_noise <- function(thinned) {
  series <- stats::filter(stats::rnorm(700), stats::dnorm(-25:25, sd = 8))
  x <- stats::embed(c(stats::na.omit(series)), 21)[, c(1, 11, 21)]
  bars <- bar_prevalence(x, 1, 1)
  if (thinned) {
    bars <- bar_prevalence(x[seq(1, nrow(x), attr(bars, "source")$series_step), ], 1, 1)
  }
  any(bars$p_value < 0.05, na.rm = TRUE)
}

rows <- chosen(alist(
  "false: unequal yield" = yields(1), "true: unequal yield, a third" = yields(1 / 3),
  "false: paired visits" = visits(1), "true: paired visits, a half" = visits(1 / 2),
  "false: tied counts" = counts(1), "true: tied counts, mean 1.7" = counts(1.7),
  "false: a small class merged" = piled(3), "true: a small class merged" = piled(1),
  "false: a projected blob split" = {
    x <- blobs(rep(1:2, 300), 20)
    changed(x, x[, 1:2], "split")
  },
  "true: a blob split" = changed(
    blobs(rep(1:2, 300)), blobs(c(rep(1:2, 150), rep(c(3, 2), 150)))[, 1:3], "split"
  ),
  "false: repeated rows changed" = {
    x <- blobs(types(120, NULL))[rep(1:120, 8), ]
    changed(x, x + stats::rnorm(length(x), sd = 0.001), c("split", "merged"))
  },
  "false: a fair split" = split_of(TRUE), "true: an unfair split" = split_of(FALSE),
  "false: a loop in smooth noise" = smooth_noise(FALSE),
  "false: the same, thinned as advised" = smooth_noise(TRUE)
))
RNGkind("L'Ecuyer-CMRG")
set.seed(1)
print_table("Reported, in 200 runs", lapply(names(rows), function(name) {
  found <- parallel::mclapply(
    1:200, function(k) eval(rows[[name]], new.env()), mc.cores = 2
  )
  list(finding = name, reported = sum(vapply(found, as.logical, NA)))
}))
