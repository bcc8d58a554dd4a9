# Tighter loops for pictures.

# A bar's cycle as it is drawn. The image is that of the drawn domain cycle.
drawn_cycle <- function(view, dimension, bar) {
  place <- view[["source"]] %||% view$place
  cycle <- stored_cycles(place, dimension, bar)
  fields <- place$filtration
  if (dimension == 1 && !is.null(fields) && has_trait(fields, "sampled")) {
    cycle <- tighten_loop(
      cycle, place, pick_bars(place$bars[[2]][c("birth", "death")], bar)
    )
  }
  if (is.null(view[["source"]])) {
    return(cycle)
  }
  vertices <- cycle_vertices(cycle)
  vertices[] <- view$place$rename[vertices]
  collected_cycles(cycle$bar, cycle$coefficient, vertices, place$modulus)
}

# One closed path round the hole of a `bar`, as core/map/tight_loop.h finds it. It keeps
# to the points of its own side. Triangles of distances fill a hole sooner than balls do,
# but not before sqrt(3) / 2 of that time.
tighten_loop <- function(cycle, place, bar) {
  fields <- uncollapsed(place$filtration)
  last <- min(bar$death * (1 - 1e-7), fields$threshold)
  share <- if (has_trait(fields, "rips")) 1 else 0.85
  last <- if (last == Inf) bar$birth else share * last
  # In more than three coordinates the data are often a mere curve, with no inside.
  rim <- if (isTRUE(ncol(fields$values) <= 3)) 2.5 * bar$birth else 0
  path <- native(
    cpp_tight_loop, native_filtration(fields, 0), c(t(cycle_vertices(cycle))),
    place[["rename"]] %||% seq_len(fields$size), min(bar$birth * (1 + 1e-9), last), last,
    rim, control = run_control()
  )
  if (length(path) == 0) {
    return(cycle)
  }
  collected_cycles(
    rep(cycle$bar[1], length(path)), rep(1L, length(path)),
    cbind(path, c(path[-1], path[1])),
    place$modulus
  )
}
