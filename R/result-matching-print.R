# A matching at a glance.

#' @rdname bar_matching
#' @export
print.bar_matching <- function(x, n = 6, digits = 4, ...) {
  if (!is_whole_matching(x)) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  comparison <- try_comparison(x)
  cat("<bar_matching> ", toString(c(
    if (!is.null(comparison)) describe_map(comparison),
    paste("method", method_of(x)),
    if (!is.null(attr(x, "bound"))) paste("bound", signif(attr(x, "bound"), 3)),
    counted(nrow(x), "row")
  )), "\n", sep = "")
  print_degrees(x, side_titles(x), n, digits)
  print_wrapping_note(comparison, x$dimension, x$codomain_death)
  invisible(x)
}

# `x` has the columns of a matching. Without `arrow`, the two sides have one standing.
# Its attribute `extents` may have words for each side, to show in place of the intervals.
print_degrees <- function(x, names, n, digits, arrow = TRUE) {
  n <- check_number(n, "n", min = 0, whole = TRUE)
  digits <- check_count(digits, "digits", 1, 17)
  marked <- FALSE
  for (dimension in sort(unique(x$dimension))) {
    rows <- which(x$dimension == dimension)
    counts <- table(factor(x$status[rows], statuses))
    cat("\n", degree_name(dimension), ": ", toString(paste(
      format(counts, big.mark = ",", trim = TRUE), status_names(names)
    )), "\n", sep = "")
    if (n > 0) {
      cat(format_rows(x, utils::head(rows, n), names, digits, arrow), sep = "\n")
    }
    marked <- marked || any(x[["traded"]][utils::head(rows, n)] %in% TRUE)
    if (length(rows) > n) {
      cat("  ... and ", counted(length(rows) - n, "more row"), "\n", sep = "")
    }
  }
  if (marked) {
    cat("\n* traded: method = \"local\" gives this bar another partner, or none.\n")
  }
}

side_titles <- function(x) comparison_of(x, checked = FALSE)$titles

status_names <- function(names) c("matched", paste("only in the", names))

degree_name <- function(dimension) paste("Degree", dimension)

format_bars <- function(birth, death, digits = 4) {
  number <- function(x) trimws(formatC(x, digits = digits, format = "g"))
  ifelse(is.na(birth), "", paste0("[", number(birth), ", ", number(death), ")"))
}

format_rows <- function(x, rows, names, digits, arrow) {
  side <- function(side) {
    bars <- lapply(side_bars(x, side), `[`, rows)
    number <- format(paste0("#", bars$bar), justify = "right")
    extent <- attr(x, "extents")[[side]][rows] %||%
      format_bars(bars$birth, bars$death, digits)
    text <- paste(number, extent)
    c(names[[side]], ifelse(is.na(bars$bar), "-", text))
  }
  overlap <- format_bars(x$image_birth[rows], x$image_death[rows], digits)
  extra <- format(
    as.data.frame(x)[rows, !names(x) %in% c(matching_columns, "traded"), drop = FALSE],
    digits = digits
  )
  columns <- c(
    list(
      side("domain"),
      c("", paste0(
        ifelse(x$status[rows] == "matched", if (arrow) "->" else "--", ""),
        ifelse(x[["traded"]][rows] %in% TRUE, "*", "")
      )),
      side("codomain")
    ),
    if (arrow) list(c("overlap", overlap)),
    unname(Map(c, names(extra), lapply(extra, as.character)))
  )
  lines <- do.call(paste, c("", lapply(columns, format), sep = "  "))
  trimws(lines, "right")
}

#' @rdname bar_matching
#' @export
summary.bar_matching <- function(object, ..., min_length = 0) {
  check_dots(list(...))
  check_matching(object, "object")
  comparison <- try_comparison(object)
  if (!is.null(comparison[["sets"]]) && nrow(object) > 0) {
    least <- if (!missing(min_length)) check_number(min_length, "min_length", min = 0)
    return(summarise_sets(object, comparison, least))
  }
  rows <- summary_rows(
    long_rows(object, object, min_length), sort(unique(object$dimension))
  )
  new_summary(
    rows, object, "bar_matching_summary", side_titles(object), min_length
  )
}

# Adds what was lost and gained to the counts in `rows`.
new_summary <- function(rows, object, class, sides, min_length, ...) {
  changes <- changes_by_degree(
    weighed_bars(try_shared_bars(object), min_length), rows$dimension
  )
  changes$rtd <- rtd_by_degree(object, rows$dimension)
  structure(
    list2DF(c(rows, changes)),
    class = c(class, "data.frame"), format = current_format, sides = sides,
    min_length = min_length, leading = leading_sentences(object, min_length), ...
  )
}

summary_rows <- function(object, dimensions) {
  by_degree(object, dimensions = dimensions, function(x) {
    size <- ifelse(
      x$status == "matched", abs(x$image_death - x$image_birth), row_length(x)
    )
    sizes <- lapply(statuses, function(s) max_or_na(size[x$status == s]))
    c(count_bars(x), rlang::set_names(sizes, paste0("longest_", statuses)))
  })
}

#' @export
print.bar_matching_summary <- function(x, ...) {
  names <- attr(x, "sides")
  needed <- c(
    "dimension", "domain_bars", "codomain_bars", statuses,
    paste0("longest_", statuses)
  )
  if (is.null(names) || !all(needed %in% names(x)) || nrow(x) == 0) {
    return(NextMethod())
  }
  warn_unused(...)
  print_leading(attr(x, "leading"))
  for (k in seq_len(nrow(x))) {
    cat(sprintf(
      "%s: %s in the %s, %s in the %s\n", degree_name(x$dimension[k]),
      counted(x$domain_bars[k], "bar"), names[["domain"]],
      format(x$codomain_bars[k], big.mark = ","), names[["codomain"]]
    ))
    cat(change_line(x[k, ]))
    counts <- unlist(unclass(x[k, statuses]))
    sizes <- unlist(unclass(x[k, paste0("longest_", statuses)]))
    longest <- paste(
      c(", longest overlap", ", longest", ", longest"), signif(sizes, 4)
    )
    cat(paste0(
      "  ", format(counts, big.mark = ",", width = 6), " ", status_names(names),
      ifelse(counts > 0, longest, ""), "\n"
    ), sep = "")
  }
  print_footnotes(x)
  invisible(x)
}

change_line <- function(row) {
  if (isTRUE(row[["lost"]] >= 0)) {
    sprintf(
      "  %s%s lost, %s gained\n",
      if (is.na(row$agreement)) "" else sprintf("agreement %.2f; ", row$agreement),
      format(row$lost, big.mark = ","), format(row$gained, big.mark = ",")
    )
  }
}

print_footnotes <- function(x) {
  if (all(0:1 %in% x$dimension) && !anyNA(x[["rtd"]] %||% NA)) {
    cat("Representation topology divergence: ", signif(sum(x$rtd), 3), "\n", sep = "")
  }
  if (isTRUE(attr(x, "min_length") > 0)) {
    cat("Bars shorter than", attr(x, "min_length"), "are left out.\n")
  }
}
