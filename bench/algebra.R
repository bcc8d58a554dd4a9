# The functions of a map against the map itself, and the growth of the reduction.
source("bench/common.R")
library(barmatch)

cloud <- workload("gauss16", 2000)
compute <- function() {
  persistence_map(cloud$points[cloud$subset, ], cloud$points, cloud$subset)
}
f <- compute()
whole <- seconds(compute)
loops <- lapply(c("domain", "codomain"), function(side) {
  bars <- barcode(f, side)
  bars[bars$dimension == 1, ]
})
entries <- map_matrix(f, 1)
small <- collapse_edges(cloud$points, max_dim = 1)
images <- cycles(f, "image")
calls <- alist(
  induced_matching(f), induced_matching(f, "bauer_lesnick"), induced_matching(f, "block"),
  map_matrix(f, 1, reduced = TRUE), image_barcode(f), kernel_barcode(f),
  cokernel_barcode(f), direct_sum(f, f), interval_projection(f), is_polybar(f),
  matrix_map(entries, loops[[1]], loops[[2]]), project_cycles(small, images),
  collapse_edges(cloud$points, max_dim = 1), collapse_edges(cloud$points)
)
print_table(
  sprintf("On gauss16 2,000, whose map takes %.0f ms", 1000 * whole),
  lapply(calls, function(call) {
    spent <- seconds(function() eval(call))
    list(
      call = paste0("`", deparse(call), "`"), ms = 1000 * spent,
      `share of the map` = spent / whole
    )
  })
)

# All bars overlap, so that any entry is allowed and columns fill in freely.
reduction <- function(n, per_column, modulus) {
  set.seed(1)
  rows <- lapply(seq_len(n), function(j) sort(sample.int(n, per_column)))
  entries <- Matrix::sparseMatrix(
    unlist(rows),
    p = (0:n) * per_column, x = sample.int(modulus - 1, n * per_column, TRUE),
    dims = c(n, n)
  )
  domain <- data.frame(birth = seq_len(n), death = Inf)
  codomain <- data.frame(birth = 0, death = n + seq_len(n))
  g <- matrix_map(entries, domain, codomain, modulus)
  seconds(function() map_matrix(g, reduced = TRUE), 3)
}

kinds <- list(
  "3 entries a column, Z/2" = list(function(n) 3, 2, c(1000, 3000, 10000)),
  "3 entries a column, Z/3" = list(function(n) 3, 3, c(1000, 3000, 10000)),
  "half full, Z/2" = list(function(n) n / 2, 2, c(1000, 3000, 10000)),
  "half full, Z/3" = list(function(n) n / 2, 3, c(1000, 3000))
)
print_table("Seconds to reduce a random F", lapply(names(kinds), function(name) {
  kind <- kinds[[name]]
  sizes <- kind[[3]]
  spent <- vapply(sizes, function(n) reduction(n, kind[[1]](n), kind[[2]]), 1)
  last <- length(sizes)
  list(
    F = name, `1,000 bars` = spent[1], `3,000` = spent[2], `10,000` = spent[3],
    exponent = log(spent[last] / spent[1]) / log(sizes[last] / sizes[1])
  )
}))
