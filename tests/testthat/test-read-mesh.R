corners <- data.frame(V1 = c(0, 1, 0), V2 = c(0, 0, 1), V3 = 0)

test_that("every format gives the same vertices and faces, and survives damage", {
  skip_on_cran()
  withr::local_seed(1)
  for (round in 1:3) {
    points <- round(64 * random_points(9, 3)) / 64
    faces <- lapply(2 + sample(round, 12, TRUE), sample, x = 9)
    fans <- do.call(rbind, lapply(faces, function(f) {
      cbind(f[1], f[-c(1, length(f))], f[-(1:2)])
    }))
    files <- mesh_bytes(points, faces)
    # Each PLY file takes a process of its own.
    with_ply <- round == 3 && rlang::is_installed(c("Rvcg", "callr"))
    for (k in which(names(files) != "ply" | with_ply)) {
      extension <- paste0(".", names(files)[k])
      file <- binary_file(files[[k]], extension = extension)
      expect_equal(read_points(file), as.data.frame(points))
      expect_equal(read_points(file, what = "faces"), fans)
      what <- if (round == 1) "points" else "faces"
      expect_robust(files[[k]], function(file) {
        read_points(file, what = what)
      }, extension, 12)
    }
  }
})

test_that("OFF files follow their specification", {
  vertices <- c("0 0 0", "1 0 0", "0 1 0")
  files <- list(
    c("#made by hand", "OFF", "3 0 0", vertices), c("OFF#mesh", "3 0 0", vertices),
    c("3 1 0", vertices, "3 0 1 2"),
    c("OFF", "3 1 0", "0 0 0 1 0 0", "0 1", "0", "3 0 1 2"),
    c("4OFF", "3 0 0", "0 0 0 1", "2 0 0 2", "0 4 0 4")
  )
  for (lines in files) expect_equal(
    read_points(file_of(lines, extension = ".off")), corners
  )
  expect_refusal(read_points(file_of(c("OFF", "1 0 0", "1 2 3 4"))), "COFF.*nOFF")
  bad <- file_of(c("OFF", "3 1 0", vertices, "3 0 1 3"))
  expect_refusal(read_points(bad, what = "faces"), "Face 1 names a vertex")
  expect_refusal(read_points(file_of("1 2"), what = "faces"), "no faces")
})

test_that("the faces of a mesh make a filtration", {
  file <- file_of(c(
    "v 0 0 0 0.5 0.5 0.5", "v 1 0 \\", "0", "v 0 1 0", "v 0 0 1",
    "f 1 2 3", "f 1 2 4", "f 1 3 4", "f 2 3 4", "f 1 1 2"
  ), extension = ".obj")
  shell <- simplicial_filtration(
    read_points(file, what = "faces"), values = read_points(file)$V3
  )
  expect_equal(bars_in(barcode(shell, 2), 2), cbind(1, Inf))
})
