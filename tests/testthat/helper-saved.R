# One small object of each class.
saved_examples <- function() {
  withr::local_seed(1)
  x <- as.matrix(noisy_circles(40, rbind(c(0, 0)), 1, 0.2))
  ball <- sphere_points(24)
  m <- match_bars(x, 1:20, modulus = 3)
  list(
    rips = rips_filtration(x),
    distances = rips_filtration(stats::dist(x), threshold = 1),
    flag = flag_filtration(ring(4), births = c(0, 1, 0, 1)),
    collapsed = collapse_edges(rips_filtration(x)),
    prepared = prepare_codomain(x, modulus = 3),
    prepared_ball = prepare_codomain(ball, max_dim = 2, modulus = 3),
    map = persistence_map(x[1:20, ], x),
    algebraic = matrix_map(2, bar_table(1, 3), bar_table(0, 2), modulus = 5),
    matching = m,
    summary = summary(m),
    quality = subset_quality(x, 1:20),
    clouds = match_clouds(x[1:25, ], x[15:40, ]),
    prevalence = bar_prevalence(x, times = 4)
  )
}

# Those that format 2 added.
newer_examples <- function() {
  withr::local_seed(2)
  x <- random_points(30, 3)
  image <- matrix(sample(5, 56, TRUE), 7)
  filtrations <- list(
    weighted = rips_filtration(x, weights = "dtm"), alpha = alpha_filtration(x),
    cubical = cubical_filtration(image, "superlevel"),
    simplicial = simplicial_filtration(t(replicate(30, sample(9, 3))), values = 1:9)
  )
  list(
    filtrations = c(filtrations, lapply(c(filtrations, list(x)), prepare_codomain, 2)),
    maps = list(
      superlevel = match_bars(filtrations$cubical, 1:40),
      landmarks = match_bars(x, 1:20, landmarks = 25),
      large = match_bars(cubical_filtration(kronecker(image, matrix(1, 13, 13))), 1:6000)
    ),
    tables = list(
      images = match_images(image, image[7:1, ]), clouds = match_clouds(x, x + 0.1),
      embeddings = match_embeddings(x, x[, 1:2]), prevalence = bar_prevalence(x, 2),
      tracks = subset(track_bars(list(x, x + 0.1)), frame == 2)
    )
  )
}

# Those that format 3 added.
verdict_examples <- function() {
  withr::local_seed(3)
  x <- ring_points(40)
  y <- disc_points(40)
  mask <- volcano[seq(1, 87, 4), seq(1, 61, 4)] > 150
  list(
    clouds = differences(match_clouds(x, y, landmarks = 30)),
    subset = differences(match_bars(rbind(x, y), 1:40)),
    masks = differences(match_images(mask, row(mask) > 20, slack = 1)),
    score = score_segmentation(mask, row(mask) > 20),
    samples = difference_test(x, y, times = 19),
    types = difference_test(rbind(x, y), by = rep(c("a", "b"), each = 40), times = 19)
  )
}

# Those that format 4 added or changed.
population_examples <- function() {
  withr::local_seed(4)
  x <- blob_points(20, c(0, 3, 6))
  labels <- matrix(rep(0:3, each = 16), 8)
  list(
    matching = match_bars(x, 1:40, landmarks = 30),
    subset = populations(match_bars(stats::dist(x), 1:40), by = rep(1:3, each = 20)),
    embedding = populations(match_embeddings(x, x %% 6)),
    test = difference_test(x, x[1:40, ] + 0.01, times = 19),
    cohort = difference_test(
      x, by = rep(1:2, c(40, 20)), sample = rep(1:12, each = 5), times = 19
    ),
    tracks = track_bars(list(x, x[1:40, ])),
    scores = score_segmentation(
      labels, list(a = labels, b = pmin(labels, 2)), instances = TRUE
    )
  )
}

population_answers <- function(objects) {
  objects$matching <- populations(objects$matching)
  objects$errors <- differences(objects$scores)
  located <- objects[!names(objects) %in% c("tracks", "scores")]
  list(
    lapply(objects, tidy), lapply(objects, summary),
    lapply(located, function(x) bar_points(x[1, ]))
  )
}

verdict_answers <- function(objects) {
  objects$score <- differences(objects$score)
  lapply(objects, function(x) {
    list(
      tidy(x), glance(x), bar_points(x[1, ], dimension = x$dimension[1], bar = x$bar[1])
    )
  })
}

newer_answers <- function(objects) {
  list(
    halves = lapply(objects$filtrations, function(x) {
      as.data.frame(match_bars(x, seq_len(x$size) %% 4 != 0))
    }),
    maps = lapply(objects$maps, invariants, 1),
    clusters = lapply(c(objects$maps, objects$tables), bar_points, dimension = 0, bar = 1)
  )
}

# What each object can be asked, as plain data.
saved_answers <- function(objects) {
  filtrations <- objects[1:6]
  halves <- lapply(filtrations, function(x) {
    as.data.frame(match_bars(x, seq_len(x$size) %% 4 != 0))
  })
  list(
    edges = lapply(filtrations[1:3], as.data.frame),
    halves = halves,
    maps = lapply(objects[c("map", "algebraic", "matching")], invariants),
    loops = lapply(objects[c("map", "matching")], invariants, 1),
    cycles = lapply(objects[c("map", "matching")], cycles),
    projected = project_cycles(objects$collapsed, cycles(objects$matching))
  )
}

