# The plot of features on images, and on slices or projections of volumes.

plot_pixels <- function(scene, dimension, n, bar, side, slice, axis) {
  if (!is.null(bar)) {
    dimension <- one_degree(scene, dimension)
  }
  fields <- lapply(scene$views, function(view) view$place$filtration)
  if (is.null(n) && is.null(bar) && isTRUE(scene$same)) {
    scene$rows <- without_pixel_noise(scene$rows, fields)
  }
  # All the features of a mask are infinite, so none is more worth showing than another.
  rows <- chosen_rows(scene, dimension, n %||% 50, bar, side, n %||% 2000)
  screen <- pixel_screen(fields[[1]]$sizes, slice, axis, are_masks(fields))
  titles <- vapply(scene$views, `[[`, "", "title")
  alone <- (rows$status != "matched" | rows$faint) & !is.null(scene$names)
  colours <- rows[["colour"]] %||%
    rep_len(feature_colours, nrow(rows))[pmax(1, cumsum(!alone))]
  colours[alone] <- okabe_ito[1]
  in_panels <- function(parts) {
    do.call(rbind, Map(function(data, title) {
      if (!is.null(data)) cbind(data, panel = factor(rep(title, nrow(data)), titles))
    }, parts, titles))
  }
  features <- in_panels(lapply(scene$views, feature_pixels, rows, screen))
  features <- features %||% data.frame(
    x = double(), y = double(), row = integer(), panel = factor(character(), titles)
  )
  features$fill <- colours[features$row]
  degrees <- sort(unique(c(rows$dimension, if (nrow(rows) == 0) 0L)))
  features$degree <- factor(rows$dimension[features$row], degrees, degree_name(degrees))
  backgrounds <- in_panels(grey_backgrounds(fields, screen))
  backgrounds <- do.call(rbind, lapply(levels(features$degree), function(degree) {
    cbind(backgrounds, degree = factor(degree, levels(features$degree)))
  }))
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$fill), data = backgrounds) +
    ggplot2::geom_tile(
      ggplot2::aes(fill = .data$fill),
      data = features, width = screen$step, height = screen$step, alpha = 0.8
    ) +
    unmatched_marks(features[alone[features$row], ], rows, scene) +
    (if (isTRUE(scene[["labelled"]])) feature_labels(features, rows)) +
    ggplot2::scale_fill_identity() +
    ggplot2::facet_grid(ggplot2::vars(.data$degree), ggplot2::vars(.data$panel)) +
    pixel_axes(screen) +
    ggplot2::labs(caption = wrapped(paste(c(
      screen$caption, if (!is.null(scene$names)) "Partners share a colour.",
      paste0(attr(rows, "caption"), ".")
    ), collapse = " ")))
}

# Against a truth of two levels, a prediction of probabilities has a short bar for each
# grain of its noise, and its real features span less than the whole of the truth's bars.
without_pixel_noise <- function(rows, images) {
  levels <- lapply(images, function(fields) unique(fields$values[fields$values < Inf]))
  graded <- which(lengths(levels) > 2)
  if (length(graded) != 1 || min(lengths(levels)) != 2) {
    return(rows)
  }
  least <- 0.4 * diff(range(levels[[graded]]))
  lengths <- lapply(
    c("domain", "codomain"), function(side) bar_length(side_bars(rows, side))
  )
  rows$faint <- rows$faint & abs(rows$image_death - rows$image_birth) < least
  rows[!is.na(lengths[[3 - graded]]) | lengths[[graded]] >= least, ]
}

pixel_axes <- function(screen) {
  list(
    ggplot2::scale_x_continuous(n.breaks = 4), ggplot2::scale_y_reverse(n.breaks = 4),
    ggplot2::coord_equal(expand = FALSE, clip = "off"),
    ggplot2::labs(x = screen$axes[2], y = screen$axes[1]), plot_theme()
  )
}

feature_labels <- function(pixels, rows) {
  pixels <- central_pixels(pixels)
  pixels$label <- rows$label[pixels$row]
  ggplot2::geom_text(
    ggplot2::aes(label = .data$label), pixels, size = 2.4, check_overlap = TRUE
  )
}

# None is near the vermilion of the features without a partner.
feature_colours <- c(
  "#0072B2", "#009E73", "#F0E442", "#56B4E9", "#CC79A7", "#332288", "#999933", "#44AA99"
)

# How pixels come to the screen. Unless it must be `exact`, as for masks, a large image
# shows every `step`-th row and column.
pixel_screen <- function(sizes, slice, axis, exact) {
  names <- names(sizes) %||% c("row", "column", "slice")[seq_along(sizes)]
  volume <- sum(sizes > 1) == 3
  depth <- if (volume) check_count(axis, "axis", 1, 3) else which(sizes == 1)
  plane <- setdiff(if (runs_by_rows(sizes)) 2:1 else seq_along(sizes), depth)
  if (!is.null(slice) && !volume) {
    abort_input("{.arg slice} applies to volumes only.")
  }
  slice <- if (!is.null(slice)) check_count(slice, "slice", 1, sizes[depth])
  list(
    sizes = sizes, plane = plane, depth = depth, slice = slice, axes = names[plane],
    step = if (exact) 1 else ceiling(max(sizes[plane]) / 800), caption = if (volume) {
      if (is.null(slice)) {
        paste0("Projected along the ", names[depth], "s.")
      } else {
        paste0("At ", names[depth], " ", slice, ".")
      }
    }
  )
}

