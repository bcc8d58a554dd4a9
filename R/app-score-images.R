# From what score_segmentation() is given to pairs of images.

no_truth <- "It has no truth."

# The `items`, each with a `truth` and a `prediction`, under the names of the images; and
# the `problems` of those that have no counterpart.
image_pairs <- function(truth, prediction, arg = "prediction") {
  sets <- list(image_set(truth, "truth"), image_set(prediction, arg))
  keys <- lapply(sets, names)
  by_name <- all(vapply(sets, attr, NA, "named")) ||
    (any(vapply(sets, attr, NA, "folder")) && !any(vapply(keys, is.null, NA)))
  if (!by_name) {
    if (length(sets[[1]]) != length(sets[[2]])) {
      abort_input(
        "{.arg truth} has {length(sets[[1]])} image{?s}, but {.arg {arg}} has \\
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
    "Several images have this name.", "It has no prediction.", no_truth
  )
  items <- lapply(rlang::set_names(paired), function(name) {
    item <- Map(function(set, names) set[[match(name, names)]], sets, keys)
    list(truth = item[[1]], prediction = item[[2]])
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
  folder <- is_path(x) && dir.exists(x)
  if (folder) {
    x <- list.files(x, full.names = TRUE)
    # The data of an Analyze volume are read through its header.
    x <- x[!dir.exists(x) & !(grepl("\\.img$", x) & sub("img$", "hdr", x) %in% x)]
    pictures <- has_extension(x, picture_extensions)
    x <- x[pictures | !any(pictures)]
  }
  named <- folder || (is.vector(x) && !is.atomic(x) || is.character(x)) &&
    rlang::is_named(x)
  if (is.character(x) && !inherits(x, "internalImage")) {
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
  # These point into memory that a worker does not have.
  for (k in which(
    vapply(x, inherits, NA, c("SpatRaster", "internalImage")) & planned_workers() > 0
  )) {
    x[[k]] <- marked_image(as_pixels(x[[k]], arg), space_of(x[[k]]))
  }
  structure(x, named = named, folder = folder)
}

# A list of the predictions of each method, which has names only if there are methods.
# Those are named folders or sets of images; or named images, against a single one.
method_sets <- function(truth, prediction) {
  is_set <- function(x) {
    (is.list(x) && !is.object(x)) ||
      (is.character(x) && !is.object(x) && (length(x) > 1 || dir.exists(x)))
  }
  if (!is_set(prediction) || !rlang::is_named(prediction)) {
    return(list(prediction))
  }
  # A list within a list is also how the slices of a volume are given.
  images <- is_set(truth) && !is.character(truth) &&
    (any(names(prediction) %in% names(truth)) || all(vapply(truth, is_set, NA)))
  single <- !is_set(truth) && length(prediction) > 1
  if (!single && (images || !all(vapply(prediction, is_set, NA)))) {
    return(list(prediction))
  }
  if (anyDuplicated(names(prediction)) > 0) {
    abort_input("Two methods in {.arg prediction} have the same name.")
  }
  as.list(prediction)
}

# The mask of pixels to ignore for each of the named images, from one or from a set.
ignored_masks <- function(ignore, truth, names) {
  if (length(image_set(ignore, "ignore")) == 1) {
    return(rep(image_set(ignore, "ignore"), length(names)))
  }
  masks <- lapply(image_pairs(truth, ignore, "ignore")$items, `[[`, "prediction")
  if (!all(names %in% names(masks))) {
    abort_input(
      "{.arg ignore} has no mask for \\
       {name_places('image', setdiff(names, names(masks)))}."
    )
  }
  masks[names]
}
