#' @rdname cycles
#' @export
bar_points <- function(x, side = NULL, dimension = 1, bar, ..., frame = NULL,
                       max_dim = NULL, threshold = Inf, modulus = NULL, tight = FALSE,
                       scale = NULL) {
  scale <- check_tight(tight, scale)
  if (!is.null(listed_points(x)) && (missing(bar) || all(is.na(bar)))) {
    check_dots(job_options(list(...), max_dim, threshold, modulus))
    return(listed_points(x)())
  }
  dimension <- located_degree(x, dimension, !missing(dimension))
  options <- job_options(list(...), max_dim, threshold, modulus)
  place <- locate_bars(x, side, dimension, frame, options)
  if (missing(bar)) {
    rows <- if (inherits(x, c("bar_differences", "bar_holes"))) place$present
    bar <- rows$bar[rows$dimension == dimension]
  }
  bar <- check_located_bars(bar, place, dimension)
  vertices <- points_of_bars(place, dimension, bar, tight || any(bar == 0), scale)
  sort(unique(users_numbers(place, vertices)))
}

points_of_bars <- function(place, dimension, bar, tight = FALSE, scale = NULL) {
  lined <- !is.null(place[["of_holes"]]) || (tight && dimension == 2)
  vertices <- if (lined && dimension %in% hole_degree(place)) {
    found <- find_holes(place, bar, scale, "lining")
    wraps <- stored_cycles(place, dimension, bar[found$points == 0])
    c(renamed(found$lining, place[["rename"]]), cycle_vertices(wraps))
  } else if (tight && dimension == 1 && length(bar) > 0) {
    tight_steps(place, bar, scale)$from
  } else if (dimension > 0) {
    cycle_vertices(stored_cycles(place, dimension, bar))
  } else {
    place <- with_clusters(place)
    bar <- c(bar, which(place[["objects"]] %in% place[["objects"]][bar]))
    found <- unlist(lapply(bar, function(k) merging_clusters(place, k)$own))
    # The pixels between those of an image of labels belong to no object.
    between <- if (!is.null(place[["seams"]])) {
      rowSums(arrayInd(as.integer(found), place$filtration$sizes) %% 2 == 0) > 0
    }
    if (is.null(between)) found else found[!between]
  }
  sort(unique(as.integer(vertices)))
}

# The vertices that come together when a bar of degree 0 dies: its `own` cluster,
# and the `other` ones. Given an earlier `time`, its own cluster as it is by then.
merging_clusters <- function(place, bar, time = NULL) {
  clusters <- place$clusters
  death <- place$bars[[1]]$death
  owner <- clusters$owner
  entry <- if (!is.null(place$filtration)) kind_of(place$filtration)$entry
  if (!is.null(entry)) {
    times <- entry(place$filtration)
    owner[times >= death[bar] | times > min(place$filtration$threshold, time)] <- NA
  }
  if (!is.null(time)) {
    return(list(own = which(tree_roots(clusters$parent, death <= time)[owner] == bar)))
  }
  before <- tree_roots(clusters$parent, death < death[bar])[owner]
  after <- tree_roots(clusters$parent, death <= death[bar])
  together <- after[owner] == after[bar]
  own <- before == bar
  # A bar is missed because one of the clusters has no vertex of the domain.
  if (!is.null(place[["reached"]]) && !bar %in% place$partners) {
    unreached <- together & !before %in% before[place$reached]
    if (!any(own & unreached, na.rm = TRUE) && any(unreached, na.rm = TRUE)) {
      own <- unreached
    }
  }
  lapply(
    list(own = which(own), other = which(together & !own)), renamed, place[["rename"]]
  )
}

# Where each bar's way up the merge tree ends, if only `merged` bars lead on.
tree_roots <- function(parent, merged) {
  root <- ifelse(merged & !is.na(parent), parent, seq_along(parent))
  while (any(root[root] != root)) {
    root <- root[root]
  }
  root
}
