# A matching at a glance.

#' @rdname bar_matching
#' @export
print.bar_matching <- function(x, n = 6, digits = 4, ...) {
  if (!is_whole_matching(x)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  map <- try_map(x)
  method <- attr(x, "method")
  cat("<bar_matching> ", toString(c(
    if (!is.null(map)) describe_map(map),
    if (!is.null(method) && method != "additive") paste("method", method),
    if (!is.null(attr(x, "bound"))) paste("bound", signif(attr(x, "bound"), 3)),
    counted(nrow(x), "row")
  )), "\n", sep = "")
  print_degrees(x, side_names(map), n, digits)
  invisible(x)
}

# `x` has the columns of a matching. Without `arrow`, the two sides have one standing.
print_degrees <- function(x, names, n, digits, arrow = TRUE) {
  n <- check_number(n, "n", min = 0, whole = TRUE)
  digits <- check_count(digits, "digits", 1, 17)
  for (dimension in sort(unique(x$dimension))) {
    rows <- which(x$dimension == dimension)
    counts <- table(factor(x$status[rows], statuses))
    cat("\n", degree_name(dimension), ": ", toString(paste(
      format(counts, big.mark = ",", trim = TRUE), status_names(names)
    )), "\n", sep = "")
    if (n > 0) {
      cat(format_rows(x, utils::head(rows, n), names, digits, arrow), sep = "\n")
    }
    if (length(rows) > n) {
      cat("  ... and ", counted(length(rows) - n, "more row"), "\n", sep = "")
    }
  }
}

side_names <- function(map) {
  if (isTRUE(map$geometry$inclusion)) {
    c(domain = "subset", codomain = "whole set")
  } else {
    c(domain = "domain", codomain = "codomain")
  }
}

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
    text <- paste(number, format_bars(bars$birth, bars$death, digits))
    c(names[[side]], ifelse(is.na(bars$bar), "-", text))
  }
  overlap <- format_bars(x$image_birth[rows], x$image_death[rows], digits)
  extra <- format(
    as.data.frame(x)[rows, !names(x) %in% matching_columns, drop = FALSE],
    digits = digits
  )
  columns <- c(
    list(
      side("domain"),
      c("", ifelse(x$status[rows] == "matched", if (arrow) "->" else "--", "")),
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
summary.bar_matching <- function(object, ...) {
  check_matching(object, "object")
  structure(
    summary_rows(object),
    class = c("bar_matching_summary", "data.frame"),
    format = current_format, sides = side_names(try_map(object))
  )
}

summary_rows <- function(object, dimensions = sort(unique(object$dimension))) {
  longest <- function(x) if (length(x) > 0) max(x) else NA_real_
  describe_degree <- function(dimension) {
    x <- object[object$dimension %in% dimension, ]
    size <- ifelse(
      x$status == "matched", abs(x$image_death - x$image_birth), row_length(x)
    )
    sizes <- lapply(statuses, function(s) longest(size[x$status == s]))
    names(sizes) <- paste0("longest_", statuses)
    c(list(dimension = dimension), count_bars(x), sizes)
  }
  rows <- list2DF(stack_columns(lapply(c(NA, dimensions), describe_degree)))[-1, ]
  row.names(rows) <- NULL
  rows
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
  for (k in seq_len(nrow(x))) {
    cat(sprintf(
      "%s: %s in the %s, %s in the %s\n", degree_name(x$dimension[k]),
      counted(x$domain_bars[k], "bar"), names[["domain"]],
      format(x$codomain_bars[k], big.mark = ","), names[["codomain"]]
    ))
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
  invisible(x)
}
