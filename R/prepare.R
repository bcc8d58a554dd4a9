#' Prepare a codomain for many subsets
#'
#' Computes once all that depends on the whole set alone: its bars, cycles and
#' cocycles. Each further [match_bars()] or [persistence_map()] into it then
#' costs about what the subset's own barcode costs.
#'
#' @inheritParams match_bars
#' @return A filtration of class `prepared_codomain`, accepted wherever `x` is.
#'   It fixes `max_dim`, `threshold`, `modulus`, `collapse` and `tolerance`,
#'   which become the defaults of later calls; other values are an error. Like
#'   every object of the package it is plain data, and can be saved or sent to a
#'   worker. For points in more than four dimensions it holds their distances.
#' @examples
#' whole <- prepare_codomain(quakes[c("long", "lat")])
#' for (magnitude in c(4.5, 5)) {
#'   print(glance(match_bars(whole, quakes$mag >= magnitude)))
#' }
#' @export
prepare_codomain <- function(x, max_dim = 1, threshold = Inf, modulus = 2,
                             ...) {
  job <- codomain_job(
    x, c(list(...), given(max_dim = max_dim, modulus = modulus)), threshold
  )
  seal(
    prepare_fields(job$fields, job$control),
    c("prepared_codomain", "barmatch_filtration")
  )
}

# A prepared side is read with the gradient of src/core/collapse/, so raise this
# whenever that pairs simplices differently. Older objects are then recomputed.
engine_version <- 1L

fixed_by_preparation <- c("max_dim", "modulus", "collapse", "tolerance")

prepare_fields <- function(fields, control) {
  if (is.null(current_preparation(fields))) {
    result <- native(
      cpp_prepare, native_filtration(fields, control$tolerance),
      control = control
    )
    fields$prepared <- c(
      list(engine = engine_version, settings = control[fixed_by_preparation]),
      result
    )
  }
  fields
}

current_preparation <- function(fields) {
  prepared <- fields[["prepared"]]
  if (identical(prepared$engine, engine_version)) prepared
}

# Those of the caller's arguments that the user supplied.
given <- function(..., frame = parent.frame()) {
  values <- list(...)
  supplied <- vapply(names(values), function(name) {
    !eval(call("missing", as.name(name)), frame)
  }, NA)
  values[supplied]
}

# The filtration and the control for a computation into `x`, from named options.
# A prepared `x` supplies the defaults. `domain` is the other side, if any.
codomain_job <- function(x, options, threshold = Inf, domain = NULL,
                         arg = "x") {
  own <- names(options) %in% c("max_dim", "modulus", "threshold")
  check_dots(options[!own], c("metric", engine_options))
  if ("threshold" %in% names(options)) {
    threshold <- options[["threshold"]]
  }
  fields <- as_filtration(x, threshold, options[["metric"]], arg)
  options <- options[!names(options) %in% c("metric", "threshold")]
  fixed <- fields[["prepared"]]$settings
  defaults <- fixed %||% list(max_dim = 1)
  control <- do.call(
    run_control, c(options, defaults[!names(defaults) %in% names(options)])
  )
  control$tolerance <- control$tolerance %||% fixed$tolerance %||%
    default_tolerance(fields, domain %||% fields)
  for (name in names(fixed)) {
    if (control[[name]] != fixed[[name]]) {
      abort_input(
        "{.arg {arg}} was prepared with {.code {name} = {fixed[[name]]}}, not \\
         {control[[name]]}.",
        i = "Leave {.arg {name}} out, or prepare the codomain again."
      )
    }
  }
  check_valid_degrees(fields, control$max_dim, arg)
  list(fields = fields, control = control)
}
