#' Follow bars through a sequence of clouds, images or embeddings
#'
#' Matches each frame with the next, and joins the bars that partners link into
#' tracks: the loops of moving agents, the cells of a film, or the clusters in the
#' layers of a network. A track ends where its feature does, and is never taken up again.
#'
#' @section Clusters follow their points:
#' The bars of clusters nest: when two join, one bar goes on and holds both. So tracks
#' follow points, and not bars. A cluster that stands apart is measured without the
#' clusters that later join it, and its track goes on to the cluster of the next frame
#' with which it has the most points in common. The bar that never dies is treated in the
#' same way. When a cluster splits, the larger part keeps its track, and the other starts
#' one with that `parent`. When two merge, the smaller one's track ends.
#'
#' Among points, a cluster stands apart if its gap is several times the usual distance
#' between neighbours. In a grey image its bar must span a quarter of the range of values,
#' and the cluster is measured halfway through its bar. Every component of a mask stands
#' apart.
#'
#' @section How fast a feature may move:
#' Features are linked by the local matching through the union of two frames, and only if
#' they overlap in space, so a track never jumps. A component of a mask must touch its
#' former self, or come within `slack` pixels of it. A ring of points keeps its track
#' while it moves by up to half of its radius in a frame. A cluster of points keeps it
#' while it moves by up to a third of its distance to the next cluster. For faster motion,
#' take more frames, or subtract the common drift first.
#'
#' @section Running in parallel:
#' Each frame's homology is computed once, and serves both of its neighbours. A
#' [future::plan()] splits the frames into one stretch for each worker; only the
#' frame between two stretches is computed by both. The result is the same under
#' every plan.
#'
#' @param frames A list of at least two clouds, images or embeddings, or the paths of
#'   their files, for [read_points()] or [read_image()]; or a folder of such files, which
#'   are taken in the order of the numbers in their names; or one file of atoms.
#' @param stack Logical: whether `frames` is one TIFF file, or one array of three
#'   dimensions, whose pages are the frames. They are then compared as images.
#' @param instances Logical: whether the frames are images of labels, in which each label
#'   is an object and 0 the background. Objects that touch stay apart, and `compare` is
#'   [match_images()]. Labels need not agree between frames. A label in several pieces is
#'   one row, under the bar of its largest piece. In a plain mask each component is an
#'   object.
#' @param compare Function: [match_clouds()], [match_images()] or
#'   [match_embeddings()]. A function of your own that calls one of them works
#'   too, but is slower.
#' @param ...,max_dim,threshold,modulus Passed to `compare`, if they are given.
#' @param min_kept Number: a track goes on only through a pair that shares at least this
#'   much of each of its two bars (see [differences()]). With 0 it follows every pair,
#'   even from a ring to a speck in a solid disc.
#' @param min_length Number: shorter bars are left out, and end a track.
#' @return A data frame of class `bar_tracks`: the barcodes of the frames, stacked,
#'   with the columns `frame`; `track`, a number that the bars of one track share;
#'   and `affinity`, to the bar in the frame before, or `NA` where a track starts. Then
#'   come:
#'
#'   | column | meaning |
#'   | --- | --- |
#'   | `points` | the points or pixels of the cluster, or on the cycle |
#'   | the data's columns, or `row`, `column`, `slice` | their centre, if any |
#'   | `frame_name` | the frame's name in `frames`, its file's name, or its number |
#'   | `parent` | the track that this one split from, or `NA` |
#'   | `label` | with `instances`, the object's label in its frame |
#'
#'   A hole of an alpha filtration or an image is measured on its lining, as in [holes()].
#'   Of other loops and voids, the 12 longest of a frame are measured on their cycles. The
#'   rest have no `points`, and their centre is that of the edge which ends them.
#'
#'   The result prints its most prominent tracks. It has an [autoplot()][plot.bar_tracks]
#'   method, and [cycles()] and [bar_points()] find its bars.
#'
#'   `summary()` has one row for each `track`, from the most prominent down: its
#'   `dimension`, its `first` and `last` frame, its `length` in frames, the mean
#'   `persistence` of its bars, and its place in the first frame. That is a point or pixel
#'   `at` which its bar is born, with its coordinates; then come its mean `points` and its
#'   `parent`. `glance()` counts the `frames` and
#'   the `tracks`, and those that are `lasting` through all frames.
#' @examples
#' # A ring that drifts, and is torn open in the last frames
#' set.seed(1)
#' ring <- noisy_circles(80, centres = rbind(c(0, 0)), radii = 1, noise = 0.05)
#' frames <- lapply(1:6, function(t) {
#'   ring[t < 5 | ring$x < 0, ] + t / 20
#' })
#' tracks <- track_bars(frames)
#' tracks
#' autoplot(subset(tracks, dimension == 1), "paths")
#' @export
track_bars <- function(frames, compare = match_clouds, ..., min_kept = 0.25,
                       max_dim = NULL, threshold = Inf, modulus = NULL, instances = FALSE,
                       stack = FALSE, min_length = 0) {
  min_length <- check_number(min_length, "min_length", min = 0)
  min_kept <- check_number(min_kept, "min_kept", min = 0, max = 1)
  if (check_flag(instances, "instances") && !missing(compare) &&
    !identical(compare, match_images)) {
    abort_input(
      "With {.arg instances}, the frames are images.", i = "Leave {.arg compare} out."
    )
  }
  frames <- listed_frames(frames, check_flag(stack, "stack"), instances)
  if (stack && missing(compare)) compare <- match_images
  frame_names <- names_of_frames(frames)
  if (missing(compare) && !stack && !instances) check_not_masks(frames)
  frames <- lapply(seq_along(frames), function(k) frames[[k]])
  names(frames) <- sprintf("frames[[%d]]", seq_along(frames))
  options <- job_options(list(...), max_dim, threshold, modulus)
  found <- if (instances) {
    follow_objects(frames, options)
  } else {
    follow_frames(frames_for(compare)(lapply(frames, read_frame, compare), options))
  }
  columns <- number_tracks(found$linked, found$source, frame_names, min_kept, min_length)
  if (instances) {
    columns$label <- unlist(lapply(unlist(found$linked, FALSE), function(bars) {
      bars[["label"]] %||% rep(NA, length(bars$birth))
    }))
  }
  columns <- pick_bars(columns, !is.na(columns$track))
  born_at <- lapply(found$linked, lapply, `[[`, "born_at")
  with_source(columns, "bar_tracks", found$source, list(born_at = born_at))
}

