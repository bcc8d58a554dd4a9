loop_pairs <- function(m) m[m$dimension == 1 & m$status == "matched", ]

test_that("a cloud matched with itself has affinity 1 throughout", {
  withr::local_seed(1)
  for (x in list(random_points(70), round(8 * random_points(70)))) {
    for (through in c("union", "intersection")) {
      m <- match_clouds(x, x[sample(70), ], through, modulus = 3)
      expect_equal(m$affinity, rep(1, nrow(barcode(x))))
      expect_identical(m[c("x_birth", "x_death")], m[c("y_birth", "y_death")],
        ignore_attr = TRUE
      )
    }
  }
})

test_that("of two equal circles, only the one in the same place is paired", {
  here <- polygon(12)
  far <- here + 50
  expect_equal(nrow(loop_pairs(match_clouds(here, far))), 0)
  expect_equal(nrow(loop_pairs(match_clouds(here, here + 0.01))), 1)
  # Sparser copies have different bars, which shows which one was chosen.
  sparse <- rbind(here[c(TRUE, FALSE), ], far[c(TRUE, FALSE, FALSE), ])
  for (through in c("union", "intersection")) {
    expect_equal(loop_pairs(match_clouds(sparse, here, through))$x_birth, 1)
    expect_equal(loop_pairs(match_clouds(rbind(far, here), here, through))$affinity, 1)
  }
})

test_that("a repeated middle interval pairs by place, in any order of the points", {
  withr::local_seed(2)
  here <- polygon(24)
  thin <- function(step, shift) here[seq(1, 24, step), ] + shift
  # The union has two equal loops; x is denser on the one, and y on the other.
  x <- rbind(thin(1, 0), thin(3, 50))
  y <- rbind(thin(2, 0), thin(1, 50))
  side <- function(step) 2 * sinpi(step / 24)
  expected <- match_clouds(x, y)
  expect_equal(
    sort_rows(loop_pairs(expected)[c("x_birth", "y_birth")]),
    rbind(side(1:2), side(c(3, 1)))
  )
  for (round in 1:5) {
    expect_same_matching(match_clouds(x[sample(32), ], y[sample(36), ]), expected)
  }
})

test_that("swapping the clouds swaps the columns, even among ties", {
  withr::local_seed(3)
  grid <- as.matrix(expand.grid(1:8, 1:8))
  x <- grid[sample(64, 45), ]
  y <- grid[sample(64, 45), ]
  for (through in c("union", "intersection")) {
    there <- match_clouds(x, y, through, modulus = 3)
    back <- match_clouds(y[45:1, ], x, through, modulus = 3, collapse = FALSE)
    expect_equal(
      sort_rows(there[c("x_birth", "x_death", "y_birth", "y_death", "affinity")]),
      sort_rows(back[c("y_birth", "y_death", "x_birth", "x_death", "affinity")])
    )
  }
})

test_that("partners and affinities follow from the two induced matchings", {
  withr::local_seed(4)
  all <- random_points(120)
  x <- all[1:90, ]
  y <- all[31:120, ]
  ratio <- function(b1, d1, b2, d2) {
    pmax(0, pmin(d1, d2) - pmax(b1, b2)) / (pmax(d1, d2) - pmin(b1, b2))
  }
  legs <- list(
    union = list(match_bars(all, 1:90), match_bars(all, 31:120), "codomain", "domain"),
    intersection = list(match_bars(x, 31:90), match_bars(y, 1:60), "domain", "codomain")
  )
  for (through in names(legs)) {
    leg <- legs[[through]]
    ends <- paste0(leg[[4]], c("_birth", "_death"))
    pairs <- lapply(leg[1:2], function(m) {
      m <- loop_pairs(m)
      data.frame(
        middle = m[[paste0(leg[[3]], "_bar")]], b = m[[ends[1]]], d = m[[ends[2]]],
        own = ratio(m[[ends[1]]], m[[ends[2]]], m$image_birth, m$image_death)
      )
    })
    both <- merge(pairs[[1]], pairs[[2]], by = "middle")
    both$affinity <- with(both, ratio(b.x, d.x, b.y, d.y) * own.x * own.y)
    m <- match_clouds(x, y, through, method = "additive")
    expect_gt(nrow(both), 2)
    expect_equal(
      sort_rows(loop_pairs(m)[c("x_birth", "x_death", "y_birth", "y_death", "affinity")]),
      sort_rows(both[c("b.x", "d.x", "b.y", "d.y", "affinity")])
    )
    expect_equal(
      sort_rows(m[m$status != "x_only", c("dimension", "y_birth", "y_death", "y_bar")]),
      sort_rows(barcode(y))
    )
  }
})

test_that("clouds that cannot be compared are refused", {
  expect_refusal(match_clouds(unit_square, cbind(1, 2, 3)), "3 coordinates")
  expect_refusal(match_clouds(unit_square, dist(unit_square)), "`y` must hold")
  expect_refusal(match_clouds(unit_square, cbind(1, NA)), "`y` has missing")
  expect_refusal(
    match_clouds(unit_square, unit_square + 5, "intersection"), "no point in common"
  )
})

test_that("the result prints and sums up as a matching does", {
  pairs <- match_clouds(
    rbind(polygon(12), cbind(polygon(12)[, 1] + 9, polygon(12)[, 2])), polygon(12) + 0.01
  )
  expect_output(print(pairs), "Degree 1: 1 matched, 1 only in the first cloud")
  expect_output(print(summary(pairs)), "2 bars in the first cloud, 1 in the second")
  expect_equal(glance(pairs)$x_bars, 26)
  expect_equal(
    glance(pairs, min_length = 1)[cloud_statuses], data.frame(2, 2, 0), ignore_attr = TRUE
  )
  expect_equal(tidy(pairs)$y_persistence, pairs$y_death - pairs$y_birth)
  expect_output(print(pairs[1:2]), "dimension")
})
