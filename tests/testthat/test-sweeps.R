hard_clouds <- function(n) {
  angle <- stats::runif(n, 0, 2 * pi)
  holes <- random_points(3 * n)
  for (radius in c(0.2, 0.12, 0.08, 0.05, 0.05)) {
    centre <- stats::runif(2, 0.2, 0.8)
    holes <- holes[colSums((t(holes) - centre)^2) > radius^2, ]
  }
  side <- round(sqrt(n))
  lattice <- as.matrix(expand.grid(1:side, 1:side)) / 10
  ball <- sphere_points(n)
  list(
    holes = holes[seq_len(n), ], circle = polygon(n), sphere = ball,
    lattice = lattice[rowSums((lattice - side / 20)^2) > side^2 / 1500, ],
    rounded = round(stats::runif(n, 1, 2) * cbind(cos(angle), sin(angle)), 1),
    cubic = round(3 * ball), tails = matrix(stats::rt(2 * n, 2), n),
    knot = cbind(
      sin(angle) + 2 * sin(2 * angle), cos(angle) - 2 * cos(2 * angle), sin(3 * angle)
    ),
    rings = rbind(polygon(n / 2) + 0.1 * random_points(n / 2), polygon(n / 2, 0.4) + 1.3),
    twins = 1e9 + rbind(ball, ball + 1e-7), tiny = 1e-150 * random_points(n, 3),
    blob = round(matrix(stats::rnorm(3 * n), n), 1)
  )
}

test_that("the sweeps for few coordinates find the matchings of the windows", {
  skip_on_cran()
  withr::local_seed(1)
  for (x in hard_clouds(300)) {
    rows <- sample(nrow(x), 0.7 * nrow(x))
    for (threshold in c(Inf, stats::median(dist(x)))) {
      run <- function(sweep) {
        local_route(sweep = sweep)
        match_bars(x, rows, threshold = threshold, modulus = 3)
      }
      expected <- run("windows")
      for (sweep in c("tree", "node_pairs", "axes", if (ncol(x) == 2) "plane")) {
        m <- run(sweep)
        expect_same_matching(m, expected, tolerance = 0)
        if (any(!is.na(m$codomain_bar[m$dimension == 1]))) {
          expect_closed(cycles(m, "codomain"))
        }
      }
    }
  }
})

surfaces <- function(n) {
  angle <- stats::runif(n, 0, 2 * pi)
  round_it <- cbind(cos(angle), sin(angle))
  tube <- stats::runif(n, 0, 2 * pi)
  walls <- cbind(round(2 * stats::runif(n)) / 2, random_points(n))
  walls[seq_len(n / 2), 1:2] <- walls[seq_len(n / 2), 2:1]
  list(
    walls = walls, torus = cbind((2 + cos(tube)) * round_it, sin(tube)),
    pipe = cbind(round_it %*% diag(c(2, 1)), tube), sheets = cbind(angle, tube, 0:1)
  )
}

test_that("the axes find the matchings of the windows, on ties and far from 0 too", {
  skip_on_cran()
  withr::local_seed(7)
  turn <- qr.Q(qr(random_points(3, 3)))
  for (n in c(20, 60, 150, 400)) {
    for (x in surfaces(n)) {
      voxels <- round(4 * x / stats::sd(x))
      twins <- rbind(voxels, voxels[1:5, ] * (1 + 1e-15))
      for (y in list(x, voxels, voxels %*% turn, 1e8 + voxels / 10, twins)) {
        run <- function(sweep) {
          local_route(sweep = sweep)
          match_bars(y, seq_len(nrow(y)) %% 3 > 0, modulus = 3)
        }
        expect_same_matching(run("axes"), run("windows"), tolerance = 0)
      }
    }
  }
})

