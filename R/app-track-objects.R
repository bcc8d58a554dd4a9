# Tracks of the objects in images of labels.
#
# As in class_masks(), objects are kept apart on a grid that is twice as fine. Its
# components are the *pieces* of the objects, and are numbered as their bars are.

# What follow_frames() gives, but with one bar of degree 0 for each object.
follow_objects <- function(frames, options) {
  images <- Map(label_image, frames, names(frames))
  labels <- Map(function(image, arg) {
    image <- in_line_with(image, images[[1]], c(names(frames)[1], arg))
    if (!identical(image$sizes, images[[1]]$sizes)) {
      abort_input(
        "{.arg {arg}} has {format_sizes(image$sizes)} pixels, but the first frame has \\
         {format_sizes(images[[1]]$sizes)}."
      )
    }
    whole_labels(image$values) %||%
      abort_input("{.arg {arg}} must hold whole numbers as labels.")
  }, images, names(frames))
  cells <- identical(options[["construction"]], "cell")
  options$construction <- "vertex"
  options$slack <-
    if (is.numeric(options[["slack"]])) 2 * options$slack else options[["slack"]]
  job_of <- function(labels) {
    job <- frames_for(match_images)(
      lapply(labels, function(x) I(with_seams(x, cells))), options
    )
    job$source$pixel_of <- list(sizes = dim(labels[[1]]), zoom = 2L, margin = 0L)
    job
  }
  job <- job_of(labels[1:2])
  like <- job$source$frames[[1]]
  # Overlaps alone link the objects, and the runs give the pieces that join only along
  # their sides. So most films need no matching.
  matched <- job$control$max_dim > 0 || !is.null(job$source[["slack"]]) || cells ||
    like$threshold < Inf
  found <- if (matched) {
    follow_frames(job_of(labels))
  } else {
    list(source = job$source, linked = rep(list(list(NULL)), length(labels)))
  }
  objects <- Map(function(labels, linked) {
    frame_objects(labels, linked[[1]]$born_at, cells, job$control)
  }, unname(labels), found$linked)
  if (!matched) {
    found$source$tie_order <- list()
    found$source$frames <- lapply(objects, function(own) {
      c(like[names(like) != "values"], own["packed"])
    })
  }
  for (k in seq_along(objects)) {
    found$linked[[k]][[1]] <- object_bars(
      objects[[k]], objects[k - 1][1][[1]], found$linked[[k]][[1]]
    )
  }
  found$source$objects <- lapply(objects, `[[`, "of_piece")
  found
}

# The `runs` of an image (core/masks/runs.h), and the object that each is `of`; for each
# object its `label`, its largest piece as its `bar`, and the `sums` of summed_values();
# for each piece, its object and where it is `born_at`; and the pieces, `packed`.
frame_objects <- function(labels, born_at, cells, control) {
  numbers <- if (is.logical(labels)) as.integer(labels) else labels
  runs <- native(cpp_label_runs, numbers, dim(labels), control = control)
  on_fine_grid <- function(pixels) {
    strides <- cumprod(c(1, 2 * dim(labels) - 1))[seq_along(dim(labels))]
    as.integer(1 + (2 * arrayInd(pixels, dim(labels)) - 2) %*% strides)
  }
  if (is.null(born_at)) {
    # The components of a mask are numbered by their first pixels, where they are born.
    piece <- match(runs$piece, unique(runs$piece))
    born_at <- on_fine_grid(runs$start[!duplicated(piece)])
  } else {
    pieces <- components(with_seams(labels, cells), FALSE, control)
    piece <- match(pieces[on_fine_grid(runs$start)], pieces[born_at])
  }
  sizes <- c(rowsum(runs$length, piece))
  first <- match(seq_along(sizes), piece)
  label <- labels[runs$start[first]]
  key <- if (is_plain_mask(unique(label))) seq_along(label) else label
  largest <- order(-sizes)
  bar <- sort(largest[!duplicated(key[largest])])
  of_piece <- match(key, key[bar])
  of <- of_piece[piece]
  places <- pixel_places(runs$start, dim(labels))
  places[, 1] <- places[, 1] + (runs$length - 1) / 2
  list(
    runs = runs, of = of, label = label[bar], bar = bar, of_piece = of_piece,
    sums = rowsum(runs$length * cbind(rep(1, length(of)), places), of),
    born_at = born_at,
    packed = list(
      sizes = dim(labels), pixels = sequence(runs$length, runs$start),
      pieces = rep.int(piece, runs$length)
    )
  )
}

# object_overlaps() of two results of frame_objects(). The ends of all their runs cut the
# image into stretches, each of which lies in at most one object of each frame.
run_overlaps <- function(x, y) {
  ends <- function(runs) runs$start + as.double(runs$length)
  cuts <- sort(unique(c(x$runs$start, ends(x$runs), y$runs$start, ends(y$runs))))
  side <- function(own) {
    run <- findInterval(cuts, own$runs$start) + 1
    inside <- cuts < c(0, ends(own$runs))[run]
    list(of = replace(c(NA, own$of)[run], !inside, NA), size = own$sums[, 1])
  }
  object_overlaps(side(x), side(y), diff(cuts))
}

unpacked <- function(fields) {
  packed <- fields[["packed"]]
  if (!is.null(packed)) {
    labels <- replace(array(0, packed$sizes), packed$pixels, packed$pieces)
    fields$values <- c(Inf, 0)[with_seams(labels, FALSE) + 1L]
  }
  fields
}

# Each object goes on from the `earlier` one that it overlaps most, unless a larger
# overlap has taken that, which is then its origin. `matched` are the bars of the pieces,
# if they were matched. With slack they link objects that do not overlap.
object_bars <- function(own, earlier, matched) {
  count <- length(own$bar)
  before <- origin <- rep(NA_integer_, count)
  if (!is.null(earlier)) {
    pairs <- run_overlaps(earlier, own)
    pairs <- pick_bars(pairs, order(-pairs$common))
    before <- as.integer(greedy_partners(
      c(pairs$x, earlier$of_piece[matched$before]),
      c(pairs$y, own$of_piece[seq_along(matched$before)]),
      c(length(earlier$bar), count)
    )[[2]])
    origin[is.na(before)] <- pairs$x[match(which(is.na(before)), pairs$y)]
  }
  list(
    birth = double(count), death = rep(Inf, count), bar = own$bar, label = own$label,
    before = before, origin = origin, affinity = rep(1, count), kept = rep(1, count),
    born_at = own$born_at, sums = c(t(own$sums)), whole = rep(1, count)
  )
}
