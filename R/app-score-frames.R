# The masks of a segmentation as the frames of a comparison, and back.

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

# A result keeps the masks that came as arrays at one bit a pixel, to draw them later.
packed_masks <- function(masks) {
  masks[c("plain", "labels")] <- NULL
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
