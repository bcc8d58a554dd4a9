#' Which groups of points are missing, rarer or merged
#'
#' Lists the populations that changed between two samples, between a data set and its
#' subset, or between data and their embedding. Unlike [differences()], it counts points
#' and not lengths, so it also works in many coordinates, where the longest bars are
#' single outliers. It always uses all points, whatever `landmarks`, `threshold` or
#' `max_points` were.
#'
#' @section How populations are found:
#' Each point is linked to its 15 nearest neighbours, and groups are joined by the average
#' linkage of Bonald and others. Only the order of the distances counts. Above 5,000
#' distinct points the neighbours are approximate, and the print says so. They are the
#' same for any number of threads, and no random numbers are drawn.
#'
#' For samples and subsets, the populations are the branches of the pooled tree whose
#' shares differ most. After a [difference_test()], the significant branches are listed.
#' After a matching, a branch is listed if it scores higher than 95% of 199 fixed
#' relabellings of the points. A population whose share on one side is at most a twentieth
#' of its share on the other is `missed` or `extra`. When one population is lost, the
#' shares of all others rise; that alone does not get them listed.
#'
#' For an embedding, x and y each have a tree. A branch *stands out* if few of its
#' neighbour links leave it, compared with the links that leave its own parts. A
#' population is a branch that stands out and holds no smaller population. Its counterpart
#' is the branch of the other tree that has the best F1 score with it. Repeated rows count
#' once.
#'
#' A population of x has `merged` if the share of its points' neighbours that lie outside
#' it is, in y, at least doubled and higher by 0.2: from 5% in x to 25% in y, say. It has
#' `split` if a branch that stands out in y holds 20% to 80% of its points, and that part
#' has under a tenth as many links to the rest as it had in x. Data without clusters are
#' one population, or are cut where they are thinnest.
#'
#' @param x A result of [match_bars()], [match_clouds()], [match_embeddings()] or
#'   [difference_test()], on points or distances. x and y are as in [differences()].
#' @param by `NULL`, or a vector with a label for each row of the whole set, of
#'   `rbind(x, y)` or of the embedding. A population is called by a class's name
#'   only if it is exactly that class, and otherwise a part or a mix. Of an embedding, it
#'   also adds a row for each class that has `merged` into another, which may overlap the
#'   other rows.
#' @param min_points Whole number of at least 3: the least size of a population. For
#'   embeddings the default is the square root of the number of rows, and at least 10.
#' @param ... The options `threads` and `progress`, as in [match_bars()].
#' @return A data frame of class `bar_populations`, with those that matter most first.
#'   They do not overlap. It prints sentences, and has a [plot][plot.bar_populations].
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `change` | `missed`, `rarer`, `extra` or `commoner` in y; or `merged` or `split` |
#'   | `points` | how many rows it has, which [bar_points()] gives |
#'   | `x_points`, `y_points` | how many of them each side has |
#'   | `kept` | the smaller share over the larger; or the F1 score with its counterpart |
#'   | `at` | a row in its middle |
#'   | `class`, `other_class` | with `by`: its commonest label, and its merger's |
#'   | `p_value` | after a test |
#'   | `x_class`, `y_class`, `within` | after a test with `by`: its pair, and where |
#'   | `markers` | up to three columns that set it apart, as in "high CD3, low CD19" |
#'
#'   A marker's mean in the population is at least half a standard deviation from its mean
#'   in the other points. With `sample`, shares are means over the samples.
#'
#'   `summary()` counts the `populations` and their `points` for each `change`, and
#'   `glance()` for all. For embeddings `glance()` also has the number of populations on
#'   each side, changed or not. To choose between embeddings, use the `rtd` of
#'   [match_embeddings()].
#' @references
#' Bonald, T., Charpentier, B., Galland, A. and Hollocou, A. (2018). Hierarchical graph
#' clustering using node pair sampling. \doi{10.48550/arXiv.1806.01664}
#' @examples
#' # A subset without one species
#' lost <- populations(match_bars(iris[1:4], subset = 1:100), by = iris$Species)
#' lost
#' autoplot(lost)
#'
#' # The sepals alone do not tell two of the species apart
#' sepals <- populations(match_embeddings(iris[1:4], iris[1:2]), by = iris$Species)
#' sepals
#' glance(sepals)
#' @export
populations <- function(x, by = NULL, min_points = NULL, ...) {
  control <- do.call(run_control, check_dots(list(...), run_options))
  if (!is.null(min_points)) {
    min_points <- check_count(min_points, "min_points", least_population)
  }
  samples <- samples_of(x)
  note_unused_radii(samples$fields)
  if (!is.null(by)) {
    by <- point_labels(by, samples$fields, "by")
  }
  found <- if (is.null(samples[["embedding"]])) {
    sample_populations(samples, min_points %||% least_population, control, x)
  } else {
    least <- min_points %||% max(10, round(sqrt(samples$fields$size)))
    embedding_populations(samples, least, control, by)
  }
  rows <- found$rows
  trees <- found$samples$pairs[rows$pair]
  rows$change <- factor(rows$change, population_changes)
  rows$at <- as.integer(unlist(Map(function(branch, pair) {
    middle_point(branch, pair$scan$tree, samples$fields, pair$scan$rows)
  }, rows$branch, trees)))
  members <- Map(
    function(branch, pair) scan_points(pair$scan, branch), rows$branch, trees
  )
  rows$markers <- as.character(unlist(Map(function(members, pair) {
    marker_words(samples$fields, members, pair$scan$rows)
  }, members, trees)))
  if (!is.null(by)) {
    commonest <- function(rows) names(which.max(table(by[rows])))[1] %||% NA_character_
    rows$class <- vapply(members, commonest, "")
    rows$other_class <- vapply(rows[["others"]] %||% vector(
      "list", nrow(rows)
    ), function(rows) {
      if (length(rows) > 0) commonest(rows) else NA_character_
    }, "")
    found$samples$by <- factor(unname(by))
  }
  columns <- c(
    "change", "points", "x_points", "y_points", "kept", "at", "class", "other_class",
    "p_value", pair_names, "within", "markers"
  )
  new_result(
    as.list(rows)[intersect(columns, names(rows))], "bar_populations",
    samples = seal(found$samples, "barmatch_samples")
  )
}

