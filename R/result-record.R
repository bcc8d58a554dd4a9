# The one record behind every comparison.
#
# A result stores either a `map`, or the `source` of a comparison through a middle. The
# record is built from that on reading. The verbs know nothing else about a result.
#
# x and y are as in ?differences, and what there is two of is in that order.
#
# sides      the prefixes of their columns, which are also the values of `side`
# names      what sentences call them
# homes      which of "domain" and "codomain" each is in the rows of as_pairs()
# titles     what tables and panels call the "domain" and the "codomain"
# data       the fields of their filtrations, each NULL if it was not kept
# space      "pooled" for two clouds among the same coordinates, "nested" if the vertices
#            of y are among those of x, "same" for two sets of values on the same
#            vertices, and "apart" if each side has coordinates of its own
# sign, end_time            as in shared_bars()
# max_dim, tolerance        the settings
# pixels, grid, masks       whether the sides are images, the user's extents, and a
#                           function that tells whether they are masks
# seams      for objects that are kept apart on a finer grid, its `zoom` and `margin`
# union      for a comparison through a middle, whether that is the union
# pool       for two parts of one data set, its `fields` and the `maps` of both into it
# members    for "nested" sides, the vertex of x at each vertex of y
# subset, moved   whether y is a subset of x, and whether it has coordinates of its own
#
# Pooled vertices count on from x to y; in any other space each side counts from 1.
#
# first_vertex, first_row   how many vertices, and how many of the user's rows, are before
#                           those of each side
# rows       the user's row at each vertex, or NULL for its own number
#
# These functions do the work, and check that the result still fits its data.
#
# shared(places)   the two sides of shared_bars()
# locate(side)     the place of one side's bars, as in result-place.R
# all_points()     the `data` of both sides, or of the whole set with the `members` of its
#                  subset, before any landmarks were chosen; NULL if these were not kept
# images()         the two images, at the user's size
# degrees()        for each degree, the bars of `x`, `y` and their `middle` by number,
#                  with the `end_edges` at which each is born and dies; NULL for a map
#
# Unless it is `checked`, a record can be had even from a table that has lost its data.
comparison_of <- function(x, arg = "x", checked = TRUE) {
  if (inherits(x, c("bar_matching", "persistence_map"))) {
    map_record(x, if (checked) geometric_map(x) else stored_fields(x, "map"), arg)
  } else {
    source_record(x, if (checked) source_of(x, arg) else stored_fields(x, "source"), arg)
  }
}

# The fields in an attribute, or of a map itself, with no check.
stored_fields <- function(x, name) {
  fields <- unclass(if (is.data.frame(x)) attr(x, name) else x)
  migrate(fields, fields[["format"]])
}

# The vertices at some of the user's rows.
vertices_at <- function(record, rows) {
  if (is.null(record$rows)) rows else match(rows, record$rows)
}

source_record <- function(x, source, arg) {
  way <- comparison_ways[[source[["how"]] %||% "clouds"]]
  frames <- source$frames
  pooled <- way$space == "pooled"
  record <- list(
    sides = c("x", "y"), names = source[["names"]] %||% c("x", "y"),
    homes = c("domain", "codomain"),
    titles = c(domain = paste("first", way$noun), codomain = paste("second", way$noun)),
    data = frames, space = way$space, sign = time_sign(frames[[1]]),
    end_time = frames[[1]]$threshold, max_dim = source$settings$max_dim,
    tolerance = source$settings$tolerance, pixels = !is.null(grid_of(frames[[1]])),
    grid = source[["pixel_of"]]$sizes %||% grid_of(frames[[1]]),
    seams = if (isTRUE(source[["pixel_of"]]$zoom > 1)) source$pixel_of,
    union = source[["union"]], rows = source[["rows"]] %||% source[["sample"]]$rows,
    pool = source[["pool"]], first_vertex = c(0L, pooled * frames[[1]]$size),
    first_row = c(0L, pooled * (source[["offset"]] %||% frames[[1]]$size))
  )
  c(record, list(
    masks = function() {
      known <- source[["shared"]]
      if (is.null(known)) are_masks(frames) else !is.null(known[[1]]$x[["size"]])
    },
    degrees = function() shared_degrees(source_of(x, arg)),
    all_points = function() (source[["sample"]] %||% list(all = list(data = frames)))$all,
    images = function() lapply(frames, original_image, source[["pixel_of"]]),
    shared = function(places) {
      check_comparison(x, arg)
      degrees <- shared_degrees(source_of(x, arg))
      lapply(1:2, function(k) {
        bars <- source_bars(record$sides[k], x, degrees, record, arg)
        points <- degrees[[1]][[record$sides[k]]][["points"]]
        if (!places) {
          return(bars)
        }
        with_points(bars, points %||% older_points(source_place(source, k)))
      })
    },
    locate = function(side) {
      k <- match(side, record$sides)
      place <- source_place(source, k)
      place$shown_as <- function(vertices) {
        users_places(vertices + record$first_vertex[k], source) - record$first_row[k]
      }
      with_rows(place, c(unclass(x)["dimension"], side_bars(x, side)))
    }
  ))
}

