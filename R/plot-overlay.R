# Differences on images: two masks laid over each other, or two grey images side by side.

plot_pixel_differences <- function(rows, comparison, axis) {
  images <- compared_images(comparison)
  words <- words_for(comparison)
  sizes <- images[[1]]$sizes
  volume <- sum(sizes > 1) == 3
  screen <- pixel_screen(sizes, NULL, axis, words$masks)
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
  in_cuts <- function(draw, data) {
    do.call(rbind, lapply(seq_len(max(1, length(unique(slices)))), function(k) {
      screen$slice <- unique(slices)[k]
      cut <- draw(data, screen, titles)
      if (volume && !is.null(cut)) cbind(cut, cut = factor(cuts[k], cuts)) else cut
    }))
  }
  pixels <- in_cuts(draw, images)
  facets <- c(if (volume) "cut", if (!words$masks) "panel")
  columns <- if (words$masks) ceiling(sqrt(length(cuts))) else 2
  colours <- if (words$masks) overlay_colours(levels(pixels$fill))
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$fill), data = pixels) +
    (colours %||% ggplot2::scale_fill_identity()) +
    border_layers(in_cuts(object_borders, comparison), titles) +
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

# Every pixel is drawn, since any coarser picture would close some gaps or open others. A
# screen may have a `window`, with the rows and the columns to show.
overlaid_masks <- function(images, screen, titles) {
  window <- screen[["window"]] %||% lapply(screen$sizes[screen$plane], seq_len)
  masks <- lapply(images, function(fields) {
    times <- pixel_plane(fields, screen)[window[[1]], window[[2]], drop = FALSE]
    times < Inf & times <= fields$threshold
  })
  fill <- 1L + masks[[1]] + 2L * masks[[2]]
  # A large picture does without its background, but for what fixes its grid.
  shown <- which(length(fill) <= 1e6 | fill > 1 | row(fill) == 1 | col(fill) == 1)
  check_budget(600 * length(shown), "Drawing every pixel", "Use `type = \"gallery\"`.")
  places <- arrayInd(shown, dim(fill))
  data.frame(
    y = window[[1]][places[, 1]] + 0, x = window[[2]][places[, 2]] + 0,
    fill = as_status(fill[shown], c("neither", paste(titles, "only"), "both"))
  )
}

# The segments between two pixels of a side that belong to different objects, or NULL. The
# enlarged masks have background between just those.
object_borders <- function(comparison, screen, titles) {
  if (is.null(comparison$seams)) {
    return(NULL)
  }
  window <- screen[["window"]] %||% lapply(screen$sizes[screen$plane], seq_len)
  fine <- function(pixels) 2 * pixels - 1 + comparison$seams$margin
  screen$slice <- if (!is.null(screen$slice)) fine(screen$slice)
  do.call(rbind, lapply(1:2, function(k) {
    screen$sizes <- comparison$frames[[k]]$sizes
    mask <- pixel_plane(comparison$frames[[k]], screen) < Inf
    do.call(rbind, lapply(list(1:0, 0:1), function(step) {
      own <- Map(function(pixels, by) {
        utils::head(pixels, length(pixels) - by)
      }, window, step)
      at <- function(by) {
        mask[fine(own[[1]]) + by * step[1], fine(own[[2]]) + by * step[2], drop = FALSE]
      }
      found <- which(at(0) & at(2) & !at(1), arr.ind = TRUE)
      y <- own[[1]][found[, 1]] + 0.5
      x <- own[[2]][found[, 2]] + 0.5
      if (length(x) > 0) {
        data.frame(
          x, y, xend = x - step[1], yend = y - step[2], side = factor(titles[k], titles)
        )
      }
    }))
  }))
}

border_layers <- function(borders, titles) {
  if (is.null(borders)) {
    return(NULL)
  }
  colours <- c("#7A3300", "#0057A0")
  list(
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend, linewidth = .data$side),
      borders, colour = colours[borders$side], lineend = "square"
    ),
    ggplot2::scale_discrete_manual(
      "linewidth", name = NULL, values = rlang::set_names(c(0.55, 0.25), titles),
      labels = function(side) paste("border in", side),
      guide = nth_legend(
        3, override.aes = list(colour = colours[sort(unique(borders$side))])
      )
    )
  )
}

images_side_by_side <- function(images, screen, titles) {
  do.call(rbind, Map(function(pixels, title) {
    cbind(pixels, panel = factor(title, titles))
  }, grey_backgrounds(images, screen), titles))
}
