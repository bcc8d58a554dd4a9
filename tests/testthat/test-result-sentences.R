# Data on which a plausible sentence would not be true.
printed <- function(x, ...) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x, ...)), collapse = " "))
}

blobs <- function(type, columns = 5) {
  6 * diag(columns)[type, ] + rnorm(columns * length(type))
}

test_that("both groups of a cohort are scored at the same sizes", {
  first <- rep(c(TRUE, FALSE), 4)
  sizes <- c(900, 20, 30, 70, 500, 50, 8, 9)
  expect_equal(
    matched_sizes(sizes, first, c(rep(NA, 6), 8, 7)), c(70, 20, 20, 70, 50, 50, 8, 8)
  )
  withr::local_seed(1)
  patient <- rep(1:12, rep(c(400, 40), each = 6))
  alarms <- replicate(10, {
    x <- blobs(sample(4, length(patient), TRUE))
    difference_test(x, by = patient > 6, sample = patient, times = 39)$p_value[1] <= 0.05
  })
  expect_lte(sum(alarms), 2)
})

test_that("a paired design finds a shift that the patients' spread hides", {
  withr::local_seed(1)
  share <- rep(seq(0.2, 0.7, length.out = 8), each = 2) + c(0, 0.15)
  type <- 1 + (runif(16 * 150) < rep(share, each = 150))
  patient <- rep(1:8, each = 300)
  visit <- rep(c("before", "after"), each = 150, times = 8)
  x <- `colnames<-`(blobs(type), paste0("CD", 1:5))
  test <- difference_test(x, by = visit, sample = patient)
  expect_lt(test$p_value[1], 0.05)
  expect_match(printed(test), "paired.*high CD[12].*of the mean sample")
  expect_equal(test$unit[1], "points")
  expect_match(populations(test)$markers[1], "high CD[12]")
  expect_match(
    levels(autoplot(test)$layers[[2]]$data$population)[1], "rarer in (before|after)"
  )
  expect_gt(
    min(difference_test(x, by = visit, sample = paste(patient, visit))$p_value), 0.05
  )
  # Some patients may lack a visit.
  kept <- !(patient == 1 & visit == "after") & !(patient == 2 & visit == "before")
  expect_s3_class(
    difference_test(x[kept, ], by = visit[kept], sample = patient[kept]),
    "difference_test"
  )
  expect_refusal(
    difference_test(x[1:1200, ], by = visit[1:1200], sample = patient[1:1200]), "0.12"
  )
})

test_that("the order of tied rows changes no score", {
  withr::local_seed(2)
  x <- matrix(rpois(2000, 1), ncol = 10)
  by <- x[, 1] + rnorm(200) > 1
  for (form in list(identity, dist)) {
    scores <- replicate(2, {
      rows <- sample(200)
      test <- difference_test(form(x[rows, ]), by = by[rows], features = "populations")
      stored_samples(test)$pairs[[1]]$scan$largest[1]
    })
    expect_equal(scores[1], scores[2])
  }
})

test_that("an embedding has lost a small class, but has split no blob or repeat", {
  withr::local_seed(4)
  type <- rep(1:3, c(400, 400, 14))
  x <- y <- blobs(type)
  y[type == 3, ] <- blobs(rep(1, 14))
  found <- populations(match_embeddings(x, y, max_dim = 0), by = type)
  expect_equal(c(found$class, found$other_class), c("3", "1"))
  expect_equal(bar_points(found), 801:814)
  expect_plot(autoplot(found))
  x <- blobs(rep(1:2, 300), 20)
  expect_equal(nrow(populations(match_embeddings(x, x[, 1:2], max_dim = 0))), 0)
  x <- blobs(rep(1:4, 20))[rep(1:80, 8), ]
  found <- glance(
    populations(match_embeddings(x, x + rnorm(3200, 0, 0.001), max_dim = 0))
  )
  expect_equal(found$populations, 0)
})

