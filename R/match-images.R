#' Match the features of two images or volumes
#'
#' Tells which spots, rings and cavities of one image are which of another. Features are
#' partners when they are the same feature of the union of the two images, so equal
#' counts in different places do not pass for agreement. [differences()] names and places
#' those that are not shared. To check segmentations, start with [score_segmentation()].
#'
#' For masks, pass logical arrays: each bar is then one component, hole or cavity of the
#' `TRUE` pixels. Where several could be partners, those that share the most pixels are.
#' Without a `direction`, images of only 0 and 1, or 0 and 255, are masks too. Other
#' numbers are grey levels; if the features are bright, use `direction = "superlevel"`.
#'
#' @section Slack:
#' Without slack, a shift of a pixel or two can cost most features their partners. Thin
#' roads no longer touch, and each cell overlaps its neighbours, which makes them one in
#' the union. With `slack`, a feature may be displaced by that many pixels along each
#' axis. Two components, holes or cavities then count as overlapping only if the overlap
#' is too deep for such a displacement to explain. A feature that is too thin to have a
#' deep overlap, such as a road, is paired with the feature that it most nearly coincides
#' with. The loops of a volume are matched through the masks' signed distances, up to the
#' slack, also after undoing any shift of the whole volume by up to five pixels. A narrow
#' tunnel that is displaced by itself can still count as an error.
#'
#' Slack changes no mask: a gap of one pixel is still a cut. But among crowded features
#' that are thinner than the slack, a neighbour can pass for the partner, so take the
#' least slack that covers the displacement.
#'
#' @section How it differs from Betti matching:
#' Betti matching (Stucki and others, 2023) also compares through the union. It pairs bars
#' by the order of the cells, so its pairs can change when both images are flipped. It may
#' pair bars that do not overlap, and it leaves out the bar that never dies. Here every
#' bar counts, and the counts of masks and of `method = "additive"` depend on the two
#' images alone. The local matching orders equal grey levels by their pixels too. On masks
#' without slack, the program Betti-Matching-3D counted as many errors as barmatch, or up
#' to 7% fewer. On grey images it counted a third to three quarters as many. Report the
#' connectivity and the slack with a score, and keep the degrees apart.
#'
#' @section Images that know where they lie:
#' NIfTI volumes, terra rasters and spatstat images are turned to lie as `x` does, and the
#' pixels of both are then numbered as in `x`. They are refused if their extents, pixel
#' sizes or reference systems differ. A volume from [read_image()] keeps its orientation
#' through comparisons such as `> 0`. A plain array has none, and is compared as it is.
#'
#' @param x,y Paths of files for [read_image()], or the images themselves.
#'   Images of one size, as for [cubical_filtration()], or two results of
#'   that function. Or two sets of values on one mesh: results of
#'   [simplicial_filtration()] with the same simplices, or vectors with a `mesh`.
#' @param through String: `"union"`, in which each pixel has the earlier of its
#'   two values, or `"intersection"`, in which it has the later.
#' @inheritParams cubical_filtration
#' @param ... `tolerance`, `threads` and `progress`, as in [match_bars()].
#' @param max_dim Whole number: 0 for components alone, 1 for holes too, and 2 for
#'   cavities too. `NULL` takes all that the image can have.
#' @param threshold Number: the pixel value at which to stop.
#' @param method String: `"local"` or `"additive"`, as in [match_clouds()]. Masks are
#'   paired by their shared pixels under both.
#' @inheritParams match_bars
#' @param slack Whole number, or one for each axis: how many pixels a feature of a mask
#'   may be displaced, and still find its partner.
#' @param mesh The simplices of a mesh, as for [simplicial_filtration()], if `x` and `y`
#'   are vectors with a value for each vertex.
#' @return What [match_clouds()] returns, with the class `image_matching`. Images have the
#'   columns `x_birth_pixel`, `x_death_pixel`, `y_birth_pixel` and
#'   `y_death_pixel`, which index the array as `x[i]` does. [glance()][cloud_matching]
#'   and `summary()` count the features matched, missed and invented,
#'   [autoplot()][plot.cloud_matching] shows them, and [bar_points()] gives their
#'   pixels.
#' @references
#' Stucki, N., Paetzold, J. C., Shit, S., Menze, B. and Bauer, U. (2023).
#' Topologically faithful image segmentation via induced matching of persistence
#' barcodes. *Proceedings of the 40th International Conference on Machine Learning*.
#' @examples
#' set.seed(1)
#' truth <- volcano > 160
#' guess <- volcano + rnorm(length(volcano), sd = 3) > 160
#' summary(match_images(truth, guess))
#'
#' # In grey levels, without the short bars of the noise
#' noisy <- match_images(volcano, volcano + rnorm(length(volcano)), direction = "super")
#' glance(noisy, min_length = 8)
#' @export
match_images <- function(x, y, through = c("union", "intersection"),
                         direction = NULL, construction = NULL, ...,
                         slack = 0, mesh = NULL, max_dim = NULL, threshold = Inf,
                         modulus = NULL, method = c("local", "additive")) {
  frames <- image_frames(
    list(x = x, y = y), through, job_options(list(...), max_dim, threshold, modulus),
    direction, construction, slack, mesh
  )
  compare_frames(frames, method)
}

