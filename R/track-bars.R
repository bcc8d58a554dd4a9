#' Follow bars through a sequence of clouds, images or embeddings
#'
#' Matches each frame with the next, and joins the bars that partners link into
#' tracks: the loops of moving agents, the cells of a film, or the clusters in the
#' layers of a network. A track ends where its feature does, and is never taken up again.
#'
#' @section How fast a feature may move:
#' Features are linked through the union of two frames, so they must overlap from each
#' frame to the next. A component of a mask must touch its former self, or come within
#' `slack` pixels of it. A ring of points keeps its track while it moves by up to half of
#' its radius in a frame. A cluster of points keeps it while it moves by up to a third of
#' its distance to the next cluster. For faster motion, take more frames, or subtract the
#' common drift first.
#'
#' @section Running in parallel:
#' Each frame's homology is computed once, and serves both of its neighbours. A
#' [future::plan()] splits the frames into one stretch for each worker; only the
#' frame between two stretches is computed by both. The result is the same under
#' every plan.
#'
#' @param frames A list of at least two clouds, images or embeddings.
#' @param compare Function: [match_clouds()], [match_images()] or
#'   [match_embeddings()]. A function of your own that calls one of them works
#'   too, but is slower.
#' @param ...,max_dim,threshold,modulus Passed to `compare`, if they are given.
#' @param min_kept Number: a track goes on only through a pair that shares at least this
#'   much of each of its two bars (see [differences()]). With 0 it follows every pair,
#'   even from a ring to a speck in a solid disc.
#' @return A data frame of class `bar_tracks`: the barcodes of the frames, stacked,
#'   with the columns `frame`; `track`, a number that the bars of one track share;
#'   and `affinity`, to the bar in the frame before, or `NA` where a track starts.
#'   It has an [autoplot()][plot.bar_tracks] method, and [cycles()] and
#'   [bar_points()] find its bars.
#'
#'   `summary()` has one row for each `track`, from the most prominent down: its
#'   `dimension`, its `first` and `last` frame, its `length` in frames, the mean
#'   `persistence` of its bars, and its place in the first frame. That is a point or pixel
#'   `at` which its bar is born, with its coordinates. `glance()` counts the `frames` and
#'   the `tracks`, and those that are `lasting` through all frames.
#' @examples
#' # A ring that drifts, and is torn open in the last frames
#' set.seed(1)
#' ring <- noisy_circles(80, centres = rbind(c(0, 0)), radii = 1, noise = 0.05)
#' frames <- lapply(1:6, function(t) {
#'   ring[t < 5 | ring$x < 0, ] + t / 20
#' })
#' tracks <- track_bars(frames)
#' summary(subset(tracks, dimension == 1 & death - birth > 0.3))
#' @export
track_bars <- function(frames, compare = match_clouds, ..., min_kept = 0.25,
                       max_dim = NULL, threshold = Inf, modulus = 2) {
  min_kept <- check_number(min_kept, "min_kept", min = 0, max = 1)
  if (!is.list(frames) || is.data.frame(frames) || length(frames) < 2) {
    abort_input(
      "{.arg frames} must be a list of at least two clouds, images or embeddings, not \\
       {describe(frames)}.",
      i = "For the slices of an array, use {.code asplit(x, 3)}."
    )
  }
  frames <- lapply(seq_along(frames), function(k) frames[[k]])
  names(frames) <- sprintf("frames[[%d]]", seq_along(frames))
  job <- frames_for(compare)(frames, Filter(Negate(is.null), job_options(...)))
  if (!is.null(job$source[["slack"]]) && sum(grid_of(job$source$frames[[1]]) > 1) == 3 &&
    job$control$max_dim > 0) {
    abort_input(
      "The loops of volumes cannot be tracked with {.arg slack}.",
      i = "Use {.code max_dim = 0} for the components alone."
    )
  }
  tie_order <- tie_order_of(job$source)
  job$source$tie_order <- if (!is.null(tie_order)) list(Reduce(pmax.int, tie_order))
  stretches <- run_tasks(split_frames(job$source), follow_bars, NULL, job$control)
  linked <- do.call(c, c(stretches[1], lapply(stretches[-1], `[`, -1)))
  sign <- time_sign(job$source$frames[[1]])
  with_source(number_tracks(linked, sign, min_kept), "bar_tracks", job$source)
}

