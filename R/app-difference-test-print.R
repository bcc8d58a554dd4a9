# The verdict of difference_test(), in words and tables.

# Each names the feature, then x_class, then y_class, and holds under the condition of its
# change in result-words.R.
type_phrases <- c(
  # Some share of a bar or of a population may be kept, so none says "none".
  missed = "%2$s has a %1$s that is all but absent from %3$s",
  merged = "%3$s lies between a %1$s of %2$s and the rest",
  torn = "%2$s forms a %1$s that %3$s closes later, or never",
  filled = "a %1$s of %2$s is filled by %3$s",
  rarer = "a %1$s of %2$s is rarer in %3$s"
)

type_words <- function(rows, feature) {
  sprintf(type_phrases[as.character(rows$change)], feature, rows$x_class, rows$y_class)
}

plain_features <- function(dimension) c("cluster", "loop", "void")[pmin(dimension, 2) + 1]

# A table that is bound from several tests has lost its data, but still has its types.
test_sentence <- function(row) {
  sentence <- if (is_population(row) && !is.null(attr(row, "samples"))) {
    paste0(row$change, ": ", tested_population_words(row))
  } else if (!is_population(row) && !is.null(stored_comparison(row))) {
    origin <- origin_of(row, checked = FALSE)
    comparison <- origin$comparison
    if (is_typed(row)) {
      sprintf(
        "%s: %s%s; size %s", row$change, type_words(row, feature_words(row, comparison)),
        place_words(comparison, row$at, row$side), rounded(row$size)
      )
    } else {
      sub("[.]$", "", difference_sentences(origin$rows, comparison))
    }
  } else {
    feature <- if (is_population(row)) "population" else plain_features(row$dimension)
    paste0(
      row$change, ": ",
      if (is_typed(row)) type_words(row, feature) else paste("a", feature),
      "; size ", rounded(row$size)
    )
  }
  image <- if (!is.null(row[["within"]])) paste0(" in image ", row$within)
  paste0(sentence, "; ", p_words(row$p_value), image, ".")
}

# Among types, each kind of finding on each pair is told before any is told again.
leading_findings <- function(found) {
  if (!is_typed(found)) {
    return(found)
  }
  found[order(duplicated(plain_table(found)[c(pair_names, "change")])), ]
}

# The `sentences` on the first `n` findings, their number, and the `least` p-value.
test_verdict <- function(x, n) {
  found <- x[x$p_value <= test_level(x), ]
  shown <- utils::head(leading_findings(found), n)
  sentences <- vapply(seq_len(nrow(shown)), function(k) test_sentence(shown[k, ]), "")
  list(sentences = sentences, count = nrow(found), least = min(1, x$p_value))
}

# If no p-value reaches the level: what the test has looked for.
nothing_found <- function(features, subject, least) {
  sought <- c(populations = "population", gaps = "cluster, gap or hole")[features]
  sprintf(
    "No %s tells the %s apart by more than chance (%s). That does not show that they are
     alike.",
    if (length(sought) > 0) paste(sought, collapse = ", and no ") else "difference",
    subject, least
  )
}

#' @rdname difference_test
#' @param n Whole number: how many findings to print.
#' @export
print.difference_test <- function(x, n = 6, ...) {
  if (!all(c(difference_names, "p_value") %in% names(x))) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  verdict <- test_verdict(x, check_number(n, "n", min = 0, whole = TRUE))
  findings <- attr(x, "findings")
  cohort <- isTRUE(findings$least_p > 0)
  subject <- if (cohort) "groups" else if (is_typed(x)) "types" else "samples"
  cat(
    "<difference_test> ",
    if (is.null(attr(x, "times"))) {
      "several tests"
    } else {
      counted(attr(x, "times"), "random draw")
    },
    if (cohort) " of whole samples", if (isTRUE(findings$paired)) ", paired", "\n",
    sep = ""
  )
  least <- p_words(verdict$least)
  # Some adjusted p-value reaches the level. "In shape" needs that of a gap.
  if (verdict$count > 0) {
    shape <- if (any(!is_population(x) & x$p_value <= test_level(x))) " in shape" else ""
    where <- if (is.null(x[["within"]])) "The" else "In at least one image, the"
    print_wrapped(
      sprintf("%s %s differ%s by more than chance (%s):", where, subject, shape, least)
    )
    print_wrapped(verdict$sentences, indent = 2)
  } else if (isTRUE(findings$least_p > test_level(x))) {
    print_wrapped(sprintf(
      "There are too few samples to tell: no p-value can be much below %s (here %s).",
      rounded(findings$least_p), least
    ))
  } else {
    print_wrapped(nothing_found(findings$features, subject, least))
  }
  print_more(verdict$count - length(verdict$sentences), "significant row")
  invisible(x)
}

# One row for each value of the columns `keys`, from its row with the least p-value.
strongest_by <- function(x, keys, arg) {
  rows <- needed_columns(x, unique(c(keys, "change", "size", "p_value")), arg)
  unit <- x[["unit"]][order(rows$p_value)]
  rows <- rows[order(rows$p_value), ]
  group <- do.call(paste, c(list(character(nrow(rows))), lapply(rows[keys], as.integer)))
  first <- !duplicated(group)
  found <- factor(group[rows$p_value <= test_level(x)], group[first])
  rows <- cbind(rows[first, ], significant = tabulate(found, sum(first)))
  rows$unit <- unit[first]
  rows <- rows[do.call(order, c(unname(rows[keys]), list(rows$p_value))), ]
  `rownames<-`(rows, NULL)
}

#' @export
summary.difference_test <- function(object, ...) {
  check_dots(list(...))
  strongest_by(object, c(tested_keys(object), "dimension", "change"), "object")
}

tested_keys <- function(x) c(intersect("within", names(x)), if (is_typed(x)) pair_names)

#' @export
glance.difference_test <- function(x, ...) {
  check_dots(list(...))
  rows <- strongest_by(x, tested_keys(x), "x")
  if (!is_typed(x) && nrow(rows) == 0) {
    rows[1, c("size", "p_value", "significant")] <- list(0, 1, 0L)
  }
  rows
}
