# How often the partner of a long bar is in the same place. Usage: places.R [rows]
#
# BARMATCH_DATA may name a folder with glass.xyz.gz and water.xyz.gz.
source("bench/common.R")
library(barmatch)

shaken <- function(x, sd) x + rnorm(length(x), sd = sd)
twice <- function(x, sd, make = identity) list(make(shaken(x, sd)), make(shaken(x, sd)))

squares <- unname(as.matrix(expand.grid(1:12, 1:12))) + 0
cell <- expand.grid(i = 0:9, j = 0:9)
graphene <- 1.42 * cbind(sqrt(3) * (cell$i + cell$j %% 2 / 2), 1.5 * cell$j)
graphene <- rbind(graphene, cbind(graphene[, 1], graphene[, 2] + 1.42))
spots <- outer(1:96, 1:96, function(i, j) sinpi(i / 12)^2 * sinpi(j / 12)^2)
corners <- rbind(0, c(0, 1, 1), c(1, 0, 1), c(1, 1, 0)) / 2
cells <- as.matrix(expand.grid(0:2, 0:2, 0:2))
silicon <- unname(5.43 * (rbind(corners, corners + 0.25)[rep(1:8, 27), ] +
  cells[rep(1:27, each = 8), ]))

plate <- function() {
  x <- matrix(runif(6000, 0, 5), ncol = 2)
  x[rowSums((x %% 1 - 0.5)^2) > 0.36^2, ]
}

# The second has the larger of two holes side by side filled.
two_holes <- function() {
  x <- cbind(runif(600, 0, 10), runif(600, 0, 6))
  from <- function(centre) sqrt((x[, 1] - centre)^2 + (x[, 2] - 3)^2)
  list(x[from(6.5) > 1.45, ], x[from(6.5) > 1.45 & from(3.4) > 1.55, ])
}

# For the bars of one side, the points that tell their places.
places_of <- function(m, side, dimension, bars) {
  if (inherits(m, "image_matching")) {
    end <- if (dimension == 0) "_birth_pixel" else "_death_pixel"
    rows <- m[m$dimension == dimension, ]
    pixels <- rows[[paste0(side, end)]][match(bars, rows[[paste0(side, "_bar")]])]
    return(as.list(c((arrayInd(pixels, dim(spots)) %/% 12) %*% c(1, 100))))
  }
  steps <- cycles(m, side, bar = bars, tight = TRUE)
  split(steps, factor(steps$bar, bars))
}

same_points <- function(a, b) {
  if (is.data.frame(a)) setequal(a$vertex, b$vertex) else a == b
}

near <- function(distance) {
  centre <- function(steps) colMeans(steps[-seq_len(match("vertex", names(steps)))])
  function(a, b) sqrt(sum((centre(a) - centre(b))^2)) < distance
}

# The shares of the long bars of x whose partner is in the same place, for each method,
# and the share for which y has any bar there.
scores <- function(make, long, same = same_points, dimension = 1, draws = 1, ...) {
  rowMeans(sapply(seq_len(draws), function(draw) {
    data <- make()
    compare <- if (identical(dim(data[[1]]), dim(spots))) match_images else match_clouds
    both <- lapply(c("additive", "local"), function(method) {
      compare(data[[1]], data[[2]], ..., method = method)
    })
    bars <- lapply(c("x", "y"), function(side) {
      bars <- barcode(both[[2]], side)
      life <- abs(bars$death - bars$birth)
      least <- if (side == "x") long else long / 2
      bars$bar[bars$dimension == dimension & life > least & (life < Inf | dimension == 0)]
    })
    places <- Map(places_of, both[2], c("x", "y"), dimension, bars)
    alike <- outer(seq_along(bars[[1]]), seq_along(bars[[2]]), Vectorize(function(i, j) {
      same(places[[1]][[i]], places[[2]][[j]])
    }))
    c(vapply(both, function(m) {
      rows <- m[m$dimension == dimension, ]
      partner <- match(rows$y_bar[match(bars[[1]], rows$x_bar)], bars[[2]])
      mean(alike[cbind(seq_along(partner), partner)] %in% TRUE)
    }, 1), mean(rowSums(alike) > 0), length(bars[[1]]))
  }))
}

in_box <- function(side) function(x) alpha_filtration(x, box = rep(side, 3))

glass <- function(sd) {
  x <- as.matrix(read_points(data_file("glass.xyz.gz"))[c("x", "y", "z")])
  x <- unname(x[rowSums(sweep(x, 2, apply(x, 2, min)) < 22) == 3, ])
  scores(function() twice(x, sd, alpha_filtration), 1, near(1))
}

water <- function() {
  frames <- read_points(data_file("water.xyz.gz"), frames = 5:6)
  scores(function() lapply(frames, alpha_filtration), 1, near(1))
}

rows <- chosen(alist(
  "grid, Rips" = scores(function() twice(squares, 0.03), 0.2),
  "grid, alpha" = scores(function() twice(squares, 0.03, alpha_filtration), 0.2),
  "grid, shifted" = scores(function() list(squares, squares + 0.01), 0.2),
  "graphene" = scores(function() twice(graphene, 0.02), 0.5),
  "plate" = scores(function() list(plate(), plate()), 0.3, near(0.3), draws = 5),
  "two holes" = scores(two_holes, 1, near(1), draws = 6),
  "spots" = scores(
    function() twice(spots, 0.01), 0.5, dimension = 0, direction = "super"
  ),
  "spots, as holes" = scores(function() twice(spots, 0.01), 0.5),
  "uniform" = scores(
    function() twice(matrix(runif(2000), ncol = 2), 0.001, alpha_filtration), 0.02,
    near(0.02)
  ),
  "silicon" = scores(function() twice(silicon, 0.05, in_box(16.29)), 1),
  "glass, 0.03" = if (!is.null(data_file("glass.xyz.gz"))) glass(0.03),
  "glass, 0.1" = if (!is.null(data_file("glass.xyz.gz"))) glass(0.1),
  "water" = if (!is.null(data_file("water.xyz.gz"))) water()
))

cat("| data | long bars | P_f | local | possible |\n| --- | --- | --- | --- | --- |\n")
for (name in names(rows)) {
  set.seed(1)
  found <- eval(rows[[name]])
  cat(sprintf(
    "| %s | %.0f | %.2f | %.2f | %.2f |\n", name, found[4], found[1], found[2], found[3]
  ))
}