on_screen <- function(pixels, screen) {
  places <- arrayInd(pixels, screen$sizes)
  if (!is.null(screen$slice)) {
    places <- places[places[, screen$depth] == screen$slice, , drop = FALSE]
  }
  places <- (places[, screen$plane, drop = FALSE] - 1) %/% screen$step * screen$step + 1
  places <- places[!duplicated(places[, 1] + 1i * places[, 2]), , drop = FALSE]
  data.frame(x = places[, 2], y = places[, 1])
}

# A cluster is drawn halfway through its life, where it is most distinct: at its birth it
# is one pixel, and by its death it has gathered the noise around it.
feature_pixels <- function(view, rows, screen) {
  place <- with_cycles(view$place)
  steps <- drawn_steps(place, view$home, rows)
  bars <- place$bars[[1]]
  times <- c(place$filtration$values)
  present <- which(times < Inf & times <= place$filtration$threshold)
  last <- max(-Inf, times[present])
  components <- if (all(bars$birth == last) && is.null(place$filtration[["sum"]])) {
    split(present, factor(place$clusters$owner[present], seq_along(bars$birth)))
  }
  voids <- stats::na.omit(side_bars(rows, view$home)$bar[rows$dimension == 2])
  walls <- if (length(voids) > 0 && hole_degree(place) %in% 2) hole_walls(place, voids)
  for_each_bar(view, rows, function(bar, birth, dimension) {
    pixels <- if (dimension == 2 && !is.null(walls)) {
      unique(c(walls$corners[walls$bar == bar, ]))
    } else if (dimension == 1) {
      steps$from[steps$bar == bar]
    } else if (dimension > 0) {
      points_of_bars(place, dimension, bar)
    } else {
      components[[bar]] %||%
        merging_clusters(place, bar, (birth + min(bars$death[bar], last)) / 2)$own
    }
    on_screen(pixels, screen)
  })
}

# The times of one slice, or the earliest of all slices, as a matrix.
pixel_plane <- function(fields, screen) {
  times <- array(fields$values, screen$sizes)
  if (!is.null(screen$slice)) {
    index <- replace(list(TRUE, TRUE, TRUE), screen$depth, screen$slice)
    return(do.call(`[`, c(list(times), index)))
  }
  times <- aperm(times, c(screen$plane, screen$depth))
  dim(times) <- c(dim(times)[1:2], prod(screen$sizes[screen$depth]))
  Reduce(pmin, asplit(times, 3))
}

# On one grey scale, with what enters early dark. A projection takes the earliest.
grey_backgrounds <- function(fields, screen) {
  kept <- lapply(screen$sizes[screen$plane], function(size) {
    seq(1, size, by = screen$step)
  })
  planes <- lapply(fields, function(fields) {
    c(pixel_plane(fields, screen)[kept[[1]], kept[[2]]])
  })
  finite <- Filter(is.finite, unique(unlist(planes)))
  span <- if (length(finite) > 1) range(finite) else c(finite, 0)[1] + c(-1, 1)
  lapply(planes, function(times) {
    level <- ifelse(times == Inf, 0.97, 0.3 + 0.6 * (times - span[1]) / diff(span))
    data.frame(expand.grid(y = kept[[1]], x = kept[[2]]), fill = grDevices::grey(level))
  })
}

# For each feature, its pixel that is nearest to its centre.
central_pixels <- function(pixels) {
  off <- function(x) (x - stats::ave(x, pixels$row))^2
  pixels <- pixels[order(off(pixels$x) + off(pixels$y)), ]
  pixels[!duplicated(pixels$row), ]
}

# One mark for each feature without a partner, or with one that shares little of it. The
# longer bar of such a pair has the mark.
unmatched_marks <- function(pixels, rows, scene) {
  longer <- 1 + !(bar_length(side_bars(rows, "domain")) == row_length(rows)) %in% TRUE
  pixels <- pixels[as.integer(pixels$panel) == longer[pixels$row], ]
  if (nrow(pixels) == 0) {
    return(NULL)
  }
  pixels <- central_pixels(pixels)
  words <- status_names(scene$names)[-1]
  pixels$status <- factor(words[longer[pixels$row]], words)
  list(
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$status),
      data = pixels, colour = okabe_ito[1], stroke = 0.4,
      size = max(0.7, min(2.6, 12 / sqrt(nrow(pixels))))
    ),
    ggplot2::scale_shape_manual(NULL, values = rlang::set_names(c(1, 0), words))
  )
}
