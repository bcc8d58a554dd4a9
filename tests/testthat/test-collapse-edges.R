test_that("collapsed sides give the answers of the cases", {
  skip_on_cran()
  for (case in read_cases("flag_maps.json")) {
    for (max_dim in unique(c(1, case$max_dim))) {
      sides <- lapply(case[c("domain", "codomain")], function(side) {
        collapse_edges(case_filtration(side), max_dim)
      })
      f <- persistence_map(
        sides$domain, sides$codomain, unlist(case$vertex_map), max_dim,
        case$modulus
      )
      expect_case(f, case$expected[[max_dim + 1]], max_dim, case$name)
    }
  }
})

test_that("a collapsed filtration stands in for its original", {
  withr::local_seed(1)
  x <- sphere_points(70) * runif(70, 0.8, 1)
  for (max_dim in 1:2) {
    expected <- match_bars(x, 1:45, max_dim, modulus = 3)
    small <- collapse_edges(rips_filtration(x), max_dim)
    twice <- collapse_edges(collapse_edges(x, passes = 1), max_dim)
    part <- collapse_edges(x[1:45, ], max_dim)
    expect_lt(nrow(as.data.frame(small)), choose(70, 2))
    expect_equal(barcode(small, max_dim), barcode(x, max_dim))
    for (whole in list(small, twice, prepare_codomain(small, max_dim, modulus = 3))) {
      expect_same_matching(match_bars(whole, 1:45, max_dim, modulus = 3), expected)
    }
    for (sides in list(list(part, x), list(x[1:45, ], small), list(part, twice))) {
      f <- persistence_map(sides[[1]], sides[[2]], NULL, max_dim, 3)
      expect_same_matching(induced_matching(f), expected)
    }
    expect_same_matching(
      match_bars(small, 1:45, max_dim, 0.9), match_bars(x, 1:45, max_dim, 0.9)
    )
  }
})

test_that("bit rows, their portable kernels and lists remove the same edges", {
  withr::local_seed(2)
  x <- round(20 * random_points(90))
  for (max_dim in c(1, Inf)) {
    expected <- as.data.frame(collapse_edges(x, max_dim))
    withr::with_options(
      list(barmatch.simd = FALSE),
      expect_identical(as.data.frame(collapse_edges(x, max_dim)), expected)
    )
    local({
      local_route("sparse")
      expect_identical(as.data.frame(collapse_edges(x, max_dim)), expected)
    })
  }
})

test_that("a sieved filtration stands in for its original", {
  withr::local_seed(5)
  inputs <- list(
    list(random_points(150), Inf), list(round(12 * random_points(140)), 4),
    list(matrix(rnorm(8 * 140), 140), Inf), list(dist(sphere_points(135)), 1)
  )
  for (input in inputs) {
    whole <- rips_filtration(input[[1]], input[[2]])
    small <- collapse_edges(whole, max_dim = 1)
    expect_length(small$sieve$order, whole$size)
    expect_equal(summary(small)$edges, nrow(as.data.frame(whole)))
    expect_equal(summary(small)$edges - summary(small)$removed, length(small$values))
    for (modulus in 2:3) {
      expected <- match_bars(whole, 1:50, modulus = modulus)
      for (x in list(small, collapse_edges(small, 1), collapse_edges(whole, 1, 2))) {
        expect_same_matching(match_bars(x, 1:50, modulus = modulus), expected)
      }
      before <- cycles(expected, "image")
      after <- project_cycles(small, before)
      expect_true(all(paste(after$v1, after$v2) %in% paste(small$from, small$to)))
      expect_equal(project_cycles(small, after), after)
    }
    expect_same_matching(
      match_bars(small, 1:50, threshold = 0.4), match_bars(whole, 1:50, threshold = 0.4)
    )
  }
})

test_that("the sieve serves every field: a projective plane keeps its torsion", {
  withr::local_seed(6)
  ball <- sphere_points(200)
  d <- stats::as.dist(acos(pmin(abs(tcrossprod(ball)), 1)))
  small <- collapse_edges(d, max_dim = 1)
  longest <- vapply(2:3, function(modulus) {
    bars <- barcode(small, modulus = modulus)
    expect_equal(bars, barcode(d, modulus = modulus))
    max((bars$death - bars$birth)[bars$dimension == 1])
  }, 1)
  expect_gt(longest[1], 2 * longest[2])
})

test_that("edges that only the tolerance admits are collapsed too", {
  x <- 0.3 + 0.1 * as.matrix(expand.grid(1:12, 1:12))
  for (max_dim in c(1, Inf)) {
    small <- collapse_edges(rips_filtration(x, 0.1), max_dim, tolerance = 0)
    for (tolerance in list(NULL, 0)) {
      expect_same_matching(
        match_bars(small, 1:40, tolerance = tolerance),
        match_bars(x, 1:40, threshold = 0.1, tolerance = tolerance)
      )
    }
    expect_refusal(match_bars(small, 1:40, tolerance = 0.45), "tolerance = 0.45")
  }
  wide <- collapse_edges(rips_filtration(x, 0.14), tolerance = 0.02)
  expect_same_matching(
    match_bars(wide, 1:40, tolerance = 0.02),
    match_bars(x, 1:40, threshold = 0.14, tolerance = 0.02)
  )
})

