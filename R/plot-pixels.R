# The plot of features on images, and on slices or projections of volumes.

plot_pixels <- function(scene, dimension, n, bar, side, slice, axis) {
  if (!is.null(bar)) {
    dimension <- one_degree(scene, dimension)
  }
  # All the features of a mask are infinite, so none is more worth showing than another.
  rows <- chosen_rows(scene, dimension, n %||% 50, bar, side, n %||% 2000)
  fields <- lapply(scene$views, function(view) view$place$filtration)
  screen <- pixel_screen(fields[[1]]$sizes, slice, axis)
  titles <- vapply(scene$views, `[[`, "", "title")
  alone <- rows$status != "matched" & !is.null(scene$names)
  colours <- rep_len(feature_colours, nrow(rows))[pmax(1, cumsum(!alone))]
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
    ggplot2::scale_fill_identity() +
    ggplot2::scale_x_continuous(n.breaks = 4) +
    ggplot2::scale_y_reverse(n.breaks = 4) +
    ggplot2::coord_equal(expand = FALSE) +
    ggplot2::facet_grid(ggplot2::vars(.data$degree), ggplot2::vars(.data$panel)) +
    ggplot2::labs(x = screen$axes[2], y = screen$axes[1], caption = wrapped(paste(c(
      screen$caption, if (!is.null(scene$names)) "Partners share a colour.",
      paste0(attr(rows, "caption"), ".")
    ), collapse = " "))) +
    plot_theme()
}

# None is near the vermilion of the features without a partner.
feature_colours <- c(
  "#0072B2", "#009E73", "#F0E442", "#56B4E9", "#CC79A7", "#332288", "#999933", "#44AA99"
)

# How pixels come to the screen. A large image shows every `step`-th row and column.
pixel_screen <- function(sizes, slice, axis) {
  names <- c("row", "column", "slice")[seq_along(sizes)]
  volume <- sum(sizes > 1) == 3
  depth <- if (volume) check_count(axis, "axis", 1, 3) else which(sizes == 1)
  plane <- setdiff(seq_along(sizes), depth)
  if (!is.null(slice) && !volume) {
    abort_input("{.arg slice} applies to volumes only.")
  }
  slice <- if (!is.null(slice)) check_count(slice, "slice", 1, sizes[depth])
  list(
    sizes = sizes, plane = plane, depth = depth, slice = slice, axes = names[plane],
    step = ceiling(max(sizes[plane]) / 400), caption = if (volume) {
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

# A cluster that takes the whole image would only hide it.
feature_pixels <- function(view, rows, screen) {
  place <- view$place
  lasting <- place$bars[[1]]$death == Inf
  times <- c(place$filtration$values)
  present <- which(times < Inf & times <= place$filtration$threshold)
  owner <- tree_roots(place$clusters$parent, !lasting)[place$clusters$owner[present]]
  components <- split(present, factor(owner, which(lasting)))
  for_each_bar(view, rows, function(bar, birth, dimension) {
    pixels <- if (dimension == 0 && lasting[bar]) {
      components[[as.character(bar)]]
    } else {
      points_of_bars(place, dimension, bar)
    }
    on_screen(if (length(pixels) < prod(screen$sizes)) pixels else integer(), screen)
  })
}

# On one grey scale, with what enters early dark. A projection takes the earliest.
grey_backgrounds <- function(fields, screen) {
  kept <- lapply(screen$sizes[screen$plane], function(size) {
    seq(1, size, by = screen$step)
  })
  planes <- lapply(fields, function(fields) {
    times <- aperm(array(fields$values, screen$sizes), c(screen$plane, screen$depth))
    dim(times) <- c(dim(times)[1:2], prod(screen$sizes[screen$depth]))
    Reduce(pmin, lapply(screen$slice %||% seq_len(dim(times)[3]), function(k) {
      c(times[kept[[1]], kept[[2]], k])
    }))
  })
  finite <- Filter(is.finite, unique(unlist(planes)))
  span <- if (length(finite) > 1) range(finite) else c(finite, 0)[1] + c(-1, 1)
  lapply(planes, function(times) {
    level <- ifelse(times == Inf, 0.97, 0.3 + 0.6 * (times - span[1]) / diff(span))
    data.frame(expand.grid(y = kept[[1]], x = kept[[2]]), fill = grDevices::grey(level))
  })
}

# One mark for each feature without a partner, on its pixel nearest to its centre.
unmatched_marks <- function(pixels, rows, scene) {
  if (nrow(pixels) == 0) {
    return(NULL)
  }
  off <- function(x) (x - stats::ave(x, pixels$row))^2
  pixels <- pixels[order(off(pixels$x) + off(pixels$y)), ]
  pixels <- pixels[!duplicated(pixels$row), ]
  words <- if (is.null(scene$aliases)) {
    status_names(scene$names)[-1]
  } else {
    c("missed", "invented")
  }
  pixels$status <- factor(words[1 + is.na(rows$domain_bar[pixels$row])], words)
  list(
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$status),
      data = pixels, colour = okabe_ito[1], stroke = 0.4,
      size = max(0.7, min(2.6, 12 / sqrt(nrow(pixels))))
    ),
    ggplot2::scale_shape_manual(NULL, values = rlang::set_names(c(1, 0), words))
  )
}
