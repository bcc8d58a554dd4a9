# The representation topology divergence of Barannikov, Trofimov, Balabin and Burnaev
# (2022). For each side it is the length of what the union merges early among its
# clusters, plus that of the union's loops which it lacks: a kernel and a cokernel.

# The divergence as a signed sum of endpoints. Each term has its `dimension`, its `time`
# and `sign`, the ends `from` and `to` of the edge at which it lies, and the filtration
# that it is an endpoint `of`: "x", "y" or "union". NULL if the divergence is not defined.
rtd_terms <- function(comparison) {
  if (comparison$space != "apart" || !comparison$union ||
    comparison$settings$max_dim < 1) {
    return(NULL)
  }
  middle <- comparison$sides$middle$degrees
  term <- function(dimension, of, bars, which, end, sign) {
    corners <- if (end == "birth") 1:2 else 3:4
    ends <- matrix(bars$end_edges, 4)[corners, which, drop = FALSE]
    lapply(list(
      dimension = dimension, of = of, sign = sign, time = bars[[end]][which],
      from = ends[1, ], to = ends[2, ]
    ), rep_len, length(which))
  }
  stack_columns(do.call(c, lapply(c("x", "y"), function(side) {
    degrees <- comparison$sides[[side]]$degrees
    degrees <- lapply(
      degrees, function(bars) replace(bars, names(bars$additive), bars$additive)
    )
    own <- degrees[[1]]
    early <- which(own$until < own$death)
    merged <- early[!is.na(own$middle[early])]
    terms <- list(
      term(0L, side, own, early, "death", 1),
      term(0L, "union", middle[[1]], own$middle[merged], "death", -1),
      term(0L, side, own, setdiff(early, merged), "birth", -1)
    )
    if (length(degrees) == 1) {
      return(terms)
    }
    own <- degrees[[2]]
    union <- middle[[2]]
    loops <- seq_along(union$birth)
    c(terms, list(
      term(1L, "union", union, loops, "birth", -1),
      term(1L, side, own, which(!is.na(own$middle)), "birth", 1),
      term(1L, "union", union, setdiff(loops, own$middle), "death", 1)
    ))
  })))
}

# The parts of the divergence that these degrees hold, or NULL for other data.
rtd_by_degree <- function(x, dimensions) {
  comparison <- comparison_of(x, checked = FALSE)
  if (comparison$space != "apart") {
    return(NULL)
  }
  terms <- rtd_terms(comparison)
  if (is.null(terms)) {
    return(rep(NA_real_, length(dimensions)))
  }
  values <- terms$sign * pmin(terms$time, comparison$end_time)
  vapply(dimensions, function(d) max(0, sum(values[terms$dimension == d]) / 2), 1)
}
