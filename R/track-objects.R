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
  options$construction <- NULL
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
  # Overlaps alone link the objects. Pieces that join only along their sides are numbered
  # by their first pixels, as their bars are. So most films need no matching.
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

# The foreground `pixels` of an image, and the object that each is `of`; for each object
# its `label`, its largest piece as its `bar`, and the `sums` of summed_values(); for each
# piece, its object and where it is `born_at`; and the pieces, `packed`.
frame_objects <- function(labels, born_at, cells, control) {
  pixels <- which(labels != 0)
  values <- as.double(labels[pixels])
  places <- pixel_places(pixels, dim(labels))
  fine <- function(k) {
    strides <- cumprod(c(1, 2 * dim(labels) - 1))[seq_along(dim(labels))]
    as.integer(1 + (2 * arrayInd(pixels[k], dim(labels)) - 2) %*% strides)
  }
  piece <- if (is.null(born_at)) {
    native(cpp_label_pieces, pixels, values, dim(labels), control = control)
  } else {
    pieces <- components(with_seams(labels, cells), FALSE, control)
    match(pieces[fine(seq_along(pixels))], pieces[born_at])
  }
  sizes <- tabulate(piece, max(0, piece))
  first <- match(seq_along(sizes), piece)
  label <- labels[pixels[first]]
  key <- if (is_plain_mask(unique(label))) seq_along(label) else label
  largest <- order(-sizes)
  bar <- sort(largest[!duplicated(key[largest])])
  of_piece <- match(key, key[bar])
  of <- of_piece[piece]
  list(
    pixels = pixels, of = of, label = label[bar], bar = bar, of_piece = of_piece,
    sums = rowsum(cbind(rep(1, length(of)), places), of),
    born_at = born_at %||% fine(first),
    packed = list(sizes = dim(labels), pixels = pixels, pieces = piece)
  )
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
    common <- findInterval(own$pixels, earlier$pixels)
    common[common == 0 | earlier$pixels[pmax(common, 1)] != own$pixels] <- NA
    pairs <- object_overlaps(
      list(of = earlier$of[common], size = earlier$sums[, 1]),
      list(of = own$of, size = own$sums[, 1])
    )
    pairs <- pick_bars(pairs, order(-pairs$common))
    from <- c(pairs$x, earlier$of_piece[matched$before])
    to <- c(pairs$y, own$of_piece[seq_along(matched$before)])
    taken <- logical(length(earlier$bar))
    for (k in which(!is.na(from))) {
      if (!is.na(before[to[k]]) || taken[from[k]]) next
      before[to[k]] <- from[k]
      taken[from[k]] <- TRUE
    }
    origin[is.na(before)] <- pairs$x[match(which(is.na(before)), pairs$y)]
  }
  list(
    birth = double(count), death = rep(Inf, count), bar = own$bar, label = own$label,
    before = before, origin = origin, affinity = rep(1, count), kept = rep(1, count),
    born_at = own$born_at, sums = c(t(own$sums)), whole = rep(1, count)
  )
}
