# From the arguments of a call to the filtration and the settings of its job.

# The filtration and the control for a computation into `x`, from named options.
# A prepared `x` supplies the defaults. `domain` is the other side, if any.
codomain_job <- function(x, options, domain = NULL, arg = "x") {
  check_job_options(options)
  threshold <- if ("threshold" %in% names(options)) options[["threshold"]] else Inf
  fields <- as_filtration(x, threshold, options[["metric"]], arg, options[["box"]])
  control <- job_control(fields, options, domain, arg)
  list(fields = fields, control = control)
}

job_control <- function(fields, options, domain = NULL, arg = "x") {
  options <- options[!names(options) %in% c("metric", "box", "threshold")]
  fixed <- fields[["prepared"]]$settings
  defaults <- fixed %||% list(max_dim = max(1, sum(grid_of(fields) > 1) - 1))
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

# The `dots` of a call, with those of the three common options that are not left to their
# defaults.
job_options <- function(dots, max_dim, threshold, modulus) {
  common <- list(
    max_dim = max_dim, threshold = if (!identical(threshold, Inf)) threshold,
    modulus = modulus
  )
  c(dots, Filter(Negate(is.null), common))
}

check_job_options <- function(options, more = c("metric", "box")) {
  own <- names(options) %in% c("max_dim", "modulus", "threshold")
  check_dots(if (any(own)) options[!own] else options, c(more, engine_options))
}
