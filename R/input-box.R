# Periodic boxes and radii.
#
# A box is kept as a square matrix whose rows are the lattice vectors, with a row of Inf
# for each open axis. Without a periodic axis it is NULL. Its corner is the `origin` of
# the fields, or else 0.

check_box <- function(box, points) {
  size <- ncol(points)
  if (is.data.frame(box)) box <- as.matrix(box)
  shape <- dim(box) %||% length(box)
  if (!is.numeric(box) || length(shape) > 2 || any(shape != size)) {
    abort_input(
      "{.arg box} must be {size} period{?s} or a {size} x {size} matrix of lattice \\
       vectors, as {.arg x} has {size} coordinate{?s}, not {describe(box)}.",
      i = if (is_number(box)) "For a cube, use {.code rep({box}, {size})}."
    )
  }
  if (length(shape) == 1) {
    box <- in_order_of(box, colnames(points), "box", "column")
    bad <- which(is.na(box) | box <= 0)
    if (length(bad) > 0) {
      abort_input(
        "{.arg box} must hold periods above 0, but has {box[bad[1]]} for \\
         {name_places('coordinate', bad)}.",
        i = "Use {.code Inf} for an axis that is open."
      )
    }
    box <- replace(diag(plain_numbers(box), size), rep(box == Inf, size), Inf)
  } else {
    check_not_limits(box, points)
    box <- box[, name_order(colnames(box), colnames(points), "box", "column") %||% TRUE]
  }
  box <- matrix(plain_numbers(box), size)
  if (isTRUE(all(box == Inf))) NULL else check_lattice(box)
}

# In the plane, a matrix of the lower and upper limits of the axes is square too. It is in
# doubt if those limits would hold the points, or the origin.
check_not_limits <- function(box, points) {
  like_limits <- function(limits) {
    width <- limits[2, ] - limits[1, ]
    inside <- t(points) >= limits[1, ] & t(points) <= limits[2, ]
    all(width > 0) && (all(limits[1, ] <= 0) || all(inside))
  }
  # Lattice vectors are mostly written with the first along the first axis.
  if (ncol(box) == 2 && !inherits(box, "AsIs") && all(is.finite(box)) &&
    (box[1, 2] != 0 || box[1, 1] == 0) && (like_limits(box) || like_limits(t(box)))) {
    abort_input(
      "{.arg box} may hold the limits of the axes, or two lattice vectors.",
      i = "Give the period of each axis, or {.code I(box)} for lattice vectors in rows."
    )
  }
}

check_lattice <- function(box) {
  bad <- which(
    !(rowSums(is.finite(box)) == ncol(box) | rowSums(box == Inf) == ncol(box)) %in% TRUE
  )
  if (length(bad) > 0) {
    abort_input(
      "{.arg box} has missing or infinite values in {name_places('row', bad)}.",
      i = "For an open direction, fill its whole row with {.code Inf}."
    )
  }
  vectors <- lattice_vectors(box)
  sizes <- apply(abs(vectors), 1, max)
  if (min(sizes) == 0 || min(svd(vectors / sizes)$d) < 1e-9) {
    abort_input(
      "{.arg box} is singular: its rows are not independent, so it has no volume.",
      i = "Each row must be one lattice vector."
    )
  }
  if (is_slanted(box) && ncol(box) > 16) {
    abort_input(
      "A slanted {.arg box} may have at most 16 coordinates, not {ncol(box)}.",
      i = "Give the period of each axis instead."
    )
  }
  box
}

lattice_vectors <- function(box) box[box[, 1] < Inf, , drop = FALSE]

is_slanted <- function(box) any(rowSums(lattice_vectors(box) != 0) > 1)

# The coordinates of some points along the lattice vectors, in columns.
box_shares <- function(points, box) {
  vectors <- lattice_vectors(box)
  if (is_slanted(box)) {
    return(t(qr.coef(qr(t(vectors), tol = 0), t(points))))
  }
  axes <- max.col(abs(vectors), "first")
  t(t(points[, axes, drop = FALSE]) / rowSums(vectors))
}

# Points in the box keep their coordinates exactly, also where rounding puts one a hair
# outside a slanted wall.
wrapped_points <- function(points, fields) {
  box <- fields[["box"]]
  if (is.null(box) || nrow(points) == 0) {
    return(points)
  }
  shifts <- floor(box_shares(from_origin(points, fields), box) + 1e-13 * is_slanted(box))
  if (max(abs(shifts)) > 1e9) {
    abort_limit(
      "The box is too thin: the points lie over a billion periods apart, or from 0.",
      "Check the units of `box`."
    )
  }
  if (any(shifts != 0)) points - shifts %*% lattice_vectors(box) else points
}

from_origin <- function(points, fields, sign = -1) {
  if (is.null(fields[["origin"]])) points else sweep(points, 2, sign * fields$origin, `+`)
}

# Adds a box to the fields of points.
with_box <- function(fields, box, origin = NULL) {
  if (is.null(box) || identical(box, Inf)) {
    return(fields)
  }
  if (!has_trait(fields, "spatial") || is_angular(fields$metric)) {
    abort_input(
      "{.arg box} needs coordinates, and a metric of lengths, but {.arg x} has \\
       {describe_filtration(fields)}."
    )
  }
  fields$box <- check_box(in_units(box, fields, "box"), fields$values)
  fields$origin <- if (!is.null(fields[["box"]]) && any(origin != 0)) origin
  if (!is.null(fields[["box"]]) && fields$metric != "euclidean" &&
    is_slanted(fields$box)) {
    abort_input("A slanted {.arg box} needs {.code metric = \"euclidean\"}.")
  }
  fields$values <- wrapped_points(fields$values, fields)
  fields
}

