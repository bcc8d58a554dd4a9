# How time and memory grow with the data. Usage: scale.R [pattern of rows]
source("bench/common.R")
library(barmatch)

# Each size runs in a session of its own, whose peak memory is reported.
growth <- function(make, sizes, goal, run = match_workload) {
  function() {
    sessions <- lapply(sizes, function(size) {
      in_fresh_session(function(job) {
        loadNamespace("barmatch")
        load <- system.time(spent <- job$seconds(function() job$run(job)))
        c(spent, sum(load[1:2]) / load[["elapsed"]])
      }, c(make(size), run = run, seconds = seconds))
    })
    times <- vapply(sessions, function(session) session$value[1], 1)
    list(
      `small, s` = times[1], `large, s` = times[2], ratio = times[2] / times[1],
      `at most` = goal, `small, MB` = sessions[[1]]$mb, `large, MB` = sessions[[2]]$mb,
      `cores busy` = sessions[[2]]$value[2]
    )
  }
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

match_alpha <- function(job) {
  barmatch::match_bars(barmatch::alpha_filtration(job$points), job$subset, 2, threads = 2)
}

match_volumes <- function(job) barmatch::match_images(job$x, job$y, threads = 2)

match_landmarks <- function(job) {
  barmatch::match_bars(job$points, job$subset, landmarks = 2000, threads = 2)
}

million <- c(1e5, 1e6)
cloud <- function(shape, ...) function(n) new_job(workload(shape, n), ...)
volume <- function(kind) function(n) image_workload(kind, c(n, n, n))
wide <- function(n) list(points = matrix(stats::rnorm(50 * n), n), subset = seq(1, n, 2))
rows <- chosen(list(
  "Rips square" = growth(cloud("square"), million, 13),
  "Rips cube" = growth(cloud("cube"), million, 13),
  "Rips annulus" = growth(cloud("annulus"), million, 25),
  "Rips torus" = growth(cloud("torus"), million, 25),
  "square, 20 neighbours" = growth(function(n) near("square", n), million, 13),
  "cube, 20 neighbours" = growth(function(n) near("cube", n), million, 13),
  "square as a graph" = growth(
    function(n) as_graph(near("square", n)), million, 13, match_graph
  ),
  "cube, degree 0" = growth(cloud("cube", 0), million, 13),
  "gauss16 2,000 and 10,000" = growth(cloud("gauss16"), c(2000, 10000), 30),
  "alpha cube" = growth(cloud("cube"), million, 13, match_alpha),
  "smooth 128^3 and 256^3" = growth(volume("smooth"), c(128, 256), 12, match_volumes),
  "noisy 128^3 and 256^3" = growth(volume("noisy"), c(128, 256), 12, match_volumes),
  "2,000 landmarks in 50 dimensions" = growth(wide, million, NA, match_landmarks)
))
print_table("100,000 points and a million", lapply(names(rows), function(name) {
  message(name)
  c(list(workload = name), rows[[name]]())
}))
