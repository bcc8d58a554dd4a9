read_cases <- function(file) {
  testthat::skip_if_not_installed("jsonlite")
  jsonlite::read_json(testthat::test_path("fixtures", file))
}

sort_rows <- function(x) {
  x <- matrix(as.double(as.matrix(x)), nrow(x), ncol(x))
  x[do.call(order, as.data.frame(x)), , drop = FALSE]
}

case_rows <- function(rows, width) {
  values <- lapply(unlist(rows, recursive = FALSE), `%||%`, Inf)
  matrix(as.double(unlist(values)), ncol = width, byrow = TRUE)
}

case_filtration <- function(side) {
  flag_filtration(case_rows(side$edges, 3), unlist(side$births))
}

case_matrices <- function(matrices) {
  lapply(matrices, function(m) {
    matrix(as.double(unlist(m$by_row)), m$nrow, m$ncol, byrow = TRUE)
  })
}

endpoints <- c(
  "domain_birth", "domain_death", "codomain_birth", "codomain_death"
)

bars_in <- function(barcode, dimension = 0) {
  sort_rows(barcode[barcode$dimension == dimension, c("birth", "death")])
}

pairs_in <- function(m, dimension = 0) {
  sort_rows(m[m$dimension == dimension & m$status == "matched", endpoints])
}

# Every invariant of one degree, in the form of the case files.
invariants <- function(f, dimension = 0) {
  barcodes <- list(
    domain = barcode(f, "domain"), codomain = barcode(f, "codomain"),
    image = image_barcode(f), kernel = kernel_barcode(f),
    cokernel = cokernel_barcode(f)
  )
  methods <- rlang::set_names(c("additive", "block", "bauer_lesnick"))
  c(
    lapply(barcodes, bars_in, dimension),
    lapply(methods, function(m) pairs_in(induced_matching(f, m), dimension))
  )
}

expect_case <- function(f, expected, dimension, name) {
  found <- invariants(f, dimension)
  wanted <- Map(function(rows, shape) {
    sort_rows(case_rows(rows, ncol(shape)))
  }, expected[names(found)], found)
  testthat::expect_identical(found, wanted, info = paste(name, dimension))
}

# A matching without what depends on the order of equal bars.
intervals_of <- function(m) {
  m <- as.data.frame(m)
  m[!grepl("_bar$|^traded$", names(m))]
}

expect_same_matching <- function(a, b, ...) {
  testthat::expect_equal(intervals_of(a), intervals_of(b), ...)
}

expect_refusal <- function(code, pattern, class = "barmatch_error") {
  error <- testthat::expect_error(code, class = class)
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern)
}

# Forces a route through the core for the rest of the calling test.
local_route <- function(storage = NULL, sweep = NULL, frame = parent.frame()) {
  rlang::local_bindings(
    storage = storage, sweep = sweep, .env = hooks, .frame = frame
  )
}

# Records the stages of the core. The function that it returns gives the names of those
# that have run from here on.
local_stages <- function(frame = parent.frame()) {
  stages <- NULL
  rlang::local_bindings(
    on_timings = function(seconds) stages <<- c(stages, names(seconds)),
    .env = hooks, .frame = frame
  )
  function() stages
}

# As expect_case(), for answers that are only known up to rounding.
expect_close_case <- function(f, expected, dimension, name, unit = 1) {
  found <- lapply(invariants(f, dimension), function(x) sort_rows(round(x / unit, 7)))
  wanted <- Map(function(rows, shape) {
    sort_rows(round(case_rows(rows, ncol(shape)), 7))
  }, expected[names(found)], found)
  testthat::expect_equal(found, wanted, tolerance = 1e-7, info = paste(name, dimension))
}

expect_same_invariants <- function(f, g, degrees, ...) {
  for (dimension in degrees) {
    testthat::expect_equal(invariants(f, dimension), invariants(g, dimension), ...)
  }
}

# Each cycle must have no boundary.
expect_closed <- function(cycles) {
  vertices <- cycle_vertices(cycles)
  faces <- lapply(seq_len(ncol(vertices)), function(k) vertices[, -k, drop = FALSE])
  signs <- rep((-1)^seq_along(faces), each = nrow(cycles))
  boundary <- collected_cycles(
    rep(cycles$bar, length(faces)), signs * cycles$coefficient, do.call(rbind, faces),
    attr(cycles, "modulus")
  )
  testthat::expect_gt(nrow(cycles), 0)
  testthat::expect_equal(nrow(boundary), 0)
}

# A plot is only a recipe until it is built and laid out.
expect_plot <- function(plot) {
  withr::local_pdf(NULL)
  expect_s3_class(ggplot2::ggplotGrob(plot), "gtable")
}

layer_rows <- function(plot, geom) {
  built <- ggplot2::ggplot_build(plot)$data
  built[vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA)]
}
