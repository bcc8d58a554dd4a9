test_that("named formats give the same distances, and survive damage", {
  skip_on_cran()
  withr::local_seed(1)
  for (size in c(3, 6)) {
    d <- round(64 * dist(random_points(size))) / 64
    m <- unname(as.matrix(d))
    rows <- function(keep) {
      vapply(1:size, function(i) paste(m[i, keep(i)], collapse = " "), "")
    }
    names <- paste0("taxon", 1:size)
    ends <- which(lower.tri(m), arr.ind = TRUE)
    market <- function(kind, ...) {
      as_bytes(c(paste("%%MatrixMarket matrix", kind), "% note", ...))
    }
    files <- list(
      as_bytes(c(size, paste(names, rows(function(i) TRUE)))),
      as_bytes(c(paste(" ", size), paste(names, rows(function(i) seq_len(i - 1))))),
      as_bytes(
        c(
          size,
          rbind(
            paste0(format(paste("Taxon", 1:size), width = 10), m[, 1]),
            paste("", rows(function(i) -1))
          )
        )
      ),
      market("array real general", paste(size, size), m),
      market("array real symmetric", paste(size, size), m[lower.tri(m, TRUE)]),
      market(
        "coordinate real symmetric", paste(size, size, length(d)),
        paste(ends[, 1], ends[, 2], d)
      ),
      c(long_bytes(c(8067171840, 7, size)), as_bytes(c(m)))
    )
    for (bytes in files) {
      expect_equal(unname(as.matrix(read_distances(binary_file(bytes)))), m)
      expect_robust(bytes, read_distances, ".txt", 12)
    }
    expect_equal(labels(read_distances(binary_file(files[[2]]))), names)
    expect_equal(labels(read_distances(binary_file(files[[3]]))), paste("Taxon", 1:size))
    ripser <- binary_file(as_bytes(m[upper.tri(m)], 4))
    expect_equal(c(read_distances(ripser, format = "binary")), c(d))
  }
  expect_refusal(
    read_distances(binary_file(long_bytes(c(8067171840, 7, 1e9)))), "cut short"
  )
})
