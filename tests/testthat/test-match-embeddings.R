test_that("a kept loop is matched, a lost one and an invented one are not", {
  ring <- cbind(polygon(60), 0)
  loops <- function(x, y) {
    unlist(summary(match_embeddings(x, y), min_length = 0.3)[2, cloud_statuses])
  }
  expect_equal(loops(ring, 7 * ring[, 2:1]), c(matched = 1, x_only = 0, y_only = 0))
  expect_equal(loops(ring, ring[, 1]), c(matched = 0, x_only = 1, y_only = 0))
  expect_equal(loops(dist(1:60), ring), c(matched = 0, x_only = 0, y_only = 1))
  # Equal loops through different rows are not partners.
  far <- cbind(9 + 1:60 / 600, 0, 0)
  expect_equal(
    loops(rbind(ring, far), rbind(far, ring)), c(matched = 0, x_only = 1, y_only = 1)
  )
})

test_that("partners are those of the two maps into the smaller distances", {
  withr::local_seed(1)
  x <- random_points(40, 3)
  sides <- list(dist(x), dist(x[, 1:2] + 0.1 * random_points(40)))
  legs <- lapply(sides, function(d) {
    m <- induced_matching(persistence_map(d, pmin(sides[[1]], sides[[2]])))
    subset(as.data.frame(m), status == "matched")
  })
  both <- merge(legs[[1]], legs[[2]], by = c("dimension", "codomain_bar"))
  m <- match_embeddings(x, sides[[2]], scale = FALSE)
  expect_equal(
    sort_rows(m[m$status == "matched", c("x_death", "y_death")]),
    sort_rows(both[c("domain_death.x", "domain_death.y")])
  )
  scaled <- match_embeddings(x, sides[[2]], "intersection")
  expect_equal(sort(scaled$x_death), sort(barcode(sides[[1]] / mean(sides[[1]]))$death))
})

test_that("other rows are refused", {
  expect_refusal(match_embeddings(1:3, 1:4), "3 rows")
  expect_refusal(match_embeddings(cubical_filtration(1:3), 1:3), "points or distances")
})
