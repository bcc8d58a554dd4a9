# What all filtrations share: their fields, and their form for the core.

# The fields of a filtration, from any object that can stand for one.
as_filtration <- function(x, threshold = Inf, metric = NULL, arg = "x") {
  if (inherits(x, "barmatch_filtration")) {
    check_no_metric(metric, arg)
    fields <- unseal(x, "barmatch_filtration", arg)
    with_threshold(fields, check_number(threshold, "threshold"), arg)
  } else if (is_graph(x)) {
    check_no_metric(metric, arg)
    flag_fields(x, NULL, threshold, arg)
  } else {
    rips_fields(x, threshold, metric, arg)
  }
}

with_threshold <- function(fields, threshold, arg) {
  if (threshold >= fields$threshold) {
    return(fields)
  }
  if (!is.null(fields[["prepared"]])) {
    abort_input(
      "{.arg {arg}} was prepared with another {.arg threshold}.",
      i = "Give the threshold to {.fn prepare_codomain} instead."
    )
  }
  fields$threshold <- threshold
  if (is_collapsed(fields)) {
    fields$original$threshold <- threshold
  }
  fields
}

# The filtration on some `rows`, which must be rising unless it has points.
restrict_fields <- function(fields, rows) {
  size <- as.double(fields$size)
  count <- length(rows)
  if (fields$kind == "points") {
    fields$values <- fields$values[rows, , drop = FALSE]
  } else if (fields$kind == "distances") {
    fields$values <- as.double(unlist(lapply(seq_len(count), function(k) {
      low <- rows[k]
      .subset(fields$values, (low - 1) * (size - low / 2) + rows[-seq_len(k)] - low)
    })))
  } else {
    from <- match(fields$from, rows)
    to <- match(fields$to, rows)
    kept <- !is.na(from) & !is.na(to)
    fields[c("from", "to", "values", "births")] <- list(
      from[kept], to[kept], fields$values[kept], fields$births[rows]
    )
  }
  fields$size <- count
  fields[!names(fields) %in% c("labels", "prepared")]
}

is_collapsed <- function(fields) !is.null(fields[["original"]])

uncollapsed <- function(fields) fields[["original"]] %||% fields

check_valid_degrees <- function(fields, max_dim, arg) {
  if (is_collapsed(fields) && max_dim > fields$valid_to) {
    abort_input(
      "{.arg {arg}} was collapsed by a rule that keeps degrees 0 and 1 only, \\
       but {.arg max_dim} is {max_dim}.",
      i = "Collapse it again with {.code max_dim = Inf}."
    )
  }
}

# The list that read_filtration() takes in C++.
native_filtration <- function(fields, tolerance) {
  source <- uncollapsed(fields)
  metric <- source[["metric"]] %||% "euclidean"
  points <- if (source$kind == "points") source$values
  if (metric %in% c("cosine", "correlation")) {
    points <- unit_rows(points, centre = metric == "correlation")
    metric <- "half_square"
  }
  blur <- if (tolerance > 0 && !is.null(points)) rounding_blur(points, metric)
  threshold <- fields$threshold
  if (is.finite(threshold)) {
    if (tolerance > (fields[["tolerance"]] %||% Inf)) {
      abort_input(
        "A filtration with a threshold was collapsed for a {.arg tolerance} of at \\
         most {fields$tolerance}.",
        i = "Collapse its original again with {.code tolerance = {tolerance}}."
      )
    }
    threshold <- threshold + tolerance * abs(threshold) +
      min(2 * max(0, blur), 1e-4 * abs(threshold))
  }
  list(
    kind = fields$kind, size = fields$size, threshold = threshold,
    values = if (fields$kind == "points") points else fields$values,
    dimensions = if (fields$kind == "points") ncol(points) else 0L,
    metric = metric, from = fields[["from"]], to = fields[["to"]],
    births = fields[["births"]], blur = blur
  )
}

# The list that the C++ entry points take as a codomain.
native_codomain <- function(fields, tolerance) {
  filtration <- native_filtration(fields, tolerance)
  original <- if (is_collapsed(fields)) {
    native_filtration(fields$original, tolerance)
  } else {
    filtration
  }
  prepared <- current_preparation(fields)
  if (!is.null(prepared$distances)) {
    filtration$kind <- "distances"
    filtration$values <- prepared$distances
    original <- filtration
  }
  list(
    filtration = filtration, original = original, log = fields[["log"]],
    sieve = fields[["sieve"]], side = prepared$side
  )
}

unit_rows <- function(points, centre) {
  to_unit_size <- function(x) {
    x / abs(x)[cbind(seq_len(nrow(x)), max.col(abs(x), "first"))]
  }
  if (centre) {
    points <- points - rowMeans(points)
  }
  points <- to_unit_size(points)
  points / sqrt(rowSums(points^2))
}

# How far storing its coordinates as doubles can have moved each point. Constant
# columns and columns of whole numbers are exact.
rounding_blur <- function(points, metric) {
  if (metric == "half_square") {
    return(rep(.Machine$double.eps^1.5, nrow(points)))
  }
  blur <- double(nrow(points))
  for (k in seq_len(ncol(points))) {
    column <- points[, k]
    size <- abs(column)
    exact <- all(column == column[1]) ||
      (max(size) <= 2^53 && all(column == trunc(column)))
    if (!exact) {
      blur <- blur + size * (.Machine$double.eps / 2)
    }
  }
  blur
}

#' @export
as.data.frame.barmatch_filtration <- function(x, ...) {
  fields <- unseal(x, "barmatch_filtration")
  list2DF(native(
    cpp_list_edges, native_filtration(fields, default_tolerance(fields)),
    control = run_control()
  ))
}

#' @export
print.barmatch_filtration <- function(x, ...) {
  fields <- unseal(x, "barmatch_filtration")
  cat("<", class(x)[1], "> ", describe_filtration(fields), "\n", sep = "")
  if (is_collapsed(fields)) {
    cat(sprintf(
      "Collapsed from %s; valid in %s\n", counted(fields$passes$edges[1], "edge"),
      if (is.finite(fields$valid_to)) "degrees 0 and 1" else "every degree"
    ))
    print(fields$passes, row.names = FALSE)
  }
  if (!is.null(fields[["prepared"]])) {
    settings <- fields$prepared$settings
    cat(sprintf(
      "Prepared up to degree %d over Z/%d\n", settings$max_dim, settings$modulus
    ))
  }
  invisible(x)
}

describe_filtration <- function(fields) {
  paste0(
    switch(fields$kind,
      points = sprintf(
        "%s in %s, %s distance", counted(fields$size, "point"),
        counted(ncol(fields$values), "dimension"), fields$metric
      ),
      distances = paste("distances between", counted(fields$size, "point")),
      edges = paste(
        counted(fields$size, "vertex", "vertices"), "and",
        counted(length(fields$values), "edge")
      )
    ),
    if (fields$threshold < Inf) paste(", up to", format(fields$threshold))
  )
}

counted <- function(n, one, many = paste0(one, "s")) {
  paste(
    formatC(n, format = "d", big.mark = ","), ifelse(n == 1, one, many)
  )
}
