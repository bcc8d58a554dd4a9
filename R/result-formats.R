# All that is done for the objects of earlier releases. docs/architecture.md lists the
# formats.

# The fields of a sealed object, in today's layout.
migrate <- function(fields, format) {
  if (isTRUE(format == 1) && !is.null(fields[["geometry"]])) {
    # Each side of a map kept only a filtration of points, as `points`.
    for (side in c("domain", "codomain")) {
      held <- names(fields$geometry[[side]])
      names(fields$geometry[[side]])[held == "points"] <- "filtration"
    }
  }
  if (!isTRUE(format <= 3)) {
    return(fields)
  }
  fields <- with_new_names(fields)
  # The images of a segmentation were those of a single run.
  if (all(c("images", "rules") %in% names(fields))) list(runs = list(fields)) else fields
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

# Comparisons of format 2 did not keep their shared parts, and work them out again.
shared_degrees <- function(source) {
  source[["shared"]] %||% remembered(
    list(source, "shared"), run_comparison(source, do.call(run_control, source$settings))
  )$shared
}

# Format 3 did not keep the core's verdict, but placed each change by this rule.
with_lacking <- function(bars, end_time) {
  bars$lacking <- bars[["lacking"]] %||% (bars$from > bars$birth &
    length_between(bars$birth, bars$from, end_time) >=
      length_between(bars$until, bars$death, end_time))
  bars
}

# Formats 1 to 3 did not keep how many points each cluster holds before it ends.
older_points <- function(place) {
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
  record <- comparison_of(origin_of(x)$matching)
  rows <- sort(record$rows)
  if (!identical(rows, seq_along(rows))) {
    abort_input(
      "{.arg x} is from an earlier version, and does not carry all its points.",
      i = "Run the test again."
    )
  }
  members <- rlang::set_names(record$pool$maps, record$names)
  list(
    fields = record$pool$fields, pairs = list(list(members = members)),
    offset = record$first_row[2]
  )
}

# Maps of the formats 1 and 2 find the places of their bars again or, if they did not keep
# their data, take a point of each bar's cycle.
older_map_places <- function(map) {
  recomputed_places(map) %||%
    lapply(c(domain = "image", codomain = "codomain"), function(side) {
      place <- map_place(map, side)
      lapply(place$cycles, function(chains) {
        width <- length(chains$vertices) / max(1, length(chains$coefficients))
        renamed(chains$vertices[utils::head(chains$start, -1) * width + 1], place$rename)
      })
    })
}

recomputed_places <- function(map) {
  geometry <- map$geometry
  domain <- geometry$domain$filtration
  codomain <- geometry$codomain$filtration
  if (is.null(codomain) || (is.null(domain) && !geometry$inclusion)) {
    return(NULL)
  }
  settings <- geometry[["settings"]] %||% map[c("max_dim", "modulus")]
  result <- remembered(list(geometry, "at"), native_map(
    domain, codomain, geometry$vertex_map, job_control(codomain, settings), FALSE
  ))
  partners <- function(degrees) lapply(degrees, `[[`, "partner")
  if (identical(partners(result$degrees), partners(map$degrees))) result$at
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
  for_dplyr <- function(...) {
    for (class in classes) {
      registerS3method(
        "dplyr_reconstruct", class, dplyr_reconstruct.barmatch_result,
        asNamespace("dplyr")
      )
    }
  }
  setHook(packageEvent("dplyr", "onLoad"), for_dplyr)
  if (isNamespaceLoaded("dplyr")) for_dplyr()
}
