# Differences in plain words.

# What the sides x and y of a comparison are called, and their features by degree.
words_for <- function(comparison) {
  features <- if (comparison$pixels) {
    c("component", if (sum(comparison$grid > 1) == 3) "loop" else "hole", "cavity")
  } else {
    c("cluster", "loop", "void")
  }
  list(sides = comparison$names, features = features, masks = of_masks(comparison))
}

# Each names the feature, then the side that has it, then the other. A bar is shared from
# a time `from` until a time `until`, and the longer of the two parts beside names it.
change_phrases <- c(
  # Nothing is shared, and the other side lacks the feature.
  missed = "a %1$s of %2$s is missing from %3$s",
  extra = "a %1$s of %2$s is not in %3$s",
  torn = "a %1$s of %2$s is open or absent in %3$s",
  closed = "a %1$s of %2$s is open or absent in %3$s",
  # With the points of the other side, the bar dies at `until`, before its own death.
  merged = "a %1$s of %2$s is joined to another in %3$s",
  split = "a %1$s of %2$s is cut off from what it is joined to in %3$s",
  filled = "a %1$s of %2$s is filled in by %3$s",
  punctured = "a %1$s of %2$s is filled in by %3$s"
)

# In place of the first four, where the bar has a partner that is born at `from`.
later_words <- function(rows, comparison, feature, sides) {
  single <- is_single_map(comparison)
  from <- rows$birth + comparison$sign * rows$size
  for (k in if (!single) 1:2) {
    own <- rows$side == comparison$prefixes[k]
    from[own] <- comparison$sign * side_values(
      comparison, c("x", "y")[k], "from", rows[own, ]
    )
  }
  verb <- if (!single && !comparison$union) {
    "is shared only later with" # `from` is the birth in the intersection.
  } else {
    ifelse(
      rows$dimension > 0, "closes later in",
      if (comparison$pixels) "is fainter in" else "appears later in"
    )
  }
  sprintf(
    "a %s of %s %s %s (at %s, against %s)", feature, sides[, 1], verb, sides[, 2],
    rounded(from, 3), rounded(rows$birth, 3)
  )
}

rounded <- function(x, digits = 2) {
  vapply(x, function(value) format(signif(value, digits), big.mark = ","), "")
}

# What each difference is of. Among points, a cluster comes with their number.
feature_words <- function(rows, comparison) {
  feature <- words_for(comparison)$features[pmin(rows$dimension, 2) + 1]
  wraps <- which(wraps_box(comparison$frames[[1]], rows$dimension, rows$death))
  feature[wraps] <- paste(
    c("path", "sheet", "solid")[rows$dimension[wraps]], "round the box"
  )
  points <- if (!comparison$pixels) rows[["points"]]
  known <- which(!is.na(points))
  replace(feature, known, ifelse(
    points[known] == 1, "single point",
    paste("cluster of", counted(points[known], "point"))
  ))
}

# In a box with no threshold, every hole is filled in the end.
print_wrapping_note <- function(comparison, dimension, death) {
  print_box_note(comparison$frames[[1]])
  if (any(wraps_box(comparison$frames[[1]], dimension, death), na.rm = TRUE)) {
    cat(
      "\nAbove degree 0, the bars that never die wrap round the box. They are no holes.\n"
    )
  }
}

# A feature of a mask that is only displaced is neither missing nor cut, so the two masks
# agree at its place.
is_displaced <- function(rows, comparison) {
  present <- lapply(compared_images(comparison), function(x) x$values[rows$at] < Inf)
  present[[1]] == present[[2]] & rows$change %in% c("missed", "extra", "torn", "closed")
}

