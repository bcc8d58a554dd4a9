# A whole matching against the peers' one barcode. Usage: ratios.R [pattern of rows]
#
# BARMATCH_DATA may name a folder with dragon2000.txt, pointsCycloOctane.csv and
# o3_1024.txt; without it those rows are left out. GUDHI_SECONDS caps each GUDHI run.
source("bench/common.R")

odd_rows <- function(points) list(points = points, subset = seq(1, nrow(points), 2))

from_file <- function(name, ...) {
  path <- data_file(name)
  if (!is.null(path)) new_job(odd_rows(as.matrix(barmatch::read_points(path))), ...)
}

wide_circle <- function(n, dimensions) {
  set.seed(1)
  angle <- runif(n, 0, 2 * pi)
  points <- matrix(rnorm(n * dimensions, sd = 0.03), n)
  points[, 1:2] <- points[, 1:2] + cbind(cos(angle), sin(angle))
  odd_rows(points)
}

row <- function(job, goal) if (!is.null(job)) c(job, goal = goal)
jobs <- Filter(length, list(
  "annulus 2,000" = row(new_job(workload("annulus", 2000)), 200),
  "torus 2,000" = row(new_job(workload("torus", 2000)), 60),
  "lattice 1,600" = row(new_job(workload("lattice", 1600)), 30),
  "dragon 2,000" = row(from_file("dragon2000.txt"), 12),
  "gauss16 2,000" = row(new_job(workload("gauss16", 2000)), 25),
  "cells30 4,000" = row(new_job(workload("cells30", 4000)), 60),
  "square 2,000" = row(new_job(workload("square", 2000)), 8),
  "cyclo-octane 6,040" = row(from_file("pointsCycloOctane.csv"), 120),
  "torus 500" = row(new_job(workload("torus", 500), 2), 20),
  "gauss16 300" = row(new_job(workload("gauss16", 300), 2), 20),
  "sphere 300" = row(new_job(workload("sphere", 300), 2), 2),
  "o3 1,024" = row(from_file("o3_1024.txt", 3, 1.8), 1),
  "circle in 500-d, 2,000" = row(new_job(wide_circle(2000, 500)), 1)
))
jobs <- chosen(jobs)

run_ripser <- function(job, file) {
  if (!nzchar(Sys.which("ripser"))) {
    return(run_ripserr(job))
  }
  result <- timed_command("ripser", c(
    "--format point-cloud --dim", job$max_dim,
    if (job$threshold < Inf) c("--threshold", job$threshold), file
  ))
  lines <- result$output
  is_bar <- grepl("^ \\[", lines)
  result$bars <- data.frame(
    dimension = cumsum(startsWith(lines, "persistence intervals"))[is_bar] - 1,
    birth = as.double(sub(" \\[(.*),.*", "\\1", lines[is_bar])),
    death = as.double(sub("^ $", "Inf", sub(".*,(.*)\\)", "\\1", lines[is_bar])))
  )
  result
}

run_ripserr <- function(job) {
  session <- in_fresh_session(function(job) {
    threshold <- if (job$threshold < Inf) job$threshold else -1
    spent <- system.time(
      bars <- ripserr::vietoris_rips(job$points, job$max_dim, threshold)
    )
    list(bars = as.data.frame(bars), seconds = spent[["elapsed"]])
  }, job)
  c(session$value, mb = session$mb - in_fresh_session(length, job)$mb)
}

# Ripser computes in single precision and prints six digits. So every bar longer than
# that blur must have a partner of its own within it, both ways.
same_bars <- function(ours, theirs) {
  blur <- 1e-5 * max(ours$death[is.finite(ours$death)])
  covered <- function(a, b) {
    near <- lapply(which(a$death - a$birth > 3 * blur), function(k) {
      which(b$dimension == a$dimension[k] & abs(b$birth - a$birth[k]) <= blur &
        (b$death == a$death[k] | abs(b$death - a$death[k]) <= blur))
    })
    # Many bars can lie within one blur, so a partner taken may have to be given up.
    state <- new.env()
    state$owner <- integer(nrow(b))
    place <- function(k) {
      for (i in near[[k]][order(state$owner[near[[k]]] > 0)]) {
        if (i %in% state$tried) next
        state$tried <- c(state$tried, i)
        if (state$owner[i] == 0 || place(state$owner[i])) {
          state$owner[i] <- k
          return(TRUE)
        }
      }
      FALSE
    }
    all(vapply(seq_along(near), function(k) {
      state$tried <- integer()
      place(k)
    }, NA))
  }
  covered(ours, theirs) && covered(theirs, ours)
}

results <- lapply(names(jobs), function(name) {
  message(name)
  job <- jobs[[name]]
  file <- tempfile()
  on.exit(unlink(file))
  write.table(format(job$points, digits = 17), file,
    quote = FALSE, row.names = FALSE, col.names = FALSE
  )
  bars <- barmatch::barcode(match_workload(job), "codomain")
  ours <- seconds(function() match_workload(job))
  ripser <- run_ripser(job, file)
  gudhi <- run_gudhi(
    "rips", list(job$points), job$max_dim, job$threshold,
    Sys.getenv("GUDHI_SECONDS", "60")
  )
  gudhi <- c(gudhi$seconds, NA)[1]
  # Above a session that has read the same points and never loads the package.
  job$run <- match_workload
  mb <- in_fresh_session(function(job) nrow(job$run(job)), job)$mb -
    in_fresh_session(length, job)$mb
  load <- system.time(for (k in 1:3) match_workload(job))
  list(
    table = list(
      workload = name, degree = job$max_dim, `barmatch, s` = ours,
      `ripser, s` = ripser$seconds, ratio = ripser$seconds / ours, goal = job$goal,
      `GUDHI, s` = gudhi, `barmatch, MB` = mb, `ripser, MB` = ripser$mb,
      `same bars` = same_bars(bars, ripser$bars)
    ),
    stages = c(
      list(workload = name),
      lapply(stage_seconds(function() match_workload(job)), function(s) round(1000 * s)),
      list(`cores busy` = sum(load[1:2]) / load[["elapsed"]])
    )
  )
})
table <- lapply(results, `[[`, "table")
print_table("Against the peers", table)
print_table("Milliseconds by stage", lapply(results, `[[`, "stages"))

print_table("With and without collapses", lapply(c(100, 200, 300), function(n) {
  cloud <- workload("annulus", n)
  run <- function(...) barmatch::match_bars(cloud$points, cloud$subset, ...)
  backward <- function() {
    sides <- list(cloud$points[cloud$subset, ], cloud$points)
    sides <- lapply(sides, barmatch::collapse_edges)
    barmatch::persistence_map(sides[[1]], sides[[2]], cloud$subset)
  }
  list(
    annulus = n, `default, ms` = 1000 * seconds(run, 15),
    `collapse_edges() first, ms` = 1000 * seconds(backward, 15),
    `collapse = FALSE, ms` = 1000 * seconds(function() run(collapse = FALSE), 15)
  )
}))

if (!all(vapply(table, `[[`, NA, "same bars"))) {
  stop("A barcode differs from Ripser's.")
}
