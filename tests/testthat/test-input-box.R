case_box <- function(box) {
  if (is.null(box)) {
    return(NULL)
  }
  if (is.list(box[[1]])) case_rows(box, length(box)) else c(case_rows(list(box), 1))
}

test_that("every case of boxes and radii holds", {
  for (case in read_cases("periodic_maps.json")) {
    x <- alpha_filtration(
      case_rows(case$points, length(case$points[[1]])), box = case_box(case$box),
      radii = unlist(case$radii)
    )
    m <- match_bars(x, unlist(case$subset), case$max_dim, modulus = case$modulus)
    for (d in 0:case$max_dim) expect_close_case(m, case$expected[[d + 1]], d, case$name)
  }
})

# Whole numbers, so that there are ties and all arithmetic is exact.
random_structure <- function(axes, n = 30) {
  box <- diag(sample(7:9, axes, TRUE))
  box[lower.tri(box)] <- sample(-3:3, choose(axes, 2), TRUE)
  if (runif(1) < 0.3) box[axes, ] <- Inf
  list(
    x = matrix(sample(0:8, n * axes, TRUE), n), box = box, rows = sample(n, 2 * n / 3),
    radii = if (runif(1) < 0.6) sample(0:2, n, TRUE)
  )
}

structure_matching <- function(s, threshold = Inf, prepare = identity) {
  x <- alpha_filtration(s$x, threshold, I(s$box), s$radii)
  match_bars(prepare(x), s$rows, max_dim = ncol(s$x), modulus = 3)
}

rounded_invariants <- function(m) {
  lapply(0:3, function(d) {
    if (d %in% m$dimension) lapply(invariants(m, d), function(x) sort_rows(round(x, 6)))
  })
}

test_that("a translation, an order of the rows or another basis changes no pair", {
  withr::local_seed(1)
  for (axes in c(2, 2, 2, 3, 3, 3)) {
    s <- random_structure(axes)
    threshold <- sample(c(3.3, Inf), 1)
    expected <- rounded_invariants(structure_matching(s, threshold))
    order <- sample(nrow(s$x))
    s$x <- sweep(s$x[order, ], 2, 30 * rnorm(axes))
    s$radii <- s$radii[order]
    s$rows <- match(s$rows, order)
    s$box[1, ] <- if (s$box[2, 1] < Inf) 2 * s$box[2, ] - s$box[1, ] else -s$box[1, ]
    expect_equal(rounded_invariants(structure_matching(s, threshold)), expected)
    prepare <- function(x) prepare_codomain(x, axes, modulus = 3)
    expect_equal(rounded_invariants(structure_matching(s, threshold, prepare)), expected)
  }
})

test_that("radii of 0 and an open box change nothing", {
  x <- withr::with_seed(2, random_points(40, 3))
  plain <- alpha_filtration(x)
  expect_identical(alpha_filtration(x, box = rep(Inf, 3), radii = double(40)), plain)
})

test_that("a crystal has the bars of its cell, in each cell", {
  atom <- barcode(alpha_filtration(cbind(0, 0, 0), box = c(1, 1, 1)), max_dim = 3)
  expect_equal(atom$birth, sqrt(rep(0:3, c(1, 3, 3, 1))))
  expect_equal(atom$death, rep(Inf, 8))
  sites <- 2 * as.matrix(expand.grid(1:4, 1:4, 1:4))
  bars <- barcode(alpha_filtration(sites, box = rep(8, 3), radii = rep(1, 64)), 2)
  expect_equal(c(table(bars$dimension), use.names = FALSE), c(64, 2 * 64 + 1, 64 + 2))
  expect_equal(unique(bars$birth), c(-2, 0, 2))
})

test_that("a cluster in a large box has its open bars, and those round the box", {
  x <- withr::with_seed(3, random_points(300, 3))
  open <- barcode(alpha_filtration(x), 2)
  boxed <- barcode(alpha_filtration(x - 0.5, box = c(9, 9, 9)), 2)
  expect_equal(boxed$death[boxed$birth < 2], open$death)
  expect_equal(
    c(table(boxed$dimension[boxed$death == Inf]), use.names = FALSE), c(1, 3, 3)
  )
})

