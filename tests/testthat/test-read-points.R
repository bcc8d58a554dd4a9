clean <- c("x,y,kind", "1.5,-2,caf\u00e9", "0,3e2,b", "4,0.25,b")
points <- structure(
  data.frame(x = c(1.5, 0, 4), y = c(-2, 300, 0.25), kind = c("caf\u00e9", "b", "b")),
  label_columns = "kind"
)

test_that("every common spelling of a table reads the same", {
  european <- chartr(",.", ";,", clean)
  spellings <- list(
    clean, gsub(",", "\t", clean), gsub(",", "   ", clean), gsub(",", ", ", clean),
    gsub(",", "|", clean), european, c("sep=;", european), paste0(european, ";;"),
    paste0(clean, ","), c("Survey of 2024", "", clean),
    c("Points,,", ",,", clean, ",,"), c("# a comment", clean[1:2], "", " ", clean[3:4]),
    gsub("([^,]+)", "\"\\1\"", clean), sub("-", "\u2212", clean),
    chartr(",.", "\t,", clean), append(clean, "m,m,-", 1)
  )
  for (lines in spellings) expect_identical(read_points(file_of(lines)), points)
})

test_that("an encoding is passed on, and never guessed", {
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    for (bom in c(TRUE, FALSE)) {
      file <- file_of(clean, encoding, "\r\n", bom)
      expect_identical(read_points(file, encoding = encoding), points)
    }
  }
  expect_refusal(read_points(file), "encoding")
  expect_identical(read_points(file_of(clean, eol = "\r")), points)
  latin <- file_of(clean, "latin1")
  expect_refusal(read_points(latin), "latin1")
  expect_identical(expect_silent(read_points(latin, encoding = "latin1")), points)
  packed <- withr::local_tempfile(fileext = ".gz")
  connection <- gzfile(packed, "wb")
  writeLines(clean, connection, useBytes = TRUE)
  close(connection)
  expect_identical(read_points(packed), points)
})

test_that("headers and row names may be there or not", {
  file <- withr::local_tempfile()
  for (x in list(mtcars[1:4, 5:6], faithful[1:4, ], faithful[c(9, 4, 2), ])) {
    write.csv(x, file)
    expect_equal(as.matrix(read_points(file)), as.matrix(x), ignore_attr = TRUE)
    expect_identical(row.names(read_points(file)), row.names(x))
    write.table(x, file)
    expect_identical(dimnames(read_points(file)), dimnames(x))
    write.table(x, file, row.names = FALSE, col.names = FALSE)
    expect_equal(unname(as.matrix(read_points(file))), unname(as.matrix(x)))
  }
  read <- function(...) read_points(file_of(c(...)))
  expect_equal(read("1", "2.5"), data.frame(V1 = c(1, 2.5)))
  expect_equal(read("1 2"), data.frame(V1 = 1, V2 = 2))
  expect_equal(dim(read("My points", "1.5 2 3", "4 5 6")), c(2, 3))
  expect_equal(read(",0,1", "0,5,6", "1,7,8")[["1"]], c(6, 8))
  expect_identical(row.names(read("a 1 2", "b 3 4")), c("a", "b"))
  expect_equal(read("x,y", "1,", "NA,4"), data.frame(x = c(1, NA), y = c(NA, 4)))
})

test_that("label columns serve as subset and by", {
  file <- withr::local_tempfile()
  table <- cbind(iris, kept = 1:150 %% 2 == 0, fold = 1:3)
  write.csv(table, file, row.names = FALSE)
  x <- read_points(file, labels = "fold")
  expect_same_matching(match_bars(x, "kept"), match_bars(iris[1:4], table$kept))
  expect_equal(
    subset_quality(x, x$kept, by = "Species"),
    subset_quality(iris, table$kept, by = "Species")
  )
})

test_that("doubtful files name the line and the cause", {
  skip_on_cran()
  read <- function(lines, ...) read_points(file_of(lines), ...)
  expect_refusal(read(c("x,y", "1,2", "3,4o", "5,6")), "Line 3 has \"4o\"")
  expect_refusal(read(c("1,2o", "3,4", "5,6")), "Line 1.*\"2o\"")
  expect_refusal(read(c("x,y", "1,2o", "3,4", "5,6")), "Line 2")
  expect_refusal(read(c("n,x", "a,2o", "b,4", "c,6")), "Line 2 has \"2o\"")
  expect_refusal(read(c("n,x", "a,2", "b,4", "Total,6")), "Line 4.*totals")
  expect_refusal(read(c("1,2,3", "4,5", "6,7,8")), "Line 2 has 2 fields")
  expect_refusal(read(c("x;y", "1,5;2.5")), "one decimal mark")
  expect_refusal(read(c("x\ty", "1,234\t5")), "thousands")
  expect_equal(read(c("x\ty", "1,234\t5"), dec = ",")$x, 1.234)
  expect_refusal(read(c("x", "1,5", "2,5")), "decimal commas")
  expect_equal(read(c("x", "1,5", "2,5"), sep = ";")$x, c(1.5, 2.5))
  expect_refusal(read(c("x,y", "1,5%", "2,6")), "Line 2 has \"5%\"")
  expect_refusal(read(c("x,y", "1,\"2", "3,4")), "quotation mark.*line 2")
  expect_refusal(read(c("a,b", "c,d")), "no column of numbers")
  expect_refusal(read(""), "no data")
  expect_refusal(read(clean, heder = TRUE), "`heder`")
  expect_refusal(read_points(tempdir()), "no readable file")
  binary <- withr::local_tempfile()
  writeBin(as.raw(c(80, 75, 3, 4, 0, 0, 200, 1, 255, 7, 9, 9)), binary)
  expect_refusal(read_points(binary), "not text")
})