test_that("rows of a series get no verdict, and advice that gets one", {
  withr::local_seed(6)
  x <- embed(
    c(na.omit(stats::filter(rnorm(700), dnorm(-25:25, sd = 8)))), 21
  )[, c(1, 11, 21)]
  bars <- bar_prevalence(x, 2)
  expect_true(all(is.na(bars$p_value)))
  rows <- eval(str2lang(sub(".*test the rows (seq.*?[0-9]\\)).*", "\\1", printed(bars))))
  expect_match(printed(bar_prevalence(x[rows, ], 2)), "none was shown.*dtm")
})

test_that("the distance to measure keeps a ring that outliers fill", {
  withr::local_seed(7)
  ring <- function() {
    rbind(polygon(150) + rnorm(300, 0, 0.03), 1.6 * random_points(20) - 0.8)
  }
  longest <- function(m) {
    max((m$x_death / m$x_birth - 1)[m$dimension == 1 & m$status == "matched"])
  }
  x <- ring()
  y <- ring()
  m <- match_clouds(x, y, weights = "dtm")
  expect_equal(
    bars_in(barcode(m, "y"), 1), bars_in(barcode(rips_filtration(y, weights = "dtm")), 1)
  )
  expect_gt(longest(m), 2)
  expect_equal(nrow(populations(m)), 0)
  m <- match_embeddings(x, y, scale = FALSE, weights = "dtm")
  expect_equal(
    bars_in(barcode(m, "y"), 1), bars_in(barcode(rips_filtration(y, weights = "dtm")), 1)
  )
  expect_refusal(match_clouds(alpha_filtration(x), y, weights = "dtm"), "no alpha")
  expect_refusal(matching_loss(m), "weights")
})

bump <- function(row, column, height, width) {
  height * exp(-outer((1:100 - row)^2, (1:100 - column)^2, `+`) / width)
}

test_that("a feature that comes later is not absent", {
  changes <- differences(match_bars(polygon(24), seq(1, 24, 4)))
  expect_match(
    printed(changes[changes$dimension == 1, ]),
    "closes later in the subset .at 1, against 0.261"
  )
  x <- bump(80, 15, 100, 50) + bump(20, 70, 20, 50) + bump(45, 80, 2, 900)
  changes <- differences(
    match_images(x, x - bump(80, 15, 40, 50), direction = "superlevel")
  )
  expect_match(printed(changes), "is fainter in y .at 60, against 100")
  dim <- track_bars(list(x, x), match_images, direction = "superlevel")[2, ]
  expect_equal(round(c(dim$row, dim$column)), c(20, 70))
})

test_that("a tear is where the ring is cut, and not where it is displaced", {
  ring <- matrix(FALSE, 60, 60)
  ring[c(10, 50), 10:50] <- ring[10:50, c(10, 50)] <- TRUE
  cut <- ring
  cut[10, 25:35] <- cut[50, 30] <- FALSE
  cut[11, 25:35] <- TRUE
  for (construction in c("vertex", "cell")) {
    changes <- differences(match_images(ring, cut, construction = construction))
    expect_equal(changes$row[changes$change == "torn"], 50)
  }
})

test_that("a label is one object, in however many pieces", {
  cell <- matrix(0L, 20, 30)
  cell[5:12, 5:12] <- 7L
  cell[5:12, 20:27] <- 9L
  stray <- replace(cell, rbind(c(11, 12), c(12, 11)), 0L)
  tracks <- track_bars(list(cell, stray, cell), instances = TRUE, max_dim = 0)
  expect_equal(tracks$track, rep(1:2, 3))
  expect_equal(
    bar_points(tracks[3, ], dimension = 0, bar = tracks$bar[3]), which(stray == 7)
  )
  score <- score_segmentation(cell * (cell == 7), stray * (stray == 7), instances = TRUE)
  expect_equal(c(score$f1_iou[1], score$panoptic[1]), c(1, 62 / 64))
})

