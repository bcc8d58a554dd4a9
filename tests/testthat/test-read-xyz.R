read_xyz <- function(comment, atoms = c("O 0 0 0.5", "Si 1 2 3"), count = 2) {
  file <- withr::local_tempfile(fileext = ".xyz", lines = c(count, comment, atoms))
  suppressMessages(read_points(file))
}

test_that("the lattice, the properties and the periodic axes are read", {
  lattice <- rbind(c(4, 0, 0), c(1, 5, 0), c(0, 0, 6))
  x <- read_xyz('Lattice="4 0 0 1 5 0 0 0 6" Properties=species:S:1:pos:R:3 note="a=b c"')
  expect_equal(c(x), list(species = c("O", "Si"), x = 0:1, y = c(0, 2), z = c(0.5, 3)))
  expect_equal(attr(x, "box"), lattice)
  slab <- read_xyz("lattice = [[4, 0, 0], [1, 5, 0], [0, 0, 6]] pbc=[T, T, F]")
  expect_equal(attr(slab, "box"), rbind(lattice[1:2, ], Inf))
  expect_null(attr(read_xyz('Lattice="4 0 0 1 5 0 0 0 6" pbc="F F F"'), "box"))
  expect_warning(barcode(x), "periodic box")
  expect_equal(sum(barcode(alpha_filtration(x, box = attr(x, "box")))$death == Inf), 4)
})

test_that("further properties are labels, not coordinates", {
  x <- read_xyz(
    "Properties=Z:I:1:forces:R:3:pos:R:3:fixed:L:1",
    c("8 9 9 9 0 0 0 T", "14 1 1 1 3 4 0 F")
  )
  expect_named(x, c("Z", paste0("forces", 1:3), "x", "y", "z", "fixed"))
  expect_equal(x$fixed, c(TRUE, FALSE))
  expect_equal(barcode(x)$death, c(5, Inf))
})

test_that("a damaged file is refused", {
  expect_refusal(read_xyz('Lattice="4 0 0 1 5 0"'), "nine numbers")
  expect_refusal(read_xyz('pbc="T T T"'), "nine numbers")
  expect_refusal(read_xyz("Properties=species:S:1:pos:R:2"), "pos:R:3")
  expect_refusal(read_xyz("Properties=pos:R:3"), "Line 3 has 4 fields")
  expect_refusal(read_xyz('pbc="F F F"', count = 3), "declares 3")
  frame <- c("O 0 0 0", "O 1 1 1")
  expect_refusal(read_xyz('pbc="F F F"', c(frame, 2, "", frame)), "trajectory")
})
