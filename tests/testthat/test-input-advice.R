# The pieces of code in the first message that `code` gives.
advised <- function(code) {
  condition <- rlang::catch_cnd(code, c("error", "warning", "message"))
  text <- gsub("\\s+", " ", conditionMessage(condition))
  gsub("`", "", regmatches(text, gregexpr("`[^`]*`", text))[[1]])
}

# The piece of code in the message of `call` that has the `pattern`, evaluated.
follow <- function(call, pattern, env = parent.frame()) {
  code <- grep(pattern, advised(call), value = TRUE, fixed = TRUE)
  expect_gte(length(code), 1)
  eval(str2lang(code[1]), env)
}

# The same call again, with the `name = value` that its message gives.
retry <- function(call, name, env = parent.frame()) {
  setting <- rev(grep(paste0("^", name, " = "), advised(call), value = TRUE))
  expect_gte(length(setting), 1)
  settings <- as.list(str2lang(paste0("list(", setting[1], ")")))[-1]
  call <- substitute(call)
  call[names(settings)] <- settings
  eval(call, env)
}

loops_of <- function(x) sum(barcode(x)$dimension == 1)
cycle6 <- as.matrix(dist(polygon(6)))

test_that("advice on what is no table of points gives the data that was meant", {
  x <- data.frame(from = 1:4, to = c(2:4, 1), time = 1:4)
  expect_equal(loops_of(follow(barcode(x), "flag_filtration")), 1)
  x <- `rownames<-`(t(polygon(60)), c("x", "y"))
  expect_equal(loops_of(follow(barcode(x), "t(")), 1)
  expect_refusal(barcode(barcode(polygon(6))[6 + 1, ]), "looks like a barcode")
  for (x in list(cycle6, cycle6 * upper.tri(cycle6))) {
    expect_equal(c(follow(barcode(x), "as.dist")), c(dist(polygon(6))))
  }
  x <- cycle6 + upper.tri(cycle6)
  expect_equal(c(follow(barcode(x), "as.dist")), c(dist(polygon(6))) + 0.5)
  x <- 1 - cycle6 / 3
  expect_equal(c(follow(barcode(x), "as.dist")), c(dist(polygon(6))) / 3)
  x <- data.frame(polygon(6), id = 1:6)
  expect_equal(ncol(rips_filtration(follow(barcode(x), "I("))$values), 3)
  x <- prcomp(polygon(6))
  expect_equal(loops_of(follow(barcode(x), "$x")), 1)
})

test_that("advice on missing edges and similarities gives the graph that was meant", {
  x <- as.dist(cycle6 * (cycle6 < 1.1))
  expect_equal(loops_of(follow(barcode(x), "replace")), 1)
  expect_equal(barcode(follow(barcode(x), "I("), max_dim = 0)$death, Inf)
  x <- replace(cycle6, cycle6 > 1.1, Inf)
  expect_equal(loops_of(follow(barcode(x), "as.dist")), 1)
  x <- Matrix::sparseMatrix(
    c(1:3, 1, 2), c(1:3, 2, 3), x = c(1, 1, 1, 0.6, 0.2), symmetric = TRUE
  )
  follow(barcode(x), "@x")
  expect_equal(barcode(x)$death, c(0.4, 0.8, Inf))
  Matrix::diag(x) <- c(0.1, 0.2, 0.3)
  expect_equal(sort(barcode(follow(barcode(x), "births"))$birth), 1:3 / 10)
  for (lines in list(
    c("0,1,1,,,", "1,0,1,,,", "1,1,0,,,", ",,,0,1,1", ",,,1,0,1", ",,,1,1,0"),
    c("0,1,,", "1,0,2,", ",2,0,3", ",,3,0")
  )) {
    expect_refusal(read_distances(file_of(lines)), "missing.*Inf")
    filled <- gsub("(?<=^|,)(?=,|$)", "Inf", gsub("^,", "Inf,", lines), perl = TRUE)
    expect_equal(attr(read_distances(file_of(filled)), "Size"), length(lines))
  }
})

