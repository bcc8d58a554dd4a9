#' What changed, by how much, and where
#'
#' Lists the clusters, loops and voids that two data sets do not share, from the largest
#' down. Each has a name for what happened to it, and a place.
#'
#' Use it in place of the column `status` to tell what was kept. Two bars are `matched` if
#' they overlap at all, so the long loop of a ring can be matched with a tiny gap between
#' the points of a solid disc. `differences()` calls that loop `filled`, with `kept` near
#' 0.
#'
#' Two samples of one population have differences too, and the largest of them need not
#' be small. [difference_test()] tells which are more than chance.
#'
#' A cluster of several points is listed only if it *stands apart*: the part of its bar
#' that is not shared must be at least three times the mean edge of its spanning tree.
#' Clusters in many coordinates seldom do, so ask [populations()] which groups changed.
#'
#' @section The eight changes:
#' A comparison has an x, a y, and a union that holds both. After [match_bars()], x is the
#' whole set and y the subset. A bar is *shared* at the scales at which it, its
#' [local partner][barmatch_methods] and their bar in the union are all alive, whichever
#' `method` made the table. Before that, the other side *lacks* the
#' points that the feature needs. After that, the other side's points *cover* it. The
#' longer of these two parts names the change:
#'
#' | the feature is | the other side lacks it | the other side covers it |
#' | --- | --- | --- |
#' | a cluster of x | `missed` | `merged` |
#' | a cluster of y | `extra` | `split` |
#' | a loop or void of x | `torn` | `filled` |
#' | a loop or void of y | `closed` | `punctured` |
#'
#' So a ring that the subset cuts open is `torn`, with `side` `"codomain"`. A cage of the
#' subset that holds a guest in the whole set is `punctured`, with `side` `"domain"`: to
#' take the guest out makes the hole.
#'
#' With `through = "intersection"`, a bar is shared from the birth of its bar in the
#' intersection until it or its partner dies.
#'
#' Without a `threshold`, two clouds each end as one cluster, and those two are always
#' partners. So two single clusters of points in different places have no large
#' difference. In an image, the component that never dies is paired by its place like any
#' other. Unless it stays shared, it is taken to end at the last finite birth or death.
#'
#' @section Agreement:
#' `summary()` and `glance()` of a matching count the bars of x of which less than half is
#' shared as `lost`, and those of y as `gained`. Their `agreement` is `sum(shared^2) /
#' sum(length^2)` over the bars of both sides, where `shared` is the length of the shared
#' part. The agreement is 1 for equal data and near 0 for unrelated data, and long bars
#' count most. For masks it is the F1 score of the features.
#'
#' A bar that never dies ends at the `threshold`. Without one, it has `kept` 1 if it is
#' shared for ever from some scale on, and otherwise `kept` 0 and `size` `Inf`. In the
#' agreement it then counts as long as the range of all finite endpoints. Each side's one
#' cluster that never dies is left out, except in masks. Embeddings have an agreement only
#' with `scale = "rank"` or `FALSE`: in units of the mean distance, noise agrees best.
#'
#' @param x A result of [match_bars()], [match_clouds()], [match_images()],
#'   [match_embeddings()] or [score_segmentation()]. A filtered one gives the differences
#'   of its present rows.
#' @param min_size Number: smaller differences are left out.
#' @param ... Must be empty.
#' @return A data frame of class `bar_differences`, by degree and then from the largest
#'   `size` down. It has a [plot][plot.bar_differences], and [bar_points()] and [cycles()]
#'   take it.
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `dimension` | 0 for clusters, 1 for loops, 2 for voids |
#'   | `change` | a factor with the eight levels above |
#'   | `side`, `bar`, `birth`, `death` | the bar, as [bar_points()] takes it for `x` |
#'   | `size` | the length that is not shared; for masks, the feature's pixels |
#'   | `kept` | the share of the bar that is shared, from 0 to 1 |
#'   | `at` | the point or pixel of the tear, the bridge, the gap or the filling |
#'   | `points` | what a cluster holds just before it ends; `NA` for loops and voids |
#'   | `row`, `column`, `slice` | in images, where `at` is |
#'   | `label`, `other_label` | for the objects of [score_segmentation()] |
#'
#'   When two clusters join, the bar of the smaller ends, or in an image that of the
#'   younger. `points` counts the cluster that the other side lacks: if y lacks a cluster
#'   of 90 points that joins one of 10, `points` is 90. The print and the plot lead with
#'   the clusters that lose the most points, `points * (1 - kept)`, among those whose
#'   `size` is at least a fifth of the largest.
#'
#'   `at` is a row of the whole set, of `rbind(x, y)` or of the embedding, or indexes an
#'   image as `x[i]` does. A loop of a volume encloses no region, so its `size` is the
#'   number of pixels on its cycle. The same holds for the holes of a mask in
#'   [match_bars()].
#'
#'   `summary()` has a row for each `dimension` and `change`, with their `count`, the
#'   `largest` size and the most `points`. `glance()` has one row, with the count of each
#'   change.
#' @examples
#' set.seed(1)
#' x <- noisy_circles(300, centres = rbind(c(0, 0), c(3, 0)), radii = 1)
#' y <- noisy_circles(300, centres = rbind(c(0, 0), c(3, 0)), radii = 1)
#' y <- y[y$x < 3.7, ] # The second ring is cut open.
#'
#' changes <- differences(match_clouds(x, y), min_size = 0.5)
#' changes
#' autoplot(changes)
#' rbind(x, y)[changes$at, ]
#' @export
differences <- function(x, min_size = 0, ...) UseMethod("differences")

