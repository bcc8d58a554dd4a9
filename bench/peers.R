# A whole matching against the one barcode of the fastest peers for images and for points
# in the plane. Usage: peers.R [pattern of rows]
#
# BARMATCH_FLASH and BARMATCH_GEOPH name programs that run Flash Cubical and GeoPH. Each
# takes two paths. The first file holds doubles: the number of axes, their sizes, and the
# values in R's order. Into the second the program writes the degree, birth and death of
# each bar as doubles, and it prints the seconds of its computation.
source("bench/common.R")
library(barmatch)

run_peer <- function(program, x) {
  files <- tempfile(c("input", "bars"))
  on.exit(unlink(files))
  writeBin(as.double(c(length(dim(x)), dim(x), x)), files[1])
  seconds <- as.double(system2(program, files, stdout = TRUE))
  bars <- matrix(readBin(files[2], 0, file.size(files[2]) / 8), 3)
  bars <- data.frame(dimension = bars[1, ], birth = bars[2, ], death = bars[3, ])
  list(seconds = seconds, bars = bars)
}

image_row <- function(kind, dim, goal) {
  list(peer = "FLASH", goal = goal, make = function() {
    images <- image_workload(kind, dim)
    list(
      x = images$x, bars = barcode(cubical_filtration(images$x, "sublevel")),
      run = function() match_images(images$x, images$y, "union", "sublevel", threads = 2)
    )
  })
}

plane_row <- function(shape, size, goal) {
  list(peer = "GEOPH", goal = goal, make = function() {
    cloud <- workload(shape, size)
    list(
      x = cloud$points, bars = barcode(cloud$points),
      run = function() match_bars(cloud$points, cloud$subset, threads = 2)
    )
  })
}

rows <- chosen(list(
  "noisy 128^3" = image_row("noisy", rep(128, 3), 3),
  "mask 128^3" = image_row("mask", rep(128, 3), 4),
  "smooth 128^3" = image_row("smooth", rep(128, 3), NA),
  "noisy 1024^2" = image_row("noisy", rep(1024, 2), 1),
  "mask 1024^2" = image_row("mask", rep(1024, 2), 1),
  "square 2,000" = plane_row("square", 2000, NA),
  "annulus 2,000" = plane_row("annulus", 2000, NA),
  "square 100,000" = plane_row("square", 1e5, 1.4),
  "mixture2 100,000" = plane_row("mixture2", 1e5, 1.4),
  "annulus 100,000" = plane_row("annulus", 1e5, 11),
  "walk2 100,000" = plane_row("walk2", 1e5, 18)
))
program_of <- function(row) Sys.getenv(paste0("BARMATCH_", row$peer))
rows <- Filter(function(row) nzchar(program_of(row)), rows)
table <- lapply(names(rows), function(name) {
  job <- rows[[name]]$make()
  peer <- run_peer(program_of(rows[[name]]), job$x)
  ours <- seconds(job$run)
  finite <- function(bars) bars[bars$death < 1e300, ]
  list(
    workload = name, `barmatch, s` = ours, `peer, s` = peer$seconds,
    ratio = peer$seconds / ours, goal = rows[[name]]$goal,
    `same bars` = agree(finite(job$bars), finite(peer$bars))
  )
})
print_table("Against Flash Cubical and GeoPH", table)
if (!all(vapply(table, `[[`, NA, "same bars"))) stop("A barcode differs from a peer's.")
