case_image <- function(case, side) {
  values <- vapply(case[[side]], function(x) as.double(x %||% NA), 1)
  cubical_filtration(array(values, unlist(case$dim)), "sublevel", case$construction)
}

random_image <- function(sizes, levels = 5) {
  I(array(sample(c(seq_len(levels), NA), prod(sizes), TRUE, c(rep(3, levels), 1)), sizes))
}

# The flag filtration of the 8 or 26 neighbours.
king_graph <- function(x) {
  near <- as.matrix(dist(arrayInd(seq_along(x), dim(x)), "maximum")) == 1
  flag_filtration(unname(which(near & upper.tri(near), arr.ind = TRUE)), c(x))
}

test_that("maps of images have the invariants that the definitions give", {
  skip_on_cran()
  for (case in read_cases("image_maps.json")) {
    codomain <- case_image(case, "codomain")
    prepared <- prepare_codomain(codomain, case$max_dim, modulus = case$modulus)
    for (target in list(codomain, prepared)) {
      f <- persistence_map(
        case_image(case, "domain"), target, NULL, case$max_dim, case$modulus
      )
      for (d in 0:case$max_dim) expect_case(f, case$expected[[d + 1]], d, case$name)
    }
  }
})

test_that("the cell construction is the flag filtration of all neighbours", {
  skip_on_cran()
  withr::local_seed(1)
  for (sizes in list(c(9, 11), c(12, 7), c(5, 6, 5), c(6, 5, 7))) {
    x <- array(sample(12, prod(sizes), TRUE)^2, sizes)
    x <- if (length(sizes) == 3) pmin(x, 20) + 30 * (x > 20) * runif(x) else x
    rows <- which(runif(x) < 0.8)
    expect_same_invariants(
      match_bars(cubical_filtration(x, construction = "cell"), rows, 2, modulus = 3),
      match_bars(king_graph(x), rows, 2, modulus = 3), 0:2
    )
  }
})

test_that("flips, transposes and threads change nothing", {
  skip_on_cran()
  withr::local_seed(2)
  for (construction in c("vertex", "cell")) {
    x <- random_image(c(9, 8, 10))
    y <- random_image(c(9, 8, 10))
    moves <- list(aperm, function(x) x[9:1, , ], function(x) aperm(x, c(2, 1, 3)))
    for (through in c("union", "intersection")) {
      rows <- function(move, ...) {
        intervals_of(match_images(
          move(x), move(y), through, "sublevel", construction, ..., method = "additive"
        ))[1:7]
      }
      for (move in moves) expect_identical(rows(move, threads = 1), rows(identity))
    }
  }
})

test_that("an image that is paired in several slices has the bars of its transpose", {
  withr::local_seed(4)
  for (sizes in list(c(20, 21, 90), c(3, 9000))) {
    x <- random_image(sizes)
    for (construction in c("vertex", "cell")) {
      bars <- function(x) barcode(cubical_filtration(x, "sublevel", construction))
      expect_identical(as.data.frame(bars(aperm(x))), as.data.frame(bars(x)))
    }
  }
})

test_that("cycles are closed, and their pixels are there at birth", {
  withr::local_seed(3)
  for (construction in c("vertex", "cell")) {
    for (sizes in list(c(14, 15), c(8, 9, 8))) {
      x <- array(sample(9, prod(sizes), TRUE, 9:1), sizes)
      image <- cubical_filtration(x, construction = construction)
      bars <- barcode(image, 2, 3, locate = TRUE)
      expect_equal(x[bars$birth_pixel], bars$birth)
      expect_equal(x[bars$death_pixel], replace(bars$death, bars$death == Inf, NA))
      for (d in seq_along(sizes[-1])) {
        found <- cycles(image, dimension = d, max_dim = 2, modulus = 3)
        expect_closed(found)
        last <- apply(matrix(x[c(cycle_vertices(found))], nrow(found)), 1, max)
        expect_equal(
          c(tapply(last, found$bar, max), use.names = FALSE), bars_in(bars, d)[, 1]
        )
      }
    }
  }
})