test_that("near twins leave the axes in use, and change no matching", {
  skip_on_cran()
  withr::local_seed(8)
  stages <- local_stages()
  local_route(sweep = "axes")
  for (x in rep(surfaces(250), 3)) {
    y <- rbind(x, x[1:4, ] + 10^-c(16, 15, 14, 10) * stats::rnorm(12))
    expect_equal(
      as.data.frame(barcode(y, tolerance = 0)),
      as.data.frame(barcode(dist(y), tolerance = 0)), tolerance = 1e-14
    )
  }
  expect_gte(sum(stages() == "triangulation"), 9)
})

test_that("the axes end a loop at a triangle with the odd point of the tree", {
  local_route(sweep = "axes")
  for (n in c(3, 5, 7)) {
    x <- cbind(polygon(3 * n), 0)
    expect_equal(bars_in(barcode(x), 1), cbind(2 * sinpi(1 / (3 * n)), sqrt(3)))
  }
})

test_that("faces with many corners find the matchings of the windows", {
  withr::local_seed(5)
  for (lobes in 0:7) {
    angle <- stats::runif(900, 0, 2 * pi)
    radius <- 1 + 0.4 * sin(lobes * angle) + stats::runif(900, 0, 0.02)
    x <- radius * cbind(cos(angle), stats::runif(1, 0.3, 1) * sin(angle))
    if (lobes %% 2 == 1) x <- round(x, 2)
    # The subsets of 700 and 707 points get few steps, and go to the tree sweep.
    rows <- sample(900, 700 + lobes)
    run <- function(sweep) {
      local_route(sweep = sweep)
      match_bars(x, rows)
    }
    expect_same_matching(run("plane"), run("windows"), tolerance = 0)
  }
})

test_that("thin outlines and very uneven points find the matchings of the windows", {
  skip_on_cran()
  withr::local_seed(6)
  angle <- stats::runif(1300, 0, 2 * pi)
  round_it <- cbind(cos(angle), sin(angle))
  square <- round_it / pmax(abs(round_it[, 1]), abs(round_it[, 2]))
  clouds <- list(
    round_it, round_it %*% diag(c(3, 1)), square, round(square, 3), polygon(1200),
    (1 + 0.3 * sin(3 * angle)) * round_it, exp(5 * matrix(stats::rnorm(2000), 1000)),
    rbind(round_it, round_it[1:200, ] + 1e-9 * cbind(-sin(angle), cos(angle))[1:200, ]),
    rbind(square, square[1:200, ] * (1 + 2e-16))
  )
  for (x in clouds) {
    run <- function(sweep) {
      local_route(sweep = sweep)
      match_bars(x, seq_len(nrow(x)) %% 10 > 0, tolerance = 0)
    }
    expect_same_matching(run("plane"), run("windows"), tolerance = 0)
  }
})

test_that("outlines of different sizes end their loops, under a threshold too", {
  skip_on_cran()
  withr::local_seed(9)
  angle <- stats::runif(1100, 0, 2 * pi)
  round_it <- cbind(cos(angle), sin(angle))
  hexagon <- round_it / cos(angle %% (pi / 3) - pi / 6)
  x <- rbind(hexagon, (0.7 + 0.1 * sin(angle)) * round_it + 3, random_points(200) - 3)
  for (threshold in c(Inf, 1.5, 1.735)) {
    run <- function(sweep) {
      local_route(sweep = sweep)
      match_bars(x, seq_len(nrow(x)) %% 20 > 0, threshold = threshold)
    }
    expect_same_matching(run("plane"), run("windows"), tolerance = 0)
  }
})

