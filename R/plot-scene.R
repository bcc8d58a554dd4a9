# What a plot of cycles shows, for any result. A scene has `rows` in the columns of a
# matching, the `names` of its sides, its `max_dim`, and `views`, one for each panel.
# A view has a `title`, the `home` side of its bars in the rows, and their `place`.

new_view <- function(title, home, place, members = NULL) {
  list(title = title, home = home, place = place, members = members)
}

# Without the table `x`, the scene has no rows.
comparison_scene <- function(comparison, x = NULL) {
  sides <- c("x", "y")[match(names(comparison$titles), comparison$homes)]
  view <- function(title, home, side) {
    new_view(title, home, side_place(comparison, side), comparison$members)
  }
  views <- unname(Map(view, comparison$titles, names(comparison$titles), sides))
  views[[1]]$only_members <- comparison$subset
  if (is_single_map(comparison) && !comparison$subset && !comparison$pixels) {
    carried <- view("carried over", "domain", "image")
    views[[1]][c("members", "drawn_as")] <- list(NULL, comparison$members)
    views <- append(views, list(carried), 1)
  }
  x <- if (!is.null(x)) with_local_pairs(x, comparison)
  rows <- if (!is.null(x)) with_shared(as_pairs(x), x)
  if (!is.null(rows) && !is.null(comparison[["sets"]])) {
    set <- sets_of_bars(
      comparison, list(dimension = rows$dimension, bar = rows$domain_bar)
    )
    rows$label <- ifelse(is.na(set), "several sets", paste(set))
    rows$colour <- ifelse(is.na(set), "grey30", set_colours(levels(set))[set])
  }
  list(
    rows = rows, names = comparison$titles,
    sides = side_prefix(comparison, sides), views = views,
    max_dim = comparison$settings$max_dim,
    apart = comparison$space == "apart" ||
      (comparison$space == "mapped" && !comparison$union),
    middle = if (comparison$space == "mapped" && comparison$union) comparison$middle,
    pooled = comparison$space == "pooled", same = comparison$space == "same"
  )
}

single_scene <- function(bars, place, title = "") {
  list(
    rows = as_unpaired(bars), max_dim = place$max_dim,
    views = list(new_view(title, "domain", place))
  )
}

# The rows to draw, with a `label` each, and a caption. Up to so many `infinite` bars of
# a degree are drawn beyond the first `n`.
chosen_rows <- function(scene, dimension, n, bar, side, infinite = 0) {
  rows <- in_degrees(scene$rows, dimension)
  total <- nrow(rows)
  sides <- scene[["sides"]] %||% c("domain", "codomain")
  side <- check_choice(side %||% sides, "side", sides)
  if (is.null(bar)) {
    n <- check_number(n, "n", min = 1, whole = TRUE)
    size <- row_length(rows)
    # Among points, the cluster that never dies merges with nothing.
    lone <- rows$status != "matched" & !is.null(scene$names)
    size[rows$dimension == 0 & size == Inf & !lone & infinite == 0] <- 0
    sorted <- order(rows$dimension, -size, rows$status == "matched")
    rank <- sequence(rle(rows$dimension[sorted])$lengths)
    rows <- rows[sorted[rank <= n | (size[sorted] == Inf & rank <= infinite)], ]
  } else {
    numbers <- rows[[c("domain_bar", "codomain_bar")[match(side, sides)]]]
    absent <- setdiff(bar, numbers[!is.na(numbers)])
    if (!is.numeric(bar) || length(absent) > 0) {
      abort_input(
        "{.arg bar} must hold {side} bars of degree {dimension}, which \\
         {.val {absent}} {?is/are} not."
      )
    }
    rows <- rows[order(match(numbers, bar), na.last = NA), ]
  }
  words <- sub(" (cloud|image|field|embedding|graph)$", "", scene$names)
  label <- ifelse(
    rows$status == "matched", sprintf("#%d to #%d", rows$domain_bar, rows$codomain_bar),
    paste0(
      "#", pmax(rows$domain_bar, rows$codomain_bar, na.rm = TRUE),
      if (!is.null(scene$names)) paste0(", ", words[1 + is.na(rows$domain_bar)], " only")
    )
  )
  rows$faint <- rows[["faint"]] %||% logical(nrow(rows))
  label[rows$faint] <- paste0(label[rows$faint], ", under half shared")
  label <- rows[["label"]] %||% label
  rows$label <- factor(label, unique(label))
  structure(rows, caption = paste(c(
    nrow(rows), "of", counted(total, "feature"),
    if (length(dimension) == 1) paste("in degree", dimension)
  ), collapse = " "))
}

# Gives each view the two coordinates `xy` of its vertices.
placed_views <- function(scene, coords, points) {
  views <- scene$views
  middle <- scene[["middle"]]
  # Two sides that map into a middle are drawn where their vertices land in it.
  common <- if (!is.null(middle) && !is.null(points)) {
    given_places(points, middle$fields$size)
  } else {
    vertex_places(middle$fields)
  }
  given <- !is.null(points) || !is.null(common)
  own <- if (!is.null(common)) {
    lapply(middle$maps, function(map) common[map, , drop = FALSE])
  } else if (!is.null(points)) {
    given_points(points, views, scene)
  } else {
    lapply(views, view_points)
  }
  last <- common %||% own[[length(own)]] %||% own[[1]] %||% abort_input(
    "There are no coordinates to draw the cycles on.",
    i = "Give some as {.arg points}, such as {.code cmdscale(d)} for distances."
  )
  shared <- plane_projection(last, coords)
  Map(function(view, points) {
    fits <- !is.null(points) && (isTRUE(scene$apart) || ncol(points) == ncol(last))
    project <- if (fits && isTRUE(scene$apart)) {
      plane_projection(points, coords)
    } else {
      shared
    }
    view$xy <- if (fits) {
      project(points)
    } else {
      shared(last)[view[["drawn_as"]] %||% seq_len(nrow(last)), , drop = FALSE]
    }
    view$project <- if (fits && !given) project
    view$middle_xy <- if (!is.null(common)) shared(common)
    view
  }, views, own)
}

view_points <- function(view) {
  fields <- view$place[["drawn_on"]] %||% view$place$filtration
  if (!is.null(grid_of(fields))) {
    values <- time_sign(fields) * c(fields$values)
    return(
      cbind(
        position = seq_along(values), value = replace(values, is.infinite(values), NA)
      )
    )
  }
  vertex_places(fields)
}

# `points` stands for the last side, and for the others through the map.
given_points <- function(points, views, scene) {
  place <- views[[length(views)]]$place
  size <- place[["sample"]]$size %||% place$filtration$size %||%
    length(with_cycles(place)$clusters$owner)
  if (isTRUE(scene[["pooled"]])) {
    abort_input("Two clouds are drawn on their own coordinates, not on {.arg points}.")
  }
  rows <- place[["sample"]]$rows %||% seq_len(size)
  c(vector("list", length(views) - 1), list(
    given_places(points, size)[rows, , drop = FALSE]
  ))
}

given_places <- function(points, size) {
  points <- as_points(points, "points")
  if (nrow(points) != size) {
    abort_input(
      "{.arg points} has {nrow(points)} row{?s}, but there are {size} vertices."
    )
  }
  points
}

# A function from points to two named coordinates.
plane_projection <- function(points, coords) {
  names <- coordinate_names(points)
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
