#' Score a segmentation against its truth
#'
#' Counts the components, holes and cavities that a prediction got right, missed and
#' invented, for each image and class. [differences()] of the result names each error and
#' gives its pixel, and `autoplot()` marks them on the image.
#'
#' A prediction can have nearly every pixel right, and still cut a road or join two cells.
#' Comparing the numbers of features does not find that either, as errors cancel. Here a
#' feature counts as right only if the other mask has it in the same place.
#'
#' @section What each score is blind to:
#' * `dice` counts pixels. It hardly sees a cut, a thin bridge or a lost small object.
#' * `betti_error` compares numbers, in which errors cancel.
#' * `betti_matching_error` and `f1` see every cut, bridge and hole, but not sizes or
#'   shapes. A lost side branch changes nothing, and one pixel for each object is a
#'   perfect score.
#' * `cl_dice` (Shit and others) is the harmonic mean of the shares of each centreline
#'   that lie in the other mask. It sees lost branches, but not widths, and hardly a short
#'   cut. Thinning depends on the orientation: transposing or flipping both images can
#'   change it by about 0.03 on a small image.
#' * `f1_iou` and `panoptic` (Kirillov and others) see objects that are too small or too
#'   large, but not how they are wrong.
#'
#' @section Objects:
#' With `instances`, a label is one object, in however many pieces. In a plain mask, whose
#' only value is `TRUE`, 1, 255 or 65535, each component is one. Objects are paired
#' greedily, from the highest intersection over union (IoU) down. A pair must share at
#' least a third of the pixels of its smaller object. A true object without a partner is
#' `merged` if most of it lies in a predicted object that stands for a second true one
#' too, and otherwise `missed`. A predicted one is `split` or `extra` likewise.
#' [differences()] gives the object's `label`, and as `other_label` the one that it lies
#' in.
#'
#' @section Labels or probabilities:
#' Labels are the numbers that a file stores, whatever its type or palette. With a
#' `cutoff`, a prediction is always thresholded; in a picture file, `cutoff = 0.5` means
#' half of white, such as 127.5 of 255. With `classes` or `instances`, whole numbers are
#' always labels. Otherwise fractions and JPEG files are read as probabilities. If the
#' truth is a mask, so is a picture with over 16 grey levels, some of them light. Where
#' both readings are likely, the function stops and asks.
#'
#' @inheritSection match_images Slack
#' @inheritSection match_images How it differs from Betti matching
#' @inheritSection bar_prevalence Running in parallel
#' @param truth,prediction Each is one of:
#'   * a mask: a logical array, or one with two values of which 0 is the background;
#'   * an image of whole-number labels, with 0 or `NA` as the background;
#'   * for `prediction`, probabilities;
#'   * the path of a file with one of those, for [read_image()];
#'   * a list of any of those, or a vector of paths. They pair by their names if both have
#'     names, and otherwise in order;
#'   * a folder. Its files pair with those of the other by name, whatever their extension.
#'
#'   `prediction` may hold several methods: a named vector of folders, or a named list of
#'   such sets. Images that know their place are brought into line, or refused, as in
#'   [match_images()].
#' @param classes Numeric vector: the labels to score, each as a mask of its own. `NULL`
#'   takes all but 0 that occur in an image or its prediction.
#' @param min_size Number: components, holes and cavities of fewer pixels are removed from
#'   both masks first. A wrong loop of a volume is not counted if its cycle has fewer
#'   pixels.
#' @param ignore Pixels that are background in both images: a numeric vector of the
#'   truth's labels there, or a mask of them. A set of masks pairs with `truth` as
#'   predictions do.
#' @param instances Logical. With `TRUE`, each label is one object, all are of one class,
#'   and objects that touch stay apart.
#' @param frame Logical. `TRUE` draws foreground around the image, so that regions which
#'   its border cuts count as holes. The components that touch it become one.
#' @param cutoff Numeric vector: probabilities above it are foreground. Each is scored.
#' @param connectivity Number: how many neighbours a foreground pixel has, 4 or 8, or in a
#'   volume 6 or 26. `NULL` takes 8 or 26, under which a thin diagonal line is connected.
#' @param centrelines Logical: whether to add `cl_dice`.
#' @param channel For files in colour, as in [read_image()].
#' @param ... `through`, `threads` and `progress`, as in [match_images()].
#' @inheritParams match_images
#' @return A data frame of class `segmentation_score`, with a row for each `image`,
#'   `class` and `dimension` (0 for components, 1 for holes or the loops of a volume, 2
#'   for cavities):
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `truth`, `predicted` | the numbers of features |
#'   | `matched` | the features that both have |
#'   | `missed`, `invented` | the unmatched features of the truth, and of the prediction |
#'   | `betti_error` | the difference between the two numbers of features |
#'   | `betti_matching_error` | `missed` plus `invented` |
#'   | `f1` | twice `matched`, over `truth` plus `predicted`; 1 if there are none |
#'   | `dice` | the same for the pixels of the class |
#'   | `f1_iou` | with `instances`, the F1 score of the pairs with an IoU above a half |
#'   | `panoptic` | that times their mean IoU |
#'   | `cl_dice` | with `centrelines` |
#'   | `method`, `cutoff` | where there are several |
#'
#'   [summary()][summary.segmentation_score] gives means with intervals, and compares
#'   methods.
#'
#'   An image that has no prediction, or cannot be read or compared, is an error. A
#'   prediction without a truth is left out with a warning, and listed in the attribute
#'   `problems`.
#' @references
#' Shit, S. and others (2021). clDice: a novel topology-preserving loss function for
#' tubular structure segmentation. *Proceedings of CVPR*.
#'
#' Kirillov, A. and others (2019). Panoptic segmentation. *Proceedings of CVPR*.
#' @examples
#' truth <- matrix(FALSE, 40, 60)
#' truth[c(10:12, 28:30), 5:55] <- truth[10:30, c(5:7, 29:31, 53:55)] <- TRUE
#' prediction <- truth[c(2:40, 1), ] # One pixel off,
#' prediction[18:21, 29:31] <- FALSE # with a cut road,
#' prediction[35:37, 20:23] <- TRUE # and a blob.
#'
#' score <- score_segmentation(truth, prediction, slack = 1)
#' score
#' differences(score)
#' autoplot(score)
#' @export
score_segmentation <- function(truth, prediction, classes = NULL, slack = 0, min_size = 0,
                               ignore = NULL, instances = FALSE, frame = FALSE,
                               cutoff = 0.5, ..., max_dim = NULL, modulus = 2,
                               connectivity = NULL, centrelines = FALSE, channel = NULL) {
  options <- c(
    check_dots(list(...), c("through", run_options)),
    list(modulus = modulus), if (!is.null(max_dim)) list(max_dim = max_dim)
  )
  control <- do.call(run_control, options[names(options) != "through"])
  check_slack_numbers(slack, length(slack))
  by_mask <- !is.null(ignore) && !(is.numeric(ignore) && length(dim(ignore)) < 2)
  cutoffs <- check_labels(cutoff, "cutoff", "numbers") %||% check_number(cutoff, "cutoff")
  rules <- list(
    classes = check_labels(classes, "classes"),
    ignore = if (!by_mask) check_labels(ignore, "ignore"),
    slack = slack, min_size = check_number(min_size, "min_size", min = 0),
    instances = check_flag(instances, "instances"), frame = check_flag(frame, "frame"),
    cutoff = cutoffs, own_cutoff = !missing(cutoff), shares = all(cutoffs <= 1),
    construction = check_connectivity(connectivity),
    connectivity = connectivity,
    through = check_choice(
      options[["through"]] %||% "union", "through", c("union", "intersection")
    ),
    centrelines = check_flag(centrelines, "centrelines"), channel = channel,
    options = options[names(options) %in% c("max_dim", "modulus")]
  )
  methods <- lapply(method_sets(truth, prediction), image_pairs, truth = truth)
  for (pairs in methods) {
    report_problems(pairs$problems[pairs$problems$problem != no_truth, ], TRUE)
  }
  items <- truth_items(methods)
  if (by_mask) {
    items <- Map(c, items, lapply(
      ignored_masks(ignore, truth, names(items)), function(x) list(ignore = x)
    ))
  }
  rules$alone <- length(items) == 1 &&
    all(vapply(methods, function(m) nrow(m$problems), 1L) == 0)
  scores <- rlang::set_names(run_tasks(items, score_images, rules, control), names(items))
  runs <- expand.grid(cutoff = seq_along(cutoffs), method = seq_along(methods))
  result <- bind_scores(
    Map(function(method, cutoff) {
      own <- lapply(items[names(methods[[method]]$items)], function(item) {
        replace(item, "predictions", list(item$predictions[method]))
      })
      rules$cutoff <- cutoffs[cutoff]
      found <- lapply(scores[names(own)], function(image) image[[method]][[cutoff]])
      new_score(
        with_common_classes(found, own, rules, control), own, methods[[method]]$problems,
        rules
      )
    }, runs$method, runs$cutoff),
    list(
      method = names(methods)[runs$method],
      cutoff = if (length(cutoffs) > 1) cutoffs[runs$cutoff]
    )
  )
  report_doubts(result, rules)
  result
}