# The `source` of a job, and its `linked` frames.
follow_frames <- function(job) {
  if (!is.null(job$source[["slack"]]) && sum(grid_of(job$source$frames[[1]]) > 1) == 3 &&
    job$control$max_dim > 0) {
    abort_input(
      "The loops of volumes cannot be tracked with {.arg slack}.",
      i = "Use {.code max_dim = 0} for the components alone."
    )
  }
  tie_order <- tie_order_of(job$source)
  job$source$tie_order <- if (!is.null(tie_order)) list(do.call(pmax.int, tie_order))
  stretches <- run_tasks(split_frames(job$source), follow_bars, NULL, job$control)
  list(
    source = job$source,
    linked = do.call(c, c(stretches[1], lapply(stretches[-1], `[`, -1)))
  )
}

# The pages of a stack, or the files of a folder with 2 before 10.
listed_frames <- function(frames, stack, instances) {
  if (stack) {
    pages <- if (is_path(frames)) {
      read_picture(frames, NULL, stored = instances)
    } else {
      frames
    }
    if (length(dim(pages)) != 3) {
      abort_input(
        "With {.arg stack}, {.arg frames} must be one file or array of several pages."
      )
    }
    return(lapply(seq_len(dim(pages)[3]), function(k) pages[, , k]))
  }
  if (is_path(frames) && utils::file_test("-f", frames) &&
    !has_extension(frames, picture_extensions)) {
    return(read_points(frames, frames = "all"))
  }
  if (!is_path(frames) || !dir.exists(frames)) {
    return(frames)
  }
  files <- unlist(image_set(frames, "frames"), use.names = FALSE)
  names <- basename(files)
  digits <- gregexpr("[0-9]+", names)
  regmatches(names, digits) <- lapply(regmatches(names, digits), function(numbers) {
    paste0(strrep("0", pmax(0, 30 - nchar(numbers))), numbers)
  })
  series <- unique(gsub("[0-9]+", "", names))
  if (length(series) > 1) {
    abort_input(
      "The names of the files in {.file {frames}} differ in more than their numbers, so \\
       they do not tell the order of the frames.",
      i = "Give the paths, in the order of time."
    )
  }
  files[order(names, method = "radix")]
}

