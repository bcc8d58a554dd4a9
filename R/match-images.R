#' Match the features of two images or volumes
#'
#' Tells which spots, rings and cavities of one image are which of another, such
#' as a segmentation and its truth. Features are partners when they are the same
#' feature of the union of the two images, so equal counts in different places do
#' not pass for agreement.
#'
#' With the truth as `x`, a bar that is `x_only` was missed, and one that is
#' `y_only` was invented. For masks, pass logical arrays: each bar is then one
#' component, hole or cavity of the `TRUE` pixels. If they are numbers with a
#' bright foreground, use `direction = "superlevel"`.
#'
#' @section How it differs from Betti matching:
#' Betti matching (Stucki and others, 2023) also compares through the pixelwise
#' minimum. It uses the matching of Bauer and Lesnick on the order of the cells,
#' over Z/2, so under ties its pairs depend on that order; it may pair bars that
#' do not overlap in the union; and it leaves out the bar that never dies. Here
#' the pairs of intervals depend on the two images alone, by the rule of
#' [match_clouds()], and every bar counts. The two errors can therefore differ.
#'
#' @param x,y Images of one size, as for [cubical_filtration()], or two results of
#'   that function.
#' @param through String: `"union"`, in which each pixel has the earlier of its
#'   two values, or `"intersection"`, in which it has the later.
#' @inheritParams cubical_filtration
#' @param ... `max_dim`, by default every degree that the array has; `threshold`,
#'   a pixel value at which to stop; and `modulus`, `tolerance`, `threads` and
#'   `progress`, as in [match_bars()].
#' @return What [match_clouds()] returns, with the class `image_matching` and the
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
                         direction = "sublevel", construction = "vertex", ...) {
  frames <- do.call(image_frames, c(
    list(list(x = x, y = y), through, ...),
    given(direction = direction, construction = construction)
  ))
  compare_frames(frames, "image_matching")
}

image_frames <- function(frames, through = "union", ..., direction = NULL,
                         construction = NULL) {
  options <- list(...)
  check_job_options(options, NULL)
  fields <- image_fields(frames, direction, construction)
  threshold <- check_threshold(options[["threshold"]] %||% Inf, fields[[1]])
  threshold <- min(threshold, vapply(fields, `[[`, 1, "threshold"))
  for (k in seq_along(fields)) {
    check_same_grid(fields[[1]], fields[[k]], names(frames)[c(1, k)])
    fields[[k]]$threshold <- threshold
  }
  options$max_dim <- options[["max_dim"]] %||% max(0, sum(fields[[1]]$sizes > 1) - 1)
  new_frames("images", fields, through, job_control(fields[[1]], options))
}

# A ready filtration among the frames sets the defaults for the others.
image_fields <- function(frames, direction, construction) {
  ready <- vapply(frames, inherits, NA, "barmatch_filtration")
  frames[ready] <- Map(function(x, arg) {
    fields <- unprepared(unseal(x, "barmatch_filtration", arg))
    if (!has_trait(fields, "fixed")) {
      abort_input("{.arg {arg}} must be an image, but has {describe_filtration(fields)}.")
    }
    fields
  }, frames[ready], names(frames)[ready])
  lead <- if (any(ready)) frames[ready][[1]]
  direction <- direction %||% if (time_sign(lead) > 0) "sublevel" else "superlevel"
  construction <- construction %||% if (isTRUE(lead$cells)) "cell" else "vertex"
  asked <- cubical_fields(0, direction, construction)[c("sign", "cells")]
  if (any(ready) && !identical(lead[names(asked)], asked)) {
    abort_input(
      "{.arg {names(frames)[ready][1]}} already has {cubical_kind$describe(lead)}.",
      i = "Leave out {.arg direction} and {.arg construction}."
    )
  }
  masks <- vapply(frames[!ready], is.logical, NA)
  if (any(masks) && !all(masks)) {
    warn_input(
      "{.arg {names(which(masks))[1]}} is logical, so {.code TRUE} enters at 0 and \\
       {.code FALSE} never, but {.arg {names(which(!masks))[1]}} holds values.",
      i = "Give all as masks, or all as numbers."
    )
  }
  frames[!ready] <- Map(
    cubical_fields, frames[!ready], direction, construction, names(frames)[!ready]
  )
  frames
}
