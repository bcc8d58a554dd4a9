# The regions of one phase, by flooding. Background that reaches the border is left out.
flooded_regions <- function(mask, background, corners) {
  pixels <- which(mask != background)
  places <- arrayInd(pixels, dim(mask))
  if (length(pixels) < 2) {
    groups <- seq_along(pixels)
  } else {
    distances <- stats::dist(places, if (corners) "maximum" else "manhattan")
    groups <- stats::cutree(stats::hclust(distances, "single"), h = 1)
  }
  border <- colSums(t(places) == 1 | t(places) == dim(mask)) > 0
  kept <- !background | !groups %in% groups[border]
  unname(split(pixels[kept], groups[kept]))
}

test_that("counts are those of the algebra, sizes those of the regions, in every turn", {
  skip_on_cran()
  withr::local_seed(1)
  for (round in 1:24) {
    sizes <- if (round %% 3 == 0) c(6, 7, 8) else c(13, 15)
    cells <- round %% 4 < 2
    share <- if (length(sizes) == 3) 0.85 else 0.6
    masks <- replicate(
      2, array(stats::runif(prod(sizes)) < share, sizes), simplify = FALSE
    )
    options <- list(
      through = c("union", "intersection")[round %% 2 + 1],
      construction = if (cells) "cell" else "vertex"
    )
    run <- function(masks) do.call(match_images, c(masks, options))
    m <- run(masks)
    # A second level, far from all else, keeps the core from seeing masks.
    grey <- lapply(masks, function(mask) {
      values <- array(NA, sizes + c(0, 2, 0)[seq_along(sizes)])
      values[slice.index(values, 2) <= sizes[2]] <- ifelse(mask, 0, NA)
      cubical_filtration(
        replace(values, length(values), 1), "sublevel", options$construction
      )
    })
    algebra <- match_images(grey[[1]], grey[[2]], options$through, method = "additive")
    algebra <- algebra[pmax(algebra$x_birth, algebra$y_birth, na.rm = TRUE) == 0, ]
    expect_equal(glance(m)[1:7], glance(algebra)[1:7])
    expect_equal(nrow(differences(m)), sum(algebra$status != "matched"))
    expect_equal(glance(m)$agreement, with(glance(m), {
      ifelse(x_bars + y_bars > 0, 2 * matched / (x_bars + y_bars), 1)
    }))
    alone <- differences(run(list(masks[[1]], masks[[1]] & FALSE)))
    top <- length(sizes) - 1
    for (background in c(FALSE, TRUE)) {
      regions <- flooded_regions(masks[[1]], background, background != cells)
      expect_equal(
        sort(alone$size[alone$dimension == background * top]), sort(lengths(regions))
      )
    }
    for (slack in c(1, 3, 50)) {
      expect_equal(
        nrow(differences(match_images(masks[[2]], masks[[2]], slack = slack))), 0
      )
    }
  }
})

test_that("the partner is the feature that shares the most pixels, never a speck", {
  skip_on_cran()
  withr::local_seed(2)
  from <- sqrt(outer((1:50 - 25)^2, (1:50 - 25)^2, `+`))
  ball <- sqrt(outer(from[14:36, 14:36]^2, (-11:11)^2, `+`))
  for (round in 1:10) {
    ragged <- list(from < 15, from + stats::rnorm(2500, sd = 1.5) < 15)
    inverted <- list(ball > 6, ball + stats::rnorm(23^3, sd = 0.8) > 6)
    for (pair in list(ragged, lapply(ragged, `!`), lapply(ragged, t), inverted)) {
      for (through in c("union", "intersection")) {
        expect_lt(
          max(0, differences(match_images(pair[[1]], pair[[2]], through))$size), 100
        )
      }
    }
  }
  m <- match_images(ragged[[1]], ragged[[2]])
  pair <- subset(m, dimension == 0 & status == "matched")
  expect_gt(length(bar_points(m, "y", 0, pair$y_bar)), 500)
  expect_output(print(m), "pixels +--")
})

