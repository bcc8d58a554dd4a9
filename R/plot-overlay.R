# Differences on images: two masks laid over each other, or two grey images side by side.

plot_pixel_differences <- function(rows, images, words, axis) {
  sizes <- images[[1]]$sizes
  volume <- sum(sizes > 1) == 3
  screen <- pixel_screen(sizes, NULL, axis)
  places <- arrayInd(rows$at, sizes)
  marks <- data.frame(
    x = places[, screen$plane[2]], y = places[, screen$plane[1]], change = rows$change
  )
  slices <- if (volume) places[, screen$depth]
  if (volume && nrow(rows) == 0) {
    slices <- ceiling(sizes[screen$depth] / 2)
  }
  cuts <- paste(c("row", "column", "slice")[screen$depth], unique(slices))
  if (volume) {
    marks$cut <- factor(cuts, cuts)[match(slices, unique(slices))][seq_len(nrow(rows))]
  }
  marks <- with_label_places(
    marks, marks$x / sizes[screen$plane[2]], 1 - marks$y / sizes[screen$plane[1]]
  )
  titles <- sub("^the ", "", words$sides)
  draw <- if (words$masks) overlaid_masks else images_side_by_side
  pixels <- do.call(rbind, lapply(seq_len(max(1, length(unique(slices)))), function(k) {
    screen$slice <- unique(slices)[k]
    cut <- draw(images, screen, titles)
    cut$cut <- if (volume) factor(cuts[k], cuts)
    cut
  }))
  facets <- c(if (volume) "cut", if (!words$masks) "panel")
  columns <- if (words$masks) ceiling(sqrt(length(cuts))) else 2
  colours <- if (words$masks) overlay_colours(levels(pixels$fill))
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$fill), data = pixels) +
    (colours %||% ggplot2::scale_fill_identity()) +
    mark_layers(marks, nrow(rows)) +
    (if (length(facets) > 0) ggplot2::facet_wrap(facets, ncol = columns)) +
    pixel_axes(screen)
}

overlay_colours <- function(levels) {
  ggplot2::scale_fill_manual(
    NULL,
    values = rlang::set_names(c("white", "#F6BE86", "#93CBEE", "grey72"), levels),
    breaks = levels[c(4, 2, 3)], drop = FALSE, guide = nth_legend(1)
  )
}

# Where several pixels share a place on the screen, the rarer phase wins, so that thin
# roads and thin walls both stay whole.
overlaid_masks <- function(images, screen, titles) {
  masks <- lapply(images, function(fields) {
    times <- pixel_plane(fields, screen)
    times < Inf & times <= fields$threshold
  })
  sparse <- mean(masks[[1]]) < 0.5
  groups <- lapply(dim(masks[[1]]), function(size) (seq_len(size) - 1) %/% screen$step)
  masks <- lapply(masks, function(mask) {
    rare <- t(rowsum(t(rowsum((mask == sparse) + 0, groups[[1]])), groups[[2]]))
    (rare >= screen$step) == sparse
  })
  centres <- lapply(groups, function(group) (unique(group) + 0.5) * screen$step + 0.5)
  levels <- c("neither", paste(titles, "only"), "both")
  data.frame(
    expand.grid(y = centres[[1]], x = centres[[2]]),
    fill = factor(levels[1 + c(masks[[1]]) + 2 * c(masks[[2]])], levels)
  )
}

images_side_by_side <- function(images, screen, titles) {
  do.call(rbind, Map(function(pixels, title) {
    cbind(pixels, panel = factor(title, titles))
  }, grey_backgrounds(images, screen), titles))
}
