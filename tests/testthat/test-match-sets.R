ends_of <- function(m) sort_rows(data.matrix(tidy(m)[c(1, 4, 5, 7, 8)]))

test_that("a list of subsets is the map from their disjoint union", {
  skip_on_cran()
  withr::local_seed(1)
  for (round in 1:8) {
    x <- random_points(24, 2 + round %% 2)
    sets <- list(
      a = sort(sample(24, 15)), none = integer(), b = sort(sample(24, 12)), c = 1:5
    )
    rows <- unlist(sets)
    apart <- outer(rep(1:4, lengths(sets)), rep(1:4, lengths(sets)), `!=`)
    union <- as.dist(replace(as.matrix(dist(x[rows, ])), apart, Inf))
    f <- persistence_map(union, dist(x), unname(rows), max_dim = 2, modulus = 3)
    m <- match_bars(x, sets, max_dim = 2, modulus = 3)
    expect_equal(ends_of(m), ends_of(induced_matching(f)))
    expect_equal(kernel_barcode(m), kernel_barcode(f))
  }
})

test_that("every kind gives each set its own bars, and every verb takes the result", {
  skip_on_cran()
  withr::local_seed(2)
  x <- random_points(40, 3)
  kinds <- list(
    rips_filtration(x[, 1:2]), alpha_filtration(x), alpha_filtration(x[, 1:2]),
    alpha_filtration(x[, 1:2], box = c(1, 1)), collapse_edges(x[, 1:2]),
    cubical_filtration(matrix(stats::runif(40), 5)), prepare_codomain(x),
    simplicial_filtration(t(replicate(60, sample(40, 3))), values = stats::runif(40))
  )
  sets <- list(a = 1:32, none = integer(), b = 6:40)
  for (f in kinds) {
    m <- match_bars(f, sets, method = sample(c("additive", "local"), 1))
    expect_equal(barcode(m, "codomain"), barcode(f))
    for (name in c("a", "b")) {
      own <- subset(barcode(m), set == name)
      alone <- match_bars(f, sets[[name]])
      expect_equal(tidy(own)[1:3], tidy(barcode(alone))[1:3], ignore_attr = TRUE)
      loops <- own$bar[own$dimension == 1]
      expect_true(all(cycles(m, bar = loops, tight = TRUE)$vertex %in% sets[[name]]))
      expect_true(all(bar_points(m, bar = loops) %in% sets[[name]]))
    }
    expect_equal(levels(m$set), names(sets))
    expect_equal(ncol(map_matrix(m, 0)), sum(barcode(m)$dimension == 0))
    expect_output(print(summary(m)), "makes_alone")
    expect_output(print(differences(m)))
    expect_s3_class(match_maps(m, m, "codomain"), "cloud_matching")
    expect_plot(autoplot(m))
  }
  for (f in kinds[c(3, 6)]) {
    m <- match_bars(f, sets)
    expect_plot(autoplot(m, "cycles"))
    expect_plot(autoplot(differences(m)))
    expect_plot(autoplot(holes(m)))
  }
})

test_that("the summary tells who makes a loop, who fills one, and what needs several", {
  withr::local_seed(3)
  ring <- function(at) shaken(polygon(60), 0.01) + rep(c(at, 0), each = 60)
  disc <- shaken(square_grid(7) / 5 - 0.8, 0.01) + rep(c(8, 0), each = 49)
  x <- rbind(ring(0), ring(4), ring(8), disc)
  # The sets alternate on the first ring, and have half of the second each.
  type <- c(
    rep(c("a", "b"), 30), rep(c("a", "b"), each = 30), rep(c("a", "c"), c(60, 49))
  )
  sets <- split(seq_along(type), type)
  m <- match_bars(alpha_filtration(x), sets)
  counts <- summary(m)
  expect_equal(counts$makes_alone, c(1, 1, 0))
  expect_equal(counts$filled, c(1, 0, 0))
  expect_equal(c(counts$whole_bars[1], counts$need_several[1]), c(2, 1))
  h <- holes(m, min_length = 1)
  expect_equal(sort(h$inside[h$set == "a"] >= 49), c(FALSE, TRUE))
  quality <- subset_quality(x, sets)
  expect_equal(
    tidy(quality)[quality$set == "b", -2], tidy(subset_quality(x, sets$b)),
    ignore_attr = TRUE
  )
  expect_plot(autoplot(quality))
})

test_that("a bad entry is named", {
  expect_refusal(match_bars(polygon(5), list(a = 1:2, 3:4)), "Entry 2")
  expect_refusal(match_bars(polygon(5), list(a = 1:2, b = 9)), "\"b\".*1 to 5")
  expect_refusal(match_bars(polygon(5), list()), "empty list")
})