test_that("superlevel results are in the image's own values", {
  hill <- cubical_filtration(volcano, "superlevel")
  bars <- barcode(hill)
  mirror <- barcode(cubical_filtration(-volcano))
  expect_equal(bars[2:3], -mirror[2:3], ignore_attr = TRUE)
  expect_equal(bars$death[bars$birth == 195], -Inf)
  expect_true(all(barcode(hill, threshold = 170)$birth >= 170))
  m <- match_bars(hill, row(volcano) <= 40)
  expect_true(all(tidy(m)$codomain_persistence > 0, na.rm = TRUE))
  expect_true(all(cokernel_barcode(m)$birth > cokernel_barcode(m)$death))
  expect_equal(barcode(direct_sum(m), "codomain"), barcode(m, "codomain"))
  expect_equal(convert_barcode(bars, "ripserr")$death, -bars$death)
  expect_equal(
    subset_quality(hill, row(volcano) <= 40)$mixup,
    subset_quality(cubical_filtration(-volcano), row(volcano) <= 40)$mixup
  )
  expect_refusal(direct_sum(m, match_bars(1:3, 1)), "rise")
})

test_that("signals, masks and absent pixels are read as documented", {
  signal <- ts(c(3, 1, 4, 2, NaN, 5, Inf, 0))
  expect_equal(
    bars_in(barcode(cubical_filtration(signal))),
    cbind(c(0, 1, 2, 5), c(Inf, Inf, 4, Inf))
  )
  ring <- matrix(c(TRUE, TRUE, TRUE, TRUE, NA, TRUE, TRUE, TRUE, TRUE), 3)
  expect_equal(barcode(cubical_filtration(ring))$death, c(Inf, Inf))
  expect_equal(nrow(barcode(cubical_filtration(matrix(FALSE, 3, 3)))), 0)
  expect_equal(barcode(cubical_filtration(7))$birth, 7)
  image <- cubical_filtration(volcano)
  low <- volcano < 150
  expect_same_matching(
    match_bars(image, low), match_bars(image, which(low, arr.ind = TRUE))
  )
  expect_refusal(match_bars(image, t(low)), "87 x 61")
  expect_refusal(match_bars(image, low + 0), "subset > 0")
  expect_refusal(cubical_filtration(c(1, -Inf)), "-Inf in pixel 2")
  expect_refusal(cubical_filtration(c(1, Inf), "superlevel"), "Inf in pixel 2")
  expect_refusal(persistence_map(image, cubical_filtration(volcano + 1)), "match_images")
  expect_refusal(persistence_map(image, cubical_filtration(t(volcano))), "61 x 87")
  expect_refusal(persistence_map(image, unit_square), "no map")
})

test_that("colour never passes for a thin volume", {
  withr::local_seed(4)
  colour <- array(runif(300), c(10, 10, 3))
  expect_refusal(cubical_filtration(colour), "colour channels")
  expect_equal(cubical_filtration(I(colour))$sizes, c(10, 10, 3))
  expect_refusal(cubical_filtration(aperm(colour)), "dimension 1 may")
  expect_equal(cubical_filtration(colour[1:4, , ])$sizes, c(4, 10, 3))
  expect_equal(
    cubical_filtration(lapply(1:3, function(k) colour[, , k]))$values, c(colour)
  )
  grey <- cubical_filtration(colour[, , c(1, 1, 1)])
  expect_identical(grey, cubical_filtration(colour[, , 1]))
  expect_refusal(cubical_filtration(array(0, c(5, 5, 5, 5))), "three dimensions")
  expect_refusal(cubical_filtration("a.png"), "read_image")
})

test_that("rasters and spatstat images are their pixels", {
  skip_on_cran()
  skip_if_not_installed("terra")
  skip_if_not_installed("spatstat.geom")
  plain <- cubical_filtration(volcano)
  raster <- terra::rast(volcano)
  hill <- cubical_filtration(raster, "superlevel")
  expect_identical(-hill$values, c(terra::values(raster)))
  crater <- holes(hill)
  expect_equal(volcano[crater$row, crater$column], crater$death)
  expect_gte(min(raster[bar_points(crater)]), crater$scale)
  for (high in list(raster > 150, terra::cells(terra::ifel(raster > 150, 1, NA)))) {
    expect_equal(glance(match_bars(hill, high)), glance(match_bars(hill, volcano > 150)))
  }
  expect_equal(nrow(differences(match_images(raster, volcano))), 0)
  expect_plot(autoplot(match_images(raster > 150, volcano > 160), "cycles"))
  expect_identical(cubical_filtration(spatstat.geom::im(volcano))$values, plain$values)
  expect_refusal(cubical_filtration(terra::rast(array(0, c(5, 5, 2)))), "2 layers")
})
