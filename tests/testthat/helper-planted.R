# Pairs of data sets that differ in known ways. Each has `x`, `y` and `planted`: a row for
# each difference, with the place (`u`, `v`) that it must be reported `within` reach of.

# What each change becomes when x and y are swapped.
converse <- c(
  missed = "extra", extra = "missed", merged = "split", split = "merged",
  torn = "closed", closed = "torn", filled = "punctured", punctured = "filled"
)

plant <- function(dimension, change, u, v, within) {
  data.frame(dimension, change, u, v, within)
}

ring_points <- function(n, gap = 0) {
  angle <- stats::runif(n, gap / 2, 2 * pi - gap / 2)
  cbind(cos(angle), sin(angle)) + stats::rnorm(2 * n, sd = 0.04)
}

disc_points <- function(n, hole = 0) {
  angle <- stats::runif(n, 0, 2 * pi)
  sqrt(stats::runif(n, hole^2, 1)) * cbind(cos(angle), sin(angle))
}

blob_points <- function(n, at) {
  do.call(rbind, lapply(at, function(u) 0.4 * disc_points(n) + rep(c(u, 0), each = n)))
}

planted_clouds <- list(
  torn = function() {
    list(
      x = ring_points(300), y = ring_points(300, gap = 1.4),
      planted = plant(1, "torn", 1, 0, 0.9)
    )
  },
  torn_wide = function() {
    list(
      x = ring_points(300), y = ring_points(300, gap = 3),
      planted = plant(1, "torn", 1, 0, 0.3)
    )
  },
  filled = function() {
    list(
      x = ring_points(300), y = disc_points(400), planted = plant(1, "filled", 0, 0, 0.4)
    )
  },
  punctured = function() {
    list(
      x = disc_points(500), y = disc_points(500, hole = 0.45),
      planted = plant(1, "punctured", 0, 0, 0.6)
    )
  },
  missed = function() {
    list(
      x = blob_points(100, c(0, 2, 5)), y = blob_points(100, c(0, 2)),
      planted = plant(0, "missed", 5, 0, 0.5)
    )
  },
  merged = function() {
    bridge <- cbind(seq(0.3, 2.7, by = 0.05), stats::rnorm(49, sd = 0.01))
    list(
      x = blob_points(100, c(0, 3)), y = rbind(blob_points(100, c(0, 3)), bridge),
      planted = plant(0, "merged", 1.5, 0, 1.5)
    )
  }
)

# The places are in the first two columns of x.
planted_embeddings <- list(
  torn = function() {
    angle <- stats::runif(300, 0, 2 * pi)
    list(
      x = cbind(cos(angle), sin(angle), 0, 0, 0) + stats::rnorm(1500, sd = 0.03),
      y = cbind(cos(0.7 * angle), sin(0.7 * angle)) + stats::rnorm(600, sd = 0.02),
      planted = plant(1, "torn", 1, 0, 0.5)
    )
  },
  merged = function() {
    type <- rep(1:4, each = 75)
    corners <- rbind(c(0, 0), c(8, 0), c(0, 8), c(8, 8))
    x <- cbind(corners[type, ], 0, 0) + stats::rnorm(1200, sd = 0.5)
    list(
      x = x, y = x[, 1:2] - corners[type, ] + corners[c(1, 2, 3, 2)[type], ],
      planted = plant(0, "merged", 8, 4, 6.5)
    )
  }
)

# Whether the first row of some differences is a planted one, among these points.
is_planted <- function(found, planted, points, swapped = FALSE) {
  change <- if (swapped) converse[planted$change] else planted$change
  at <- points[found$at[1], ]
  away <- sqrt((at[1] - planted$u)^2 + (at[2] - planted$v)^2)
  isTRUE(any(found$change[1] == change & away <= planted$within))
}

shifted <- function(x, by) {
  index <- Map(function(size, step) (seq_len(size) - 1 - step) %% size + 1, dim(x), by)
  do.call(`[`, c(list(x), index))
}

