# From a truth and a prediction to the two masks of each class. Labels are the numbers
# that an array or a file stores, and what the user has stated decides what they mean.

# The `values`, `sizes` and `space` of an image. A file also has its `format`, and for
# unsigned numbers the `white` that stands for 1.
label_image <- function(x, arg, channel = NULL) {
  format <- white <- NULL
  if (is_path(x)) {
    format <- if (has_extension(x, "npy")) "npy" else picture_format(x)
    x <- read_picture(x, channel, stored = TRUE)
    white <- attr(x, "white")
  }
  values <- as_pixels(x, arg)
  sizes <- dim(values) %||% length(values)
  if (!identical(names(attributes(values)), "dim")) {
    attributes(values) <- list(dim = sizes)
  }
  list(
    values = values, sizes = sizes, space = space_of(x), white = white, format = format
  )
}

# `x` with 0 for NA, and without the noise that scaling leaves on whole numbers; or NULL
# if it holds others.
whole_labels <- function(x) {
  if (anyNA(x)) x[is.na(x)] <- FALSE
  if (!is.double(x) || all(is_whole(x))) {
    return(x)
  }
  whole <- round(x)
  if (isTRUE(max(abs(x - whole)) < 1e-4)) whole
}

# The values but 0 that occur among whole numbers.
labels_in <- function(x) {
  if (is.logical(x)) {
    return(if (any(x)) 1 else double())
  }
  top <- max(x)
  if (min(x) == 0 && sum(x == top) == sum(x > 0)) {
    return(as.double(top[top > 0]))
  }
  as.double(sort(setdiff(unique(c(x)), 0)))
}

# 255 or 65535 if these are whole numbers divided by that, as read_image() gives them, and
# otherwise NULL.
white_of <- function(x, whites = c(255, 65535)) {
  Find(function(white) {
    all(x >= 0 & x <= 1 & abs(x * white - round(x * white)) < 1e-6, na.rm = TRUE)
  }, whites)
}

# The image of a truth, with its `labels`, and the pixels that are `blank` in both images.
read_truth <- function(item, rules) {
  truth <- label_image(item$truth, "truth", rules[["channel"]])
  values <- truth$values
  check_image_budget(dim(values), rules$options[["max_dim"]])
  blank <- if (anyNA(values)) is.na(values)
  truth$values <- whole_labels(values)
  # A truth holds no probabilities, so such fractions can only be labels.
  if (is.null(truth$values) && !is.null(truth$scaled_by <- white_of(values))) {
    truth$values <- whole_labels(values * truth$scaled_by)
  }
  if (is.null(truth$values) ||
    (identical(truth$format, "jpeg") && length(labels_in(values)) > 1)) {
    abort_input(
      "{.arg truth} must be a mask, or hold whole numbers as labels, which a JPEG file \\
       blurs.",
      i = "Cut it first, as in {.code truth > 0.5} or {.code read_image(truth) > 0.5}, \\
           or compare grey levels with {.fn match_images}."
    )
  }
  if (!is.null(rules$ignore)) {
    blank <- (blank %||% FALSE) | truth$values %in% rules$ignore
  }
  if (!is.null(item[["ignore"]])) {
    left_out <- aligned_values(label_image(item$ignore, "ignore"), truth, "ignore")
    blank <- (blank %||% FALSE) | (!is.na(left_out) & left_out != 0)
  }
  if (!is.null(blank)) truth$values[blank] <- FALSE
  c(truth, list(labels = labels_in(truth$values), blank = blank))
}

# The values of an image, laid out as those of the truth.
aligned_values <- function(image, truth, arg) {
  image <- in_line_with(in_axis_order(image, truth, arg), truth, c("truth", arg))
  if (!identical(image$sizes[image$sizes > 1], truth$sizes[truth$sizes > 1])) {
    abort_input(
      "{.arg truth} has {format_sizes(truth$sizes)} pixels, but {.arg {arg}} has \\
       {format_sizes(image$sizes)}.",
      i = "Crop, pad or resample one."
    )
  }
  values <- image$values
  if (!identical(dim(values), truth$sizes)) dim(values) <- truth$sizes
  values
}

# Python writes the first axis of an array as the pages of a TIFF file, which are read as
# the last. The two files are taken to hold one array in that way, if their sizes allow
# it.
in_axis_order <- function(image, truth, arg) {
  formats <- paste(truth$format, image$format)
  order <- switch(c(formats, "")[1], `npy tiff` = c(3, 1, 2), `tiff npy` = c(2, 3, 1))
  if (length(image$sizes) == 3 && !is.null(order) &&
    identical(image$sizes[order], truth$sizes)) {
    cli::cli_inform(c(
      "The first axis of the NumPy array is taken to be the pages of the TIFF file, and \\
       the pixels of {.arg {arg}} are numbered as in {.arg truth}.",
      i = "To compare the axes as they are read, pass {.fn read_image} of each."
    ))
    image[c("values", "sizes")] <- list(aperm(image$values, order), truth$sizes)
  }
  image
}