check_not_masks <- function(frames) {
  masks <- vapply(frames, function(x) {
    is.matrix(x) && (is.logical(x) || is.numeric(x)) && length(x) > 0 && is_mask(x)
  }, NA)
  if (all(masks)) {
    abort_input(
      "The frames hold nothing but 0 and 1, so they may be images or points.",
      i = "Set {.code compare = match_images} or {.code compare = match_clouds}."
    )
  }
}

names_of_frames <- function(frames) {
  if (!(is.list(frames) || is.character(frames)) || is.data.frame(frames) ||
    length(frames) < 2) {
    abort_input(
      "{.arg frames} must be a list of at least two clouds, images, embeddings or \\
       files, not {describe(frames)}.",
      i = "If the pages of one file or array are the frames, set {.code stack = TRUE}."
    )
  }
  names <- rlang::names2(frames)
  for (k in which(names == "")) {
    names[k] <- if (rlang::is_string(frames[[k]])) basename(frames[[k]]) else k
  }
  names
}

read_frame <- function(frame, compare) {
  if (!rlang::is_string(frame)) {
    return(frame)
  }
  check_file(frame)
  is_image <- identical(compare, match_images) ||
    (!identical(compare, match_embeddings) && has_extension(frame, picture_extensions))
  if (is_image && identical(compare, match_clouds)) {
    abort_input(
      "{.file {frame}} is an image, but the frames are compared as clouds of points.",
      i = "Use {.code compare = match_images}, or for labels {.code instances = TRUE}.",
      i = if (has_extension(frame, "npy")) {
        "If the arrays hold points, pass {.code lapply(frames, read_points)}."
      }
    )
  }
  if (is_image) read_image(frame) else read_points(frame)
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
      result <- do.call(compare, c(unname(frames[k + 0:1]), options))
      check_tracked(check_comparison(result, "compare(x, y)"))
    })
    side <- function(k) lapply(sources, function(source) source$frames[[k]])
    values <- function(frames) lapply(frames, function(x) c(x[["values"]], x[["layers"]]))
    if (!identical(values(side(1)[-1]), values(side(2)[-length(sources)]))) {
      abort_input("{.arg compare} must treat a frame alike as its first and its second.")
    }
    kept <- c("how", "frames", "union", "settings", "sign", "end_time", "slack")
    source <- sources[[1]][intersect(kept, names(sources[[1]]))]
    source$frames <- c(side(1)[1], side(2))
    list(source = source, control = do.call(run_control, source$settings))
  }
}

check_tracked <- function(comparison) {
  if (!is.null(comparison[["middle"]]) || is.null(comparison[["frames"]])) {
    abort_input(
      "{.arg compare} must return a result of {.fn match_clouds}, {.fn match_images} or \\
       {.fn match_embeddings}."
    )
  }
  comparison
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
  frames <- seq_along(source$frames)
  # All the frames of an image or a mesh have their vertices in the same places.
  same <- comparison_ways[[source$how]]$space == "same"
  values <- rep_len(
    lapply(if (same) 1 else frames, summed_values, source = source), length(frames)
  )
  native(
    cpp_follow_bars, native_comparisons(source), values,
    control = with_end_time(control, source)
  )
}

