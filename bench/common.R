# Shared by the benchmarks, which run from the project's root.

workload <- local({
  source("bench/workloads.R", local = TRUE)
  workload
})

# The median of a few runs; one is enough for a long one.
seconds <- function(run, times = 5) {
  once <- function() {
    gc()
    start <- Sys.time()
    run()
    as.double(Sys.time() - start, units = "secs")
  }
  first <- once()
  if (first > 3) first else stats::median(c(first, replicate(times - 1, once())))
}

# Runs a command under GNU time. Returns its `seconds`, peak `mb` and `output`;
# `seconds` is NA if it fails or passes the limit.
timed_command <- function(command, arguments, limit = 600) {
  report <- tempfile()
  start <- Sys.time()
  output <- suppressWarnings(system2(
    "/usr/bin/time", c("-f %M -o", report, "timeout", limit, command, arguments),
    stdout = TRUE
  ))
  spent <- as.double(Sys.time() - start, units = "secs")
  list(
    seconds = if (is.null(attr(output, "status"))) spent else NA,
    mb = as.double(utils::tail(readLines(report), 1)) / 1024, output = output
  )
}

# Calls `run(input)` in a new session. Returns its `value`, and the session's peak `mb`.
in_fresh_session <- function(run, input) {
  files <- c(tempfile(), tempfile())
  on.exit(unlink(files))
  environment(run) <- globalenv()
  saveRDS(list(run = run, input = input), files[1], compress = FALSE)
  code <- "f <- commandArgs(TRUE); j <- readRDS(f[1]); saveRDS(j$run(j$input), f[2])"
  session <- timed_command("Rscript", c("-e", shQuote(code), files))
  list(value = readRDS(files[2]), mb = session$mb)
}

match_workload <- function(job) {
  barmatch::match_bars(
    job$points, job$subset, job$max_dim, job$threshold,
    threads = 2
  )
}

new_job <- function(cloud, max_dim = 1, threshold = Inf) {
  c(cloud, list(max_dim = max_dim, threshold = threshold))
}

# The seconds of each stage of one call, summed over the degrees.
stage_seconds <- function(run) {
  hooks <- utils::getFromNamespace("hooks", "barmatch")
  stages <- NULL
  hooks$on_timings <- function(timings) stages <<- c(stages, timings)
  on.exit(hooks$on_timings <- NULL)
  run()
  names <- sub("^codomain: | in degree.*", "", sub(" in degree.*", "", names(stages)))
  names[startsWith(names, "domain")] <- "domain"
  names[names %in% c("ordering", "edges")] <- "edges"
  names[names %in% c("clusters", "spanning tree")] <- "clusters"
  shown <- c(
    "edges", "collapse", "clusters", "cohomology", "cycles", "transport", "matching",
    "domain"
  )
  as.list(tapply(stages, factor(names, shown), sum, default = 0))
}

# Prints a list of equally named rows as a Markdown table.
print_table <- function(title, rows) {
  cell <- function(x) {
    if (is.na(x)) {
      "-"
    } else if (is.numeric(x)) {
      format(signif(x, 3), big.mark = ",", scientific = FALSE)
    } else {
      as.character(x)
    }
  }
  line <- function(cells) cat("|", paste(cells, collapse = " | "), "|\n")
  cat("\n### ", title, "\n\n", sep = "")
  line(names(rows[[1]]))
  line(rep("---", length(rows[[1]])))
  for (row in rows) line(vapply(row, cell, ""))
}
