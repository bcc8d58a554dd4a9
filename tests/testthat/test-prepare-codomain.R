test_that("a prepared codomain gives the same matchings, on every route", {
  withr::local_seed(1)
  sets <- list(
    random_points(120), random_points(80, 7), dist(sphere_points(50)),
    filtration_of(random_times(14))
  )
  for (sweep in list(NULL, "tiles")) {
    local_route(sweep = sweep)
    for (x in sets) {
      for (max_dim in 0:2) {
        whole <- prepare_codomain(x, max_dim, modulus = 3)
        rows <- sample(whole$size, 0.7 * whole$size)
        expect_identical(
          match_bars(whole, rows), match_bars(x, rows, max_dim, modulus = 3)
        )
      }
    }
  }
  x <- sets[[2]]
  expect_identical(
    persistence_map(x[1:50, ], prepare_codomain(x)), persistence_map(x[1:50, ], x)
  )
})

test_that("it refuses other settings than its own", {
  whole <- prepare_codomain(polygon(9), modulus = 3)
  expect_output(print(whole), "degree 1 over Z/3")
  expect_refusal(match_bars(whole, 1:3, modulus = 2), "modulus = 3")
  expect_refusal(match_bars(whole, 1:3, max_dim = 2), "max_dim = 1")
  expect_refusal(match_bars(whole, 1:3, threshold = 1), "threshold")
  expect_refusal(match_bars(whole, 1:3, tolerance = 0), "tolerance")
})

test_that("one from another engine is recomputed", {
  fields <- unseal(prepare_codomain(polygon(8)), "prepared_codomain")
  fields$prepared[c("engine", "side")] <- list(0L, list())
  old <- seal(fields, c("prepared_codomain", "barmatch_filtration"))
  expect_identical(match_bars(old, 1:6), match_bars(polygon(8), 1:6))
})
