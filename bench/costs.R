# What a matching costs beside the barcode that it cannot do without: the whole set's or,
# once that is prepared, the subset's. Subsamples stand beside one matching.
# Usage: costs.R [pattern of rows]
source("bench/common.R")
library(barmatch)

random_distances <- function(n) stats::as.dist(matrix(stats::runif(n * n), n))

against_whole <- function(x, subset, goal, ...) {
  list(
    goal = goal, run = function() match_bars(x, subset, ..., threads = 2),
    base = function() barcode(x, ..., threads = 2)
  )
}

against_part <- function(shape, n, goal, ...) {
  cloud <- workload(shape, n)
  whole <- prepare_codomain(cloud$points, ...)
  part <- cloud$points[cloud$subset, ]
  list(
    goal = goal, run = function() match_bars(whole, cloud$subset, threads = 2),
    base = function() barcode(part, ..., threads = 2)
  )
}

rows <- chosen(list(
  "random graph 50,000" = function() {
    ends <- matrix(sample(50000, 520000, TRUE), ncol = 2)
    ends <- unique(cbind(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2])))
    ends <- ends[ends[, 1] != ends[, 2], ][1:250000, ]
    graph <- flag_filtration(cbind(ends, stats::runif(250000)))
    against_whole(graph, sample(50000, 25000), 8)
  },
  "random distances 400, degree 2, 3 points" = function() {
    against_whole(
      random_distances(400), 1:3, 2, max_dim = 2, threshold = 0.2, modulus = 251
    )
  },
  "random distances 400, half" = function() {
    against_whole(random_distances(400), 1:200, NA)
  },
  "random distances 800, half" = function() {
    against_whole(random_distances(800), 1:400, NA)
  },
  "prepared square 100,000" = function() {
    against_part("square", 1e5, 2, threshold = sqrt(20 / pi / 1e5))
  },
  "prepared annulus 2,000" = function() against_part("annulus", 2000, 2),
  "prepared gauss16 2,000" = function() against_part("gauss16", 2000, 2),
  "100 subsamples of annulus 2,000" = function() {
    cloud <- new_job(workload("annulus", 2000))
    list(
      goal = 10, run = function() bar_prevalence(cloud$points, 100, 500, threads = 2),
      base = function() match_workload(cloud)
    )
  }
))
print_table("A matching against a barcode", lapply(names(rows), function(name) {
  message(name)
  set.seed(1)
  job <- rows[[name]]()
  times <- c(seconds(job$run), seconds(job$base))
  list(
    workload = name, `matching, s` = times[1], `barcode, s` = times[2],
    ratio = times[1] / times[2], goal = job$goal,
    `result, MB` = as.double(utils::object.size(job$run())) / 1e6
  )
}))
