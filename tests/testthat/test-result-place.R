# The large ring is born first and dies last, so the paper's order of rows is not that of
# the numbers.
two_rings <- rbind(polygon(90, 2), sweep(polygon(12), 2, c(6, 0), `+`))

test_that("each result finds its own bars", {
  skip_on_cran()
  withr::local_seed(1)
  bars <- barcode(two_rings)
  large <- bars$bar[bars$dimension == 1 & bars$death > 3]
  prevalence <- bar_prevalence(two_rings, 3)
  m <- match_bars(two_rings, 1:50)
  expect_equal(bar_points(m, "codomain", 1, large), 1:90)
  forms <- list(two_rings, prepare_codomain(two_rings), collapse_edges(two_rings))
  for (x in c(forms, list(prevalence))) {
    expect_true(all(bar_points(x, dimension = 1, bar = large) <= 90))
    expect_setequal(cycles(x)$bar, 1:2)
  }
  pairs <- match_clouds(two_rings[91:102, ], two_rings[102:1, ])
  invented <- subset(pairs, dimension == 1 & status == "y_only")
  expect_equal(sort(unique(c(cycle_vertices(cycles(invented, "y"))))), 13:102)
  expect_equal(bar_points(pairs, "x", 1, 1), 1:12)
  withr::local_pdf(NULL)
  for (x in list(prevalence, pairs, invented)) expect_silent(plot(x, "cycles"))
  expect_refusal(cycles(bars), "does not carry its data")
  expect_refusal(cycles(two_rings, "domain"), "no `side`")
  other <- match_clouds(2 * two_rings, two_rings)
  expect_refusal(cycles(rbind(pairs, other)), "another result")
})

test_that("a bar is born and dies at the edges that it names", {
  withr::local_seed(2)
  x <- random_points(60)
  d <- as.matrix(dist(x))
  bars <- barcode(x, locate = TRUE)
  expect_equal(d[cbind(bars$birth_from, bars$birth_to)], bars$birth)
  expect_equal(
    d[cbind(bars$death_from, bars$death_to)], replace(bars$death, bars$death == Inf, NA)
  )
})

test_that("a large map works out F and its cycles on demand, in one basis", {
  skip_on_cran()
  withr::local_seed(3)
  x <- random_points(9000)
  m <- match_bars(x, 1:5000, threshold = 0.02, modulus = 3)
  expect_false(is_complete(comparison_of(m)))
  expect_output(print(attr(m, "comparison")), "matched$|matched\n")
  file <- withr::local_tempfile()
  saveRDS(m, file)
  m <- readRDS(file)
  reduced <- map_matrix(m, 1, reduced = TRUE)
  pairs <- m[m$dimension == 1 & m$status == "matched", ]
  rows <- with(subset(barcode(m, "codomain"), dimension == 1), order(death, birth))
  reduced <- reduced[rows, ]
  expect_equal(rows[reduced@i[reduced@p[pairs$domain_bar + 1]] + 1], pairs$codomain_bar)
  found <- cycles(m, "codomain")
  expect_closed(found)
  lengths <- sqrt(rowSums((x[found$v1, ] - x[found$v2, ])^2))
  bars <- barcode(m, "codomain")
  expect_equal(
    c(tapply(lengths, found$bar, max), use.names = FALSE), bars$birth[bars$dimension == 1]
  )
  alive <- function(bars) sum(bars$birth <= 0.01 & bars$death > 0.01)
  expect_equal(alive(cokernel_barcode(m)) + alive(image_barcode(m)), alive(bars))
  expect_equal(nrow(induced_matching(m, "bauer_lesnick")), nrow(m))
})
