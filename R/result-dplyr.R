# dplyr turns a table into a plain tibble as it groups it. These methods carry the class
# and the attributes of results and of atoms across, so that ungroup() gives them back.
# nolint start: object_name_linter, object_length_linter.

#' @exportS3Method dplyr::group_by
group_by.barmatch_result <- function(.data, ...) with_template(NextMethod(), .data)

#' @exportS3Method dplyr::group_by
group_by.barmatch_atoms <- function(.data, ...) with_template(NextMethod(), .data)

# A grouped table remembers the `template` from which it was made.
with_template <- function(x, template) {
  if (!is.data.frame(x)) {
    return(x)
  }
  grouped <- inherits(x, "grouped_df")
  attr(x, "template") <- if (grouped) template
  class(x) <- c(if (grouped) "barmatch_grouped", setdiff(class(x), "barmatch_grouped"))
  if (inherits(template, "barmatch_atoms")) {
    restore_atoms(x, template)
  } else if (grouped) {
    x
  } else {
    dplyr_reconstruct.barmatch_result(x, template)
  }
}

regrouped <- function(x, grouped) with_template(x, attr(grouped, "template"))

#' @exportS3Method dplyr::ungroup
ungroup.barmatch_grouped <- function(x, ...) regrouped(NextMethod(), x)

#' @exportS3Method dplyr::group_by
group_by.barmatch_grouped <- function(.data, ...) regrouped(NextMethod(), .data)

#' @exportS3Method dplyr::dplyr_row_slice
dplyr_row_slice.barmatch_grouped <- function(data, i, ...) regrouped(NextMethod(), data)

#' @exportS3Method dplyr::dplyr_col_modify
dplyr_col_modify.barmatch_grouped <- function(data, cols) regrouped(NextMethod(), data)

#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.barmatch_grouped <- function(data, template) {
  regrouped(NextMethod(), template)
}

#' @export
`[.barmatch_grouped` <- function(x, ...) regrouped(NextMethod(), x)
# nolint end
