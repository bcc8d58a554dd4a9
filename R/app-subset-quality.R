#' What a subset keeps and misses of its data
#'
#' Sums up [match_bars()] for each class and degree: how much of the whole set's
#' shape the subset has, what it misses, and what it invents. For a named list of subsets
#' there is a row for each `set` too, with the numbers that it has by itself.
#'
#' These numbers describe, and do not tell a fair subset from a biased one: a subset that
#' keeps to one part of the data often has higher shares than a random one, and random
#' ones miss long bars too. For that question use [difference_test()], with the
#' subset as `by`.
#'
#' @section Infinite bars:
#' They are always counted, and one that is missed or invented has length `Inf`.
#' For shares, shifts and mixup they end at the `threshold`. Without a threshold
#' they are left out of those, as is a pair whose subset bar is infinite; for
#' points that concerns only the one cluster that never dies.
#'
#' @section Published measures of like names:
#' `mixup` is the total mixup of Wagner and others. It is the subset's total persistence
#' less the image's, so it does not depend on which bars are paired. Their total and mean
#' mixup percentages have the formulas of `total_mixup_share` and `mean_mixup_share`, but
#' their pairs come from an order of the simplices, and ours from \eqn{P_f}. The two agree
#' if no two bars of the subset are born together. Otherwise they can differ, and in
#' degree 0 all bars of points are born together. barmatch's values do not depend on the
#' order of the rows, even then.
#'
#' `mixup` and `unmatched` of degree 0 are also the two sums of the matching diagram of
#' Torras-Casas, Paluzo-Hidalgo and Gonzalez-Diaz, as their program tdqual gives them.
#'
#' @inheritSection bar_prevalence Running in parallel
#' @inheritParams match_bars
#' @param by A vector with the class of each point, or the name of a column of
#'   `x`, or `"marks"` for a spatstat pattern, or `NULL`. Each class is compared with
#'   its own part of the subset.
#' @param ... `metric`, `threads`, `progress`, `tolerance` and `collapse`, as in
#'   [match_bars()].
#' @return A data frame with one row per class and
#'   degree, which has an [autoplot()][plot.subset_quality] method.
#'
#'   * `class` (`"all"` without `by`) and `dimension`.
#'   * `domain_bars`, `codomain_bars`, `matched`: the bars of the subset, those
#'     of the whole set, and the pairs.
#'   * `matched_share`, `image_share`: the summed length of the whole set's matched bars,
#'     and that of the overlaps, each over that of all its bars. `NA` if it has none.
#'   * `longest_missed`, `longest_invented`: the length of the longest bar that
#'     only the whole set has, and only the subset; 0 if there is none.
#'   * `missed_bar`, `invented_bar`: their numbers in the class's matching.
#'   * `max_shift`, `total_shift`: the largest and the sum of all \eqn{b - b'} and
#'     \eqn{d - d'}, over the pairs of a bar \eqn{[b, d)} of the subset and its partner
#'     \eqn{[b', d')}.
#'   * `mixup`: by how much the other points cut the subset's bars short, which is the sum
#'     of \eqn{d - d'}. A bar without a partner counts with \eqn{d' = b}.
#'   * `total_mixup_share`, `mean_mixup_share`: the sum and the mean of
#'     \eqn{(d - d') / (d - b)}.
#'   * `unmatched`: the summed length of the whole set's finite bars without a partner.
#' @references
#' Wagner, H., Arustamyan, N., Wheeler, M. and Bubenik, P. Mixup barcodes.
#' \doi{10.48550/arXiv.2402.15058}
#' @examples
#' set.seed(1)
#' train <- sample(150, 100)
#' subset_quality(iris, train, by = "Species")
#' @export
subset_quality <- function(x, subset, by = NULL, ..., max_dim = NULL, threshold = Inf,
                           modulus = NULL) {
  job <- class_job(x, subset, by, job_options(list(...), max_dim, threshold, modulus))
  classes <- job$classes
  tables <- run_tasks(classes, class_quality, NULL, job$control)
  class <- rep(names(classes), vapply(tables, function(t) length(t[[1]]), 1L))
  quality <- c(list(class = factor(class, names(classes))), stack_columns(tables))
  new_result(quality, "subset_quality")
}

# The `control`, and for each class its `fields` and the `rows` of the subset there.
class_job <- function(x, subset, by, options) {
  labelled <- with_classes(x, by)
  x <- labelled$x
  by <- labelled$by
  x <- with_subset_column(x, subset)
  job <- codomain_job(x, options)
  whole <- uncollapsed(job$fields)
  rows <- (if (is_set_list(subset)) set_rows else subset_rows)(subset, whole, x)
  fixed <- has_trait(whole, "fixed")
  job$classes <- lapply(class_rows(by, whole), function(members) {
    within <- function(rows) {
      if (fixed) intersect(members, rows) else which(members %in% rows)
    }
    list(
      fields = if (is.null(by)) job$fields else restrict_fields(whole, members),
      rows = if (is.list(rows)) lapply(rows, within) else within(rows)
    )
  })
  job
}

