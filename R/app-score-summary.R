#' Sum up and compare segmentation scores
#'
#' Nothing is ever pooled over methods or cutoffs. Images count as independent, so give
#' one of each patient or scene. Intervals are those of Student's t at 95%.
#'
#' @param object,x A result of [score_segmentation()].
#' @param versus String or `NULL`: the method with which to compare the others.
#' @param ... For `rbind()`, results of [score_segmentation()]. If they are named, the
#'   names become the column `method`. Otherwise it must be empty.
#' @return `summary()` has a row for each class and dimension, and `glance()` one for each
#'   dimension, for each method and cutoff. They add up the counts over the `images`, take
#'   `f1` from those sums, and give the mean of each error and of the other scores. An
#'   image in which neither side has a class does not count towards `dice` and the scores
#'   after it. `summary()` also has intervals, in columns such as `f1_lower` and
#'   `f1_upper`. `mean_f1` is instead the mean of each image's F1, in which an image with
#'   no feature on either side scores 1.
#'
#'   With `versus`, it has a row for each other `method`, `class`, `dimension` and
#'   `score`. The `difference` is that method's score less the named one's, as a mean over
#'   the `images` that both have. It comes with its interval, `lower` to `upper`, and the
#'   `p_value` of a paired t test. These are not adjusted for one another, so choose your
#'   score beforehand. The F1 that is paired is `mean_f1`, and not the pooled `f1`.
#' @examples
#' set.seed(1)
#' truths <- lapply(seq(120, 170, 10), function(height) volcano > height)
#' guesses <- function(noise) {
#'   lapply(seq(120, 170, 10), function(height) {
#'     volcano + rnorm(87 * 61, 0, noise) > height
#'   })
#' }
#' scores <- score_segmentation(truths, list(good = guesses(1), poor = guesses(3)))
#' scores
#' summary(scores, versus = "good")
#' autoplot(scores)
#' @export
summary.segmentation_score <- function(object, ..., versus = NULL) {
  check_dots(list(...))
  if (is.null(versus)) {
    pooled_scores(object, c("class", "dimension"), "object", intervals = TRUE)
  } else {
    paired_scores(object, versus)
  }
}

#' @rdname summary.segmentation_score
#' @export
glance.segmentation_score <- function(x, ...) {
  check_dots(list(...))
  pooled_scores(x, "dimension", "x", intervals = FALSE)
}

# The scores that are of a whole class, and the same in each of its dimensions.
class_scores <- function(x) {
  intersect(c("dice", "f1_iou", "panoptic", "cl_dice"), names(x))
}

# The plain rows, with NA for those scores where neither side has the class.
scored_rows <- function(x, by, arg) {
  counts <- c("matched", "missed", "invented", "betti_error", "dice")
  needed_columns(x, c("image", by, counts), arg)
  x <- plain_table(x)
  image <- score_keys(x, intersect(c("image", "class", run_names), names(x)))
  empty <- x$dimension == 0 & x$matched + x$missed + x$invented == 0 & x$dice == 1
  # Images of one name in a bound table are told apart by their Dice.
  x[image %in% image[empty] & x$dice == 1, class_scores(x)] <- NA
  x
}

# Runs keep their order, and the values of the other columns `by` rise.
score_groups <- function(x, by) {
  runs <- lapply(x[runs_of(x)], function(key) match(key, unique(key)))
  unname(split(x, row_ids(do.call(cbind, c(runs, x[by])))))
}

# The mean of the values that are not NA, and its 95% interval.
mean_interval <- function(values) {
  values <- values[!is.na(values)]
  n <- length(values)
  margin <- if (n > 1) stats::qt(0.975, n - 1) * stats::sd(values) / sqrt(n) else NA
  mean_or_na(values) + c(0, -margin, margin)
}

pooled_scores <- function(x, by, arg, intervals) {
  x <- scored_rows(x, by, arg)
  pool <- function(rows) {
    scores <- score_columns(sum(rows$matched), sum(rows$missed), sum(rows$invented))
    features <- 2 * rows$matched + rows$missed + rows$invented
    # To first order, a ratio of sums varies as the mean of these.
    f1 <- scores$f1 +
      (2 * rows$matched - scores$f1 * features) / max(mean(features), 1e-9)
    means <- lapply(c(
      list(betti_matching_error = rows$missed + rows$invented, f1 = f1),
      rows[class_scores(x)]
    ), mean_interval)
    scores$betti_error <- mean(rows$betti_error)
    scores[setdiff(names(means), "f1")] <- lapply(means[names(means) != "f1"], `[`, 1)
    limits <- Map(function(found, most) {
      pmin(pmax(found[2:3], 0), most)
    }, means, c(Inf, rep(1, length(means) - 1)))
    c(
      rows[1, by, drop = FALSE], list(images = length(unique(rows$image))), scores,
      rows[1, runs_of(x), drop = FALSE],
      if (intervals) {
        rlang::set_names(as.list(unlist(limits)), outer(
          c("lower", "upper"), names(means), function(end, score) paste0(score, "_", end)
        ))
      },
      list(
        mean_f1 = mean_or_na(score_columns(rows$matched, rows$missed, rows$invented)$f1)
      )
    )
  }
  list2DF(
    lapply(stack_columns(lapply(c(list(x[0, ]), score_groups(x, by)), pool)), `[`, -1)
  )
}

