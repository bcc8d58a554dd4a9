# The false alarms and the power of difference_test(), beside the energy test and a
# test of nearest neighbours.
# Usage: difference-test.R [pattern of rows]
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
# Whether those two tests reject at 5%. The second counts, among the five nearest
# neighbours of each point, those of its own sample (Schilling 1986).
peers <- function(x, y) {
  both <- rbind(x, y)
  near <- FNN::knn.index(both, 5)
  first <- seq_len(nrow(both)) <= nrow(x)
  alike <- function(labels) sum(labels[near] == labels)
  c(
    energy = energy::eqdist.etest(both, c(nrow(x), nrow(y)), R = 199)$p.value,
    neighbours = mean(c(TRUE, replicate(199, alike(sample(first))) >= alike(first)))
  ) <= 0.05
}

# Twelve patients in two groups, each with shares and an offset of their own. In the
# second group the fifth of eight types is `fold` times as common.
cohort_alarm <- function(fold) {
  patient <- rep(1:12, each = 150)
  type <- unlist(lapply(1:12, function(k) {
    shares <- c(5, 5, 4, 4, if (k > 6) 3 * fold else 3, 3, 2, 2)
    sample(8, 150, TRUE, shares * exp(stats::rnorm(8, sd = 0.3)))
  }))
  x <- 1.2 * normal(8, 20)[type, ] + 0.25 * normal(12, 20)[patient, ] + normal(1800, 20)
  any(difference_test(x, by = patient > 6, sample = patient, threads = 1)$p_value <= 0.05)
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
  "alike: repeated points" = function() {
    places <- uniform(12)
    alarm(places[sample(12, 50, TRUE), ], places[sample(12, 30, TRUE), ])
  },
  "alike: cohort" = function() cohort_alarm(1)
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
  count <- if (name == "unlike: gap") 400 else 200
  found <- rowMeans(runs(count, function() {
    d <- unlike[[name]]()
    top <- difference_test(d$x, d$y, threads = 1)[1, ]
    both <- rbind(d$x, d$y)
    near <- sqrt(sum((both[top$at, ] - d$place)^2)) <= d$within
    c(top$p_value <= 0.05 & c(TRUE, near && top$change %in% d$change), peers(d$x, d$y))
  }))
  list(
    difference = name, runs = count, found = found[1], `named and placed` = found[2],
    energy = found[3], neighbours = found[4]
  )
}))

drops <- chosen(c("cohort: a third" = 1 / 3, "cohort: a tenth" = 0.1))
print_table("Found at 5%, in 100 cohorts", lapply(names(drops), function(name) {
  list(drop = name, found = mean(runs(100, function() cohort_alarm(drops[[name]]))))
}))

# Real data: some `points`, and which of them are `gone` from the second of two random
# halves.
table_row <- function(file, columns, gone, rows = function(d) TRUE) {
  path <- data_file(file)
  if (!is.null(path)) {
    d <- utils::read.csv(path)
    d <- d[rows(d), ]
    list(points = as.matrix(d[grep(columns, names(d))]), gone = gone(d))
  }
}
controls <- function(d) d$condition == "ctrl"
absent <- chosen(Filter(length, list(
  "absent: a cell line" = table_row(
    "cell_lines.csv.gz", "^X", function(d) d$cell_type == "t293",
    function(d) d$dataset == "half"
  ),
  "absent: monocytes" = table_row("pbmc.csv.gz", "^PC", function(d) {
    d$cluster %in% c(2, 4)
  }, controls),
  "absent: B cells" = table_row("pbmc.csv.gz", "^PC", function(d) {
    d$cluster == 3
  }, controls),
  "absent: the digit 8" = table_row("digits.csv.gz", "^p", function(d) d$digit == 8),
  "absent: virginica" = list(
    points = as.matrix(iris[1:4]), gone = iris$Species == "virginica"
  )
)))
print_table("Found at 5%, in 20 runs", lapply(names(absent), function(name) {
  d <- absent[[name]]
  found <- rowMeans(runs(20, function() {
    rows <- sample(nrow(d$points), min(1000, nrow(d$points)))
    x <- rows[seq_len(length(rows) / 2)]
    y <- setdiff(rows, c(x, which(d$gone)))
    test <- difference_test(d$points[x, ], d$points[y, ], threads = 1)
    lost <- populations(test)
    lost <- utils::head(lost[lost$change %in% c("missed", "rarer"), ], 1)
    named <- seq_along(x) %in% bar_points(lost)
    overlap <- sum(named & d$gone[x]) / sum(named | d$gone[x])
    c(test$p_value[1] <= 0.05, overlap, peers(d$points[x, ], d$points[y, ]))
  }))
  list(
    data = name, found = found[1], overlap = found[2], energy = found[3],
    neighbours = found[4]
  )
}))
