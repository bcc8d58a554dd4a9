# The populations of two embeddings of the same rows, and what became of each.

# A branch stands out if its own two parts leak so many times as much as it does. In a
# cloud without clusters that ratio is about 2. Above the second ratio there is no doubt.
standing_out <- c(population = 3, plainly = 5)

# The `populations` of a tree, the branches that can be `counterparts`, and all that are
# `large` enough to matter. A population stands out, or is what is left beside one that
# does, and holds no other. A counterpart holds no two populations that are plainly apart.
tree_populations <- function(tree, min_points) {
  large <- which(tree$size >= min_points / 5)
  size <- tree$size[large]
  leak <- tree$leak[large]
  parent <- match(tree$parent[large], large)
  # For each branch, the leak of the smaller part at its last even split.
  inner <- rep(1, length(large))
  for (k in which(!is.na(parent))[order(parent[!is.na(parent)], -size[!is.na(parent)])]) {
    share <- size[k] / size[parent[k]]
    if (share >= 0.2) inner[parent[k]] <- if (share > 0.8) inner[k] else leak[k]
  }
  contrast <- (inner + 0.002) / (leak + 0.002)
  meeting <- tabulate(parent[size >= min_points & leak < 0.3], length(large)) == 2
  is_parted <- function(least) {
    found <- contrast >= least & size >= min_points
    parted <- logical(length(large))
    for (k in which(!is.na(parent))) {
      up <- parent[k]
      parted[up] <- parted[up] || parted[k] || (found[k] && meeting[up])
      found[up] <- found[up] || found[k]
    }
    parted
  }
  parted <- is_parted(standing_out[["population"]])
  list(
    populations = large[!parted & size >= min_points & !parted[parent] %in% FALSE],
    counterparts = large[!is_parted(standing_out[["plainly"]])], large = large,
    contrast = contrast
  )
}

# For each population of one side, the size of the branch of the other that has the best
# F1 score with it, and that score.
best_counterparts <- function(own, other) {
  sizes <- other$size[other$counterparts]
  found <- vapply(own$populations, function(branch) {
    common <- count_in_branches(other, other$counterparts, branch_points(own, branch))
    f1 <- c(2 * common / (sizes + own$size[branch]), 0)
    c(c(sizes, 0)[which.max(f1)], max(f1))
  }, double(2))
  list(points = own$size[own$populations], other = found[1, ], kept = found[2, ])
}

# The neighbours in y of some `points` that are `strangers`, if these are twice as many as
# in x, and a fifth of all neighbours more. Otherwise NULL.
new_neighbours <- function(points, strangers, x, y) {
  found <- lapply(list(x, y), function(side) {
    near <- side$neighbours[, points]
    near[strangers[near] %in% TRUE]
  })
  counts <- lengths(found)
  if (diff(counts) >= max(counts[1], 0.2 * nrow(x$neighbours) * length(points))) {
    found[[2]]
  }
}

# Each class of ten or more rows that has lost its neighbours to one other, with its
# `points` and those `others`.
merged_classes <- function(by, x, y) {
  by <- as.integer(factor(by))
  classes <- Filter(function(points) length(points) >= 10, split(seq_along(by), by))
  found <- lapply(unname(classes), function(points) {
    near <- function(side) tabulate(by[side$neighbours[, points]], max(by))
    gained <- near(y) - near(x)
    gained[by[points[1]]] <- -Inf
    others <- if (max(gained) > 0) new_neighbours(points, by == which.max(gained), x, y)
    if (!is.null(others)) list(points = points, others = others)
  })
  Filter(length, found)
}

# For each row, the first that it repeats. A repeat on one side counts if its copies are
# also its nearest neighbours on the other, where they may differ by a trifle.
repeated_rows <- function(fields, trees) {
  first <- seq_len(fields[[1]]$size)
  for (k in 1:2) {
    points <- vertex_places(fields[[k]])
    ids <- if (!is.null(points)) row_ids(points) else first_at_zero(fields[[k]])
    near <- trees[[3 - k]]$neighbours
    counts <- pmin(tabulate(ids)[ids] - 1, nrow(near))
    strays <- colSums(
      row(near) <= counts[col(near)] & ids[near] != ids[col(near)], na.rm = TRUE
    )
    tight <- !ids %in% ids[strays > 0]
    first[tight] <- pmin(first, match(ids, ids))[tight]
  }
  first
}

