# TIFF files. The package tiff misreads many kinds without a word, and crashes on some, so
# the tags decide who reads a file: tiff the plain ones, and terra, through GDAL, the
# rest.

tiff_tag_names <- c(
  `254` = "role", `256` = "width", `257` = "height", `258` = "bits",
  `259` = "compression",
  `262` = "colours", `266` = "bit_order", `270` = "description", `273` = "start",
  `274` = "orientation", `277` = "samples", `284` = "planes", `322` = "tile",
  `339` = "number", `32997` = "depth", `33922` = "tie_point", `34264` = "transform",
  `42113` = "no_data"
)

# For each page but the previews and masks, the first value of each of those tags, and its
# `place` among all. The byte order is `endian`.
tiff_pages <- function(file) {
  connection <- file(file, "rb")
  on.exit(close(connection))
  endian <- if (readBin(connection, "raw") == charToRaw("I")) "little" else "big"
  bytes_at <- function(offset, count) {
    check_length(offset + count, file.size(file), file)
    seek(connection, offset)
    readBin(connection, "raw", count)
  }
  number <- function(offset, size) {
    bytes_to_numbers(bytes_at(offset, size), paste0("u", size), endian)
  }
  # BigTIFF has offsets of eight bytes.
  wide <- if (number(2, 2) == 43) 8 else 4
  # An entry is a tag, a type, a count, and the values or, if they are long, their offset.
  value <- function(entry) {
    type <- number(entry + 2, 2)
    size <- switch(as.character(type), `3` = 2, `4` = 4, `16` = 8, 1)
    count <- number(entry + 4, wide)
    place <- entry + 4 + wide
    place <- if (size * count > wide) number(place, wide) else place
    if (type != 2) {
      number(place, size)
    } else {
      intToUtf8(bytes_at(place, count), multiple = FALSE)
    }
  }
  pages <- list()
  seen <- offset <- number(wide, wide)
  while (offset != 0 && !anyDuplicated(seen)) {
    counted_in <- if (wide == 8) 8 else 2
    size <- 4 + 2 * wide
    length <- size * number(offset, counted_in)
    entries <- matrix(bytes_at(offset + counted_in, length), size)
    tags <- as.character(bytes_to_numbers(c(entries[1:2, ]), "u2", endian))
    known <- which(tags %in% names(tiff_tag_names))
    page <- lapply(offset + counted_in + size * (known - 1), value)
    names(page) <- tiff_tag_names[tags[known]]
    usual <- list(
      role = 0, bits = 1, compression = 1, colours = 1, bit_order = 1, orientation = 1,
      samples = 1, planes = 1, number = 1, depth = 1, place = length(pages) + 1
    )
    pages[[length(pages) + 1]] <- c(page, usual[!names(usual) %in% names(page)])
    seen <- c(seen, offset <- number(offset + counted_in + length, wide))
  }
  if (length(pages) == 0 || !all(c("width", "height") %in% names(pages[[1]]))) {
    abort_input("{.file {file}} is a TIFF file without an image.")
  }
  main <- vapply(pages, function(page) bitwAnd(page$role %% 8, 5) == 0, NA)
  structure(pages[main | !any(main)], endian = endian)
}

# The tag `number` is 1 for unsigned integers, 2 for signed ones and 3 for floating point.
# `colours` is 0 or 1 for grey, 2 for red, green and blue, and 3 for a palette.
is_plain_page <- function(page) {
  is.null(page[["tile"]]) && is.null(page[["no_data"]]) && page$colours <= 3 &&
    page$bit_order == 1 && (page$planes == 1 || page$samples == 1) &&
    paste(page$number, page$bits) %in%
    c("1 8", "1 16", "3 32", if (page$samples == 1) "1 12")
}

check_layout <- function(page, file) {
  odd <- c(
    "is to be shown turned or mirrored" = page$orientation != 1,
    "has several slices in one page" = page$depth != 1,
    "holds complex numbers" = page$number > 3
  )
  if (any(odd)) {
    abort_input(
      "{.file {file}} {names(which(odd))[1]}, which barmatch does not read.",
      i = "Open it in the program that made it, and save it as a plain TIFF stack."
    )
  }
}

read_tiff <- function(file, channel, stored, ..., all = TRUE) {
  pages <- tiff_pages(file)
  first <- pages[[1]]
  for (page in pages) check_layout(page, file)
  layout <- stack_layout(first, length(pages))
  check_budget(
    24 * first$width * first$height * first$samples * layout$images,
    paste("The pixels of", basename(file)), "Crop it."
  )
  wanted <- if (is.logical(all)) {
    seq_len(if (check_flag(all, "all")) layout$images else 1)
  } else {
    check_indices(all, "all", layout$images)
  }
  slices <- if (layout$images > length(pages)) {
    lapply(unlisted_pages(file, pages, wanted), scaled_page, first, ...)
  } else if (base::all(vapply(pages[wanted], is_plain_page, NA))) {
    plain_pages(file, pages[wanted], channel, stored, ...)
  } else {
    lapply(pages[wanted], function(page) scaled_page(page_by_gdal(file, page), page, ...))
  }
  if (isTRUE(all)) {
    slices <- with_channels(slices, layout, file)
  }
  x <- stack_slices(lapply(slices, one_channel, channel, file, stored), "file")
  white <- if (stored) tiff_white(first)
  x <- if (first$colours == 3) x else unscaled(x, white)
  placed <- stored && is.matrix(x) && any(c("tie_point", "transform") %in% names(first))
  structure(marked_image(x, if (placed) space_of(gdal_raster(file, file))), white = white)
}

