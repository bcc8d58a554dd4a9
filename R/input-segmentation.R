# From what score_segmentation() is given to pairs of masks.

# The `items`, each with a `truth` and a `prediction`, under the names of the images; and
# the `problems` of those that have no counterpart.
image_pairs <- function(truth, prediction) {
  sets <- list(image_set(truth, "truth"), image_set(prediction, "prediction"))
  keys <- lapply(sets, names)
  by_name <- all(vapply(sets, attr, NA, "named")) ||
    (any(vapply(sets, attr, NA, "folder")) && !any(vapply(keys, is.null, NA)))
  if (!by_name) {
    if (length(sets[[1]]) != length(sets[[2]])) {
      abort_input(
        "{.arg truth} has {length(sets[[1]])} image{?s}, but {.arg prediction} has \\
         {length(sets[[2]])}.",
        i = "Give as many of each, or name them. A list is taken as several images, and \\
             {.fn simplify2array} stacks slices into a volume."
      )
    }
    keys <- rep(
      list(make.unique(keys[[1]] %||% keys[[2]] %||% paste(seq_along(sets[[1]])))), 2
    )
  }
  twice <- unique(unlist(lapply(keys, function(names) names[duplicated(names)])))
  paired <- setdiff(intersect(keys[[1]], keys[[2]]), twice)
  odd <- list(
    twice, setdiff(keys[[1]], c(paired, twice)), setdiff(keys[[2]], c(paired, twice))
  )
  reasons <- c(
    "Several images have this name.", "It has no prediction.", "It has no truth."
  )
  items <- lapply(rlang::set_names(paired), function(name) {
    item <- Map(function(set, names) set[[match(name, names)]], sets, keys)
    list(
      truth = item[[1]], prediction = item[[2]],
      from_files = all(vapply(item, rlang::is_string, NA))
    )
  })
  list(
    items = items,
    problems = data.frame(
      image = as.character(unlist(odd)), problem = rep(reasons, lengths(odd))
    )
  )
}

# A list of images or paths. It is `named` if its names are there to pair by.
image_set <- function(x, arg) {
  folder <- rlang::is_string(x) && dir.exists(x)
  if (folder) {
    x <- list.files(x, full.names = TRUE)
    # The data of an Analyze volume are read through its header.
    x <- x[!dir.exists(x) & !(grepl("\\.img$", x) & sub("img$", "hdr", x) %in% x)]
  }
  named <- folder || (is.vector(x) && !is.atomic(x) || is.character(x)) &&
    rlang::is_named(x)
  if (is.character(x)) {
    stems <- sub("\\.[[:alnum:]]+(\\.(gz|bz2|xz))?$", "", basename(x))
    x <- rlang::set_names(
      as.list(normalizePath(x, mustWork = FALSE)),
      if (named && !folder) names(x) else stems
    )
  } else if (!is.list(x) || is.object(x)) {
    x <- list(x)
  } else if (!named) {
    names(x) <- NULL
  }
  if (length(x) == 0) {
    abort_input("{.arg {arg}} holds no images.")
  }
  structure(x, named = named, folder = folder)
}

# The `values`, `sizes` and `space` of an image, and for a file of whole numbers the
# `white` that stands for 1.
label_image <- function(x, arg) {
  white <- NULL
  if (rlang::is_string(x)) {
    x <- read_levels(x)
    white <- attr(x, "white")
  }
  values <- as_pixels(x, arg)
  sizes <- dim(values) %||% length(values)
  if (!identical(names(attributes(values)), "dim")) {
    attributes(values) <- list(dim = sizes)
  }
  list(values = values, sizes = sizes, space = space_of(x), white = white)
}

# The values but 0 that occur, or NULL if they are many and not all whole.
labels_in <- function(x) {
  if (is.logical(x)) {
    return(if (any(x)) 1 else double())
  }
  top <- max(x)
  if (min(x) == 0 && sum(x == top) == sum(x > 0)) {
    return(as.double(top[top > 0]))
  }
  if (all(is_whole(x))) as.double(sort(setdiff(unique(c(x)), 0)))
}

