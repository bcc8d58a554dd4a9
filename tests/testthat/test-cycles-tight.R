# A plain complex: the `edges` have a matrix of times, and the 2-cells are the rows of
# `corners`, each in the order of its boundary.
plain_complex <- function(edges, corners, times) {
  n <- nrow(edges)
  corners <- corners[order(times), , drop = FALSE][sort(times) < Inf, , drop = FALSE]
  chain <- function(from, to, value = 1) {
    sums <- tapply(value * sign(to - from), pmin(from, to) + n * pmax(from, to), sum)
    replace(double(n * n + n), as.integer(names(sums)), sums)
  }
  walls <- vapply(seq_len(nrow(corners)), function(k) {
    chain(corners[k, ], c(corners[k, -1], corners[k, 1]))
  }, double(n * n + n))
  list(edges = edges, walls = walls, times = sort(times[times < Inf]), chain = chain)
}

plain_flag <- function(edges, triangle = function(v) max(edges[v, v])) {
  corners <- t(utils::combn(nrow(edges), 3))
  plain_complex(edges, corners, apply(corners, 1, triangle))
}

expect_tight <- function(x, complex, p, scale = NULL, ...) {
  bars <- barcode(x, max_dim = 1, modulus = p)
  bars <- bars[bars$dimension == 1, ]
  loops <- cycles(x, modulus = p, tight = TRUE, scale = scale)
  expect_setequal(loops$bar, bars$bar)
  chains <- vapply(split(loops, loops$bar), function(loop) {
    bar <- bars[bars$bar == loop$bar[1], ]
    expect_true(all(loop$scale >= bar$birth & loop$scale < bar$death))
    expect_lte(max(complex$edges[cbind(loop$v1, loop$v2)]), loop$scale[1] + 1e-9)
    for (piece in split(loop, loop$piece)) {
      ends <- piece$v1 + piece$v2 - piece$vertex
      expect_equal(ends, c(piece$vertex[-1], piece$vertex[1]))
    }
    complex$chain(loop$v1, loop$v2, loop$coefficient)
  }, complex$chain(1, 2))
  all <- cbind(complex$walls, chains) %% p
  all <- all[rowSums(all) > 0, , drop = FALSE]
  count <- length(complex$times)
  for (k in seq_len(ncol(chains))) {
    reduced <- reduce_mod(all[, c(seq_len(count), count + k), drop = FALSE], p)
    last <- last_entry(reduced$steps[seq_len(count), count + 1])
    death <- if (reduced$low[count + 1] > 0) Inf else complex$times[last]
    expect_equal(death, bars$death[bars$bar == colnames(chains)[k]])
  }
  living <- count + which(sort(bars$bar) %in% loops$bar[loops$scale %in% scale])
  early <- which(complex$times <= max(-Inf, scale))
  low <- reduce_mod(all[, c(early, living), drop = FALSE], p)$low
  expect_true(all(low[length(early) + seq_along(living)] > 0))
}

test_that("a tight loop of a graph or a complex dies with its bar, on ties too", {
  withr::local_seed(1)
  for (round in 1:6) {
    p <- c(2, 3, 5)[round %% 3 + 1]
    times <- matrix(sample(c(1:6, Inf), 100, TRUE), 10)
    times[lower.tri(times)] <- t(times)[lower.tri(times)]
    diag(times) <- 0
    scale <- if (round > 2) 3
    expect_tight(filtration_of(times), plain_flag(times), p, scale)
    plain <- plain_flag(times, function(v) max(times[v, v]) + sum(v) %% 3)
    cells <- c(1:10, utils::combn(10, 2, NULL, FALSE), utils::combn(10, 3, NULL, FALSE))
    entry <- vapply(
      cells, function(v) max(times[v, v]) + (length(v) == 3) * sum(v) %% 3, 0
    )
    expect_tight(
      simplicial_filtration(cells[entry < Inf], entry[entry < Inf]), plain, p, scale
    )
  }
})

test_that("a tight loop of points dies with its bar", {
  withr::local_seed(2)
  for (axes in c(2, 2, 3, 3)) {
    x <- sphere_points(13, axes) + 0.4 * random_points(13, axes)
    d <- as.matrix(dist(x))
    expect_tight(x, plain_flag(d), 3)
    # The diameter of the least ball round a triangle.
    ball <- function(v) {
      s <- sort(d[cbind(v, c(v[-1], v[1]))])
      obtuse <- s[3]^2 >= s[1]^2 + s[2]^2
      if (obtuse) s[3] else 2 * prod(s) / sqrt(sum(s) * prod(sum(s) - 2 * s))
    }
    expect_tight(alpha_filtration(x), plain_flag(d, ball), 3, scale = 1)
  }
})