test_that("the tree sweep takes over where the search for chords runs out of work", {
  skip_on_cran()
  withr::local_seed(10)
  # Under a forced route, a multiple of seven points gets few steps.
  angle <- stats::runif(1400, 0, 2 * pi)
  round_it <- cbind(cos(angle), sin(angle))
  hexagon <- round_it / cos(angle %% (pi / 3) - pi / 6)
  for (x in list(hexagon, rbind(round_it, 0.9 * hexagon + 3, random_points(140) - 3))) {
    run <- function(sweep) {
      local_route(sweep = sweep)
      match_bars(x, seq_len(nrow(x)) %% 2 == 0)
    }
    expected <- run("windows")
    stages <- local_stages()
    expect_same_matching(run("plane"), expected, tolerance = 0)
    # The faces of the plane need no cohomology.
    expect_match(stages(), "codomain: cohomology", all = FALSE)
  }
})

test_that("thin faces and ties in the plane find the matchings of the windows", {
  withr::local_seed(11)
  for (gap in 10^-c(5, 9, 12, 15)) {
    x <- random_points(40)
    grid <- matrix(sample(14, 320, TRUE), 160)
    clouds <- list(
      rbind(x, x + gap), rbind(x, x + gap, x + 2 * gap, x + gap * stats::rnorm(80)),
      grid %*% rbind(c(1, 0), c(0.5, sqrt(3) / 2)), grid + gap * stats::rnorm(320)
    )
    for (x in clouds) {
      threshold <- sample(c(Inf, sort(dist(x))[5 * nrow(x)]), 1)
      run <- function(sweep) {
        local_route(sweep = sweep)
        match_bars(x, seq_len(nrow(x)) %% 4 > 0, 1, threshold, 3, tolerance = 0)
      }
      expect_same_matching(run("plane"), run("windows"), tolerance = 0)
    }
  }
})

test_that("the cycles of planar faces live exactly as long as their bars", {
  withr::local_seed(12)
  local_route(sweep = "plane")
  for (threshold in c(Inf, Inf, 1, 1.2)) {
    x <- rbind(polygon(11), 0.9 * polygon(7) + 1.1) + 0.2 * random_points(18)
    lengths <- as.matrix(dist(x))
    homology <- reference_homology(replace(lengths, lengths > threshold, Inf), 1, 3)
    f <- rips_filtration(x, threshold)
    bars <- barcode(f, modulus = 3)
    for (k in which(bars$dimension == 1)) {
      cycle <- cycle_vector(homology, cycles(f, bar = bars$bar[k], modulus = 3), 3)
      expect_equal(lifetime(homology, cycle, 3), c(bars$birth[k], bars$death[k]))
    }
  }
})

test_that("the windows find the matchings of a sweep over every edge", {
  withr::local_seed(3)
  n <- 300
  clouds <- list(
    matrix(stats::rnorm(16 * n), n), round(matrix(stats::rnorm(8 * n), n)),
    matrix(stats::rbinom(20 * n, 1, 0.3), n), cbind(polygon(n), random_points(n, 6) / 2)
  )
  for (x in clouds) {
    for (threshold in c(Inf, stats::quantile(dist(x), 0.05))) {
      run <- function(sweep) {
        local_route(sweep = sweep)
        match_bars(x, 1:270, threshold = threshold, modulus = 3)
      }
      expect_same_matching(run("windows"), run("whole"), tolerance = 0)
    }
  }
})

test_that("the tree sweep's cycles live exactly as long as their bars", {
  skip_on_cran()
  withr::local_seed(2)
  local_route(sweep = "tree")
  for (round in 1:4) {
    x <- round(polygon(17) + 0.5 * random_points(17), 1)
    homology <- reference_homology(as.matrix(dist(x)), 1, 3)
    bars <- barcode(x, modulus = 3)
    for (k in which(bars$dimension == 1)) {
      cycle <- cycle_vector(homology, cycles(x, bar = bars$bar[k], modulus = 3), 3)
      expect_equal(lifetime(homology, cycle, 3), c(bars$birth[k], bars$death[k]))
    }
  }
})

test_that("a large cloud needs no threshold, and little memory", {
  skip_on_cran()
  withr::local_options(barmatch.memory = 1e8)
  n <- 30000
  bars <- barcode(polygon(n))
  expect_equal(bars_in(bars, 1), cbind(2 * sinpi(1 / n), sqrt(3)))
})

