# A ring, or with `inner = -1` a disc, on a canvas of 30 x 60 pixels.
shape_at <- function(row, column, inner = 2) {
  distance <- sqrt(outer((1:30 - row)^2, (1:60 - column)^2, `+`))
  distance <= 4.5 & distance > inner
}

shapes <- list(
  missed_ring = shape_at(7, 7), missed_blob = shape_at(22, 7, -1),
  shared_ring = shape_at(7, 22), shared_blob = shape_at(22, 22, -1),
  other_ring = shape_at(7, 37), invented_ring = shape_at(7, 52),
  invented_blob = shape_at(22, 52, -1)
)
truth <- Reduce(`|`, shapes[1:5])
guess <- Reduce(`|`, shapes[3:7])

shape_of <- function(pixels) {
  toString(names(Filter(function(shape) all(shape[pixels]), shapes)))
}

test_that("under ties, every bar has its pixels in the right feature", {
  for (construction in c("vertex", "cell")) {
    for (m in list(
      match_images(truth, guess, construction = construction),
      match_images(truth, guess, "intersection", construction = construction),
      match_images(truth + 0, guess + 0, "union", "superlevel", construction)
    )) {
      found <- sapply(c("x", "y"), function(side) {
        bars <- side_bars(m, side)$bar
        pixels <- m[[paste0(side, "_birth_pixel")]]
        vapply(seq_along(bars), function(k) {
          if (is.na(bars[k])) {
            return(NA_character_)
          }
          points <- bar_points(m, side, m$dimension[k], bars[k])
          # In two levels, the cluster that never dies takes the whole image in the end.
          shape_of(c(pixels[k], if (length(points) < length(truth)) points))
        }, "")
      })
      matched <- m$status == "matched"
      expect_equal(found[matched, "x"], found[matched, "y"])
      expect_equal(sort(found[matched, "x"]), sort(names(shapes)[c(3, 3, 4, 5, 5)]))
      expect_equal(sort(found[m$status == "x_only", "x"]), names(shapes)[c(2, 1, 1)])
      expect_equal(sort(found[m$status == "y_only", "y"]), names(shapes)[c(7, 6, 6)])
    }
  }
})

test_that("equal Betti numbers do not hide what was missed and invented", {
  m <- match_images(truth, guess)
  expect_equal(glance(m)[1:7], data.frame(
    dimension = 0:1, x_bars = c(5L, 3L), y_bars = c(5L, 3L), matched = 3:2, missed = 2:1,
    invented = 2:1, betti_matching_error = c(4L, 2L)
  ))
  expect_output(print(summary(m)), "2 matched, 1 only in x.*error: 6 .*differ by 0")
  expect_equal(
    glance(match_images(I(array(TRUE, c(3, 3, 3))), I(array(FALSE, c(3, 3, 3)))))$missed,
    c(1, 0, 0)
  )
  withr::local_seed(1)
  noisy <- match_images(-truth, -guess + runif(guess, 0, 0.1))
  expect_gt(sum(glance(noisy)$invented), 100)
  expect_equal(glance(noisy, min_length = 0.5)$matched[2], 2)
})

test_that("an image matches itself bar for bar", {
  withr::local_seed(2)
  for (sizes in list(40, c(20, 25), c(9, 10, 11))) {
    for (construction in c("vertex", "cell")) {
      x <- array(sample(4, prod(sizes), TRUE, c(8, 2, 1, 1)), sizes)
      m <- match_images(x, x, construction = construction, modulus = 3)
      expect_equal(unique(m$dimension), seq_along(sizes) - 1)
      expect_equal(m$affinity, rep(1, nrow(m)))
      expect_equal(side_bars(m, "x"), side_bars(m, "y"))
      expect_equal(m$x_birth_pixel, m$y_birth_pixel)
      expect_equal(c(x[m$x_birth_pixel]), m$x_birth)
    }
  }
})

test_that("without ties, partners are those of the two maps into the union", {
  withr::local_seed(3)
  for (sizes in list(c(20, 25), c(9, 10, 11))) {
    x <- array(runif(prod(sizes)), sizes)
    y <- x + runif(x, -0.1, 0.1)
    legs <- lapply(list(x, y), function(image) {
      f <- persistence_map(
        cubical_filtration(image), cubical_filtration(pmin(x, y)), NULL, 2
      )
      subset(as.data.frame(induced_matching(f, "local")), status == "matched")
    })
    both <- merge(legs[[1]], legs[[2]], by = c("dimension", "codomain_bar"))
    m <- subset(match_images(x, y), status == "matched")
    expect_equal(
      sort_rows(m[c("x_birth", "x_death", "y_birth", "y_death")]),
      sort_rows(both[paste0(endpoints[1:2], rep(c(".x", ".y"), each = 2))])
    )
  }
})

test_that("images that cannot be compared are refused", {
  expect_refusal(match_images(truth, t(guess)), "30 x 60.*60 x 30")
  expect_refusal(match_images(truth, guess + 0.5), "is a mask")
  expect_equal(tidy(match_images(truth, guess + 0)), tidy(match_images(truth, guess)))
  hill <- cubical_filtration(volcano, "superlevel")
  expect_equal(
    match_images(hill, volcano), match_images(volcano, volcano, direction = "sup")
  )
  expect_refusal(match_images(hill, volcano, direction = "sublevel"), "already has")
  expect_refusal(match_images(truth, rips_filtration(1:3)), "must be an image")
  expect_refusal(match_images(truth, guess, metric = "cosine"), "`metric`")
})
