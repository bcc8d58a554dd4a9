# All that is done for the objects of earlier releases, as they enter. No other file knows
# of any format but today's. docs/architecture.md lists the formats.

# A sealed object in today's format.
upgraded <- function(x, arg, keep_parts = TRUE) {
  format <- x[["format"]]
  check_format(format, arg)
  if (identical(format, current_format)) {
    return(x)
  }
  if (!is_number(format) || !format %in% seq_len(current_format - 1) ||
    is.null(x[["seal"]])) {
    abort_damaged(x, arg)
  }
  fields <- unclass(x)[!names(x) %in% c("format", "seal")]
  if (inherits(x, "barmatch_filtration")) {
    return(seal(if (format <= 3) with_new_names(fields) else fields, class(x)))
  }
  remembered(list(x, keep_parts), {
    seal(migrate(fields, format, class(x)[1], keep_parts), class(x))
  })
}

migrate <- function(fields, format, class, keep_parts) {
  if (format <= 3) {
    fields <- with_new_names(fields)
  }
  if (class == "persistence_map") {
    return(with_local_map(if (format < 5) older_map(fields) else fields))
  }
  if (!is.null(fields[["frames"]]) && format < 5) {
    first <- fields$frames[[1]]
    fields[c("sign", "end_time")] <- list(time_sign(first), first$threshold)
  }
  fields$own_numbers <- if (!is.null(fields[["frames"]])) TRUE
  switch(class,
    barmatch_comparison = older_sides(fields, keep_parts),
    barmatch_source = with_older_births(fields),
    barmatch_samples = with_older_cohorts(fields),
    # The images of a segmentation were those of a single run.
    scored_images = if (is.null(fields[["runs"]])) list(runs = list(fields)) else fields,
    fields
  )
}

# The sealed object that a table carries under a `name`, or NULL.
carried_object <- function(x, name, arg = "x") {
  check_format(attr(x, "format"), arg)
  if (identical(attr(x, "format"), current_format)) {
    return(attr(x, name, exact = TRUE))
  }
  switch(name,
    comparison = older_comparison(x, arg),
    samples = attr(x, "samples") %||% older_tested_samples(x),
    attr(x, name, exact = TRUE)
  )
}

# Before format 5, a table carried a `map`, the `source` of two sides, or as its `origin`
# a matching without rows or a collection. The rows of `differences` describe the parts
# that were shared then, which are therefore kept.
older_comparison <- function(x, arg, differences = !inherits(x, matching_classes)) {
  origin <- attr(x, "origin")
  if (inherits(origin, "tested_pairs")) {
    origin[] <- lapply(origin, older_comparison, arg, TRUE)
  }
  if (!is.null(origin)) {
    return(if (is.data.frame(origin)) older_comparison(origin, arg, TRUE) else origin)
  }
  stored <- attr(x, "comparison") %||%
    attr(x, if (inherits(x, "cloud_matching")) "source" else "map")
  if (!inherits(stored, c("barmatch_comparison", "barmatch_source"))) {
    return(stored)
  }
  upgraded(`class<-`(stored, "barmatch_comparison"), arg, keep_parts = differences)
}

# A map had its `degrees`, and the `geometry` of its filtrations if it came from any.
older_map <- function(map) {
  geometry <- map$geometry
  homes <- c(x = "codomain", y = "domain")
  # Format 1 kept only filtrations of points.
  frames <- lapply(unname(homes), function(home) {
    geometry[[home]][["filtration"]] %||% geometry[[home]][["points"]]
  })
  frames[1] <- list(frames[[1]] %||% geometry[["distances"]])
  comparison <- list(
    how = "map", union = TRUE, sign = map[["sign"]] %||% 1,
    settings = geometry[["settings"]] %||% map[c("max_dim", "modulus")],
    end_time = geometry[["end_time"]] %||% frames[[1]]$threshold %||% Inf,
    frames = if (!is.null(geometry)) frames,
    middle = if (!is.null(geometry)) list(maps = list(NULL, geometry$vertex_map)),
    subset = geometry$inclusion, size = geometry$size, sample = geometry[["sample"]],
    sides = lapply(homes, function(home) {
      list(
        degrees = lapply(map$degrees, `[[`, home), cycles = geometry[[home]]$cycles,
        clusters = geometry[[home]]$clusters
      )
    }),
    maps = list(y = lapply(map$degrees, function(degree) {
      list(partner = degree$partner, matrix = degree[["matrix"]])
    }))
  )
  for (side in names(homes)[!is.null(geometry)]) {
    degrees <- comparison$sides[[side]]$degrees
    for (k in seq_along(degrees)) {
      degrees[[k]]$at <- geometry[["at"]][[homes[[side]]]][[k]]
    }
    degrees[[1]]$points <- geometry[["points"]][[homes[[side]]]]
    comparison$sides[[side]]$degrees <- at_rows(degrees, comparison[["sample"]]$rows)
  }
  comparison
}

