#' Holes as regions: what lines each cavity, how large it is, and what is in it
#'
#' A bar of the top degree, a loop in the plane or a void in space, is a piece of the
#' empty space. Its region is the part of that space, at `scale`, which holds the place
#' where the bar dies. So a cage of a crystal comes with exactly its own atoms.
#'
#' A box that is periodic on all axes has one hole more than bars: the deepest, whose
#' filling is the birth of the class of the whole box. It is `bar` 0, and is born when its
#' region stops wrapping round the box. Local matchings, [differences()] and
#' [track_bars()] treat it as any other; [barcode()] and the additive matching do not list
#' it. The bars that wrap round a box are no holes, and have no row here.
#'
#' @param x An [alpha_filtration()] or a [cubical_filtration()]; points with 2 or 3
#'   coordinates, for their alpha filtration; or a matching or tracks of those
#'   filtrations. A matching in space needs `max_dim = 2`.
#' @param side String, for a matching: as in [cycles()].
#' @param min_length Number: only bars that are at least so long get a row.
#' @param scale Number: the time at which regions are taken. A scale outside a bar is
#'   moved to the nearest time within it. `NULL` takes a quarter into each bar's life.
#' @param ... For points or a filtration, `threshold`, `tolerance`, `threads` and
#'   `progress`, as in [match_bars()]. For points also `box` and `radii`.
#' @param frame Whole number, for tracks: the frame.
#' @return A data frame of class `bar_holes`, from the longest bar down.
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `dimension`, `bar`, `birth`, `death`, `scale` | the bar, and its region's time |
#'   | the data's columns, or `row`, `column`, `slice` | its deepest place |
#'   | `radius` | for points: from there to the nearest surface of a ball |
#'   | `window` | the same from the centre of the opening that closes last |
#'   | `volume` | the area or volume of its Delaunay cells, or its count of pixels |
#'   | `points` | how many points or pixels line it |
#'   | `partner` | for a matching: the bar of its local partner |
#'   | `inside` | how many points or pixels that only the other side has lie in it |
#'   | `set`, `track` | for several subsets, and for tracks |
#'
#'   `radius` and `window` are the radii of probes that just fit, which the times of a
#'   filtration with `radii` are not. The region of a long bar may hold shorter ones, so
#'   volumes need not add up. [bar_points()] of some rows gives their lining, [cycles()]
#'   their walls, and [autoplot()][plot.bar_holes] draws them.
#' @examples
#' # A cubic crystal with a vacancy
#' set.seed(1)
#' atoms <- expand.grid(x = 1:4, y = 1:4, z = 1:4) + rnorm(192, sd = 0.01)
#' crystal <- alpha_filtration(atoms, box = c(4, 4, 4))
#' table(holes(crystal, min_length = 0.1)$points)
#'
#' cavities <- holes(match_bars(crystal, -22, max_dim = 2), min_length = 0.1)
#' subset(cavities, inside > 0)
#' @export
holes <- function(x, side = NULL, min_length = 0, scale = NULL, ..., frame = NULL) {
  scale <- check_tight(TRUE, scale)
  place <- place_for_holes(x, side, frame, list(...))
  fields <- unprepared(own_fields(place))
  dimension <- check_has_holes(place)
  min_length <- check_number(in_units(min_length, fields, "min_length"), "min_length", 0)
  found <- find_holes(place, NULL, scale, "measures", min_length, place[["guests"]])
  degree <- place$bars[dimension + 1][[1]] %||% found$bars
  # The core's numbers of the bars are those of the side, unless that has its own.
  own <- place[["numbers"]][[dimension + 1]]
  number <- if (is.null(own)) found$number else match(found$number, own)
  bars <- in_times(pick_bars(degree[c("birth", "death")], number), time_sign(fields))
  columns <- c(
    list(dimension = rep(dimension, length(number)), bar = shown_bars(number, degree)),
    bars, list(scale = time_sign(fields) * found$scale)
  )
  measures <- c(
    found[c(if (is.null(grid_of(fields))) c("radius", "window"), "volume")],
    list(points = as.integer(found$points)),
    if (!is.null(place[["guests"]])) {
      list(partner = place$partner[number], inside = as.integer(found$guests))
    },
    if (!is.null(place[["set"]])) list(set = place$set[number]),
    if (!is.null(place[["present"]]$track)) {
      tracks <- place$present[place$present$dimension == dimension, ]
      list(track = tracks$track[match(columns$bar, tracks$bar)])
    }
  )
  centres <- hole_centres(found, fields)
  names <- apart_from(coordinate_names(centres), c(names(columns), names(measures)))
  columns <- c(columns, rlang::set_names(as.data.frame(centres), names), measures)
  rows <- order(-signif(bar_length(bars), 12), -found$volume)
  users <- users_numbers(place, renamed(seq_len(fields$size), place[["rename"]]))
  rows <- rows[found$points[rows] > 0 & !is.na(bars$birth[rows])]
  with_source(pick_bars(columns, rows), "bar_holes", list(
    filtration = fields, settings = place$settings, numbers = place[["numbers"]],
    bars = degree[intersect(c("birth", "death", "deepest"), names(degree))],
    rows = if (!identical(users, seq_len(fields$size))) users
  ))
}

