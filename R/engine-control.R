# The settings of a computation, and the one way into the C++ core.

run_options <- c("threads", "progress")
engine_options <- c("collapse", "tolerance", run_options)

# Tests and benchmarks set `storage` and `sweep` here, to force a route through
# the core, and `on_timings`, to receive the seconds of each stage.
hooks <- new.env(parent = emptyenv())

run_control <- function(max_dim = 0, modulus = 2, collapse = TRUE,
                        tolerance = NULL, threads = NULL, progress = NULL) {
  max_dim <- check_number(max_dim, "max_dim", min = 0, whole = TRUE)
  list(
    max_dim = min(max_dim, .Machine$integer.max - 2),
    modulus = check_modulus(modulus),
    collapse = check_flag(collapse, "collapse"),
    tolerance = if (!is.null(tolerance)) {
      check_number(tolerance, "tolerance", min = 0, max = 0.5)
    },
    threads = check_threads(threads),
    progress = check_flag(progress %||% rlang::is_interactive(), "progress"),
    bytes = memory_budget(),
    steps = check_number(getOption("barmatch.work", 1e10), "barmatch.work", 1),
    simd = check_flag(getOption("barmatch.simd", TRUE), "barmatch.simd"),
    on_timings = hooks$on_timings
  )
}

memory_budget <- function() {
  bytes <- getOption("barmatch.memory") %||% (cpp_memory() / 2)
  check_number(bytes, "barmatch.memory", min = 1)
}

check_threads <- function(threads) {
  threads <- threads %||% getOption("barmatch.threads") %||%
    min(8, cpp_processors())
  threads <- check_count(threads, "threads", min = 1)
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) ||
    !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  min(threads, if (checking) 2L else 256L)
}

default_tolerance <- function(...) {
  max(vapply(list(...), function(fields) kind_of(fields)$tolerance, 1))
}

# Calls `routine(..., control)` with a progress bar, and turns what the core
# throws into a `barmatch_error`.
native <- function(routine, ..., control) {
  control$tolerance <- control$tolerance %||% 0
  bar <- if (control$progress) progress_reporter(environment())
  notice <- if (!isFALSE(control[["notice"]])) slow_notice()
  control$on_progress <- function(stage, fraction) {
    if (!is.null(notice)) notice()
    if (!is.null(bar)) bar(stage, fraction)
  }
  withCallingHandlers(routine(..., control), error = translate_error)
}

seconds_now <- function() proc.time()[["elapsed"]]

# After so many seconds of work, a run says what would be quicker.
patience <- function() {
  check_number(getOption("barmatch.patience", 10), "barmatch.patience", min = 0)
}

inform_slow <- function(problem, ways) {
  cli::cli_inform(
    c("{problem}", i = if (length(ways) > 0) "Quicker: {.or {ways}}."),
    class = "barmatch_slow"
  )
}

# A function to call during a run, which speaks once if that goes on for long.
slow_notice <- function() {
  due <- seconds_now() + patience()
  function() {
    if (seconds_now() >= due) {
      due <<- Inf
      inform_slow(
        "This is a long computation, and may take minutes. You can interrupt it.",
        quicker_ways()
      )
    }
  }
}

# The ways to less work that the function which the user called has, and that are still
# open.
quicker_ways <- function() {
  entry <- user_entry()
  name <- entry$name %||% ""
  arguments <- user_arguments()
  given <- function(arg) if (arg %in% arguments) get0(arg, entry$frame, inherits = FALSE)
  if (name %in% c("match_images", "score_segmentation", "cubical_filtration") ||
    inherits(given("x"), "cubical_filtration")) {
    return("a smaller part of the image")
  }
  if (name == "populations" || identical(unname(given("features")), "populations") ||
    !is.null(given("sample"))) {
    return("a random sample of the points")
  }
  takes_alpha <- "threshold" %in% arguments && !grepl("_filtration|embed|track", name) &&
    !inherits(given("x"), c("alpha_filtration", "dist"))
  sampled <- intersect(c("landmarks", "max_points"), arguments)
  c(
    if ("gaps" %in% given("features")) "`features = \"populations\"`",
    sprintf("a lower `%s`", intersect(
      c("threshold", if (!isTRUE(given("max_dim") == 0)) "max_dim"), arguments
    )),
    if (takes_alpha) "`alpha_filtration()` for points with 2 or 3 coordinates",
    sprintf(
      if (any(sampled %in% names(entry$call))) "fewer `%s`" else "`%s = 2000`", sampled
    )
  )
}

progress_reporter <- function(frame) {
  bar <- NULL
  function(stage, fraction) {
    bar <<- bar %||% cli::cli_progress_bar(
      total = 1000, auto_terminate = FALSE, .envir = frame,
      format = "{cli::pb_status} {cli::pb_bar} {cli::pb_elapsed}"
    )
    cli::cli_progress_update(
      id = bar, set = round(1000 * fraction), status = stage
    )
  }
}

translate_error <- function(error) {
  lines <- strsplit(conditionMessage(error), "\n", fixed = TRUE)[[1]]
  if (inherits(error, "barmatch::BadInput")) {
    abort_input("{lines[1]}", i = if (length(lines) > 1) "{lines[2]}")
  }
  if (inherits(error, "barmatch::TooLarge")) {
    abort_limit(lines[1], lines[-1])
  }
  if (inherits(error, c("Rcpp::not_compatible", "Rcpp::index_out_of_bounds"))) {
    abort_input(
      "An object was edited or damaged after it was made: a field is not what it was.",
      i = "Make it again from its data."
    )
  }
  no_memory <- inherits(error, c("std::bad_alloc", "std::length_error")) ||
    grepl("cannot allocate|memory exhausted|memory limit", lines[1])
  if (no_memory) {
    abort_limit("The system has no more memory to give.")
  }
}

abort_limit <- function(problem, advice = character()) {
  ways <- quicker_ways()
  advice <- c(
    advice, paste0("Use ", paste(c(ways, "less data"), collapse = ", or "), ".")
  )
  # The core does not know who called it.
  if ("max_points" %in% user_arguments()) {
    advice <- sub("`landmarks", "`max_points", advice, fixed = TRUE)
  } else if (!"landmarks" %in% user_arguments()) {
    advice <- sub("`landmarks = ([^`]*)`", "a sample of \\1 points", advice)
  }
  abort_input(
    "{problem}",
    i = "{advice[1]}",
    i = if (length(advice) > 1 && any(startsWith(ways, "`features"))) {
      "{.code features = \"populations\"} needs far less."
    },
    i = "The options {.code barmatch.memory} and {.code barmatch.work} set \\
         the limits.",
    class = "barmatch_limit_error"
  )
}

gigabytes <- function(bytes) {
  format(signif(bytes / 1e9, 2), big.mark = ",", scientific = FALSE)
}

check_budget <- function(bytes, what, advice = character()) {
  if (bytes > memory_budget()) {
    abort_limit(sprintf(
      "%s would need about %s GB, over the memory budget of %s GB.",
      what, gigabytes(bytes), gigabytes(memory_budget())
    ), advice)
  }
}
