case_complex <- function(side) {
  simplicial_filtration(lapply(side$simplices, unlist), unlist(side$times))
}

# Every clique of a matrix of times, up to a dimension.
clique_complex <- function(times, top) {
  layers <- lapply(0:top, simplices_of, times = times)
  simplices <- lapply(layers, function(layer) lapply(asplit(layer$vertices, 2), c))
  simplicial_filtration(do.call(c, simplices), unlist(lapply(layers, `[[`, "time")))
}

test_that("maps of complexes have the invariants that the definitions give", {
  skip_on_cran()
  for (case in read_cases("simplicial_maps.json")) {
    codomain <- case_complex(case$codomain)
    prepared <- prepare_codomain(codomain, case$max_dim, modulus = case$modulus)
    for (target in list(codomain, prepared)) {
      f <- persistence_map(
        case_complex(case$domain), target, unlist(case$vertex_map), case$max_dim,
        case$modulus
      )
      for (d in 0:case$max_dim) expect_case(f, case$expected[[d + 1]], d, case$name)
    }
  }
})

test_that("a listed flag complex agrees with the flag engine, and maps into it", {
  skip_on_cran()
  withr::local_seed(1)
  for (round in 1:8) {
    case <- random_flag_map()
    domain <- clique_complex(case$domain, 3)
    flag <- map_of(case, max_dim = 2)
    codomains <- list(clique_complex(case$codomain, 3), filtration_of(case$codomain))
    for (codomain in codomains) {
      f <- persistence_map(domain, codomain, case$vertex_map, 2, case$modulus)
      expect_same_invariants(f, flag, 0:2)
    }
    rows <- sort(sample(8, 6))
    expect_same_matching(
      match_bars(clique_complex(case$codomain, 3), rows, 2, modulus = 3),
      match_bars(filtration_of(case$codomain), rows, 2, modulus = 3)
    )
  }
})

test_that("each cycle lives exactly as long as its bar", {
  withr::local_seed(2)
  for (round in 1:5) {
    times <- random_times(8)
    times <- pmax(times, outer(diag(times), diag(times), pmax))
    x <- clique_complex(times, 3)
    bars <- barcode(x, 2, 3)
    for (k in which(bars$dimension > 0)) {
      homology <- reference_homology(times, bars$dimension[k], 3)
      cycle <- cycles(x, NULL, bars$dimension[k], bars$bar[k], max_dim = 2, modulus = 3)
      expect_equal(
        lifetime(homology, cycle_vector(homology, cycle, 3), 3),
        c(bars$birth[k], bars$death[k])
      )
    }
  }
})

test_that("faces, values, padding and TDA's lists are read as documented", {
  faces <- t(utils::combn(4, 3))
  shell <- simplicial_filtration(faces, values = c(0, 1, 1, 2, 5))
  expect_equal(bars_in(barcode(shell, 2), 2), cbind(2, Inf))
  expect_equal(bars_in(barcode(shell)), cbind(c(0, 5), Inf))
  expect_equal(bars_in(barcode(shell, 2, threshold = 1.5)), cbind(0, Inf))
  expect_output(print(shell), "15 simplices on 5 vertices, of dimension 2")
  padded <- simplicial_filtration(rbind(c(1, 2, 3), c(3, 1, NA)), c(4, 2))
  expect_equal(as.data.frame(padded)$time, c(2, 4, 2, 2, 4, 4, 4))
  falling <- list(
    cmplx = list(1, 2, 3, 1:2, 2:3), values = c(9, 1, 7, 1, 1), increasing = FALSE
  )
  expect_equal(
    bars_in(barcode(simplicial_filtration(falling))), cbind(c(7, 9), c(1, -Inf))
  )
  expect_equal(nrow(barcode(simplicial_filtration(list()))), 0)
  quality <- subset_quality(shell, 1:3, by = c(1, 1, 1, 1, 2), max_dim = 2)
  expect_equal(quality$longest_missed, c(0, 0, Inf, Inf, 0, 0))
})

test_that("a bad complex or map is refused, and the simplex is named", {
  skip_on_cran()
  expect_refusal(
    simplicial_filtration(list(1:3, 2:3), c(1, 2)),
    "edge \\(2, 3\\) enters at 2, after the simplex \\(1, 2, 3\\)"
  )
  expect_refusal(
    simplicial_filtration(list(1, c(2, 3, 2))), "Simplex 2.*2, 2, 3.*repeats"
  )
  expect_refusal(simplicial_filtration(list(1:2, 2:1), 1:2), "listed before")
  expect_refusal(simplicial_filtration(list(1:2, 0:1)), "Simplex 2 .* vertex 0")
  expect_refusal(simplicial_filtration(list(1:3), values = 1:2), "vertex 3")
  expect_refusal(simplicial_filtration(list(1:2), NA_real_), "`times` is NA")
  expect_refusal(simplicial_filtration(list(1:2), 1, 1:2), "not both")
  expect_refusal(simplicial_filtration(list(1:60)), "faces", "barmatch_limit_error")
  hollow <- simplicial_filtration(t(utils::combn(3, 2)))
  solid <- simplicial_filtration(list(1:3))
  expect_refusal(persistence_map(solid, hollow), "simplex \\(1, 2, 3\\).*not in the")
  expect_refusal(persistence_map(unit_square, solid), "no map")
  expect_refusal(collapse_edges(solid), "Only flag filtrations")
})
