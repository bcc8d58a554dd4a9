# The table that score_segmentation() returns. It carries its `errors`, and the `images`
# that are needed to find them again. A run is one method at one cutoff.

run_names <- c("method", "cutoff")

runs_of <- function(x) intersect(run_names, names(x))

# The table of one run. `problems` are those of the images that have no counterpart.
new_score <- function(scores, items, problems, rules) {
  done <- vapply(scores, function(score) is.null(score$problem), NA)
  problems <- rbind(problems, list(
    image = names(items)[!done],
    problem = as.character(unlist(lapply(scores, `[[`, "problem")))
  ))
  scores <- scores[done]
  classes <- do.call(c, unname(lapply(scores, `[[`, "classes")))
  labels <- lapply(scores, `[[`, "labels")
  keys <- list(
    image = as.character(rep(names(scores), lengths(labels))),
    class = as.double(unlist(labels, use.names = FALSE))
  )
  each <- function(name) lapply(classes, `[[`, name)
  column <- function(name) as.integer(unlist(each(name)))
  degrees <- lengths(each("matched"))
  axes <- vapply(each("sizes"), function(sizes) sum(sizes > 1), 1L)
  columns <- c(
    lapply(keys, rep, degrees), list(dimension = sequence(degrees) - 1L),
    score_columns(column("matched"), column("missed"), column("invented")),
    if (length(classes) > 0) lapply(stack_columns(each("scores")), rep, degrees)
  )
  errors <- Map(function(errors, sizes, image, class) {
    c(
      errors, lapply(list(image = image, class = class), rep, length(errors$at)),
      pixel_columns(errors$at, sizes)
    )
  }, each("errors"), each("sizes"), keys$image, keys$class)
  images <- Map(function(score, item) {
    item$prediction <- item$predictions[[1]]
    list(
      files = if (from_files(item, item$prediction)) item[names(item) != "predictions"],
      by_labels = score$by_labels, labels = score$labels,
      masks = lapply(score$classes, `[[`, "masks")
    )
  }, scores, items[done])
  new_result(
    columns, "segmentation_score",
    settings = c(
      rules[c("slack", "min_size", "instances", "frame", "construction", "through")],
      list(axes = unique(axes))
    ),
    errors = seal(stack_loosely(errors), "scored_errors"),
    images = seal(
      list(runs = list(list(images = images, rules = rules))), "scored_images"
    ),
    problems = if (nrow(problems) > 0) problems
  )
}

