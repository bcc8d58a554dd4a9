#' The alpha filtration of points in the plane or in space
#'
#' Grows a ball around each point, and follows the shape of their union through
#' the Delaunay triangulation. Time and memory grow about in step with the
#' number of points, in every degree, so this is the way to voids in large
#' clouds.
#'
#' Time is twice the radius of the balls, so clusters merge exactly when they do
#' in [rips_filtration()]. Loops and voids differ from those of Rips by a bounded
#' factor. Repeated points, lattices and map coordinates need no care: the
#' triangulation is exact.
#'
#' @param x Points with 2 or 3 coordinates: a numeric matrix or data frame, sf
#'   points, or a spatstat point pattern.
#' @param threshold Number. The balls stop growing at this diameter, and a bar
#'   that is alive there has death `Inf`.
#' @return A filtration, for [barcode()], [match_bars()], [match_clouds()],
#'   [prepare_codomain()] and the functions built on them. Set `max_dim = 2`
#'   there for the voids of points in space.
#' @references
#' Edelsbrunner, H. and Muecke, E. P. (1994). Three-dimensional alpha shapes.
#' *ACM Transactions on Graphics* 13(1).
#' @examples
#' places <- alpha_filtration(quakes[c("long", "lat")])
#' summary(match_bars(places, quakes$depth > 300))
#'
#' # The void inside a cube
#' barcode(alpha_filtration(expand.grid(0:1, 0:1, 0:1)), max_dim = 2)
#' @export
alpha_filtration <- function(x, threshold = Inf) {
  advice <- "Use {.fn rips_filtration}, which takes distances and any coordinates."
  if (inherits(x, "dist") || is_graph(x)) {
    abort_input(
      "An alpha filtration needs coordinates, which {.arg x} lacks.", i = advice
    )
  }
  fields <- rips_fields(x, threshold, NULL)
  if (!ncol(fields$values) %in% 2:3) {
    abort_input(
      "An alpha filtration needs 2 or 3 coordinates, but {.arg x} has \\
       {ncol(fields$values)}.",
      i = if (ncol(fields$values) > 3) {
        "If only some columns are coordinates, pick them, as in {.code x[, 1:2]}."
      },
      i = advice
    )
  }
  fields$kind <- "alpha"
  new_filtration(fields, "alpha_filtration")
}

# Two triangulations find one radius by different routes, so some tolerance is needed.
alpha_kind <- list(
  family = "alpha", noun = c("point", "points"), tolerance = 1e-10,
  least_tolerance = 1e-11, spatial = TRUE, sampled = TRUE,
  # For loops the law holds too, but passes nearly every ring as noise.
  noise = list(degree = 2, spread = 2),
  middle = function(x, y, union) cloud_middle(x, y, union),
  describe = function(fields) {
    paste("balls around", count_points(fields), "in", ncol(fields$values), "dimensions")
  },
  native = function(fields, tolerance) native_points("alpha", fields, tolerance),
  restrict = function(fields, rows) points_kind$restrict(fields, rows),
  places = function(fields) fields$values
)
