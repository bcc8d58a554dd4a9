#' The flag filtration of a graph with times
#'
#' Each vertex and edge enters at a given time, and each clique with its last
#' edge. The cost of later computations follows the number of edges.
#'
#' @param edges One of:
#'   * a data frame or numeric matrix with the columns `from`, `to` and `time`
#'     (or `source`, `target` and `weight`, or exactly three columns in that order),
#'     vertices counting from 1;
#'   * a square sparse Matrix, in which every stored entry is an edge, a stored
#'     zero too, and whose diagonal is zero or repeats `births`;
#'   * an igraph graph with the edge attribute `time` or `weight`, and
#'     optionally the vertex attribute `birth`.
#'
#'   Times may be zero or negative, and `Inf` means no edge. An edge may be
#'   listed twice only with the same time, up to rounding.
#'   Given `births`, the times may be left
#'   out: each edge then enters with its later end.
#' @param births Numeric vector with one time per vertex, or `NULL` for 0. Its
#'   length sets the number of vertices, so it also adds isolated ones. If it is
#'   `NULL` and some edge has a negative time, all vertices are born with the
#'   earliest edge instead, and a message says so.
#' @param threshold Number. Vertices and edges with a later time never enter.
#' @inherit rips_filtration return
#' @examples
#' ring <- data.frame(
#'   from = c(1, 2, 3, 4, 1), to = c(2, 3, 4, 1, 3), time = c(1, 1, 2, 2, 5)
#' )
#' barcode(flag_filtration(ring))
#' barcode(flag_filtration(ring, births = c(0, 1, 0, 2)))
#' @export
flag_filtration <- function(edges, births = NULL, threshold = Inf) {
  new_filtration(flag_fields(edges, births, threshold), "flag_filtration")
}

# Given times have lost few digits, and may be as large as timestamps.
edges_kind <- list(
  family = "flag", noun = c("vertex", "vertices"), tolerance = 1e-14, cliques = TRUE,
  middle = function(x, y, union) graph_middle(x, y, union),
  describe = function(fields) {
    paste(
      counted(fields$size, "vertex", "vertices"), "and",
      counted(length(fields$values), "edge")
    )
  },
  native = function(fields, tolerance) {
    c(native_cloud("edges", fields), fields[c("from", "to")])
  },
  table = function(fields) list_edges(fields),
  restrict = function(fields, rows) {
    from <- match(fields$from, rows)
    to <- match(fields$to, rows)
    kept <- !is.na(from) & !is.na(to)
    list(from = from[kept], to = to[kept], values = fields$values[kept])
  }
)

# The union has the edges of either graph, and the intersection those of both.
graph_middle <- function(x, y, union) {
  pick <- if (union) pmin.int else pmax.int
  ids <- row_ids(cbind(c(x$from, y$from), c(x$to, y$to)))
  first <- match(seq_len(max(0L, ids)), ids)
  times <- function(fields, before) {
    replace(rep(Inf, length(first)), ids[before + seq_along(fields$from)], fields$values)
  }
  values <- pick(times(x, 0), times(y, length(x$from)))
  first <- first[values < Inf]
  x[c("from", "to", "values", "births")] <- list(
    c(x$from, y$from)[first], c(x$to, y$to)[first], values[values < Inf],
    pick(x$births, y$births)
  )
  list(fields = x)
}

list_edges <- function(fields, tolerance = default_tolerance(fields)) {
  native(cpp_list_edges, native_filtration(fields, tolerance), control = run_control())
}

is_graph <- function(x) inherits(x, c("sparseMatrix", "igraph"))

flag_fields <- function(edges, births, threshold, arg = "edges") {
  threshold <- check_number(threshold, "threshold")
  graph <- if (inherits(edges, "igraph")) {
    igraph_edges(edges, arg)
  } else if (inherits(edges, "sparseMatrix")) {
    matrix_edges(edges, births, arg)
  } else {
    table_edges(edges, arg)
  }
  births <- check_births(births %||% graph$births, graph$size, graph[["labels"]])
  size <- if (is.null(births)) graph$size else length(births)
  graph <- check_edges(graph, size, arg, births)
  size <- size %||% max(0L, graph$to)
  check_vertex_count(size)
  births <- births %||% default_births(graph$time, size)
  graph$time <- times_after_births(graph, births, arg)
  kept <- distinct_edges(graph, arg)
  if (!is.null(kept)) {
    graph[edge_columns] <- lapply(graph[edge_columns], `[`, kept)
  }
  list(
    kind = "edges", size = as.integer(size), threshold = threshold,
    values = graph$time, from = graph$from, to = graph$to, births = births,
    labels = graph$labels %||% names(births)
  )
}

