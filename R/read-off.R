# The vertices of an OFF file: the keyword, for nOFF a dimension, the counts, and
# then one vertex a line.
read_off <- function(lines, dec) {
  keyword <- sub("^\\s*(.*?OFF).*", "\\1", lines[[1]], perl = TRUE)
  lines[] <- sub("#.*", "", replace(lines, 1, sub(".*?OFF", "", lines[1], perl = TRUE)))
  lines <- lines[grepl("\\S", lines)]
  fields <- if (length(lines) > 0) split_fields(lines, "")
  own_dimension <- endsWith(keyword, "nOFF")
  counts <- fields$text[seq_len(1 + own_dimension)]
  if (length(counts) == 0 || !all(grepl("^\\d{1,9}$", counts))) {
    abort_input("The number of vertices must follow {.val {keyword}}.")
  }
  counts <- as.integer(counts)
  size <- counts[length(counts)]
  before <- fields$row[length(counts)]
  if (length(fields$count) - before < size) {
    abort_input(
      "The file declares {size} vertices, but has only \\
       {length(fields$count) - before} more line{?s}."
    )
  }
  rows <- before + seq_len(size)
  # Colours, normals and textures follow the coordinates.
  width <- if (own_dimension) {
    counts[1]
  } else if (keyword == "OFF" && size > 0) {
    fields$count[rows[1]]
  } else {
    3 + endsWith(keyword, "4OFF")
  }
  odd <- rows[fields$count[rows] != max(width, fields$count[rows[1]])]
  if (length(odd) > 0) {
    abort_input(
      "Line {fields$line[odd[1]]} has {fields$count[odd[1]]} value{?s}, which \\
       does not fit a vertex with {width} coordinates."
    )
  }
  inside <- fields$row %in% rows & fields$column <= width
  numbers <- parse_numbers(
    fields$text[inside], fields$line[fields$row[inside]], "", dec
  )
  as.data.frame(matrix(numbers, size, width, byrow = TRUE))
}
