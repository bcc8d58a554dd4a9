cloud <- withr::with_seed(1, noisy_circles(150))
m <- match_bars(cloud, seq(1, 150, 2))

test_that("the barcode plot draws every bar, overlap and arrow", {
  plot <- autoplot(m, n = Inf)
  segments <- layer_rows(plot, "GeomSegment")
  ends <- c(m$domain_death, m$codomain_death)
  expect_equal(sort(segments[[1]]$xend), sort(ends[is.finite(ends)]))
  expect_equal(nrow(segments[[2]]), 2)
  expect_s3_class(plot$layers[[3]]$geom_params$arrow, "arrow")
  expect_equal(sort(layer_rows(plot, "GeomRect")[[1]]$xmin), sort(m$image_birth))
  expect_equal(nlevels(segments[[1]]$PANEL), 2)
  expect_null(plot$labels$caption)
  loops <- plot$data[plot$data$dimension == 1, ]
  expect_gt(
    min(loops$y[loops$status == "matched"]), max(loops$y[loops$status != "matched"])
  )
})

test_that("the longest are shown, and the caption counts the rest", {
  plot <- autoplot(m, dimension = 0, n = 5)
  expect_match(
    plot$labels$caption, paste(225 - nrow(plot$data), "shorter bars in degree 0")
  )
  expect_equal(sort(plot$data$death), sort(c(m$domain_death[1:5], m$codomain_death[1:5])))
})

test_that("the diagram joins partners, and shows death against death in degree 0", {
  links <- layer_rows(autoplot(m, "diagram", 1), "GeomSegment")[[1]]
  expect_equal(sort_rows(links[c("x", "y", "xend", "yend")]), pairs_in(m, 1))
  finite <- m[m$dimension == 0 & m$codomain_death < Inf, ]
  marks <- layer_rows(autoplot(finite, "diagram"), "GeomPoint")[[2]]
  expect_equal(sort_rows(marks[c("y", "x")]), sort_rows(pairs_in(finite)[, c(2, 4)]))
})

test_that("the matrix plot marks the entries and the pivots", {
  for (reduced in c(FALSE, TRUE)) {
    layers <- layer_rows(autoplot(m, "matrix", 0, reduced = reduced), "GeomPoint")
    entries <- which(as.matrix(map_matrix(m, 0, reduced)) != 0, arr.ind = TRUE)
    expect_equal(sort_rows(cbind(-layers[[1]]$y, layers[[1]]$x)), sort_rows(entries))
    pairs <- m[m$dimension == 0 & m$status == "matched", ]
    expect_equal(-layers[[2]]$y[pairs$domain_bar], pairs$codomain_bar)
  }
})

test_that("the cycles plot has a panel for each side, and one colour for each pair", {
  plot <- autoplot(m, "cycles", n = 2)
  edges <- layer_rows(plot, "GeomSegment")[[1]]
  expect_equal(dim(table(edges$PANEL, edges$colour)), c(2, 2))
  expect_true(all(table(edges$PANEL, edges$colour) >= 4))
  expect_true(all(edges$x[edges$PANEL == 1] %in% cloud$x[seq(1, 150, 2)]))
  expect_equal(nrow(layer_rows(plot, "GeomPoint")[[1]]), 75 + 150)
  clusters <- match_bars(c(0, 1, 2, 10, 11), c(1, 2, 4), max_dim = 0)
  members <- autoplot(clusters, "cycles", n = 1)$layers[[2]]$data
  expect_equal(members$vertex[members$role == "cluster that ends"], c(4, 4, 5))
})

test_that("cycles take chosen coordinates, components or given points", {
  tall <- match_bars(cbind(cloud, z = 0), 1:100)
  expect_equal(autoplot(tall, "cycles")$labels$x, "PC1")
  expect_equal(autoplot(tall, "cycles", coords = c("z", "x"))$labels$y, "x")
  expect_refusal(autoplot(tall, "cycles", coords = c(1, 9)), "`coords`")
  expect_refusal(autoplot(tall, "cycles", bar = 999), "999")
  bare <- match_bars(dist(cloud), 1:100)
  expect_refusal(autoplot(bare, "cycles"), "`points`")
  expect_length(layer_rows(autoplot(bare, "cycles", points = cloud), "GeomSegment"), 1)
})

test_that("every type draws in silence, whatever is left to draw", {
  skip_on_cran()
  withr::local_pdf(NULL)
  objects <- list(
    m, m[0, ], m[m$status == "codomain_only", ], m[1, ], match_bars(5, 1),
    match_bars(polygon(6), 1:6, max_dim = 2, threshold = 1.8),
    persistence_map(polygon(8, 2), polygon(4), rep(1:4, each = 2)),
    match_bars(cubical_filtration(volcano[1:40, ], "superlevel"), 1:1500),
    match_bars(cubical_filtration(c(1, 3, NA, 2, 4, 0)), 1:4),
    match_bars(alpha_filtration(cloud), 1:70)
  )
  for (object in objects) {
    for (type in c("barcode", "diagram", "cycles", "matrix", "five")) {
      expect_silent(drawn <- plot(object, type))
      expect_s3_class(drawn + ggplot2::theme_bw(), "ggplot")
    }
  }
  expect_silent(plot(objects[[6]], "cycles", dimension = 2))
  zero <- matrix_map(0, bar_table(1, 3), bar_table(0, 2))
  for (type in c("barcode", "diagram", "matrix")) expect_silent(plot(zero, type))
  expect_refusal(autoplot(m, "bars"), "`type`")
  expect_refusal(autoplot(m, dimensoin = 1), "`dimensoin`")
})

