#' Follow bars through a sequence of clouds, images or embeddings
#'
#' Matches each frame with the next, and joins the bars that partners link into
#' tracks: the loops of moving agents, the cells of a film, or the clusters in the
#' layers of a network. A track ends where its bar has no partner, and is never
#' taken up again.
#'
#' Each frame's homology is computed once, and serves both of its neighbours. A
#' [future::plan()] splits the frames into one stretch for each worker; only the
#' frame between two stretches is computed by both. The result is the same under
#' every plan.
#'
#' @param frames A list of at least two clouds, images or embeddings.
#' @param compare Function: [match_clouds()], [match_images()] or
#'   [match_embeddings()]. A function of your own that calls one of them works
#'   too, but is slower.
#' @param ... Passed to `compare`.
#' @return A data frame of class `bar_tracks`: the barcodes of the frames, stacked,
#'   with the columns `frame`; `track`, a number that the bars of one track share;
#'   and `affinity`, to the bar in the frame before, or `NA` where a track starts.
#'   It has an [autoplot()][plot.bar_tracks] method, and [cycles()] and
#'   [bar_points()] find its bars.
#' @examples
#' # A ring that drifts, and is torn open in the last frames
#' set.seed(1)
#' ring <- noisy_circles(80, centres = rbind(c(0, 0)), radii = 1, noise = 0.05)
#' frames <- lapply(1:6, function(t) {
#'   ring[t < 5 | ring$x < 0, ] + t / 20
#' })
#' tracks <- track_bars(frames)
#' subset(tracks, dimension == 1 & death - birth > 0.3)
#' @export
track_bars <- function(frames, compare = match_clouds, ...) {
  if (!is.list(frames) || is.data.frame(frames) || length(frames) < 2) {
    abort_input(
      "{.arg frames} must be a list of at least two clouds, images or embeddings, not \\
       {describe(frames)}.",
      i = "For the slices of an array, use {.code asplit(x, 3)}."
    )
  }
  frames <- lapply(seq_along(frames), function(k) frames[[k]])
  names(frames) <- sprintf("frames[[%d]]", seq_along(frames))
  job <- frames_for(compare)(frames, ...)
  seniority <- seniority_of(job$source)
  job$source$seniority <- if (!is.null(seniority)) list(Reduce(pmax.int, seniority))
  stretches <- run_tasks(split_frames(job$source), follow_bars, NULL, job$control)
  linked <- do.call(c, c(stretches[1], lapply(stretches[-1], `[`, -1)))
  sign <- time_sign(job$source$frames[[1]])
  with_source(number_tracks(linked, sign), "bar_tracks", job$source)
}

frames_for <- function(compare) {
  if (!is.function(compare)) {
    abort_input("{.arg compare} must be a function, not {describe(compare)}.")
  }
  known <- vapply(
    list(match_clouds, match_images, match_embeddings), identical, NA, compare
  )
  if (any(known)) {
    return(list(cloud_frames, image_frames, embedding_frames)[[which(known)]])
  }
  function(frames, ...) {
    sources <- lapply(seq_along(frames[-1]), function(k) {
      source_of(compare(frames[[k]], frames[[k + 1]], ...), "compare(x, y)")
    })
    side <- function(k) lapply(sources, function(source) source$frames[[k]])
    values <- function(frames) lapply(frames, function(fields) c(fields$values))
    if (!identical(values(side(1)[-1]), values(side(2)[-length(sources)]))) {
      abort_input("{.arg compare} must treat a frame alike as its first and its second.")
    }
    source <- sources[[1]]
    source$frames <- c(side(1)[1], side(2))
    list(source = source, control = do.call(run_control, source$settings))
  }
}

# Overlapping stretches: one for each worker, or more if their middles would not fit.
split_frames <- function(source) {
  steps <- length(source$frames) - 1
  bytes <- steps * 24 * length(frame_fields(source, 1)$values)
  count <- min(steps, max(1, planned_workers(), ceiling(8 * bytes / memory_budget())))
  ends <- 1 + round(seq(0, steps, length.out = count + 1))
  lapply(seq_len(count), function(k) {
    replace(source, "frames", list(source$frames[ends[k]:ends[k + 1]]))
  })
}

follow_bars <- function(source, shared, control) {
  native(cpp_follow_bars, native_comparisons(source), control = control)
}

number_tracks <- function(linked, sign) {
  count <- 0L
  earlier <- list()
  parts <- vector("list", length(linked))
  for (frame in seq_along(linked)) {
    degrees <- linked[[frame]]
    for (k in seq_along(degrees)) {
      track <- as.integer(earlier[k][[1]])[degrees[[k]]$before]
      starts <- is.na(track)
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