# The coordinates of some vertices of a frame, or NULL if the frames have none in common.
frame_places <- function(source, frame, vertices = seq_len(source$frames[[frame]]$size)) {
  fields <- source$frames[[frame]]
  grid <- source[["pixel_of"]]$sizes %||% grid_of(fields)
  if (!is.null(grid)) {
    pixel_places(users_places(vertices, source), grid)
  } else if (comparison_ways[[source$how]]$space != "apart") {
    vertex_places(fields)[vertices, , drop = FALSE]
  }
}

# What is summed over the vertices of a bar: a 1 that counts them, and their coordinates.
# Of an enlarged image, only the user's own pixels count.
summed_values <- function(source, frame) {
  fields <- source$frames[[frame]]
  places <- frame_places(source, frame)
  if (!is.null(places) && !is.null(fields[["box"]])) {
    places <- circular_values(places, fields$box)
  }
  values <- cbind(rep(1, fields$size), places)
  if (is.null(source[["pixel_of"]])) {
    return(values)
  }
  values * c(Reduce(outer, lapply(fields$sizes, function(size) seq_len(size) %% 2)))
}

# The columns of the table. Each degree of each of the `linked` frames has its bars and,
# for each, the bar `before` it in the last frame, the share that the two have `kept`, and
# the `origin` that it split from there. A bar under `min_length` gets no track.
number_tracks <- function(linked, source, frame_names, min_kept, min_length) {
  parents <- integer() # For each track so far, the one that it split from, or NA.
  tracks <- list() # For each degree, the track of each bar of the last frame.
  parts <- vector("list", length(linked))
  for (frame in seq_along(linked)) {
    degrees <- linked[[frame]]
    for (k in seq_along(degrees)) {
      earlier <- as.integer(tracks[k][[1]])
      track <- earlier[degrees[[k]]$before]
      long <- bar_length(degrees[[k]]) >= min_length
      track[!long] <- NA
      starts <- long & (is.na(track) | degrees[[k]]$kept < min_kept)
      track[starts] <- length(parents) + seq_len(sum(starts))
      tracks[[k]] <- track
      degrees[[k]]$affinity[starts] <- NA
      parents <- c(parents, rep(NA_integer_, sum(starts)))
      # A track keeps the first parent that it gets.
      origin <- earlier[degrees[[k]]$origin]
      split <- which(is.na(parents[track]) & origin != track)
      parents[track[split]] <- origin[split]
    }
    bars <- new_barcode(degrees, time_sign(source$frames[[1]]), deepest = TRUE)
    bars$bar[seq_along(degrees[[1]][["bar"]])] <- degrees[[1]][["bar"]] %||% integer()
    parts[[frame]] <- c(bars, list(
      frame = rep(frame, nrow(bars)), track = unlist(tracks[seq_along(degrees)]),
      affinity = unlist(lapply(degrees, `[[`, "affinity"))
    ))
  }
  columns <- stack_columns(parts)
  c(columns, measured_bars(unlist(linked, recursive = FALSE), source), list(
    frame_name = frame_names[columns$frame], parent = parents[columns$track]
  ))
}

# The columns that tracks have beside the coordinates of the data.
track_columns <- c(
  "dimension", "birth", "death", "bar", "frame", "track", "affinity", "points",
  "frame_name", "parent", "label"
)

# The `points` and the centre of each bar, from the sums of summed_values().
measured_bars <- function(degrees, source) {
  places <- frame_places(source, 1, integer())
  names <- if (!is.null(places)) coordinate_names(places)
  whole <- unlist(lapply(degrees, `[[`, "whole")) == 1
  box <- if (!is.null(places)) source$frames[[1]][["box"]]
  width <- 1 + length(names) + if (is.null(box)) 0 else 2 * nrow(lattice_vectors(box))
  sums <- matrix(unlist(lapply(degrees, `[[`, "sums")), width)
  means <- t(sums[-1, , drop = FALSE]) / replace(sums[1, ], sums[1, ] == 0, NA)
  if (!is.null(box)) means <- circular_centres(means, source$frames[[1]])
  centres <- lapply(seq_along(names), function(k) means[, k])
  c(list(points = replace(as.integer(sums[1, ]), !whole, NA)), rlang::set_names(
    centres, apart_from(names, track_columns)
  ))
}
