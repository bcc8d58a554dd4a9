# The false alarms of bar_prevalence().
source("bench/common.R")
library(barmatch)

uniform <- function(k, n = 300) matrix(stats::runif(n * k), n)
normal <- function(k, n = 300) matrix(stats::rnorm(n * k), n)
shell <- function(k, noise) {
  x <- normal(k)
  x / sqrt(rowSums(x^2)) + noise * normal(k)
}
clouds <- chosen(list(
  "noise: square" = function() uniform(2),
  "noise: square, 60" = function() uniform(2, 60),
  "noise: few, square, 12" = function() uniform(2, 12),
  "noise: few, square, 30" = function() uniform(2, 30),
  "noise: few, Gaussian, 30" = function() normal(2, 30),
  "noise: few, cube, 20" = function() uniform(3, 20),
  "noise: Gaussian plane" = function() normal(2), "noise: cube" = function() uniform(3),
  "noise: Gaussian space" = function() normal(3),
  "noise: 8 dimensions" = function() normal(8, 120),
  "noise: heavy tails" = function() matrix(stats::rt(600, 2), 300),
  "noise: rounded to 1/100" = function() round(uniform(2), 2),
  "noise: rounded to 1/300" = function() round(3 * uniform(2), 2),
  "noise: rounded to 1/20" = function() round(20 * uniform(3)),
  "noise: rounded to 1/50" = function() round(50 * uniform(3)),
  "noise: jittered grid" = function() round(15 * uniform(2)) + 0.2 * uniform(2),
  "ring" = function() shell(2, 0.2),
  "ring in clutter" = function() rbind(shell(2, 0.05), 3 * uniform(2, 30) - 1.5),
  "sphere" = function() shell(3, 0.05)
))
set.seed(1)
print_table("Alarms of the tested, in 200 clouds", lapply(names(clouds), function(name) {
  least <- replicate(200, {
    x <- clouds[[name]]()
    unlist(lapply(list(x, if (ncol(x) <= 3) alpha_filtration(x)), function(x) {
      bars <- if (!is.null(x)) {
        bar_prevalence(x, 1, 1, max_dim = if (NCOL(x) == 2) 1 else 2)
      }
      vapply(1:2, function(d) c(sort(bars$p_value[bars$dimension == d]), NA)[1], 1)
    }))
  })
  cells <- paste(rowSums(least < 0.05, na.rm = TRUE), "of", rowSums(!is.na(least)))
  c(
    list(cloud = name),
    stats::setNames(as.list(cells), paste(rep(c("Rips", "alpha"), each = 2), 1:2))
  )
}))
