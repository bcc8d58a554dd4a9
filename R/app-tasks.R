# Runs independent tasks under the user's future plan, if there is one.

# Calls `task(item, shared, control)` for each item. `task` must be a function of
# the package, so that nothing but its name travels with it.
run_tasks <- function(items, task, shared, control) {
  step <- step_reporter(length(items), control$progress, environment())
  control[c("progress", "notice")] <- FALSE
  workers <- min(planned_workers(), length(items))
  if (workers == 0) {
    return(run_chunk(items, task, shared, control, step))
  }
  # The workers are the parallelism, and each receives `shared` once.
  control$threads <- 1L
  if (!inherits(step, "progressor")) {
    step <- NULL
  }
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old), add = TRUE)
  owner <- rep_len(seq_len(workers), length(items))
  futures <- lapply(split(items, owner), function(chunk) {
    future::future(
      quote(do.call(run_chunk, arguments)),
      substitute = FALSE, packages = "barmatch", globals = list(
        run_chunk = run_chunk,
        arguments = list(chunk, task, shared, control, step)
      )
    )
  })
  results <- vector("list", length(items))
  split(results, owner) <- future::value(futures)
  results
}

# Calls `task(batch, shared, control)` on batches of `draws` from `size` points, and joins
# the lists that it gives. The first draws are timed, and `forecast` hears how long each
# took.
run_draws <- function(draws, size, task, shared, control, forecast) {
  first <- seq_len(min(length(draws), max(2, control$threads)))
  start <- seconds_now()
  results <- task(draws[first], shared, replace(control, "progress", FALSE))
  forecast((seconds_now() - start) / length(first))
  batch <- max(2, min(if (planned_workers() == 0) 50 else 10, 4e5 %/% size))
  batches <- if (length(draws) > length(first)) in_groups(draws[-first], batch)
  c(results, unlist(run_tasks(batches, task, shared, control), recursive = FALSE))
}

# For jobs on these numbers of points, a function of a job and the seconds of one of its
# draws. It speaks once, as soon as that job and those after it look long.
time_forecast <- function(sizes, times) {
  spoken <- FALSE
  function(job, seconds) {
    left <- seconds * times * sum(sizes[job:length(sizes)]) / sizes[job]
    if (!spoken && left > 3 * patience()) {
      spoken <<- TRUE
      wait <- if (left < 120) {
        paste(rounded(left, 1), "seconds")
      } else {
        paste(rounded(left / 60), "minutes")
      }
      inform_slow(
        paste("The", times, "draws will take about", wait, "on this computer's threads."),
        quicker_ways()
      )
    }
  }
}

run_chunk <- function(items, task, shared, control, step) {
  lapply(unname(items), function(item) {
    result <- task(item, shared, control)
    if (!is.null(step)) step()
    result
  })
}

# 0 if the work stays in this process.
planned_workers <- function() {
  planned <- isNamespaceLoaded("future") ||
    !is.null(getOption("future.plan")) || nzchar(Sys.getenv("R_FUTURE_PLAN"))
  if (!planned || !requireNamespace("future", quietly = TRUE) ||
    inherits(future::plan(), "sequential")) {
    return(0)
  }
  future::nbrOfWorkers()
}

# A function to call after each task: progressr's if the user has loaded that.
step_reporter <- function(steps, progress, frame) {
  if (isNamespaceLoaded("progressr")) {
    return(progressr::progressor(steps, envir = frame))
  }
  if (progress) {
    bar <- cli::cli_progress_bar("Matching", total = steps, .envir = frame)
    function() cli::cli_progress_update(id = bar)
  }
}

in_groups <- function(items, size) unname(split(items, (seq_along(items) - 1) %/% size))
