comparisons <- function() {
  withr::local_seed(1)
  x <- ring_points(25)
  y <- rbind(x[1:12, ], ring_points(12))
  image <- matrix(sample(4, 42, TRUE), 6)
  faces <- t(replicate(14, sample(8, 3)))
  lattice <- as.matrix(expand.grid(1:4, 1:4))
  unlist(lapply(c("union", "intersection"), function(through) {
    list(
      match_clouds(x, y, through, modulus = 3),
      match_clouds(lattice[-6, ], lattice[-11, ], through, modulus = 3),
      match_clouds(alpha_filtration(x), y, through, modulus = 3),
      match_images(
        cubical_filtration(image), cubical_filtration(image[6:1, ]), through, modulus = 3
      ),
      match_images(image > 1, image[6:1, ] > 1, through, modulus = 3),
      match_images(1:8, c(5:8, 1:4), through, mesh = faces, modulus = 3),
      match_embeddings(x, x[, 1], through, modulus = 3)
    )
  }), recursive = FALSE)
}

test_that("a matching and its differences carry one and the same object", {
  for (m in c(comparisons()[1:7], list(match_bars(polygon(9), 1:5)))) {
    expect_equal(setdiff(names(carried(m)), c("format", "method")), "comparison")
    expect_identical(attr(differences(m), "comparison"), attr(m, "comparison"))
  }
})

test_that("every verb takes every side of every comparison", {
  for (m in comparisons()) {
    into <- comparison_of(m)$union
    middle <- barcode(m, "middle")
    for (side in c("x", "y")) {
      own <- barcode(m, side)
      expect_equal(sort(own$death), sort(m[[paste0(side, "_death")]]))
      for (dimension in 0:1) {
        ends <- lapply(list(own, middle), function(x) x[x$dimension == dimension, ])
        if (!into) ends <- rev(ends)
        # matrix_map() refuses any entry that does not fit the bars of its row and column.
        f <- matrix_map(map_matrix(m, dimension, side = side), ends[[1]], ends[[2]], 3)
        for (part in list(image_barcode, kernel_barcode, cokernel_barcode)) {
          expect_equal(bars_in(part(m, side), dimension), bars_in(part(f)))
        }
      }
    }
    expect_setequal(cycles(m, "middle")$bar, middle$bar[middle$dimension == 1])
    expect_gt(length(bar_points(m, "middle", 0, 1)), 0)
  }
})

test_that("both matrices are written in the cycles of the sides and of one middle", {
  lattice <- as.matrix(expand.grid(1:3, 1:4))
  parts <- list(x = 1:9, y = 4:12)
  m <- match_clouds(lattice[parts$x, ], lattice[parts$y, ], modulus = 3)
  homology <- reference_homology(as.matrix(dist(lattice)), 1, 3)
  # A class, by its coordinates on the bars that outlive the time 1.
  classes <- function(side, rows) {
    vapply(split(cycles(m, side), cycles(m, side)$bar), function(cycle) {
      cycle[c("v1", "v2")] <- list(rows[cycle$v1], rows[cycle$v2])
      vector <- cycle_vector(homology, cycle, 3)
      reference_coordinates(homology, vector, 3)[homology$death > 1 & homology$birth == 1]
    }, double(6))
  }
  middle <- classes("middle", unlist(parts))
  for (side in c("x", "y")) {
    expect_equal(
      (middle %*% as.matrix(map_matrix(m, 1, side = side))) %% 3,
      classes(side, parts[[side]]), ignore_attr = TRUE
    )
  }
})

test_that("a subset has the three sides too", {
  m <- match_bars(polygon(9), 1:5)
  expect_identical(barcode(m, "y"), barcode(m, "domain"))
  expect_identical(barcode(m, "middle"), barcode(m, "codomain"))
  expect_identical(cycles(m, "x"), cycles(m, "codomain"))
  expect_identical(map_matrix(m, 0, side = "y"), map_matrix(m, 0))
  expect_equal(as.matrix(map_matrix(m, 0, side = "x")), diag(9))
  expect_equal(nrow(kernel_barcode(m, "x")), 0)
})

test_that("a side that is not there is named", {
  m <- match_images(volcano > 150, volcano > 160, slack = 1)
  expect_refusal(barcode(m, "middle"), "`slack`")
  expect_refusal(cycles(m, "middle"), "`slack`")
  expect_refusal(map_matrix(m, 0), "`slack`")
  pairs <- match_clouds(polygon(5), polygon(6))
  expect_refusal(kernel_barcode(pairs, "middle"), "`side`")
  expect_refusal(barcode(pairs, "domain"), "`side`")
  expect_refusal(induced_matching(pairs), "two maps")
  for (type in c("matrix", "five")) expect_plot(autoplot(pairs, type, side = "y"))
})

test_that("a middle may have more bars than one thread sorts", {
  skip_on_cran()
  withr::local_seed(9)
  m <- match_images(stats::runif(5e5), stats::runif(5e5))
  expect_gt(nrow(barcode(m, "middle")), 2^17)
  expect_equal(nrow(map_matrix(m, 0)), nrow(barcode(m, "middle")))
})
