read_xyz <- function(comment, atoms = c("O 0 0 0.5", "Si 1 2 3"), count = 2, ...) {
  read_points(file_of(c(count, comment, atoms), extension = ".xyz"), ...)
}

read_dump <- function(bounds, columns, atoms, flags = "pp pp pp") {
  read_points(file_of(c(
    "ITEM: TIMESTEP", 0, "ITEM: NUMBER OF ATOMS", length(atoms),
    paste("ITEM: BOX BOUNDS", flags), bounds, paste("ITEM: ATOMS", columns), atoms
  )))
}

two_atoms <- list(species = c("O", "Si"), x = 0:1, y = c(0, 2), z = c(0.5, 3))
slanted <- rbind(c(4, 0, 0), c(1, 5, 0), c(0, 0, 6))
lattice_key <- 'Lattice="4 0 0 1 5 0 0 0 6"'

test_that("the lattice, the properties and the periodic axes are read and applied", {
  x <- read_xyz(paste('note="a=b c" Properties=species:S:1:pos:R:3', lattice_key))
  expect_equal(c(x), two_atoms)
  expect_equal(attr(x, "box"), slanted)
  slab <- read_xyz("lattice = [[4, 0, 0], [1, 5, 0], [0, 0, 6]] pbc=[T, T, F]")
  expect_equal(attr(slab, "box"), rbind(slanted[1:2, ], Inf))
  expect_null(attr(read_xyz(paste(lattice_key, 'pbc="F F F"')), "box"))
  expect_equal(sum(barcode(alpha_filtration(x))$death == Inf), 4)
  expect_equal(sum(barcode(alpha_filtration(x, box = Inf))$death == Inf), 1)
  moved <- read_xyz(paste(lattice_key, 'Origin="-2 -2 -2"'), c("O -1 -1 -1", "O 3 0 0"))
  expect_equal(alpha_filtration(moved)$values[, "x"], c(-1, -1))
})

test_that("a comment is no atom, and further columns are no coordinates", {
  zeros <- 'Lattice="0 0 0 0 0 0 0 0 0"'
  for (comment in c("", "XYZ 10 10 10", "fcc, lattice = 3.61 A", zeros)) {
    x <- read_xyz(comment, c("8\t0 0 0.5  -1.2", " 14 1 2 3 2.4"))
    expect_equal(barcode(x)$death, c(sqrt(11.25), Inf))
  }
  x <- read_xyz(
    "Properties=Z:I:1:forces:R:3:pos:R:3:fixed:L:1",
    c("8 9 9 9 0 0 0 T", "14 1 1 1 3 4 0 F")
  )
  expect_named(x, c("Z", paste0("forces", 1:3), "x", "y", "z", "fixed"))
  expect_equal(x$fixed, c(TRUE, FALSE))
  expect_equal(barcode(x)$death, c(5, Inf))
  expect_equal(read_xyz("", "H 1 2 3", 1)$z, 3)
})

test_that("the box and the coordinates last through every verb", {
  x <- read_xyz(lattice_key, paste("O", 1:4, c(0, 2, 1, 4), 0:3), 4)
  expected <- barcode(alpha_filtration(unname(as.matrix(x[2:4, 2:4])), box = slanted))
  same <- function(atoms) expect_equal(barcode(alpha_filtration(atoms)), expected)
  same(x[-1, c("z", "x", "y")])
  same(subset(transform(x, mass = 16), x > 1))
  same(cbind(x, charge = 1:4)[-1, ])
  expect_equal(alpha_filtration(x[c("x", "y")])$box, slanted[1:2, 1:2])
  skip_if_not_installed("dplyr")
  same(dplyr::rename(dplyr::filter(dplyr::mutate(x, mass = 16), x > 1), across = x))
  same(dplyr::ungroup(dplyr::slice(dplyr::group_by(x, species), -1)))
})

test_that("a trajectory gives its frames", {
  later <- c("O 0 0 0", "O 1 1 1", 1, 'Lattice="4.1 0 0 1 5 0 0 0 6"', "O 2 2 2", "")
  expect_refusal(read_xyz(lattice_key, later), "2 frames.*frames")
  frames <- read_xyz(lattice_key, later, frames = "all")
  expect_equal(c(vapply(frames, nrow, 1L), attr(frames[[2]], "box")[1]), c(2, 1, 4.1))
  expect_equal(read_xyz(lattice_key, later, frames = 2), frames[2])
  file <- file_of(c(2, lattice_key, later), extension = ".xyz")
  expect_equal(tidy(track_bars(file)), tidy(track_bars(frames)))
  expect_output(print(match_clouds(frames[[1]], frames[[2]])), "mean box.*4.05")
})

test_that("dumps of LAMMPS may be scaled, unwrapped and slanted", {
  plain <- read_dump(rep("-1 3", 3), "id type xu yu zu", c("2 1 5 0 0", "1 2 0 1 2"))
  expect_equal(c(plain), list(id = 1:2, type = 2:1, x = c(0, 5), y = 1:0, z = c(2, 0)))
  expect_equal(attr(plain, "origin"), rep(-1, 3))
  tilted <- read_dump(
    c("0 5 1", "0 5 0", "0 6 0"), "xs ys zs", c("0.5 0.2 0.5", "0 1 0"),
    "xy xz yz pp pp ff"
  )
  expect_equal(attr(tilted, "box"), rbind(slanted[1:2, ], Inf))
  expect_equal(c(tilted), list(x = c(2.2, 1), y = c(1, 5), z = c(3, 0)))
})

test_that("a damaged file, or one of another format, is refused", {
  expect_refusal(read_xyz('Lattice="4 0 0 1 5 0"'), "9 numbers")
  expect_refusal(read_xyz('pbc="T T T"'), "a vector for each T")
  expect_refusal(read_xyz("Properties=species:S:1:pos:R:2"), "pos:R:3")
  expect_refusal(read_xyz("Properties=pos:R:3"), "Line 3.*3 fields")
  expect_refusal(read_xyz("", c("O 0 0 0", "O 1 1")), "Line 4")
  expect_refusal(read_xyz("", c("O 0 0 0", "O 1 1 1o")), "Line 4.*1o")
  expect_refusal(read_xyz("", count = 3), "cut short.*declares 3")
  expect_refusal(read_xyz("", count = 1), "Line 4.*number of atoms")
  expect_refusal(read_points(file_of("water", extension = ".gro")), "LAMMPS")
  skip_on_cran()
  withr::local_seed(1)
  bytes <- as_bytes(c(2, lattice_key, "O 0 0 0", "H 1 1 1"))
  expect_robust(bytes, read_points, ".xyz", 60)
})
