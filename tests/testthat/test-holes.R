# The pixels that a plain flood reaches from `start` among those later than `scale`, and
# the pixels next to them. With `corners`, pixels that share a corner are neighbours.
flooded <- function(x, start, scale, corners) {
  places <- arrayInd(seq_along(x), dim(x))
  near <- as.matrix(dist(places, if (corners) "maximum" else "manhattan")) <= 1
  region <- seq_along(x) == start
  repeat {
    reached <- c(near %*% region > 0)
    if (identical(reached & c(x) > scale, region)) {
      return(list(region = which(region), lining = which(reached & !region)))
    }
    region <- reached & c(x) > scale
  }
}

# The same among the triangles whose circles are empty, for points in general position.
flooded_triangles <- function(x, centre, scale) {
  triangles <- t(utils::combn(nrow(x), 3))
  circles <- t(apply(triangles, 1, function(k) {
    sides <- sweep(x[k[-1], ], 2, x[k[1], ])
    own <- x[k[1], ] + solve(2 * sides, rowSums(sides^2))
    distances <- sqrt(colSums((t(x) - own)^2))
    c(own, all(distances[-k] > distances[k[1]]), abs(det(sides)) / 2, distances[k[1]])
  }))
  triangles <- triangles[circles[, 3] == 1, ]
  circles <- circles[circles[, 3] == 1, ]
  open <- outer(seq_len(nrow(circles)), seq_len(nrow(circles)), Vectorize(function(i, j) {
    edge <- intersect(triangles[i, ], triangles[j, ])
    if (length(edge) != 2) {
      return(i == j)
    }
    own <- c(dist(x[edge, ]))
    within <- sum(sqrt(colSums((t(x[-edge, ]) - colMeans(x[edge, ]))^2)) < own / 2)
    (if (within == 0) own else 2 * min(circles[c(i, j), 5])) > scale
  }))
  region <- seq_len(nrow(circles)) == which.min(colSums((t(circles[, 1:2]) - centre)^2))
  for (step in seq_along(region)) region <- c(open %*% region > 0)
  list(lining = sort(unique(c(triangles[region, ]))), area = sum(circles[region, 4]))
}

cubic_crystal <- function(n, sd = 0) shaken(as.matrix(expand.grid(1:n, 1:n, 1:n)), sd)

test_that("the holes of images are those of a plain flood, on ties too", {
  skip_on_cran()
  withr::local_seed(1)
  checked <- 0
  for (sizes in list(c(10, 11), c(6, 7, 6))) {
    for (construction in c("vertex", "cell")) {
      x <- array(sample(0:6, prod(sizes), TRUE, c(9, 9, 2, 1, 1, 1, 1)), sizes)
      h <- holes(cubical_filtration(x, "sublevel", construction))
      bars <- subset(
        barcode(cubical_filtration(x, "sub", construction)), dimension == h$dimension[1]
      )
      expect_equal(
        h[order(h$bar), c("birth", "death")], bars[c("birth", "death")],
        ignore_attr = TRUE
      )
      for (k in seq_len(nrow(h))) {
        place <- as.matrix(tidy(h)[k, 5 + seq_along(sizes)])
        start <- array(seq_along(x), sizes)[place]
        expected <- flooded(x, start, h$scale[k], construction == "vertex")
        expect_equal(c(x[start], h$volume[k]), c(h$death[k], length(expected$region)))
        expect_equal(bar_points(h[k, ]), expected$lining)
        checked <- checked + 1
      }
    }
  }
  expect_gt(checked, 20)
})

test_that("the holes of points are those of a plain flood", {
  skip_on_cran()
  withr::local_seed(2)
  x <- random_points(22)
  h <- holes(x)
  expect_gt(nrow(h), 5)
  for (k in seq_len(nrow(h))) {
    expected <- flooded_triangles(x, c(h$V1[k], h$V2[k]), h$scale[k])
    expect_equal(bar_points(h[k, ]), expected$lining)
    expect_equal(h$volume[k], expected$area)
  }
  expect_equal(c(h$radius, h$window), c(h$death, h$birth) / 2)
})

test_that("a crystal has each of its cells, with the deepest as bar 0", {
  withr::local_seed(3)
  for (sd in c(0, 0.005)) {
    f <- alpha_filtration(cubic_crystal(3, sd), box = c(3, 3, 3))
    h <- holes(f, min_length = 0.1)
    expect_equal(c(nrow(h), sum(h$bar == 0)), c(27, 1))
    expect_equal(h$points, rep(8, 27))
    expect_equal(h$radius, rep(sqrt(3) / 2, 27), tolerance = 0.02)
    expect_equal(h$window, rep(sqrt(2) / 2, 27), tolerance = 0.02)
    expect_false(0 %in% barcode(f, max_dim = 2)$bar)
    wall <- cycles(h[h$bar == 0, ])
    expect_equal(nrow(wall), 12)
    expect_lt(max(dist(wall[c("Var1", "Var2", "Var3")])), 1.8)
    expect_equal(
      bar_points(f, dimension = 2, bar = h$bar[2], tight = TRUE), bar_points(h[2, ])
    )
  }
})