# Up to format 5, a codomain's bars were numbered by death, and equal bars by their
# partners. They keep those numbers. The local pairs and their places are worked out.
with_local_map <- function(map) {
  for (side in c("x", "y")[!is.null(map[["frames"]])]) {
    map$sides[[side]]$numbers <- lapply(map$sides[[side]]$degrees, function(bars) {
      order(order(bars$birth, bars$death))
    })
  }
  map$own_numbers <- TRUE
  # Format 1 did not keep its tolerance.
  if (!is.null(map[["frames"]][[1]]) && is.null(map$settings[["tolerance"]])) {
    map$settings$tolerance <- default_tolerance(map$frames[[1]])
  }
  opened <- with_layout(map)
  if (!has_filtrations(opened)) {
    map$local <- lapply(map_of(opened)$degrees, function(degree) {
      control <- run_control(modulus = map$settings$modulus)
      found <- native(cpp_number_map, degree, control = control)
      found$codomain$source[found$local[order(found$domain$source)]]
    })
    return(if (is.null(map[["frames"]])) map else with_older_places(map))
  }
  result <- recomputed_map(opened, complete = FALSE)
  numbers <- do.call(Map, c(list(list), Map(
    older_map_numbers, result$sides$x$degrees, result$sides$y$degrees, result$maps$y
  )))
  for (side in c("x", "y")) {
    map$sides[[side]]$numbers <- numbers[[side]]
    degrees <- result$sides[[side]]$degrees
    check_same_bars(map$sides[[side]]$degrees, degrees, numbers[[side]])
    map$sides[[side]]$degrees <- at_rows(
      Map(pick_bars, degrees, numbers[[side]]), opened$rows
    )
  }
  map$local <- Map(renumbered_partners, result$local, numbers$y, numbers$x)
  replace(map, "cluster_end", result["cluster_end"])
}

# Today's numbers of the bars of one degree, in the order that they had. Equal rows of F
# went by their falling columns, with the unmatched first, and equal columns by their
# falling rows.
older_map_numbers <- function(rows, columns, map) {
  column <- inverse_of(map$partner, length(rows$birth))
  last <- function(bars) bars[["deepest"]] %||% logical(length(bars$birth))
  x <- order(last(rows), rows$death, rows$birth, -column, na.last = FALSE)
  y <- order(last(columns), columns$birth, columns$death, -order(x)[map$partner])
  list(x = x, y = y)
}

# A map that kept neither its data nor its places takes a point of each bar's cycle.
with_older_places <- function(map) {
  opened <- with_layout(map)
  for (side in c("x", "y")) {
    degrees <- map$sides[[side]]$degrees
    place <- with_cycles(side_place(opened, if (side == "y") "image" else side))
    for (k in seq_along(degrees)) {
      first <- utils::head(place$cycles[[k]]$start, -1) * k + 1
      degrees[[k]]$at <- degrees[[k]][["at"]] %||%
        renamed(place$cycles[[k]]$vertices[first], place$rename)
    }
    degrees[[1]]$points <- degrees[[1]][["points"]] %||% older_points(place)
    map$sides[[side]]$degrees <- degrees
  }
  map
}