image_frames <- function(frames, through, options, direction = NULL, construction = NULL,
                         slack = 0, mesh = NULL) {
  check_job_options(options, NULL)
  frames <- lapply(frames, function(x) if (is_path(x)) read_image(x) else x)
  if (!is.null(mesh)) {
    frames[] <- Map(function(x, arg) {
      if (is.numeric(x)) in_order_of(x, names(frames[[1]]), arg, "vertex") else x
    }, frames, names(frames))
  }
  if (is.array(frames[[1]])) check_image_budget(dim(frames[[1]]), options[["max_dim"]])
  fields <- if (!is.null(mesh) || any(vapply(frames, is_on_mesh, NA))) {
    mesh_fields(frames, mesh, direction, construction)
  } else {
    image_fields(frames, direction, construction)
  }
  first <- fields[[1]]
  threshold <- check_threshold(options[["threshold"]] %||% Inf, first)
  threshold <- min(threshold, vapply(fields, `[[`, 1, "threshold"))
  for (k in seq_along(fields)) {
    if (k > 1) kind_of(first)$check_same(first, fields[[k]], names(frames)[c(1, k)])
    fields[[k]]$threshold <- threshold
  }
  grid <- grid_of(first)
  check_image_budget(grid, options[["max_dim"]])
  options$max_dim <- options[["max_dim"]] %||%
    max(0, if (is.null(grid)) length(first$layers) - 1 else sum(grid > 1) - 1)
  job <- new_frames(
    if (is.null(grid)) "meshes" else "images", fields, through,
    job_control(first, options)
  )
  job$source$slack <- check_slack(slack, fields, all(vapply(frames, is.logical, NA)))
  job
}

# The bytes for each pixel are the least that a comparison of two blank images takes.
check_image_budget <- function(sizes, max_dim) {
  with_loops <- sum(sizes > 1) == 3 && !isTRUE(max_dim == 0)
  if (length(sizes) > 0) {
    check_budget(
      prod(sizes) * if (with_loops) 60 else 20,
      sprintf("Images of %s pixels", format_sizes(sizes))
    )
  }
}

# One whole number for each axis, or NULL for no slack.
check_slack <- function(slack, fields, logical) {
  sizes <- grid_of(fields[[1]])
  check_slack_numbers(slack, length(sizes))
  if (all(slack == 0)) {
    return(NULL)
  }
  if (!logical && !are_masks(fields)) {
    abort_input(
      "{.arg slack} applies to masks, but these are not.",
      i = "Pass logical arrays, as in {.code x > 0.5}."
    )
  }
  slack <- as.integer(pmin(if (runs_by_rows(sizes)) rev(slack) else slack, sizes - 1))
  if (any(slack > 0)) slack
}

