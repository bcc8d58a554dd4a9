# Differences in plain words.

# What the sides x and y of a comparison are called, and their features by degree.
words_for <- function(record) {
  features <- if (record$pixels) {
    c("component", if (sum(record$grid > 1) == 3) "loop" else "hole", "cavity")
  } else {
    c("cluster", "loop", "void")
  }
  list(sides = record$names, features = features, masks = record$masks())
}

# Each names the feature, then x, then y.
change_phrases <- c(
  missed = "a %1$s of %2$s is missing from %3$s",
  merged = "a %1$s of %2$s is joined to another in %3$s",
  extra = "a %1$s of %3$s is not in %2$s",
  split = "a %1$s of %3$s is cut off from what it is joined to in %2$s",
  torn = "a %1$s of %2$s is open or absent in %3$s",
  filled = "a %1$s of %2$s is filled in by %3$s",
  closed = "a %1$s of %3$s is open or absent in %2$s",
  punctured = "a %1$s of %3$s is filled in by %2$s"
)

rounded <- function(x, digits = 2) {
  vapply(x, function(value) format(signif(value, digits), big.mark = ","), "")
}

# What each difference is of. Among points, a cluster comes with their number.
feature_words <- function(rows, record) {
  feature <- words_for(record)$features[pmin(rows$dimension, 2) + 1]
  points <- if (!record$pixels) rows[["points"]]
  known <- which(!is.na(points))
  replace(feature, known, ifelse(
    points[known] == 1, "single point",
    paste("cluster of", counted(points[known], "point"))
  ))
}

# One sentence for each row of differences.
difference_sentences <- function(rows, record) {
  words <- words_for(record)
  places <- place_words(record, rows$at)
  feature <- feature_words(rows, record)
  phrase <- sprintf(
    change_phrases[as.character(rows$change)], feature, words$sides[1], words$sides[2]
  )
  amount <- if (words$masks) {
    counted(rows$size, "pixel")
  } else {
    sprintf("size %s, %.0f%% kept", rounded(rows$size), floor(100 * rows$kept))
  }
  partly <- ifelse(rows$kept >= 0.5, "partly ", "")
  sprintf("%s%s: %s%s; %s.", partly, rows$change, phrase, places, amount)
}

# ", at row 12 (x = 1.5, y = 3)" for each vertex, or "" where there is none.
place_words <- function(record, at) {
  sites <- sites_of(record, at)
  words <- vapply(seq_along(at), function(k) {
    point <- sites$coordinates[k, ]
    if (is.null(sites$names)) {
      return(toString(paste(names(point), point)))
    }
    paste0(sites$names[k], coordinate_words(point))
  }, "")
  ifelse(is.na(at), "", paste0(", at ", words))
}

coordinate_words <- function(point) {
  named <- paste0(names(point), if (!is.null(names(point))) " = ")
  if (length(point) %in% 1:3) {
    paste0(" (", toString(paste0(named, vapply(point, format, "", digits = 3))), ")")
  }
}

# The `names` and any `coordinates` of the user's rows or pixels `at`.
sites_of <- function(record, at) {
  if (!is.null(record$grid)) {
    return(list(coordinates = pixel_places(at, record$grid)))
  }
  vertices <- vertices_at(record, at)
  data <- record$data[if (record$space == "nested") 1 else 1:2]
  last <- data[[length(data)]]
  if (record$space == "pooled") {
    side <- 1 + (vertices > record$first_vertex[2])
    owner <- if (record$first_row[2] > 0) paste(" of", record$sides[side])
    return(list(
      coordinates = do.call(rbind, lapply(data, vertex_places))[vertices, , drop = FALSE],
      names = paste0("row ", at - record$first_row[side], owner)
    ))
  }
  labels <- (data[[1]][["labels"]] %||% last[["labels"]])[vertices]
  noun <- if (is.null(last) || has_trait(last, "sampled")) "row" else "vertex"
  list(
    coordinates = vertex_places(last)[vertices, , drop = FALSE],
    names = if (all(grepl("^\\d+$", labels))) paste(noun, at) else labels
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
largest_rows <- function(rows, n, record, all = record$masks()) {
  weights <- leading_weights(rows, record$pixels)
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
  record <- comparison_of(x, checked = FALSE)
  shared <- try_shared_bars(x, places = !is.null(record$max_dim))
  if (is.null(shared)) {
    return(NULL)
  }
  rows <- list2DF(difference_columns(shared))
  rows <- largest_rows(rows[bar_length(rows) >= min_length, ], 3, record)
  difference_sentences(rows, record)
}

print_leading <- function(sentences) {
  if (is.null(sentences)) {
    return(invisible())
  }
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
  origin <- attr(x, "origin")
  if (nrow(x) > 0 && is.data.frame(origin)) {
    record <- comparison_of(origin, checked = FALSE)
    rows <- largest_rows(plain_table(x), 3, record)
    print_wrapped(difference_sentences(rows, record), indent = 2)
    cat("\n")
    weights <- leading_weights(x, record$pixels)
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
  if (any(rank > n)) {
    cat("... and ", counted(sum(rank > n), "more row"), "\n", sep = "")
  }
}