test_that("Rips in a box has the least distance between copies", {
  withr::local_seed(4)
  boxes <- list(
    diag(c(1, 2)), rbind(c(1, 0), c(2.3, 1)), rbind(c(1, 0.2, 0), c(0.4, 1, 0), Inf)
  )
  for (box in boxes) {
    x <- random_points(50, ncol(box))
    vectors <- lattice_vectors(box)
    shifts <- as.matrix(expand.grid(-5:5, -5:5)) %*% vectors
    d <- stats::as.dist(Reduce(pmin, lapply(seq_len(nrow(shifts)), function(k) {
      as.matrix(dist(rbind(x, sweep(x, 2, shifts[k, ]))))[1:50, 51:100]
    })))
    for (threshold in c(0.3, Inf)) {
      expected <- match_bars(d, 1:30, threshold = threshold)
      for (sweep in list(NULL, "tiles")) {
        local_route(sweep = sweep)
        found <- match_bars(rips_filtration(x, threshold, box = box), 1:30)
        expect_same_invariants(found, expected, 0:1)
      }
      expect_equal(
        barcode(rips_filtration(x, threshold, box = box), 0)$death,
        barcode(d, 0, threshold = threshold)$death
      )
    }
  }
})

test_that("two clouds, tracks and tests keep the box and the radii", {
  withr::local_seed(5)
  x <- random_points(60)
  radii <- runif(60, 0, 0.05)
  make <- function(rows) alpha_filtration(x[rows, ], box = c(1, 1), radii = radii[rows])
  m <- match_clouds(make(1:40), make(21:60))
  expect_equal(bars_in(barcode(m, "middle"), 1), bars_in(barcode(make(1:60)), 1))
  maps <- lapply(list(1:40, 21:60), match_bars, x = make(1:60))
  expect_equal(tidy(m), tidy(match_maps(maps[[1]], maps[[2]], method = "local")))
  expect_output(print(m), "wrap round the box")
  expect_output(
    print(subset(differences(m), death == Inf & dimension > 0)), "path round the box"
  )
  expect_plot(autoplot(differences(m)))
  expect_message(test <- difference_test(make(1:30), make(31:60), times = 19), "radii")
  expect_gt(min(test$p_value), 0.05)
  # A cluster that lies across a corner has its centre there.
  blob <- matrix(rnorm(80, 0.02, 0.03), 40)
  tracks <- track_bars(
    list(alpha_filtration(blob, box = c(1, 1)), blob + 0.01), max_dim = 0
  )
  expect_equal(
    tracks$V1[tracks$death == Inf], mean(blob[, 1]) + c(0, 0.01), tolerance = 0.02
  )
})

test_that("bad boxes and radii are named", {
  x <- polygon(6)
  expect_refusal(alpha_filtration(x, box = rbind(1:2, c(2, 4))), "singular")
  expect_refusal(alpha_filtration(x, box = 1:3), "2 periods")
  expect_refusal(alpha_filtration(x, box = c(1, -1)), "above 0")
  expect_refusal(alpha_filtration(x, box = rbind(c(1, NA), 0:1)), "missing")
  expect_refusal(alpha_filtration(x, radii = c(1:5, -1)), "`radii`.*position 6")
  expect_refusal(alpha_filtration(x, radii = c(1:5, NA)), "`radii`.*NA")
  expect_refusal(rips_filtration(dist(x), box = 1:2), "needs coordinates")
  boxed <- alpha_filtration(x, box = c(3, 3))
  expect_refusal(match_clouds(boxed, alpha_filtration(x, box = 3:4)), "same `box`")
  expect_refusal(match_clouds(boxed, alpha_filtration(x)), "no box")
  expect_refusal(match_clouds(alpha_filtration(x, radii = 1:6), x), "no radii")
  expect_refusal(barcode(alpha_filtration(x, radii = 1:6), landmarks = 3), "radii")
  expect_refusal(barcode(alpha_filtration(x, box = c(3, 1e-8))), "too thin")
  rips <- rips_filtration(x, box = c(3, 3))
  expect_refusal(matching_loss(match_clouds(rips, x)), "`box`")
})
