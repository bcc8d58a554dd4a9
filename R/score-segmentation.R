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
#'   Labels in PNG and TIFF files are the whole numbers that are stored. Against a mask, a
#'   file with more than 16 levels holds probabilities, from black to white. Images that
#'   know their orientation are brought into line, or refused, as in [match_images()].
#' @param classes Numeric vector: the labels to score, each as a mask of its own. `NULL`
#'   takes all but 0 that occur in an image or its prediction.
#' @param min_size Number: components, holes and cavities of fewer pixels are removed from
#'   both masks first. Loops of a volume are left out if they are errors that short.
#' @param ignore Numeric vector or `NULL`: pixels where the truth has one of these labels
#'   are background in both images.
#' @param instances Logical. With `TRUE`, each label is one object, all are of one class,
#'   and objects that touch stay apart. Without `slack`, two neighbours then count as
#'   merged as soon as their common border is off by a pixel.
#' @param frame Logical. `TRUE` draws foreground around the image, so that regions which
#'   its border cuts count as holes. The components that touch it become one.
#' @param cutoff Number: probabilities above it are foreground.
#' @param ... `construction`, `through`, `threads` and `progress`, as in
#'   [match_images()].
#' @inheritParams match_images
#' @return A data frame of class `segmentation_score`, with a row for each `image`,
#'   `class` and `dimension` (0 for components, 1 for holes or the loops of a volume, 2
#'   for cavities):
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `truth`, `predicted` | the numbers of features |
#'   | `matched` | the features that both have |
#'   | `missed`, `invented` | those of the truth, and of the prediction, left alone |
#'   | `betti_error` | the difference between the two numbers of features |
#'   | `betti_matching_error` | `missed` plus `invented` |
#'   | `f1` | twice `matched`, over `truth` plus `predicted`; 1 if there are none |
#'   | `dice` | the same for the pixels of the class |
#'
#'   `summary()` has a row for each class and dimension, and `glance()` one for each
#'   dimension. They add up the counts over the images, take `f1` from those sums, and
#'   give the mean of each error and of `dice`.
#'
#'   Of several images, one that cannot be read, paired or compared is left out with a
#'   warning. The attribute `problems` then lists each such `image` and its `problem`.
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
                               cutoff = 0.5, ..., max_dim = NULL, modulus = 2) {
  options <- c(
    check_dots(list(...), c("construction", "through", run_options)),
    list(modulus = modulus), if (!is.null(max_dim)) list(max_dim = max_dim)
  )
  control <- do.call(
    run_control, options[!names(options) %in% c("construction", "through")]
  )
  check_slack_numbers(slack, length(slack))
  rules <- list(
    classes = check_labels(classes, "classes"), ignore = check_labels(ignore, "ignore"),
    slack = slack, min_size = check_number(min_size, "min_size", min = 0),
    instances = check_flag(instances, "instances"), frame = check_flag(frame, "frame"),
    cutoff = check_number(cutoff, "cutoff"), own_cutoff = !missing(cutoff),
    construction = check_choice(
      options[["construction"]] %||% "vertex", "construction", c("vertex", "cell")
    ),
    through = check_choice(
      options[["through"]] %||% "union", "through", c("union", "intersection")
    ),
    options = options[names(options) %in% c("max_dim", "modulus")]
  )
  pairs <- image_pairs(truth, prediction)
  rules$alone <- length(pairs$items) == 1 && nrow(pairs$problems) == 0
  scores <- run_tasks(pairs$items, score_images, rules, control)
  scores <- with_common_classes(scores, pairs$items, rules, control)
  new_score(scores, pairs, rules)
}

check_labels <- function(labels, arg) {
  if (!is.null(labels) && !(is.numeric(labels) && length(labels) > 0 && !anyNA(labels))) {
    abort_input("{.arg {arg}} must be the numbers of labels, not {describe(labels)}.")
  }
  if (!is.null(labels)) unique(plain_numbers(labels))
}

# The counts, errors and packed masks of each class of one image, or its `problem`.
score_images <- function(item, rules, control) {
  score <- function() {
    images <- read_labels(item, rules)
    classes <- lapply(images$classes, function(class) {
      score_masks(class_masks(images, class, rules), rules, control, !item$from_files)
    })
    list(classes = classes, labels = images$classes, values = images$values)
  }
  if (rules$alone) {
    return(score())
  }
  tryCatch(score(), barmatch_error = function(error) {
    list(problem = cli::ansi_strip(gsub("\\s+", " ", rlang::cnd_header(error))))
  })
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
  scores[again] <- run_tasks(items[again], score_images, rules, control)
  for (k in again) scores[[k]]$by_labels <- TRUE
  scores
}

