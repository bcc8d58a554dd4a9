#' Prepare a codomain for many subsets
#'
#' Computes once all that depends on the whole set alone: its bars, and how to
#' tell the class of a cycle. Each further [match_bars()] or [persistence_map()] into it
#' then costs one to three times the subset's own barcode.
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
  job <- codomain_job(x, job_options(...))
  seal(
    prepare_fields(rlang::duplicate(job$fields), job$control),
    c("prepared_codomain", "barmatch_filtration")
  )
}

# Raise this whenever a side's archive changes, or a gradient pairs cells differently.
# Older objects are then recomputed from their data.
engine_version <- 2L

fixed_by_preparation <- c("max_dim", "modulus", "collapse", "tolerance")

prepare_fields <- function(fields, control) {
  if (is.null(current_preparation(fields))) {
    result <- native(
      cpp_prepare, native_filtration(fields, control$tolerance),
      NCOL(fields[["values"]]) > 4 && !is_weighted(fields),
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
  values[are_supplied(names(values), frame)]
}

# The caller's dots, with those of the three common options that the user supplied.
job_options <- function(..., .frame = parent.frame()) {
  common <- intersect(c("max_dim", "threshold", "modulus"), names(.frame))
  c(list(...), mget(common[are_supplied(common, .frame)], .frame))
}

are_supplied <- function(names, frame) {
  vapply(names, function(name) !eval(call("missing", as.name(name)), frame), NA)
}

check_job_options <- function(options, more = "metric") {
  own <- names(options) %in% c("max_dim", "modulus", "threshold")
  check_dots(if (any(own)) options[!own] else options, c(more, engine_options))
}

# The filtration and the control for a computation into `x`, from named options.
# A prepared `x` supplies the defaults. `domain` is the other side, if any.
codomain_job <- function(x, options, domain = NULL, arg = "x") {
  check_job_options(options)
  threshold <- if ("threshold" %in% names(options)) options[["threshold"]] else Inf
  fields <- as_filtration(x, threshold, options[["metric"]], arg)
  control <- job_control(fields, options, domain, arg)
  list(fields = fields, control = control)
}

job_control <- function(fields, options, domain = NULL, arg = "x") {
  options <- options[!names(options) %in% c("metric", "threshold")]
  fixed <- fields[["prepared"]]$settings
  defaults <- fixed %||% list(max_dim = 1)
  control <- do.call(
    run_control, c(options, defaults[!names(defaults) %in% names(options)])
  )
  control$tolerance <- max(
    control$tolerance %||% fixed$tolerance %||%
      default_tolerance(fields, domain %||% fields),
    kind_of(fields)$least_tolerance
  )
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
  control
}
