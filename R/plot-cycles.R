# The plot of matched cycles on the points.

plot_cycles <- function(x, dimension, n, bar, coords, points) {
  map <- geometric_map(x)
  dimension <- one_degree(map, dimension)
  map_degree(map, dimension)
  pairs <- chosen_pairs(x, dimension, n, bar)
  view <- cycle_view(map, coords, points)
  background <- ggplot2::geom_point(
    ggplot2::aes(shape = .data$side),
    data = view$points, colour = "grey62", size = 0.9
  )
  layers <- if (nrow(pairs) == 0) {
    list(background, ggplot2::facet_wrap(ggplot2::vars(.data$panel)))
  } else if (dimension == 0) {
    cluster_layers(map, pairs, view)
  } else {
    c(list(background), cycle_layers(map, pairs, view, dimension))
  }
  colours <- if (nrow(pairs) <= length(okabe_ito)) {
    ggplot2::scale_colour_manual(NULL, values = okabe_ito)
  } else {
    ggplot2::scale_colour_viridis_d(NULL, end = 0.9)
  }
  shapes <- c(16, 1, 16, 3)
  names(shapes) <- c(levels(view$points$side), cluster_roles)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    layers +
    colours +
    ggplot2::scale_shape_manual(NULL, values = shapes) +
    ggplot2::coord_equal() +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      x = view$axes[1], y = view$axes[2], caption = attr(pairs, "caption")
    ) +
    plot_theme() +
    ggplot2::theme(legend.box = "vertical", legend.margin = ggplot2::margin())
}

chosen_pairs <- function(x, dimension, n, bar) {
  x <- as.data.frame(x)
  pairs <- x[x$dimension == dimension & x$status == "matched", ]
  total <- nrow(pairs)
  if (is.null(bar)) {
    n <- check_number(n, "n", min = 1, whole = TRUE)
    # The cluster that never dies merges with nothing.
    size <- pairs$image_death - pairs$image_birth
    size[dimension == 0 & size == Inf] <- 0
    pairs <- pairs[utils::head(order(-size), n), ]
  } else {
    rows <- match(unique(bar), pairs$domain_bar)
    if (!is.numeric(bar) || anyNA(rows)) {
      abort_input(
        "{.arg bar} must hold matched domain bars of degree {dimension}, which \\
         {.val {unique(bar)[is.na(rows)]}} {?is/are} not."
      )
    }
    pairs <- pairs[rows, ]
  }
  label <- sprintf("#%d to #%d", pairs$domain_bar, pairs$codomain_bar)
  pairs$pair <- factor(label, unique(label))
  structure(pairs, caption = sprintf(
    "%d of %s in degree %d", nrow(pairs), counted(total, "matched pair"), dimension
  ))
}

# Where each side's vertices are drawn, and the background of each panel.
cycle_view <- function(map, coords, points) {
  geometry <- map$geometry
  own <- if (is.null(points)) geometry$domain$points$values
  points <- as_points(
    points %||% geometry$codomain$points$values %||% abort_input(
      "The map has no coordinates to draw its cycles on.",
      i = "Give some as {.arg points}, such as {.code cmdscale(d)} for distances."
    ), "points"
  )
  if (nrow(points) != geometry$size) {
    abort_input(
      "{.arg points} has {nrow(points)} row{?s}, but the codomain has \\
       {geometry$size} vertices."
    )
  }
  project <- plane_projection(points, coords)
  codomain <- project(points)
  domain <- if (geometry$inclusion) {
    codomain
  } else if (identical(ncol(own), ncol(points))) {
    project(own)
  } else {
    codomain[geometry$vertex_map, , drop = FALSE]
  }
  names <- side_names(map)
  panels <- c(
    domain = paste("In the", names[[1]]),
    image = paste("Carried into the", names[[2]]),
    codomain = paste("Partner in the", names[[2]])
  )
  sides <- c(paste("in the", names[[1]]), "other points")
  side <- factor(sides[2 - seq_len(nrow(points)) %in% geometry$vertex_map], sides)
  frame <- function(places, panel, side) {
    data.frame(
      x = unname(places[, 1]), y = unname(places[, 2]),
      panel = rep(factor(panels[[panel]], panels), nrow(places)),
      side = rep_len(side, nrow(places))
    )
  }
  members <- if (geometry$inclusion) geometry$vertex_map else seq_len(nrow(domain))
  list(
    places = list(domain = domain, image = codomain, codomain = codomain),
    panels = panels, axes = colnames(codomain), points = rbind(
      frame(domain[members, , drop = FALSE], "domain", factor(sides[1], sides)),
      frame(codomain, "image", side), frame(codomain, "codomain", side)
    )
  )
}