class_quality <- function(item, shared, control) {
  if (is.list(item$rows)) {
    fields <- if (is.null(item$fields[["prepared"]])) prepare_fields(item$fields, control)
    tables <- lapply(unname(item$rows), function(rows) {
      class_quality(list(fields = fields %||% item$fields, rows = rows), shared, control)
    })
    sets <- rep(seq_along(tables), vapply(tables, function(t) length(t[[1]]), 1L))
    return(c(list(set = as_status(sets, names(item$rows))), stack_columns(tables)))
  }
  matching <- match_rows(item$fields, item$rows, control)
  comparison <- comparison_of(matching, checked = FALSE)
  map <- map_of(comparison)
  matching <- in_times(as.data.frame(matching), time_sign(map))
  degrees <- lapply(reported_degrees(map$degrees, control), function(dimension) {
    rows <- matching[matching$dimension == dimension, ]
    c(list(dimension = dimension), degree_quality(rows, item$fields$threshold))
  })
  stack_columns(degrees)
}

# Every degree asked for has its row, as far as the points can hold one.
reported_degrees <- function(degrees, control) {
  0:min(control$max_dim, max(length(degrees) - 1, 10))
}

cut_death <- function(death, threshold) {
  replace(pmin(death, threshold), death == Inf & threshold == Inf, NA)
}

cut_length <- function(birth, death, threshold) {
  pmax(0, cut_death(death, threshold) - birth)
}

# `x` holds the rows of one degree, longest first.
degree_quality <- function(x, threshold) {
  matched <- x$status == "matched"
  missed <- which(x$status == "codomain_only")[1]
  invented <- which(x$status == "domain_only")[1]
  longest <- function(row) if (is.na(row)) 0 else row_length(x[row, ])
  ending <- function(death) cut_death(death, threshold)
  size <- function(birth, death) cut_length(birth, death, threshold)
  whole <- size(x$codomain_birth, x$codomain_death)
  own <- size(x$domain_birth, x$domain_death)
  image <- size(x$image_birth, x$image_death)
  total <- function(values) sum(values, na.rm = TRUE)
  share <- function(values) {
    if (total(whole) > 0) total(values) / total(whole) else NA_real_
  }
  shifts <- c(
    x$domain_birth - x$codomain_birth,
    ending(x$domain_death) - ending(x$codomain_death)
  )[rep(matched & !is.na(own), 2)]
  mixup <- own - ifelse(matched, image, 0)
  mixup_share <- (mixup / own)[which(own > 0)]
  list(
    domain_bars = sum(!is.na(x$domain_bar)),
    codomain_bars = sum(!is.na(x$codomain_bar)), matched = sum(matched),
    matched_share = share(whole[matched]), image_share = share(image),
    longest_missed = longest(missed), longest_invented = longest(invented),
    missed_bar = x$codomain_bar[missed], invented_bar = x$domain_bar[invented],
    max_shift = max(0, shifts), total_shift = sum(shifts), mixup = total(mixup),
    total_mixup_share = sum(mixup_share),
    mean_mixup_share = mean_or_na(mixup_share),
    unmatched = sum((x$codomain_death - x$codomain_birth)[
      x$status == "codomain_only" & x$codomain_death < Inf
    ])
  )
}

#' @export
print.subset_quality <- function(x, digits = 3, ...) {
  if (ncol(x) < 8 || nrow(x) == 0 || !all(c("class", "dimension") %in% names(x))) {
    return(print_plain(x, digits = digits, ...))
  }
  warn_unused(...)
  # A measure a line, so that the table is narrow enough to read.
  measures <- unclass(x)[!names(x) %in% c("class", "set", "dimension")]
  cells <- lapply(measures, function(column) vapply(column, format, "", digits = digits))
  table <- do.call(rbind, c(list(dimension = x$dimension), cells))
  colnames(table) <- if (is.null(x[["set"]]) || length(unique(x$class)) > 1) {
    trimws(paste(x$class, x[["set"]]))
  } else {
    as.character(x$set)
  }
  cat("<subset_quality> to test whether the subset is fair, use difference_test()\n")
  print(table, quote = FALSE, right = TRUE)
  invisible(x)
}

quality_counts <- c("domain_bars", "codomain_bars", "matched")
quality_lengths <- c("longest_missed", "longest_invented")

#' @export
summary.subset_quality <- function(object, ...) {
  check_dots(list(...))
  keys <- c("class", intersect("set", names(object)), "dimension")
  needed_columns(object, c(keys, quality_counts, quality_lengths))
}

#' @export
glance.subset_quality <- function(x, ...) {
  check_dots(list(...))
  x <- needed_columns(x, c(quality_counts, quality_lengths), "x")
  list2DF(c(lapply(x[quality_counts], sum), lapply(x[quality_lengths], max_or_na)))
}