edge_columns <- c("from", "to", "time")

check_vertex_count <- function(size) {
  check_budget(
    100 * size, paste("A graph whose vertex numbers go up to", size),
    "Number the vertices 1, 2, 3 and so on."
  )
}

edge_names <- list(
  from = c("from", "source", "src", "node1"), to = c("to", "target", "dst", "node2"),
  time = c("time", "weight", "distance", "dist", "length")
)

# The places of the two ends and of any time among these names of columns, or NULL if the
# names do not tell the ends.
edge_order <- function(names) {
  ends <- vapply(edge_names[1:2], function(words) which(tolower(names) %in% words)[1], 1L)
  if (anyNA(ends)) {
    return(NULL)
  }
  times <- list(
    which(tolower(names) == "time"), which(tolower(names) %in% edge_names$time),
    setdiff(which(names != ""), ends)
  )
  unname(c(ends, Find(function(places) length(places) == 1, times)))
}

table_edges <- function(edges, arg) {
  width <- if (is.data.frame(edges) || is.matrix(edges)) ncol(edges) else 0
  names <- if (width > 0) tolower(colnames(edges))
  pick <- edge_order(names)
  if (is.null(pick) && width %in% 2:3) {
    # The ends come in their order, and a known name tells the time.
    pick <- order(seq_len(width) %in% which(names %in% edge_names$time))
    if (any(names[pick[-(1:2)]] %in% unlist(edge_names[1:2]))) pick <- NULL
  }
  if (length(pick) < max(2, min(3, width))) {
    abort_input(
      "{.arg {arg}} must be a table with the columns {.field from}, \\
       {.field to} and {.field time}, a sparse Matrix or an igraph graph.",
      i = "For a full matrix of distances, use \\
           {.code rips_filtration(as.dist(x))}."
    )
  }
  graph <- lapply(rlang::set_names(pick, edge_columns[seq_along(pick)]), function(k) {
    column <- if (is.matrix(edges)) edges[, k] else edges[[k]]
    if (length(column) == 0) double() else column
  })
  c(graph, noun = "row")
}

igraph_edges <- function(graph, arg) {
  check_package("igraph", "to read a graph")
  ends <- igraph::as_edgelist(graph, names = FALSE)
  time <- igraph::edge_attr(graph, "time") %||%
    igraph::edge_attr(graph, "weight")
  labels <- igraph::vertex_attr(graph, "name")
  list(
    from = ends[, 1], to = ends[, 2], time = time, noun = "edge",
    size = igraph::vcount(graph), births = igraph::vertex_attr(graph, "birth"),
    labels = if (!is.null(labels)) as.character(labels)
  )
}

matrix_edges <- function(x, births, arg) {
  loadNamespace("Matrix")
  if (nrow(x) != ncol(x) || !methods::is(x, "dMatrix")) {
    abort_input(
      "A sparse {.arg {arg}} must be square and hold numeric times, but is a \\
       {nrow(x)} x {ncol(x)} {.cls {class(x)[1]}}.",
      i = "If its rows are points, pass {.code as.matrix({arg})}."
    )
  }
  diagonal <- Matrix::diag(x)
  births <- check_births(births, nrow(x), rownames(x)) %||% 0
  loops <- which(is.na(diagonal) | (diagonal != 0 & !same_time(diagonal, births)))
  if (length(loops) > 0) {
    abort_input(
      "{.arg {arg}} has a loop: its diagonal is not zero in \\
       {name_places('row', loops)}.",
      i = "If it holds the times of the vertices, use \\
           {.code flag_filtration({arg}, births = Matrix::diag({arg}))}.",
      i = if (isTRUE(all(abs(diagonal - 1) < 1e-6))) {
        "If it holds similarities, turn them into times: {.code {arg}@x <- 1 - {arg}@x}."
      }
    )
  }
  # Repeated triplets add up on the way through columns.
  entries <- methods::as(methods::as(x, "CsparseMatrix"), "TsparseMatrix")
  off <- entries@i != entries@j
  list(
    from = entries@i[off] + 1L, to = entries@j[off] + 1L, time = entries@x[off],
    noun = "stored value", size = nrow(x), labels = rownames(x)
  )
}