test_that("advice on subsets gives the rows that were meant", {
  x <- polygon(4)
  size <- function(rows) sum(barcode(match_bars(x, rows), "y")$dimension == 0)
  subset <- c(1, 0, 1, 1)
  expect_equal(size(follow(size(subset), "as.logical")), 3)
  subset <- c(TRUE, NA, TRUE, FALSE)
  expect_equal(size(follow(size(subset), "which")), 2)
  subset <- c(1, 2, 2)
  expect_equal(size(follow(size(subset), "unique")), 2)
})

test_that("advice on labels, frames and boxes gives what was meant", {
  by <- rep(30 + pi * 1:8, 10)
  x <- polygon(80)
  expect_equal(nlevels(follow(difference_test(x, by = by), "cut(")), 2)
  expect_equal(nlevels(follow(difference_test(x, by = by), "factor(")), 8)
  film <- list((volcano > 150) + 0, (volcano > 151) + 0)
  expect_s3_class(retry(track_bars(film, max_dim = 0), "compare"), "bar_tracks")
  labels <- matrix(c(1, 0, 2), 3, 3)
  expect_equal(retry(score_segmentation(labels, labels[3:1, ]), "instances")$f1[1], 1)
  box <- rbind(c(-5, 5), c(-2, 8))
  expect_equal(
    alpha_filtration(x, box = follow(alpha_filtration(x, box = box), "I("))$box, box
  )
  years <- file_of(c("1990,2000", "1.5,2.5", "2.5,3.5"))
  expect_equal(nrow(retry(read_points(years), "header")), 3)
  file <- file_of(c("1 2 0.5", "2 3 0.7"))
  expect_equal(dim(retry(read_distances(file), "format")), c(4, 4))
  expect_equal(follow(read_distances(file), "flag_filtration")$size, 3)
  expect_equal(retry(read_points(file_of(c("1,05", "2,5"))), "sep")$V1, c(1.05, 2.5))
})

test_that("each setting that a message offers is taken", {
  x <- polygon(8)
  expect_s3_class(
    retry(match_clouds(x, x + 5, through = "intersection"), "through"), "cloud_matching"
  )
  expect_equal(attr(retry(difference_test(x, x + 1, times = 9), "times"), "times"), 19)
  film <- array(volcano > 150, c(dim(volcano), 5))
  expect_equal(glance(retry(track_bars(film), "stack"))$frames, 5)
  codes <- file_of(
    c("x,y,code", paste0(1:40, ",", 40:1, ",", c(rep(c("AF", "DE", "FR"), 13), "-99")))
  )
  expect_equal(retry(read_points(codes), "labels")$code[40], "-99")
  slip <- file_of(c("name,x,y", "a,#DIV/0!,1.5", "b,2,2.5", "c,3,3.5"))
  expect_false("header = TRUE" %in% advised(read_points(slip)))
  expect_refusal(read_points(slip, header = TRUE), "DIV")
  heading <- file_of(c("1a,2b", "1.5,2", "3,4.5"))
  expect_named(retry(read_points(heading), "header"), c("1a", "2b"))
  expect_equal(follow(alpha_filtration(x, box = 3), "rep("), c(3, 3))
})

test_that("advice on files reads them", {
  file <- binary_file(npy_bytes(as_bytes(c(cycle6)), "<f8", "6, 6"), extension = ".npy")
  expect_equal(c(follow(read_distances(file), "as.dist")), c(dist(polygon(6))))
  frames <- rep(
    binary_file(
      npy_bytes(as_bytes(c(t(polygon(6)))), "<f8", "6, 2"), extension = ".npy"
    ), 2
  )
  expect_equal(glance(track_bars(follow(track_bars(frames), "lapply")))$lasting, 7)
  file <- file_of(c("0,1,2", "3,0,4", "2,4,0"))
  code <- advised(read_distances(file))
  for (step in code) result <- eval(str2lang(step))
  expect_equal(c(result), c(2, 2, 4))
})
