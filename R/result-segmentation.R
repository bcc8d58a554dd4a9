# The table that score_segmentation() returns, and its errors.

new_score <- function(scores, pairs, rules) {
  failed <- unlist(lapply(scores, `[[`, "problem"), use.names = FALSE)
  done <- vapply(scores, function(score) is.null(score$problem), NA)
  problems <- rbind(
    pairs$problems,
    list(image = names(pairs$items)[!done], problem = as.character(failed))
  )
  report_problems(problems, any(done))
  scores <- rlang::set_names(scores, names(pairs$items))[done]
  classes <- do.call(c, unname(lapply(scores, `[[`, "classes")))
  labels <- lapply(scores, `[[`, "labels")
  keys <- list(
    image = rep(names(scores), lengths(labels)), class = unlist(labels, use.names = FALSE)
  )
  column <- function(name) unlist(lapply(classes, `[[`, name))
  keyed <- function(counts) lapply(keys, rep, counts)
  degrees <- lengths(lapply(classes, `[[`, "matched"))
  errors <- lapply(classes, `[[`, "errors")
  columns <- c(
    keyed(degrees), list(dimension = sequence(degrees) - 1L),
    score_columns(column("matched"), column("missed"), column("invented")),
    list(dice = rep(column("dice"), degrees))
  )
  images <- Map(function(score, item) {
    list(
      files = if (item$from_files) item, by_labels = score$by_labels,
      labels = score$labels,
      masks = lapply(score$classes, `[[`, "masks")
    )
  }, scores, pairs$items[done])
  new_result(
    columns, "segmentation_score",
    settings = c(
      rules[c("slack", "min_size", "instances", "frame", "construction", "through")],
      list(axes = unique(column("axes")))
    ),
    errors = seal(
      c(stack_columns(errors), keyed(lengths(lapply(errors, `[[`, "bar")))),
      "scored_errors"
    ),
    images = seal(list(images = images, rules = rules), "scored_images"),
    problems = if (nrow(problems) > 0) problems
  )
}

score_columns <- function(matched, missed, invented) {
  features <- 2 * matched + missed + invented
  list(
    truth = matched + missed, predicted = matched + invented, matched = matched,
    missed = missed, invented = invented, betti_error = abs(missed - invented),
    betti_matching_error = missed + invented,
    f1 = ifelse(features > 0, 2 * matched / features, 1)
  )
}

report_problems <- function(problems, any_scored) {
  if (nrow(problems) == 0) {
    return(invisible())
  }
  lines <- utils::head(paste0(problems$image, ": ", problems$problem), 10)
  bullets <- c(
    rlang::set_names(sprintf("{lines[%d]}", seq_along(lines)), "x"),
    if (nrow(problems) > 10) c(i = "The others are {problems$image[-(1:10)]}.")
  )
  if (!any_scored) {
    abort_input("No image could be scored.", bullets)
  }
  warn_input("{nrow(problems)} image{?s} could not be scored.", bullets)
}

score_keys <- function(x) paste(x$image, x$class, x$dimension, sep = "\r")

segmentation_errors <- function(x, min_size) {
  rows <- needed_columns(x, c("image", "class", "dimension"), "x")
  if (is.null(attr(x, "errors"))) {
    abort_input(
      "{.arg x} does not carry its errors.",
      i = "Use one result, as it is or only filtered."
    )
  }
  errors <- unseal(attr(x, "errors"), "scored_errors")
  shown <- which(score_keys(errors) %in% score_keys(rows) & errors$size >= min_size)
  shown <- shown[order(errors$dimension[shown], -errors$size[shown])]
  new_differences(pick_bars(errors, shown), attr(x, "images"))
}

# The matching of the one image and class that some rows are about.
scored_matching <- function(origin, rows, arg) {
  key <- unique(needed_columns(rows, c("image", "class"), arg))
  if (nrow(key) != 1) {
    abort_input(
      "{.arg {arg}} must have the errors of one image and class, but has {nrow(key)}.",
      i = "Choose one with {.fn subset}."
    )
  }
  origin <- unseal(origin, "scored_images", arg)
  image <- origin$images[[key$image]]
  class <- match(key$class, image$labels)
  if (is.na(class)) {
    abort_input("{.arg {arg}} was edited: its image and class were not scored.")
  }
  rules <- c(origin$rules, list(by_labels = image$by_labels))
  masks <- if (is.null(image$files)) {
    unpacked_masks(image$masks[[class]])
  } else {
    class_masks(suppressMessages(read_labels(image$files, rules)), key$class, rules)
  }
  matching <- compare_frames(mask_frames(masks, rules, run_control()), "image_matching")
  found <- differences(matching)
  names <- function(x) paste(x$dimension, x$side, x$bar, x$size, x$at)
  if (inherits(rows, "bar_differences") && !all(names(rows) %in% names(found))) {
    abort_input(
      "The errors in {.arg {arg}} are not those of image {.val {key$image}}.",
      i = "If its files have changed, score them again."
    )
  }
  matching
}