test_that("the passes account for the edges", {
  withr::local_seed(3)
  small <- collapse_edges(random_points(50), passes = 2)
  passes <- summary(small)
  expect_equal(passes$pass, 1:2)
  expect_equal(
    c(passes$edges, nrow(as.data.frame(small))),
    choose(50, 2) - cumsum(c(0, passes$removed))
  )
  expect_output(print(small), "every degree")
})

test_that("the stronger rule refuses higher degrees", {
  small <- collapse_edges(polygon(6), max_dim = 1)
  expect_refusal(barcode(small, max_dim = 2), "degrees 0 and 1 only")
  expect_refusal(persistence_map(small, polygon(6), max_dim = 2), "`domain`")
  expect_refusal(barcode(collapse_edges(small), 2), "degrees 0 and 1 only")
  void <- cycles(match_bars(polygon(6), 1:6, 2), dimension = 2)
  expect_refusal(project_cycles(small, void), "degree 2")
})

test_that("projected cycles keep their class and lie in the smaller filtration", {
  withr::local_seed(4)
  moved <- 0
  for (round in 1:10) {
    case <- random_flag_map()
    p <- case$modulus
    f <- map_of(case, max_dim = 3)
    top <- if (round %% 3 == 0) 1 else 3
    small <- collapse_edges(filtration_of(case$codomain), top)
    edges <- as.data.frame(small)
    kept <- replace(case$codomain, diag(8) == 0, Inf)
    kept[cbind(c(edges$from, edges$to), c(edges$to, edges$from))] <- edges$time
    for (d in seq_len(top)) {
      homology <- reference_homology(case$codomain, d, p)
      before <- cycles(f, "image", d)
      after <- project_cycles(small, before)
      for (bar in unique(before$bar)) {
        old <- cycle_vector(homology, before[before$bar == bar, ], p)
        new <- cycle_vector(homology, after[after$bar == bar, ], p)
        time <- max(homology$simplices$time[old != 0])
        expect_lte(lifetime(homology, (old - new) %% p, p)[2], time)
        used <- cycle_vertices(after[after$bar == bar, ])
        expect_lte(max(0, kept[simplex_edges(used)]), time)
        moved <- moved + any(old != new)
      }
    }
  }
  expect_gt(moved, 0)
})

test_that("one collapse is a chain contraction over Z/3 up to degree 3", {
  times <- matrix(1, 6, 6)
  u <- 2L
  v <- 5L
  apex <- 3L
  log <- list(low = u, high = v, apex = apex, from = 1, until = Inf)
  one <- native_filtration(
    unseal(collapse_edges(filtration_of(times)), "barmatch_filtration"), 0
  )
  one$log <- log
  operator <- function(from, to, image) {
    source <- simplices_of(times, from)$vertices
    target <- simplices_of(times, to)
    apply(source, 2, function(simplex) {
      chain <- image(simplex)
      chain_vector(target, matrix(chain$vertices, to + 1), chain$coefficients, 3)
    })
  }
  projection <- function(d) {
    operator(d, d, function(simplex) {
      chain <- list(vertices = simplex, coefficients = 1L, time = 1)
      native(cpp_project_chains, one, list(chain), 3L, control = run_control())[[1]]
    })
  }
  homotopy <- function(d) {
    operator(d, d + 1, function(simplex) {
      list(vertices = c(apex, simplex), coefficients = -all(c(u, v) %in% simplex))
    })
  }
  expect_zero <- function(x) expect_true(all(x %% 3 == 0))
  for (d in 1:3) {
    pi <- projection(d)
    boundary <- boundary_matrix(times, d, 3)
    kept <- !apply(simplices_of(times, d)$vertices, 2, function(s) all(c(u, v) %in% s))
    expect_zero(pi[!kept, ])
    expect_zero(pi[, kept] - diag(length(kept))[, kept])
    expect_zero(boundary %*% pi - projection(d - 1) %*% boundary)
    expect_zero(pi - diag(length(kept)) -
      boundary_matrix(times, d + 1, 3) %*% homotopy(d) - homotopy(d - 1) %*% boundary)
    expect_zero(projection(d + 1) %*% homotopy(d))
    expect_zero(homotopy(d)[, kept])
  }
})

test_that("chains typed by hand are projected over the integers, and checked", {
  triangle <- collapse_edges(flag_filtration(ring(3, c(1, 1, 2)), double(4)))
  edge <- data.frame(dimension = 1, bar = 7, coefficient = 1, v1 = 3, v2 = 1)
  expect_equal(
    sort_rows(project_cycles(triangle, edge)),
    rbind(c(1, 7, -1, 1, 2), c(1, 7, -1, 2, 3))
  )
  expect_equal(project_cycles(triangle, edge, 5)$coefficient, c(4, 4))
  expect_equal(nrow(project_cycles(triangle, edge[0, ])), 0)
  expect_refusal(project_cycles(triangle, transform(edge, v2 = 4)), "row 1.*not in")
  expect_refusal(project_cycles(triangle, transform(edge, v2 = 3)), "row 1.*not in")
  expect_refusal(project_cycles(triangle, transform(edge, time = 1)), "at that time")
  expect_refusal(project_cycles(triangle, transform(edge, v2 = 9)), "v2")
  expect_refusal(project_cycles(triangle, transform(edge, coefficient = 0.5)), "row 1")
  expect_refusal(project_cycles(rips_filtration(1:3), edge), "collapsed_filtration")
})
