# What verdicts, tests, losses and reading cost, each beside its yardstick.
# Usage: verdicts.R [pattern of rows]
source("bench/common.R")
library(barmatch)

# Each row gives a function to time, and one to compare it with.
after <- function(match, then) {
  m <- match()
  list(function() then(m), match)
}
# Small calls are repeated, so that the clock can tell them apart.
patch_row <- function(dim) {
  function() {
    images <- image_workload("noisy", dim)
    often <- function(run) function() for (k in seq_len(3e5 %/% prod(dim))) run()
    lapply(after(function() match_images(images$x, images$y), matching_loss), often)
  }
}
embedding_row <- function(type) {
  function() {
    x <- workload("gauss16", 1000)$points
    after(function() match_embeddings(x, x[, 1:2]), function(m) matching_loss(m, type))
  }
}
boxed_row <- function(make, max_dim) {
  function() {
    cloud <- workload("cube", 1e5)
    lapply(c(TRUE, FALSE), function(boxed) {
      function() match_bars(make(cloud$points, boxed), cloud$subset, max_dim)
    })
  }
}
glass_row <- function() {
  atoms <- suppressMessages(read_points(data_file("glass.xyz.gz")))
  glass <- alpha_filtration(atoms, box = attr(atoms, "box"))
  after(function() match_bars(glass, atoms$species == "O", 2), function(m) {
    bars <- barcode(m, "x")
    rings <- bars$bar[bars$dimension == 1 & bars$birth <= 2 & bars$death > 2]
    cycles(m, "x", bar = rings, tight = TRUE, scale = 2)
  })
}
labels_row <- function() {
  files <- list.files(data_file("dividing"), full.names = TRUE)
  frames <- lapply(files, tiff::readTIFF, as.is = TRUE)
  list(function() track_bars(frames, instances = TRUE, max_dim = 0), function() {
    Map(
      function(x, y) table(x[x > 0 & y > 0], y[x > 0 & y > 0]), frames[-1],
      frames[-length(frames)]
    )
  })
}
with_data <- c(
  if (length(data_file("glass.xyz.gz"))) {
    list("tight rings of the glass / its matching" = glass_row)
  },
  if (length(data_file("dividing"))) {
    list("track_bars() of labels / table() of overlaps" = labels_row)
  }
)
rows <- chosen(c(
  with_data,
  "alpha with box and radii / open, cube 100,000" = boxed_row(function(x, boxed) {
    alpha_filtration(x, box = if (boxed) c(1, 1, 1), radii = if (boxed) box_radii(1e5))
  }, 2),
  "Rips with box / open, cube 100,000" = boxed_row(function(x, boxed) {
    rips_filtration(x, 0.036, box = if (boxed) c(1, 1, 1))
  }, 1),
  "plot of differences() / its matching, 100,000" = function() {
    clouds <- lapply(1:2, function(seed) workload("square", 1e5, seed)$points)
    after(function() match_clouds(clouds[[1]], clouds[[2]]), function(m) {
      ggplot2::ggplotGrob(autoplot(differences(m)))
    })
  },
  "match_maps() / its two maps, 20,000" = function() {
    x <- workload("square", 2e4)$points
    maps <- function() lapply(list(1:12000, 8001:20000), match_bars, x = x)
    after(maps, function(maps) match_maps(maps[[1]], maps[[2]]))
  },
  "differences() / its matching, a million points" = function() {
    cloud <- workload("square", 1e6)
    after(function() match_bars(cloud$points, cloud$subset), differences)
  },
  "difference_test() / match_bars(), alpha, 20,000" = function() {
    cloud <- workload("square", 2e4)
    points <- alpha_filtration(cloud$points)
    list(
      function() difference_test(points, by = seq_len(2e4) %in% cloud$subset),
      function() match_bars(points, cloud$subset)
    )
  },
  "track_bars() / its matchings, 8 frames of 20,000" = function() {
    frames <- lapply(1:8, function(seed) workload("square", 2e4, seed)$points)
    list(function() {
      track_bars(frames)
    }, function() Map(match_clouds, frames[-8], frames[-1]))
  },
  "track_bars() / its matchings, 8 masks of 512^2" = function() {
    frames <- lapply(1:8 / 20, `>`, image_workload("smooth", c(512, 512))$x)
    list(
      function() track_bars(frames, match_images),
      function() Map(match_images, frames[-8], frames[-1])
    )
  },
  "score of speckle / its barcode, 96^3" = function() {
    masks <- lapply(image_workload("speckle", c(96, 96, 96)), `>`, 0)
    list(
      function() score_segmentation(masks$x, masks$y, connectivity = 6),
      function() barcode(cubical_filtration(masks$x), 2)
    )
  },
  "score of speckle, 96^3 / 48^3" = function() {
    lapply(c(96, 48), function(n) {
      masks <- lapply(image_workload("speckle", c(n, n, n)), `>`, 0)
      function() score_segmentation(masks$x, masks$y, connectivity = 6)
    })
  },
  "crossing walls / cube, 40,000 points" = function() {
    lapply(c("walls", "cube"), function(shape) {
      job <- workload(shape, 40000)
      function() match_bars(job$points, job$subset)
    })
  },
  "score with slack 50 / slack 2, 512^2" = function() {
    masks <- lapply(image_workload("smooth", c(512, 512)), `>`, 0)
    lapply(c(50, 2), function(slack) {
      function() score_segmentation(masks$x, masks$y, slack = slack)
    })
  },
  "matching_loss() / its matching, 130 of 48^2" = patch_row(c(48, 48)),
  "matching_loss() / its matching, 64^3" = patch_row(c(64, 64, 64)),
  "Betti loss / its matching, embedding of 1,000" = embedding_row("betti"),
  "RTD loss / its matching, embedding of 1,000" = embedding_row("rtd"),
  "read_points() / read.csv(), a million rows" = function() {
    file <- tempfile(fileext = ".csv")
    utils::write.csv(workload("cube", 1e6)$points, file, row.names = FALSE)
    list(function() read_points(file), function() utils::read.csv(file))
  }
))
print_table("Beside a yardstick", lapply(names(rows), function(name) {
  times <- vapply(rows[[name]](), seconds, 1)
  list(
    call = name, `s` = times[1], `yardstick, s` = times[2], ratio = times[1] / times[2]
  )
}))