pooled_scores <- function(x, by, arg) {
  counts <- c("matched", "missed", "invented")
  x <- needed_columns(x, unique(c("image", by, counts, "betti_error", "dice")), arg)
  groups <- row_ids(as.matrix(x[by]))
  sums <- rowsum(x[c(counts, "betti_error", "dice")], groups)
  rows <- tabulate(groups)[seq_len(nrow(sums))]
  scores <- score_columns(sums$matched, sums$missed, sums$invented)
  scores$betti_error <- sums$betti_error / rows
  scores$betti_matching_error <- scores$betti_matching_error / rows
  images <- tabulate(groups[!duplicated(paste(groups, x$image))])[seq_along(rows)]
  list2DF(c(
    x[match(seq_along(rows), groups), by, drop = FALSE], list(images = images), scores,
    list(dice = sums$dice / rows)
  ))
}

#' @export
summary.segmentation_score <- function(object, ...) {
  check_dots(list(...))
  pooled_scores(object, c("class", "dimension"), "object")
}

#' @export
glance.segmentation_score <- function(x, ...) {
  check_dots(list(...))
  pooled_scores(x, "dimension", "x")
}

describe_scoring <- function(settings) {
  neighbours <- function(corners) {
    paste0(if (corners) 3^settings$axes - 1 else 2 * settings$axes, collapse = "/")
  }
  cells <- settings$construction == "cell"
  paste0(paste(c(
    sprintf(
      "Foreground %s-connected, background %s-connected", neighbours(cells),
      neighbours(!cells)
    ),
    paste(
      "slack", format_sizes(settings$slack),
      if (identical(settings$slack + 0, 1)) "pixel" else "pixels"
    ),
    if (settings$min_size > 1) {
      paste("features under", settings$min_size, "pixels left out")
    },
    if (settings$instances) "touching objects kept apart",
    if (settings$frame) "border closed",
    if (settings$through != "union") "matched through the intersection"
  ), collapse = "; "), ".")
}

#' @export
print.segmentation_score <- function(x, ...) {
  settings <- attr(x, "settings")
  pooled <- tryCatch(summary(x), barmatch_error = function(error) NULL)
  if (is.null(settings) || NROW(pooled) == 0) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  images <- length(unique(x$image))
  cat("<segmentation_score> ", counted(images, "image"), "\n", sep = "")
  print_wrapped(describe_scoring(settings))
  features <- c(
    "components", if (all(settings$axes == 3)) "loops" else "holes", "cavities"
  )
  mean_of <- function(values) {
    formatC(values, format = "f", digits = if (images > 1) 1 else 0)
  }
  table <- data.frame(
    class = pooled$class, features = features[pooled$dimension + 1],
    pooled[c("truth", "predicted", "matched", "missed", "invented")],
    error = mean_of(pooled$betti_matching_error), F1 = sprintf("%.2f", pooled$f1),
    Dice = sprintf("%.2f", pooled$dice)
  )
  cat("\n")
  print(table, row.names = FALSE)
  cat("\n")
  print_wrapped(paste0(
    "error: the Betti matching error",
    if (images > 1) ". It and Dice are means over the images; the counts are sums", "."
  ))
  if (!is.null(attr(x, "errors"))) {
    counts <- table(differences(x)$change)
    named <- paste(format(counts, big.mark = ",", trim = TRUE), names(counts))[counts > 0]
    print_wrapped(
      paste0("By kind: ", if (any(counts > 0)) toString(named) else "none", ".")
    )
  }
  problems <- attr(x, "problems")
  if (!is.null(problems)) {
    print_wrapped(paste0("Not scored: ", name_places("image", problems$image), "."))
  }
  invisible(x)
}

#' @rdname plot.bar_differences
#' @export
plot.segmentation_score <- function(x, ...) plot.bar_matching(x, ...)

#' @rdname plot.bar_differences
#' @exportS3Method ggplot2::autoplot segmentation_score
autoplot.segmentation_score <- function(object, # nolint: object_name_linter.
                                        dimension = NULL, ..., n = NULL, axis = 3) {
  check_dots(list(...))
  errors <- in_degrees(differences(object), dimension)
  if (nrow(errors) > 0 || nrow(object) == 0) {
    return(autoplot.bar_differences(errors, n = n, axis = axis))
  }
  matching <- scored_matching(attr(object, "images"), object[1, ], "object")
  plot_differences(plain_table(errors), matching, n, axis = axis)
}
