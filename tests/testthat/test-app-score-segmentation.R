case <- planted_mask()

test_that("masks are scored alike however they are written", {
  score <- score_segmentation(case$x, case$y)
  expect_equal(tidy(score), data.frame(
    image = "1", class = 1, dimension = 0:1, truth = 6:7, predicted = 6:7, matched = 4:5,
    missed = 2L, invented = 2L, betti_error = 0L, betti_matching_error = 4L,
    f1 = c(4 / 6, 5 / 7), dice = 2 * sum(case$x & case$y) / sum(case$x + case$y)
  ))
  expect_planted_errors(differences(score), case)
  for (prediction in list(case$y + 0, 255L * case$y, 0.2 + 0.6 * case$y)) {
    expect_equal(tidy(score_segmentation(case$x + 0, prediction)), tidy(score))
  }
  expect_equal(tidy(score_segmentation(case$x, case$y - 1.5, cutoff = -1)), tidy(score))
  expect_equal(score_segmentation(case$x + 0, 0 * case$x)$missed, 6:7)
  missed <- subset(differences(score), change == "missed")
  expect_equal(
    bar_points(missed), which(row(case$x) %in% 110:120 & col(case$x) %in% 130:140)
  )
  expect_output(print(score), "8-connected, background 4-connected; slack 0 pixels")
  expect_equal(nrow(differences(score[2, ])), 4)
})

test_that("each label is a class, and ignored pixels are background in both", {
  a <- b <- matrix(0, 9, 9)
  a[2:3, 2:3] <- b[6:7, 6:7] <- 1
  swapped <- score_segmentation(a + 2 * b, 2 * a + b, classes = 1:2)
  expect_equal(swapped$class, c(1, 1, 2, 2))
  expect_equal(swapped$betti_matching_error, c(2, 0, 2, 0))
  expect_equal(
    tidy(score_segmentation((a + 2 * b) / 255, (2 * a + b) / 255, 1:2)), tidy(swapped)
  )
  expect_equal(score_segmentation(a + 2 * b, a, classes = c(2, 5))$missed, c(1, 0, 0, 0))
  expect_equal(
    score_segmentation(a + 9 * b, a + b, ignore = 9)$betti_matching_error, c(0, 0)
  )
  expect_equal(score_segmentation(a + 2 * b, b > 0, classes = 2)$f1, c(1, 1))
  # Among images of labels, one with a single label is no mask.
  several <- score_segmentation(list(a + 2 * b, 2 * a), list(a + 2 * b, a))
  expect_equal(sum(several$betti_matching_error), 2)
  expect_refusal(score_segmentation(a + 2 * b, a > 0), "`classes`")
  expect_refusal(score_segmentation(volcano / 7, volcano), "whole numbers")
  expect_refusal(score_segmentation(a, a * 3.5 - 1), "`cutoff`")
  expect_refusal(score_segmentation(a, a[-1, ]), "9 x 9")
  expect_refusal(score_segmentation(a, a, slak = 1), "slak")
})

test_that("instances that touch stay apart, a frame closes holes, and specks can go", {
  cells <- matrix(0, 20, 30)
  cells[5:15, 3:26] <- rep(1:3, each = 88)
  joined <- pmin(cells, 2) * 7
  for (connectivity in c(4, 8)) {
    score <- score_segmentation(
      cells, joined, instances = TRUE, connectivity = connectivity
    )
    expect_equal(c(score$truth, score$predicted, score$matched), c(3, 0, 2, 0, 2, 0))
    merged <- differences(score)
    expect_equal(c(as.character(merged$change), merged$size), c("merged", "88"))
    expect_true(col(cells)[merged$at] %in% 18:19)
  }
  moved <- shifted(cells, c(0, 2))
  expect_equal(
    score_segmentation(cells, moved, instances = TRUE, slack = 2)$matched, c(3, 0)
  )

  wall <- row(cells) == 8
  framed <- score_segmentation(wall, wall & col(cells) != 12, frame = TRUE)
  expect_equal(c(framed$truth, framed$predicted), c(1, 2, 1, 1))
  expect_equal(c(arrayInd(differences(framed)$at, dim(cells))), c(8, 12))

  specks <- replace(cells > 0, c(1, 210), c(TRUE, FALSE))
  expect_equal(score_segmentation(cells > 0, specks)$invented, c(1, 1))
  expect_equal(score_segmentation(cells > 0, specks, min_size = 2)$predicted, c(1, 0))
  for (shown in list(score, framed, score_segmentation(wall, wall))) {
    expect_silent(ggplot2::ggplot_build(autoplot(shown)))
  }
})

test_that("folders pair by name, and a missing or bad file is an error", {
  skip_on_cran()
  skip_if_not_installed("png")
  folders <- c(withr::local_tempdir(), withr::local_tempdir())
  write <- function(x, folder, name) {
    png::writePNG(x + 0, file.path(folders[folder], name))
  }
  for (name in c("a.png", "b.png", "c.png", "lone.png")) write(case$x, 1, name)
  write(case$y, 2, "a.png")
  withr::local_seed(1)
  write(0.2 + 0.6 * case$x + stats::runif(length(case$x), -0.1, 0.1), 2, "b.png")
  writeLines("no image", file.path(folders[2], "c.png"))
  expect_refusal(score_segmentation(folders[1], folders[2]), "lone: It has no prediction")
  unlink(file.path(folders[1], "lone.png"))
  expect_refusal(score_segmentation(folders[1], folders[2]), "c: ")
  unlink(file.path(folders[1], "c.png"))
  expect_warning(
    score <- score_segmentation(folders[1], folders[2]), "c: It has no truth"
  )
  expect_equal(score$image, c("a", "a", "b", "b"))
  expect_equal(score$betti_matching_error, c(4, 4, 0, 0))
  expect_equal(attr(score, "problems")$image, "c")
  expect_equal(summary(score)$betti_matching_error, c(2, 2))
  expect_output(print(score), "Not scored: image c")
  expect_lt(as.double(utils::object.size(score)), 3e4)
  expect_silent(ggplot2::ggplot_build(autoplot(score)))
  expect_refusal(score_segmentation(file.path(folders[2], "c.png"), case$x), "c.png")

  skip_if_not_installed("future")
  skip_on_os("windows")
  old <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(suppressWarnings(score_segmentation(folders[1], folders[2])), score)
  write(case$x, 2, "a.png")
  expect_refusal(autoplot(score), "files have changed")
})

test_that("a volume is cut through each error", {
  skip_on_cran()
  volume <- planted_volume()
  errors <- differences(score_segmentation(volume$x, volume$y))
  built <- ggplot2::ggplot_build(autoplot(errors, n = Inf))
  slices <- unique(slice.index(volume$x, 3)[errors$at])
  expect_setequal(as.character(built$layout$layout$cut), paste("slice", slices))
})
