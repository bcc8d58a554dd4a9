polygon <- function(n, radius = 1) {
  radius * cbind(cospi(2 * seq_len(n) / n), sinpi(2 * seq_len(n) / n))
}

unit_square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))

random_points <- function(n, k = 2) matrix(stats::runif(n * k), n)

sphere_points <- function(n, k = 3) {
  x <- matrix(stats::rnorm(n * k), n)
  x / sqrt(rowSums(x^2))
}

bar_table <- function(birth, death) data.frame(birth = birth, death = death)

ring <- function(n, time = 1) {
  data.frame(from = seq_len(n), to = c(2:n, 1), time = time)
}

# A symmetric matrix of times, with births on the diagonal, as a filtration.
filtration_of <- function(times) {
  ends <- which(upper.tri(times), arr.ind = TRUE)
  flag_filtration(unname(cbind(ends, times[ends])), diag(times))
}

# Noise around a cross-polytope, so that there are bars in the higher degrees.
random_times <- function(n) {
  times <- matrix(sample(c(1:4, Inf), n^2, TRUE, c(9, 9, 6, 3, 1)), n)
  opposite <- (row(times) + 1) %/% 2 == (col(times) + 1) %/% 2
  times[opposite] <- times[opposite] + sample(1:5, 1)
  times[lower.tri(times)] <- t(times)[lower.tri(times)]
  diag(times) <- sample(0:1, n, TRUE)
  times
}

random_flag_map <- function(n = 8) {
  codomain <- random_times(n)
  vertex_map <- c(sample(n, n - sample(0:1, 1)), sample(n, sample(0:2, 1)))
  size <- length(vertex_map)
  delay <- matrix(stats::rbinom(size^2, 1, 0.15), size)
  domain <- codomain[vertex_map, vertex_map] + pmax(delay, t(delay))
  domain <- pmax(domain, outer(diag(domain), diag(domain), pmax))
  list(
    domain = domain, codomain = codomain, vertex_map = vertex_map,
    modulus = sample(c(2, 3, 5), 1)
  )
}

map_of <- function(case, ..., prepare = identity) {
  persistence_map(
    prepare(filtration_of(case$domain)), prepare(filtration_of(case$codomain)),
    case$vertex_map,
    modulus = case$modulus, ...
  )
}

random_bars <- function(n, steps = 6) {
  birth <- sample(steps, n, TRUE)
  bar_table(birth, birth + sample(c(seq_len(steps), Inf), n, TRUE))
}

# Where a matrix from `domain` to `codomain` may be non-zero.
allowed_entries <- function(domain, codomain) {
  outer(codomain$birth, domain$birth, "<=") &
    outer(codomain$death, domain$birth, ">") &
    outer(codomain$death, domain$death, "<=")
}

random_entries <- function(domain, codomain, modulus) {
  allowed <- allowed_entries(domain, codomain)
  allowed * (sample(modulus, length(allowed), TRUE) - 1)
}

random_matrix_map <- function(modulus, domain = random_bars(sample(0:12, 1)),
                              codomain = random_bars(sample(0:12, 1))) {
  entries <- random_entries(domain, codomain, modulus)
  matrix_map(entries, domain, codomain, modulus)
}
