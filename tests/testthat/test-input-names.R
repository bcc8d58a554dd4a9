test_that("names that match as a set are aligned, in any letter case", {
  withr::local_seed(1)
  x <- matrix(rnorm(40), 20, dimnames = list(letters[1:20], c("u", "v")))
  expect_true(all(match_clouds(x, `colnames<-`(x[, 2:1], c("V", "U")))$affinity == 1))
  rows <- sample(20)
  for (y in list(x[rows, ], dist(x[rows, ]))) {
    expect_equal(glance(match_embeddings(x, y))$rtd, 0)
  }
  w <- rlang::set_names(runif(20), letters[1:20])
  expect_identical(rips_filtration(x, weights = w[rows]), rips_filtration(x, weights = w))
  graph <- Matrix::sparseMatrix(
    1:3, 2:4, x = 5:7, dims = c(4, 4), dimnames = list(letters[1:4], NULL)
  )
  expect_identical(flag_filtration(graph, w[4:1]), flag_filtration(graph, w[1:4]))
  expect_equal(glance(match_embeddings(graph, graph[4:1, 4:1]))$rtd, 0)
})

test_that("names that overlap in part are listed", {
  x <- cbind(CD3 = 1:5, CD4 = c(2, 7, 1, 8, 3), CD8 = 5:1)
  expect_refusal(match_clouds(x, `colnames<-`(x, c("CD4", "CD3", "CD8a"))), "CD8a")
  rownames(x) <- letters[1:5]
  expect_refusal(match_embeddings(x, `rownames<-`(x, c("z", "a", "b", "c", "d"))), "`z`")
  expect_no_warning(match_clouds(x, `colnames<-`(x, c("a", "b", "c"))))
})

test_that("vertices of another graph go by their names, and edges are no subset", {
  skip_if_not_installed("igraph")
  x <- igraph::graph_from_data_frame(
    data.frame(letters[1:8], letters[c(2:8, 1)], weight = 1:8), FALSE
  )
  part <- igraph::V(igraph::induced_subgraph(x, c("e", "f", "g")))
  expect_equal(tidy(match_bars(x, part)), tidy(match_bars(x, 5:7)))
  expect_refusal(match_bars(x, igraph::E(x)[1:4]), "holds edges")
})

test_that("a coordinate never takes the name of another column", {
  x <- rlang::set_names(as.data.frame(polygon(20)), c("length", "points"))
  expect_equal(anyDuplicated(names(summary(track_bars(list(x, x + 0.01))))), 0)
})

test_that("64-bit integers have their values", {
  skip_if_not_installed("bit64")
  x <- data.frame(x = 1:2, y = c(1, 5))
  x$x <- structure(c(5e9, 5e9 + 3) * 2^-537 * 2^-537, class = "integer64")
  expect_equal(barcode(x)$death[1], 5)
  minus_two <- readBin(as.raw(c(254, rep(255, 7))), 0, endian = "little")
  expect_equal(plain_numbers(structure(minus_two, class = "integer64")), -2)
})

test_that("times that differ by rounding are the same", {
  late <- 0.1 + 0.2
  expect_equal(barcode(Matrix::sparseMatrix(1:2, 2:1, x = c(0.3, late)))$death[1], 0.3)
  expect_equal(
    nrow(barcode(simplicial_filtration(list(1, 2, 1:2), c(late, 0.3, 0.3)))), 1
  )
  expect_equal(nrow(barcode(flag_filtration(cbind(1, 2, 0.3), c(late, 0)))), 1)
})

test_that("files and folders go where images and frames do", {
  expect_named(
    read_points(file_of(c("1st axis;2nd axis", "1;2", "3;4"))), c("1st axis", "2nd axis")
  )
  folder <- withr::local_tempdir()
  for (k in c(1, 2, 10)) {
    utils::write.csv(
      polygon(6) + k, file.path(folder, paste0("t", k, ".csv")), row.names = FALSE
    )
  }
  expect_equal(unique(track_bars(folder)$frame_name), paste0("t", c(1, 2, 10), ".csv"))
  writeLines("1,2", file.path(folder, "notes.csv"))
  expect_refusal(track_bars(folder), "order of the frames")
  skip_if_not_installed("tiff")
  skip_if_not_installed("terra")
  file <- withr::local_tempfile(fileext = ".tif")
  tiff::writeTIFF(rep(list((volcano > 150) * 7 / 255), 2), file)
  expect_refusal(track_bars(file), "stack = TRUE")
  expect_equal(
    track_bars(file, stack = TRUE, instances = TRUE, max_dim = 0)$label, c(7, 7)
  )
  expect_equal(nrow(differences(match_images(file, file))), 0)
})
