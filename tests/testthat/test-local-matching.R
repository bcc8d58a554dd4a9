local_pairs_in <- function(f, dimension = 0) {
  pairs_in(induced_matching(f, "local"), dimension)
}

test_that("every case of the local matching holds", {
  for (case in read_cases("local_maps.json")) {
    bars <- lapply(case[c("domain", "codomain")], case_rows, 2)
    f <- matrix_map(
      case_rows(case$matrix, nrow(bars$domain)), bars$domain, bars$codomain, case$modulus
    )
    expect_identical(local_pairs_in(f), sort_rows(case_rows(case$local, 4)))
  }
})

test_that("the local matching of a matrix is that of the definition, and is additive", {
  withr::local_seed(1)
  for (modulus in rep(c(2, 3, 7), 15)) {
    maps <- lapply(c(6, 40), function(steps) {
      random_matrix_map(modulus, random_bars(14, steps), random_bars(12, steps))
    })
    pairs <- lapply(maps, local_pairs_in)
    for (k in 1:2) {
      bars <- lapply(c("domain", "codomain"), barcode, x = maps[[k]])
      m <- induced_matching(maps[[k]], "local")
      expect_identical(
        m$codomain_bar[match(bars[[1]]$bar, m$domain_bar)],
        reference_local(as.matrix(map_matrix(maps[[k]])), bars[[1]], bars[[2]], modulus)
      )
      expect_setequal(
        m$codomain_bar[m$status == "matched"],
        subset(induced_matching(maps[[k]]), status == "matched")$codomain_bar
      )
    }
    expect_identical(
      local_pairs_in(do.call(direct_sum, maps)), sort_rows(do.call(rbind, pairs))
    )
  }
})

test_that("long columns that short ones clear get the partners of the definition", {
  withr::local_seed(7)
  sizes <- rep(c(200, 1, 2, 3), c(12, 40, 80, 80))
  for (modulus in c(3, 3, 5)) {
    entries <- vapply(sizes, function(size) {
      replace(double(240), sample(240, size), sample(modulus - 1, size, TRUE))
    }, double(240))
    long <- sizes > 3
    domain <- data.frame(
      birth = stats::runif(212, 1, 6) + 3 * long,
      death = stats::runif(212, 20, 30) + 9 * long
    )
    codomain <- data.frame(birth = 0, death = stats::runif(240, 10, 11))
    f <- matrix_map(entries, domain, codomain, modulus)
    bars <- lapply(c("domain", "codomain"), barcode, x = f)
    m <- induced_matching(f, "local")
    expect_identical(
      m$codomain_bar[match(bars[[1]]$bar, m$domain_bar)],
      reference_local(as.matrix(map_matrix(f)), bars[[1]], bars[[2]], modulus)
    )
  }
})

test_that("every engine gives the local matching of its own matrix", {
  withr::local_seed(2)
  noise <- function(sizes) array(stats::runif(prod(sizes)), sizes)
  for (modulus in c(2, 3)) {
    wholes <- list(
      rips_filtration(random_points(90, 3)), rips_filtration(random_points(400)),
      rips_filtration(random_points(80), weights = stats::runif(80, 0, 0.02)),
      alpha_filtration(random_points(300)), alpha_filtration(random_points(150, 3)),
      # A box that is periodic on all axes has a hole more, which test-holes.R covers.
      alpha_filtration(random_points(120), box = c(1, Inf))
    )
    maps <- lapply(wholes, function(x) {
      match_bars(x, sample(x$size, 0.7 * x$size), 2 - (x$size > 200), modulus = modulus)
    })
    for (sizes in list(60, c(20, 20), c(7, 7, 7))) {
      early <- noise(sizes)
      maps <- c(maps, list(persistence_map(
        cubical_filtration(early + noise(sizes) / 3), cubical_filtration(early),
        max_dim = length(sizes) - 1, modulus = modulus
      )))
    }
    for (f in maps) {
      for (dimension in unique(barcode(f, "domain")$dimension)) {
        expect_equal(
          local_pairs_in(f, dimension), reference_local_pairs(f, dimension, modulus)
        )
      }
    }
  }
})

test_that("the squares of a grid and the rings of a sheet are paired by place", {
  withr::local_seed(3)
  grid <- square_grid(7)
  for (kind in list(rips_filtration, alpha_filtration)) {
    for (sd in c(0.03, 0.001)) {
      m <- match_clouds(kind(shaken(grid, sd)), shaken(grid, sd))
      expect_equal(loop_offsets(m, 0.2) < 0.1, rep(TRUE, 36))
    }
    # All bars tie, and the points come in any order.
    for (shift in list(c(0.01, 0), c(0.02, 0.01), c(0, 0))) {
      m <- match_clouds(kind(grid), t(t(grid[sample(49), ]) + shift))
      expect_equal(loop_offsets(m, 0.2) < 0.1, rep(TRUE, 36))
    }
    sheet <- honeycomb(5)
    m <- match_clouds(kind(shaken(sheet, 0.015)), shaken(sheet, 0.015))
    expect_equal(loop_offsets(m, 0.5) < 0.1, rep(TRUE, 12))
  }
  additive <- match_clouds(shaken(grid, 0.001), shaken(grid, 0.001), method = "additive")
  long <- subset(additive, dimension == 1 & x_death - x_birth > 0.2)
  expect_identical(loop_offsets(additive, 0.2) > 0.1, long$traded)
  expect_gt(sum(long$traded), 5)
})