format_5_examples <- function() {
  withr::local_seed(5)
  x <- random_points(30)
  boxed <- alpha_filtration(x, box = c(1, 1), radii = 1:30 / 600)
  labels <- matrix(rep(0:2, each = 8), 4)
  list(
    boxed = match_bars(prepare_codomain(boxed), 1:20), map = persistence_map(x, x / 2),
    two = match_maps(match_bars(x, 1:20), match_bars(x, 11:30)),
    clouds = match_clouds(x[1:15, ], x[16:30, ]),
    images = match_images(volcano[1:9, 1:9] %% 3, volcano[2:10, 1:9] %% 3),
    tracks = track_bars(list(labels, labels), instances = TRUE, max_dim = 0),
    test = difference_test(x, by = rep(1:2, 15), sample = rep(1:6, each = 5), times = 19)
  )
}

format_5_answers <- function(x) {
  c(
    list(table = list2DF(c(tidy(x))), summary = list2DF(c(summary(x)))),
    if (inherits(x, "bar_tracks")) {
      list(points = bar_points(x, dimension = 0, bar = 1, frame = 2))
    } else if (inherits(x, "difference_test")) {
      list(points = bar_points(x))
    } else {
      list(cycles = cycles(x, "y"), differences = tidy(differences(x)))
    }
  )
}

format_6_examples <- function() {
  withr::local_seed(6)
  x <- random_points(30)
  boxed <- alpha_filtration(x, box = c(1, 1))
  moved <- alpha_filtration(x + 0.01, box = c(1.01, 1))
  list(
    additive = match_bars(prepare_codomain(boxed), 1:20),
    local = match_clouds(boxed, moved),
    sets = match_bars(x, list(a = 1:20, b = 11:30)),
    holes = holes(match_bars(boxed, 1:20)),
    images = match_images(volcano[1:9, 1:9] %% 3, volcano[2:10, 1:9] %% 3),
    tracks = track_bars(list(boxed, moved))
  )
}

format_6_answers <- function(x) {
  frame <- if (inherits(x, "bar_tracks")) 2
  list(
    table = list2DF(c(tidy(x))), cycles = cycles(x, frame = frame, tight = TRUE),
    differences = if (inherits(x, matching_classes)) tidy(differences(x))
  )
}

saved_files <- paste0("format-", c(1:4, "4-all"), ".rds")

# The tables and maps in one of those files.
saved_results <- function(file) {
  saved <- readRDS(test_path("fixtures", file))
  objects <- c(
    saved$objects, saved$newer$maps, saved$newer$tables,
    saved$verdicts
  )
  Filter(function(x) {
    inherits(x, "persistence_map") || (is.data.frame(x) && !grepl("summary", class(x)[1]))
  }, objects)
}

# Whether a saved object has the data from which its bars are found. Format 1 kept none
# for two clouds or for prevalences.
can_locate <- function(x) {
  if (inherits(x, "persistence_map")) {
    return(!is.null(x$geometry))
  }
  any(c("map", "source") %in% names(attributes(x)))
}

# What each verb that applies to a saved object gives, as plain values. None may fail.
verb_answers <- function(x) {
  plain <- function(table) list2DF(c(table))
  answers <- list(tidy = tidy(x), glance = plain(glance(x)), summary = plain(summary(x)))
  if (!can_locate(x)) {
    return(answers)
  }
  single <- inherits(x, c("bar_matching", "persistence_map"))
  compared <- single || inherits(x, "cloud_matching")
  sides <- if (single) c("domain", "codomain") else if (compared) c("x", "y") else "x"
  frame <- if (inherits(x, "bar_tracks")) 2
  for (side in sides) {
    answers$cycles[[side]] <- cycles(x, side, frame = frame)
    answers$cluster[[side]] <- bar_points(x, side, 0, 1, frame = frame)
  }
  if (compared) {
    answers$differences <- tidy(differences(x))
    answers$drawn <- ggplot2::autoplot(x, "barcode")$data
  }
  if (inherits(x, "cloud_matching")) answers$loss <- matching_loss(x)
  answers
}

# Expects the `answers` that an `earlier` release gave, in the columns that it had. What
# rests on the local pairs, or was cut, is left out. The `halves` of saved filtrations are
# new matchings, which have today's numbers.
expect_released <- function(answers, earlier, ...) {
  comparable <- function(x, earlier, name = "") {
    if (is.data.frame(earlier)) {
      kept <- setdiff(names(earlier), c(
        "lost", "gained", "agreement", "population_f1", "enclosure"
      ))
      if (name == "halves") {
        return(sort_rows(x[grep("_(birth|death)$", kept)]))
      }
      return(list2DF(unclass(x)[kept]))
    }
    if (!is.list(earlier)) {
      return(x)
    }
    kept <- which(!rlang::names2(earlier) %in% c("differences", "missed"))
    names <- if (name == "halves") name else rlang::names2(earlier)[kept]
    Map(comparable, x[kept], earlier[kept], names)
  }
  expect_equal(comparable(answers, earlier), comparable(earlier, earlier), ...)
}
