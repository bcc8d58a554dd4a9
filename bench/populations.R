# What populations cost, beside a search for neighbours alone.
# Usage: populations.R [pattern of rows]
source("bench/common.R")
library(barmatch)

halves <- function(cloud) {
  barmatch::difference_test(
    cloud$points[cloud$subset, ], cloud$points[-cloud$subset, ],
    features = "populations", threads = 2
  )
}
cells <- workload("cells30", 1e5)
search <- seconds(function() {
  uwot:::annoy_nn(cells$points, k = 15, n_threads = 2)
})

# Each gives its `seconds`, and may give its peak `mb`.
rows <- chosen(list(
  "the test, 100,000" = function() list(seconds = seconds(function() halves(cells), 3)),
  "the test, a million" = function() {
    session <- in_fresh_session(
      function(job) system.time(job$run(job$cloud))[["elapsed"]],
      list(run = halves, cloud = workload("cells30", 1e6))
    )
    list(seconds = session$value, mb = session$mb)
  },
  "an embedding, 100,000" = function() {
    m <- match_embeddings(cells$points, cells$points[, 1:2], landmarks = 200)
    list(seconds = seconds(function() populations(m, threads = 2), 3))
  }
))
print_table("Populations, 30 components", lapply(names(rows), function(name) {
  found <- rows[[name]]()
  list(
    call = name, s = found$seconds, `Annoy for 100,000, s` = search,
    `times faster` = search / found$seconds, MB = c(found$mb, NA)[1]
  )
}))
