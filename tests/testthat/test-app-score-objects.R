two_cells <- function() {
  cells <- matrix(0, 30, 50)
  cells[6:25, 6:25] <- 1
  cells[6:25, 26:45] <- 2
  cells
}

test_that("objects pair by overlap, and their errors have labels and places", {
  skip_on_cran()
  cells <- two_cells()
  score <- function(y, ...) score_segmentation(cells, y, instances = TRUE, ...)
  border <- replace(cells, col(cells) %in% 26:28 & cells > 0, 1)
  for (slack in 0:2) expect_equal(nrow(differences(score(border, slack = slack))), 0)
  expect_equal(score(border)$panoptic[1], mean(c(20 / 23, 17 / 20)))
  expect_equal(score(cells * (row(cells) == 15 & col(cells) %in% c(15, 35)))$f1_iou[1], 0)
  joined <- replace(7 * (cells > 0), col(cells) > 42, 0)
  joined[28:29, 2:3] <- 9
  errors <- differences(score(joined))
  expect_equal(
    tidy(errors)[c("change", "label", "other_label", "column")],
    data.frame(
      change = factor(c("merged", "extra"), changes), label = c(2, 9),
      other_label = c(7, NA),
      column = c(26, 2)
    )
  )
  expect_equal(bar_points(errors[1, ]), which(cells == 2))
  swapped <- differences(score_segmentation(joined, cells, instances = TRUE))
  expect_equal(as.character(swapped$change), c("split", "missed"))
  expect_plot(autoplot(errors))
  expect_plot(autoplot(errors, type = "gallery"))
  specks <- function(at) replace(matrix(0, 9, 9), at, seq_along(at))
  matched <- function(slack) {
    score_segmentation(
      specks(c(11, 61)), specks(c(12, 62)), instances = TRUE, slack = slack
    )$matched[1]
  }
  expect_equal(c(matched(0), matched(1)), c(0, 2))
})

test_that("the connectivity can be stated, and by default a diagonal line is connected", {
  line <- diag(40) > 0
  band <- abs(row(line) - col(line)) <= 1
  expect_equal(score_segmentation(line, band)$truth, c(1, 0))
  expect_equal(
    score_segmentation(line, band, connectivity = 8)$betti_matching_error, c(0, 0)
  )
  expect_equal(score_segmentation(line, band, connectivity = 4)$missed[1], 39)
  expect_refusal(score_segmentation(line, band, connectivity = 26), "4 or 8")
})

test_that("methods and cutoffs are scored side by side, and never pooled", {
  withr::local_seed(1)
  truths <- lapply(c(a = 130, b = 145, c = 160, d = 175), function(height) {
    volcano > height
  })
  guesses <- function(noise) {
    lapply(truths, function(x) {
      stats::plogis(4 * x - 2 + stats::rnorm(length(x), 0, noise))
    })
  }
  methods <- list(good = guesses(0.7), poor = guesses(1))
  scores <- score_segmentation(truths, methods, cutoff = c(0.4, 0.6))
  alone <- lapply(methods, score_segmentation, truth = truths, cutoff = 0.6)
  bound <- rbind(good = alone$good, poor = alone$poor)
  expect_equal(
    tidy(bound), tidy(scores[scores$cutoff == 0.6, names(bound)]), ignore_attr = TRUE
  )
  expect_equal(c(nrow(summary(scores)), nrow(glance(bound))), c(8, 4))
  expect_refusal(rbind(alone$good, alone$poor), "pool")
  errors <- lapply(alone, function(x) x$betti_matching_error[x$dimension == 0])
  pooled <- summary(bound)[3, ]
  expect_equal(
    c(pooled$betti_matching_error_lower, pooled$betti_matching_error_upper),
    c(stats::t.test(errors$poor)$conf.int)
  )
  test <- stats::t.test(errors$poor, errors$good, paired = TRUE)
  row <- summary(bound, versus = "good")[1, ]
  expect_equal(
    unlist(row[c("difference", "lower", "upper", "p_value")], use.names = FALSE),
    unname(c(test$estimate, test$conf.int, test$p.value))
  )
  expect_refusal(summary(bound, versus = "best"), "good, poor")
  one <- subset(differences(scores), method == "poor" & cutoff == 0.6 & image == "b")[1, ]
  expect_equal(
    bar_points(one), bar_points(subset(differences(alone$poor), image == "b")[1, ])
  )
  expect_output(print(scores), "poor +0.6")
  expect_plot(autoplot(scores))
  expect_plot(autoplot(bound))
  expect_plot(autoplot(differences(bound), type = "gallery", n = 2))
})

