# How time and memory grow with the data, and what a prepared codomain saves.
source("bench/common.R")
library(barmatch)

growth <- function(name, small, large, run = match_workload, target) {
  message(name)
  measure <- function(job, times) {
    job <- c(job, run = run, seconds = seconds, times = times)
    in_fresh_session(function(job) {
      loadNamespace("barmatch")
      stats::median(replicate(job$times, job$seconds(function() job$run(job))))
    }, job)
  }
  before <- measure(small, 1)
  after <- measure(large, 3)
  list(
    workload = name, `small, s` = before$value, `large, s` = after$value,
    ratio = after$value / before$value, `at most` = target, `peak, MB` = after$mb
  )
}

# A threshold that gives a point about 20 neighbours.
near <- function(shape, n) {
  threshold <- if (shape == "square") sqrt(20 / pi / n) else (15 / pi / n)^(1 / 3)
  new_job(workload(shape, n), threshold = threshold)
}

as_graph <- function(job) {
  edges <- as.data.frame(rips_filtration(job$points, job$threshold))
  list(edges = edges, size = nrow(job$points), subset = job$subset)
}

match_graph <- function(job) {
  graph <- barmatch::flag_filtration(job$edges, double(job$size))
  barmatch::match_bars(graph, job$subset, threads = 2)
}

print_table("Ten times the points, degree 1", c(
  lapply(c("annulus", "torus"), function(shape) {
    growth(
      paste(shape, "20,000, no threshold"), new_job(workload(shape, 2000)),
      new_job(workload(shape, 20000)),
      target = 150
    )
  }),
  lapply(c("square", "cube"), function(shape) {
    growth(
      paste(shape, "1,000,000, 20 neighbours"), near(shape, 1e5), near(shape, 1e6),
      target = 15
    )
  }),
  lapply(c("square", "cube"), function(shape) {
    growth(
      paste("the", shape, "as a flag filtration"), as_graph(near(shape, 1e5)),
      as_graph(near(shape, 1e6)), match_graph, 15
    )
  })
))

large <- list(
  "torus 20,000" = new_job(workload("torus", 20000)),
  "cube 1,000,000, 20 neighbours" = near("cube", 1e6),
  "cube 1,000,000, degree 0" = new_job(workload("cube", 1e6), 0)
)
print_table("Seconds by stage", lapply(names(large), function(name) {
  load <- system.time(stages <- stage_seconds(function() match_workload(large[[name]])))
  c(
    list(workload = name), lapply(stages, round, 1),
    list(`cores busy` = sum(load[1:2]) / load[["elapsed"]])
  )
}))

cube <- large[[3]]
ours <- seconds(function() match_workload(cube))
tree <- NA
if (requireNamespace("quitefastmst", quietly = TRUE)) {
  quitefastmst::omp_set_num_threads(2)
  tree <- seconds(function() quitefastmst::mst_euclid(cube$points), 3)
}
print_table("Degree 0 on a million points in the cube", list(list(
  `barmatch, s` = ours, `quitefastmst, s` = tree, ratio = ours / tree, `at most` = 4
)))

print_table("Degree 0 in 100 dimensions", lapply(c(5000, 10000, 20000), function(n) {
  set.seed(1)
  job <- new_job(list(points = matrix(rnorm(100 * n), n), subset = seq(1, n, 2)), 0)
  job$run <- match_workload
  session <- in_fresh_session(function(job) system.time(job$run(job))[["elapsed"]], job)
  list(
    points = n, seconds = session$value,
    `MB above bare R` = session$mb - in_fresh_session(length, job)$mb
  )
}))

many <- list(
  "annulus 2,000" = new_job(workload("annulus", 2000)),
  "gauss16 2,000" = new_job(workload("gauss16", 2000)),
  "torus 500, degree 2" = new_job(workload("torus", 500), 2),
  "square 100,000, 20 neighbours" = near("square", 1e5)
)
print_table("Half of a prepared codomain", lapply(names(many), function(name) {
  job <- many[[name]]
  whole <- prepare_codomain(job$points, job$max_dim, job$threshold)
  part <- job$points[job$subset, ]
  prepared <- seconds(function() match_bars(whole, job$subset))
  own <- seconds(function() barcode(part, job$max_dim, threshold = job$threshold))
  list(
    workload = name, `unprepared, s` = seconds(function() match_workload(job)),
    `prepared, s` = prepared, `its own barcode, s` = own, ratio = prepared / own
  )
}))

# In turns, so that a change in the machine's pace meets both alike.
turns <- replicate(9, c(
  seconds(function() match_workload(many[[1]])),
  seconds(function() bar_prevalence(many[[1]]$points, 100, 500, threads = 2), 3)
))
one <- stats::median(turns[1, ])
hundred <- stats::median(turns[2, ])
print_table("100 subsamples of a quarter of annulus 2,000", list(list(
  `bar_prevalence(), s` = hundred, `one match_bars(), s` = one, ratio = hundred / one,
  `at most` = 10
)))
