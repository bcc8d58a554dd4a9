# The units and reference systems that coordinates carry.

# Columns that measure one thing in different units all get those of the first.
in_common_units <- function(columns) {
  measured <- which(vapply(columns, inherits, NA, "units"))
  for (k in measured[-1]) {
    check_package("units", "for columns with units")
    unit <- function(j) units::deparse_unit(columns[[j]])
    like <- Find(function(j) units::ud_are_convertible(unit(k), unit(j)), measured) %||% k
    columns[[k]] <- units::set_units(
      columns[[k]], units(columns[[like]]), mode = "standard"
    )
  }
  columns
}

# A threshold with units, as a number in those of the coordinates.
in_units <- function(threshold, crs) {
  if (!inherits(threshold, "units")) {
    return(threshold)
  }
  check_package("units", "for a threshold with units")
  unit <- if (!is.null(crs)) sf::st_crs(crs)$ud_unit
  name <- units::deparse_unit
  if (is.null(unit) || !units::ud_are_convertible(name(threshold), name(unit))) {
    abort_input(
      "{.arg threshold} has units that those of the data, if any, cannot be turned into.",
      i = "Give a plain number, or sf points in a projected reference system."
    )
  }
  as.double(units::set_units(threshold, units(unit), mode = "standard"))
}

crs_of <- function(x) {
  if (inherits(x, c("sf", "sfc")) && requireNamespace("sf", quietly = TRUE)) {
    crs <- sf::st_crs(x)
    if (!is.na(crs)) crs$wkt
  } else if (inherits(x, "SpatVector") && nzchar(terra::crs(x))) {
    terra::crs(x)
  }
}

# The names of the units of points, distances or pixels, sorted; or NULL if they state
# none.
units_of <- function(x) {
  if (is_point_pattern(x) || inherits(x, "im")) {
    check_package("spatstat.geom", "to read its units")
    unit <- unclass(spatstat.geom::unitname(x))
    named <- !is.null(unit$singular) && unit$singular != "unit"
    return(
      if (named) paste(c(setdiff(unit$multiplier, 1), unit$singular), collapse = " ")
    )
  }
  columns <- Filter(function(column) inherits(column, "units"), if (is.data.frame(x)) {
    unclass(x)[!names(x) %in% attr(x, "label_columns")]
  } else {
    list(x)
  })
  if (length(columns) > 0) {
    check_package("units", "for columns with units")
    sort(
      unique(vapply(in_common_units(columns), units::deparse_unit, "", USE.NAMES = FALSE))
    )
  }
}

# Refuses two sets of fields whose numbers mean different lengths. What states no unit, or
# no reference system, goes with any.
check_same_units <- function(x, y, arg) {
  if (length(unique(c(x[["crs"]], y[["crs"]]))) > 1) {
    check_package("sf", "to compare reference systems")
    if (sf::st_crs(x$crs) != sf::st_crs(y$crs)) {
      abort_input(
        "{.arg {arg}} has another coordinate reference system than the first cloud.",
        i = "Bring them into one with {.fn sf::st_transform} or {.fn terra::project}."
      )
    }
  }
  units <- list(x[["units"]], y[["units"]])
  if (min(lengths(units)) > 0 && !identical(units[[1]], units[[2]])) {
    abort_input(
      "{.arg {arg}} is in {units[[2]]}, but is compared with data in {units[[1]]}.",
      i = "Convert one, with {.fn units::set_units} for each column or with \\
           {.fn spatstat.geom::rescale}."
    )
  }
}
