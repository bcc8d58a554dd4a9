# Holes, tight loops, many subsets and files of atoms, each beside its yardstick.
# Usage: holes.R [pattern of rows]
source("bench/common.R")
library(barmatch)
options(barmatch.threads = 2, barmatch.patience = Inf)

uniform <- function(n, k) matrix(stats::runif(n * k), n)
cube <- c(1, 1, 1)

# Each row makes its input, and gives the call and its yardstick.
rows <- chosen(alist(
  "holes(), 100,000 points in a box; their barcode" = {
    f <- alpha_filtration(uniform(1e5, 3), box = cube)
    c(function() holes(f), function() barcode(f, 2))
  },
  "dtm, 40,000 points in a box; without it" = {
    x <- uniform(4e4, 3)
    weigh <- function(box) rips_filtration(x, weights = "dtm", box = box)
    c(function() weigh(cube), function() weigh(NULL))
  },
  "the plot of the cycles of a ring, 40,000 points; its matching" = {
    x <- noisy_circles(4e4, rbind(c(0, 0)), 1)
    m <- match_bars(x, 1:2e4)
    c(function() autoplot(m, "cycles"), function() match_bars(x, 1:2e4))
  },
  "all tight loops of a slab with vacuum, 10,000 atoms; its matching" = {
    f <- alpha_filtration(uniform(1e4, 3) * rep(c(1, 1, 0.4), each = 1e4), box = cube)
    c(function() cycles(f, tight = TRUE), function() match_bars(f, 1:5000, 2))
  },
  "all tight loops of a noisy volume, 64^3; its barcode" = {
    f <- cubical_filtration(array(stats::runif(64^3), rep(64, 3)))
    c(function() cycles(f, tight = TRUE), function() barcode(f))
  },
  "twelve subsets of 200,000 points, alpha; one of half of them" = {
    f <- alpha_filtration(uniform(2e5, 2))
    sets <- split(1:2e5, sample(12, 2e5, TRUE))
    c(function() match_bars(f, sets), function() match_bars(f, 1:1e5))
  },
  "a million atoms of extended XYZ; fread() of their rows" = {
    file <- tempfile(fileext = ".xyz")
    writeLines(c("1000000", 'Lattice="1 0 0 0 1 0 0 0 1"'), file)
    atoms <- data.frame("O", round(uniform(1e6, 3), 8))
    data.table::fwrite(atoms, file, append = TRUE, sep = " ")
    c(function() read_points(file), function() data.table::fread(file, skip = 2))
  }
))
print_table("Holes, sets and atoms", lapply(names(rows), function(name) {
  set.seed(1)
  times <- vapply(eval(rows[[name]], new.env()), seconds, 1, times = 3)
  list(
    `call; yardstick` = name, s = times[1], `yardstick, s` = times[2],
    ratio = times[1] / times[2]
  )
}))
