# Requests that are too large, failed allocations and interrupts. Linux only.
source("bench/common.R")
library(barmatch)

# Runs a job in a session with a cap on its address space, and then a small one.
capped <- function(name, job, gigabytes, budget = 4e9) {
  files <- c(tempfile(), tempfile())
  saveRDS(c(job, run = match_workload, budget = budget), files[1], compress = FALSE)
  code <- paste(
    "f <- commandArgs(TRUE); j <- readRDS(f[1]); options(barmatch.memory = j$budget);",
    "t <- system.time(r <- tryCatch(paste(nrow(j$run(j)), 'rows'),",
    "barmatch_limit_error = function(e) paste(e$message, e$body[1])));",
    "saveRDS(list(r, t[[3]], nrow(barmatch::barcode(1:3)) == 3), f[2])"
  )
  system(paste(
    "ulimit -v", as.integer(gigabytes * 2^20),
    "&& timeout 120 Rscript -e", shQuote(code), files[1], files[2]
  ))
  result <- if (file.exists(files[2])) readRDS(files[2]) else list("no answer", NA, FALSE)
  list(
    request = name, `cap, GB` = gigabytes, seconds = result[[2]],
    outcome = gsub("\\s+", " ", result[[1]]), `usable after` = result[[3]]
  )
}

thresholded <- new_job(workload("cube", 1e6), threshold = 0.012)
print_table("Under ulimit -v and a cap of two minutes", c(
  lapply(c("square", "gauss16"), function(shape) {
    capped(paste(shape, "200,000"), new_job(workload(shape, 2e5)), 4)
  }),
  lapply(c("square", "cube", "annulus", "torus", "sphere", "gauss16"), function(shape) {
    capped(paste(shape, "3,000, degree 6"), new_job(workload(shape, 3000), 6), 4)
  }),
  lapply(c(0.6, 0.9), function(cap) capped("cube 1,000,000, threshold", thresholded, cap))
))

resident_mb <- function() {
  gc()
  line <- grep("VmRSS", readLines("/proc/self/status"), value = TRUE)
  as.double(gsub("\\D", "", line)) / 1024
}

# Sends this process SIGINT at several moments of a run, and times each return.
interrupted <- function(name, run) {
  total <- system.time(run())[["elapsed"]]
  before <- resident_mb()
  delays <- vapply(total * seq(0.04, 0.8, length.out = 5), function(moment) {
    start <- Sys.time()
    system(sprintf("(sleep %f; kill -INT %d)", moment, Sys.getpid()), wait = FALSE)
    tryCatch(
      {
        run()
        Sys.sleep(total)
      },
      interrupt = identity
    )
    as.double(Sys.time() - start, units = "secs") - moment
  }, 1)
  list(
    run = name, `whole run, s` = total, `slowest return, s` = max(delays),
    `MB kept` = round(resident_mb() - before)
  )
}

jobs <- list(
  "torus 20,000" = new_job(workload("torus", 20000)),
  "cube 1,000,000, degree 0" = new_job(workload("cube", 1e6), 0),
  "annulus 1,000,000" = new_job(workload("annulus", 1e6)),
  "gauss16 1,500, degree 3" = new_job(workload("gauss16", 1500), 3)
)
ball <- alpha_filtration(workload("cube", 3e5)$points)
volumes <- image_workload("noisy", c(160, 160, 160))
torus <- workload("torus", 2000)$points
print_table("Interrupts", c(
  lapply(names(jobs), function(name) {
    interrupted(name, function() match_workload(jobs[[name]]))
  }),
  list(interrupted("collapse_edges(), torus 2,000", function() {
    collapse_edges(torus, passes = 1)
  })),
  list(interrupted("alpha cube 300,000", function() match_bars(ball, 1:150000, 2))),
  list(interrupted("noisy 160^3", function() match_images(volumes$x, volumes$y)))
))
