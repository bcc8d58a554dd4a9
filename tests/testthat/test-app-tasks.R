analyses <- function() {
  withr::local_seed(1)
  x <- noisy_circles(120)
  list(
    bar_prevalence(x, times = 9),
    bar_prevalence(x, samples = list(noisy_circles(60), noisy_circles(70))),
    subset_quality(iris, sample(150, 100), by = "Species"),
    stats::runif(1)
  )
}

local_plan <- function(..., frame = parent.frame()) {
  old <- future::plan(...)
  withr::defer(future::plan(old), envir = frame)
}

test_that("a seed gives the same result under every plan", {
  skip_on_cran()
  skip_if_not_installed("future")
  expected <- analyses()
  local_plan(future::sequential)
  expect_identical(analyses(), expected)
  local_plan(future::multisession, workers = 2)
  expect_identical(analyses(), expected)
})

test_that("a cluster agrees, and its workers use one thread and one copy", {
  skip_on_cran()
  skip_if_not_installed("future")
  expected <- analyses()
  workers <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(workers))
  parallel::clusterCall(workers, eval, call(".libPaths", .libPaths()))
  local_plan(future::cluster, workers = workers)
  expect_identical(analyses(), expected)

  report <- function(item, shared, control) {
    shared$uses <- shared$uses + 1
    c(item = item, uses = shared$uses, threads = control$threads, id = Sys.getpid())
  }
  environment(report) <- baseenv()
  counter <- list2env(list(uses = 0), parent = emptyenv())
  seen <- do.call(rbind, run_tasks(1:6, report, counter, run_control(threads = 2)))
  expect_equal(seen[, "item"], 1:6)
  expect_equal(seen[, "threads"], rep(1, 6))
  expect_equal(seen[, "uses"], rep(1:3, each = 2))
  expect_length(setdiff(seen[, "id"], Sys.getpid()), 2)
})

test_that("progressr hears of every class", {
  skip_if_not_installed("progressr")
  withr::local_options(progressr.enable = TRUE)
  updates <- 0
  progressr::with_progress(
    withCallingHandlers(
      subset_quality(iris, 1:100, by = "Species"),
      progression = function(p) updates <<- updates + (p$type == "update")
    ),
    handlers = progressr::handler_void()
  )
  expect_equal(updates, 3)
})
