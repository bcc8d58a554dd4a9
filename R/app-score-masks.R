# The scores and the errors of one class of one image.

# With `keep`, the result has the masks, to draw them later.
score_masks <- function(masks, rules, control, keep) {
  axes <- sum(masks$sizes > 1)
  if (isTRUE((axes == 3) != rules[["connectivity"]] %in% c(6, 26) & axes > 1)) {
    abort_input(
      "{.arg connectivity} must be {if (axes == 3) '6 or 26' else '4 or 8'} for an \\
       image of {format_sizes(masks$sizes)} pixels."
    )
  }
  job <- mask_frames(masks, rules, control)
  compared <- run_comparison(job$source, job$control)
  shared <- compared$sides$x$degrees
  sides <- lapply(compared$sides, function(side) {
    bars <- c(new_barcode(side$degrees))
    c(bars, stored_parts(side$degrees, bars))
  })
  errors <- difference_columns(
    list(sides = sides, sign = 1, end_time = Inf, cluster_end = Inf)
  )
  errors <- pick_bars(
    errors, errors$size >= rules$min_size | errors$dimension != 1 | axes < 3
  )
  count <- function(dimension) tabulate(dimension + 1L, length(shared))
  matched <- count(sides$x$dimension[sides$x$from < sides$x$until])
  scores <- list(dice = masks$dice)
  if (rules$instances) {
    objects <- score_objects(masks, job, compared$columns, rules)
    errors$other_label <- errors$label <- rep(NA_real_, length(errors$bar))
    errors <- Map(
      c, objects$errors[names(errors)], pick_bars(errors, errors$dimension > 0)
    )
    matched[1] <- objects$matched
    scores <- c(scores, objects[c("f1_iou", "panoptic")])
  }
  if (rules$centrelines) scores$cl_dice <- centreline_dice(masks$plain, control)
  list(
    matched = matched, missed = count(errors$dimension[errors$side == "x"]),
    invented = count(errors$dimension[errors$side == "y"]), scores = scores,
    errors = errors,
    sizes = masks$sizes, masks = if (keep) packed_masks(masks)
  )
}

# The number of each pixel's component, in a mask or in the fields of one.
components <- function(mask, cells, control) {
  sizes <- if (is.list(mask)) mask$sizes else dim(mask)
  native(
    cpp_components, if (is.list(mask)) mask$values < Inf else mask, sizes, cells,
    control = control
  )
}

centreline_dice <- function(masks, control) {
  shares <- vapply(1:2, function(k) {
    lines <- native(cpp_centrelines, masks[[k]], dim(masks[[k]]), control = control) == 1L
    if (any(lines)) mean(masks[[3 - k]][lines]) else !any(masks[[3 - k]])
  }, 1)
  if (min(shares) > 0) 2 * prod(shares) / sum(shares) else 0
}