# Before format 5, a comparison of two sides had the `shared` parts of its bars by degree,
# or nothing. Up to format 5, equal bars were numbered by their rows in the table of P_f.
# So all is worked out again, and put under those numbers.
older_sides <- function(source, keep_parts) {
  names(source)[names(source) == "pool"] <- "middle"
  stored <- lapply(c(x = "x", y = "y"), function(side) {
    source[["sides"]][[side]]$degrees %||% lapply(source[["shared"]], `[[`, side)
  })
  result <- older_result(source)
  numbers <- lapply(c(x = "x", y = "y"), function(side) {
    older_numbers(result[["listed"]], side, result$sides[[side]]$degrees)
  })
  for (side in c("x", "y")) {
    other <- numbers[[setdiff(c("x", "y"), side)]]
    degrees <- Map(renumbered_bars, result$sides[[side]]$degrees, numbers[[side]], other)
    if (keep_parts || !is.null(degrees[[1]][["size"]])) {
      degrees[seq_along(stored[[side]])] <- Map(
        with_older_parts, degrees[seq_along(stored[[side]])], stored[[side]],
        source$end_time
      )
    }
    result$sides[[side]] <- list(degrees = degrees, numbers = numbers[[side]])
  }
  result$local <- Map(renumbered_partners, result$local, numbers$x, numbers$y)
  if (keep_parts) result$cluster_end <- source$end_time
  kept <- setdiff(names(result), c("columns", "listed"))
  replace(source[names(source) != "shared"], kept, result[kept])
}

# What the core gives for a comparison today, and the columns by which its bars were
# `listed`. For masks without slack those were the columns of P_f, and not of their pairs.
older_result <- function(source) {
  control <- do.call(run_control, source$settings)
  if (is.null(source[["frames"]])) {
    degrees <- Map(function(x, y, middle, f, g) {
      numbered <- function(map) {
        renumbered_matrix(map$matrix, map$codomain$source, map$domain$source)
      }
      list(x = x, y = y, middle = middle, f = numbered(f), g = numbered(g))
    }, source$sides$x$degrees, source$sides$y$degrees, source$sides$middle$degrees,
    source$maps$x, source$maps$y)
    result <- native(
      cpp_compare_matrices, degrees, source$union, source$sign, TRUE, control = control
    )
    # Equal bars came in the order of their numbers, and have kept it.
    return(result)
  }
  result <- run_comparison(source, control, method = "additive")
  listed <- result
  if (!is.null(result$sides$x$degrees[[1]][["size"]]) && is.null(source[["slack"]])) {
    source$middle <- middle_of(source)
    listed <- run_comparison(source, control, method = "additive")
  }
  c(result, list(listed = listed$columns))
}

older_numbers <- function(columns, side, degrees) {
  if (is.null(columns)) {
    return(lapply(degrees, function(bars) seq_along(bars$birth)))
  }
  bars <- side_bars(columns, side)
  sign <- shown_sign(bars)
  deepest <- values_for(
    list(dimension = columns$dimension, bar = bars$bar),
    lapply(degrees, function(own) own[["deepest"]] %||% logical(length(own$birth)))
  )
  rows <- order(deepest, sign * bars$birth, sign * bars$death, na.last = NA)
  unname(split(bars$bar[rows], factor(columns$dimension[rows], seq_along(degrees) - 1)))
}

# One degree of a side of two, under its own `numbers` and those of the `other` side.
renumbered_bars <- function(bars, numbers, other) {
  own <- pick_bars(bars[!names(bars) %in% c("end_edges", "additive")], numbers)
  if (!is.null(bars[["end_edges"]])) {
    own$end_edges <- c(matrix(bars$end_edges, 4)[, numbers])
  }
  if (!is.null(bars[["additive"]])) {
    own$additive <- pick_bars(bars$additive, numbers)
    own$additive$partner <- order(other)[own$additive$partner]
  }
  own
}

with_older_parts <- function(bars, stored, end_time) {
  if (length(stored$at) != length(bars$at) - has_deepest(bars)) {
    check_same_bars(list(list(birth = stored$from, death = stored$until)), list(bars))
  }
  stored$lacking <- stored[["lacking"]] %||% older_lacking(c(stored, bars), end_time)
  kept <- intersect(c("from", "until", "at", "lacking", "points", "size"), names(stored))
  for (name in kept) {
    bars[[name]] <- c(stored[[name]], if (has_deepest(bars)) utils::tail(bars[[name]], 1))
  }
  bars
}