# The clouds in one box. Boxes that differ by up to 5%, as under constant pressure, give
# way to their mean, in which each point keeps its fractional coordinates.
in_common_box <- function(clouds, args, slack = 0.05) {
  first <- clouds[[1]]
  gaps <- vapply(clouds, function(cloud) box_gap(cloud[["box"]], first[["box"]]), 1)
  worst <- which.max(gaps)
  if (gaps[worst] > slack + 1e-9) {
    abort_input(
      "{.arg {args[worst]}} has {describe_box(clouds[[worst]])}, but is compared with \\
       points that have {describe_box(first)}.",
      i = "Give both the same {.arg box}. {.fn match_clouds} allows a difference of 5%."
    )
  }
  mean_of <- function(name) {
    parts <- lapply(clouds, function(cloud) cloud[[name]] %||% double(ncol(first$box)))
    Reduce(`+`, parts) / length(parts)
  }
  resized <- gaps[worst] > 1e-9
  common <- list(
    box = if (resized) mean_of("box") else first[["box"]], mean_box = if (resized) TRUE,
    origin = if (resized) mean_of("origin") else first[["origin"]]
  )
  lapply(clouds, function(cloud) {
    if (resized) {
      points <- from_origin(cloud$values, cloud)
      growth <- lattice_vectors(common$box) - lattice_vectors(cloud$box)
      points <- points + box_shares(points, cloud$box) %*% growth
      cloud$values[] <- from_origin(points, common, 1)
    }
    for (name in names(common)) cloud[[name]] <- common[[name]]
    replace(cloud, "values", list(wrapped_points(cloud$values, cloud)))
  })
}

# How far the lattice vectors of two boxes are apart, as a share of their length.
box_gap <- function(a, b) {
  if (is.null(a) || !identical(a == Inf, b == Inf)) {
    return(if (is.null(c(a, b))) 0 else Inf)
  }
  b <- lattice_vectors(b)
  norms <- function(vectors) sqrt(rowSums((vectors / max(abs(b)))^2))
  max(norms(lattice_vectors(a) - b) / norms(b))
}

print_box_note <- function(fields) {
  if (!is.null(fields[["mean_box"]])) {
    print_wrapped(paste0(
      "The boxes differ, so the points are compared by their fractional coordinates in ",
      "the mean box: ", describe_box(fields), "."
    ))
  }
}

describe_box <- function(fields) {
  box <- fields[["box"]]
  if (is.null(box)) {
    return("no box")
  }
  sides <- format_sizes(signif(sqrt(rowSums(box^2)), 7))
  paste(if (is_slanted(box)) "a slanted box of" else "a box of", sides)
}

# What the description of some points adds for their box and their radii.
box_words <- function(fields) {
  paste0(
    if (!is.null(fields[["radii"]])) ", with radii",
    if (!is.null(fields[["box"]])) paste(", in", describe_box(fields)), ""
  )
}

# Whether a bar that never dies wraps round the box, and surrounds no hole. Under a
# threshold it may do either.
wraps_box <- function(fields, dimension, death) {
  !is.null(fields[["box"]]) & isTRUE(
    fields$threshold == Inf
  ) & dimension > 0 & death == Inf
}

# NULL if all are 0.
check_radii <- function(radii, fields) {
  if (is.null(radii)) {
    return(NULL)
  }
  radii <- point_numbers(radii, fields, "radii")
  if (any(radii > 0)) radii
}

radii_of <- function(fields) fields[["radii"]] %||% double(fields$size)

# For each point of `y`, its copy in `x` with the same radius, or NA.
same_balls <- function(y, x) {
  balls <- function(fields) cbind(fields$values, radii_of(fields), fields[["births"]])
  if (is.null(c(x[["radii"]], y[["radii"]], x[["births"]]))) {
    match_points(y$values, x$values)$copy
  } else {
    match_points(balls(y), balls(x))$copy
  }
}

# The points of `x`, followed by some `rows` of `y`.
bind_points <- function(x, y, rows = seq_len(y$size)) {
  if (!is.null(c(x[["radii"]], y[["radii"]]))) {
    x$radii <- c(radii_of(x), radii_of(y)[rows])
  }
  x$births <- c(x[["births"]], y[["births"]][rows])
  x$values <- rbind(x$values, y$values[rows, , drop = FALSE])
  x$size <- nrow(x$values)
  x
}

# The mean place of points in a box is taken round its periodic axes. So these columns are
# summed: the part of each point that lies across the lattice, and the cosine and the sine
# of each of its shares, on a circle as long as the period.
circular_values <- function(points, box) {
  shares <- box_shares(points, box)
  vectors <- lattice_vectors(box)
  radii <- rep(sqrt(rowSums(vectors^2)) / (2 * pi), each = nrow(points))
  cbind(points - shares %*% vectors, radii * cospi(2 * shares), radii * sinpi(2 * shares))
}

circular_centres <- function(means, fields) {
  box <- fields$box
  vectors <- lattice_vectors(box)
  part <- function(before, count) means[, before + seq_len(count), drop = FALSE]
  count <- nrow(vectors)
  angles <- atan2(part(ncol(box) + count, count), part(ncol(box), count))
  centres <- part(0, ncol(box)) + (angles / (2 * pi)) %*% vectors
  known <- !is.na(centres[, 1])
  centres[known, ] <- wrapped_points(centres[known, , drop = FALSE], fields)
  centres
}
