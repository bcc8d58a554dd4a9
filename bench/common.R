# Shared by the benchmarks, which run from the project's root.

workloads <- new.env()
sys.source("bench/workloads.R", workloads)
workload <- workloads$workload
image_workload <- workloads$image_workload
mesh_workload <- workloads$mesh_workload

# The items whose names match the script's argument.
chosen <- function(items) {
  items[grepl(c(commandArgs(trailingOnly = TRUE), "")[1], names(items))]
}

# The path of a file in the folder BARMATCH_DATA, or NULL.
data_file <- function(name) {
  path <- file.path(Sys.getenv("BARMATCH_DATA"), name)
  if (file.exists(path)) path
}

# A Python with conda-forge's current GUDHI, which is installed when it is first needed.
gudhi_python <- function() {
  prefix <- file.path(
    Sys.getenv("XDG_CACHE_HOME", path.expand("~/.cache")), "barmatch", "gudhi"
  )
  python <- file.path(prefix, "bin", "python")
  if (!file.exists(python)) {
    system2("micromamba", c("create -qy -c conda-forge -p", prefix, "gudhi scikit-learn"))
  }
  python
}

# The `seconds` and `bars` of one barcode in GUDHI, or NULL if it passes the limit.
run_gudhi <- function(task, arrays, max_dim, threshold = Inf, limit = 600) {
  files <- replicate(length(arrays) + 1, tempfile())
  on.exit(unlink(files))
  for (k in seq_along(arrays)) {
    sizes <- dim(as.array(arrays[[k]]))
    writeBin(as.double(c(length(sizes), sizes, arrays[[k]])), files[k + 1])
  }
  result <- timed_command(
    gudhi_python(), c("bench/gudhi_peer.py", task, max_dim, threshold, files), limit
  )
  if (!is.na(result$seconds)) {
    bars <- matrix(readBin(files[1], 0, file.size(files[1]) / 8), 3)
    list(
      seconds = as.double(result$output),
      bars = data.frame(dimension = bars[1, ], birth = bars[2, ], death = bars[3, ])
    )
  }
}

box_radii <- function(n) 0.01 * ((seq_len(n) * 0.618034) %% 1)

# GUDHI's Python has no periodic alpha complex, so this is the program of Debian's
# gudhi-utils, at its fastest precision, on points in the unit cube.
run_gudhi_in_box <- function(points, radii) {
  files <- replicate(4, tempfile())
  on.exit(unlink(files))
  lines <- sprintf("%.17g %.17g %.17g", points[, 1], points[, 2], points[, 3])
  writeLines(c("OFF", paste(nrow(points), 0, 0), lines), files[1])
  writeLines(sprintf("%.17g", radii^2), files[2])
  writeLines("0 0 0 1 1 1", files[3])
  timed_command("gudhi-alpha-complex-3d-persistence", c(
    "-f -p 2 -w", files[2], "-c", files[3], "-o", files[4], files[1]
  ))["seconds"]
}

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
  if (length(rows) == 0) {
    return(invisible())
  }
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

# Whether two barcodes are equal. That is up to a billionth of the scale, and leaves out
# the bars that are not much longer than that.
agree <- function(ours, theirs) {
  blur <- 1e-9 * max(abs(ours$death[is.finite(ours$death)]))
  ends <- lapply(list(ours, theirs), function(bars) {
    bars <- bars[bars$death - bars$birth > 100 * blur, ]
    bars$death[bars$death == Inf] <- 1e300
    lapply(list(bars$birth, bars$death, bars$death - bars$birth), function(x) {
      x[order(bars$dimension, x)]
    })
  })
  identical(lengths(ends[[1]]), lengths(ends[[2]])) &&
    all(abs(unlist(ends[[1]]) - unlist(ends[[2]])) <= blur)
}