# Stacks lists of columns, with NA where one lacks a column that others have.
stack_loosely <- function(parts) {
  parts <- Filter(length, unname(parts))
  names <- unique(unlist(lapply(parts[order(-lengths(parts))], names)))
  if (length(parts) > 0) {
    stack_columns(lapply(parts, function(part) {
      part[setdiff(names, names(part))] <- list(rep(NA, length(part[[1]])))
      part[names]
    }))
  }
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

# One table from several, with a value of each of the `keys` for each of the `parts`. Each
# keeps its errors and its images, if all have theirs.
bind_scores <- function(parts, keys) {
  keys <- Filter(length, keys)
  if (length(keys) == 0) {
    return(parts[[1]])
  }
  parts <- unname(parts)
  keyed <- function(get) {
    stack_loosely(lapply(seq_along(parts), function(k) {
      columns <- as.list(get(parts[[k]]))
      if (length(columns) > 0 && (length(columns[[1]]) > 0 || nrow(parts[[k]]) > 0)) {
        replace(columns, names(keys), lapply(keys, function(key) {
          rep(key[k], length(columns[[1]]))
        }))
      }
    }))
  }
  whole <- !any(vapply(parts, function(part) is.null(attr(part, "images")), NA))
  runs <- if (whole) {
    lapply(seq_along(parts), function(k) {
      lapply(unseal(attr(parts[[k]], "images"), "scored_images")$runs, function(run) {
        replace(run, names(keys), lapply(keys, `[`, k))
      })
    })
  }
  settings <- unique(lapply(Filter(nrow, parts), attr, "settings"))
  problems <- keyed(function(part) attr(part, "problems"))
  new_result(
    keyed(plain_table) %||% as.list(plain_table(parts[[1]])), "segmentation_score",
    settings = if (length(settings) == 1) settings[[1]],
    errors = if (whole) seal(keyed(function(part) {
      unseal(attr(part, "errors"), "scored_errors")
    }), "scored_errors"),
    images = if (whole) {
      seal(list(runs = unlist(runs, recursive = FALSE)), "scored_images")
    },
    problems = if (!is.null(problems)) list2DF(problems)
  )
}

#' @rdname summary.segmentation_score
#' @export
rbind.segmentation_score <- function(...) {
  parts <- Filter(function(part) is.data.frame(part) && ncol(part) > 0, list(...))
  ours <- all(vapply(parts, inherits, NA, "segmentation_score"))
  if (ours && rlang::is_named(parts) &&
    !any(vapply(parts, function(part) "method" %in% names(part), NA))) {
    return(bind_scores(parts, list(method = names(parts))))
  }
  x <- rbind.barmatch_result(...)
  if (all(c("image", "class", "dimension") %in% names(x)) &&
    anyDuplicated(score_keys(x)) > 0) {
    abort_input(
      "These scores repeat the names of images, so {.fn summary} would pool them.",
      i = "If they are of different methods, name those, as in {.code rbind(a = , b = )}."
    )
  }
  x
}

report_problems <- function(problems, any_scored) {
  if (NROW(problems) == 0) {
    return(invisible())
  }
  problems <- unique(problems[names(problems) != "cutoff"])
  by <- if (!is.null(problems[["method"]])) paste0(" (", problems$method, ")")
  lines <- utils::head(paste0(problems$image, by, ": ", problems$problem), 10)
  bullets <- c(
    rlang::set_names(sprintf("{lines[%d]}", seq_along(lines)), "x"),
    if (nrow(problems) > 10) c(i = "The others are {problems$image[-(1:10)]}.")
  )
  # The scores of the images that have a truth are right without the other predictions.
  if (!any_scored || any(problems$problem != no_truth)) {
    abort_input(
      "{nrow(problems)} image{?s} cannot be scored.", bullets,
      i = "Correct these, or leave them out of {.arg truth}."
    )
  }
  warn_input("{nrow(problems)} prediction{?s} {?is/are} left out.", bullets)
}

score_keys <- function(x, keys = c("image", "class", "dimension", runs_of(x))) {
  do.call(pair_key, unname(unclass(x)[keys]))
}

#' @export
differences.segmentation_score <- function(x, # nolint: object_name_linter.
                                           min_size = 0, ...) {
  check_dots(list(...))
  min_size <- check_number(min_size, "min_size", min = 0)
  errors <- unseal(attr(x, "errors") %||% abort_input(
    "{.arg x} does not carry its errors.",
    i = "Use one result, as it is or only filtered."
  ), "scored_errors")
  rows <- needed_columns(x, c("image", "class", "dimension", runs_of(errors)), "x")
  shown <- which(score_keys(errors) %in% score_keys(rows) & errors$size >= min_size)
  shown <- shown[order(errors$dimension[shown], -errors$size[shown])]
  new_differences(pick_bars(errors, shown), attr(x, "images"))
}

#' @export
origin_in.scored_images <- function(stored, x, rows, # nolint: object_name_linter.
                                    arg, checked) {
  origin_in(scored_matching(stored, x, arg), x, rows, arg, checked)
}

#' @export
origin_titles.scored_images <- function(stored, x) { # nolint: object_name_linter.
  keys <- needed_columns(x, c("image", "class", runs_of(x)))
  words <- c(list(paste("Image", keys$image), paste("class", keys$class)), keys[-(1:2)])
  do.call(paste, c(unname(words), sep = ", "))
}

# The matching of the one image, class and run that some rows are about.
scored_matching <- function(origin, rows, arg) {
  runs <- unseal(origin, "scored_images", arg)$runs
  by <- unique(unlist(lapply(runs, runs_of)))
  key <- unique(needed_columns(rows, c("image", "class", by), arg))
  if (nrow(key) != 1) {
    abort_input(
      "{.arg {arg}} must have the errors of one {names(key)}, but has {nrow(key)}.",
      i = "Choose one with {.fn subset}."
    )
  }
  run <- Find(function(run) {
    all(unlist(Map(`==`, run[runs_of(run)], key[runs_of(run)])))
  }, runs)
  image <- run$images[[key$image]]
  class <- match(key$class, image$labels)
  if (is.na(class)) {
    abort_input("{.arg {arg}} was edited: its image and class were not scored.")
  }
  rules <- c(run$rules, list(by_labels = image$by_labels))
  masks <- if (is.null(image$files)) {
    unpacked_masks(image$masks[[class]])
  } else {
    suppressMessages({
      truth <- read_truth(image$files, rules)
      prediction <- read_prediction(image$files$prediction, truth, rules)
      class_masks(classified(truth, prediction, rules), key$class, rules)
    })
  }
  matching <- compare_frames(mask_frames(masks, rules, run_control()))
  if (inherits(rows, "bar_differences")) {
    check_errors_fit(rows, matching, rules$instances, arg)
  }
  matching
}

# Objects are no rows of the matching, but each must still lie at its pixel.
check_errors_fit <- function(rows, matching, instances, arg) {
  objects <- instances & rows$dimension == 0
  names <- function(x) paste(x$dimension, x$side, x$bar, x$size, x$at)
  images <- if (any(objects)) compared_images(comparison_of(matching))
  present <- vapply(which(objects), function(k) {
    isTRUE(images[[match(rows$side[k], c("x", "y"))]]$values[rows$at[k]] < Inf) ||
      is.na(rows$bar[k])
  }, NA)
  if (!all(present, names(rows)[!objects] %in% names(differences(matching)))) {
    abort_input(
      "The errors in {.arg {arg}} are not those of image {.val {rows$image[1]}}.",
      i = "If its files have changed, score them again."
    )
  }
}
