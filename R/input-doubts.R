# Input that has two readings, and the rounding noise of distances.

# What single precision, or a few operations in double, can make of a zero.
noise_level <- function(values) {
  largest <- max(0, values, na.rm = TRUE)
  1e-6 * if (largest < Inf) largest else max(0, values[is.finite(values)])
}

# Only the `measured` values tell how large rounding is; the others number vertices.
without_noise <- function(values, measured = TRUE) {
  if (min(0, values, na.rm = TRUE) < 0) {
    values[which(values < 0 & values >= -max(noise_level(values[measured]), 1e-12))] <- 0
  }
  values
}

similarity_advice <- "If these are correlations or similarities, use one minus each."

# The row and column of the first entry that its mirror image contradicts.
first_asymmetry <- function(x, slack) {
  close <- x == t(x) | abs(x - t(x)) <= slack
  if (!all(close)) rev(arrayInd(which(!close)[1], dim(x)))
}

is_half_filled <- function(x) {
  nrow(x) > 2 && (all(x[upper.tri(x)] == 0) || all(x[lower.tri(x)] == 0))
}

check_not_distances <- function(points, is_matrix, arg) {
  if (nrow(points) < 2 || nrow(points) != ncol(points)) {
    return(invisible())
  }
  noise <- noise_level(abs(points))
  place <- first_asymmetry(points, noise)
  if (all(abs(diag(points)) <= noise)) {
    check_hollow(points, place, is_matrix, arg)
  } else if (is.null(place) && is_like_correlations(points, noise)) {
    warn_input(
      "{.arg {arg}} is symmetric with a unit diagonal, like correlations, but its rows \\
       are taken as points.",
      i = "If it holds correlations or similarities, pass {.code as.dist(1 - {arg})}."
    )
  }
}

is_like_correlations <- function(x, noise) {
  nrow(x) > 2 && all(abs(diag(x) - 1) <= noise, abs(x) <= 1 + noise) && !all(is_whole(x))
}

# `place` is the first asymmetry of a square with a zero diagonal.
check_hollow <- function(points, place, is_matrix, arg) {
  size <- nrow(points)
  if (is.null(place) || is_half_filled(points)) {
    upper <- !is.null(place) && all(points[lower.tri(points)] == 0)
    warn_input(
      "{.arg {arg}} is square with a zero diagonal, like distances, but its rows are \\
       taken as points.",
      i = paste0(
        "If it holds distances, pass {.code as.dist(",
        if (upper) "t({arg})" else "{arg}", ")}."
      )
    )
  } else if (is_matrix && size > 2 && all(points + diag(size) > 0)) {
    report <- if (all(diag(points) == 0)) abort_input else warn_input
    report(
      "{.arg {arg}} looks like a distance matrix, but is not symmetric: \\
       [{place[1]}, {place[2]}] and [{place[2]}, {place[1]}] differ.",
      i = "Pass {.code as.dist(({arg} + t({arg})) / 2)}, or \\
           {.code as.data.frame({arg})} if its rows are points."
    )
  }
}

# Tables of numbers that are plainly something else.
check_not_table <- function(x, points, arg) {
  names <- tolower(colnames(points))
  ends <- match(c("from", "to", "source", "target"), names, 0)
  looks <- if (inherits(x, c("barmatch_barcode", "diagram", "PHom")) ||
    all(c("dimension", "birth", "death") %in% names)) {
    c("a barcode", "For another package's form of it, use {.fn convert_barcode}.")
  } else if (sum(ends > 0) == 2 && ncol(points) <= 3 && all(is_whole(points[, ends]))) {
    c("a table of edges", "For their graph, use {.code flag_filtration({arg})}.")
  } else if (nrow(points) %in% 2:3 && ncol(points) >= 50) {
    c("a table with a point in each column", "If it is, pass {.code t({arg})}.")
  }
  if (!is.null(looks)) {
    warn_input(
      "{.arg {arg}} looks like {looks[1]}, but each of its rows is taken as a point.",
      i = looks[2]
    )
  }
}

