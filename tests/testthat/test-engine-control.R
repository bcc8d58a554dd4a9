advised <- function(error, pattern) {
  text <- gsub("\\s+", " ", conditionMessage(error))
  as.double(regmatches(text, regexec(pattern, text))[[1]][2])
}

test_that("too many points are refused with a threshold and landmarks that fit", {
  skip_on_cran()
  withr::local_seed(1)
  withr::local_options(barmatch.memory = 3e7)
  x <- rips_filtration(random_points(12000), metric = "manhattan")
  error <- expect_error(match_bars(x, 1:6000), class = "barmatch_limit_error")
  threshold <- advised(error, "threshold = ([0-9.e-]+)")
  size <- advised(error, "landmarks = ([0-9]+)")
  expect_s3_class(match_bars(x, 1:6000, threshold = threshold), "bar_matching")
  expect_s3_class(match_bars(x, 1:6000, landmarks = size), "bar_matching")
})

test_that("the default budget is half of what the process may have", {
  withr::local_options(barmatch.memory = NULL)
  skip_if_not(file.exists("/proc/meminfo"))
  total <- 1024 * as.double(gsub("\\D", "", readLines("/proc/meminfo", 1)))
  expect_lte(memory_budget(), total / 2)
  expect_gt(memory_budget(), 1e8)
})

test_that("too high a degree is refused with a degree and a threshold that fit", {
  skip_on_cran()
  withr::local_seed(2)
  x <- sphere_points(600)
  for (limit in list(list(barmatch.work = 3e6), list(barmatch.memory = 3e7))) {
    withr::with_options(limit, {
      error <- expect_error(barcode(x, 4), class = "barmatch_limit_error")
      expect_gt(nrow(barcode(x, advised(error, "max_dim = ([0-9]+)"))), 600)
      threshold <- advised(error, "threshold = ([0-9.]+)")
      expect_gt(nrow(barcode(x, 4, threshold = threshold)), 600)
    })
  }
})

test_that("a request just over a limit does not read as one within it", {
  skip_on_cran()
  withr::local_seed(1)
  x <- matrix(rnorm(16 * 300), 300)
  shown <- unlist(lapply(4e4 * 1.03^(0:20), function(work) {
    withr::local_options(barmatch.work = work)
    error <- rlang::catch_cnd(barcode(x, 3), "barmatch_limit_error")
    if (!is.null(error)) advised(error, "about ([0-9.]+) times")
  }))
  expect_lt(length(shown), 21)
  expect_equal(min(shown), 1.1)
})

test_that("the budget also stops memory as it grows, and the session goes on", {
  withr::local_seed(3)
  x <- random_points(20000, 3)
  withr::with_options(
    list(barmatch.memory = 1e6),
    expect_refusal(match_bars(x, 1:9000, 0), "outgrew", "barmatch_limit_error")
  )
  expect_equal(nrow(match_bars(x, 1:9000, 0)), 20000)
})

test_that("an interrupt stops a long run, and the session goes on", {
  skip_on_os("windows")
  withr::local_seed(4)
  x <- native_codomain(rips_fields(sphere_points(3000), Inf, NULL), 0)
  control <- run_control(max_dim = 2, tolerance = 0)
  # Without budgets, nothing but the signal can end this run early.
  control[c("steps", "bytes")] <- 1e18
  control$on_progress <- function(...) tools::pskill(Sys.getpid(), tools::SIGINT)
  outcome <- tryCatch(cpp_barcode(x, "bars", control), interrupt = function(i) "stopped")
  expect_identical(outcome, "stopped")
  expect_equal(nrow(barcode(unit_square)), 5)
})

test_that("progress names the stage, and is off unless interactive or asked for", {
  rlang::local_interactive(FALSE)
  expect_false(run_control()$progress)
  expect_true(rlang::with_interactive(run_control()$progress))
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  show <- function() {
    progress_reporter(environment())("codomain: collapse", 0.5)
    cli::cli_progress_update(inc = 0, force = TRUE)
  }
  expect_match(capture_messages(show()), "codomain: collapse", all = FALSE)
})

test_that("threads follow the option, and stay at two under R CMD check", {
  withr::local_options(barmatch.threads = 6)
  withr::local_envvar(`_R_CHECK_PACKAGE_NAME_` = NA, `_R_CHECK_LIMIT_CORES_` = NA)
  expect_equal(run_control()$threads, 6)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_equal(run_control(threads = 5)$threads, 2)
})

test_that("a long run says so once, with advice that its function takes", {
  withr::local_options(barmatch.patience = 0)
  notice <- slow_notice()
  expect_message(notice(), "may take minutes", class = "barmatch_slow")
  expect_silent(notice())
  expect_message(
    difference_test(faithful, by = 1:272 > 50, times = 39), "39 draws.*max_points"
  )
})

test_that("refusals advise landmarks only where there are any", {
  withr::local_options(barmatch.memory = 1e5)
  refusal <- function(code) {
    conditionMessage(expect_error(code, class = "barmatch_limit_error"))
  }
  x <- random_points(1500, 5)
  expect_match(refusal(match_bars(x, 1:9)), "landmarks")
  expect_match(refusal(match_clouds(x, x + 1)), "landmarks")
  expect_match(refusal(barcode(x)), "landmarks")
  expect_false(grepl("landmarks", refusal(bar_prevalence(x))))
  image <- random_points(600, 600)
  expect_false(grepl("landmarks", refusal(match_images(image, image))))
})

test_that("advice leaves out what the user already did", {
  x <- random_points(3000, 3)
  alpha <- alpha_filtration(x)
  image <- array(TRUE, c(60, 60, 60))
  withr::local_options(barmatch.memory = 1e5)
  refusal <- function(code) {
    conditionMessage(expect_error(code, class = "barmatch_limit_error"))
  }
  expect_false(grepl("alpha_filtration", refusal(match_bars(alpha, 1:9))))
  expect_match(refusal(difference_test(x, x + 1)), "features = \"populations\"")
  expect_false(
    grepl("features", refusal(difference_test(x, x + 1, features = "populations")))
  )
  expect_match(refusal(match_images(image, image)), "60 x 60 x 60 pixels would need")
  expect_match(
    refusal(score_segmentation(image, image)), "60 x 60 x 60 pixels would need"
  )
})