check_labels <- function(labels, arg, what = "the numbers of labels") {
  if (!is.null(labels) && !(is.numeric(labels) && length(labels) > 0 && !anyNA(labels))) {
    abort_input("{.arg {arg}} must be {what}, not {describe(labels)}.")
  }
  if (!is.null(labels)) unique(plain_numbers(labels))
}

# The construction that joins so many neighbours.
check_connectivity <- function(connectivity) {
  connectivity <- connectivity %||% 8
  if (!is_number(connectivity) || !connectivity %in% c(4, 8, 6, 26)) {
    abort_input(
      "{.arg connectivity} must be 4 or 8, or for volumes 6 or 26, not \\
       {describe(connectivity)}."
    )
  }
  if (connectivity %in% c(8, 26)) "cell" else "vertex"
}

# For each image its `truth`, and its `predictions` by each method, NULL where there is
# none.
truth_items <- function(methods) {
  names <- unique(unlist(lapply(methods, function(pairs) {
    names(pairs$items)
  }), use.names = FALSE))
  lapply(rlang::set_names(as.character(names)), function(name) {
    own <- lapply(unname(methods), function(pairs) pairs$items[[name]])
    list(truth = Find(length, own)$truth, predictions = lapply(own, `[[`, "prediction"))
  })
}