source_bars <- function(side, x, degrees, record, arg) {
  bars <- present_bars(x, side, record$sign)
  known <- lapply(degrees, function(degree) {
    degree[[side]][names(degree[[side]]) %in% c("from", "until", "lacking", "at", "size")]
  })
  places <- stacked_places(bars$dimension, bars$bar, lengths(lapply(known, `[[`, "at")))
  bars <- c(bars, pick_bars(stack_columns(known), places))
  if (!isTRUE(all(bars$birth <= bars$from & bars$until <= bars$death))) {
    abort_input(
      "Some rows of {.arg {arg}} were edited, or come from another result, so they do \\
       not fit the data that it carries.",
      i = "Use the result as it was made, or only filtered."
    )
  }
  with_lacking(bars, record$end_time)
}

# Adds the `points` of the clusters, which are given by their numbers.
with_points <- function(bars, points) {
  c(bars, list(points = points[replace(bars$bar, bars$dimension > 0, NA)]))
}

source_place <- function(source, k) {
  result <- remembered(list(source, k), native(
    cpp_locate_compared, native_comparisons(source)[[1]], k - 1L,
    control = with_end_time(do.call(run_control, source$settings), source)
  ))
  place <- new_place(result, frame_fields(source, k), source$settings)
  c(place, list(drawn_on = source$frames[[k]]))
}

map_record <- function(x, map, arg) {
  geometry <- map$geometry
  whole <- geometry$codomain$filtration
  pixels <- isTRUE(geometry[["fixed"]])
  sides <- c("codomain", "domain")
  record <- list(
    sides = sides, names = paste("the", side_names(map)[sides]), homes = sides,
    titles = side_names(map), data = list(whole, geometry$domain$filtration),
    space = "nested", sign = if (is.null(map)) pairs_sign(x) else time_sign(map),
    end_time = geometry[["end_time"]] %||% whole$threshold %||% Inf,
    max_dim = map$max_dim, pixels = pixels, grid = grid_of(whole),
    members = geometry$vertex_map, subset = isTRUE(geometry$inclusion),
    moved = isFALSE(geometry$inclusion) && !pixels, rows = geometry[["sample"]]$rows,
    first_vertex = c(0L, 0L), first_row = c(0L, 0L)
  )
  masks <- function() are_masks(Filter(length, record$data))
  c(record, list(
    masks = masks, degrees = function() NULL,
    all_points = function() {
      all <- list(data = list(whole %||% geometry$distances), members = record$members)
      if (record$subset) (geometry[["sample"]] %||% list(all = all))$all
    },
    images = function() {
      list(whole, record$data[[2]] %||% restrict_fields(whole, record$members))
    },
    shared = function(places) {
      check_matching(x, arg)
      at <- if (places) map_places(map_of_matching(x, arg))
      lapply(sides, function(side) {
        bars <- map_bars(x, side, record$sign, at[[side]])
        if (places && !is.null(geometry)) {
          points <- geometry[["points"]][[side]] %||% older_points(map_place(map, side))
          bars <- with_points(bars, points)
        }
        if (places && masks()) with_mask_sizes(bars, map_place(map, side)) else bars
      })
    },
    locate = function(side) {
      place <- map_place(map, side)
      place$present <- if (is.data.frame(x)) {
        c(x["dimension"], side_bars(x, if (side == "image") "domain" else side))
      }
      place
    }
  ))
}

# The codomain is x and the union, so its bars can only be lacking, and the domain's only
# covered.
map_bars <- function(x, side, sign, at) {
  bars <- present_bars(x, side, sign, side_rows(x, side))
  lacking <- side == "codomain"
  from <- sign * x$image_birth[bars$row]
  until <- sign * x$image_death[bars$row]
  alone <- which(is.na(from) | from >= until)
  from[alone] <- until[alone] <- bars[[if (lacking) "death" else "birth"]][alone]
  c(
    bars, list(from = from, until = until, lacking = lacking & from > bars$birth),
    if (!is.null(at)) list(at = values_for(bars, at))
  )
}

# For each side and degree, the `at` of each bar, as rows of the whole set.
map_places <- function(map) {
  geometry <- map$geometry
  at <- geometry[["at"]] %||% if (!is.null(geometry)) older_map_places(map)
  lapply(at, lapply, renamed, geometry[["sample"]]$rows)
}

geometric_map <- function(x) {
  map <- as_map(x, "x")
  if (is.null(map$geometry)) {
    abort_input(
      "{.arg x} has no cycles, because it does not come from filtrations.",
      i = "Cycles come with {.fn match_bars} and {.fn persistence_map}."
    )
  }
  map
}

map_place <- function(map, side) {
  geometry <- completed(map)$geometry
  home <- if (side == "codomain") "codomain" else "domain"
  fixed <- isTRUE(geometry[["fixed"]])
  shown <- if (side == "domain" && !geometry$inclusion) "domain" else "codomain"
  list(
    bars = lapply(map$degrees, `[[`, home), cycles = geometry[[home]]$cycles,
    clusters = geometry[[home]]$clusters, modulus = map$modulus, max_dim = map$max_dim,
    rename = if (home != shown && !fixed) geometry$vertex_map,
    carried = side == "image", sample = geometry[["sample"]],
    filtration = if (side == "domain" && geometry$inclusion && fixed) {
      restrict_fields(geometry$codomain$filtration, geometry$vertex_map)
    } else {
      geometry[[shown]]$filtration
    },
    reached = if (side == "codomain") geometry$vertex_map,
    partners = map$degrees[[1]]$partner
  )
}
