# The table of track_bars(), summed up.

# The columns of the centres, which stand between these two.
centre_columns <- function(x) {
  ends <- match(c("points", "frame_name"), names(x))
  if (!anyNA(ends)) names(x)[seq_along(x) > ends[1] & seq_along(x) < ends[2]]
}

# The fields of the first frame, or NULL for a table that no longer carries them.
first_frame <- function(x) {
  tryCatch(source_of(x)$frames[[1]], barmatch_error = function(error) NULL)
}

# The `tracks` from the most prominent down, and the first row of each, as its `starts`.
track_table <- function(x, arg) {
  needed_columns(x, c(barcode_columns, "frame", "track"), arg)
  fields <- first_frame(x)
  x <- plain_table(x)[order(x$track, x$frame), ]
  starts <- x[!duplicated(x$track), ]
  frames <- rle(x$track)$lengths
  mean_of <- function(values) c(rowsum(as.double(values), x$track)) / frames
  tracks <- data.frame(
    track = starts$track, dimension = starts$dimension, first = starts$frame,
    last = x$frame[cumsum(frames)], length = frames, persistence = mean_of(bar_length(x))
  )
  starts$points <- if (!is.null(x[["points"]])) mean_of(x$points)
  sorted <- order(tracks$dimension, -tracks$persistence * tracks$length, -tracks$length)
  list(
    tracks = tracks[sorted, ], starts = starts[sorted, ],
    frames = length(unique(x$frame)),
    holes = tracks$dimension[sorted] %in%
      if (is.null(grid_of(fields))) hole_degree(list(filtration = fields)),
    wraps = wraps_box(fields, starts$dimension, starts$death)[sorted]
  )
}

#' @export
summary.bar_tracks <- function(object, ...) {
  check_dots(list(...))
  found <- track_table(object, "object")
  tracks <- found$tracks
  if (!is.null(attr(object, "source")) && nrow(tracks) > 0) {
    places <- birth_places(source_of(object, "object"), found$starts)
    names(places)[-1] <- apart_from(
      names(places)[-1], c(names(tracks), "at", "points", "parent")
    )
    tracks <- cbind(tracks, places)
  }
  more <- intersect(c("points", "parent"), names(found$starts))
  `row.names<-`(cbind(tracks, found$starts[more]), NULL)
}

# For bars of any frames, the vertex `at` which each is born, and up to three coordinates.
birth_places <- function(source, bars) {
  places <- lapply(split(bars, bars$frame), function(own) {
    frame <- own$frame[1]
    at <- values_for(own, source$born_at[[frame]])
    points <- frame_places(source, frame, at)
    at <- users_places(at, source)
    if (is.null(points) || ncol(points) > 3) {
      return(data.frame(at = at))
    }
    data.frame(at = at, as.data.frame(points), row.names = NULL, check.names = FALSE)
  })
  places <- do.call(rbind, lapply(places, rlang::set_names, names(places[[1]])))
  places[order(order(bars$frame)), , drop = FALSE]
}

# The tracks that are worth a line or a path: in each degree up to `n`, with more than one
# point, and bars that are at least a fifth as long as the longest finite ones of any
# degree. The holes among points come first, and are compared only with each other. Loops
# and voids that open or close lead their degree, and none that wraps round a box is
# shown.
leading_tracks <- function(found, n) {
  tracks <- found$tracks
  finite <- replace(tracks$persistence, tracks$persistence == Inf, 0)
  longest <- stats::ave(finite, tracks$dimension, FUN = max)
  long <- tracks$persistence >= ifelse(found$holes, longest, max(finite)) / 5
  points <- found$starts[["points"]] %||% rep(NA, nrow(tracks))
  several <- is.na(points) | points > 1 | all(points <= 1, na.rm = TRUE)
  shown <- which(long & several & !found$wraps)
  # A short track of a bar that barely counts as long says little.
  changing <- tracks$dimension > 0 & tracks$length < found$frames &
    tracks$persistence >= longest / 2
  # Bars that never die are all as long, and are told apart by their points.
  shown <- shown[order(
    !found$holes[shown], tracks$dimension[shown], !changing[shown],
    tracks$persistence[shown] < Inf,
    ifelse(tracks$persistence < Inf, 0, -points * tracks$length)[shown]
  )]
  shown[stats::ave(shown, tracks$dimension[shown], FUN = seq_along) <= n]
}

#' @rdname track_bars
#' @param x A result of `track_bars()`.
#' @param n Whole number: how many tracks of each degree to print.
#' @export
print.bar_tracks <- function(x, n = 6, ...) {
  if (!all(c(barcode_columns, "frame", "track") %in% names(x)) || nrow(x) == 0) {
    return(print_plain(x, ...))
  }
  warn_unused(...)
  counts <- glance(x)
  cat(sprintf(
    "<bar_tracks> %s in %s, of which %s last throughout; %s\n",
    counted(counts$tracks, "track"),
    counted(counts$frames, "frame"), format(counts$lasting, big.mark = ","),
    counted(nrow(x), "row")
  ))
  found <- track_table(x, "x")
  shown <- leading_tracks(found, check_number(n, "n", min = 0, whole = TRUE))
  centre <- utils::head(centre_columns(x), 3)
  starts <-
    found$starts[shown, intersect(c("points", centre, "parent"), names(x)), drop = FALSE]
  if (length(shown) > 0) {
    cat(
      "The most prominent", if (length(centre) > 0) ", with their first centres", ":\n",
      sep = ""
    )
    tracks <- found$tracks[shown, c("track", "dimension", "first", "last", "persistence")]
    print(cbind(tracks, starts), digits = 3, row.names = FALSE)
  }
  print_box_note(first_frame(x))
  cat("summary() has every track, and as.data.frame() every row.\n")
  invisible(x)
}

#' @export
glance.bar_tracks <- function(x, ...) {
  check_dots(list(...))
  x <- needed_columns(x, c("frame", "track"), "x")
  frames <- length(unique(x$frame))
  lengths <- table(x$track)
  data.frame(frames = frames, tracks = length(lengths), lasting = sum(lengths == frames))
}

#' @export
table_place.bar_tracks <- function(x, frame) { # nolint: object_name_linter.
  source <- source_of(x)
  frame <- frame %||% unique(x[["frame"]])
  if (length(frame) != 1) {
    abort_input("{.arg x} has the bars of several frames: choose one with {.arg frame}.")
  }
  frame <- check_count(frame, "frame", 1, length(source$frames))
  source$frames[[frame]] <- unpacked(source$frames[[frame]])
  control <- do.call(run_control, source$settings)
  place <- filtration_place(frame_fields(source, frame), control)
  place$drawn_on <- source$frames[[frame]]
  place$seams <- source[["pixel_of"]]
  place$objects <- source[["objects"]][[frame]]
  place$shown_as <- function(vertices) users_places(vertices, source)
  with_rows(place, x[x[["frame"]] %in% frame, ])
}