uneven_clouds <- function(n) {
  centres <- matrix(stats::rnorm(30, sd = 5), 10)
  angle <- stats::runif(n, 1.5 * pi, 4.5 * pi)
  list(
    mixture = centres[sample(10, n, TRUE), ] + stats::rnorm(3 * n) * 0.2^stats::runif(n),
    walk = apply(matrix(stats::rnorm(3 * n), n), 2, cumsum),
    tails = matrix(stats::rcauchy(3 * n), n),
    roll = cbind(angle * cos(angle), stats::runif(n, 0, 21), angle * sin(angle))
  )
}

test_that("the settings for large clouds find the matchings of the windows", {
  skip_on_cran()
  withr::local_seed(4)
  clouds <- c(uneven_clouds(4200), surfaces(4200)[c("walls", "torus")])
  for (x in c(clouds, list(clouds$walk[, 1:2], round(clouds$mixture[, 1:2], 2)))) {
    rows <- sample(nrow(x), 4100)
    m <- match_bars(x, rows)
    (function() {
      local_route(sweep = "windows")
      expect_same_matching(m, match_bars(x, rows), tolerance = 0)
    })()
  }
})

test_that("the tree hands over to the windows, or refuses if they do not fit", {
  skip_on_cran()
  withr::local_seed(5)
  angle <- stats::runif(4200, 0, 2 * pi)
  x <- cbind(cos(angle), sin(angle), stats::runif(4200, 0, 2))
  # Two points whose distance is near underflow rule out the axes.
  x[1:2, ] <- cbind(1, 0, c(0, 1e-120))
  expected <- barcode(dist(x), tolerance = 0)
  stages <- local_stages()
  expect_equal(as.data.frame(barcode(x, tolerance = 0)), as.data.frame(expected))
  expect_match(stages(), "handing over", all = FALSE)
  withr::local_options(barmatch.memory = 1.1e7, barmatch.work = 1e6)
  expect_error(barcode(x), "more work.*landmarks = 2000", class = "barmatch_limit_error")
  expect_error(match_bars(x, 1:9), "landmarks = 2000", class = "barmatch_limit_error")
})

test_that("short codes in place of distances change no matching", {
  withr::local_seed(6)
  n <- 300
  clusters <- matrix(stats::rnorm(8 * n), n) + 30 * diag(8)[sample(8, n, TRUE), ]
  tails <- matrix(stats::rcauchy(5 * n)^3, n)
  for (x in list(clusters, round(clusters), tails, dist(round(tails)), 0 * clusters)) {
    for (threshold in c(Inf, 4)) {
      run <- function(storage) {
        local_route(storage = storage, sweep = "windows")
        match_bars(x, 31:n, threshold = threshold, modulus = 3)
      }
      expect_same_matching(run("coded"), run("matrix"), tolerance = 0)
    }
  }
})

test_that("a blemish in the plane changes no pair that the other sweeps find", {
  withr::local_seed(11)
  turn <- seq(0, 2 * pi, length.out = 150)
  oval <- cbind(2 * cos(turn), sin(turn))
  twins <- oval[1:20, ] + 10^-sample(9:16, 40, TRUE) * rnorm(40)
  grid <- as.matrix(expand.grid(1:9, 1:9))
  for (x in list(
    oval, rbind(oval, -9999), rbind(oval, 1e9), rbind(oval, twins), cbind(7, oval),
    rbind(grid, cbind(grid[, 1] + 1e-11, grid[, 2])[1:30 * 2, ])
  )) {
    rows <- union(sample(nrow(x), 70), nrow(x))
    found <- lapply(c("plane", "whole"), function(sweep) {
      local_route(sweep = sweep)
      match_bars(x, rows, tolerance = 0)
    })
    expect_same_matching(found[[1]], found[[2]])
  }
})
