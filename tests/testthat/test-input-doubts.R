test_that("tables that look like something else are refused, unless they are stated", {
  ring <- as.matrix(dist(polygon(12)))
  expect_refusal(barcode(unname(ring) + diag(2e-16, 12)), "as.dist\\(x\\)")
  expect_refusal(barcode(ring * lower.tri(ring)), "x \\+ t\\(x\\)")
  expect_refusal(barcode(cor(mtcars)), "1 - x")
  expect_refusal(barcode(as.dist(cor(mtcars))), "correlations")
  expect_refusal(barcode(nottem), "embed.*cubical_filtration")
  expect_refusal(barcode(data.frame(X = 1:5, polygon(5))), "`X`")
  expect_equal(barcode(I(cor(mtcars))), barcode(unname(cor(mtcars))))
  expect_silent(barcode(mtcars))
})

test_that("masks, volumes and edge tables are what they state", {
  line <- diag(5)
  for (mask in list(line > 0, line, 255 * line)) {
    expect_equal(barcode(cubical_filtration(mask))$death, Inf)
  }
  expect_equal(nrow(barcode(cubical_filtration(line > 0, construction = "vertex"))), 5)
  expect_equal(barcode(cubical_filtration(line, "sublevel"))$death, c(1, Inf))
  expect_equal(
    barcode(cubical_filtration(replace(array(2, c(5, 5, 5)), 63, 9)))$dimension, c(0, 2)
  )
  edges <- data.frame(weight = c(5, 5, 7, 9), source = 1:4, target = c(2:4, 1))
  expect_equal(bars_in(barcode(flag_filtration(edges)), 1), cbind(9, Inf))
})

test_that("work far past the limit is refused at once", {
  withr::local_seed(1)
  box <- diag(16) + 0.1 * lower.tri(diag(16))
  f <- rips_filtration(random_points(20000, 16), box = box)
  for (max_dim in 0:1) expect_error(barcode(f, max_dim), class = "barmatch_limit_error")
})

test_that("grouped results find their bars again", {
  skip_if_not_installed("dplyr")
  m <- match_bars(polygon(30), 1:15 * 2)
  first <- dplyr::ungroup(dplyr::slice_head(dplyr::group_by(m, dimension), n = 1))
  expect_equal(cycles(first), cycles(m[!duplicated(m$dimension), ]))
})

test_that("distances below zero by rounding are zero", {
  expect_equal(barcode(as.dist(matrix(c(0, -2e-16, -2e-16, 0), 2)))$death, Inf)
})

test_that("sparse matrices mean what Matrix says", {
  twice <- Matrix::sparseMatrix(c(1, 1), c(2, 2), x = c(1, 1), dims = c(2, 2), repr = "T")
  expect_equal(barcode(twice)$death, c(2, Inf))
  born <- Matrix::sparseMatrix(c(1, 2, 1), c(1, 2, 2), x = c(1, 2, 3))
  expect_equal(bars_in(barcode(flag_filtration(born, 1:2))), cbind(1:2, c(Inf, 3)))
  expect_refusal(flag_filtration(born), "Matrix::diag")
})

test_that("similarities mean what proxy says", {
  skip_if_not_installed("proxy")
  alike <- proxy::simil(rbind(c(1, 0), c(1, 0.01), c(0, 1)), "cosine")
  expect_equal(barcode(alike), barcode(proxy::as.dist(alike)))
  expect_lt(barcode(alike)$death[1], 0.001)
})

test_that("reference systems and units mean what sf says", {
  skip_on_cran()
  skip_if_not_installed("sf")
  places <- data.frame(x = c(10, 10.01, 10), y = c(50, 50, 50.1))
  places <- sf::st_transform(sf::st_as_sf(places, coords = 1:2, crs = 4326), 32632)
  expect_refusal(
    match_clouds(places, sf::st_transform(places, 25833)), "reference system"
  )
  km <- units::set_units(3, "km")
  expect_equal(barcode(places, threshold = km), barcode(places, threshold = 3000))
  expect_equal(barcode(alpha_filtration(places), threshold = km)$death[2], Inf)
  expect_refusal(barcode(unit_square, threshold = km), "units")
  expect_equal(alpha_filtration(places, radii = km * rep(0.01, 3))$radii, rep(30, 3))
  across <- sf::st_as_sf(
    data.frame(x = c(179.5, -179.5), y = 0), coords = 1:2, crs = 4326
  )
  expect_equal(barcode(across)$death[1], 2 * 6378137 * sinpi(1 / 360))
  expect_refusal(alpha_filtration(across), "st_transform")
})

test_that("negative rows are left out, and flags are named", {
  expect_same_matching(match_bars(faithful, -(1:50)), match_bars(faithful, 51:272))
  expect_refusal(match_bars(faithful, as.integer(faithful$waiting > 70)), "as.logical")
})

test_that("changes in place damage no object", {
  skip_if_not_installed("data.table")
  edges <- data.table::data.table(
    from = c(1L, 2L, 1L), to = c(2L, 3L, 3L), time = c(3, 2, 1)
  )
  rows <- data.table::data.table(row = 1:3 + 0L)
  graph <- flag_filtration(edges)
  small <- collapse_edges(graph)
  m <- match_bars(unit_square, rows$row, max_dim = 0)
  quality <- subset_quality(polygon(9), 1:4)
  signal <- match_images(edges$time, edges$time)
  expected <- list(barcode(graph), cycles(m, dimension = 0))
  tables <- list(
    edges, rows, barcode(m, "codomain"), barcode(attr(m, "comparison")), quality,
    summary(small)
  )
  for (table in tables) {
    data.table::setorderv(
      table, names(table)[min(ncol(table), if (is.null(table$class)) 3 else 2)], -1
    )
  }
  data.table::setorder(edges, time)
  expect_equal(
    list(barcode(graph), cycles(m, dimension = 0)), expected
  )
  expect_equal(barcode(small), expected[[1]])
  expect_equal(bar_points(signal, "x", 0, 1), 1:3)
})
