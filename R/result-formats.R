# All that is done for the objects of earlier releases, as they enter. No other file knows
# of any format but today's. docs/architecture.md lists the formats.

# The verified fields of a sealed object of this class, in today's layout.
migrate <- function(fields, format, class) {
  if (!isTRUE(format < 5)) {
    return(fields)
  }
  if (format <= 3) {
    fields <- with_new_names(fields)
  }
  if (class == "persistence_map") {
    return(remembered(list(fields, "older"), older_map(fields)))
  }
  if (!is.null(fields[["frames"]])) {
    first <- fields$frames[[1]]
    fields[c("sign", "end_time")] <- list(time_sign(first), first$threshold)
  }
  # The images of a segmentation were those of a single run.
  if (all(c("images", "rules") %in% names(fields))) list(runs = list(fields)) else fields
}

# Before format 5, a table carried a `map`, the `source` of two sides, or as its `origin`
# a matching without rows or a collection. NULL if it carries none.
older_comparison <- function(x, arg) {
  check_format(attr(x, "format"), arg)
  origin <- attr(x, "origin")
  if (inherits(origin, "tested_pairs")) {
    origin[] <- lapply(origin, older_comparison, arg)
  }
  if (!is.null(origin)) {
    return(if (is.data.frame(origin)) older_comparison(origin, arg) else origin)
  }
  if (!inherits(x, "cloud_matching") || is.null(attr(x, "source"))) {
    return(attr(x, "map"))
  }
  remembered(attr(x, "source"), seal_comparison(older_sides(source_of(x, arg))))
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
  if (is.null(geometry)) {
    return(comparison)
  }
  opened <- with_layout(comparison)
  for (side in names(homes)) {
    at <- geometry[["at"]][[homes[[side]]]] %||% older_places(opened, side)
    degrees <- Map(
      function(bars, at) c(bars, list(at = at)), opened$sides[[side]]$degrees, at
    )
    degrees[[1]]$points <- geometry[["points"]][[homes[[side]]]] %||%
      older_points(side_place(opened, side))
    comparison$sides[[side]]$degrees <- at_rows(degrees, opened$rows)
  }
  comparison
}

# Maps of the formats 1 and 2 find the places of their bars again or, if they did not keep
# their data, take a point of each bar's cycle.
older_places <- function(comparison, side) {
  if (has_filtrations(comparison)) {
    result <- recomputed_map(comparison, complete = FALSE)
    if (identical(partners_of(result), partners_of(comparison))) {
      return(lapply(result$sides[[side]]$degrees, `[[`, "at"))
    }
  }
  place <- with_cycles(side_place(comparison, if (side == "y") "image" else side))
  lapply(place$cycles, function(chains) {
    width <- length(chains$vertices) / max(1, length(chains$coefficients))
    renamed(chains$vertices[utils::head(chains$start, -1) * width + 1], place$rename)
  })
}

# A comparison of two sides had the `shared` parts of its bars by degree, or in format 2
# nothing. Images had no bars, and any middle was in no order. So all is worked out again,
# and then what was stored of x and y takes its place.
older_sides <- function(source) {
  names(source)[names(source) == "pool"] <- "middle"
  stored <- source[["shared"]]
  source$shared <- NULL
  source$sides <- run_comparison(source, do.call(run_control, source$settings))$sides
  opened <- with_layout(source)
  for (side in c("x", "y")) {
    degrees <- source$sides[[side]]$degrees
    for (k in seq_along(stored)) {
      own <- stored[[k]][[side]]
      check_recomputed(length(own$at), length(degrees[[k]]$at))
      own$lacking <- own[["lacking"]] %||% older_lacking(
        c(own, degrees[[k]]), source$end_time
      )
      own$points <- own[["points"]] %||%
        if (k == 1) older_points(side_place(opened, side))
      kept <- setdiff(names(own), "middle")
      degrees[[k]][kept] <- own[kept]
    }
    source$sides[[side]]$degrees <- degrees
  }
  source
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
older_births <- function(source, frame) {
  control <- do.call(run_control, source$settings)
  degrees <- native_barcode(frame_fields(source, frame), "end_edges", control)$degrees
  lapply(degrees, function(degree) degree$end_edges[c(TRUE, FALSE, FALSE, FALSE)])
}

# A test of format 3 has the points of each pair only in their comparison.
older_tested_samples <- function(x) {
  comparison <- origin_of(x)$comparison
  rows <- sort(comparison$rows)
  if (!identical(rows, seq_along(rows))) {
    abort_input(
      "{.arg x} is from an earlier version, and does not carry all its points.",
      i = "Run the test again."
    )
  }
  members <- rlang::set_names(comparison$middle$maps, comparison$names)
  list(
    fields = comparison$middle$fields, pairs = list(list(members = members)),
    offset = comparison$first_row[2]
  )
}

# The rows of a test with all of today's columns. One of format 1 or 2 has no shares, and
# its p-values are adjusted by Holm's method.
tested_rows <- function(x, arg) {
  rows <- needed_columns(
    x, c("class", "dimension", "statistic", "expected", "p_value"), arg
  )
  rows$p_adjusted <- x[["p_adjusted"]] %||% stats::p.adjust(rows$p_value)
  rows$share <- x[["share"]] %||% rep(NA_real_, nrow(x))
  rows$p_share <- x[["p_share"]] %||% rep(NA_real_, nrow(x))
  rows
}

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
