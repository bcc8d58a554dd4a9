# A search for shapes on which the time grows much faster than the points. Each is matched
# at two sizes, and then with each blemish. The worst come first.
# Usage: cliffs.R [pattern of shapes]
source("bench/common.R")
library(barmatch)
options(barmatch.patience = Inf)

uniform <- function(n, k = 2) matrix(stats::runif(n * k), n)
normal <- function(n, k = 2) matrix(stats::rnorm(n * k), n)
curve <- function(radius, turns = 1) {
  function(n) {
    a <- stats::runif(n, 0, 2 * pi * turns)
    radius(a) * cbind(cos(a), sin(a))
  }
}
polygon <- function(k) curve(function(a) 1 / cos(a %% (2 * pi / k) - pi / k))
circle <- polygon(1e9)
lifted <- function(make, height) function(n) cbind(make(n), height(n))

named <- c(
  "square", "annulus", "lattice", "mixture2", "walk2", "ring_outliers", "outline",
  "ellipse", "closed_ellipse", "square_pipe", "contours",
  "log_normal", "lines", "cube", "sphere", "torus", "mixture3", "swiss_roll", "cauchy3",
  "walk3", "walls"
)
shapes <- chosen(c(
  lapply(stats::setNames(nm = named), function(name) {
    function(n) workload(name, n)$points
  }),
  list(
    circle = circle, triangle = polygon(3), hexagon = polygon(6),
    even_circle = function(n) cbind(cospi(2 * 1:n / n), sinpi(2 * 1:n / n)),
    flower = curve(function(a) 1 + 0.3 * sin(5 * a)), eight = curve(function(a) cos(a)^2),
    egg = curve(function(a) 1 + 0.2 * sin(a) + 0.1 * cos(2 * a)),
    spiral = curve(identity, turns = 4),
    nested = function(n) sample(4, n, TRUE) * circle(n),
    streets = function(n) {
      x <- cbind(round(8 * stats::runif(n)), 8 * stats::runif(n))
      rbind(x[1:(n / 2), ], x[-(1:(n / 2)), 2:1])
    },
    rounded = function(n) round(normal(n), 2),
    cauchy2 = function(n) normal(n) / normal(n),
    stretched = function(n) uniform(n) %*% diag(c(1e4, 1)),
    tight_clumps = function(n) uniform(200)[sample(200, n, TRUE), ] + 1e-9 * normal(n),
    flat_in_space = lifted(uniform, double), cylinder = lifted(circle, stats::runif),
    ring_in_space = lifted(circle, function(n) stats::rnorm(n, sd = 0.01)),
    pipe = function(n) cbind(circle(n), stats::runif(n)) %*% diag(c(2, 1, 6)),
    sheets = lifted(uniform, function(n) sample(0:1, n, TRUE) / 6),
    ellipse_in_space = lifted(function(n) circle(n) %*% diag(c(3, 1)), double),
    tilted_ellipse = function(n) circle(n) %*% rbind(c(2, 2, 1), c(1, -2, 2) / 3),
    knot = function(n) {
      a <- stats::runif(n, 0, 2 * pi)
      cbind(sin(a) + 2 * sin(2 * a), cos(a) - 2 * cos(2 * a), sin(3 * a))
    },
    gaussian3 = function(n) normal(n, 3), log_normal3 = function(n) exp(3 * normal(n, 3)),
    box = function(n) {
      replace(uniform(n, 3), cbind(1:n, sample(3, n, TRUE)), sample(0:1, n, TRUE))
    }
  )
))
sizes <- c(5000, 20000)
blemishes <- list(
  `near twin` = function(x) rbind(x, x[1, ] * (1 + 1e-15)),
  `far point` = function(x) rbind(x, -9999), `constant column` = function(x) cbind(x, 1),
  rounded = function(x) signif(x, 4)
)
# Every blemish but the rounding adds to the end, and the last row is in the subset.
time_of <- function(name, n, blemish = identity) {
  set.seed(1)
  x <- blemish(shapes[[name]](n))
  half <- union(sample(nrow(x), nrow(x) / 2), c(1, nrow(x)))
  system.time(match_bars(x, half, threads = 2))[["elapsed"]]
}
rows <- lapply(names(shapes), function(name) {
  times <- vapply(sizes, time_of, 1, name = name)
  c(
    list(
      shape = name, `5,000, s` = times[1], `20,000, s` = times[2],
      exponent = diff(log(times)) / diff(log(sizes))
    ),
    lapply(blemishes, time_of, name = name, n = sizes[2])
  )
})
slowest <- vapply(rows, function(row) max(unlist(row[-c(1, 4)])), 1)
print_table("From the slowest down, in seconds", rows[order(-slowest)])