# A street plan with one error of each kind. Places are (row, column).
planted_mask <- function(shift = c(0, 0)) {
  x <- matrix(FALSE, 150, 190)
  for (at in c(20, 50, 80)) x[at + 0:2, 20:112] <- TRUE
  for (at in c(20, 50, 80, 110)) x[20:82, at + 0:2] <- TRUE
  x[50:52, 110:170] <- x[105:135, 20:50] <- x[75:100, 150:175] <- TRUE
  x[110:125, 70:85] <- x[110:125, 95:110] <- x[110:120, 130:140] <- TRUE
  x[82:93, 157:168] <- FALSE
  y <- x
  y[34:37, 50:52] <- y[50:52, 138:141] <- FALSE
  y[110:120, 130:140] <- y[116:124, 31:39] <- FALSE
  y[15:25, 145:155] <- y[116:118, 85:95] <- y[82:93, 157:168] <- y[65:67, 82:110] <- TRUE
  list(x = x, y = shifted(y, shift), planted = rbind(
    plant(1, "torn", 35.5, 51, 6), plant(0, "split", 51, 139.5, 6),
    plant(0, "missed", 115, 135, 9), plant(0, "extra", 20, 150, 11),
    plant(0, "merged", 117, 90, 9), plant(1, "punctured", 120, 35, 10),
    plant(1, "filled", 87.5, 162.5, 11), plant(1, "closed", 66, 96, 18)
  ))
}

# Its like in space, with errors of loops and of cavities.
planted_volume <- function(shift = c(0, 0, 0)) {
  x <- array(FALSE, c(90, 130, 50))
  for (at in c(10, 35, 60)) x[at + 0:2, 10:62, 10:12] <- x[10:62, at + 0:2, 10:12] <- TRUE
  x[35:37, 60:110, 10:12] <- x[10:30, 10:30, 24:44] <- x[45:66, 10:31, 24:45] <- TRUE
  x[10:20, c(50:60, 72:82), 28:38] <- x[40:48, 60:68, 30:38] <- TRUE
  x[55:80, 90:115, 28:32] <- x[5:30, 95:120, 28:32] <- TRUE
  x[51:60, 16:25, 30:39] <- x[62:73, 97:108, 28:32] <- FALSE
  y <- x
  y[21:24, 35:37, 10:12] <- y[35:37, 85:88, 10:12] <- y[40:48, 60:68, 30:38] <- FALSE
  y[16:24, 16:24, 30:38] <- y[13:21, 103:111, 28:32] <- FALSE
  y[70:78, 60:68, 30:38] <- y[14:16, 60:72, 32:34] <- y[51:60, 16:25, 30:39] <- TRUE
  y[62:73, 97:108, 28:32] <- y[48:50, 37:60, 10:12] <- TRUE
  planted <- rbind(
    plant(1, "torn", 22.5, 36, 9), plant(0, "split", 36, 86.5, 6),
    plant(0, "missed", 44, 64, 2), plant(0, "extra", 74, 64, 8),
    plant(0, "merged", 15, 66, 8), plant(2, "punctured", 20, 20, 8),
    plant(2, "filled", 55.5, 20.5, 2), plant(1, "filled", 67.5, 102.5, 4),
    plant(1, "punctured", 17, 107, 9), plant(1, "closed", 49, 48.5, 9)
  )
  planted$w <- c(11, 11, 34, 34, 33, 34, 34.5, 30, 30, 11)
  list(x = x, y = shifted(y, shift), planted = planted)
}

expect_planted_errors <- function(found, case) {
  planted <- case$planted
  key <- function(rows) paste(rows$dimension, rows$change)
  expect_equal(sort(key(found)), sort(key(planted)))
  places <- arrayInd(found$at[match(key(planted), key(found))], dim(case$x))
  away <- sqrt(rowSums((places - cbind(planted$u, planted$v, planted[["w"]]))^2))
  expect_equal(key(planted)[away > planted$within], character())
}
