#' Compare the clusters and loops of two point clouds
#'
#' For two sets of points in one space, of which neither need contain the other. It tells
#' which features of the one are which of the other. Pass the result to [differences()] to
#' learn what changed and where, or use [difference_test()] to learn whether that is more
#' than chance.
#'
#' Two bars are partners when they are the same feature of the union of the clouds. With
#' `through = "intersection"`, they are partners when both come from the same feature of
#' the points that the clouds share.
#'
#' @section Affinity:
#' The `affinity` of Reani and Bobrowski is 1 for equal bars, and falls to 0 as they move
#' apart. For partners a and b whose bar in the union or intersection is m, it is
#' \deqn{J(a, b) \, J(a, a \cap m) \, J(b, b \cap m),} where the Jaccard index J of two
#' intervals is the length of their overlap over that of their union. Infinite bars end at
#' the `threshold`. Without a threshold, J is 1 for two infinite bars, and 0 for an
#' infinite and a finite one.
#'
#' @section Features of exactly the same size:
#' On a grid, the union may have several loops with the very same birth and death. The
#' local matching tells them apart by the cells that fill them, so that each is paired
#' with the loop in its own place.
#'
#' For \eqn{P_f}, and for bars that never die, the equal bars of the union are taken
#' together as one vector space. The matched bars of x, by birth and then death, span a
#' flag of subspaces \eqn{X_1 \subset X_2 \subset \ldots} in it, and those of y a flag
#' \eqn{Y_1 \subset Y_2 \subset \ldots}. Bar i of x and bar j of y are partners if
#' \eqn{X_i \cap Y_j} is larger than \eqn{X_{i-1} \cap Y_j + X_i \cap Y_{j-1}}. The paired
#' intervals then depend neither on a basis nor on the order of the points.
#'
#' @param x,y Points with the same coordinates, as for [rips_filtration()], or
#'   their [alpha_filtration()]. Shared points are those with exactly equal coordinates.
#' @param through String: `"union"` or `"intersection"`.
#' @param landmarks Whole number or `NULL`. For clouds too large to compare exactly: how
#'   many points of each to keep, spread evenly. The barcodes of both clouds, of their
#'   union and of the two images are then within `attr(m, "bound")` of the exact ones, so
#'   trust only differences that are larger than twice that.
#' @param weights `NULL`, or `"dtm"`: each side's points enter by their distance to
#'   measure within that side, so that outliers do not fill its loops. See
#'   [rips_filtration()].
#' @param neighbours Whole number: how many neighbours the distance to measure takes.
#' @param method String: `"local"`, which pairs the features that are in the same place,
#'   or `"additive"`, which pairs bars by the paper's \eqn{P_f}. See [barmatch_methods].
#' @inheritParams subset_quality
#' @return A `cloud_matching`: a data frame with one row per pair and one per bar
#'   without a partner, by degree and then from the longest bar down. It has the columns
#'   `dimension`; `status` (`matched`, `x_only` or `y_only`); `x_bar`, `x_birth`
#'   and `x_death`; the same for `y`; and `affinity`, which is 0 without a
#'   partner. \eqn{P_f} adds `traded`, for the rows whose bar of x has another local
#'   partner. Bars are numbered as in [barcode()] of their own side. It has methods to
#'   [print and sum it up][cloud_matching] and to [plot it][plot.cloud_matching],
#'   and [cycles()] and [bar_points()] find its bars.
#' @references
#' Reani, Y. and Bobrowski, O. Cycle registration in persistent homology with
#' applications in topological bootstrap. \doi{10.48550/arXiv.2101.00698}
#' @examples
#' set.seed(1)
#' x <- noisy_circles(120, centres = rbind(c(0, 0), c(3, 0)), radii = 1)
#' y <- noisy_circles(120, centres = rbind(c(0, 0), c(0, 3)), radii = 1)
#' print(match_clouds(x, y), n = 3)
#' @export
match_clouds <- function(x, y, through = c("union", "intersection"), ...,
                         landmarks = NULL, max_dim = NULL, threshold = Inf,
                         modulus = NULL, weights = NULL, neighbours = 10,
                         method = c("local", "additive")) {
  options <- job_options(list(...), max_dim, threshold, modulus)
  frames <- cloud_frames(list(x = x, y = y), through, options)
  frames <- with_dtm(frames, weights, if (!missing(neighbours)) neighbours, landmarks)
  if (!is.null(landmarks)) frames <- cloud_landmarks(frames, landmarks)
  compare_frames(frames, method)
}

