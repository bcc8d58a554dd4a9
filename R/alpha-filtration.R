#' The alpha filtration of points in the plane or in space
#'
#' Grows a ball around each point, and follows the shape of their union through the
#' Delaunay triangulation. Time and memory grow about in step with the number of points,
#' in every degree, so use an alpha filtration for the voids (H2) of large clouds.
#'
#' Time is twice the radius of the balls, so clusters merge exactly when they do
#' in [rips_filtration()]. Loops and voids differ from those of Rips by a bounded
#' factor. Repeated points, lattices and map coordinates need no care: the
#' triangulation is exact.
#'
#' @section Periodic boxes:
#' With a `box`, the bars are those of the balls in the torus, however small the box: an
#' edge may join a point to its own copy. With p periodic axes, `choose(p, d)` bars of
#' degree d never die. They wrap round the box, and surround no hole. Points are moved
#' into the box, whose corner is at 0 unless a file states another, and
#' all places are given there. The
#' coordinates are also rounded, by about 1e-14 of the box, so that adding a period is
#' exact and ties in a crystal are broken alike in every copy.
#'
#' A subset keeps the box. A plain table that is compared with points in a box takes that
#' box. Two boxes that differ by up to 5%, as under constant pressure, give way to their
#' mean, in which each point keeps its fractional coordinates.
#'
#' @section Radii:
#' At the power \eqn{a}, a ball of radius \eqn{r} has grown to \eqn{\sqrt{r^2 + a}}, and
#' the time is \eqn{2 \, \mathrm{sign}(a) \sqrt{|a|}}. So a point enters at \eqn{-2r}, the
#' balls have their true radii at time 0, and radii of 0 change nothing. The square root
#' magnifies rounding errors near time 0, so a time counts as 0 if its size is under about
#' 2e-6 times the largest radius.
#'
#' A subset keeps its own radii. [populations()] count points whatever their radii, and
#' `landmarks` cannot be used.
#'
#' @param x Points with 2 or 3 coordinates: a numeric matrix or data frame, sf
#'   points, or a spatstat point pattern.
#' @param threshold Number. The balls stop growing at this diameter, and a bar
#'   that is alive there has death `Inf`.
#' @param box `NULL`, for any box of atoms from [read_points()]; `Inf` for none; a
#'   numeric vector with the period of each axis, and `Inf` for an open
#'   one; or a square matrix whose rows are the lattice vectors, with a row of `Inf` for
#'   an open direction.
#' @param radii `NULL`, or a numeric vector with a radius of at least 0 for each point.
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
#'
#' # One atom in a periodic cube is a simple cubic crystal
#' barcode(alpha_filtration(cbind(0, 0, 0), box = c(1, 1, 1), radii = 0.4), max_dim = 3)
#' @export
alpha_filtration <- function(x, threshold = Inf, box = NULL, radii = NULL) {
  advice <- "Use {.fn rips_filtration}, which takes distances and any coordinates."
  if (inherits(x, "dist") || is_graph(x)) {
    abort_input(
      "An alpha filtration needs coordinates, which {.arg x} lacks.", i = advice
    )
  }
  if (is_on_globe(x)) {
    abort_input(
      "An alpha filtration needs a flat map, but {.arg x} is in longitude and latitude.",
      i = "Project it with {.fn sf::st_transform} or {.fn terra::project}.", i = advice
    )
  }
  fields <- rips_fields(
    x, threshold, NULL, box = box, earliest = if (is.null(radii)) 0 else -Inf
  )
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
  fields$radii <- check_radii(radii, fields)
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
    sprintf(
      "balls around %s in %d dimensions%s", count_points(fields), ncol(fields$values),
      box_words(fields)
    )
  },
  native = function(fields, tolerance) native_points("alpha", fields, tolerance),
  restrict = function(fields, rows) points_kind$restrict(fields, rows),
  places = function(fields) fields$values,
  axes = function(fields) ncol(fields$values)
)