# A place, as result-place.R describes it, but for data without its bars. A side of a
# matching also has the local `partner` of each hole, and the `guests` of the other side.
place_for_holes <- function(x, side, frame, options) {
  if (inherits(x, "bar_tracks") || !is.null(frame)) {
    return(locate_bars(x, side, 0, frame, options))
  }
  if (inherits(x, c("persistence_map", matching_classes))) {
    check_dots(options)
    comparison <- comparison_of(x)
    side <- check_side(side, comparison)
    place <- side_place(comparison, side)
    dimension <- check_has_holes(place)
    count_located(place, dimension)
    return(c(place, if (side != "middle") other_side(comparison, side, dimension)))
  }
  if (!is.null(side) || inherits(x, "barmatch_result")) {
    abort_input(
      "{.arg x} must be points or a filtration, or with a {.arg side} a matching."
    )
  }
  own <- names(options) %in% c("box", "radii") & !inherits(x, "barmatch_filtration")
  if (!inherits(x, "barmatch_filtration")) {
    x <- do.call(alpha_filtration, c(list(quote(x)), options[own]))
  }
  job <- codomain_job(x, options[!own])
  list(filtration = job$fields, settings = job$control[fixed_by_preparation])
}

other_side <- function(comparison, side, dimension) {
  k <- match(side, c("x", "y"))
  own <- side_fields(comparison, k)
  other <- if (k == 1 && !is.null(comparison[["sets"]])) {
    own
  } else {
    side_fields(comparison, 3 - k)
  }
  degrees <- lapply(comparison$sides[c(k, 3 - k)], function(x) x$degrees[[dimension + 1]])
  partner <- comparison$local[[dimension + 1]]
  if (comparison$homes[k] != "domain") {
    partner <- inverse_of(partner, length(degrees[[1]]$birth))
  }
  guests_of <- function(own) {
    if (comparison$pixels) {
      return(as.double(other$values))
    }
    only <- is.na(match_points(other$values, own$values)$any)
    as.double(from_origin(other$values[only, , drop = FALSE], own))
  }
  if (is.null(own[["sum"]])) {
    return(
      list(partner = shown_bars(partner, degrees[[2]]), guests = list(guests_of(own)))
    )
  }
  list(
    partner = degrees[[1]]$alone, set = as_status(degrees[[1]]$set, names(own$sum$sets)),
    guests = lapply(own$sum$sets, function(rows) guests_of(restrict_fields(other, rows)))
  )
}

# The degree of the holes of a place, or NA if its filtration has none.
hole_degree <- function(place) {
  fields <- own_fields(place)
  axes <- if (!is.null(fields) && is.null(place[["seams"]])) kind_of(fields)$axes
  if (!is.null(axes) && axes(fields) > 1) axes(fields) - 1L else NA
}

check_has_holes <- function(place) {
  if (is.na(hole_degree(place))) {
    abort_input(
      "Holes need an alpha filtration, or an image or volume that is not of labels.",
      i = "For points with 2 or 3 coordinates, use {.fn alpha_filtration}. For the \\
           cycles of any filtration, use {.fn cycles}."
    )
  }
  hole_degree(place)
}