#' @export
differences.default <- function(x, min_size = 0, ...) {
  check_dots(list(...))
  min_size <- check_number(min_size, "min_size", min = 0)
  if (inherits(x, "persistence_map")) {
    x <- induced_matching(x)
  }
  if (!inherits(x, matching_classes)) {
    abort_input(
      "{.arg x} must be a matching of two data sets, not {describe(x)}.",
      i = "Pass a result of {.fn match_bars}, {.fn match_clouds}, {.fn match_images}, \\
           {.fn match_embeddings} or {.fn score_segmentation}."
    )
  }
  columns <- difference_columns(shared_bars(x, places = TRUE), min_size)
  comparison <- comparison_of(x, checked = FALSE)
  grid <- comparison$grid
  if (!is.null(comparison[["sets"]])) {
    columns$set <- replace(
      sets_of_bars(comparison, columns), columns$side != "domain", NA
    )
  }
  new_differences(
    c(columns, if (!is.null(grid)) pixel_columns(columns$at, grid)), stored_comparison(x)
  )
}

pixel_columns <- function(at, sizes) {
  places <- pixel_places(at, sizes)
  lapply(rlang::set_names(colnames(places)), function(axis) as.integer(places[, axis]))
}

# The first four are changes of clusters. Within each four come the lacking and the
# covered feature of x, and then those of y.
changes <- c(
  "missed", "merged", "extra", "split", "torn", "filled", "closed", "punctured"
)
population_changes <- c(changes, "rarer", "commoner")

difference_names <- c(
  "dimension", "change", "side", "bar", "birth", "death", "size", "kept", "at"
)

# The `comparison` of a test of several pairs, or of scores, is a collection of them.
new_differences <- function(columns, comparison, class = NULL, ...) {
  new_result(columns, c(class, "bar_differences"), comparison = comparison, ...)
}

difference_columns <- function(shared, min_size = 0) {
  parts <- Map(side_differences, shared$sides, 1:2, list(shared), min_size)
  columns <- stack_columns(unname(parts))
  # Sizes that differ only by rounding tie, so that the order is the same in any unit.
  sorted <- order(
    columns$dimension, signif(columns$size, 12), decreasing = c(FALSE, TRUE),
    method = "radix"
  )
  columns <- in_times(lapply(columns, `[`, sorted), shared$sign)
  columns$change <- as_status(columns$change, changes)
  columns$side <- names(shared$sides)[columns$side]
  columns
}

