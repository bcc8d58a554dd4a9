# The rows of a matching.

statuses <- c("matched", "domain_only", "codomain_only")

matching_columns <- c(
  "dimension", "status", "domain_bar", "domain_birth", "domain_death",
  "codomain_bar", "codomain_birth", "codomain_death", "image_birth",
  "image_death"
)

cloud_statuses <- c("matched", "x_only", "y_only")

cloud_columns <- c(
  "dimension", "status", "x_bar", "x_birth", "x_death", "y_bar", "y_birth", "y_death"
)

# The table of a sealed map, which has been verified.
new_matching <- function(sealed, method, control = run_control()) {
  comparison <- with_layout(unseal(sealed, comparison_classes, trusted = TRUE))
  map <- map_of(comparison, with_matrix = method == "block")
  sides <- lapply(
    c(domain = "y", codomain = "x"), function(k) comparison$sides[[k]]$degrees
  )
  degrees <- Map(function(degree, domain, codomain, local) {
    partner <- switch(method,
      additive = degree$partner, local = local,
      other_partners(degree, method, map$modulus)
    )
    if (has_deepest(domain) && method != "local") partner <- c(partner, NA)
    list(domain = domain, codomain = codomain, partner = partner, local = local)
  }, map$degrees, sides$domain, sides$codomain, comparison$local)
  columns <- native(
    cpp_matching_rows, degrees, map$sign, method == "additive", control = control
  )
  columns <- with_deepest_rows(columns, sides, method)
  columns$status <- as_status(columns$status, statuses)
  if (!is.null(comparison[["sets"]])) {
    columns$set <- sets_of_bars(
      comparison, list(dimension = columns$dimension, bar = columns$domain_bar)
    )
  }
  if (!is.null(map$bound) && method == "additive") {
    end <- pmin(columns$image_death, comparison$sample$threshold)
    overlap <- end - columns$image_birth
    columns$certain <- !is.na(overlap) & overlap > 2 * map$bound
  }
  new_result(
    columns, "bar_matching", method = method, comparison = sealed, bound = map$bound
  )
}

# The table of two sides, from their `source` and what run_comparison() gives.
new_compared <- function(source, result, method) {
  sides <- lapply(result$sides[c("x", "y")], `[[`, "degrees")
  columns <- with_deepest_rows(result$columns, sides, method)
  columns$status <- as_status(columns$status, cloud_statuses)
  fields <- c(own_copy(source), result[names(result) != "columns"])
  new_result(
    columns,
    c(if (source$how %in% c("images", "meshes")) "image_matching", "cloud_matching"),
    method = method, comparison = seal_comparison(fields),
    bound = source[["sample"]]$bound
  )
}

method_of <- function(x) attr(x, "method") %||% "additive"

# A matching with the local pairs of the bars in its present rows, whatever its method.
with_local_pairs <- function(x, comparison) {
  if (method_of(x) == "local") {
    return(x)
  }
  sides <- c("x", "y")[match(c("domain", "codomain"), comparison$homes)]
  degrees <- Map(
    list, domain = comparison$sides[[sides[1]]]$degrees,
    codomain = comparison$sides[[sides[2]]]$degrees, partner = comparison$local
  )
  layout <- matching_layout(x)
  pairs <- native(
    cpp_matching_rows, degrees, comparison$sign, FALSE, control = run_control()
  )
  pairs <- rlang::set_names(pairs[seq_along(layout$columns)], layout$columns)
  pairs$status <- as_status(pairs$status, layout$statuses)
  sides <- lapply(comparison$sides[c("x", "y")], `[[`, "degrees")
  pairs <- with_deepest_rows(pairs, rlang::set_names(sides, comparison$prefixes), "local")
  present <- Map(function(degrees, prefix) {
    counts <- lengths(lapply(degrees, `[[`, "birth"))
    bars <- function(rows) {
      list(dimension = rows$dimension, bar = side_bars(rows, prefix)$bar)
    }
    places <- function(bars) stacked_places(bars$dimension, bars$bar, counts)
    listed <- with_deepest_bar(pick_bars(bars(x), side_rows(x, prefix)), degrees)
    tabulate(places(listed), sum(counts))[places(bars(pairs))] > 0
  }, sides, comparison$prefixes)
  pairs <- list2DF(pick_bars(pairs, which(present[[1]] | present[[2]])))
  restore_result(pairs, x, replace(carried(x), "method", "local"))
}

as_status <- function(codes, levels) structure(codes, levels = levels, class = "factor")

# Binds lists of equally named columns, faster than rbind() does data frames.
stack_columns <- function(parts) {
  if (length(parts) == 1) parts[[1]] else do.call(Map, c(list(c), parts))
}

bar_length <- function(bars) abs(bars$death - bars$birth)

# The `bar`, `birth` and `death` that each row has on one side.
side_bars <- function(x, side) {
  columns <- unclass(x)[paste0(side, c("_bar", "_birth", "_death"))]
  rlang::set_names(columns, c("bar", "birth", "death"))
}

# The length of the longer bar in each row.
row_length <- function(x) {
  pmax(
    bar_length(side_bars(x, "domain")), bar_length(side_bars(x, "codomain")),
    na.rm = TRUE
  )
}

# The columns that a matching of this class must keep, and the values of its `status`.
matching_layout <- function(x) {
  if (inherits(x, "cloud_matching")) {
    list(columns = cloud_columns, statuses = cloud_statuses)
  } else {
    list(columns = matching_columns, statuses = statuses)
  }
}

is_whole_matching <- function(x) {
  layout <- matching_layout(x)
  is.data.frame(x) && all(layout$columns %in% names(x)) &&
    all(vapply(unclass(x)[layout$columns[-2]], is.numeric, NA)) &&
    !anyNA(x$dimension) && all(x$status %in% layout$statuses)
}

check_matching <- function(x, arg = "x") {
  check_format(attr(x, "format"), arg)
  if (!is_whole_matching(x)) {
    abort_input(
      "{.arg {arg}} has lost columns, and is no longer a whole {.cls {class(x)[1]}}: it \\
       needs {.field {matching_layout(x)$columns}}, as they were made."
    )
  }
}

# Where these bars stand among those of all degrees, which have so many each, or NA. Bar 0
# is the last of its degree.
stacked_places <- function(dimension, bar, counts) {
  degree <- match(dimension, seq_along(counts) - 1L)
  deepest <- which(bar == 0L)
  bar[deepest] <- counts[degree[deepest]]
  places <- cumsum(c(0L, counts))[degree] + bar
  places[which(bar < 1L | bar > counts[degree])] <- NA
  places
}
