# Shorter loops for pictures.

# A bar's cycle as it is drawn. The image is that of the drawn domain cycle.
drawn_cycle <- function(view, dimension, bar, birth) {
  place <- view[["source"]] %||% view$place
  cycle <- stored_cycles(place, dimension, bar)
  fields <- place$filtration
  if (dimension == 1 && !is.null(fields) && has_trait(fields, "rips")) {
    cycle <- tighten_loop(cycle, fields, birth, place$modulus)
  }
  if (is.null(view[["source"]])) {
    return(cycle)
  }
  vertices <- cycle_vertices(cycle)
  vertices[] <- view$place$rename[vertices]
  collected_cycles(cycle$bar, cycle$coefficient, vertices, place$modulus)
}

# Cuts corners: a - v - b becomes a - b wherever that triangle is present at
# `time`, which keeps the homology class. No vertex is ever added, so a loop of the
# subset stays in the subset.
tighten_loop <- function(cycle, fields, time, modulus) {
  control <- run_control()
  repeat {
    corners <- loop_corners(cycle)
    used <- sort(unique(c(corners$a, corners$b)))
    span <- native(
      cpp_edge_times, native_filtration(restrict_fields(fields, used), 0),
      match(corners$a, used), match(corners$b, used),
      control = control
    )
    corners <- corners[order(span)[sort(span) <= time * (1 + 1e-12)], ]
    corners <- corners[far_apart(corners), ]
    if (nrow(corners) == 0) {
      return(cycle)
    }
    # Subtracts the boundary of each triangle (a, v, b).
    added <- with_corners(corners)
    cycle <- collected_cycles(
      rep(cycle$bar[1], nrow(cycle) + nrow(added)),
      c(cycle$coefficient, rep(-corners$value, 3)),
      rbind(cycle_vertices(cycle), added), modulus
    )
  }
}

with_corners <- function(corners) {
  cbind(
    c(corners$a, corners$v, corners$b), c(corners$v, corners$b, corners$a)
  )
}

# The vertices v on exactly two edges, with the `value` that flows a - v - b.
loop_corners <- function(cycle) {
  ends <- data.frame(
    v = c(cycle$v2, cycle$v1), other = c(cycle$v1, cycle$v2),
    inflow = c(cycle$coefficient, -cycle$coefficient)
  )
  ends <- ends[order(ends$v), ]
  runs <- rle(ends$v)$lengths
  last <- cumsum(runs)[runs == 2]
  data.frame(
    a = ends$other[last - 1], v = ends$v[last], b = ends$other[last],
    value = ends$inflow[last - 1]
  )
}

# Corners that share no edge, chosen greedily.
far_apart <- function(corners) {
  chosen <- logical(nrow(corners))
  for (k in seq_along(chosen)) {
    chosen[k] <- !any(corners$v[chosen] %in% c(corners$a[k], corners$b[k]))
  }
  chosen
}