# A function from points to two named coordinates.
plane_projection <- function(points, coords) {
  names <- colnames(points) %||% paste0("V", seq_len(ncol(points)))
  if (ncol(points) == 1 && (is.null(coords) || identical(coords, "pca"))) {
    return(function(x) `colnames<-`(cbind(x, rep(0, nrow(x))), c(names, "")))
  }
  coords <- coords %||% if (ncol(points) > 2 && nrow(points) > 1) "pca" else 1:2
  if (identical(coords, "pca")) {
    fit <- stats::prcomp(points, rank. = 2)
    return(function(x) sweep(x, 2, fit$center) %*% fit$rotation)
  }
  columns <- match(coords, if (is.character(coords)) names else seq_along(names))
  if (length(columns) != 2 || anyNA(columns)) {
    abort_input(
      "{.arg coords} must be {.val pca}, or the names or numbers of two of the \\
       columns {.val {names}}."
    )
  }
  function(x) `colnames<-`(x[, columns, drop = FALSE], names[columns])
}

cycle_layers <- function(map, pairs, view, dimension) {
  segments <- lapply(names(view$panels), function(side) {
    home <- if (side == "codomain") "codomain" else "domain"
    bars <- side_bars(pairs, home)
    do.call(rbind, lapply(seq_len(nrow(pairs)), function(k) {
      cycle <- drawn_cycle(map, side, dimension, bars$bar[k], bars$birth[k])
      ends <- simplex_edges(cycle_vertices(cycle))
      places <- unname(view$places[[side]])
      data.frame(
        x = places[ends[, 1], 1], y = places[ends[, 1], 2],
        xend = places[ends[, 2], 1], yend = places[ends[, 2], 2],
        from = ends[, 1], to = ends[, 2], pair = rep(pairs$pair[k], nrow(ends)),
        panel = rep(factor(view$panels[[side]], view$panels), nrow(ends))
      )
    }))
  })
  list(
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend, colour = .data$pair),
      data = do.call(rbind, segments), lineend = "round",
      linewidth = if (dimension == 1) 0.8 else 0.3
    ),
    ggplot2::facet_wrap(ggplot2::vars(.data$panel))
  )
}

simplex_edges <- function(vertices) {
  pairs <- utils::combn(ncol(vertices), 2)
  unique(cbind(c(vertices[, pairs[1, ]]), c(vertices[, pairs[2, ]])))
}

cluster_roles <- c("cluster that ends", "cluster that it joins")

cluster_layers <- function(map, pairs, view) {
  geometry <- map$geometry
  members <- lapply(c("domain", "codomain"), function(side) {
    do.call(rbind, lapply(seq_len(nrow(pairs)), function(k) {
      clusters <- merging_clusters(map, side, side_bars(pairs, side)$bar[k])
      vertex <- unlist(clusters, use.names = FALSE)
      if (side == "domain" && geometry$inclusion) {
        vertex <- geometry$vertex_map[vertex]
      }
      places <- unname(view$places[[side]])
      data.frame(
        x = places[vertex, 1], y = places[vertex, 2], vertex = vertex,
        role = factor(rep(cluster_roles, lengths(clusters)), cluster_roles),
        pair = pairs$pair[k], panel = factor(view$panels[[side]], view$panels)
      )
    }))
  })
  members <- do.call(rbind, members)
  list(
    ggplot2::geom_point(
      data = view$points[view$points$panel != view$panels[["image"]], ],
      colour = "grey80", size = 0.5
    ),
    ggplot2::geom_point(
      ggplot2::aes(
        colour = .data$pair, shape = .data$role, alpha = .data$role
      ),
      data = members, size = 1.3
    ),
    ggplot2::scale_alpha_manual(values = c(1, 0.35), guide = "none"),
    ggplot2::facet_grid(
      ggplot2::vars(.data$panel), ggplot2::vars(.data$pair),
      labeller = ggplot2::label_wrap_gen(16)
    )
  )
}
