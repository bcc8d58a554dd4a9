# TIFF files. The package tiff misreads many kinds without a word, and crashes on some, so
# the tags decide who reads a file: tiff the plain ones, and terra, through GDAL, the
# rest.

tiff_tag_names <- c(
  `256` = "width", `257` = "height", `258` = "bits", `259` = "compression",
  `262` = "colours", `270` = "description", `273` = "start", `277` = "samples",
  `322` = "tile", `339` = "number", `42113` = "no_data"
)

# For each page, the first value of each of those tags. The byte order is `endian`.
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
    usual <- list(bits = 1, compression = 1, colours = 1, samples = 1, number = 1)
    pages[[length(pages) + 1]] <- c(page, usual[!names(usual) %in% names(page)])
    seen <- c(seen, offset <- number(offset + counted_in + length, wide))
  }
  if (length(pages) == 0 || !all(c("width", "height") %in% names(pages[[1]]))) {
    abort_input("{.file {file}} is a TIFF file without an image.")
  }
  structure(pages, endian = endian)
}

# The tag `number` is 1 for unsigned integers, 2 for signed ones and 3 for floating point.
is_plain_page <- function(page) {
  is.null(page[["tile"]]) && is.null(page[["no_data"]]) &&
    paste(page$number, page$bits) %in% c("1 8", "1 12", "1 16", "3 32")
}

read_tiff <- function(file, channel, ..., all = TRUE) {
  pages <- tiff_pages(file)
  first <- pages[[1]]
  layout <- stack_layout(first[["description"]] %||% "", length(pages), first$samples)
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
    unlisted_pages(file, pages, wanted, ...)
  } else if (base::all(vapply(pages[wanted], is_plain_page, NA))) {
    plain_pages(file, wanted, first$colours == 3 && is.null(channel), ...)
  } else {
    lapply(wanted, function(k) page_by_gdal(file, k, pages[[k]], ...))
  }
  if (isTRUE(all)) {
    slices <- with_channels(slices, layout, file)
  }
  marked_image(stack_slices(lapply(slices, one_channel, channel, file), "file"))
}

# With `labels`, a palette in colour gives the numbers of its colours.
plain_pages <- function(file, wanted, labels, ...) {
  read <- function(...) {
    through_package("tiff", file, tiff::readTIFF(file, ..., all = wanted))
  }
  pages <- read(...)
  if (labels && length(dim(pages[[1]])) == 3 && !all(vapply(pages, is_grey, NA))) {
    inform_palette(file)
    pages <- lapply(read(indexed = TRUE), function(page) page - 1)
  }
  pages
}

# As the package tiff does, unsigned integers are scaled to lie between 0 and 1.
scaled_page <- function(x, page, as.is = FALSE, ...) { # nolint: object_name_linter.
  if (...length() > 0) {
    abort_input(
      "Of the options of {.pkg tiff}, this kind of file takes only {.arg as.is}."
    )
  }
  stored <- check_flag(as.is, "as.is") || page$number != 1 || page$colours == 3
  if (stored) x else x / (2^page$bits - (page$bits < 32))
}

page_by_gdal <- function(file, k, page, ...) {
  check_package("terra", "for a TIFF file with tiles, missing values or such numbers")
  source <- if (k == 1) file else paste0("GTIFF_DIR:", k, ":", normalizePath(file))
  # Later versions of terra turn a picture without map coordinates upside down.
  opener <- methods::getMethod(terra::rast, "character")
  options <- if (any(grepl("noflip", deparse(opener)))) list(noflip = TRUE)
  values <- through_package("terra", file, {
    raster <- suppressWarnings(do.call(terra::rast, c(list(source), options)))
    withCallingHandlers(
      terra::as.array(raster),
      warning = function(w) if (grepl("GDAL error", conditionMessage(w))) stop(w)
    )
  })
  scaled_page(replace(values, is.nan(values), NA), page, ...)
}

# ImageJ gives a large stack one directory, and its pages follow each other.
unlisted_pages <- function(file, pages, wanted, ...) {
  page <- pages[[1]]
  if (length(pages) > 1 || page$compression != 1 || !page$bits %in% c(8, 16, 32)) {
    abort_input("{.file {file}} has fewer pages than its description declares.")
  }
  type <- paste0(c("u", "i", "f")[page$number], page$bits / 8)
  sizes <- c(page$samples, page$width, page$height)
  bytes <- readBin(file, "raw", file.size(file))
  lapply(wanted, function(k) {
    start <- page$start + (k - 1) * prod(sizes) * page$bits / 8
    values <- numbers_at(bytes, start, prod(sizes), type, file, attr(pages, "endian"))
    scaled_page(aperm(array(values, sizes)), page, ...)
  })
}

# The number of `images`, and their `sizes` along the channels (C), the depth (Z) and the
# time (T), from the fastest on. ImageJ and OME-TIFF say so in the description.
stack_layout <- function(description, count, samples) {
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
    sizes["C"] <- max(1, sizes["C"] / samples)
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