test_that("lost and invented loops are drawn, on the side that has them", {
  x <- rbind(polygon(12), c(0, 0), cbind(polygon(12)[, 1] + 5, polygon(12)[, 2]))
  plot <- autoplot(match_bars(x, 1:12), "cycles")
  edges <- plot$layers[[2]]$data
  places <- unique(data.frame(edges[c("panel", "pair")], far = edges$x > 2))
  expect_equal(as.character(places$pair[places$far]), "#2, whole set only")
  expect_equal(as.character(places$panel[places$far]), "whole set")
  expect_true("subset" %in% places$panel[!places$far])
  lost <- autoplot(match_bars(x, 1:12), "cycles", bar = 2, side = "codomain")
  expect_equal(levels(lost$layers[[2]]$data$pair), "#2, whole set only")
})

test_that("partners in two images share a colour, and the others are marked", {
  x <- y <- array(FALSE, c(8, 9, 5))
  x[2, c(2, 5), 3] <- y[2:3, c(5, 8), 3] <- TRUE
  for (slice in list(NULL, 3)) {
    plot <- autoplot(match_images(x, y), slice = slice)
    tiles <- plot$layers[[2]]$data
    expect_equal(
      c(tapply(tiles$fill, tiles$x, unique), use.names = FALSE), okabe_ito[c(1, 2, 1)]
    )
    expect_equal(sort(plot$layers[[3]]$data$x), c(2, 8))
  }
  expect_equal(nrow(autoplot(match_images(x, y), slice = 1)$layers[[2]]$data), 0)
})

test_that("any barcode is drawn, and the five of a map together", {
  skip_on_cran()
  withr::local_pdf(NULL)
  bars <- barcode(cloud)
  expect_equal(sort(autoplot(bars, n = Inf)$data$birth), sort(bars$birth))
  falling <- barcode(cubical_filtration(volcano, "superlevel"))
  for (x in list(bars, bars[0, ], image_barcode(m), falling)) {
    for (type in c("barcode", "diagram")) expect_silent(plot(x, type))
  }
  five <- autoplot(m, "five", n = Inf)$data
  expect_equal(sort(five$death[five$part == "kernel"]), sort(kernel_barcode(m)$death))
})

analyses <- withr::with_seed(2, list(
  quality = subset_quality(iris, sample(150, 100), by = "Species"),
  clouds = match_clouds(cloud, noisy_circles(120)),
  prevalence = bar_prevalence(cloud, times = 10)
))

test_that("the plots of the analyses show their numbers", {
  marks <- layer_rows(autoplot(analyses$prevalence), "GeomPoint")[[1]]
  expect_equal(marks$y, analyses$prevalence$prevalence)
  marks <- layer_rows(autoplot(analyses$quality), "GeomPoint")[[1]]
  expect_true(all(analyses$quality$longest_missed %in% marks$x))
  bars <- autoplot(analyses$clouds, n = Inf)$data
  expect_equal(
    sort(bars$birth), sort(c(analyses$clouds$x_birth, analyses$clouds$y_birth))
  )
  expect_refusal(autoplot(analyses$quality[1:3]), "lost the columns")
})

test_that("each plot has its panels, its legend and its axes", {
  shown <- function(plot) {
    built <- ggplot2::ggplot_build(plot)
    panels <- built$layout$layout
    colours <- built$plot$scales$get_scales("colour")
    list(
      panels = as.character(panels[[intersect(c("panel", "degree"), names(panels))[1]]]),
      legend = as.character(colours$get_labels()), x = plot$labels$x
    )
  }
  degrees <- c("Degree 0", "Degree 1")
  sides <- c("subset", "whole set")
  expect_equal(shown(autoplot(m)), list(panels = degrees, legend = sides, x = "scale"))
  expect_equal(
    shown(autoplot(m, "diagram", 1)),
    list(panels = degrees[2], legend = sides, x = "birth")
  )
  loops <- utils::head(m[m$dimension == 1, ], 3)
  expect_equal(shown(autoplot(m, "cycles"))[-2], list(panels = sides, x = "x"))
  expect_equal(
    sub("[, ].*", "", shown(autoplot(m, "cycles"))$legend),
    paste0("#", ifelse(is.na(loops$domain_bar), loops$codomain_bar, loops$domain_bar))
  )
  expect_equal(shown(autoplot(analyses$clouds))$legend, c("first cloud", "second cloud"))
  expect_equal(shown(autoplot(analyses$quality))$panels, rep(degrees, each = 2))
  expect_equal(shown(autoplot(analyses$prevalence))$panels, degrees)
  expect_equal(autoplot(m, "matrix", reduced = TRUE)$labels$title, "R in degree 1")
})

test_that("each side has its colour, and a pair's two bars lie side by side", {
  pairs <- m[m$dimension == 1 & m$status == "matched", ]
  bars <- layer_rows(autoplot(pairs, n = Inf), "GeomSegment")[[1]]
  own <- bars[bars$colour == "#D55E00", ]
  whole <- bars[bars$colour == "#0072B2", ]
  drawn <- cbind(own[order(own$y), c("x", "xend")], whole[order(whole$y), c("x", "xend")])
  expect_equal(sort_rows(drawn), pairs_in(m, 1))
  expect_equal(sort(own$y) - sort(whole$y), rep(0.4, nrow(pairs)))
})