check_slack_numbers <- function(slack, axes) {
  if (!is.numeric(slack) || !length(slack) %in% c(1, axes) || length(slack) == 0 ||
    !isTRUE(all(slack >= 0 & slack < Inf & is_whole(slack)))) {
    abort_input(
      "{.arg slack} must be a whole number of pixels, or one for each axis, not \\
       {describe(slack)}."
    )
  }
}

is_on_mesh <- function(x) {
  inherits(x, "barmatch_filtration") && !is.null(uncollapsed(unclass(x))[["layers"]])
}

mesh_fields <- function(frames, mesh, direction, construction) {
  if (!is.null(construction) || (is.null(mesh) && !is.null(direction))) {
    abort_input(
      "{.arg construction} does not apply to a mesh, nor {.arg direction} to a ready \\
       filtration.",
      i = "For falling values, pass them as vectors, and the faces as {.arg mesh}."
    )
  }
  directions <- c("sublevel", "superlevel")
  direction <- check_choice(direction %||% directions, "direction", directions)
  sign <- if (direction == "sublevel") 1 else -1
  Map(function(x, arg) {
    if (is.null(mesh) && is_on_mesh(x)) {
      return(unprepared(unseal(x, "barmatch_filtration", arg)))
    }
    if (is.null(mesh) || !is.numeric(x)) {
      abort_input(
        "{.arg {arg}} must hold values on the mesh, not {describe(x)}.",
        i = "Give each as a {.fn simplicial_filtration}, or each as a numeric vector, \\
             with the faces as {.arg mesh}."
      )
    }
    times <- check_times(sign * c(x), length(x), arg, "vertex")
    c(simplicial_fields(mesh, NULL, times), list(sign = sign))
  }, frames, names(frames))
}

# A ready filtration among the frames sets the defaults for the others.
image_fields <- function(frames, direction, construction) {
  ready <- vapply(frames, inherits, NA, "barmatch_filtration")
  frames[ready] <- Map(function(x, arg) {
    fields <- unprepared(unseal(x, "barmatch_filtration", arg))
    if (is.null(grid_of(fields))) {
      abort_input(
        "{.arg {arg}} must be an image, or values on a mesh, but has \\
         {describe_filtration(fields)}.",
        i = "For two graphs or embeddings on the same vertices use \\
             {.fn match_embeddings}, and for two samples of points {.fn match_clouds}."
      )
    }
    fields
  }, frames[ready], names(frames)[ready])
  lead <- if (any(ready)) frames[ready][[1]]
  images <- Map(as_pixels, frames[!ready], names(frames)[!ready])
  # A ready filtration that is no plain mask says that all numbers are grey levels.
  if (any(ready) && (lead$sign < 0 || !are_masks(list(lead)))) {
    direction <- direction %||% if (lead$sign > 0) "sublevel" else "superlevel"
  }
  masks <- vapply(images, if (is.null(direction)) is_mask else is.logical, NA)
  if (any(masks) && !all(masks)) {
    abort_input(
      "{.arg {names(which(masks))[1]}} is a mask, but {.arg {names(which(!masks))[1]}} \\
       holds grey levels.",
      i = "Give all as masks, as in {.code x > 0.5}, or all as numbers with a \\
           {.arg direction}."
    )
  }
  if (any(ready)) {
    construction <- construction %||% if (lead$cells) "cell" else "vertex"
    asked <- cubical_fields(2, direction, construction)[c("sign", "cells")]
    if (!identical(lead[names(asked)], asked)) {
      abort_input(
        "{.arg {names(frames)[ready][1]}} already has {cubical_kind$describe(lead)}.",
        i = "Leave out {.arg direction} and {.arg construction}."
      )
    }
  }
  frames[!ready] <- lapply(names(images), function(arg) {
    cubical_fields(frames[[arg]], direction, construction, arg)
  })
  Map(function(fields, arg) {
    in_line_with(fields, frames[[1]], c(names(frames)[1], arg))
  }, frames, names(frames))
}
