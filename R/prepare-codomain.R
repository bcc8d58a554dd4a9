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
prepare_codomain <- function(x, max_dim = NULL, threshold = Inf, modulus = NULL,
                             ...) {
  job <- codomain_job(x, job_options(list(...), max_dim, threshold, modulus))
  fields <- prepare_fields(rlang::duplicate(job$fields), job$control)
  fields$prepared$key <- preparation_key(fields)
  seal(fields, c("prepared_codomain", "barmatch_filtration"))
}

# A prepared side is the core's own state, which holds only for the very numbers that it
# was computed from. If either has changed, as when a text file has rounded them, the side
# is computed again.
preparation_key <- function(fields) {
  rlang::hash(list(unprepared(fields), fields$prepared[c("side", "distances")]))
}

without_stale_preparation <- function(fields) {
  if (!identical(fields$prepared[["key"]], preparation_key(fields))) {
    fields$prepared <- fields$prepared["settings"]
  }
  fields
}

# Raise this whenever a side's archive changes, or a gradient pairs cells differently.
# Older objects are then recomputed from their data.
engine_version <- 4L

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