side_differences <- function(bars, side, shared, min_size) {
  end_time <- end_times(bars, shared)
  lacking <- length_between(bars$birth, bars$from, end_time)
  covered <- length_between(bars$until, bars$death, end_time)
  size <- bars[["size"]] %||% (lacking + covered)
  differs <- bars$from > bars$birth | bars$until < bars$death
  # The core gives 0 points to a cluster that does not stand apart.
  differs[which(bars[["points"]] == 0)] <- FALSE
  shown <- which(differs & size >= min_size)
  # The cluster that never dies holds every point, and not only those at its own place.
  if (!is.null(bars[["points"]])) {
    bars$points[bars$death == Inf & end_time != shared$end_time] <- NA
  }
  change <- 4L * (bars$dimension > 0) + (2L * side - 1L) + !bars$lacking
  list(
    dimension = bars$dimension[shown], change = change[shown],
    side = rep(side, length(shown)), bar = bars$bar[shown], birth = bars$birth[shown],
    death = bars$death[shown], size = size[shown],
    kept = kept_shares(bars, end_time)[shown],
    at = bars[["at"]][shown] %||% rep(NA_integer_, length(shown)),
    points = bars[["points"]][shown] %||% rep(NA_integer_, length(shown))
  )
}

# The `comparison` that some differences come from, and their `rows`. For the pair of a
# test of types there is also the `side` that all rows have in it.
origin_of <- function(x, arg = "x", checked = TRUE) {
  rows <- needed_columns(x, c(difference_names, intersect("points", names(x))), arg)
  stored <- stored_comparison(x, arg) %||% abort_input(
    "{.arg {arg}} does not carry its data, so its bars cannot be found.",
    i = "Use the differences of one result, as they are or only filtered."
  )
  origin_in(stored, x, rows, arg, checked)
}

# The differences of a test or of scores carry a collection of comparisons.
origin_in <- function(stored, x, rows, arg, checked) UseMethod("origin_in")

#' @export
origin_in.default <- function(stored, x, rows, arg, checked) {
  list(comparison = comparison_of(stored, arg, checked), rows = rows)
}

# For each row of the differences `x`, the title of its comparison in such a collection.
origin_titles <- function(stored, x) UseMethod("origin_titles")

#' @export
origin_titles.default <- function(stored, x) character(nrow(x))

difference_place <- function(x, side, dimension) {
  origin <- origin_of(x)
  comparison <- origin$comparison
  rows <- origin$rows[!is.na(origin$rows$bar), ]
  if (!is.null(origin[["side"]])) {
    check_choice(side %||% "x", "side", "x")
  }
  first_side <- c(rows$side[rows$dimension == dimension], rows$side)[1]
  side <- origin[["side"]] %||% side %||% first_side
  side <- check_side(if (!isTRUE(is.na(side))) side, comparison)
  with_rows(
    side_place(comparison, side), rows[rows$side %in% side_prefix(comparison, side), ]
  )
}

#' @export
summary.bar_differences <- function(object, ...) {
  check_dots(list(...))
  x <- needed_columns(object, c("dimension", "change", "size"))
  x$points <- object[["points"]] %||% rep(NA_integer_, nrow(x))
  x <- x[order(x$dimension, x$change, -x$size), ]
  first <- which(!duplicated(8 * x$dimension + as.integer(x$change)))
  count <- diff(c(first, nrow(x) + 1L))
  data.frame(
    dimension = x$dimension[first], change = x$change[first], count = count,
    largest = x$size[first],
    points = x$points[order(rep(first, count), -x$points)][first]
  )
}

#' @export
glance.bar_differences <- function(x, ...) {
  check_dots(list(...))
  x <- needed_columns(x, c("change", "size"), "x")
  list2DF(c(
    list(differences = nrow(x), largest = max_or_na(x$size)),
    as.list(c(table(factor(x$change, changes))))
  ))
}
