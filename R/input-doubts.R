# Input that has two readings, and the rounding noise of distances.

# What single precision, or a few operations in double, can make of a zero.
noise_level <- function(values) {
  largest <- max(0, values, na.rm = TRUE)
  1e-6 * if (largest < Inf) largest else max(0, values[is.finite(values)])
}

without_noise <- function(values) {
  if (min(0, values, na.rm = TRUE) < 0) {
    values[which(values < 0 & values >= -max(noise_level(values), 1e-12))] <- 0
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

# Refuses what is taken as points, but looks like something else. A matrix without names
# states that it holds coordinates, unless it is exactly one of distances. I() always
# does.
check_are_points <- function(x, points, arg) {
  if (inherits(x, "AsIs")) {
    return(invisible())
  }
  stated <- is.matrix(x) && is.null(unlist(dimnames(x))) && !is.object(x)
  doubt <- like_square(points, stated) %||%
    if (!stated) like_table(x, points) %||% like_keys(points)
  if (!is.null(doubt)) {
    abort_input(
      paste0("{.arg {arg}} ", doubt[1], "."), i = doubt[2],
      i = "If each row is a point and each column a coordinate, pass {.code I({arg})}."
    )
  }
}

# Each of these gives a doubt and the way to the other reading, or NULL.
like_square <- function(points, stated) {
  size <- nrow(points)
  if (size < 2 || size != ncol(points) || all(points == 0)) {
    return(NULL)
  }
  noise <- noise_level(abs(points))
  symmetric <- is.null(first_asymmetry(points, noise))
  hollow <- all(abs(diag(points)) <= noise, points >= -noise)
  unit <- all(abs(diag(points) - 1) <= noise, abs(points) <= 1 + noise)
  doubted <- !stated & size >= 3
  readings <- c(
    "{arg}" = hollow & symmetric,
    "{arg} + t({arg})" = doubted & hollow & is_half_filled(points),
    "({arg} + t({arg})) / 2" = doubted & hollow & all(points + diag(size) > 0),
    "1 - {arg}" = doubted & symmetric & unit & !all(is_whole(points))
  )
  reading <- names(which(readings))[1]
  kind <- paste0(
    if (hollow) "distances" else "correlations", if (!symmetric) " that is not symmetric"
  )
  if (!is.na(reading)) {
    c(
      paste("looks like a matrix of", kind), sprintf("Pass {.code as.dist(%s)}.", reading)
    )
  }
}

like_table <- function(x, points) {
  ends <- edge_order(colnames(points))[1:2]
  if (all(c("birth", "death") %in% tolower(colnames(points)))) {
    c("looks like a barcode", "For another package's form, use {.fn convert_barcode}.")
  } else if (!is.null(ends) && all(is_whole(points[, ends]))) {
    c("looks like a table of edges", "For a graph, use {.code flag_filtration({arg})}.")
  } else if (nrow(points) %in% 2:3 && ncol(points) >= 50) {
    c("seems to have a point in each column", "If so, pass {.code unname(t({arg}))}.")
  } else if (stats::is.ts(x) && NCOL(x) == 1) {
    c(
      "is a time series",
      "Use {.fn embed} for cycles, {.fn cubical_filtration} for peaks."
    )
  } else if (inherits(x, c("barmatch_image", "niftiImage"))) {
    c("is an image", "Use {.fn cubical_filtration} or {.fn match_images}.")
  }
}

like_keys <- function(points) {
  names <- colnames(points)
  # read.csv() calls the row numbers of write.csv() "X".
  written <- names == "X" & seq_along(names) == 1 & length(names) > 1 & !"Y" %in% names
  named <- grepl("(^|[._ ])(id|Id|ID)$|[a-z](Id|ID)$", names) | written
  counting <- grepl("^(index|idx|row|rowid|unnamed.+0|\\.\\.\\.1)$", tolower(names))
  key <- Find(function(k) {
    values <- points[, k]
    all(is_whole(values)) && !anyDuplicated(values) && (
      named[k] || all(diff(values) == 1)
    )
  }, which(named | counting))
  if (!is.null(key) && nrow(points) > 2) {
    c(
      sprintf(
        "has the column `{colnames(points)[%d]}`, which looks like an identifier", key
      ),
      "Leave it out, or name it in the {.arg labels} of {.fn read_points}."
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
    abort_input(
      "{.arg {arg}} has many distances of 0 between points that are no copies.",
      i = "If 0 means no edge, pass {.code replace({arg}, {arg} == 0, Inf)}. If those \\
           edges are there from the start, pass {.code I({arg})}."
    )
  }
}
