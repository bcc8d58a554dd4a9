# The tree from which populations are chosen, as core/populations/tree.h describes it.
#
# order        the points, so that each branch is a range of them
# first, size  where each branch starts, and how many points it has
# parent       the later branch that holds it, or NA
# leak         the share of its links to neighbours that leads out of it
# neighbours   on request, a column for each point with its nearest ones
# exact        FALSE if the neighbours were approximate

# No smaller branch is listed.
least_population <- 3L

population_tree <- function(fields, control, with_neighbours = FALSE) {
  fields <- replace(unprepared(uncollapsed(fields)), "threshold", Inf)
  control$notice <- FALSE
  tree <- native(
    cpp_population_tree, native_filtration(fields, 0), with_neighbours, control = control
  )
  tree$neighbours <- if (with_neighbours) matrix(tree$neighbours, ncol = fields$size)
  tree
}

branch_places <- function(tree, branch) {
  tree$first[branch] + seq_len(tree$size[branch]) - 1L
}

branch_points <- function(tree, branch) sort(tree$order[branch_places(tree, branch)])

# How many of some `points` each of these branches holds.
count_in_branches <- function(tree, branches, points) {
  before <- cumsum(c(0L, replace(logical(length(tree$order)), points, TRUE)[tree$order]))
  before[tree$first[branches] + tree$size[branches]] - before[tree$first[branches]]
}

branch_at <- function(tree, at, points) {
  branches <- which(tree$size == points)
  holds <- vapply(branches, function(k) at %in% tree$order[branch_places(tree, k)], NA)
  branches[holds][1]
}

# Takes up to `limit` of these branches in turn, but none that overlaps an earlier one.
disjoint_branches <- function(tree, branches, limit) {
  chosen <- integer()
  while (length(branches) > 0 && length(chosen) < limit) {
    start <- tree$first[branches]
    end <- start + tree$size[branches]
    chosen <- c(chosen, branches[1])
    branches <- branches[start >= end[1] | end <= start[1]]
  }
  chosen
}

# Of at most 200 of a branch's points, the one that is nearest to the others.
# `rows` are those that the tree's points have in `fields`, and the result is one of them.
middle_point <- function(branch, tree, fields, rows = NULL) {
  places <- branch_places(tree, branch)
  some <- evenly_spaced(length(places), 200)
  points <- renamed(sort(tree$order[places[some]]), rows)
  points[which.min(signif(rowMeans(distance_matrix(restrict_fields(fields, points))), 9))]
}

note_unused_radii <- function(fields) {
  if (!is.null(fields[["radii"]])) {
    cli::cli_inform("Populations count points, and take no account of their radii.")
  }
}

# "high CD3, low CD19": the columns in which the mean of the `members` is furthest from
# that of the other `rows`, if by half a standard deviation or more. Otherwise NA.
marker_words <- function(fields, members, rows = NULL) {
  points <- vertex_places(fields)
  others <- setdiff(rows %||% seq_len(fields$size), members)
  if (is.null(points) || length(others) == 0) {
    return(NA_character_)
  }
  some <- function(rows) points[rows[evenly_spaced(length(rows), 5000)], , drop = FALSE]
  spread <- apply(some(sort(c(members, others))), 2, stats::sd)
  gaps <- (colMeans(some(members)) - colMeans(some(others))) / spread
  best <- utils::head(intersect(order(-signif(abs(gaps), 9)), which(abs(gaps) >= 0.5)), 3)
  names <- coordinate_names(points)
  if (length(best) == 0) {
    NA_character_
  } else {
    toString(paste(c("low", "high")[1 + (gaps[best] > 0)], names[best]))
  }
}
