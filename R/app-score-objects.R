# The objects of two images of labels, paired by their overlap.

# A label is one object, in however many pieces. But in a plain mask, whose only value is
# TRUE, 1 or white, each component is one.
is_plain_mask <- function(values) length(values) <= 1 && all(values %in% c(1, 255, 65535))

# The `label` and `size` of each object, the object `of` each pixel or NA, and its
# `pixel`, which is any one.
objects_in <- function(labels, rules, control) {
  values <- labels_in(labels)
  if (!is_plain_mask(values)) {
    of <- match(labels, values)
  } else {
    of <- components(labels != 0, rules$construction == "cell", control)
    values <- rep(c(values, NA)[1], max(0, of, na.rm = TRUE))
  }
  size <- tabulate(of, length(values))
  kept <- which(size >= rules$min_size)
  of <- match(of, kept)
  list(
    label = values[kept], size = size[kept], of = of, pixel = match(seq_along(kept), of)
  )
}

# Each two objects `x` and `y` that overlap, with their `common` pixels, by falling `iou`.
# Element k of each side's `of` stands for `pixels[k]` pixels.
object_overlaps <- function(x, y, pixels = rep(1, length(x$of))) {
  both <- which(!is.na(x$of) & !is.na(y$of))
  key <- x$of[both] - 1 + length(x$size) * (y$of[both] - 1)
  rising <- order(key, method = "radix")
  runs <- rle(key[rising])
  pairs <- list(
    x = runs$values %% length(x$size) + 1, y = runs$values %/% length(x$size) + 1,
    common = as.integer(diff(c(0, cumsum(pixels[both][rising])[cumsum(runs$lengths)])))
  )
  pairs$iou <- pairs$common / (x$size[pairs$x] + y$size[pairs$y] - pairs$common)
  pick_bars(pairs, order(-pairs$iou, -pairs$common))
}

# Takes the pairs (x[k], y[k]) in turn, and keeps each whose objects are both still free.
# Gives the partner or NA of each object, for two sides with `counts` objects.
greedy_partners <- function(x, y, counts) {
  partner <- lapply(counts, rep, x = NA_real_)
  for (k in which(!is.na(x) & !is.na(y))) {
    if (is.na(partner[[1]][x[k]]) && is.na(partner[[2]][y[k]])) {
      partner[[1]][x[k]] <- y[k]
      partner[[2]][y[k]] <- x[k]
    }
  }
  partner
}

# The number of `matched` objects, their scores, and the columns of their `errors`.
# `columns` are those of the comparison of the `job`, whose components give the objects
# their bars. With slack, its pairs also hold for objects that overlap too little.
score_objects <- function(masks, job, columns, rules) {
  sides <- lapply(unname(masks$labels), objects_in, rules, job$control)
  pairs <- object_overlaps(sides[[1]], sides[[2]])
  bar_at <- lapply(1:2, component_bars, job, columns, masks$sizes)
  enough <- 3 * pairs$common >= pmin(sides[[1]]$size[pairs$x], sides[[2]]$size[pairs$y])
  choices <- cbind(pairs$x, pairs$y)[enough, , drop = FALSE]
  if (any(rules$slack > 0)) {
    near <- which(columns$dimension == 0 & columns$status == 1)
    choices <- rbind(choices, cbind(
      match(columns$x_bar[near], bar_at[[1]](sides[[1]]$pixel)),
      match(columns$y_bar[near], bar_at[[2]](sides[[2]]$pixel))
    ))
  }
  counts <- lengths(lapply(sides, `[[`, "size"))
  partner <- greedy_partners(choices[, 1], choices[, 2], counts)
  errors <- stack_columns(lapply(1:2, function(k) {
    errors <- object_errors(k, sides, pairs, partner, masks$sizes)
    c(errors, list(bar = bar_at[[k]](errors$at)))
  }))
  errors$change <- as_status(errors$change, changes)
  objects <- sum(lengths(partner))
  good <- pairs$iou[pairs$iou > 0.5]
  list(
    matched = sum(!is.na(partner[[1]])), errors = errors,
    f1_iou = if (objects > 0) 2 * length(good) / objects else 1,
    panoptic = if (objects > 0) 2 * sum(good) / objects else 1
  )
}

# A function from the user's pixels to the bars of their components in one frame.
component_bars <- function(k, job, columns, sizes) {
  fields <- job$source$frames[[k]]
  grid <- job$source[["pixel_of"]] %||% list(zoom = 1, margin = 0)
  of <- components(fields, fields$cells, job$control)
  side <- c("x", "y")[k]
  born <- of[columns[[paste0(side, "_birth_pixel")]][columns$dimension == 0]]
  function(pixels) {
    places <- t(arrayInd(pixels, sizes) - 1) * grid$zoom + grid$margin * (sizes > 1)
    inner <- 1 + colSums(places * cumprod(c(1, fields$sizes))[seq_along(sizes)])
    columns[[paste0(side, "_bar")]][match(of[inner], born, incomparables = NA)]
  }
}

# The objects of side k without a partner. One that is merged or split is placed at its
# border with the neighbour that took the partner, and any other at its centre.
object_errors <- function(k, sides, pairs, partner, sizes) {
  own <- sides[[k]]
  alone <- which(is.na(partner[[k]]))
  most <- which(2 * pairs$common > own$size[pairs[[k]]])
  host <- pairs[[3 - k]][most][match(alone, pairs[[k]][most])]
  # It is merged or split only if a second object of its side lies in that host too.
  guests <- tabulate(pairs[[3 - k]][most], length(sides[[3 - k]]$size))
  host[which(is.na(partner[[3 - k]][host]) & guests[host] < 2)] <- NA
  towards <- partner[[3 - k]][host]
  towards[is.na(towards)] <- alone[is.na(towards)]
  pixels <- which(own$of %in% c(alone, towards))
  places <- arrayInd(pixels, sizes) + 0
  object <- own$of[pixels]
  centres <- rowsum(places, object) / own$size[sort(unique(object))]
  target <- match(towards[match(object, alone)], sort(unique(object)))
  nearest <- order(rowSums((places - centres[target, , drop = FALSE])^2))
  none <- double(length(alone))
  list(
    dimension = as.integer(none), change = 2L * k - is.na(host),
    side = rep(c("x", "y")[k], length(alone)), birth = none, death = none + Inf,
    size = own$size[alone] + 0, kept = none,
    at = pixels[nearest][match(alone, object[nearest])],
    points = own$size[alone], label = own$label[alone],
    other_label = sides[[3 - k]]$label[host]
  )
}
