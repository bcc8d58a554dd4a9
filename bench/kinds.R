# A whole matching of each kind of input against GUDHI's one barcode, and whether their
# bars agree. Usage: kinds.R [pattern of rows]
source("bench/common.R")
library(barmatch)

# Each row is a function that makes its input. It gives GUDHI's `peer` result, our
# whole matching as a function to `run`, and our `bars` if they should be GUDHI's.
image_row <- function(kind, dim, goal) {
  function() {
    images <- image_workload(kind, dim)
    list(
      goal = goal, peer = run_gudhi("cubical", images["x"], length(dim) - 1),
      run = function() match_images(images$x, images$y, "union", "sublevel", threads = 2),
      bars = barcode(cubical_filtration(images$x, "sublevel", "cell"), 2)
    )
  }
}

barcode_row <- function(kind) {
  function() {
    x <- image_workload(kind, c(1024, 1024))$x
    list(
      goal = 1, peer = run_gudhi("cubical", list(x), 1),
      run = function() barcode(cubical_filtration(x, "sublevel", "cell"), threads = 2)
    )
  }
}

score_row <- function(dim) {
  function() {
    masks <- image_workload("mask", dim)
    list(
      goal = 10, peer = run_gudhi("cubical", masks["x"], length(dim) - 1),
      run = function() {
        score_segmentation(
          masks$x == 0, masks$y == 0, slack = 3, connectivity = 2 * length(dim),
          threads = 2
        )
      }
    )
  }
}

alpha_runs <- new.env()
cloud_row <- function(shape, filtration, goal) {
  function() {
    cloud <- workload(shape, 1e5)
    top <- ncol(cloud$points) - 1
    alpha <- identical(filtration, alpha_filtration)
    if (is.null(alpha_runs[[shape]])) {
      alpha_runs[[shape]] <- run_gudhi("alpha", cloud["points"], top)
    }
    list(
      goal = goal, peer = alpha_runs[[shape]],
      run = function() {
        match_bars(
          filtration(cloud$points), cloud$subset, if (alpha) top else 1, threads = 2
        )
      }
    )
  }
}

box_row <- function() {
  cloud <- workload("cube", 1e5)
  radii <- box_radii(1e5)
  list(
    goal = 6, peer = run_gudhi_in_box(cloud$points, radii),
    run = function() {
      x <- alpha_filtration(cloud$points, box = c(1, 1, 1), radii = radii)
      match_bars(x, cloud$subset, 2, threads = 2)
    }
  )
}

voids_row <- function(file, threshold, goal) {
  function() {
    points <- as.matrix(read_points(data_file(file)))
    set.seed(1)
    half <- sample(nrow(points), nrow(points) / 2)
    list(
      goal = goal, peer = run_gudhi("rips-persistence", list(points), 2, threshold),
      run = function() match_bars(points, half, 2, threshold = threshold, threads = 2)
    )
  }
}

mesh_row <- function(dim) {
  function() {
    mesh <- mesh_workload(dim)
    top <- length(dim) - 1
    filtration <- function() simplicial_filtration(mesh$simplices, values = mesh$values)
    list(
      goal = 1, peer = run_gudhi("mesh", mesh[1:2], top),
      bars = barcode(filtration(), top),
      run = function() match_bars(filtration(), mesh$subset, top, threads = 2)
    )
  }
}

rows <- list(
  "mesh 410^2" = mesh_row(c(410, 410)), "mesh 35^3" = mesh_row(c(35, 35, 35)),
  "image smooth 1024^2" = image_row("smooth", c(1024, 1024), 1 / 3),
  "image mask 1024^2" = image_row("mask", c(1024, 1024), 1 / 3),
  "image noisy 1024^2" = image_row("noisy", c(1024, 1024), 1 / 3),
  "barcode smooth 1024^2" = barcode_row("smooth"),
  "barcode mask 1024^2" = barcode_row("mask"),
  "barcode noisy 1024^2" = barcode_row("noisy"),
  "image smooth 128^3" = image_row("smooth", c(128, 128, 128), 15),
  "image mask 128^3" = image_row("mask", c(128, 128, 128), 15),
  "image noisy 128^3" = image_row("noisy", c(128, 128, 128), 8),
  "score 1024^2" = score_row(c(1024, 1024)), "score 128^3" = score_row(c(128, 128, 128)),
  "alpha square 100,000" = cloud_row("square", alpha_filtration, 10),
  "alpha cube 100,000" = cloud_row("cube", alpha_filtration, 10),
  "alpha torus 100,000" = cloud_row("torus", alpha_filtration, 10),
  "alpha box and radii 100,000" = box_row,
  "Rips square 100,000" = cloud_row("square", identity, 5),
  "Rips annulus 100,000" = cloud_row("annulus", identity, 2),
  "Rips cube 100,000" = cloud_row("cube", identity, 8),
  "Rips torus 100,000" = cloud_row("torus", identity, 4)
)
uneven <- c(
  mixture2 = 4, ring_outliers = 4, walk2 = 2, mixture3 = 2, swiss_roll = 2, cauchy3 = 2,
  walk3 = 1, lines = 1
)
rows[paste("Rips uneven", names(uneven))] <- Map(
  cloud_row, names(uneven), c(identity), uneven
)
if (length(c(data_file("o3_8192.csv"), data_file("torus4.csv"))) == 2) {
  rows[["Rips voids o3_8192"]] <- voids_row("o3_8192.csv", 1, 6)
  rows[["Rips voids torus4"]] <- voids_row("torus4.csv", 0.15, 12)
}
rows <- chosen(rows)
table <- lapply(names(rows), function(name) {
  message(name)
  job <- rows[[name]]()
  ours <- seconds(job$run)
  list(
    workload = name, `barmatch, s` = ours, `GUDHI, s` = job$peer$seconds,
    ratio = job$peer$seconds / ours, goal = job$goal,
    `same bars` = if (is.null(job$bars)) NA else agree(job$bars, job$peer$bars)
  )
})
print_table("Against GUDHI", table)

shapes <- c("annulus", "square", "cube", "torus", "sphere", "lattice")
inputs <- lapply(shapes, function(shape) {
  workload(shape, 141^2 + 119 * (shape != "lattice"))$points
})
names(inputs) <- paste("exact alpha", shapes)
for (path in data_file("dragon2000.txt")) {
  inputs[["exact alpha dragon"]] <- as.matrix(read_points(path))
}
for (name in c("cremi_image.png", "cremi_label.png", "roads_label.png")) {
  for (path in data_file(name)) inputs[[paste("exact", name)]] <- read_image(path)
}
inputs <- chosen(inputs)
checks <- lapply(names(inputs), function(name) {
  x <- inputs[[name]]
  alpha <- grepl("alpha", name)
  ours <- barcode(
    if (alpha) alpha_filtration(x) else cubical_filtration(x, "sub", "cell"), 2,
    tolerance = 0 # GUDHI merges no endpoints.
  )
  theirs <- run_gudhi(if (alpha) "exact-alpha" else "cubical", list(x), 2)$bars
  list(input = name, bars = nrow(ours), `same bars` = agree(ours, theirs))
})
print_table("Agreement with GUDHI", checks)

if (!all(vapply(c(table, checks), `[[`, NA, "same bars"), na.rm = TRUE)) {
  stop("A barcode differs from GUDHI's.")
}