test_that("objects have the same rows with and without the matchings", {
  withr::local_seed(8)
  frames <- replicate(3, matrix(sample(0:9, 120, TRUE, c(9, rep(1, 9))), 10), FALSE)
  for (construction in c("vertex", "cell")) {
    quick <- track_bars(
      frames, instances = TRUE, max_dim = 0, construction = construction
    )
    whole <- track_bars(frames, instances = TRUE, construction = construction)
    whole <- whole[whole$dimension == 0, ]
    columns <- c("bar", "birth", "frame", "points", "row", "label")
    expect_equal(
      as.list(plain_table(quick)[columns]), as.list(plain_table(whole)[columns])
    )
    for (tracks in list(quick, whole)) {
      pixels <- bar_points(tracks[12, ], dimension = 0, bar = tracks$bar[12])
      expect_equal(pixels, which(frames[[tracks$frame[12]]] == tracks$label[12]))
    }
  }
})

test_that("the pooled F1 and the mean F1 have two names", {
  ring <- volcano > 150 & volcano < 170
  scores <- score_segmentation(
    list(ring, volcano > 100),
    list(a = list(volcano > 100, volcano > 100), b = list(ring, ring)), connectivity = 4
  )
  holes <- summary(scores)[2, ]
  expect_equal(c(holes$f1, holes$mean_f1), c(0, 0.5))
  expect_equal(summary(scores, versus = "a")$score[3], "mean_f1")
  expect_match(printed(scores), "pooled F1")
})

test_that("a cluster is named only if it stands apart", {
  withr::local_seed(11)
  halves <- replicate(2, matrix(rnorm(3000) * rep(1 / 1:10, each = 300), 300), FALSE)
  found <- subset(differences(match_clouds(halves[[1]], halves[[2]])), dimension == 0)
  expect_lt(max(found$points), 4)
  far <- matrix(rnorm(600, sd = 0.2), 60) + 5
  found <- differences(match_clouds(rbind(halves[[1]], far), halves[[2]]))
  expect_match(printed(found), "cluster of 60 points of x is missing from y")
})

test_that("embeddings in units of the mean distance have no agreement", {
  agreement <- function(scale) {
    glance(match_embeddings(iris[1:4], iris[1:2], scale = scale))$agreement
  }
  expect_identical(
    is.na(vapply(list(TRUE, "quantile", "rank", FALSE), agreement, 1)),
    c(TRUE, TRUE, FALSE, FALSE)
  )
})

test_that("a population has the bare name of a class only if it is that class", {
  all <- rep(c("a", "b"), each = 10)
  expect_identical(
    vapply(list(1:10, 1:9, 1:11, 5:15), function(rows) class_words(all[rows], all), ""),
    c("a", "a part of a", "a group that is 90% a", "a mix of a and b")
  )
})

test_that("gaps are tested by default only in up to three coordinates", {
  withr::local_seed(12)
  features <- function(k, ...) {
    test <- difference_test(random_points(20, k), random_points(20, k), times = 19, ...)
    attr(test, "findings")$features
  }
  expect_identical(features(3), c("populations", "gaps"))
  expect_identical(features(4), "populations")
  expect_identical(features(4, features = "gaps"), "gaps")
})

test_that("a pattern that is sorted by a coordinate is no series", {
  skip_if_not_installed("spatstat.data")
  skip_if_not_installed("spatstat.geom")
  bars <- bar_prevalence(spatstat.data::swedishpines, times = 2)
  expect_false(anyNA(bars$p_value[bars$dimension == 1]))
})

test_that("a shifted mask joins and cuts nothing, and a tear is marked at its cut", {
  cells <- rbind(outer(1:31 %% 10 != 1, 1:31 %% 10 != 1, `&`), FALSE)
  moved <- differences(match_images(cells, cells[c(32, 1:31), ]))
  expect_setequal(as.character(moved$change), c("missed", "extra"))
  expect_match(printed(moved), "has no partner in y")
  ring <- function(bulge) {
    outer(1:60, 1:60, function(i, j) {
      abs(sqrt((i - 30)^2 + (j - 30)^2) - 20 - bulge * pmax(0, (i - 30) / 20)^2) < 0.8
    })
  }
  cut <- ring(4) & !(col(ring(0)) == 30 & row(ring(0)) < 30)
  torn <- subset(differences(score_segmentation(ring(0), cut)), change == "torn")
  expect_equal(c(torn$row, torn$column), c(10, 30))
})