test_that("equal spots are paired by place, as components and as holes", {
  withr::local_seed(4)
  spots <- outer(1:48, 1:48, function(i, j) sinpi(i / 12)^2 * sinpi(j / 12)^2)
  spot_of <- function(pixels) (arrayInd(pixels, dim(spots)) %/% 12) %*% c(1, 10)
  for (coarse in list(identity, function(x) round(20 * x) / 20)) {
    images <- replicate(2, coarse(shaken(spots, 0.01)), simplify = FALSE)
    for (through in c("union", "intersection")) {
      bright <- match_images(images[[1]], images[[2]], through, "superlevel")
      bright <- subset(bright, dimension == 0 & x_birth - x_death > 0.5)
      expect_equal(spot_of(bright$x_birth_pixel), spot_of(bright$y_birth_pixel))
      holes <- match_images(images[[1]], images[[2]], through)
      holes <- subset(holes, dimension == 1 & x_death - x_birth > 0.5)
      expect_equal(spot_of(holes$x_death_pixel), spot_of(holes$y_death_pixel))
      expect_equal(c(nrow(bright), nrow(holes)), c(16, 16))
    }
  }
})

test_that("of two holes side by side, the filled one is named and drawn", {
  withr::local_seed(5)
  z <- holes_side_by_side()
  for (method in c("additive", "local")) {
    m <- match_bars(z$points, !z$filling, method = method)
    filled <- subset(differences(m), dimension == 1)[1, ]
    expect_lt(abs(mean(z$points[bar_points(filled, tight = TRUE), 1]) - 3.4), 0.7)
    loops <- autoplot(m, "cycles", n = 2)$layers[[2]]$data
    paired <- loops[grepl(" to #[0-9]+$", loops$pair), ]
    expect_lt(max(abs(tapply(paired$x, paired$panel, mean) - 6.5)), 0.7)
  }
  additive <- subset(match_bars(z$points, !z$filling), dimension == 1)[1:2, ]
  expect_identical(additive$traded, c(TRUE, TRUE))
  expect_output(print(additive), "method additive.*->\\*.*traded")
  expect_null(m[["traded"]])
})

test_that("a bright spot that is missing has a finite size, though it never dies", {
  spot <- function(at, height) height * exp(-(1:60 - at)^2 / 20)
  m <- match_images(spot(15, 3) + spot(45, 2), spot(45, 2), direction = "superlevel")
  found <- differences(m)
  expect_identical(as.character(found$change[1]), "missed")
  expect_identical(found$at[1], 15L)
  expect_equal(found$size[1], 3, tolerance = 0.01)
})

test_that("a bar has one number in every result", {
  withr::local_seed(6)
  expect_own_numbers <- function(m, side, alone) {
    expect_equal(barcode(m, side), barcode(alone))
    for (dimension in 0:1) {
      bar <- utils::head(which(barcode(alone)$dimension == dimension), 6)
      for (bar in barcode(alone)$bar[bar]) {
        expect_identical(
          bar_points(m, side, dimension, bar, tight = TRUE),
          bar_points(alone, dimension = dimension, bar = bar, tight = TRUE)
        )
      }
    }
  }
  for (x in list(random_points(60), square_grid(5), alpha_filtration(square_grid(5)))) {
    expect_own_numbers(match_bars(x, 1:25), "codomain", x)
    expect_own_numbers(match_clouds(x, random_points(20)), "x", x)
    expect_own_numbers(match_clouds(random_points(20), x, method = "additive"), "y", x)
  }
  masks <- replicate(2, matrix(stats::runif(400) < 0.45, 20), simplify = FALSE)
  for (slack in 0:1) {
    m <- match_images(masks[[1]], masks[[2]], slack = slack)
    expect_own_numbers(m, "y", cubical_filtration(masks[[2]]))
  }
  # The subset's endpoint lies within the tolerance of two that differ in the whole set.
  edges <- rbind(ring(4, 1.16), data.frame(from = c(5:8, 1, 5), to = c(6:8, 5, 3, 7),
    time = c(1, 1, 1, 1, 2, 3)
  ))
  whole <- flag_filtration(edges)
  part <- flag_filtration(transform(edges[5:8, ], time = 1.08), births = double(8))
  f <- persistence_map(part, whole, tolerance = 0.1)
  expect_identical(subset(barcode(f, "codomain"), dimension == 1)$death, c(3, 2))
  expect_identical(subset(barcode(whole, tolerance = 0.1), dimension == 1)$death, c(3, 2))
})

test_that("tight loops after a collapse die with their bars", {
  withr::local_seed(7)
  for (draw in 1:12) {
    ends <- t(utils::combn(9, 2))[sample(36, 19), ]
    g <- flag_filtration(unname(cbind(ends, sample(4, 19, TRUE))), double(9))
    m <- match_bars(collapse_edges(g), 1:8)
    bars <- subset(barcode(m, "codomain"), dimension == 1)
    deaths <- vapply(bars$bar, function(bar) {
      loop <- cycles(m, "codomain", bar = bar, tight = TRUE)
      path <- flag_filtration(ring(nrow(loop), loop$scale))
      subset(image_barcode(persistence_map(path, g, loop$vertex)), dimension == 1)$death
    }, 1)
    expect_identical(deaths, bars$death)
  }
})