# What the package tiff divides unsigned integers by, or NULL for other numbers.
tiff_white <- function(page) {
  if (page$number == 1) 2^page$bits - !page$bits %in% c(12, 32)
}

# A palette gives the numbers of its colours if those are `stored`, or are not all grey.
plain_pages <- function(file, pages, channel, stored, ...) {
  read <- function(...) {
    places <- vapply(pages, `[[`, 1, "place")
    through_package("tiff", file, tiff::readTIFF(file, ..., all = places))
  }
  indexed <- pages[[1]]$colours == 3
  if (!(indexed && stored)) {
    shown <- read(...)
    if (!indexed || !is.null(channel) || length(dim(shown[[1]])) < 3 ||
      all(vapply(shown, is_grey, NA))) {
      return(shown)
    }
    inform_palette(file)
  }
  lapply(read(indexed = TRUE), function(page) page - 1)
}

# As the package tiff does, unsigned integers are scaled to lie between 0 and 1.
scaled_page <- function(x, page, as.is = FALSE, ...) { # nolint: object_name_linter.
  if (...length() > 0) {
    abort_input(
      "Of the options of {.pkg tiff}, this kind of file takes only {.arg as.is}."
    )
  }
  if (check_flag(as.is, "as.is") || page$colours == 3) {
    x
  } else {
    x / (tiff_white(page) %||% 1)
  }
}

page_by_gdal <- function(file, page) {
  source <- if (page$place > 1) paste0("GTIFF_DIR:", page$place, ":", normalizePath(file))
  gdal_values(gdal_raster(source %||% file, file), file)
}

# ImageJ and tifffile give a large stack one directory, and its pages follow each other.
unlisted_pages <- function(file, pages, wanted) {
  page <- pages[[1]]
  if (length(pages) > 1 || page$compression != 1 || !page$bits %in% c(8, 16, 32, 64) ||
    !is.null(page[["tile"]]) || (page$planes != 1 && page$samples > 1)) {
    abort_input("{.file {file}} has fewer pages than its description declares.")
  }
  type <- paste0(c("u", "i", "f")[page$number], page$bits / 8)
  sizes <- c(page$samples, page$width, page$height)
  bytes <- readBin(file, "raw", file.size(file))
  lapply(wanted, function(k) {
    start <- page$start + (k - 1) * prod(sizes) * page$bits / 8
    aperm(array(
      numbers_at(bytes, start, prod(sizes), type, file, attr(pages, "endian")), sizes
    ))
  })
}

# The number of `images`, and their `sizes` along the channels (C), the depth (Z) and the
# time (T), from the fastest on. ImageJ, OME-TIFF and tifffile say so in the description
# of the first of the `count` pages.
stack_layout <- function(page, count) {
  description <- page[["description"]] %||% ""
  entry <- function(pattern, otherwise = "1") {
    c(regmatches(description, regexec(pattern, description))[[1]][-1], otherwise)[1]
  }
  sizes <- c(C = 1, Z = count, T = 1)
  if (startsWith(description, "ImageJ")) {
    keys <- c(C = "channels", Z = "slices", T = "frames")
    stated <- vapply(keys, function(key) as.double(entry(paste0(key, "=(\\d+)"))), 1)
    count <- max(count, as.double(entry("images=(\\d+)")))
    sizes <- if (prod(stated) == count) stated else replace(sizes, "Z", count)
  } else if (grepl("<OME", description, fixed = TRUE)) {
    axes <- strsplit(entry("DimensionOrder=.XY([CZT]{3})", "CZT"), "")[[1]]
    sizes <- vapply(axes, function(k) as.double(entry(paste0(" Size", k, "=.(\\d+)"))), 1)
    sizes["C"] <- max(1, sizes["C"] / page$samples)
  } else if (grepl("^\\{.*\"shape\"", description)) {
    shape <- as.double(strsplit(entry("\"shape\": *\\[([0-9, ]+)\\]"), ",")[[1]])
    images <- prod(shape) / (page$width * page$height * page$samples)
    count <- max(count, floor(images))
    # The leading axes of the array are spread over the pages.
    spread <- which(shape > 1 & cumprod(shape) <= images)
    channels <- strsplit(entry("\"axes\": *\"(\\w+)\"", ""), "")[[1]][spread] %in% "C"
    axes <- replace(c("Z", "T")[pmin(2, pmax(1, cumsum(!channels)))], channels, "C")
    sizes <- c(rev(rlang::set_names(shape[spread], axes)), C = 1, Z = 1, T = 1)
    # A file may hold many arrays of one page each.
    sizes <- replace(sizes[!duplicated(names(sizes))], if (images == 1) "Z", count)
  }
  list(images = count, sizes = sizes)
}

# One array for each slice, with the pages of its channels as layers.
with_channels <- function(pages, layout, file) {
  sizes <- layout$sizes
  if (length(pages) == 1) {
    return(pages)
  }
  if (prod(sizes) != length(pages) || min(sizes[c("Z", "T")]) > 1) {
    abort_input(
      "{.file {file}} has {length(pages)} pages, which are more than one stack: it \\
       declares {sizes['C']} channel{?s}, {sizes['Z']} slice{?s} and {sizes['T']} \\
       time{?s}.",
      i = "Choose the pages of one stack by their numbers, as in {.code all = 1:2}."
    )
  }
  channels <- c(slice.index(array(0, sizes), match("C", names(sizes))))
  slices <- split(pages, stats::ave(channels, channels, FUN = seq_along))
  unname(lapply(slices, function(layers) {
    size <- dim(layers[[1]])[1:2]
    values <- unlist(layers)
    structure(
      array(values, c(size, length(values) / prod(size))), stains = sizes["C"] > 1
    )
  }))
}