check_births <- function(births, size, labels) {
  if (is.null(births)) {
    return(NULL)
  }
  if (!is.numeric(births) || length(births) != (size %||% length(births))) {
    abort_input(
      "{.arg births} must be one number for each vertex, not \\
       {describe(births)}."
    )
  }
  if (!all(is.finite(births))) {
    abort_input(
      "{.arg births} is missing or infinite in \\
       {name_places('position', which(!is.finite(births)))}."
    )
  }
  births <- rlang::set_names(plain_numbers(births), names(births))
  in_order_of(births, labels, "births", "vertex")
}

# Returns the graph with integer ends, `from` below `to`.
check_edges <- function(graph, size, arg, births = NULL) {
  ends <- lapply(c("from", "to"), function(end) {
    check_indices(
      graph[[end]], paste0(arg, "$", end), size %||% .Machine$integer.max,
      graph$noun
    )
  })
  graph$from <- pmin(ends[[1]], ends[[2]])
  graph$to <- pmax(ends[[1]], ends[[2]])
  graph$time <- graph[["time"]] %||% later_ends(graph, births, arg)
  if (!is.numeric(graph$time)) {
    abort_input(
      "The times in {.arg {arg}} must be numbers, not {describe(graph$time)}."
    )
  }
  graph$time <- plain_numbers(graph$time)
  if (!isTRUE(min(0, graph$time) > -Inf)) {
    bad <- which(is.na(graph$time) | graph$time == -Inf)
    abort_input(
      paste0(
        "{.arg {arg}} has the time ", graph$time[bad[1]], " in ",
        name_edge(graph, bad[1]), "."
      ),
      i = "Use {.code Inf} for an edge that never enters."
    )
  }
  loops <- which(graph$from == graph$to)
  if (length(loops) > 0) {
    abort_input(
      "{.arg {arg}} has a loop in {name_edge(graph, loops[1])}.",
      i = "Give the times of the vertices as {.arg births}."
    )
  }
  graph
}

later_ends <- function(graph, births, arg) {
  if (is.null(births) && length(graph$from) > 0) {
    abort_input(
      "The edges of {.arg {arg}} have no attribute or column {.field time}.",
      i = "Add one, or give {.arg births} to let each edge enter with its later end."
    )
  }
  as.double(pmax(births[graph$from], births[graph$to]))
}

# A graph from a file has the `places` of its edges, and counts from `origin`.
name_edge <- function(graph, k) {
  shift <- (graph[["origin"]] %||% 1L) - 1L
  sprintf(
    "%s (vertices %d and %d)",
    name_places(graph$noun, graph[["places"]][k] %||% k),
    graph$from[k[1]] + shift, graph$to[k[1]] + shift
  )
}

default_births <- function(times, size) {
  first <- min(0, times)
  if (first < 0) {
    cli::cli_inform(c(
      "Some edges enter before time 0, so all vertices are born at {first}.",
      i = "Set {.arg births} to choose other times."
    ))
  }
  rep(first, size)
}

# Whether given times are equal but for the rounding of a few operations.
same_time <- function(a, b) a == b | abs(a - b) <= 1e-14 * pmin(abs(a), abs(b))

times_after_births <- function(graph, births, arg) {
  if (max(-Inf, births) <= min(Inf, graph$time)) {
    return(graph$time)
  }
  ready <- pmax(births[graph$from], births[graph$to])
  early <- which(graph$time < ready & !same_time(graph$time, ready))[1]
  if (!is.na(early)) {
    abort_input(
      "In {.arg {arg}}, {name_edge(graph, early)} enters at \\
       {graph$time[early]}, before a vertex of it is born at {ready[early]}.",
      i = "Lower that birth, or delay the edge."
    )
  }
  pmax(graph$time, unname(ready))
}

# The edges to keep, or NULL for all: no repeats, and none at infinity.
distinct_edges <- function(graph, arg) {
  first <- native(
    cpp_first_copies, graph$from, graph$to,
    control = run_control()
  )
  again <- which(first != seq_along(first))
  clash <- again[!same_time(graph$time[again], graph$time[first[again]])][1]
  if (!is.na(clash)) {
    both <- c(first[clash], clash)
    abort_input(
      paste0(
        "{.arg {arg}} gives one edge the different times {graph$time[both]}, in ",
        name_edge(graph, both), "."
      ),
      i = "Keep one time for each edge; a matrix must be symmetric."
    )
  }
  if (length(again) > 0 || max(0, graph$time) == Inf) {
    which(first == seq_along(first) & graph$time < Inf)
  }
}