test_that("OFF files give their vertices", {
  vertices <- c("0 0 0", "1 0 0 # a corner", "0 1 0.5")
  expected <- data.frame(V1 = c(0, 1, 0), V2 = c(0, 0, 1), V3 = c(0, 0, 0.5))
  files <- list(
    c("OFF", "3 1 0", vertices, "3 0 1 2"), c("# mesh", "OFF 3 0 0", vertices),
    c("nOFF", "3", "3 0 0", vertices),
    c("COFF", "3 0 0", paste(sub(" #.*", "", vertices), "1 1 1 1"))
  )
  for (lines in files) expect_equal(read_points(file_of(lines)), expected)
  expect_refusal(read_points(file_of(c("OFF", "5 0 0", vertices))), "declares 5")
  expect_refusal(read_points(file_of(c("OFF", "2 0 0", "1 2 3", "1 2"))), "Line 4")
  expect_refusal(read_points(file_of("OFF")), "number of vertices")
})

test_that("numbers that name the columns are not a point, and doubt is an error", {
  years <- file_of(c("site,1990,2000", "A,1.5,2.5", "B,2.5,3.5", "C,1.25,0.75"))
  expect_refusal(read_points(years), "header = TRUE.*header = FALSE")
  x <- read_points(years, header = TRUE)
  expect_equal(x[["2000"]], c(2.5, 3.5, 0.75))
  expect_equal(nrow(expect_silent(read_points(years, header = FALSE))), 4)
  expect_named(read_points(file_of(c('"400","410"', "1.5,4", "2,5"))), c("400", "410"))
  expect_refusal(read_points(file_of(c("0,1", "0.5,1.5", "2.5,3.5"))), "may be a point")
})

test_that("inch marks, Fortran exponents and empty labels are ordinary", {
  x <- read_points(file_of(c("x,y,l", '1,2,5" nail', '2,3,"b,""c"""', '4,1,6" nail')))
  expect_equal(x$l, c('5" nail', 'b,"c"', '6" nail'))
  expect_equal(
    read_points(file_of(c("1.0D+00 2.0D+00", "3.0D-01 4.0d+00")))$V1, c(1, 0.3)
  )
  file <- file_of(c("x,y,kind,note", "0,0,a,", "1,0,a,", "0,1,b,"))
  x <- read_points(file)
  expect_same_matching(match_bars(x, subset(x, kind == "a")), match_bars(x, 1:2))
})

test_that("damaged tables are read or refused", {
  skip_on_cran()
  withr::local_seed(1)
  expect_robust(
    as_bytes(c('x,y,"l"', '1.5,2,"a b"', "3,4e1,c", "5,6,d")), read_points, ".csv", 60
  )
  expect_robust(
    as_bytes(c(",a,b,c", "a,0,1.5,2", "b,1.5,0,3", "c,2,3,0")), read_distances, ".csv", 60
  )
})

test_that("ordinary headings, codes, percentages and counts are read", {
  read <- function(...) read_points(file_of(c(...)))
  expect_named(read("x,y,141Pr_CD3", "1.5,2,3", "2.5,3,4"), c("x", "y", "141Pr_CD3"))
  expect_equal(dim(read("...1,x,y", "1,0.5,0.2", "2,0.3,0.1")), 2:3)
  expect_named(read("A,A", "X,Y", "1.5,2", "2.5,3"), c("A_X", "A_Y"))
  expect_equal(read("x\tshare", "26\t0.21 %", "14\t33%")$share, c(0.21, 33))
  expect_equal(
    read("clone,x", "4D5,1.5", "9E10,2", "2E2,3")$clone, c("4D5", "9E10", "2E2")
  )
  expect_equal(read("n,x", "1E5,1.5", "2E2,3")$n, c(1e5, 200))
  expect_equal(dim(read("3", "1.5 2", "2.5 3", "3.5 1")), 3:2)
  expect_refusal(barcode(read("index,x", "0,1.5", "1,2", "2,7")), "identifier")
  file <- file_of(c("1,5", "2,25", "0,75"))
  expect_equal(read_points(file, sep = ";", dec = ",")$V1, c(1.5, 2.25, 0.75))
  expect_refusal(
    read_points(file_of(c("0,1", "512,733", "204,918")), sep = ","), "header = TRUE"
  )
  array <- binary_file(npy_bytes(as.raw(1:6), "|u1", "3, 2"), extension = ".npy")
  expect_equal(read_points(array)$V2, c(2, 4, 6))
})

test_that("edges may have names, and are refused if they may count from 1", {
  named <- c("from,to,distance", "a,b,1", "a,c,2", "b,c,3")
  expect_equal(as.matrix(read_distances(file_of(named)))["c", ], c(a = 2, b = 3, c = 0))
  expect_equal(read_distances(file_of(named[-4]))["a", "c"], 2)
  expect_refusal(read_distances(file_of(c("1,2,1.5", "1,3,2.5"))), "from 0 or from 1")
  for (header in c("from,to,weight", "one,other,gap")) {
    for (slip in c("NA", "", "#DIV/0!", "about 1")) {
      lines <- c(header, paste0("a,b,", slip), named[3:4])
      expect_refusal(read_distances(file_of(lines)), "Line 2")
    }
  }
  written <- c('"","weight","to","from"', '"1",1,"b","a"', '"2",2,"c","a"')
  expect_equal(read_distances(file_of(written))["a", "c"], 2)
})