# The `truth` and `prediction` of an item as arrays of labels or logicals, their
# `classes`, and the `values` that each has.
read_labels <- function(item, rules) {
  args <- c("truth", "prediction")
  images <- Map(label_image, item[args], args)
  images[[2]] <- in_line_with(images[[2]], images[[1]], args)
  sizes <- lapply(images, function(image) image$sizes[image$sizes > 1])
  if (!identical(sizes[[1]], sizes[[2]])) {
    abort_input(
      "{.arg truth} has {format_sizes(images[[1]]$sizes)} pixels, but {.arg prediction} \\
       has {format_sizes(images[[2]]$sizes)}.",
      i = "Crop, pad or resample one."
    )
  }
  truth <- images[[1]]$values
  prediction <- images[[2]]$values
  if (!identical(dim(prediction), dim(truth))) {
    dim(prediction) <- dim(truth)
  }
  # read_image() divides the labels of a picture by its white.
  white <- white_of(truth)
  if (white > 1) {
    truth <- round(truth * white)
    if (white_of(prediction, white) > 1) prediction <- round(prediction * white)
  }
  if (anyNA(truth) || !is.null(rules$ignore)) {
    blank <- is.na(truth) | truth %in% rules$ignore
    truth[blank] <- prediction[blank] <- FALSE
  }
  if (anyNA(prediction)) {
    prediction[is.na(prediction)] <- FALSE
  }
  values <- list(labels_in(truth) %||% abort_input(
    "{.arg truth} must be a mask, or hold whole numbers as labels.",
    i = "Cut it first, as in {.code truth > 0.5}, or compare grey levels with \\
         {.fn match_images}."
  ), labels_in(prediction))
  graded <- length(values[[2]]) > 16 && length(values[[1]]) <= 1 && !rules$instances &&
    !is.null(images[[2]]$white)
  if (graded || is.null(values[[2]])) {
    prediction <- cut_probabilities(
      prediction / if (graded) images[[2]]$white else 1, rules
    )
  }
  classified(list(truth = truth, prediction = prediction), values, rules)
}

# 255 or 65535 if these are whole numbers divided by that, and otherwise 1.
white_of <- function(x, whites = c(255, 65535)) {
  if (!is.double(x) || isTRUE(all(is_whole(x), na.rm = TRUE) && length(whites) > 1)) {
    return(1)
  }
  fits <- function(white) {
    all(x <= 1 & abs(x * white - round(x * white)) < 1e-6, na.rm = TRUE)
  }
  Find(fits, whites) %||% 1
}

cut_probabilities <- function(x, rules) {
  if (!rules$own_cutoff && (min(x) < 0 || max(x) > 1)) {
    abort_input(
      "{.arg prediction} runs from {signif(min(x), 3)} to {signif(max(x), 3)}, so it \\
       holds neither labels nor probabilities.",
      i = "Give a {.arg cutoff}, such as 0 for logits."
    )
  }
  x > rules$cutoff
}

classified <- function(images, values, rules) {
  logical <- vapply(images, is.logical, NA)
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
  if (any(logical) && length(images$classes) > 1) {
    abort_input(
      "{.arg {names(which(logical))[1]}} is a single mask, but there are the classes \\
       {images$classes}.",
      i = "Name its class in {.arg classes}, or set {.code instances = TRUE} if the \\
           labels are objects."
    )
  }
  c(images, list(values = values, as_masks = as_masks))
}

# The two masks of a class, with their `dice`. Objects that may touch are drawn on a grid
# that is twice as fine, which the `zoom` says. `sizes` are those of the image.
class_masks <- function(images, class, rules) {
  labels <- images[c("truth", "prediction")]
  if (rules$instances && !is.null(rules$classes)) {
    labels <- lapply(
      labels, function(x) if (is.logical(x)) x else x * x %in% rules$classes
    )
  }
  masks <- lapply(labels, function(x) {
    any_label <- rules$instances || images$as_masks
    if (is.logical(x)) x else if (any_label) x != 0 else x == class
  })
  pixels <- sum(masks[[1]]) + as.double(sum(masks[[2]]))
  dice <- if (pixels > 0) 2 * sum(masks[[1]] & masks[[2]]) / pixels else 1
  apart <- rules$instances && any(lengths(images$values) > 1)
  if (apart) {
    masks <- lapply(labels, with_seams, rules$construction == "cell")
  }
  c(masks, list(dice = dice, zoom = 1L + apart, sizes = dim(images$truth)))
}

# Puts a pixel between each two neighbours. It is foreground if they have one label or,
# where pixels are `cells`, if only one of them has a label.
with_seams <- function(labels, cells) {
  sizes <- dim(labels)
  check_budget(
    24 * prod(2 * sizes - 1), "Keeping touching objects apart", "Crop the image."
  )
  labels <- match(labels, unique(c(0, labels))) - 1L
  for (axis in seq_along(sizes)) {
    size <- sizes[axis]
    dim(labels) <- c(prod(sizes[seq_len(axis - 1)]), size, prod(sizes[-seq_len(axis)]))
    places <- seq_len(2 * size - 1)
    before <- labels[, (places + 1) %/% 2, ]
    labels <- labels[, places %/% 2 + 1, ]
    seams <- which(before != labels)
    alone <- cells & (before[seams] == 0L | labels[seams] == 0L)
    labels[seams] <- ifelse(alone, before[seams] + labels[seams], -1L)
    sizes[axis] <- length(places)
  }
  array(labels > 0L, sizes)
}