test_that("a tight loop of an image dies with its bar", {
  withr::local_seed(3)
  for (sizes in list(c(6, 6), c(7, 5), c(3, 3, 5))) {
    image <- array(sample(c(1, 1, 1, 2, 2, 3:5), prod(sizes), TRUE), sizes)
    at <- arrayInd(seq_along(image), sizes)
    joined <- function(method) {
      ifelse(as.matrix(dist(at, method)) <= 1, outer(c(image), c(image), pmax), Inf)
    }
    strides <- cumprod(c(1, sizes))
    squares <-
      do.call(rbind, utils::combn(length(sizes), 2, simplify = FALSE, function(a) {
      first <- which(at[, a[1]] < sizes[a[1]] & at[, a[2]] < sizes[a[2]])
      outer(first, c(0, strides[a[1]], sum(strides[a]), strides[a[2]]), `+`)
    }))
    plain <- plain_complex(
      joined("manhattan"), squares, apply(squares, 1, function(v) max(image[v]))
    )
    expect_tight(cubical_filtration(image, construction = "vertex"), plain, 3, scale = 2)
    if (length(sizes) == 3) skip_on_cran()
    expect_tight(
      cubical_filtration(image, construction = "cell"), plain_flag(joined("maximum")), 3
    )
  }
})

test_that("a tight loop hugs its hole, and follows a folded curve all the way", {
  withr::local_seed(3)
  longest <- function(x) {
    bars <- barcode(x)
    bars <- bars[bars$dimension == 1, ]
    bar_points(x, bar = bars$bar[which.max(bars$death - bars$birth)], tight = TRUE)
  }
  for (make in list(rips_filtration, alpha_filtration)) {
    x <- disc_points(1500, hole = 0.25)
    expect_lt(max(sqrt(rowSums(x[longest(make(x)), ]^2))), 0.37)
  }
  oval <- polygon(80) %*% diag(c(5, 1))
  expect_gt(diff(range(oval[longest(rips_filtration(oval)), 1])), 9)
})

test_that("a loop across a wall is whole, and one round the box goes once round", {
  ring <- sweep(polygon(12), 2, c(0.2, 0.3), `+`)
  for (x in list(
    rips_filtration(ring %% 9, 3, box = c(9, 9)), alpha_filtration(ring %% 9, 3, c(9, 9)),
    alpha_filtration(cbind(ring %% 9, 0), 3, c(9, 9, 9))
  )) {
    loop <- cycles(x, tight = TRUE)
    expect_equal(
      c(dist(loop[c("V1", "V2")])), c(dist(ring[loop$vertex, ])), tolerance = 1e-6
    )
    steps <- layer_rows(
      autoplot(match_bars(x, 1:12), "cycles", coords = 1:2), "GeomSegment"
    )[[1]]
    expect_lt(max(abs(steps$x - steps$xend)), 1)
  }
  lone <- cycles(alpha_filtration(cbind(0, 0, 0), box = 1:3), tight = TRUE)
  expect_equal(lone$bar, 1:3)
  expect_equal(lone$vertex, rep(1, 3))
})

test_that("every side of every comparison has its tight loops", {
  x <- rbind(polygon(10), polygon(10) + 5, polygon(10, 2) + 10)
  colnames(x) <- c("bar", "height")
  rings <- function(m, side) {
    bars <- barcode(m, side)
    found <- cycles(m, side, bar = bars$bar[bars$dimension == 1], tight = TRUE)
    expect_equal(names(found)[6:10], c("scale", "piece", "vertex", "bar.1", "height"))
    stored <- cycles(m, side)
    ring_of <- function(loops) tapply(loops$v1 - 1, loops$bar, max) %/% 10
    expect_equal(ring_of(found), ring_of(stored))
    c(table(found$bar), use.names = FALSE)
  }
  m <- match_bars(x, 30:11, threshold = 2.5)
  expect_equal(rings(m, "y"), c(10, 10))
  expect_equal(rings(m, "x"), rep(10, 3))
  expect_equal(cycles(m, "image", tight = TRUE), cycles(m, "y", tight = TRUE))
  m <- match_clouds(x[1:20, ], x[21:30, ], threshold = 2.5)
  expect_equal(
    lapply(c("x", "y", "middle"), rings, m = m), list(c(10, 10), 10, rep(10, 3))
  )
  expect_equal(
    cycles(m, dimension = 0, tight = TRUE)[1:4], cycles(m, dimension = 0),
    ignore_attr = TRUE
  )
  tube <- array(FALSE, c(7, 7, 7))
  tube[2:6, 2:6, 4] <- TRUE
  tube[3:5, 3:5, 4] <- FALSE
  loop <- cycles(match_images(tube, tube), tight = TRUE)
  expect_equal(loop$v1 + loop$v2 - loop$vertex, c(loop$vertex[-1], loop$vertex[1]))
  expect_true(all(tube[loop$vertex]))
})

test_that("a bad bar or scale is named", {
  x <- polygon(8)
  expect_refusal(cycles(x, bar = 2, tight = TRUE), "`bar`")
  expect_refusal(cycles(x, tight = TRUE, scale = "a"), "`scale` must be one number")
  expect_refusal(cycles(x, scale = 1), "tight = TRUE")
  expect_refusal(cycles(x, tight = NA), "`tight`")
  expect_equal(unique(cycles(x, tight = TRUE, scale = -5)$scale), sqrt(2 - sqrt(2)))
})
