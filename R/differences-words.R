# Differences in plain words.

# What the sides x and y of a matching are called, and their features by degree.
words_for <- function(matching) {
  source <- attr(matching, "source")
  pixels <- identical(source[["how"]], "images") ||
    isTRUE(attr(matching, "map")$geometry[["fixed"]])
  sides <- if (inherits(matching, "bar_matching")) {
    paste("the", rev(side_names(attr(matching, "map"))))
  } else {
    source[["names"]] %||% c("x", "y")
  }
  axes <- if (pixels) sum(source$frames[[1]]$sizes > 1)
  features <- if (pixels) {
    c("component", if (isTRUE(axes == 3)) "loop" else "hole", "cavity")
  } else {
    c("cluster", "loop", "void")
  }
  list(sides = unname(sides), features = features, masks = of_masks(matching))
}

of_masks <- function(matching) {
  source <- attr(matching, "source")
  if (is.null(source[["fates"]])) {
    sides <- attr(matching, "map")$geometry[c("codomain", "domain")]
    images <- source$frames %||% Filter(length, lapply(sides, `[[`, "filtration"))
    length(images) > 0 && are_masks(images)
  } else {
    !is.null(source$fates[[1]]$x[["size"]])
  }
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

# One sentence for each row of differences.
difference_sentences <- function(rows, matching, words = words_for(matching),
                                 places = place_words(matching, rows$at)) {
  feature <- words$features[pmin(rows$dimension, 2) + 1]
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
place_words <- function(matching, at) {
  sites <- sites_of(matching, at)
  words <- vapply(seq_along(at), function(k) {
    point <- sites$coordinates[k, ]
    if (sites$pixels) {
      return(toString(paste(names(point), point)))
    }
    named <- paste0(names(point), if (!is.null(names(point))) " = ")
    paste0(
      sites$names[k],
      if (length(point) %in% 1:3) {
        paste0(" (", toString(paste0(named, vapply(point, format, "", digits = 3))), ")")
      }
    )
  }, "")
  ifelse(is.na(at), "", paste0(", at ", words))
}

# The `names` and any `coordinates` of the vertices `at`, and whether they are `pixels`.
sites_of <- function(matching, at) {
  source <- attr(matching, "source")
  geometry <- attr(matching, "map")$geometry
  frames <- source$frames %||% list(geometry$codomain$filtration)
  clouds <- identical(source[["how"]], "clouds")
  if (!is.null(source[["pixel_of"]])) {
    return(list(pixels = TRUE, coordinates = pixel_places(at, source$pixel_of$sizes)))
  }
  last <- frames[[length(frames)]]
  if (!is.null(grid_of(last))) {
    return(list(pixels = TRUE, coordinates = pixel_places(at, grid_of(last))))
  }
  own <- place_vertices(matching, at)
  second <- clouds & own > frames[[1]]$size
  points <- rbind(if (clouds) vertex_places(frames[[1]]), vertex_places(last))
  labels <- if (!clouds) (frames[[1]][["labels"]] %||% last[["labels"]])[own]
  names <- if (!clouds) {
    paste(if (is.null(last) || has_trait(last, "sampled")) "row" else "vertex", at)
  } else if (first_rows(source) == 0) {
    paste("row", at)
  } else {
    paste("row", at - second * first_rows(source), "of", c("x", "y")[second + 1])
  }
  list(
    pixels = FALSE, coordinates = points[own, , drop = FALSE],
    names = if (is.null(labels) || all(grepl("^\\d+$", labels))) names else labels
  )
}

# The rows of the `n` largest differences of any degree. Much smaller ones say little
# beside the first, except in masks, where each is an error.
largest_rows <- function(rows, n, masks) {
  shown <- utils::head(order(-rows$size), n)
  finite <- rows$size[shown][rows$size[shown] < Inf]
  rows[shown[masks | rows$size[shown] >= max(0, finite) / 3], , drop = FALSE]
}

# The sentences with which a summary starts, or NULL if the data are gone.
leading_sentences <- function(x, min_length) {
  fates <- tryCatch(
    bar_fates(x, places = !is.null(attr(x, "map")) || !inherits(x, "bar_matching")),
    barmatch_error = function(error) NULL
  )
  if (is.null(fates)) {
    return(NULL)
  }
  rows <- list2DF(difference_columns(fates))
  words <- words_for(x)
  rows <- largest_rows(rows[bar_length(rows) >= min_length, ], 3, words$masks)
  difference_sentences(rows, x, words)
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
    words <- words_for(origin)
    rows <- largest_rows(plain_table(x), 3, words$masks)
    print_wrapped(difference_sentences(rows, origin, words), indent = 2)
    cat("\n")
  }
  print_first_rows(x, n, ...)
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
