# The two calls are made with each method in turn.
expect_same_pairs <- function(a, b) {
  calls <- rlang::enquos(a, b)
  for (method in c("additive", "local")) {
    both <- lapply(calls, function(call) {
      rlang::eval_tidy(rlang::call_modify(call, method = method))
    })
    expect_same_matching(both[[1]], as.data.frame(both[[2]])[names(both[[1]])])
  }
}

test_that("clouds, embeddings and images agree with their two maps", {
  withr::local_seed(1)
  lattice <- as.matrix(expand.grid(1:5, 1:5)) + 0
  for (whole in list(ring_points(40), lattice)) {
    x <- whole[1:18, ]
    y <- whole[8:nrow(whole), ]
    for (make in list(rips_filtration, alpha_filtration)) {
      expect_same_pairs(
        match_maps(match_bars(make(whole), 1:18), match_bars(make(whole), -(1:7))),
        match_clouds(make(x), make(y))
      )
      both <- make(whole[8:18, ])
      expect_same_pairs(
        match_maps(persistence_map(both, make(x), 8:18), persistence_map(both, make(y))),
        match_clouds(make(x), make(y), "intersection")
      )
    }
    d <- list(dist(whole), dist(whole[, 1]))
    union <- pmin(d[[1]], d[[2]])
    expect_same_pairs(
      match_maps(persistence_map(d[[1]], union), persistence_map(d[[2]], union)),
      match_embeddings(d[[1]], d[[2]], scale = FALSE)
    )
  }
  a <- matrix(sample(30, 80, TRUE), 8)
  b <- matrix(sample(30, 80, TRUE), 8)
  for (images in list(list(a, b, pmin(a, b)), list(a > 9, b > 9, a > 9 | b > 9))) {
    f <- lapply(images, cubical_filtration)
    expect_same_pairs(
      match_maps(persistence_map(f[[1]], f[[3]]), persistence_map(f[[2]], f[[3]])),
      match_images(images[[1]], images[[2]])
    )
  }
})

test_that("maps from matrices agree with those from filtrations, on ties too", {
  withr::local_seed(2)
  lattice <- as.matrix(expand.grid(1:5, 1:5))
  for (through in c("union", "intersection")) {
    m <- match_clouds(lattice[-c(7, 19), ], lattice[-c(13, 19), ], through, modulus = 3)
    loops <- function(side) subset(barcode(m, side), dimension == 1)
    maps <- lapply(c("x", "y"), function(side) {
      ends <- list(loops(side), loops("middle"))[if (through == "union") 1:2 else 2:1]
      matrix_map(map_matrix(m, 1, side = side), ends[[1]], ends[[2]], 3)
    })
    found <- match_maps(
      maps[[1]], maps[[2]], if (through == "union") "codomain" else "domain"
    )
    columns <- c("status", "x_birth", "x_death", "y_birth", "y_death", "affinity")
    expect_equal(
      tidy(found)[columns], tidy(m)[m$dimension == 1, columns], ignore_attr = TRUE
    )
    expect_equal(glance(found)$agreement, glance(m[m$dimension == 1, ])$agreement)
  }
})

test_that("equal bars of the middle are told apart", {
  middle <- bar_table(c(0, 0), c(5, 5))
  hits <- function(column, birth) matrix_map(cbind(column), bar_table(birth, 6), middle)
  expect_equal(glance(match_maps(hits(1:0, 1), hits(0:1, 2)))$matched, 0)
  expect_equal(glance(match_maps(hits(0:1, 1), hits(0:1, 2)))$matched, 1)
  expect_equal(glance(match_maps(hits(c(1, 1), 1), hits(0:1, 2)))$matched, 0)
  ladder <- function(column, steps = diag(2)) {
    ladder_map(list(1), list(steps), list(cbind(column), steps %*% column))
  }
  expect_equal(glance(match_maps(ladder(1:0), ladder(0:1), "codomain"))$matched, 0)
  expect_equal(glance(match_maps(ladder(1:0), ladder(1:0), "codomain"))$matched, 1)
  expect_refusal(
    match_maps(ladder(1:0), ladder(1:0, 1 - diag(2)), "codomain"), "share no"
  )
  sum <- direct_sum(match_bars(1:3, 1:2, max_dim = 0))
  expect_refusal(match_maps(sum, sum, "codomain"), "equal bars")
})

test_that("a sampled map of the circle gives its degree", {
  withr::local_seed(3)
  angle <- runif(80, 0, 2 * pi)
  x <- cbind(cos(angle), sin(angle))
  for (k in c(-1, 2)) {
    image <- max.col(cbind(cos(k * angle), sin(k * angle)) %*% t(x), "first")
    graph <- pmax(dist(x), dist(x[image, ]))
    maps <- lapply(
      list(NULL, image), persistence_map, domain = graph, codomain = x, modulus = 11
    )
    expect_refusal(match_maps(maps[[1]], maps[[2]]), "both")
    m <- match_maps(maps[[1]], maps[[2]], "domain")
    long <- which.max(bar_length(subset(barcode(m, "middle"), dimension == 1)))
    entry <- function(side) map_matrix(m, 1, side = side)[1, long]
    expect_equal(entry("y"), (k * entry("x")) %% 11)
    expect_gt(entry("x"), 0)
    expect_output(print(summary(m)), "Degree 1")
    expect_plot(autoplot(differences(m)))
  }
})

test_that("two subsets are located in the rows of the whole set", {
  x <- rbind(polygon(12), sweep(polygon(12), 2, c(5, 0), `+`))
  m <- match_maps(match_bars(x, -1), match_bars(x, 13:24))
  expect_equal(bar_points(m, "y", 1, 1), 13:24)
  torn <- subset(differences(m), dimension == 1)
  expect_true(all(torn$at %in% 1:12))
  expect_output(print(torn), "of the middle")
  expect_plot(autoplot(differences(m)))
  expect_plot(autoplot(m, "cycles"))
})

test_that("maps that cannot be matched are refused", {
  f <- match_bars(polygon(8), 1:4)
  expect_refusal(match_maps(f, match_bars(polygon(9), 1:4)), "share no side")
  expect_refusal(match_maps(f, match_bars(polygon(8), 2:6), "domain"), "share no domain")
  expect_refusal(match_maps(f, match_bars(polygon(8), 2:6, modulus = 3)), "modulus")
  expect_refusal(match_maps(f, match_bars(polygon(8), 2:6, max_dim = 2)), "max_dim")
  expect_refusal(match_maps(f, polygon(8)), "`g`")
})

test_that("the authors' measures have their published values", {
  x <- rbind(
    c(-0.2544, 1.6085), c(-1.1095, -0.4577), c(0.8560, 1.1792), c(-0.1, 0), c(0.4, 0),
    c(0.15, 0.4330)
  )
  quality <- subset_quality(x, 1:3, max_dim = 0)
  expect_equal(
    c(quality$mixup, quality$unmatched), c(1.127740, 2.027232), tolerance = 1e-6
  )
  robots <- match_embeddings(c(0, 1, 4, 10), c(0, 6, 9, 10), scale = FALSE)
  expect_equal(glance(robots)$matching_distance, 10)
})
