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

# The name of the unit of length of these fields, or NULL if they state none or several.
length_unit <- function(fields) {
  if (length(fields[["units"]]) == 1) {
    return(fields$units)
  }
  if (!is.null(fields[["crs"]])) {
    check_package("sf", "to find the unit of a reference system")
    units::deparse_unit(sf::st_crs(fields$crs)$ud_unit)
  }
}

# How many of the unit `to` make one of the unit `from`, or NA if they measure different
# things. spatstat may put a number before the name, as in "924 foot".
unit_factor <- function(from, to) {
  check_package("units", "to convert units")
  number <- "^([0-9.e+-]+ )?(.*)"
  multiple <- function(name) as.double(sub("^$", "1", sub(number, "\\1", name)))
  unit <- function(name) units::as_units(sub(number, "\\2", name))
  tryCatch(
    multiple(from) / multiple(to) *
      as.double(units::set_units(unit(from), units(unit(to)), mode = "standard")),
    error = function(error) NA
  )
}

# Lengths with units, as plain numbers in the unit of the data.
in_units <- function(x, fields, arg) {
  if (!inherits(x, "units")) {
    return(x)
  }
  check_package("units", "for lengths with units")
  unit <- length_unit(fields)
  factor <- if (is.null(unit)) NA else unit_factor(units::deparse_unit(x), unit)
  if (is.na(factor)) {
    abort_input(
      "{.arg {arg}} has units that those of the data, if any, cannot be turned into.",
      i = "Give plain numbers, or give the coordinates a unit too."
    )
  }
  units::drop_units(x) * factor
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
  if (is_on_globe(x)) {
    return("m")
  }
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

# The factor that turns the lengths of the fields `y` into the unit of `x`. What states no
# unit, or no reference system, goes with any.
unit_ratio <- function(x, y, arg) {
  if (length(unique(c(x[["crs"]], y[["crs"]]))) > 1) {
    check_package("sf", "to compare reference systems")
    if (sf::st_crs(x$crs) != sf::st_crs(y$crs)) {
      abort_input(
        "{.arg {arg}} has another coordinate reference system than the first cloud.",
        i = "Bring them into one with {.fn sf::st_transform} or {.fn terra::project}."
      )
    }
  }
  if (identical(x[["units"]], y[["units"]])) {
    return(1)
  }
  units <- lapply(list(x, y), function(fields) length_unit(fields) %||% fields[["units"]])
  if (min(lengths(units)) == 0) {
    return(1)
  }
  ratio <- if (max(lengths(units)) == 1) unit_factor(units[[2]], units[[1]]) else NA
  if (is.na(ratio)) {
    abort_input(
      "{.arg {arg}} is in {units[[2]]}, but is compared with data in {units[[1]]}.",
      i = "Convert one, with {.fn units::set_units} for each column or with \\
           {.fn spatstat.geom::rescale}."
    )
  }
  ratio
}

# The fields `y`, with all their lengths in the unit of `x`.
in_unit_of <- function(y, x, arg) {
  ratio <- unit_ratio(x, uncollapsed(y), arg)
  if (ratio == 1 || is_angular(y[["metric"]])) {
    return(y)
  }
  y <- unprepared(uncollapsed(y))
  lengths <- intersect(
    c("values", "threshold", "births", "radii", "box", "origin"), names(y)
  )
  y[lengths] <- lapply(y[lengths], `*`, ratio)
  replace(y, "units", length_unit(x))
}
