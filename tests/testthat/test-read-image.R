test_that("NumPy arrays keep their indices, in every type and order", {
  skip_on_cran()
  x <- array(c(0:28, -3), c(2, 3, 5))
  by_row <- c(aperm(x))
  files <- list(
    npy_bytes(as_bytes(by_row), "<f8", "2, 3, 5"),
    npy_bytes(as_bytes(c(x), 4, "big"), ">f4", "2, 3, 5", "True"),
    npy_bytes(as_bytes(as.integer(by_row), 2), "<i2", "2, 3, 5"),
    npy_bytes(as_bytes(as.integer(by_row), 4, "big"), ">i4", "2, 3, 5"),
    npy_bytes(long_bytes(by_row), "<i8", "2, 3, 5"),
    c(long_bytes(c(8067171840, 1, 30, 3, dim(x))), as_bytes(c(x)))
  )
  withr::local_seed(1)
  for (bytes in files) {
    expect_identical(read_image(binary_file(bytes)), x)
    expect_robust(bytes, read_image, ".npy", 15)
  }
  expect_equal(
    read_image(binary_file(npy_bytes(as.raw(rep(255, 4)), "<u4", "1,"))), 2^32 - 1
  )
  expect_equal(
    read_image(binary_file(npy_bytes(as.raw(1:0), "|b1", "2,"))), c(TRUE, FALSE)
  )
  expect_refusal(read_image(binary_file(npy_bytes(raw(8), "<c8", "1,"))), "astype")
  expect_refusal(
    read_image(binary_file(npy_bytes(raw(8), "<f8", "99999, 99999"))), "cut short"
  )
  expect_refusal(read_image(file_of("1 2 3")), "not a PNG")
})

grey <- volcano / 255

test_that("PNG files give one channel, and never a volume", {
  skip_if_not_installed("png")
  file <- withr::local_tempfile()
  for (x in list(grey, array(grey, c(dim(grey), 3)))) {
    png::writePNG(x, file)
    expect_equal(read_image(file), grey)
  }
  png::writePNG(array(c(grey, 0 * grey, 0 * grey), c(dim(grey), 3)), file)
  expect_refusal(read_image(file), "3 channels")
  expect_equal(read_image(file, channel = 1), grey)
  expect_equal(read_image(file, channel = "mean"), grey / 3)
  expect_refusal(cubical_filtration(png::readPNG(file)), "colour")
  bytes <- readBin(file, "raw", 1e5)
  expect_refusal(read_image(binary_file(bytes[1:100])), "cannot read")
  expect_refusal(read_image(binary_file(replace(bytes, c(17, 21), as.raw(9)))), "memory")
})

test_that("TIFF stacks and NIfTI files are volumes", {
  volume <- array(c(grey, 1 - grey, grey), c(dim(grey), 3))
  skip_if_not_installed("tiff")
  skip_if_not_installed("terra")
  file <- withr::local_tempfile(fileext = ".tif")
  tiff::writeTIFF(lapply(1:3, function(k) volume[, , k]), file)
  expect_s3_class(read_image(file), "AsIs")
  expect_equal(unclass(read_image(file)), volume, tolerance = 0.01)
  skip_if_not_installed("RNifti")
  file <- withr::local_tempfile(fileext = ".nii.gz")
  RNifti::writeNifti(volume, file)
  expect_equal(read_image(file), volume, ignore_attr = "class")
  expect_equal(
    as.data.frame(cubical_filtration(RNifti::readNifti(file))),
    as.data.frame(cubical_filtration(I(volume)))
  )
})

test_that("a JPEG file is read whole, or not at all", {
  skip_if_not_installed("jpeg")
  file <- withr::local_tempfile(fileext = ".jpg")
  jpeg::writeJPEG(volcano / 255, file, quality = 1)
  expect_equal(read_image(file), volcano / 255, tolerance = 0.01)
  writeBin(readBin(file, "raw", file.size(file) - 200), file)
  expect_error(read_image(file), "cut short", class = "barmatch_error")
})

test_that("a palette of labels gives the labels", {
  skip_if_not_installed("terra")
  # Three pixels by two, with the palette black, red, green.
  hex <- paste0(
    "89504e470d0a1a0a0000000d4948445200000003000000020803000000aaaa962800000009504c54",
    "45000000ff000000ff00f483bf7e0000001049444154789c63606064626062600000001e0006b096",
    "acbf0000000049454e44ae426082"
  )
  file <- withr::local_tempfile(fileext = ".png")
  writeBin(as.raw(strtoi(regmatches(hex, gregexpr("..", hex))[[1]], 16)), file)
  labels <- read_image(file)
  expect_equal(labels, rbind(c(0, 1, 2), c(2, 0, 0)))
  expect_equal(read_image(file, channel = 1), (labels == 1) + 0)
  expect_equal(nlevels(factor(score_segmentation(file, file)$class)), 2)
})

test_that("the advice for a file of several volumes works", {
  skip_if_not_installed("RNifti")
  file <- withr::local_tempfile(fileext = ".nii")
  film <- array(seq_len(420), c(5, 6, 7, 2))
  RNifti::writeNifti(film, file)
  expect_error(read_image(file), "volumes = 1", class = "barmatch_error")
  expect_equal(read_image(file, volumes = 2), film[, , , 2], ignore_attr = TRUE)
})
