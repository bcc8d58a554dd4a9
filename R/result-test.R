# The verdict of difference_test(), in words and tables.

test_level <- function(x) attr(x, "level") %||% 0.05

is_typed <- function(x) all(pair_names %in% names(x))

# Each names the feature, then x_class, then y_class.
type_phrases <- c(
  missed = "%2$s has a %1$s where %3$s has none",
  merged = "%3$s lies between two %1$ss of %2$s",
  torn = "%2$s forms a %1$s that %3$s does not",
  filled = "%2$s surrounds %3$s with a %1$s"
)

test_sentences <- function(x) {
  vapply(seq_len(nrow(x)), function(k) {
    row <- x[k, ]
    sentence <- as.character(row$change)
    if (!is.null(attr(x, "origin"))) {
      origin <- origin_of(row)
      record <- comparison_of(origin$matching, checked = FALSE)
      sentence <- if (is_typed(x)) {
        feature <- words_for(record)$features[min(row$dimension, 2) + 1]
        sprintf(
          "%s: %s%s; size %s", sentence,
          sprintf(type_phrases[[sentence]], feature, row$x_class, row$y_class),
          place_words(record, row$at), rounded(row$size)
        )
      } else {
        sub("[.]$", "", difference_sentences(origin$rows, record))
      }
    }
    paste0(sentence, "; ", p_words(row$p_value), ".")
  }, "")
}

#' @rdname difference_test
#' @param n Whole number: how many findings to print.
#' @export
print.difference_test <- function(x, n = 6, ...) {
  if (!all(c(difference_names, "p_value") %in% names(x))) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  n <- check_number(n, "n", min = 0, whole = TRUE)
  found <- x[x$p_value <= test_level(x), ]
  subject <- if (is_typed(x)) "types" else "samples"
  cat(
    "<difference_test> ", counted(attr(x, "times") %||% NA, "random draw"), "\n", sep = ""
  )
  least <- p_words(min(1, x$p_value))
  if (nrow(found) == 0) {
    print_wrapped(sprintf(
      "No cluster, gap or hole tells the %s apart by more than chance (%s). The test
       can miss a shift of the mean, and outliers can hide a gap.", subject, least
    ))
    return(invisible(x))
  }
  print_wrapped(
    sprintf("The %s differ in shape by more than chance (%s):", subject, least)
  )
  # Among types, each kind of finding is told once for each pair.
  shown <- if (is_typed(x)) !duplicated(plain_table(found)[c(pair_names, "change")])
  shown <- utils::head(found[shown %||% TRUE, ], n)
  print_wrapped(test_sentences(shown), indent = 2)
  if (nrow(found) > nrow(shown)) {
    cat(
      "... and ", counted(nrow(found) - nrow(shown), "more significant row"), "\n",
      sep = ""
    )
  }
  invisible(x)
}

# One row for each value of the columns `keys`, from its row with the least p-value.
strongest_by <- function(x, keys, arg) {
  rows <- needed_columns(x, unique(c(keys, "change", "size", "p_value")), arg)
  rows <- rows[order(rows$p_value), ]
  group <- do.call(paste, c(list(character(nrow(rows))), lapply(rows[keys], as.integer)))
  first <- !duplicated(group)
  found <- factor(group[rows$p_value <= test_level(x)], group[first])
  rows <- cbind(rows[first, ], significant = tabulate(found, sum(first)))
  rows <- rows[do.call(order, c(unname(rows[keys]), list(rows$p_value))), ]
  `rownames<-`(rows, NULL)
}

#' @export
summary.difference_test <- function(object, ...) {
  check_dots(list(...))
  strongest_by(
    object, c(if (is_typed(object)) pair_names, "dimension", "change"), "object"
  )
}

#' @export
glance.difference_test <- function(x, ...) {
  check_dots(list(...))
  rows <- strongest_by(x, if (is_typed(x)) pair_names, "x")
  if (nrow(rows) == 0 && !is_typed(x)) {
    rows[1, c("size", "p_value", "significant")] <- list(0, 1, 0L)
  }
  rows
}
