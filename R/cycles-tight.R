# Tight cycles: short loops, in the order of their paths. core/loops has the search.

check_tight <- function(tight, scale) {
  check_flag(tight, "tight")
  if (!is.null(scale) && !tight) {
    abort_input("{.arg scale} applies only with {.code tight = TRUE}.")
  }
  if (!is.null(scale)) check_number(as.vector(scale), "scale")
  scale
}

# The time in each bar's life at which its loop is sought. Halfway through, a loop is most
# distinct. But among points a late edge is a chord through empty space, so there the
# edges are half as long again as at the birth, or a sixth of the life on if that is more.
loop_scales <- function(bars, fields, scale) {
  life <- bars$death - bars$birth
  time <- if (!is.null(scale)) {
    time_sign(fields) * in_units(scale, fields, "scale")
  } else if (has_trait(fields, "sampled")) {
    start <- -2 * max(0, fields[["radii"]])
    wait <- pmax((bars$birth - start) / 2, ifelse(life < Inf, life / 6, 0))
    bars$birth + pmin(life / 2, wait)
  } else {
    bars$birth + ifelse(life < Inf, life / 2, 0)
  }
  last <- ifelse(life < Inf, bars$death - 1e-6 * life, Inf)
  pmax(bars$birth, pmin(time, last, fields$threshold))
}

# For each step its `bar`, `scale`, `piece`, `from`, `to` and `value`, in the vertices
# that the place shows. In a box, `ways` has a row for the displacement of each.
tight_steps <- function(place, bar, scale = NULL) {
  fields <- unprepared(own_fields(place))
  if (is.null(fields)) {
    abort_input(
      "{.arg x} was saved without its data, so it has no tight cycles.",
      i = "Compute the matching again."
    )
  }
  scale <- scale_of(place, bar, scale)
  positions <- bar_positions(bar, place$bars[[2]])
  bars <- pick_bars(place$bars[[2]][c("birth", "death")], positions)
  bars$number <- as.integer(renamed(positions, place[["numbers"]][[2]]))
  bars$scale <- loop_scales(bars, fields, scale)
  bars$latest <- if (is.null(scale)) (bars$birth + bars$death) / 2 else bars$scale
  control <- do.call(run_control, place$settings)
  steps <- if (isTRUE(place[["own_loops"]])) {
    # The tunnels of two masks are paired by these very loops.
    cycle <- stored_cycles(with_cycles(place), 1, bar)
    native(
      cpp_closed_paths, tabulate(match(cycle$bar, bar), length(bar)), cycle$v1, cycle$v2,
      cycle$coefficient, control = control
    )
  } else {
    native(
      cpp_tight_loops, native_filtration(fields, control$tolerance), bars,
      control = control
    )
  }
  # The core has moved a scale further than rounding only to wait for a wall.
  waited <- which(steps[["scale"]] > bars$scale + 1e-6 * (bars$death - bars$birth))
  bars$scale[waited] <- steps[["scale"]][waited]
  list(
    bar = rep(bar, steps$size), scale = rep(time_sign(fields) * bars$scale, steps$size),
    piece = steps$piece, from = renamed(steps$from, place[["rename"]]),
    to = renamed(steps$to, place[["rename"]]), value = steps$value,
    ways = if (length(steps$ways) > 0) {
      matrix(steps$ways, length(steps$from), byrow = TRUE)
    }
  )
}

# The points at which the steps start. Each piece goes on from its first point through the
# walls of the box.
unwrapped <- function(points, steps) {
  if (is.null(steps$ways) || !identical(ncol(points), ncol(steps$ways))) {
    return(points[steps$from, , drop = FALSE])
  }
  starts <- c(TRUE, diff(steps$bar) != 0 | diff(steps$piece) != 0)
  first <- which(starts)[cumsum(starts)]
  gone <- steps$ways
  gone[] <- apply(gone, 2, cumsum) - gone
  points[steps$from[first], , drop = FALSE] + (gone - gone[first, , drop = FALSE])
}

# The walls of the holes among these bars, and then the stored cycles of the others. Each
# simplex has the `places` of its first corner.
tight_simplices <- function(place, dimension, bar, scale, points) {
  walls <- if (dimension == 2 && hole_degree(place) %in% 2 && length(bar) > 0) {
    hole_walls(place, bar, scale)
  }
  rest <- stored_cycles(place, dimension, setdiff(bar, walls$bar))
  births <- time_sign(place$filtration) * place$bars[dimension + 1][[1]]$birth
  list(
    bar = c(walls$bar, rest$bar), value = c(walls$value, rest$coefficient),
    scale = c(walls$scale, births[rest$bar]),
    corners = rbind(walls$corners, cycle_vertices(rest)),
    places = rbind(
      walls$places[seq_along(walls$bar), , drop = FALSE], points[rest$v1, , drop = FALSE]
    )
  )
}

tight_cycles <- function(place, dimension, bar, scale) {
  points <- vertex_places(place[["drawn_on"]] %||% place$filtration)
  if (dimension == 1 && length(bar) > 0) {
    steps <- tight_steps(place, bar, scale)
    ends <- lapply(steps[c("from", "to")], users_numbers, place = place)
    value <- ifelse(ends$from > ends$to, place$modulus - steps$value, steps$value)
    vertices <- cbind(do.call(pmin, ends), do.call(pmax, ends))
    found <- new_cycles(steps$bar, value, vertices, place$modulus)
    found[c("scale", "piece", "vertex")] <- list(steps$scale, steps$piece, ends$from)
    places <- if (!is.null(points)) unwrapped(points, steps)
  } else {
    cells <- tight_simplices(place, dimension, bar, scale, points)
    corners <- array(users_numbers(place, cells$corners), dim(cells$corners))
    found <- sorted_simplices(cells$value, corners, place$modulus)
    found <- new_cycles(cells$bar, found$value, found$vertices, place$modulus)
    found[c("scale", "piece", "vertex")] <- list(
      cells$scale, rep(1L, nrow(found)), corners[, 1]
    )
    places <- cells$places
  }
  if (!is.null(points)) {
    found[apart_from(coordinate_names(points), names(found))] <- as.data.frame(
      unname(places)
    )
  }
  # A map may send both ends of a step to one vertex.
  if (isTRUE(place[["carried"]]) && dimension == 1) {
    found[found$v1 != found$v2, ]
  } else {
    found
  }
}
