# The frames of a comparison may be framed or enlarged copies of the user's images, as its
# `pixel_of` says.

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

# The two images, at the user's size.
compared_images <- function(comparison) {
  lapply(1:2, function(k) {
    original_image(side_fields(comparison, k), comparison[["pixel_of"]])
  })
}
