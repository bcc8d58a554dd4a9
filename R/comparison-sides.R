#' The sides of a comparison
#'
#' Every matching compares the sides `"x"` and `"y"` through a `"middle"`, with a
#' persistence map between the middle and each side. [barcode()], [cycles()] and
#' [bar_points()] take any side. [map_matrix()], [image_barcode()], [kernel_barcode()] and
#' [cokernel_barcode()] take `"x"` or `"y"`, for the map of that side.
#'
#' | made by | x | y | middle |
#' | --- | --- | --- | --- |
#' | [match_bars()] | whole set, or `"codomain"` | subset, or `"domain"` | x |
#' | [persistence_map()] | `"codomain"` | `"domain"` | x |
#' | [match_clouds()] | first cloud | second cloud | union or intersection |
#' | [match_images()] | first image | second image | the earlier or later pixels |
#' | [match_embeddings()] | first | second | smaller or larger distance of each pair |
#' | [match_maps()] | other side of `f` | other side of `g` | the side that they share |
#'
#' Both maps lead into a union, and out of an intersection. The middle has one basis in
#' both, which [cycles()] gives. The points of the middle of two clouds
#' are rows of `rbind(x, y)`. Masks that are compared with `slack` have no middle.
#'
#' @section When only one side has a bar:
#' In a matching, the `status` of a bar without a partner names its side: `x_only` or
#' `y_only`, and for a single map `codomain_only` or `domain_only`. Counts of such bars
#' take x as the reference:
#'
#' | counts in | only x has the bar | only y has it |
#' | --- | --- | --- |
#' | `glance()` and `summary()` of a matching | `lost` | `gained` |
#' | [subset_quality()], [score_segmentation()] | `missed` | `invented` |
#'
#' `lost` and `gained` also count a bar that has a partner, but shares less than half of
#' its length with it. [differences()] says how each such bar has changed, as in `torn` or
#' `filled`.
#'
#' @examples
#' set.seed(1)
#' m <- match_clouds(noisy_circles(60), noisy_circles(60))
#' subset(barcode(m, "middle"), dimension == 1)
#' map_matrix(m, 1, side = "y")
#' @name barmatch_sides
NULL
