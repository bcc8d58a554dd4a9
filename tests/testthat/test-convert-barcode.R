hills <- function(k = 1) barcode(cubical_filtration(k * volcano, "superlevel"))

test_that("falling bars go to TDA in its own columns, and rise for ripserr", {
  diagram <- convert_barcode(hills(), "TDA")
  expect_equal(colnames(diagram), c("dimension", "Death", "Birth"))
  expect_equal(diagram[, "Birth"], hills()$birth)
  expect_equal(convert_barcode(hills(), "ripserr")$death, -hills()$death)
  skip_if_not_installed("ripserr")
  expect_true(ripserr::is.PHom(convert_barcode(hills(), "ripserr")))
})

test_that("phutil measures falling bars", {
  skip_if_not_installed("phutil")
  distance <- phutil::bottleneck_distance(hills(), hills(3), dimension = 1)
  expect_equal(distance, 30, tolerance = 1e-6)
  expect_refusal(phutil::as_persistence(match_bars(1:4, 1:2)), "two barcodes")
})

test_that("a diagram of TDA is a barcode for matrix_map()", {
  bars <- subset(barcode(polygon(12)), dimension == 1)
  diagram <- convert_barcode(bars, "TDA")
  expect_equal(barcode(matrix_map(1, diagram, diagram))$death, bars$death)
})