first_at_zero <- function(fields) {
  if (min(Inf, fields$values) > 0) {
    return(seq_len(fields$size))
  }
  max.col(distance_matrix(fields) == 0, "first")
}

# The trees of both sides, in which each repeated row lies on its first copy.
embedding_trees <- function(fields, control) {
  trees <- lapply(fields, population_tree, control, with_neighbours = TRUE)
  first <- repeated_rows(fields, trees)
  if (!anyDuplicated(first)) {
    return(trees)
  }
  lapply(fields, function(side) {
    side$values <- values_of_rows(side, first)
    population_tree(side, control, with_neighbours = TRUE)
  })
}

# What became of the `points` of a population of x. It has merged if many more of their
# neighbours are strangers in y than in x. It has split if a good part of it lies in a
# branch of y that has lost nearly all links to the rest, and stands out. In a plane any
# cut has few links, even one through a blob.
population_change <- function(points, x, y) {
  inside <- replace(logical(length(x$order)), points, TRUE)
  others <- new_neighbours(points, !inside, x, y)
  if (!is.null(others)) {
    return(list(change = "merged", others = others))
  }
  shares <- count_in_branches(y, y$large, points) / length(points)
  parts <-
    y$large[shares >= 0.2 & shares <= 0.8 & y$contrast >= standing_out[["plainly"]]]
  for (branch in utils::head(parts[order(y$leak[parts])], 3)) {
    part <- inside & replace(logical(length(inside)), branch_points(y, branch), TRUE)
    links <- vapply(list(x, y), function(side) {
      near <- side$neighbours[, points]
      sum(inside[near] & part[near] != rep(part[points], each = nrow(near)), na.rm = TRUE)
    }, 1)
    if (links[2] < links[1] / 10) {
      return(list(change = "split"))
    }
  }
  list(change = NA_character_)
}

# The `rows` of the populations of x that changed, each with its `branch` and the `others`
# that it merged with; and the `samples`, with the tree of x and the `totals` of glance().
embedding_populations <- function(samples, min_points, control, by = NULL) {
  trees <- embedding_trees(unname(samples[c("fields", "embedding")]), control)
  sides <- lapply(trees, function(tree) c(tree, tree_populations(tree, min_points)))
  found <- best_counterparts(sides[[1]], sides[[2]])
  x <- sides[[1]]
  changes <- lapply(x$populations, function(branch) {
    population_change(branch_points(x, branch), x, sides[[2]])
  })
  rows <- list2DF(list(
    change = vapply(changes, `[[`, "", "change"), points = found$points,
    x_points = found$points, y_points = as.integer(found$other),
    kept = found$kept, branch = x$populations, pair = rep(1L, length(changes)),
    others = lapply(changes, `[[`, "others")
  ))
  # On a curve, a few strangers can fill the neighbourhoods of a stretch that is still
  # whole.
  rows <- rows[
    rows$change %in% "split" | (rows$change %in% "merged" & rows$kept < 0.85),
  ]
  tree <- c(x[c("order", "first", "size")], list(exact = x$exact && sides[[2]]$exact))
  told <- lapply(rows$branch[rows$change == "merged"], branch_points, tree = x)
  for (class in if (!is.null(by)) merged_classes(by, x, sides[[2]])) {
    size <- length(class$points)
    is_class <- function(rows) 2 * sum(rows %in% class$points) > max(size, length(rows))
    if (any(vapply(told, is_class, NA))) next
    # A class need not be a branch, so it is added to the tree as one more range.
    tree$first <- c(tree$first, length(tree$order) + 1L)
    tree$size <- c(tree$size, size)
    tree$order <- c(tree$order, class$points)
    best <- best_counterparts(c(tree, list(populations = length(tree$size))), sides[[2]])
    rows <- rbind(rows, list2DF(list(
      change = "merged", points = size, x_points = size,
      y_points = as.integer(best$other),
      kept = best$kept, branch = length(tree$size), pair = 1L, others = list(class$others)
    )))
  }
  samples$pairs <- list(list(scan = list(tree = tree)))
  samples$totals <- list(
    x_populations = length(x$populations), y_populations = length(sides[[2]]$populations)
  )
  list(rows = rows[order(rows$points * (rows$kept - 1)), ], samples = samples)
}
