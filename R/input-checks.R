# Conditions, and the checks of single arguments.

# `message` is a cli template, evaluated where abort_input() is called.
abort_input <- function(message, ..., class = NULL, envir = parent.frame()) {
  cli::cli_abort(
    c(message, ...),
    class = c(class, "barmatch_error"), call = user_entry()$call, .envir = envir
  )
}

warn_input <- function(message, ..., envir = parent.frame()) {
  cli::cli_warn(c(message, ...), class = "barmatch_warning", .envir = envir)
}

# For each frame on the call stack, whether its function belongs to the package.
own_frames <- function(count = sys.nframe()) {
  vapply(seq_len(count), function(i) {
    identical(environment(sys.function(i)), topenv())
  }, NA)
}

# The `call`, the `name` and the `frame` of the innermost exported function that was
# entered from outside, directly or through lapply() and the like. NULL if there is none.
user_entry <- function() {
  parents <- sys.parents()
  own <- own_frames(length(parents))
  exports <- setdiff(getNamespaceExports(topenv()), c("autoplot", "glance", "tidy"))
  for (i in rev(which(own))) {
    caller <- parents[i]
    while (caller > 0 && parents[caller] < caller &&
      identical(environment(sys.function(caller)), .BaseNamespaceEnv)) {
      caller <- parents[caller]
    }
    entered <- sys.function(i)
    name <- Find(function(name) identical(get(name, topenv()), entered), exports)
    if (!is.null(name) && !isTRUE(own[caller])) {
      return(list(
        call = `[[<-`(sys.call(i), 1, as.name(name)), name = name, frame = sys.frame(i)
      ))
    }
  }
}

# The arguments of the function that the user called.
user_arguments <- function() {
  name <- user_entry()$name
  if (!is.null(name)) {
    method <- get0(paste0(name, ".default"), topenv(), inherits = FALSE)
    names(formals(method %||% get(name, topenv())))
  }
}

# "row 3", "rows 3 and 7", "rows 1, 2, 3, 4, 5 and 20 more".
name_places <- function(noun, places, limit = 5) {
  shown <- utils::head(places, limit)
  if (is.numeric(shown)) {
    shown <- vapply(shown, format, character(1), scientific = 12, digits = 15)
  }
  if (length(places) > limit) {
    shown <- c(shown, paste(length(places) - limit, "more"))
  }
  last <- length(shown)
  if (last == 1) {
    return(paste(noun, shown))
  }
  paste0(
    noun, if (endsWith(noun, "s")) "es " else "s ", toString(shown[-last]), " and ",
    shown[last]
  )
}

backticked <- function(x) paste0("`", x, "`")

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    deparse(unname(x), control = NULL)
  } else {
    sprintf("an object of class <%s> and length %d", class(x)[1], length(x))
  }
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

is_whole <- function(x) x == trunc(x)

check_number <- function(x, arg, min = -Inf, max = Inf, whole = FALSE) {
  valid <- is_number(x) && x >= min && x <= max && (!whole || x == round(x))
  if (!valid) {
    wanted <- paste(c(
      if (whole) "one whole number" else "one number",
      if (max < Inf) {
        paste("from", min, "to", max)
      } else if (min > -Inf) {
        paste("of at least", min)
      }
    ), collapse = " ")
    abort_input(paste0("{.arg {arg}} must be ", wanted, ", not {describe(x)}."))
  }
  as.double(x)
}

check_count <- function(x, arg, min = 0, max = .Machine$integer.max) {
  as.integer(check_number(x, arg, min, max, whole = TRUE))
}

check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort_input("{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.")
  }
  isTRUE(x)
}

check_choice <- function(x, arg, choices) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  found <- if (rlang::is_string(x)) pmatch(x, choices) else NA
  if (is.na(found)) {
    abort_input(
      "{.arg {arg}} must be one of {.val {choices}}, not {describe(x)}."
    )
  }
  choices[found]
}

check_modulus <- function(modulus) {
  modulus <- check_count(modulus, "modulus", 2, 65535)
  divisors <- seq_len(floor(sqrt(modulus)))[-1]
  divisors <- divisors[modulus %% divisors == 0]
  if (length(divisors) > 0) {
    abort_input(
      "{.arg modulus} must be a prime, but {modulus} is divisible by \\
       {divisors[1]}.",
      i = "Use 2, 3, 5 or another prime below 65536."
    )
  }
  modulus
}

# Returns the arguments in `dots` if all of them are named and `allowed`.
check_dots <- function(dots, allowed = character()) {
  given <- rlang::names2(dots)
  if (any(given == "")) {
    abort_input(
      "Argument {which(given == '')[1]} in {.arg ...} has no name.",
      i = if (length(allowed) > 0) "{.arg ...} takes {.arg {allowed}}."
    )
  }
  unknown <- setdiff(given, allowed)
  if (length(unknown) > 0) {
    known <- setdiff(
      c(allowed, user_arguments(), names(formals(sys.function(-1)))), "..."
    )
    distance <- c(utils::adist(unknown[1], known), Inf)
    abort_input(
      "There is no argument {.arg {unknown[1]}} here.",
      i = if (min(distance) %in% 1:2) {
        "Did you mean {.arg {known[which.min(distance)]}}?"
      } else if (length(allowed) > 0) {
        "{.arg ...} takes {.arg {allowed}}."
      }
    )
  }
  if (anyDuplicated(given) > 0) {
    abort_input("{.arg {given[duplicated(given)][1]}} is given twice.")
  }
  dots
}

check_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort_input(
      "The package {.pkg {package}} is needed {purpose}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    )
  }
}

# Whole numbers from 1 to `size`, as integers.
check_indices <- function(x, arg, size, noun = "position") {
  if (!is.numeric(x)) {
    abort_input("{.arg {arg}} must be numbers, not {describe(x)}.")
  }
  fine <- length(x) == 0 || (!anyNA(x) && min(x) >= 1 && max(x) <= size &&
    (is.integer(x) || all(x == trunc(x))))
  if (!fine) {
    bad <- which(is.na(x) | x < 1 | x > size | x != trunc(x))
    abort_input(paste0(
      "{.arg {arg}} must hold whole numbers from 1 to {size}, but has ",
      name_places("value", x[bad]), " in ", name_places(noun, bad), "."
    ))
  }
  as.integer(x)
}

is_path <- function(x) rlang::is_string(x) && !is.object(x)
