# Four types in 12 coordinates.
typed_cells <- function(sizes = c(150, 100, 80, 70)) {
  type <- rep(seq_along(sizes), sizes)
  list(x = 6 * diag(12)[type, ] + stats::rnorm(12 * length(type)), type = LETTERS[type])
}

jaccard <- function(a, b) length(intersect(a, b)) / length(union(a, b))

tree_of <- function(x, ...) population_tree(as_filtration(x), run_control(...), TRUE)

branch_sets <- function(tree) {
  vapply(seq_along(tree$size), function(k) toString(branch_points(tree, k)), "")
}

test_that("the tree is the average linkage of the exact neighbours", {
  withr::local_seed(1)
  x <- random_points(60, 4)
  tree <- tree_of(x)
  near <- apply(unname(as.matrix(dist(x))), 1, order)[2:16, ]
  expect_equal(tree$neighbours, near)
  links <- matrix(0, 60, 60)
  links[cbind(rep(1:60, each = 15), c(near))] <- 48 %/% 3:17
  links <- links + t(links)
  degrees <- rowSums(links)
  slow <- stats::hclust(
    stats::as.dist(-links / outer(degrees, degrees)), "average", members = degrees
  )
  sets <- unique(unlist(lapply(1:59, function(k) {
    vapply(Filter(function(set) {
      length(set) >= 3
    }, split(1:60, stats::cutree(slow, k))), toString, "")
  })))
  expect_setequal(branch_sets(tree), sets)
  leaks <- vapply(seq_along(tree$size), function(k) {
    own <- branch_points(tree, k)
    sum(links[own, -own]) / sum(degrees[own])
  }, 1)
  expect_equal(tree$leak, leaks)
})

test_that("the tree is the same for distances, in any unit and for any threads", {
  x <- as.matrix(iris[1:4])
  expect_equal(tree_of(dist(x)), tree_of(x))
  expect_equal(tree_of(x / 2.54), tree_of(x))
  skip_on_cran()
  withr::local_seed(2)
  x <- typed_cells(c(3000, 2000, 500))$x
  tree <- tree_of(x, threads = 2)
  expect_identical(tree_of(x, threads = 1), tree)
  expect_false(tree$exact)
  found <- vapply(1:50, function(k) {
    mean(order(colSums((t(x) - x[k, ])^2))[2:16] %in% tree$neighbours[, k])
  }, 1)
  expect_gt(mean(found), 0.85)
  expect_output(
    print(populations(match_bars(x, 1:5000, 0, landmarks = 20))), "approximately"
  )
})

test_that("the core's scan is the largest likelihood ratio of any branch", {
  withr::local_seed(3)
  job <- two_sample_job(random_points(30), random_points(20), NULL, list())
  draws <- replicate(5, sort(sample(50, 30)), simplify = FALSE)
  scan <- scan_pair(job, job$pairs[[1]]$members, 5, list(rows = 1:50, draws = draws))
  likelihood <- function(x) sum(stats::dbinom(x, 1, mean(x), log = TRUE))
  slow <- vapply(c(list(1:30), draws), function(first) {
    label <- 1:50 %in% first
    max(vapply(seq_along(scan$tree$size), function(k) {
      own <- branch_points(scan$tree, k)
      likelihood(label[own]) + likelihood(label[-own]) - likelihood(label)
    }, 1))
  }, 1)
  expect_equal(scan$largest, slow)
})

test_that("a missing type is found, named and drawn, however it is asked for", {
  skip_on_cran()
  withr::local_seed(4)
  cells <- typed_cells()
  kept <- cells$type != "C"
  results <- list(
    match_bars(cells$x, kept, 0), match_bars(dist(cells$x), kept, 0),
    match_bars(cells$x, kept, 0, landmarks = 30), match_bars(cells$x, kept, threshold = 1)
  )
  for (m in results) {
    found <- populations(m, by = cells$type)
    expect_equal(tidy(found)[c("change", "class")], data.frame(
      change = factor("missed", population_changes), class = "C"
    ))
    expect_gt(jaccard(bar_points(found), which(!kept)), 0.95)
    expect_false(kept[found$at])
  }
  expect_output(print(found), "C, \\d+ points and 20% of the whole set, is .*absent")
  expect_plot(autoplot(found))
  expect_plot(autoplot(populations(results[[2]])))
  expect_equal(glance(found), data.frame(populations = 1L, points = found$points))
  expect_equal(nrow(populations(results[[1]], min_points = 300)), 0)
  y <- typed_cells(c(150, 100, 0, 70))$x
  for (m in list(
    match_clouds(y, cells$x, max_dim = 0), match_clouds(y, cells$x, landmarks = 20)
  )) {
    found <- populations(m)
    expect_equal(as.character(found$change), "extra")
    expect_gt(jaccard(bar_points(found), 320 + which(!kept)), 0.95)
  }
})