# The `values` of a prediction: labels, or if they are `graded`, what a cutoff is applied
# to.
read_prediction <- function(x, truth, rules) {
  image <- label_image(x, "prediction", rules[["channel"]])
  values <- aligned_values(image, truth, "prediction")
  if (anyNA(values) || !is.null(truth$blank)) {
    values[is.na(values) | truth$blank %||% FALSE] <- FALSE
  }
  if (is.logical(values)) {
    return(list(values = values, graded = FALSE))
  }
  # A cutoff of up to 1 is a share of white, unless the file holds a mask of 0 and 1.
  shares <- !is.null(image$white) && !isFALSE(rules[["shares"]]) && max(values) > 1
  graded <- function() {
    list(values = if (shares) values / image$white else values, graded = TRUE)
  }
  if (rules$own_cutoff || identical(image$format, "jpeg")) {
    return(graded())
  }
  labels <- whole_labels(values) %||% labels_from_fractions(values, truth, rules)
  if (!is.null(labels) && !are_probabilities(labels, image$white, truth, rules)) {
    return(list(values = labels, graded = FALSE))
  }
  if (!shares && (min(values) < 0 || max(values) > 1)) {
    abort_input(
      "{.arg prediction} runs from {signif(min(values), 3)} to \\
       {signif(max(values), 3)}, so it holds neither labels nor probabilities.",
      i = "Give a {.arg cutoff}, such as 0 for logits."
    )
  }
  graded()
}

abort_two_readings <- function() {
  abort_input(
    "{.arg prediction} may hold labels or probabilities.",
    i = "For probabilities give a {.arg cutoff}. For labels give {.arg classes} or \\
         {.code instances = TRUE}, with whole numbers or the path of the file."
  )
}

# Labels that read_image() has divided by white; or NULL for probabilities, as all
# fractions are against a plain mask.
labels_from_fractions <- function(values, truth, rules) {
  several <- length(truth$labels) > 1 || rules$instances
  white <-
    if (several || !is.null(truth$scaled_by)) {
      white_of(values, truth$scaled_by %||% c(255, 65535))
    }
  if (is.null(white) || (!several && max(values) > 0.5)) {
    return(NULL)
  }
  if (is.null(truth$scaled_by) && max(values) > 0.5) abort_two_readings()
  round(values * white)
}

# Whether whole numbers are probabilities, although the user has not said so. They can be
# only against a mask, and are if a picture has a range of greys that reaches its upper
# half. A few low numbers are labels, and anything between the two is refused.
are_probabilities <- function(values, white, truth, rules) {
  stated <- rules$instances ||
    (!is.null(rules$classes) && !identical(rules$classes, white))
  if (stated || length(truth$labels) > 1 || (count <- length(labels_in(values))) <= 1) {
    return(FALSE)
  }
  bright <- isTRUE(max(values) > white / 2)
  if (count <= 16 && (!bright || !is.null(rules$classes))) {
    return(FALSE)
  }
  if (count <= 16 || !bright) abort_two_readings()
  TRUE
}

# The `truth` and `prediction` as arrays of labels or logicals, the `values` that each
# has, and the `classes` to score. A logical array stands for the one class that is not 0.
classified <- function(truth, prediction, rules) {
  images <- list(
    truth = truth$values,
    prediction = if (prediction$graded) {
      prediction$values > rules$cutoff
    } else {
      prediction$values
    }
  )
  if (prediction$graded && !is.null(truth$blank)) images$prediction[truth$blank] <- FALSE
  logical <- vapply(images, is.logical, NA)
  values <- list(truth$labels, if (!logical[2]) labels_in(images$prediction))
  values[logical] <- list(double())
  as_masks <- is.null(rules$classes) && is.null(rules$by_labels) &&
    all(lengths(values) <= 1)
  images$classes <- if (rules$instances) {
    1
  } else if (as_masks) {
    c(unlist(values), 1)[1]
  } else {
    rules$classes %||% sort(unique(c(unlist(values), if (all(logical)) 1)))
  }
  if (any(logical) && sum(images$classes != 0) > 1) {
    abort_input(
      "{.arg {names(which(logical))[1]}} is a single mask, but there are the classes \\
       {images$classes}.",
      i = "Name its class in {.arg classes}, or set {.code instances = TRUE} if the \\
           labels are objects."
    )
  }
  c(images, list(values = values, as_masks = as_masks, blank = truth$blank))
}

# The two masks of a class, with their `dice`. Objects that may touch are drawn on a grid
# that is twice as fine, which the `zoom` says. `sizes` are those of the image. `plain`
# has the two masks at that size, and `labels` the labels in them.
class_masks <- function(images, class, rules) {
  labels <- images[c("truth", "prediction")]
  if (rules$instances && !is.null(rules$classes)) {
    labels <- lapply(
      labels, function(x) if (is.logical(x)) x else x * x %in% rules$classes
    )
  }
  plain <- lapply(labels, function(x) {
    if (class == 0) {
      return(x == 0 & !(images[["blank"]] %||% FALSE))
    }
    if (is.logical(x)) {
      return(x)
    }
    if (rules$instances || images$as_masks) x != 0 else x == class
  })
  pixels <- sum(plain[[1]]) + as.double(sum(plain[[2]]))
  apart <- rules$instances && any(lengths(images$values) > 1)
  c(if (apart) lapply(labels, with_seams, rules$construction == "cell") else plain, list(
    dice = if (pixels > 0) 2 * sum(plain[[1]] & plain[[2]]) / pixels else 1,
    zoom = 1L + apart,
    sizes = dim(images$truth), plain = plain, labels = labels
  ))
}

# Puts a pixel between each two neighbours. It is foreground if they have one label or,
# where pixels are `cells`, if only one of them has a label.
with_seams <- function(labels, cells) {
  sizes <- dim(labels)
  check_budget(
    24 * prod(2 * sizes - 1), "Keeping touching objects apart", "Crop the image."
  )
  if (min(labels) < 0 || max(labels) > .Machine$integer.max) {
    labels <- match(labels, unique(c(0, labels))) - 1L
  }
  seams <- native(
    cpp_with_seams, as.integer(labels), sizes, cells, control = run_control()
  )
  dim(seams) <- 2L * sizes - 1L
  seams
}
