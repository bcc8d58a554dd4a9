# What is worked out on demand is not part of an object. A plot or a loop over bars asks
# for it again and again, so the last two such results are found here. Large ones are held
# weakly, so that the garbage collector may free them.
recent <- new.env(parent = emptyenv())

most_held_bytes <- 2^26

# `value` is evaluated only if no recent result has this `key`.
remembered <- function(key, value) {
  entries <- lapply(recent$entries, function(entry) rlang::wref_key(entry$weak))
  entry <- Find(function(entry) identical(entry$key, key), entries)
  if (is.null(entry)) {
    entry <- list2env(list(key = key, value = value), parent = emptyenv())
    small <- utils::object.size(list(key, value)) < most_held_bytes
    recent$entries <- c(
      list(list(weak = rlang::new_weakref(entry), held = if (small) entry)),
      utils::head(recent$entries, 1)
    )
  }
  entry$value
}
