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
  contrast <- (inner + 0.002) / (leak + 0.002) * (size >= min_points)
  meeting <- tabulate(parent[size >= min_points & leak < 0.3], length(large)) == 2
  is_parted <- function(least) {
    found <- contrast >= least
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
    counterparts = large[!is_parted(standing_out[["plainly"]])], large = large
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

# What became of the `points` of a population of x. It has merged if many more of their
# neighbours are strangers in y than in x. It has split if a good part of it lies in a
# branch of y that has lost nearly all links to the rest.
population_change <- function(points, x, y) {
  inside <- replace(logical(length(x$order)), points, TRUE)
  strangers <- lapply(list(x, y), function(side) {
    near <- side$neighbours[, points]
    near[inside[near] %in% FALSE]
  })
  counts <- lengths(strangers)
  if (diff(counts) >= max(counts[1], 0.2 * nrow(x$neighbours) * length(points))) {
    return(list(change = "merged", others = strangers[[2]]))
  }
  shares <- count_in_branches(y, y$large, points) / length(points)
  parts <- y$large[shares >= 0.2 & shares <= 0.8]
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
embedding_populations <- function(samples, min_points, control) {
  sides <- lapply(unname(samples[c("fields", "embedding")]), function(fields) {
    tree <- population_tree(fields, control, with_neighbours = TRUE)
    c(tree, tree_populations(tree, min_points))
  })
  found <- Map(best_counterparts, sides, rev(sides))
  both <- stack_columns(unname(found))
  x <- sides[[1]]
  changes <- lapply(x$populations, function(branch) {
    population_change(branch_points(x, branch), x, sides[[2]])
  })
  rows <- list2DF(list(
    change = vapply(changes, `[[`, "", "change"), points = found[[1]]$points,
    x_points = found[[1]]$points, y_points = as.integer(found[[1]]$other),
    kept = found[[1]]$kept, branch = x$populations, pair = rep(1L, length(changes)),
    others = lapply(changes, `[[`, "others")
  ))
  # On a curve, a few strangers can fill the neighbourhoods of a stretch that is still
  # whole.
  rows <- rows[
    rows$change %in% "split" | (rows$change %in% "merged" & rows$kept < 0.85),
  ]
  tree <- c(x[c("order", "first", "size")], list(exact = x$exact && sides[[2]]$exact))
  samples$pairs <- list(list(scan = list(tree = tree)))
  samples$totals <- list(
    x_populations = length(x$populations), y_populations = length(sides[[2]]$populations),
    agreement = if (length(both$kept) > 0) {
      stats::weighted.mean(both$kept, both$points)
    } else {
      NA_real_
    }
  )
  list(rows = rows[order(rows$points * (rows$kept - 1)), ], samples = samples)
}