# Format 4 renamed these fields, at whatever depth they stand. Names that the user gave
# to images are not fields.
with_new_names <- function(x, names_are_fields = TRUE) {
  new <- c(
    fates = "shared", landings = "end_edges", horizon = "end_time",
    seniority = "tie_order", grain = "zoom"
  )
  if (names_are_fields && any(old <- names(x) %in% names(new))) {
    names(x)[old] <- new[names(x)[old]]
  }
  for (k in which(vapply(x, is.list, NA))) {
    x[[k]] <- with_new_names(x[[k]], !identical(names(x)[k], "images"))
  }
  x
}

# Format 3 did not keep the core's verdict, but placed each change by this rule.
older_lacking <- function(bars, end_time) {
  bars$from > bars$birth & length_between(bars$birth, bars$from, end_time) >=
    length_between(bars$until, bars$death, end_time)
}

# Formats 1 to 3 did not keep how many points each cluster holds before it ends.
older_points <- function(place) {
  place <- with_cycles(place)
  parent <- place$clusters$parent
  points <- tabulate(place$clusters$owner, length(parent))
  for (bar in intersect(order(place$bars[[1]]$death), which(!is.na(parent)))) {
    points[parent[bar]] <- points[parent[bar]] + points[bar]
  }
  points
}

# Tracks of the formats 2 and 3 did not keep the vertices at which their bars are born.
with_older_births <- function(source) {
  if (is.null(source[["frames"]]) || !is.null(source[["born_at"]])) {
    return(source)
  }
  control <- do.call(run_control, source$settings)
  source$born_at <- lapply(seq_along(source$frames), function(frame) {
    degrees <- native_barcode(frame_fields(source, frame), "end_edges", control)$degrees
    lapply(degrees, function(degree) degree$end_edges[c(TRUE, FALSE, FALSE, FALSE)])
  })
  source
}

# The cohorts of format 4 had no paired samples.
with_older_cohorts <- function(samples) {
  samples$pairs <- lapply(samples$pairs, function(pair) {
    if (isTRUE(pair[["scan"]]$cohort) && is.null(pair$scan[["twin"]])) {
      pair$scan$twin <- rep(NA, length(pair$scan$first))
    }
    pair
  })
  samples
}

# A test of format 3 has the points of each pair only in their comparison.
older_tested_samples <- function(x) {
  if (!inherits(x, "difference_test") || is.null(stored_comparison(x))) {
    return(NULL)
  }
  comparison <- origin_of(x)$comparison
  rows <- sort(comparison$rows)
  if (!identical(rows, seq_along(rows))) {
    abort_input(
      "{.arg x} is from an earlier version, and does not carry all its points.",
      i = "Run the test again."
    )
  }
  members <- rlang::set_names(comparison$middle$maps, comparison$names)
  seal(list(
    fields = comparison$middle$fields, pairs = list(list(members = members)),
    offset = comparison$first_row[2]
  ), "barmatch_samples")
}

# `subset_test` is no longer made, but its saved tables are still data frames.
# Tables that were saved in the formats 1 and 2 lack the parent class, so .onLoad()
# registers the parent's methods for their classes too.
adopt_older_results <- function() {
  classes <- c(
    "bar_matching", "cloud_matching", "barmatch_barcode", "bar_prevalence", "bar_tracks",
    "subset_quality", "subset_test"
  )
  for (generic in c("[", "[<-", "rbind", "as.data.frame", "tidy")) {
    for (class in classes) {
      names <- paste0(generic, ".", c(class, "barmatch_result"))
      method <- intersect(names, names(topenv()))[1]
      registerS3method(generic, class, method, topenv())
    }
  }
  register <- function(package, generic) {
    for (class in classes) {
      method <- get(paste0(generic, ".barmatch_result"), topenv())
      registerS3method(generic, class, method, asNamespace(package))
    }
  }
  Map(function(package, generic) {
    setHook(packageEvent(package, "onLoad"), function(...) register(package, generic))
    if (isNamespaceLoaded(package)) register(package, generic)
  }, c("dplyr", "phutil"), c("dplyr_reconstruct", "as_persistence"))
}
