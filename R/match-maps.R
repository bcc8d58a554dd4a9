#' Match the bars of two persistence maps through their common side
#'
#' Given two maps \eqn{V \to W \leftarrow U} or \eqn{V \leftarrow W \to U}, it tells which
#' bars of V are which of U. Two bars are partners when the additive matchings \eqn{P_f}
#' and \eqn{P_g} tie them to the same bar of W. [match_clouds()], [match_images()] and
#' [match_embeddings()] do the same, with a union or an intersection as W.
#'
#' @section When two maps share a side:
#' Two maps between filtrations share a side if they have the same filtration there, with
#' its vertices in one order. Two results of [ladder_map()] share one if they have the
#' same matrices and times there. In any other case the two barcodes must be equal.
#'
#' Where W has equal bars, it matters which is which. Filtrations and ladders settle that
#' themselves. For [matrix_map()], the k-th of several equal bars in its table is taken to
#' be the k-th of the other map: in its table too, or else in its [barcode()].
#'
#' @inheritSection match_clouds Features of exactly the same size
#' @param f,g Each a `persistence_map` or a `bar_matching` of any origin, with one
#'   `modulus` and one `max_dim`.
#' @param through String or `NULL`: the side that they share, `"domain"` or `"codomain"`.
#'   `NULL` takes the one that they share, and is an error if they share both.
#' @inheritParams match_bars
#' @return What [match_clouds()] returns, in which x is V, y is U and the middle is W; see
#'   [barmatch_sides]. If both maps come from filtrations, [cycles()] and [differences()]
#'   find its bars. A vertex is then numbered as in `f` or `g`. The place `at` of a
#'   difference is a vertex of W through the codomain, and of the bar's own side through
#'   the domain.
#' @inherit barmatch-package references
#' @examples
#' # Which loops do the shallow and the deep earthquakes share?
#' places <- quakes[c("long", "lat")]
#' shallow <- match_bars(places, quakes$depth < 300)
#' deep <- match_bars(places, quakes$depth >= 300)
#' print(match_maps(shallow, deep), n = 3)
#'
#' # Two maps that are given by their matrices
#' bars <- function(birth, death) data.frame(birth, death)
#' middle <- bars(c(0, 1), c(4, 5))
#' f <- matrix_map(rbind(0, 1), bars(2, 6), middle)
#' g <- matrix_map(diag(2), bars(c(1, 3), c(7, 5)), middle)
#' match_maps(f, g)
#' @export
match_maps <- function(f, g, through = NULL, method = c("additive", "local")) {
  method <- check_choice(method, "method", c("additive", "local"))
  maps <- list(single_map(f, "f"), single_map(g, "g"))
  check_comparable_maps(maps)
  union <- shared_end(maps, through) == "codomain"
  of_sets <- !is.null(c(maps[[1]][["sets"]], maps[[2]][["sets"]]))
  if (all(vapply(maps, has_filtrations, NA)) &&
    (!of_sets || (union && !maps[[1]]$pixels))) {
    compare_frames(map_frames(maps, union), method)
  } else {
    compare_matrices(maps, union, method)
  }
}

check_comparable_maps <- function(maps) {
  for (name in c("modulus", "max_dim")) {
    values <- vapply(maps, function(map) as.double(map$settings[[name]]), 1)
    if (values[1] != values[2]) {
      abort_input(
        "{.arg f} has {.code {name} = {values[1]}}, but {.arg g} has {values[2]}.",
        i = "Make both maps with one {.arg {name}}.",
        i = if (name == "max_dim" && min(values) == 0) {
          "{.fn matrix_map} and {.fn ladder_map} give a map of degree 0."
        }
      )
    }
  }
  if (maps[[1]]$sign != maps[[2]]$sign) {
    abort_input("Values rise in one of the maps, and fall in the other.")
  }
}