# What populations are found among: the `fields` of all points, and the `embedding` of the
# same rows or else the `pairs` of samples. Each pair has the rows of its two `members`,
# and once it is made its `scan`. `offset` rows come before those of the second sample,
# and a subset is `nested`. A test also has its `judge`.
samples_of <- function(x) {
  if (inherits(x, "difference_test")) {
    return(tested_samples(x))
  }
  if (!inherits(x, matching_classes)) {
    abort_input(
      "{.arg x} must be a result of {.fn match_bars}, {.fn match_clouds}, \\
       {.fn match_embeddings} or {.fn difference_test}, not {describe(x)}."
    )
  }
  comparison <- comparison_of(x)
  all <- all_points(comparison) %||% abort_input(
    "{.arg x} does not carry all its points, or is not of a subset.",
    i = "Make it with {.fn match_bars}, {.fn match_clouds} or {.fn match_embeddings}, \\
         in this version of the package."
  )
  data <- lapply(all$data, function(fields) {
    # Weights that a comparison has added say when points enter, not where they lie.
    if (isTRUE(fields[["by_dtm"]])) fields$births <- NULL
    check_sampled(uncollapsed(fields))
  })
  if (comparison$space == "apart") {
    return(list(fields = data[[1]], embedding = data[[2]]))
  }
  pool <- if (comparison$space == "pooled") {
    pooled_points(data)
  } else {
    rest <- which(!replace(logical(data[[1]]$size), all$members, TRUE))
    list(fields = data[[1]], members = rlang::set_names(
      list(rest, all$members), comparison$names
    ))
  }
  nested <- comparison$space == "nested"
  if (length(pool$members[[2]]) == 0 || (!nested && length(pool$members[[1]]) == 0)) {
    abort_input("One side of {.arg x} has no points, so it has no shares to compare.")
  }
  list(
    fields = pool$fields, pairs = list(pool["members"]), nested = nested,
    offset = if (nested) 0L else data[[1]]$size
  )
}

# The `data` of both sides, or of the whole set with the `members` of its subset, before
# any landmarks were chosen. NULL for any other map.
all_points <- function(comparison) {
  all <- list(data = Filter(length, comparison$frames), members = comparison$members)
  by_maps <- comparison$how %in% c("map", "maps") && !comparison$subset
  if (length(all$data) > 0 && !by_maps) {
    (comparison[["sample"]] %||% list(all = all))$all
  }
}

stored_samples <- function(x, arg = "x") {
  unseal(carried_object(x, "samples", arg) %||% abort_input(
    "{.arg {arg}} does not carry its data, so its populations cannot be found.",
    i = "Use the result as it was made or only filtered, not bound to another result."
  ), "barmatch_samples", arg)
}

tested_samples <- function(x) {
  samples <- stored_samples(x)
  if (nrow(x) > 0) {
    samples$pairs <- samples$pairs[sort(unique(pairs_of_rows(x, samples)))]
  }
  samples
}

# The number of the pair of each row, in either order of its types.
pairs_of_rows <- function(x, samples) {
  if (length(samples$pairs) == 1) {
    return(rep(1L, nrow(x)))
  }
  keys <- vapply(samples$pairs, function(pair) {
    pair_key(names(pair$members), rev(names(pair$members)), pair[["within"]])
  }, character(2))
  within <- if (!is.null(samples$pairs[[1]][["within"]])) "within"
  rows <- needed_columns(x, c(pair_names, within), "x")
  (match(pair_key(rows$x_class, rows$y_class, rows[["within"]]), keys) + 1L) %/% 2L
}

# The `rows` of all pairs, and the `samples` with their scans. `test` is the user's
# result.
sample_populations <- function(samples, min_points, control, test) {
  tested <- inherits(test, "difference_test")
  if (is.null(samples[["judge"]]$scan)) {
    job <- list(fields = samples$fields, control = control)
    samples$pairs <- lapply(samples$pairs, function(pair) {
      scan <- scan_pair(job, pair$members, 199, seed = 1)
      c(pair, list(scan = c(scan, list(nested = samples[["nested"]]))))
    })
    samples$judge <- joint_judge(samples$pairs)
  }
  judge <- samples$judge
  needed <- needed_score(judge, if (tested) test_level(test) else 0.05)
  rows <- do.call(rbind, lapply(seq_along(samples$pairs), function(k) {
    pair <- samples$pairs[[k]]
    rows <- changed_branches(pair$scan, min_points, 1000, needed)
    labels <- c(
      list(pair = k), pair[names(pair) == "within"],
      if (is_typed(test)) rlang::set_names(as.list(names(pair$members)), pair_names)
    )
    rows[names(labels)] <- lapply(labels, rep, nrow(rows))
    rows
  }))
  if (tested) {
    rows$p_value <- adjusted_p(judged(rows$score, judge$scan), judge$largest)
  }
  list(rows = rows[order(-round(rows$score, 6)), ], samples = samples)
}
