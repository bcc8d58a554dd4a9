# From the arguments of a call to the filtration and the settings of its job.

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
