# One object of each kind, with a call that reads all of it.
damageable <- function() {
  withr::local_seed(8)
  x <- random_points(14)
  image <- matrix(stats::runif(30), 5)
  half <- function(f) kernel_barcode(match_bars(f, 1:4))
  verbs <- function(m) {
    list(summary(m), differences(m), cycles(m, "x", tight = TRUE), map_matrix(m, 1, TRUE))
  }
  filtrations <- list(
    rips_filtration(x, weights = "dtm", neighbours = 3), rips_filtration(stats::dist(x)),
    rips_filtration(x, box = c(1, 1)), flag_filtration(ring(6), double(6)),
    collapse_edges(rips_filtration(x)), cubical_filtration(image),
    alpha_filtration(x, box = c(1, 1), radii = 1:14 / 200),
    simplicial_filtration(t(utils::combn(5, 3)), values = 1:5), prepare_codomain(x)
  )
  matchings <- list(
    match_bars(x, 1:9), match_clouds(x, x[1:9, ] + 0.05), match_images(image, 1 - image),
    match_embeddings(x, x[, 1, drop = FALSE]), match_images(image > 0.5, image > 0.3),
    match_maps(match_bars(x, 1:9), match_bars(x, 5:14))
  )
  c(
    lapply(filtrations, list, half), lapply(matchings, list, verbs), list(
      list(random_matrix_map(3, random_bars(6), random_bars(6)), invariants),
      list(bar_prevalence(x, 2), function(p) cycles(p, tight = TRUE)),
      list(
        track_bars(list(x, x + 0.01)), function(t) list(summary(t), cycles(t, frame = 2))
      ),
      list(
        difference_test(x, x + 5, times = 19), function(t) capture.output(populations(t))
      ),
      list(score_segmentation(image > 0.5, image > 0.3), function(s) {
        cycles(differences(s), dimension = 0)
      })
    )
  )
}

# The indices by which `[[` reaches each field of a list.
field_paths <- function(x, above = integer()) {
  if (!is.list(x)) {
    return(if (length(x) > 0) list(above))
  }
  own <- which(!rlang::names2(x) %in% "outline")
  do.call(c, lapply(own, function(k) field_paths(x[[k]], c(above, k))))
}

damages <- list(
  dropped = function(x) NULL,
  shortened = function(x) x[-length(x)],
  doubled = function(x) c(x, x),
  retyped = function(x) if (is.character(x)) 1 else as.character(x),
  missing = function(x) replace(x, sample.int(length(x), 1), x[NA_integer_]),
  large = function(x) {
    if (is.numeric(x)) replace(x, sample.int(length(x), 1), 100000L) else rev(x)
  },
  negative = function(x) if (is.numeric(x)) replace(x, length(x), -2L) else x,
  shuffled = function(x) `attributes<-`(x[sample.int(length(x))], attributes(x))
)

# Calls `try(copy, label)` for copies of an object, in which each field in turn is
# damaged in `count` of the `kinds` of ways. With
# `disguised`, the outline is made to fit, so that only the core can notice.
for_each_damage <- function(object, try, kinds = damages, disguised = FALSE, count = 1) {
  slots <- if (is.data.frame(object)) {
    names(Filter(function(x) is.list(x) && !is.null(x[["outline"]]), attributes(object)))
  }
  for (slot in slots %||% list(NULL)) {
    sealed <- if (is.null(slot)) object else attr(object, slot)
    for (path in field_paths(sealed)) {
      for (kind in sample(names(kinds), count)) {
        fields <- unclass(sealed)
        fields[[path]] <- kinds[[kind]](fields[[path]])
        if (disguised) {
          fields$outline <- outline_of(fields[!names(fields) %in% c("format", "outline")])
        }
        class(fields) <- class(sealed)
        label <- paste(class(object)[1], kind, names(sealed)[path[1]], toString(path))
        try(if (is.null(slot)) fields else `attr<-`(object, slot, fields), label)
      }
    }
  }
}