# For each prediction of one image and each cutoff, the scores of its `classes`, or its
# `problem`. Each file is read once.
score_images <- function(item, rules, control) {
  attempt <- function(code) {
    if (rules$alone) {
      return(code)
    }
    tryCatch(code, barmatch_error = function(error) {
      header <- gsub("\\\\?\\s+", " ", rlang::cnd_header(error))
      list(problem = cli::ansi_strip(gsub(" +", " ", header)))
    })
  }
  truth <- attempt(read_truth(item, rules))
  lapply(item$predictions, function(x) {
    if (is.null(x)) {
      return(NULL)
    }
    prediction <-
      if (is.null(truth$problem)) attempt(read_prediction(x, truth, rules)) else truth
    score <- function(cutoff) {
      images <- classified(truth, prediction, replace(rules, "cutoff", cutoff))
      classes <- lapply(images$classes, function(class) {
        score_masks(
          class_masks(images, class, rules), rules, control, !from_files(item, x)
        )
      })
      list(classes = classes, labels = images$classes, values = images$values)
    }
    cutoffs <- if (isTRUE(prediction$graded)) rules$cutoff else rules$cutoff[1]
    rep_len(lapply(cutoffs, function(cutoff) {
      if (is.null(prediction$problem)) attempt(score(cutoff)) else prediction
    }), length(rules$cutoff))
  })
}

from_files <- function(item, prediction) {
  is_path(item$truth) && is_path(prediction) && is_path(item[["ignore"]] %||% "")
}

# An image with one label looks like a mask. It is one if all the images agree on their
# label, and is otherwise scored again by its labels.
with_common_classes <- function(scores, items, rules, control) {
  done <- which(vapply(scores, function(score) is.null(score$problem), NA))
  values <- lapply(scores[done], `[[`, "values")
  labels <- lapply(1:2, function(k) unique(unlist(lapply(values, `[[`, k))))
  if (!is.null(rules$classes) || rules$instances) {
    return(scores)
  }
  if (all(lengths(labels) <= 1)) {
    for (k in done) scores[[k]]$labels <- c(unlist(labels), 1)[1]
    return(scores)
  }
  again <- done[vapply(values, function(own) {
    all(lengths(own) <= 1) && length(unique(unlist(own))) != 1
  }, NA)]
  rules$by_labels <- TRUE
  scores[again] <- lapply(run_tasks(
    items[again], score_images, rules, control
  ), function(score) {
    c(score[[1]][[1]], list(by_labels = TRUE))
  })
  scores
}

# Labels that number objects look like classes of which the two sides share few pixels.
report_doubts <- function(result, rules) {
  report_problems(attr(result, "problems"), nrow(result) > 0)
  classes <- length(unique(result$class))
  if (is.null(rules$classes) && classes > 1 &&
    (all(result$dice == 0) || (classes > 15 && stats::median(result$dice) < 0.5))) {
    abort_input(
      "The {classes} labels of {.arg truth} and {.arg prediction} hardly overlap.",
      i = "If they number objects, set {.code instances = TRUE}. If they are classes, \\
           name them in {.arg classes}."
    )
  }
}