test_that("a test finds a rarer type, and its rows go through every verb", {
  skip_on_cran()
  withr::local_seed(5)
  x <- typed_cells()
  y <- typed_cells(c(150, 20, 80, 70))
  for (more in list(list(features = "populations"), list(max_points = 60))) {
    test <- do.call(difference_test, c(list(x$x, y$x, times = 39), more))
    expect_equal(as.character(test$change[1]), "rarer")
    expect_equal(test$p_value[1], 1 / 40)
    found <- populations(test, by = c(x$type, y$type))
    expect_equal(found$class, "B")
    expect_equal(found$kept, (found$y_points / 320) / (found$x_points / 400))
    expect_equal(bar_points(test[1, ]), bar_points(found))
    expect_equal(nrow(cycles(test[1, ])), 0)
    expect_output(print(test), "rarer: the population with .* around row")
    expect_equal(glance(test)$significant, sum(summary(test)$significant))
    expect_plot(autoplot(test))
  }
  gaps <- difference_test(x$x, y$x, times = 19, features = "gaps", max_points = 60)
  expect_equal(levels(gaps$change), changes)
  expect_equal(populations(gaps)$points, found$points)
  found$points <- 4000L
  expect_refusal(bar_points(found), "edited")
})

test_that("alike samples raise few alarms, also with ties and unequal sizes", {
  skip_on_cran()
  withr::local_seed(6)
  makers <- list(
    function(n) round(2 * random_points(n)), function(n) matrix(stats::rcauchy(3 * n), n)
  )
  for (make in makers) {
    p <- replicate(40, {
      glance(
        difference_test(make(60), make(15), times = 19, features = "populations")
      )$p_value
    })
    expect_lte(sum(p <= 0.05), 5)
  }
  x <- random_points(50)
  expect_output(
    print(difference_test(x, x, times = 19)),
    "does not\\s+show\\s+that"
  )
})

test_that("with `sample`, patients are relabelled and not cells", {
  withr::local_seed(7)
  patients <- function(shares) {
    cells <- lapply(shares, function(share) typed_cells(c(40, 30, share)))
    data.frame(
      do.call(rbind, lapply(cells, `[[`, "x")),
      patient = rep(seq_along(shares), 70 + shares),
      group = rep(rep(c("well", "ill"), each = length(shares) / 2), 70 + shares)
    )
  }
  one_odd <- patients(c(150, rep(5, 9)))
  by_cells <- difference_test(one_odd[-13], by = "group", features = "populations")
  expect_lte(min(by_cells$p_value), 0.05)
  by_patients <- difference_test(one_odd, by = "group", sample = "patient")
  expect_gt(min(by_patients$p_value), 0.05)
  test <- difference_test(
    patients(rep(c(30, 3), each = 5)), by = "group", sample = "patient"
  )
  expect_equal(
    paste(test$x_class, test$change, test$p_value <= 0.05)[1], "well rarer TRUE"
  )
  few <- patients(rep(c(30, 3), each = 3))
  expect_refusal(
    difference_test(few, by = "group", sample = "patient"), "too few samples"
  )
  one_odd$patient[1] <- 10
  expect_output(
    print(difference_test(one_odd, by = "group", sample = "patient")), "paired"
  )
  expect_refusal(
    difference_test(one_odd, by = "group", sample = "patient", features = "gaps"),
    "only populations"
  )
})