# Points at distance 0 are copies, and so are equally far from every other. Where many are
# not, the zeros more likely stand for missing edges.
check_zero_distances <- function(values, size, arg) {
  zeros <- which(values == 0)
  if (size < 4 || length(zeros) < length(values) / 4) {
    return(invisible())
  }
  from <- function(k) {
    places <- pair_places(k, seq_len(size), size)
    append(.subset(values, places[-k]), 0, k - 1)
  }
  unlike <- vapply(zeros[round(seq(1, length(zeros), length.out = 9))], function(zero) {
    pair <- unlist(pairs_at(zero, size), use.names = FALSE)
    !isTRUE(all.equal(from(pair[1]), from(pair[2])))
  }, NA)
  if (mean(unlike) > 0.5) {
    warn_input(
      "{.arg {arg}} has many distances of 0 between points that are no copies. Each is \\
       taken as an edge that is there from the start.",
      i = "If 0 means no edge, use {.code replace({arg}, {arg} == 0, Inf)}."
    )
  }
}

check_not_series <- function(x, arg) {
  if (stats::is.ts(x) && NCOL(x) == 1) {
    warn_input(
      "{.arg {arg}} is a time series, but its values are taken as points on a line, in \\
       no order.",
      i = "Use {.fn embed} for its cycles, {.fn cubical_filtration} for its peaks, or \\
           {.fn as.vector} if this is meant."
    )
  }
}

check_no_identifier <- function(columns, arg) {
  named <- grepl("(^|[._ ])(id|Id|ID)$|[a-z](Id|ID)$", names(columns))
  # Programs write the numbers of the rows under these names.
  counting <- grepl(
    "^(index|idx|row|rowid|Unnamed. 0|\\.\\.\\.1)$", names(columns), ignore.case = TRUE
  )
  named[counting] <- vapply(columns[counting], function(x) {
    isTRUE(all(diff(unclass(x)) == 1))
  }, NA)
  keys <- names(Filter(function(column) {
    length(column) > 2 && isTRUE(all(is_whole(unclass(column)))) && !anyDuplicated(column)
  }, columns[named]))
  if (length(keys) > 0) {
    warn_input(
      "Column {.field {keys[1]}} of {.arg {arg}} looks like an identifier, but is \\
       taken as a coordinate.",
      i = "Leave it out, or name it in the {.arg labels} of {.fn read_points}."
    )
  }
}

# Neighbouring rows of an image, and neighbouring columns, are nearly alike. So are those
# of a time series in delay coordinates, but there each diagonal is constant. A very wide
# matrix is more likely to hold one flattened picture in each row.
check_not_image <- function(x, arg) {
  if (!is.matrix(x) || min(dim(x)) < 16 || ncol(x) > 4 * nrow(x) ||
    !is.null(colnames(x))) {
    return(invisible())
  }
  middle <- function(size) (size - min(size, 200)) %/% 2 + seq_len(min(size, 200))
  x <- x[middle(nrow(x)), middle(ncol(x))]
  steps <- max(stats::var(c(diff(x))), stats::var(c(diff(t(x)))))
  delayed <- function(x) all(x[-1, -1] == x[-nrow(x), -ncol(x)])
  if (isTRUE(steps < stats::var(c(x)) / 2) && !delayed(x) &&
    !delayed(x[rev(seq_len(nrow(x))), ])) {
    warn_input(
      "{.arg {arg}} looks like an image, but each row is taken as a point.",
      i = "For images, use {.fn cubical_filtration} or {.fn match_images}. Data frames \\
           are always points."
    )
  }
}

noted <- new.env(parent = emptyenv())

# Says, once for each table, that a few named columns decide all distances.
note_scales <- function(points, arg) {
  names <- colnames(points)
  if (length(names) < 4 || nrow(points) < 10 || all(grepl("\\d$", names))) {
    return(invisible())
  }
  rows <- evenly_spaced(nrow(points), 1000)
  spread <- sort(apply(points[rows, ], 2, stats::var), decreasing = TRUE)
  shares <- cumsum(spread) / sum(spread)
  count <- which(shares >= 0.95)[1]
  key <- paste(c(names, nrow(points)), collapse = " ")
  if (isTRUE(4 * count <= sum(spread > 0)) && !key %in% noted$scales) {
    noted$scales <- c(noted$scales, key)
    cli::cli_inform(c(
      "In {.arg {arg}}, {.field {names(spread)[seq_len(count)]}} hold{?s/} \\
       {floor(100 * shares[[count]])}% of the variance of {length(names)} columns.",
      i = "The others hardly count. If their units differ, take \\
           {.code s <- apply({arg}, 2, sd)} and use {.code sweep({arg}, 2, s, \"/\")}.",
      i = "Divide any other sample by the same {.code s}. To scale each by itself \\
           erases their difference."
    ))
  }
}
