# TIFF, GIF and BMP files, and PNG files with a palette, through terra and so GDAL.

read_by_gdal <- function(file, channel, stored, ..., all = TRUE,
                         as.is = FALSE) { # nolint: object_name_linter.
  check_dots(list(...))
  info <- paste(through_gdal(file, terra::describe(file)), collapse = "\n")
  info <- iconv(info, "UTF-8", "UTF-8", "?")
  entry <- function(pattern) regmatches(info, regexec(pattern, info, perl = TRUE))[[1]][2]
  type <- entry("Block=\\S+ Type=(\\w+)")
  if (is.na(type) || startsWith(type, "C")) {
    abort_input("{.file {file}} is damaged, or holds no image of real numbers.")
  }
  pages <- regmatches(info, gregexpr("(?<=_NAME=)GTIFF_DIR:.*", info, perl = TRUE))[[1]]
  if (length(pages) == 0) pages <- file
  description <- entry("(?s)IMAGEDESCRIPTION=(.*?)\n(  TIFFTAG|[A-Z][^=\n]*:\n)")
  count <- length(pages)
  if (isFALSE(all)) all <- 1
  if (!isTRUE(all)) pages <- pages[check_indices(all, "all", count)]
  raster <- gdal_raster(pages[1], file)
  layout <- stack_layout(description, dim(raster), count, file)
  check_budget(
    24 * prod(dim(raster)) * length(pages), paste("The pixels of", basename(file)),
    "Crop it."
  )
  white <- gdal_white(type, as.double(entry("NBITS=(\\d+)")), grepl("SIGNEDBYTE", info))
  as_stored <- stored || check_flag(as.is, "as.is")
  # GDAL makes up a palette for a TIFF file of one bit, or in which 0 is white.
  made_up <- grepl("^Driver: GTiff", info) && any(grepl("MINISWHITE", info), white == 1)
  palette <- if (!as_stored && !made_up) terra::coltab(raster)[[1]]
  slices <- lapply(pages, function(page) {
    x <- gdal_values(if (page == pages[1]) raster else gdal_raster(page, file), file)
    if (!is.null(palette)) {
      return(palette_values(x, palette, channel))
    }
    if (as_stored || is.null(white)) x else x / white
  })
  if (isTRUE(all)) slices <- with_channels(slices, layout, file)
  x <- stack_slices(lapply(slices, one_channel, channel, file, stored), "file")
  placed <- all(stored, is.matrix(x), grepl("\nOrigin = ", info, fixed = TRUE))
  space <- if (placed) transposed_space(space_of(raster))
  structure(marked_image(x, space), white = if (stored) white)
}

# The stored value that stands for a brightness of 1, or NULL unless numbers are unsigned.
gdal_white <- function(type, stated_bits, signed) {
  bits <- c(Byte = 8, UInt16 = 16, UInt32 = 32)[type]
  if (!is.na(bits) && !signed) {
    bits <- min(bits, stated_bits, na.rm = TRUE)
    2^bits - !bits %in% c(12, 32)
  }
}

# GDAL reports a damaged file by warnings.
through_gdal <- function(file, code) {
  problem <- NULL
  through_package("terra", file, {
    result <- withCallingHandlers(code, warning = function(warning) {
      problem <<- c(problem, grep("GDAL error", conditionMessage(warning), value = TRUE))
      invokeRestart("muffleWarning")
    })
    if (length(problem) > 0) stop(problem[1]) else result
  })
}

gdal_raster <- function(source, file) {
  # Later versions of terra turn a picture without map coordinates upside down.
  opener <- methods::getMethod(terra::rast, "character")
  options <- if ("noflip" %in% all.names(body(opener))) list(noflip = TRUE)
  through_gdal(file, do.call(terra::rast, c(list(source), options)))
}

gdal_values <- function(raster, file) {
  values <- as.double(through_gdal(file, terra::values(raster, mat = FALSE)))
  if (anyNA(values)) values[is.nan(values)] <- NA
  aperm(array(values, dim(raster)[c(2, 1, 3)]), c(2, 1, 3))
}

# The colours at the numbers `x`. Without a channel, a palette that is not grey gives
# those numbers themselves, as for labels.
palette_values <- function(x, palette, channel) {
  table <- as.matrix(palette[c("red", "green", "blue", "alpha")]) / 255
  colours <- array(table[c(x) + 1, ], c(dim(x)[1:2], 4))
  if (is.null(channel) && !is_grey(colours)) x else colours
}

# The sizes of a stack of `count` pages along its channels (C), depth (Z) and time (T),
# from the fastest on. ImageJ, OME-TIFF and tifffile state them in a description.
stack_layout <- function(description, page_sizes, count, file) {
  entry <- function(pattern, otherwise = "1") {
    c(regmatches(description, regexec(pattern, description))[[1]][-1], otherwise)[1]
  }
  sizes <- c(C = 1, Z = count, T = 1)
  images <- count
  if (grepl("^ImageJ", description)) {
    keys <- c(C = "channels", Z = "slices", T = "frames")
    stated <- vapply(keys, function(key) as.double(entry(paste0(key, "=(\\d+)"))), 1)
    images <- as.double(entry("images=(\\d+)"))
    if (prod(stated) == count) sizes <- stated
  } else if (grepl("<OME", description, fixed = TRUE)) {
    axes <- strsplit(entry("DimensionOrder=.XY([CZT]{3})", "CZT"), "")[[1]]
    sizes <- vapply(axes, function(k) as.double(entry(paste0(" Size", k, "=.(\\d+)"))), 1)
    sizes["C"] <- max(1, sizes["C"] / page_sizes[3])
  } else if (grepl("^\\{.*\"shape\"", description)) {
    shape <- as.double(strsplit(entry("\"shape\": *\\[([0-9, ]+)\\]"), ",")[[1]])
    images <- prod(shape) / prod(page_sizes)
    # The leading axes of the array are spread over the pages.
    spread <- which(shape > 1 & cumprod(shape) <= images)
    channels <- strsplit(entry("\"axes\": *\"(\\w+)\"", ""), "")[[1]][spread] %in% "C"
    axes <- replace(c("Z", "T")[pmin(2, pmax(1, cumsum(!channels)))], channels, "C")
    sizes <- c(rev(rlang::set_names(shape[spread], axes)), C = 1, Z = 1, T = 1)
    # A file may hold many arrays of one page each.
    sizes <- replace(sizes[!duplicated(names(sizes))], if (images == 1) "Z", count)
  }
  if (images > count) {
    abort_input(
      "{.file {file}} declares {images} images, but lists only {count} page{?s}.",
      i = "Save it again with a directory for each page, as an OME-TIFF or a BigTIFF."
    )
  }
  sizes
}

# One array for each slice, with the pages of its channels as layers.
with_channels <- function(pages, sizes, file) {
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