score_masks <- function(masks, rules, control, keep) {
  job <- mask_frames(masks, rules, control)
  shared <- run_comparison(job$source, job$control)$shared
  sides <- lapply(c(x = "x", y = "y"), function(side) {
    counts <- vapply(shared, function(degree) length(degree[[side]]$at), 1L)
    c(
      list(
        dimension = rep(seq_along(counts) - 1L, counts), bar = sequence(counts),
        birth = double(sum(counts)), death = rep(Inf, sum(counts))
      ),
      stack_columns(lapply(shared, `[[`, side))
    )
  })
  errors <- difference_columns(list(sides = sides, sign = 1, end_time = Inf))
  axes <- sum(job$source$frames[[1]]$sizes > 1)
  errors <- pick_bars(
    errors, errors$size >= rules$min_size | errors$dimension != 1 | axes < 3
  )
  count <- function(dimension) tabulate(dimension + 1L, length(shared))
  list(
    matched = count(sides$x$dimension[sides$x$from < sides$x$until]),
    missed = count(errors$dimension[errors$side == "x"]),
    invented = count(errors$dimension[errors$side == "y"]),
    dice = masks$dice, errors = errors, axes = axes,
    masks = if (keep) packed_masks(masks)
  )
}

# The comparison of two masks from class_masks(), within any frame.
mask_frames <- function(masks, rules, control) {
  margin <- rules$frame * masks$zoom
  cells <- rules$construction == "cell" && masks$zoom == 1
  frames <- lapply(masks[c("truth", "prediction")], function(mask) {
    if (rules$min_size > 1) {
      mask[] <- as.logical(native(
        cpp_without_small, mask, dim(mask), cells, rules$min_size, masks$zoom,
        control = control
      ))
    }
    I(if (margin > 0) framed(mask, margin) else mask)
  })
  job <- image_frames(
    frames, rules$through, c(rules$options, control[run_options]),
    construction = if (cells) "cell" else "vertex", slack = rules$slack * masks$zoom
  )
  job$source$names <- c("the truth", "the prediction")
  if (margin > 0 || masks$zoom > 1) {
    job$source$pixel_of <- list(sizes = masks$sizes, zoom = masks$zoom, margin = margin)
  }
  job
}

framed <- function(mask, margin) {
  margins <- margin * (dim(mask) > 1)
  inside <- Map(function(size, by) by + seq_len(size), dim(mask), margins)
  do.call(
    `[<-`, c(list(array(TRUE, dim(mask) + 2 * margins)), inside, list(value = mask))
  )
}

# The pixels of the user's image at those of a framed or enlarged one.
original_pixels <- function(pixels, source) {
  original <- source$pixel_of
  places <- t(arrayInd(c(pixels), source$frames[[1]]$sizes) - 1L - original$margin)
  places <- pmin(pmax(places %/% original$zoom, 0), original$sizes - 1)
  as.integer(
    1 + colSums(places * cumprod(c(1, original$sizes))[seq_along(original$sizes)])
  )
}

# The reverse: a frame as an image of the user's size.
original_image <- function(fields, original) {
  if (is.null(original)) {
    return(fields)
  }
  index <- lapply(original$sizes, function(size) {
    (size > 1) * original$margin + (seq_len(size) - 1) * original$zoom + 1
  })
  fields$values <- do.call(`[`, c(list(array(fields$values, fields$sizes)), index))
  replace(fields, "sizes", list(original$sizes))
}

# A result keeps the masks that came as arrays at one bit a pixel, to draw them later.
packed_masks <- function(masks) {
  masks$extents <- dim(masks$truth)
  masks[1:2] <- lapply(masks[1:2], function(mask) {
    packBits(c(mask, logical(-length(mask) %% 8)))
  })
  masks
}

unpacked_masks <- function(masks) {
  masks[1:2] <- lapply(masks[1:2], function(bytes) {
    array(as.logical(rawToBits(bytes)), masks$extents)
  })
  masks
}