paired_scores <- function(x, versus) {
  x <- scored_rows(x, c("class", "dimension"), "object")
  methods <- unique(x[["method"]])
  if (length(methods) < 2 || !rlang::is_string(versus) || !versus %in% methods) {
    abort_input(
      "{.arg versus} must name one of several methods, but {.arg object} has \\
       {if (length(methods) > 0) toString(methods) else 'none'}.",
      i = "Score several with a named {.arg prediction}, or use \\
           {.code rbind(a = , b = )}."
    )
  }
  keys <- c("image", "class", "dimension", intersect("cutoff", names(x)))
  base <- x[x$method == versus, ]
  # A method that was scored at no cutoff holds for all.
  if (all(is.na(base[["cutoff"]]))) keys <- keys[1:3]
  others <- x[x$method != versus & score_keys(x, keys) %in% score_keys(base, keys), ]
  if (nrow(others) == 0 || anyDuplicated(score_keys(base, keys)) > 0) {
    abort_input(
      "The methods cannot be paired: they need the same images, each named once."
    )
  }
  scores <- intersect(
    c("betti_matching_error", "betti_error", "f1", class_scores(x)), names(x)
  )
  rows <- lapply(score_groups(others, c("class", "dimension")), function(rows) {
    partner <- base[match(score_keys(rows, keys), score_keys(base, keys)), ]
    lapply(scores, function(score) {
      c(
        rows[1, c("method", "class", "dimension")],
        list(score = if (score == "f1") "mean_f1" else score),
        paired_test(rows[[score]] - partner[[score]]),
        rows[1, intersect("cutoff", names(x)), drop = FALSE]
      )
    })
  })
  list2DF(stack_columns(unlist(rows, recursive = FALSE)))
}

# Where all images differ alike, only their signs can be judged.
paired_test <- function(differences) {
  differences <- differences[!is.na(differences)]
  n <- length(differences)
  found <- mean_interval(differences)
  p_value <- if (n < 2) {
    NA_real_
  } else if (stats::sd(differences) > 1e-12) {
    2 * stats::pt(-abs(found[1]) * sqrt(n) / stats::sd(differences), n - 1)
  } else {
    if (abs(found[1]) > 1e-12) 2^(1 - n) else 1
  }
  list(
    difference = found[1], lower = found[2], upper = found[3], p_value = p_value,
    images = n
  )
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

score_titles <- c(
  betti_matching_error = "error", f1 = "F1", dice = "Dice", f1_iou = "F1 at IoU",
  panoptic = "panoptic", cl_dice = "clDice"
)

feature_names <- function(x) {
  c(
    "components", if (identical(attr(x, "settings")$axes, 3L)) "loops" else "holes",
    "cavities"
  )
}

#' @export
print.segmentation_score <- function(x, ...) {
  settings <- attr(x, "settings")
  pooled <- tryCatch(summary(x), barmatch_error = function(error) NULL)
  if ((is.null(settings) && length(runs_of(x)) == 0) || NROW(pooled) == 0) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  images <- length(unique(x$image))
  cat("<segmentation_score> ", counted(images, "image"), "\n", sep = "")
  print_wrapped(
    if (is.null(settings)) {
      "The methods were scored with different settings."
    } else {
      describe_scoring(settings)
    }
  )
  scores <- c("f1", class_scores(x))
  counts <- c("truth", "predicted", "matched", "missed", "invented")
  titles <- replace(score_titles, "f1", if (images > 1) "pooled F1" else "F1")
  wide <- length(c(runs_of(x), scores)) > 2
  table <- data.frame(
    pooled[runs_of(x)], pooled[if (!wide || length(unique(x$class)) > 1) "class"],
    features = feature_names(x)[pooled$dimension + 1],
    pooled[if (wide) counts[-(2:3)] else counts],
    error = formatC(
      pooled$betti_matching_error, format = "f", digits = if (images > 1) 1 else 0
    ),
    rlang::set_names(lapply(pooled[scores], sprintf, fmt = "%.2f"), titles[scores]),
    check.names = FALSE
  )
  cat("\n")
  print(table, row.names = FALSE)
  cat("\n")
  problems <- attr(x, "problems")
  print_wrapped(c(
    paste0(
      "error: the Betti matching error",
      if (images > 1) {
        ". It and Dice are means over the images. The counts are sums, and give the F1"
      },
      "."
    ),
    kinds_of_errors(x),
    if (!is.null(problems)) {
      paste0("Not scored: ", name_places("image", unique(problems$image)), ".")
    }
  ))
  invisible(x)
}

kinds_of_errors <- function(x) {
  if (length(runs_of(x)) > 0) {
    if (length(unique(x[["method"]])) > 1) {
      "To compare the methods, use summary() with `versus`."
    }
  } else if (!is.null(attr(x, "errors"))) {
    counts <- table(differences(x)$change)
    named <- paste(format(counts, big.mark = ",", trim = TRUE), names(counts))[counts > 0]
    if (any(counts > 0)) paste0("By kind: ", toString(named), ".")
  }
}