test_that("radius is the distance to the nearest surface, whatever the radii", {
  withr::local_seed(4)
  x <- 4 * random_points(60, 3)
  radii <- stats::runif(60, 0, 0.6)
  h <- holes(x, radii = radii)
  nearest <- apply(
    tidy(h)[6:8], 1, function(at) min(sqrt(colSums((t(x) - at)^2)) - radii)
  )
  expect_equal(h$radius, nearest, ignore_attr = TRUE)
})

test_that("the deepest hole takes part in local matchings, differences and tracks", {
  withr::local_seed(5)
  x <- cubic_crystal(4, 0.005)
  make <- function(x, side = 4) alpha_filtration(x, box = rep(side, 3))
  m <- match_bars(make(x), -22, max_dim = 2)
  expect_false(0 %in% c(m$domain_bar, m$codomain_bar))
  filled <- subset(differences(m), dimension == 2)[1, ]
  expect_equal(filled$bar, 0)
  expect_true(all((22 + c(-16, -4, -1, 1, 4, 16)) %in% bar_points(filled)))
  expect_equal(subset(holes(m, min_length = 0.1), inside > 0)$bar, 0)
  expect_plot(autoplot(differences(m), dimension = 2))
  both <- match_clouds(make(x), make(cubic_crystal(4, 0.005)), max_dim = 2)
  h <- lapply(c("x", "y"), holes, x = both, min_length = 0.1)
  partners <- h[[2]][match(h[[1]]$partner, h[[2]]$bar), ]
  expect_equal(nrow(partners), 64)
  expect_lt(max(abs(tidy(h[[1]])[6:8] - tidy(partners)[6:8])), 0.1)
  frames <- lapply(
    4 * c(1, 0.99, 1.02), function(a) make(cubic_crystal(4, 0.005) * a / 4, a)
  )
  tracks <- track_bars(frames, max_dim = 2, min_length = 0.1)
  cages <- subset(tracks, dimension == 2 & death < Inf)
  expect_equal(c(table(cages$track)), rep(3, 64), ignore_attr = TRUE)
  expect_equal(unique(cages$points), 8)
  expect_output(print(tracks), "mean box")
  expect_setequal(holes(tracks, frame = 2, min_length = 0.1)$track, cages$track)
})

test_that("tracks never jump, and each ring of a vibrating sheet ends where it began", {
  skip_on_cran()
  withr::local_seed(1)
  jumps <- function(tracks, degree) {
    rows <- subset(tidy(tracks), dimension == degree & death < Inf)
    steps <- merge(rows, transform(rows, frame = frame - 1), by = c("track", "frame"))
    sqrt((steps$V1.x - steps$V1.y)^2 + (steps$V2.x - steps$V2.y)^2)
  }
  start <- 15 * random_points(50)
  ways <- 0.3 * sphere_points(50, 2)
  expect_lt(max(jumps(track_bars(lapply(0:9, function(t) start + t * ways)), 0)), 2)
  sheet <- unname(honeycomb(5))
  frames <- replicate(5, alpha_filtration(shaken(sheet, 0.02)), FALSE)
  tracks <- track_bars(frames, min_length = 0.5)
  expect_true(all(table(tracks$track[tracks$dimension == 1]) == 5))
  expect_lt(max(jumps(tracks, 1)), 0.1)
})

test_that("a ring that meets its own copy is one path", {
  width <- sqrt(3)
  cell <- cbind(c(0, 0, width / 2, width / 2), c(0, 1, 1.5, 2.5))
  rings <- cycles(holes(cell, box = c(width, 3), min_length = 0.5, scale = 1.2))
  expect_equal(c(table(rings$bar, rings$piece)), c(6, 6))
})

test_that("holes are drawn, and other filtrations are refused", {
  expect_plot(autoplot(holes(cubic_crystal(2))))
  expect_plot(autoplot(holes(polygon(7))))
  expect_plot(autoplot(holes(cubical_filtration(volcano, "superlevel"))))
  expect_output(print(holes(diag(2) + 1)), "0 holes")
  expect_equal(glance(holes(cubic_crystal(2)))$largest, 1)
  expect_refusal(holes(rips_filtration(polygon(7))), "alpha_filtration")
  expect_refusal(holes(match_bars(alpha_filtration(cubic_crystal(2)), 1:7)), "degree 1")
  withr::local_options(rgl.useNULL = TRUE)
  skip_if_not_installed("rgl")
  mesh <- rgl::as.mesh3d(holes(cubic_crystal(2)))
  expect_equal(c(ncol(mesh$vb), ncol(mesh$it)), c(8, 12))
})

test_that("the distance to measure in a box is that of all pairs", {
  withr::local_seed(6)
  x <- rbind(random_points(600), random_points(200) / 20)
  f <- rips_filtration(x, box = rbind(c(1, 0), c(0.3, 1)))
  d <- as.matrix(distance_matrix(unseal(f, "rips_filtration")))
  expect_equal(
    distance_to_measure(unseal(f, "rips_filtration"), 5),
    apply(d, 1, function(row) sqrt(mean(sort(row)[1:5]^2))), ignore_attr = TRUE
  )
})
