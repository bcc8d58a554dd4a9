test_that("each measure has the value worked out by hand", {
  # The whole set merges at 1, 2 and 7; the subset at 3, which is cut to 2.
  q <- subset_quality(c(0, 1, 3, 10), c(1, 3), max_dim = 0)
  expect_equal(as.list(q)[-1], list(
    dimension = 0, domain_bars = 2, codomain_bars = 4, matched = 2,
    matched_share = 0.2, image_share = 0.2, longest_missed = 7,
    longest_invented = 0, missed_bar = 3, invented_bar = NA_integer_,
    max_shift = 1, total_shift = 1, mixup = 1, total_mixup_share = 1 / 3,
    mean_mixup_share = 1 / 3, unmatched = 1 + 7
  ))
  # The centre fills the square's loop before it forms.
  filled <- subset_quality(rbind(unit_square, 0.5), 1:4)[2, ]
  expect_equal(c(filled$longest_invented, filled$mixup), rep(sqrt(2) - 1, 2))
  expect_equal(c(filled$mean_mixup_share, filled$matched_share), c(1, NA))
})

test_that("infinite bars end at the threshold, except as the longest", {
  q <- subset_quality(c(0, 1, 3, 10), c(1, 3), max_dim = 0, threshold = 5)
  expect_equal(q$matched_share, (2 + 5) / (1 + 2 + 5 + 5))
  expect_equal(q$longest_missed, Inf)
})

test_that("the whole set represents itself", {
  q <- subset_quality(faithful, seq_len(nrow(faithful)))
  expect_equal(c(q$matched_share, q$image_share), rep(1, 4))
  expect_equal(c(q$longest_missed, q$total_shift, q$mixup), rep(0, 6))
})

test_that("a left-out cluster is the longest missed bar, whatever its size", {
  withr::local_seed(1)
  cluster <- rep(1:3, c(30, 60, 40))
  x <- random_points(130) + cbind(c(0, 5, 11)[cluster], 0)
  fair <- subset_quality(x, runif(130) < 0.7)
  expect_lt(fair$longest_missed[1], 0.5)
  for (left_out in 1:3) {
    kept <- cluster != left_out & runif(130) < 0.7
    q <- subset_quality(x, kept)
    expect_gt(q$longest_missed[1], 4)
    expect_equal(
      bar_points(match_bars(x, kept), "codomain", 0, q$missed_bar[1]),
      which(cluster == left_out)
    )
  }
})

test_that("each class is compared on its own, for every kind of input", {
  withr::local_seed(2)
  x <- random_points(90)
  by <- sample(c("a", "b"), 90, TRUE)
  train <- runif(90) < 0.6
  alone <- subset_quality(x[by == "b", ], train[by == "b"])
  graph <- flag_filtration(as.data.frame(rips_filtration(x)))
  for (whole in list(x, dist(x), graph)) {
    q <- subset_quality(whole, train, by)
    expect_equal(as.list(q[q$class == "b", -1]), as.list(alone[, -1]))
  }
  expect_refusal(subset_quality(x, train, by[-1]), "`by`")
  expect_refusal(subset_quality(x, train, replace(by, 4, NA)), "position 4")
})