# One sentence for each row of differences.
difference_sentences <- function(rows, comparison) {
  words <- words_for(comparison)
  places <- place_words(comparison, rows$at, rows$side)
  feature <- feature_words(rows, comparison)
  of_y <- rows$change %in% names(converse)
  sides <- cbind(words$sides[1 + of_y], words$sides[2 - of_y])
  phrase <- sprintf(
    change_phrases[as.character(rows$change)], feature, sides[, 1], sides[, 2]
  )
  later <- which(rows$kept > 0 & rows$change %in% c("missed", "extra", "torn", "closed"))
  if (length(later) > 0) {
    phrase[later] <- later_words(
      rows[later, ], comparison, feature[later], sides[later, , drop = FALSE]
    )
  }
  moved <- if (words$masks && has_filtrations(comparison)) {
    which(is_displaced(rows, comparison))
  }
  phrase[moved] <- sprintf(
    "a %s of %s has no partner in %s", feature, sides[, 1], sides[, 2]
  )[moved]
  amount <- if (words$masks) {
    counted(rows$size, "pixel")
  } else {
    # A bar that never dies has no share that is kept, unless a threshold ends it.
    endless <- is.infinite(rows$death) & rows$kept %in% 0:1
    paste0(
      "size ", rounded(rows$size),
      ifelse(endless, "", sprintf(", %.0f%% kept", floor(100 * rows$kept)))
    )
  }
  partly <- ifelse(rows$kept >= 0.5, "partly ", "")
  sprintf("%s%s: %s%s; %s.", partly, rows$change, phrase, places, amount)
}

# ", at row 12 (x = 1.5, y = 3)" for each of the user's rows or pixels `at`, or "" for NA.
# `sides` are those of the differences.
place_words <- function(comparison, at, sides) {
  vapply(seq_along(at), function(k) {
    if (is.na(at[k])) "" else paste0(", at ", site_words(comparison, at[k], sides[k]))
  }, "")
}

coordinate_words <- function(point) {
  named <- paste0(names(point), if (!is.null(names(point))) " = ")
  if (length(point) %in% 1:3) {
    paste0(" (", toString(paste0(named, vapply(point, format, "", digits = 3))), ")")
  }
}

site_words <- function(comparison, at, side) {
  if (!is.null(comparison$grid)) {
    place <- pixel_places(at, comparison$grid)[1, ]
    return(toString(paste(names(place), place)))
  }
  site <- site_of(comparison, at, side)
  label <- site$label %||% site$fields[["labels"]][site$vertex]
  noun <- if (is.null(site$fields) || has_trait(site$fields, "sampled")) {
    "row"
  } else {
    "vertex"
  }
  paste0(
    if (all(grepl("^\\d+$", label)) || !is.null(site$owner)) {
      paste0(noun, " ", site$row %||% at, if (!is.null(site$owner)) " of ", site$owner)
    } else {
      label
    },
    coordinate_words(vertex_places(site$fields)[site$vertex, ])
  )
}

# The `fields` that hold the place `at` of a difference on some `side`, and its `vertex`
# there. If the sides count their rows apart, also its `row` and the side that is `owner`.
site_of <- function(comparison, at, side) {
  frames <- comparison$frames
  vertex <- vertices_at(comparison, at)
  if (comparison$space == "pooled") {
    k <- 1 + (vertex > comparison$first_vertex[2])
    return(list(
      fields = frames[[k]], vertex = vertex - comparison$first_vertex[k], label = "0",
      row = at - comparison$first_row[k],
      owner = if (comparison$first_row[2] > 0) comparison$prefixes[k]
    ))
  }
  if (comparison$space == "mapped") {
    k <- match(side, c("x", "y"))
    own <- !comparison$union
    rows <- if (own) comparison$side_rows[[k]] else comparison$middle[["rows"]]
    return(list(
      fields = if (own) frames[[k]] else comparison$middle$fields,
      vertex = vertices_at(list(rows = rows), at), owner = if (own) side else "the middle"
    ))
  }
  list(
    fields = frames[[if (comparison$space == "nested") 1 else 2]], vertex = vertex,
    label = frames[[1]][["labels"]][vertex]
  )
}

