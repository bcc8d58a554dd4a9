# The false alarms and the power of difference_test(), beside the energy test, and the
# false alarms of subset_test() among many classes. Usage: difference-test.R [pattern of
# rows]
source("bench/common.R")
source("tests/testthat/helper-planted.R")
library(barmatch)

ring <- ring_points
disc <- disc_points
normal <- function(n, k = 2) matrix(stats::rnorm(n * k), n)
uniform <- function(n) matrix(stats::runif(2 * n), n)
tails <- function(n) matrix(stats::rcauchy(2 * n), n)

# Each run has a seed of its own, and they share two processes.
runs <- function(count, run) {
  simplify2array(parallel::mclapply(seq_len(count), mc.cores = 2, function(seed) {
    set.seed(seed)
    run()
  }))
}
alarm <- function(...) {
  any(difference_test(..., times = 39, threads = 1)$p_value <= 0.05)
}
alike <- chosen(list(
  "alike: uniform" = function() alarm(uniform(50), uniform(50)),
  "alike: Gaussian" = function() alarm(normal(50), normal(50)),
  "alike: heavy tails" = function() alarm(tails(50), tails(50)),
  "alike: rounded" = function() alarm(round(2 * normal(50)), round(2 * normal(50))),
  "alike: 10 against 100" = function() alarm(normal(10), normal(100)),
  "alike: 10 dimensions" = function() alarm(normal(40, 10), normal(40, 10)),
  "alike: six types" = function() alarm(uniform(90), by = sample(rep(1:6, 5 + 4 * 0:5))),
  "alike: subset_test(), 11 classes" = function() {
    test <- subset_test(
      uniform(220), sample(220, 110), rep(1:11, 20), 39, max_dim = 0, threads = 1
    )
    glance(test)$p_value <= 0.05
  }
))
print_table("False alarms at 5%, in 400 runs", lapply(names(alike), function(name) {
  list(samples = name, alarms = mean(runs(400, alike[[name]])))
}))

# Two samples, the change that was planted, and how far from a place it may be found.
planted <- function(x, y, change = NA, place = c(0, 0), within = Inf) {
  list(x = x, y = y, change = change, place = place, within = within)
}
unlike <- chosen(list(
  "unlike: gap" = function() planted(ring(200), ring(200, 0.35), "torn", c(1, 0), 0.4),
  "unlike: hole" = function() {
    planted(disc(300), disc(300, 0.22), "punctured", within = 0.3)
  },
  "unlike: chord" = function() {
    chord <- cbind(stats::runif(12, -1, 1), 0)
    planted(ring(200), rbind(ring(188), chord), "filled", within = 0.9)
  },
  "unlike: cluster" = function() {
    planted(normal(200), rbind(normal(192), 4 + 0.2 * normal(8)), "extra", c(4, 4), 1)
  },
  "unlike: shift" = function() planted(normal(200), normal(200) + 0.25)
))
print_table("Found at 5%, with 199 draws", lapply(names(unlike), function(name) {
  # The gap is the faintest, and so the one whose rate most needs to be precise.
  count <- if (name == "unlike: gap") 1000 else 200
  found <- rowMeans(runs(count, function() {
    d <- unlike[[name]]()
    top <- difference_test(d$x, d$y, threads = 1)[1, ]
    both <- rbind(d$x, d$y)
    near <- sqrt(sum((both[top$at, ] - d$place)^2)) <= d$within
    energy <- energy::eqdist.etest(both, c(nrow(d$x), nrow(d$y)), R = 199)
    c(
      top$p_value <= 0.05 & c(TRUE, near && top$change %in% d$change),
      energy$p.value <= 0.05
    )
  }))
  list(
    difference = name, runs = count, found = found[1], `named and placed` = found[2],
    energy = found[3]
  )
}))