test_that("with `within`, each image is tested in its own coordinates", {
  skip_on_cran()
  withr::local_seed(8)
  image <- function(name, core) {
    x <- disc_points(150)
    inner <- if (core) rowSums(x^2) < 0.3 else stats::runif(150) < 0.3
    data.frame(x, type = ifelse(inner, "core", "rim"), image = name)
  }
  cells <- rbind(image("a", TRUE), image("b", TRUE), image("c", FALSE))
  test <- difference_test(cells, by = "type", within = "image", times = 39)
  rims <- subset(glance(test), x_class == "rim")
  expect_equal(as.character(rims$within), c("a", "b", "c"))
  filled <- subset(summary(test), change == "filled" & p_value <= 0.05)
  expect_equal(paste(filled$x_class, filled$within), c("rim a", "rim b"))
  expect_output(print(test), "In at least one image.*loop of rim is filled by core")
  first <- subset(test, change == "filled")[1, ]
  expect_equal(
    unique(cells$image[c(first$at, bar_points(first))]), as.character(first$within)
  )
  expect_plot(autoplot(test))
  expect_setequal(populations(test)$within, c("a", "b"))
  other <- difference_test(cells[1:150, ], by = "type", within = "image", times = 19)
  expect_output(print(rbind(test, other)), "loop of rim is filled by core")
  expect_refusal(
    difference_test(cells, by = "image", within = "type", sample = 1), "either"
  )
  expect_refusal(
    difference_test(cells[-3], by = "image", within = cells$image), "No image"
  )
})

test_that("merged and split populations are named", {
  withr::local_seed(9)
  cells <- typed_cells(rep(100, 4))
  corners <- rbind(c(0, 0), c(12, 0), c(0, 12), c(12, 12))
  embedded <- function(places, shift = 0) {
    y <- corners[rep(places, each = 100), ] + cells$x[, 5:6] + shift
    populations(match_embeddings(cells$x, y, max_dim = 0), by = cells$type)
  }
  good <- embedded(1:4)
  piled <- embedded(c(1, 2, 3, 2))
  torn <- embedded(1:4, -40 * (seq_len(400) <= 50))
  expect_equal(nrow(good), 0)
  expect_setequal(
    paste(piled$change, piled$class, piled$other_class), c("merged B D", "merged D B")
  )
  expect_output(print(piled), "B, with 100 points.*mixed with points\\s+of D")
  expect_equal(paste(torn$change, torn$class), "split A")
  expect_named(glance(good), c("populations", "points", "x_populations", "y_populations"))
  expect_plot(autoplot(piled))
  expect_plot(autoplot(good))
})

test_that("few or equal points have no populations, and bad input is refused", {
  for (x in list(matrix(1, 30, 2), cbind(1:2, 0), cbind(1:5, 0))) {
    expect_equal(nrow(populations(match_clouds(x, x))), 0)
    expect_equal(nrow(populations(match_bars(x, 1))), 0)
    expect_output(print(populations(match_embeddings(x, x))), "0 populations changed")
    expect_equal(glance(difference_test(x, x, times = 19))$p_value, 1)
  }
  m <- match_bars(iris[1:4], 1:100, 0)
  expect_refusal(populations(m, by = 1:3), "each of its 150 points")
  expect_refusal(populations(m, by = replace(iris$Species, 4, NA)), "NA in position 4")
  expect_refusal(populations(m, min_points = 1), "min_points")
  expect_refusal(populations(iris), "must be a result")
  expect_refusal(populations(match_images(volcano, volcano)), "points or distances")
  expect_refusal(difference_test(iris, by = "Species", features = "loops"), "features")
})

test_that("differences count the points of clusters, and lead with the most", {
  withr::local_seed(10)
  x <- rbind(blob_points(60, c(0, 3)), c(30, 0), c(3.9, 0))
  found <- differences(match_bars(x, c(1:60, 122), 0))
  expect_output(
    print(found), "differences\\s+missed: a cluster of 60 points.*a single point"
  )
  missed <- subset(found, change == "missed")
  expect_equal(missed$points, vapply(seq_len(nrow(missed)), function(k) {
    length(bar_points(missed[k, ]))
  }, 1L))
  noisy <- matrix(stats::runif(144), 12)
  found <- subset(
    differences(match_images(noisy, t(noisy))), dimension == 0 & death < Inf
  )
  expect_equal(found$points, vapply(seq_len(nrow(found)), function(k) {
    length(bar_points(found[k, ]))
  }, 1L))
  expect_equal(found$at, found$row + 12L * (found$column - 1L))
})