# The weight of each difference in a list of the largest. That is its size, except that
# clusters of points trade their sizes, so that those which lose the most points lead.
# Only clusters of some length take part, and single points come after them.
leading_weights <- function(rows, pixels) {
  weights <- rows$size
  points <- if (!pixels) rows[["points"]]
  several <- which(points > 1)
  finite <- weights[several][weights[several] < Inf]
  several <- several[weights[several] >= max(0, finite) / 5]
  loss <- points[several] * (1 - rows$kept[several])
  weights[several[order(-loss)]] <- sort(weights[several], decreasing = TRUE)
  single <- which(points == 1)
  if (length(several) > 0 && length(single) > 0) {
    weights[single] <- pmin(weights[single], max(weights[several]) / 2)
  }
  weights
}

# The rows of the `n` leading differences of any degree. Unless `all` are wanted, those
# are left out that say little beside the first. The longest is always among several.
largest_rows <- function(rows, n, comparison, all = of_masks(comparison)) {
  weights <- leading_weights(rows, comparison$pixels)
  shown <- utils::head(order(-weights), n)
  finite <- weights[shown][weights[shown] < Inf]
  shown <- shown[all | weights[shown] >= max(0, finite) / 3]
  longest <- setdiff(which.max(rows$size), shown)
  if (n > 1 && length(longest) > 0) {
    shown <- c(utils::head(shown, n - 1), longest)
  }
  rows[shown, , drop = FALSE]
}

# The sentences with which a summary starts, or NULL if the data are gone.
leading_sentences <- function(x, min_length) {
  comparison <- comparison_of(x, checked = FALSE)
  shared <- try_shared_bars(x, places = !is.null(comparison[["settings"]]))
  if (is.null(shared)) {
    return(NULL)
  }
  rows <- list2DF(difference_columns(shared))
  if (nrow(rows) == 0 && any(weighed_bars(shared, min_length)$kept < 1)) {
    return("Only clusters that do not stand apart differ: see populations().")
  }
  rows <- largest_rows(rows[bar_length(rows) >= min_length, ], 3, comparison)
  difference_sentences(rows, comparison)
}

print_leading <- function(sentences) {
  if (is.null(sentences)) {
    return(invisible())
  }
  # Every bar of at least `min_length` is shared from its birth to its death.
  cat(if (length(sentences) == 0) "No differences.\n" else "Largest differences:\n")
  print_wrapped(sentences, indent = 2)
  cat("\n")
}

#' @rdname differences
#' @param n Whole number: how many rows of each degree to print.
#' @export
print.bar_differences <- function(x, n = 6, ...) {
  if (!all(difference_names %in% names(x))) {
    return(print_plain(x, ...))
  }
  n <- check_number(n, "n", min = 0, whole = TRUE)
  cat("<", class(x)[1], "> ", counted(nrow(x), "difference"), "\n", sep = "")
  if (nrow(x) > 0 && inherits(stored_comparison(x), comparison_classes)) {
    comparison <- comparison_of(x, checked = FALSE)
    rows <- largest_rows(plain_table(x), 3, comparison)
    print_wrapped(difference_sentences(rows, comparison), indent = 2)
    cat("\n")
    weights <- leading_weights(x, comparison$pixels)
    print_first_rows(x[order(x$dimension, -weights), ], n, ...)
  } else {
    print_first_rows(x, n, ...)
  }
  invisible(x)
}

print_first_rows <- function(x, n, digits = 3, ...) {
  rank <- stats::ave(seq_len(nrow(x)), x$dimension, FUN = seq_along)
  if (any(rank <= n)) {
    print(plain_table(x)[rank <= n, ], digits = digits, ...)
  }
  print_more(sum(rank > n), "row")
}

# Says how many rows a print has left out, if any.
print_more <- function(count, noun) {
  if (count > 0) cat("... and ", counted(count, paste("more", noun)), "\n", sep = "")
}

converse <- c(
  extra = "missed", split = "merged", closed = "torn", punctured = "filled",
  commoner = "rarer"
)
