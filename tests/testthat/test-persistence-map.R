test_that("every case of flag maps holds, with and without collapses", {
  skip_on_cran()
  for (case in read_cases("flag_maps.json")) {
    for (collapse in c(TRUE, FALSE)) {
      f <- persistence_map(
        case_filtration(case$domain), case_filtration(case$codomain),
        unlist(case$vertex_map), case$max_dim, case$modulus, collapse
      )
      for (d in 0:case$max_dim) {
        expect_case(f, case$expected[[d + 1]], d, case$name)
      }
    }
  }
})

test_that("random maps agree with explicit boundary matrices", {
  withr::local_seed(1)
  matched <- integer(4)
  for (round in 1:25) {
    case <- random_flag_map()
    m <- induced_matching(map_of(case, max_dim = 3))
    low <- induced_matching(map_of(case, max_dim = 1))
    expect_same_matching(low, m[m$dimension <= 1, ])
    for (d in 0:3) {
      expect_equal(pairs_in(m, d), reference_pairs(case, d))
      matched[d + 1] <- matched[d + 1] + nrow(pairs_in(m, d))
    }
  }
  expect_true(all(matched > 0))
})

test_that("the identity matches every bar with itself", {
  withr::local_seed(2)
  for (x in list(random_points(80), sphere_points(40), round(4 * random_points(60, 3)))) {
    f <- persistence_map(x, x, max_dim = 2, modulus = 3)
    m <- induced_matching(f)
    expect_true(all(m$status == "matched"))
    expect_identical(m$domain_birth, m$codomain_birth)
    expect_identical(m$domain_death, m$codomain_death)
    expect_equal(sum(map_matrix(f, 1)), sum(m$dimension == 1))
  }
})

test_that("an inclusion is the same map however it is given", {
  withr::local_seed(3)
  x <- random_points(60, 3)
  rows <- sample(60, 35)
  expected <- match_bars(x, rows, threshold = 0.5)
  forms <- list(
    function(x) rips_filtration(x, 0.5),
    function(x) rips_filtration(dist(x), 0.5),
    function(x) flag_filtration(as.data.frame(rips_filtration(x, 0.5)), double(nrow(x)))
  )
  for (domain in forms) {
    for (codomain in forms) {
      f <- persistence_map(domain(x[rows, ]), codomain(x), rows)
      expect_same_matching(induced_matching(f), expected)
    }
  }
})

test_that("a rotation is a map, although rounding lengthens some edges", {
  withr::local_seed(4)
  x <- random_points(60)
  turned <- x %*% rbind(c(cos(1), sin(1)), c(-sin(1), cos(1)))
  expect_true(all(induced_matching(persistence_map(x, turned))$status == "matched"))
  expect_refusal(persistence_map(x, turned, tolerance = 0), "later")
})

test_that("a wrong vertex map names the first vertex or edge at fault", {
  late <- flag_filtration(ring(4, c(1, 1, 2, 3)))
  early <- flag_filtration(ring(4))
  expect_refusal(persistence_map(early, late), "edge \\(3, 4\\).*time 1.*at 2")
  expect_refusal(
    persistence_map(early, early, c(1, 3, 2, 4)),
    "edge \\(1, 2\\).*edge \\(1, 3\\), is not in the codomain"
  )
  expect_refusal(
    persistence_map(early, flag_filtration(ring(4), c(0, 1, 1, 0))), "vertex 2"
  )
  expect_refusal(persistence_map(unit_square, 2 * unit_square), "edge \\(1, 2\\)")
  expect_refusal(
    persistence_map(unit_square, rips_filtration(unit_square, 1)),
    "edge \\(1, 3\\)"
  )
  expect_refusal(persistence_map(early, early, 1:3), "3 values.*4 vertices")
  expect_refusal(persistence_map(early, early, c(1:3, 5)), "5 in position 4")
  expect_refusal(persistence_map(polygon(5), unit_square), "vertex 5 has no")
})

test_that("the pivots of R are the matching, under the same numbers", {
  m <- match_bars(quakes[1:300, 1:2], 1:150, modulus = 3)
  for (d in 0:1) {
    reduced <- map_matrix(m, d, reduced = TRUE)
    expect_s4_class(reduced, "dgCMatrix")
    rows <- m[m$dimension == d & !is.na(m$domain_bar), ]
    pivots <- apply(as.matrix(reduced), 2, last_entry)[rows$domain_bar]
    expect_equal(replace(pivots, pivots == 0, NA), rows$codomain_bar)
  }
  expect_refusal(map_matrix(m, 2), "up to degree 1")
  expect_refusal(map_matrix(m), "dimension")
  expect_equal(dim(map_matrix(match_bars(1:3, 1, max_dim = 5), 4)), c(0, 0))
})