# Each cloud has landmarks of its own, so each point of the union is near one of theirs.
cloud_landmarks <- function(frames, count) {
  clouds <- frames$source$frames
  if (!frames$source$union) {
    abort_input(
      "The landmarks of two clouds have no intersection.",
      i = "Use {.code through = \"union\"}."
    )
  }
  samples <- lapply(clouds, function(cloud) {
    choose_landmarks(cloud, seq_len(cloud$size), count, frames$control)
  })
  rows <- lapply(samples, `[[`, "rows")
  frames$source$frames <- Map(restrict_fields, clouds, rows)
  frames$source$offset <- clouds[[1]]$size
  frames$source$sample <- list(
    rows = c(rows[[1]], clouds[[1]]$size + rows[[2]]),
    bound = max(samples[[1]]$bound, samples[[2]]$bound), all = list(data = clouds)
  )
  frames
}

cloud_frames <- function(frames, through, options) {
  args <- names(frames)
  # A ready filtration says of what kind all are, and the least threshold holds.
  ready <- vapply(frames, inherits, NA, "barmatch_filtration")
  alpha <- vapply(frames, inherits, NA, "alpha_filtration")
  boxed <- vapply(frames, function(x) !is.null(attr(x, "box")), NA)
  lead <- c(which(alpha), which(ready), which(boxed), 1)[1]
  job <- codomain_job(frames[[lead]], options, arg = args[lead])
  first <- cloud_fields(job$fields, args[lead])
  for (k in which(ready)) {
    first$threshold <- min(
      first$threshold, as_filtration(frames[[k]], arg = args[k])$threshold
    )
  }
  fields <- lapply(seq_along(frames), function(k) {
    if (k == lead) first else other_cloud(frames[[k]], first, args[k], options[["box"]])
  })
  new_frames("clouds", in_common_box(fields, args), through, job$control)
}

analogous_advice <- "For two populations with only dissimilarities between them, see \\
  analogous bars in {.code vignette(\"graphs\")}."

cloud_fields <- function(fields, arg) {
  fields <- uncollapsed(fields)
  if (!has_trait(fields, "spatial") || is_weighted(fields)) {
    abort_input(
      "{.arg {arg}} must hold coordinates without weights, since the distances \\
       between two clouds are needed, but has {describe_filtration(fields)}.",
      i = "For two embeddings or graphs on the same rows use {.fn match_embeddings}, \\
           and for two images or two sets of values on one mesh {.fn match_images}.",
      i = analogous_advice,
      i = if (is_weighted(fields)) "Pass the points, and {.code weights = \"dtm\"}."
    )
  }
  unprepared(fields[names(fields) != "marks"])
}

# The points of `y`, with the columns, the kind and the unit of `whole`, and its box if
# they state none.
other_cloud <- function(y, whole, arg, box = NULL) {
  ready <- inherits(y, "barmatch_filtration")
  own <- cloud_fields(as_filtration(y, arg = arg, box = box), arg)
  own <- in_unit_of(own, whole, arg)
  if (ready && (own$kind != whole$kind || own$metric != whole$metric ||
    own$threshold < whole$threshold)) {
    abort_input(
      "{.arg {arg}} has {describe_filtration(own)}, but is to be compared with \\
       {describe_filtration(whole)}.",
      i = "Make all filtrations with the same function, metric and threshold."
    )
  }
  if (!ready && !is.null(whole[["radii"]])) {
    abort_input(
      "{.arg {arg}} has no radii, but is to be compared with points that have.",
      i = "Pass {.code alpha_filtration({arg}, radii = )}, with the same {.arg box} if \\
           any."
    )
  }
  points <- align_columns(own$values, whole$values, arg)
  fields <- point_fields(points, whole$threshold, whole$metric, arg)
  axes <- seq_len(ncol(points))
  if (!identical(colnames(points), colnames(own$values))) {
    fields$given_columns <- colnames(own$values)
    axes <- match(colnames(points), colnames(own$values))
  }
  if (ready || !is.null(own[["box"]])) {
    whole$box <- own[["box"]][axes, axes, drop = FALSE]
    whole$origin <- own[["origin"]][axes]
  }
  fields$box <- whole[["box"]]
  fields$origin <- whole[["origin"]]
  fields$radii <- own[["radii"]]
  replace(fields, "kind", whole$kind)
}

cloud_middle <- function(x, y, union) {
  shared <- same_balls(y, x)
  new <- is.na(shared)
  if (union) {
    maps <- list(seq_len(x$size), replace(shared, new, x$size + seq_len(sum(new))))
    # `rows` has the row of each point of the union in rbind(x, y).
    return(list(
      fields = bind_points(x, y, which(new)), maps = maps,
      rows = c(seq_len(x$size), x$size + which(new))
    ))
  }
  if (all(new)) {
    abort_input(
      "The two clouds have no point in common.",
      i = "Use {.code through = \"union\"}."
    )
  }
  maps <- list(sort(shared), order(shared, na.last = NA))
  list(fields = restrict_fields(x, maps[[1]]), maps = maps)
}