test_that("planted errors are found, named and placed, under shifts up to the slack", {
  skip_on_cran()
  shifts <- list(
    c(0, 0), c(1, -1), c(2, 0), c(0, -2), c(-3, 2), c(4, 4), c(-4, 0), c(4, -4)
  )
  for (shift in shifts) {
    case <- planted_mask(shift)
    for (slack in list(max(abs(shift)), abs(shift), 4)) {
      expect_planted_errors(
        differences(match_images(case$x, case$y, slack = slack)), case
      )
    }
  }
  for (shift in list(c(0, 0, 0), c(0, 2, 0), c(4, -4, 4))) {
    case <- planted_volume(shift)
    m <- match_images(case$x, case$y, slack = max(abs(shift)))
    expect_planted_errors(differences(m), case)
  }
  torn <- subset(differences(m), change == "torn")
  expect_true(all(case$x[bar_points(torn)]))
  expect_equal(length(bar_points(torn)), torn$size)
})

test_that("slack changes partners only, and each number still finds its feature", {
  withr::local_seed(3)
  for (sizes in list(40, c(17, 1, 19), c(21, 18), c(9, 10, 11))) {
    for (share in c(0.3, 0.8)) {
      masks <- replicate(2, array(stats::runif(prod(sizes)) < share, sizes), FALSE)
      masks[[2]][seq_len(prod(sizes) / 2)] <- FALSE
      m <- match_images(masks[[1]], masks[[2]], slack = 1)
      counts <- c("dimension", "x_bars", "y_bars")
      expect_equal(glance(m)[counts], glance(do.call(match_images, masks))[counts])
      errors <- subset(differences(m), side == "x" & dimension == 0)
      sizes_found <- vapply(errors$bar, function(k) length(bar_points(m, "x", 0, k)), 1)
      expect_equal(sizes_found, errors$size)
    }
  }
  # No pixel can move along an axis of length 1.
  flat <- replicate(2, array(stats::runif(80) < 0.6, c(8, 1, 10)), FALSE)
  expect_equal(
    tidy(match_images(flat[[1]], flat[[2]], slack = c(0, 2, 0))),
    tidy(match_images(flat[[1]], flat[[2]]))
  )
})

test_that("slack is for masks", {
  mask <- planted_mask()$x
  expect_identical(match_images(mask, t(t(mask)), slack = 0), match_images(mask, mask))
  expect_refusal(match_images(volcano, volcano, slack = 1), "applies to masks")
  for (slack in list(-1, 0.5, 1:3, NA, "a")) {
    expect_refusal(match_images(mask, mask, slack = slack), "`slack`")
  }
})

test_that("volumes and maps are brought into line, or refused", {
  skip_if_not_installed("RNifti")
  cube <- array(0, c(8, 9, 10))
  cube[1:3, 1:2, 5] <- 1
  ras <- RNifti::asNifti(cube)
  RNifti::qform(ras) <- structure(diag(4), code = 2L)
  for (orientation in c("LAS", "PIR")) {
    turned <- ras
    RNifti::orientation(turned) <- orientation
    expect_equal(nrow(differences(suppressMessages(match_images(ras, turned)))), 0)
    files <- withr::local_tempfile(fileext = c(".nii", ".nii.gz"))
    Map(RNifti::writeNifti, list(ras, turned), files)
    masks <- lapply(files, function(file) read_image(file) > 0)
    expect_message(m <- match_images(masks[[1]], masks[[2]]), "is turned")
    expect_equal(glance(m)$matched, c(1, 0, 0))
    expect_equal(
      suppressMessages(score_segmentation(files[1], files[2]))$dice, c(1, 1, 1)
    )
  }
  coarse <- ras
  RNifti::pixdim(coarse) <- c(2, 1, 1)
  expect_refusal(match_images(ras, coarse), "1 x 1 x 1 and 2 x 1 x 1")
  expect_silent(match_images(array(c(as.array(coarse)), dim(coarse)) > 0, cube > 0))

  skip_if_not_installed("terra")
  skip_if_not_installed("spatstat.geom")
  map <- spatstat.geom::im(volcano)
  raster <- terra::rast(as.data.frame(map), type = "xyz")
  expect_equal(nrow(differences(suppressMessages(match_images(map, raster)))), 0)
  expect_refusal(match_images(map, terra::shift(raster, 5)), "different extents")
  expect_refusal(
    persistence_map(cubical_filtration(map), cubical_filtration(raster)), "terra rasters"
  )
})
