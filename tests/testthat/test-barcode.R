test_that("a filtration, a map and a matching give the same bars", {
  x <- quakes[1:150, 1:2]
  m <- match_bars(x, 1:90)
  expect_equal(barcode(m, "domain"), barcode(x[1:90, ]))
  expect_identical(barcode(m, "codomain"), barcode(attr(m, "comparison"), "codomain"))
  expect_equal(bars_in(barcode(m, "codomain"), 1), bars_in(barcode(x), 1))
  expect_named(barcode(x), c("dimension", "birth", "death", "bar"))
  expect_refusal(barcode(m, "image"), "`side`")
})

bars <- barcode(polygon(12))
smaller <- barcode(polygon(12, 0.9))
shift <- 0.1 * sqrt(3)

test_that("barcodes go straight into phutil", {
  skip_if_not_installed("phutil")
  pairs <- phutil::get_pairs(phutil::as_persistence(bars), 1)
  expect_equal(unname(pairs), bars_in(bars, 1))
  expect_equal(phutil::bottleneck_distance(bars, smaller, dimension = 1), shift)
  expect_gt(phutil::wasserstein_distance(bars, smaller, dimension = 1), 0)
})

test_that("barcodes convert for TDA", {
  skip_if_not_installed("TDA")
  diagram <- convert_barcode(bars, "TDA")
  expect_equal(TDA::bottleneck(diagram, convert_barcode(smaller, "TDA")), shift)
  expect_equal(summary(diagram)$n, 13)
  own <- TDA::ripsDiag(polygon(12), 1, 3)$diagram
  expect_lt(TDA::bottleneck(diagram, own), 1e-6)
})

test_that("barcodes convert for ripserr, and agree with it", {
  skip_if_not_installed("ripserr")
  x <- withr::with_seed(1, sphere_points(50))
  ours <- convert_barcode(barcode(x, 2), "ripserr")
  expect_true(ripserr::is.PHom(ours))
  theirs <- as.data.frame(ripserr::vietoris_rips(x, max_dim = 2))
  for (d in 1:2) {
    expect_equal(bars_in(as.data.frame(ours), d), bars_in(theirs, d), tolerance = 1e-6)
  }
})