# "domain" or "codomain", whichever the two maps share and the user's `through` allows.
shared_end <- function(maps, through) {
  ends <- c(codomain = 1, domain = 2)
  if (!is.null(through)) {
    ends <- ends[check_choice(through, "through", c("domain", "codomain"))]
  }
  shared <- names(ends)[vapply(ends, is_same_side, NA, maps = maps)]
  if (length(shared) == 2) {
    abort_input(
      "{.arg f} and {.arg g} share both their domain and their codomain.",
      i = "Choose one with {.code through = \"domain\"} or \\
           {.code through = \"codomain\"}."
    )
  }
  if (length(shared) == 0) {
    abort_input(
      "{.arg f} and {.arg g} share no {if (is.null(through)) 'side' else names(ends)}.",
      i = "Make both maps into one codomain, or out of one domain, with the same \\
           vertices in one order and one {.arg threshold}."
    )
  }
  shared
}

# Whether two maps have the same codomain (k = 1) or domain (k = 2).
is_same_side <- function(maps, k) {
  if (all(vapply(maps, has_filtrations, NA))) {
    fields <- lapply(maps, function(map) {
      fields <- native_filtration(uncollapsed(side_fields(map, k)), 0)
      # Names, and births that are all 0, change no filtration.
      fields$births <- if (any(fields[["births"]] != 0)) fields$births
      fields[c("space", "labels", "marks")] <- NULL
      rapply(Filter(length, fields), as.vector, how = "replace")
    })
    return(identical(fields[[1]], fields[[2]][names(fields[[1]])]) &&
      length(fields[[1]]) == length(fields[[2]]))
  }
  sides <- lapply(maps, function(map) map$sides[[k]])
  bases <- lapply(sides, `[[`, "basis")
  bars <- lapply(sides, function(side) {
    bars <- new_barcode(side$degrees)[c("dimension", "birth", "death")]
    pick_bars(bars, do.call(order, bars))
  })
  # Only bases that are named in one way can be told apart by their names.
  ladders <- all(lengths(bases) == 1) && all(grepl(" ", bases)) &&
    identical(sub(" .*", "", bases[[1]]), sub(" .*", "", bases[[2]]))
  (!ladders || identical(bases[[1]], bases[[2]])) &&
    isTRUE(all.equal(bars[[1]], bars[[2]], tolerance = 1e-12))
}

# The frames of two maps between filtrations. The middle is computed once, so that it has
# one basis in both maps.
map_frames <- function(maps, union) {
  own <- 1 + union
  frames <- lapply(maps, function(map) uncollapsed(side_fields(map, own)))
  settings <- maps[[1]]$settings
  settings$tolerance <- max(vapply(maps, function(map) {
    job_control(map$frames[[1]], map$settings)$tolerance
  }, 1))
  middle <- list(
    fields = uncollapsed(side_fields(maps[[1]], 3 - own)),
    maps = lapply(maps, function(map) if (!map$pixels) map$members),
    delays = vapply(maps, function(map) {
      map$middle$delays[2] %||% recomputed_map(map, complete = FALSE)$delay
    }, 1),
    rows = if (union) maps[[1]]$rows
  )
  job <- new_frames(
    if (maps[[1]]$pixels) "images" else "maps", frames,
    if (union) "union" else "intersection", job_control(middle$fields, settings)
  )
  job$source$end_time <- max(maps[[1]]$end_time, maps[[2]]$end_time)
  bounds <- unlist(lapply(maps, function(map) map[["sample"]]$bound))
  job$source$sample <- if (!is.null(bounds)) list(bound = max(bounds))
  if (!maps[[1]]$pixels) {
    job$source$side_rows <- lapply(maps, function(map) {
      if (!union) map$rows else if (map$subset) renamed(map$members, map$rows)
    })
  }
  # Two images with their own union or intersection are those of match_images().
  usual <- maps[[1]]$pixels && identical(
    c(pointwise_middle(frames[[1]], frames[[2]], union)$fields$values),
    c(middle$fields$values)
  )
  job$source$middle <- if (!usual) middle
  job
}

# The comparison of two maps of which at most one has its filtrations.
compare_matrices <- function(comparisons, union, method) {
  maps <- lapply(comparisons, map_of, with_matrix = TRUE)
  middle <- if (union) "codomain" else "domain"
  bases <- lapply(comparisons, function(comparison) bases_of(comparison)[[2 - union]])
  count <- max(lengths(lapply(maps, `[[`, "degrees")))
  degrees <- lapply(seq_len(count) - 1, function(dimension) {
    pair <- lapply(maps, map_degree, dimension)
    numbers <- lapply(1:2, function(k) {
      common_numbers(pair[[k]][[middle]], bases[[k]], bases[[3 - k]])
    })
    matrices <- Map(function(degree, numbers) {
      renumbered_matrix(degree$matrix, if (union) numbers, if (!union) numbers)
    }, pair, numbers)
    outer <- lapply(pair, `[[`, if (union) "domain" else "codomain")
    list(
      x = outer[[1]], y = outer[[2]], f = matrices[[1]], g = matrices[[2]],
      middle = pick_bars(pair[[1]][[middle]][c("birth", "death")], order(numbers[[1]]))
    )
  })
  source <- list(
    how = "maps", union = union, settings = maps[[1]][c("max_dim", "modulus")],
    sign = maps[[1]]$sign, end_time = Inf
  )
  new_compared(source, native(
    cpp_compare_matrices, degrees, union, source$sign, method == "additive",
    control = run_control(modulus = maps[[1]]$modulus)
  ), method)
}

# For the `bars` of the middle in one map, the numbers that they have in both. Equal bars
# go by their `source`, if the two maps have one `basis` or this one's is "given" by the
# user, and otherwise by their own numbers.
common_numbers <- function(bars, basis, other) {
  given <- function(basis) length(basis) > 0 && all(basis == "given")
  if (anyDuplicated(row_ids(cbind(bars$birth, bars$death))) == 0 ||
    (given(other) && !given(basis))) {
    return(order(order(bars$birth, bars$death)))
  }
  if (!given(basis) && (is.null(basis) || !identical(basis, other))) {
    abort_input(
      "The side that {.arg f} and {.arg g} share has equal bars, and the maps do not \\
       say which of them is which.",
      i = "Make both from filtrations, from ladders or with {.fn matrix_map}, in this \\
           version of the package."
    )
  }
  order(order(bars$birth, bars$death, bars$source))
}
