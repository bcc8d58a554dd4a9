#' Bars and places: the two methods
#'
#' The paper's matching \eqn{P_f}, `method = "additive"`, says which *bars* correspond.
#' The local matching, `method = "local"`, says which *places* do. Both are exact, are
#' read from the same matrix F, and respect direct sums.
#'
#' They differ where features have nearly one size, as in a crystal, a tissue or a grid.
#' Take a loop round two holes, which is born before the wall between them. By the elder
#' rule, its bar dies with the larger hole. If the left hole is the larger on one side and
#' the right hole on the other, \eqn{P_f} pairs the two older bars, although they die in
#' different places. The local matching pairs the left holes, and the right holes.
#' `vignette("barmatch")` has a picture.
#'
#' | call | default |
#' | --- | --- |
#' | [match_bars()], [match_maps()], [induced_matching()] | `"additive"` |
#' | [match_clouds()], [match_images()], [match_embeddings()] | `"local"` |
#'
#' In a table of \eqn{P_f}, the column `traded` is `TRUE` where the local matching gives
#' the row's first bar another partner, or none.
#'
#' Whatever names or draws a place uses the local pairs, whichever method made the table:
#' [differences()], the summaries, the plots of cycles, [holes()] and [track_bars()].
#' Published measures keep \eqn{P_f}: [bar_prevalence()], [subset_quality()] and the
#' `matching_distance`. Masks are paired by their shared pixels.
#'
#' @section The rule:
#' The local matching is this package's own, and is not in the paper. A codomain bar that
#' dies at e is reached by a chain of nested domain bars, born at \eqn{b_1 < b_2 < \ldots
#' < b_m < e}. \eqn{P_f} gives it the first of them. The local matching gives it the last
#' that is born by \eqn{(b_1 + e) / 2}. So both match the same codomain bars, and partners
#' overlap, but a local partner in the codomain may be born later than its domain bar.
#'
#' A connected component lies where it is born, so in degree 0 of a filtration time is
#' reversed, and the two sides change roles. The clusters of points are all born at 0, and
#' have the same partners under both methods.
#'
#' @section Its limits:
#' Loops in space can be dependent: silicon has twice as many six-rings as bars. Two sides
#' then choose different rings for their bars, and no pairing of bars is by place. For the
#' same reason, a count of tight loops is no census of rings. Bars that never die have no
#' place either, except for components, and for the holes of an image or of an alpha
#' filtration without a box.
#'
#' Bars that die at exactly the same time in different places are ordered by the cells
#' that fill them. Their local pairs can then depend on the order of the points.
#' @examples
#' set.seed(1)
#' grid <- as.matrix(expand.grid(x = 1:8, y = 1:8))
#' m <- match_clouds(jitter(grid, 0.01), jitter(grid, 0.01), method = "additive")
#' table(subset(m, dimension == 1 & x_death - x_birth > 0.3)$traded)
#' @name barmatch_methods
NULL