frames_for <- function(compare) {
  if (!is.function(compare)) {
    abort_input("{.arg compare} must be a function, not {describe(compare)}.")
  }
  known <- vapply(
    list(match_clouds, match_images, match_embeddings), identical, NA, compare
  )
  if (any(known)) {
    build <- list(cloud_frames, image_frames, embedding_frames)[[which(known)]]
    return(function(frames, options) {
      own <- rlang::names2(options) %in% names(formals(build))[-(1:3)]
      through <- options[["through"]] %||% "union"
      rest <- options[!own & rlang::names2(options) != "through"]
      do.call(build, c(list(frames, through, rest), options[own]), quote = TRUE)
    })
  }
  function(frames, options) {
    sources <- lapply(seq_along(frames[-1]), function(k) {
      source_of(do.call(compare, c(unname(frames[k + 0:1]), options)), "compare(x, y)")
    })
    side <- function(k) lapply(sources, function(source) source$frames[[k]])
    values <- function(frames) lapply(frames, function(x) c(x[["values"]], x[["layers"]]))
    if (!identical(values(side(1)[-1]), values(side(2)[-length(sources)]))) {
      abort_input("{.arg compare} must treat a frame alike as its first and its second.")
    }
    source <- sources[[1]][names(sources[[1]]) != "shared"]
    source$frames <- c(side(1)[1], side(2))
    list(source = source, control = do.call(run_control, source$settings))
  }
}

# Overlapping stretches: one for each worker, or more if their middles would not fit.
split_frames <- function(source) {
  steps <- length(source$frames) - 1
  bytes <- steps * 3 * as.double(utils::object.size(frame_fields(source, 1)))
  count <- min(steps, max(1, planned_workers(), ceiling(8 * bytes / memory_budget())))
  ends <- 1 + round(seq(0, steps, length.out = count + 1))
  lapply(seq_len(count), function(k) {
    replace(source, "frames", list(source$frames[ends[k]:ends[k + 1]]))
  })
}

follow_bars <- function(source, shared, control) {
  native(
    cpp_follow_bars, native_comparisons(source), control = with_end_time(control, source)
  )
}

number_tracks <- function(linked, sign, min_kept) {
  count <- 0L
  earlier <- list()
  parts <- vector("list", length(linked))
  for (frame in seq_along(linked)) {
    degrees <- linked[[frame]]
    for (k in seq_along(degrees)) {
      track <- as.integer(earlier[k][[1]])[degrees[[k]]$before]
      starts <- is.na(track) | degrees[[k]]$kept < min_kept
      earlier[[k]] <- replace(track, starts, count + seq_len(sum(starts)))
      degrees[[k]]$affinity[starts] <- NA
      count <- count + sum(starts)
    }
    bars <- new_barcode(degrees, sign)
    parts[[frame]] <- c(bars, list(
      frame = rep(frame, nrow(bars)), track = unlist(earlier[seq_along(degrees)]),
      affinity = unlist(lapply(degrees, `[[`, "affinity"))
    ))
  }
  stack_columns(parts)
}

#' @export
summary.bar_tracks <- function(object, ...) {
  check_dots(list(...))
  x <- needed_columns(object, c(barcode_columns, "frame", "track"))
  x <- x[order(x$track, x$frame), ]
  starts <- x[!duplicated(x$track), ]
  frames <- rle(x$track)$lengths
  tracks <- data.frame(
    track = starts$track, dimension = starts$dimension, first = starts$frame,
    last = x$frame[cumsum(frames)], length = frames,
    persistence = c(rowsum(bar_length(x), x$track)) / frames
  )
  if (!is.null(attr(object, "source")) && nrow(x) > 0) {
    tracks <- cbind(tracks, birth_places(source_of(object, "object"), starts))
  }
  sorted <- order(tracks$dimension, -tracks$persistence * tracks$length, -tracks$length)
  `row.names<-`(tracks[sorted, ], NULL)
}

# For bars of any frames, the vertex `at` which each is born, and up to three coordinates.
birth_places <- function(source, bars) {
  control <- do.call(run_control, source$settings)
  places <- lapply(split(bars, bars$frame), function(own) {
    frame <- own$frame[1]
    degrees <- native_barcode(frame_fields(source, frame), "end_edges", control)$degrees
    at <- values_for(
      own, lapply(degrees, function(d) d$end_edges[c(TRUE, FALSE, FALSE, FALSE)])
    )
    points <- vertex_places(source$frames[[frame]])
    if (is.null(points) || ncol(points) > 3 || source$how == "embeddings") {
      return(data.frame(at = at))
    }
    data.frame(at = at, as.data.frame(points[at, , drop = FALSE]), row.names = NULL)
  })
  places <- do.call(rbind, lapply(places, rlang::set_names, names(places[[1]])))
  places[order(order(bars$frame)), , drop = FALSE]
}

#' @export
glance.bar_tracks <- function(x, ...) {
  check_dots(list(...))
  x <- needed_columns(x, c("frame", "track"), "x")
  frames <- length(unique(x$frame))
  lengths <- table(x$track)
  data.frame(frames = frames, tracks = length(lengths), lasting = sum(lengths == frames))
}