# What cpp_holes() gives for some bars of a place, or for all that are long enough.
find_holes <- function(place, bar, scale, detail, min_length = 0, guests = NULL) {
  fields <- unprepared(own_fields(place))
  dimension <- hole_degree(place)
  control <- do.call(run_control, replace(place$settings, "max_dim", dimension))
  numbers <- if (!is.null(bar)) {
    positions <- bar_positions(bar, place$bars[[dimension + 1]])
    as.integer(renamed(positions, place[["numbers"]][[dimension + 1]]))
  }
  scale <- scale_of(place, bar, scale)
  wanted <- list(
    numbers = numbers, min_length = min_length, guests = as.list(guests), detail = detail,
    scale = if (!is.null(scale)) time_sign(fields) * in_units(scale, fields, "scale")
  )
  native(
    cpp_holes, native_filtration(fields, control$tolerance), wanted,
    control = c(control, list(end_time = fields$threshold))
  )
}

# The rows of holes() have a scale each.
scale_of <- function(place, bar, scale) {
  scale %||% if (!is.null(place[["of_holes"]]) && all(bar %in% place$present$bar)) {
    place$present$scale[match(bar, place$present$bar)]
  }
}

# The deepest places, in the box.
hole_centres <- function(found, fields) {
  centres <- matrix(found$centre, ncol = 3, byrow = TRUE)
  if (!is.null(grid_of(fields))) {
    return(pixel_places(centres[, 1] + 1, grid_of(fields)))
  }
  centres <- from_origin(centres[, seq_len(ncol(fields$values)), drop = FALSE], fields, 1)
  `colnames<-`(wrapped_points(centres, fields), colnames(fields$values))
}

# The triangles of the walls of some voids: their `bar`, `scale`, `value` and `corners`,
# and the `places` of the first corners, then of the second and of the third. Each wall
# lies whole round its deepest place. A bar that wraps round a box has none.
hole_walls <- function(place, bar, scale = NULL) {
  fields <- own_fields(place)
  found <- find_holes(place, bar, scale, "wall")
  hole <- rep(seq_along(bar), found$size)
  corners <- matrix(found$corners, ncol = 3, byrow = TRUE)
  places <- if (is.null(grid_of(fields))) {
    moved <- hole_centres(found, fields) - matrix(found$centre, ncol = 3, byrow = TRUE)
    places <- matrix(found$places, ncol = 3, byrow = TRUE)
    moved[rep(hole, 3), , drop = FALSE] + places[order(rep(1:3, length(hole))), ]
  } else {
    pixel_places(c(corners), grid_of(fields))
  }
  corners[] <- renamed(c(corners), place[["rename"]])
  list(
    bar = bar[hole], scale = time_sign(fields) * found$scale[hole], value = found$values,
    corners = corners, places = places
  )
}

#' @export
table_place.bar_holes <- function(x, frame) { # nolint: object_name_linter.
  source <- source_of(x)
  dimension <- hole_degree(source)
  place <- c(source[c("filtration", "settings")], list(
    bars = c(rep(list(no_bars), dimension), list(source$bars)), max_dim = dimension,
    numbers = source[["numbers"]], modulus = source$settings$modulus, of_holes = TRUE,
    sample = if (!is.null(source[["rows"]])) source["rows"]
  ))
  with_rows(place, needed_columns(x, c(barcode_columns, "scale"), "x"))
}

#' @export
print.bar_holes <- function(x, n = 10, digits = 4, ...) {
  n <- check_number(n, "n", min = 0, whole = TRUE)
  cat("<bar_holes> ", counted(nrow(x), "hole"), "\n", sep = "")
  if (min(n, nrow(x)) > 0) {
    print(utils::head(plain_table(x), min(n, nrow(x))), digits = digits, ...)
  }
  print_more(nrow(x) - n, "hole")
  invisible(x)
}

#' @export
glance.bar_holes <- function(x, ...) {
  check_dots(list(...))
  x <- needed_columns(x, c("birth", "death", "volume"), "x")
  data.frame(
    holes = nrow(x), longest = max_or_na(bar_length(x)), largest = max_or_na(x$volume)
  )
}