test_that("a class that neither side has does not count towards the mean Dice", {
  one <- pmin(two_cells(), 1) * (two_cells() == 1)
  scores <- score_segmentation(
    list(two_cells(), one, one), rep(list(one), 3), classes = 1:2
  )
  expect_equal(summary(scores)$dice, c(1, 1, 0, 0))
})

test_that("centrelines keep the topology, and clDice sees a lost branch", {
  withr::local_seed(2)
  for (sizes in list(c(25, 20), c(9, 8, 10))) {
    mask <- array(stats::runif(prod(sizes)) < 0.6, sizes)
    lines <- array(
      native(cpp_centrelines, mask, dim(mask), control = run_control()) == 1, sizes
    )
    expect_true(all(mask[lines]) && mean(lines) < 0.8 * mean(mask))
    score <- score_segmentation(mask, lines)
    expect_equal(score$betti_error, 0 * score$dimension)
    tree <- array(FALSE, c(45, 45, if (length(sizes) == 3) 7))
    inner <- length(sizes) == 2 | slice.index(tree, length(sizes)) %in% 3:5
    trunk <- inner & slice.index(tree, 1) %in% 3:5 & slice.index(tree, 2) %in% 3:42
    branch <- inner & slice.index(tree, 2) %in% 21:23 & slice.index(tree, 1) %in% 3:42
    score <- score_segmentation(tree | trunk | branch, tree | trunk, centrelines = TRUE)
    expect_equal(sum(score$betti_matching_error), 0)
    expect_equal(score$cl_dice[1], 2 / 3, tolerance = 0.05)
  }
})

test_that("with slack, the counts do not change when both masks are turned", {
  skip_on_cran()
  withr::local_seed(3)
  turns <- list(t, function(x) {
    x[rev(seq_len(nrow(x))), ]
  }, function(x) t(x)[rev(seq_len(ncol(x))), ])
  for (round in 1:40) {
    masks <- replicate(
      2, matrix(stats::runif(63) < 0.1 + 0.2 * (round %% 4), 7), simplify = FALSE
    )
    matched <- function(turn) {
      glance(
        match_images(turn(masks[[1]]), turn(masks[[2]]), slack = 1 + round %% 3 %/% 2)
      )$matched
    }
    expect_equal(lapply(turns, matched), rep(list(matched(identity)), 3))
  }
})

test_that("narrow tunnels are matched after a shift within the slack, and not beyond", {
  plate <- function(by) {
    a <- array(FALSE, c(28, 24, 17))
    a[by + 7:18, 7:18, 7:11] <- TRUE
    a[by + 12:14, 12:14, ] <- FALSE
    a
  }
  loops <- function(by) score_segmentation(plate(0), plate(by), slack = 3)$matched[2]
  expect_equal(c(loops(3), loops(-3), loops(7)), c(1, 1, 0))
  m <- match_images(plate(0), plate(3), slack = 3)
  expect_true(all(plate(3)[bar_points(m, "y", 1, 1)]))
})

test_that("a large mask is drawn pixel for pixel", {
  line <- row(diag(402)) - col(diag(402)) == 1
  cut <- replace(line, row(line) == 200, FALSE)
  pixels <- autoplot(score_segmentation(line, cut, connectivity = 8))$layers[[1]]$data
  expect_equal(c(table(pixels$fill), use.names = FALSE), c(402^2 - 401, 1, 0, 400))
})
