# Checks the build through R's own logic, as it runs on Unix and on Windows. Both must
# make the same objects, these must hold each source file once, and make must know every
# file that an object includes.
setwd("src")
sources <- list.files(pattern = "[.]cpp$")

# The command that R would give to make, with the platform and system() replaced.
make_command <- function(os) {
  command <- NULL
  build <- tools:::.shlib_internal
  environment(build) <- list2env(parent = asNamespace("tools"), list(
    .Platform = utils::modifyList(.Platform, list(OS.type = os)),
    system = function(line, ...) {
      command <<- c(command, line)
      0L
    }
  ))
  build(c("-o", "barmatch.so", sources))
  command[grepl("SHLIB=", command)][1]
}

words <- function(text) unlist(strsplit(trimws(text), "[ \\\\]+"))

commands <- vapply(c("unix", "windows"), make_command, "")
objects <- lapply(sub(".*OBJECTS=['\"]([^'\"]*)['\"].*", "\\1", commands), words)
stopifnot(
  "a platform does not read src/Makevars" = grepl("-f ['\"]Makevars['\"]", commands),
  "the platforms make different objects" = identical(objects$unix, objects$windows),
  "a file of src/ is not built" = setequal(objects$unix, sub("cpp$", "o", sources))
)

known <- suppressWarnings(system(paste(commands[["unix"]], "-npq 2>&1"), intern = TRUE))
built <- NULL
for (source in sources) {
  rule <- system(paste("g++ -std=c++17 -I. -MM -MG", source), intern = TRUE)
  included <- Filter(file.exists, words(rule)[-1])
  object <- sub("cpp$", "o", source)
  unknown <- setdiff(
    included, c(source, words(known[startsWith(known, paste0(object, ":"))]))
  )
  if (length(unknown) > 0) {
    stop("src/Makevars does not say that ", object, " needs ", toString(unknown))
  }
  built <- c(built, grep("[.]cpp$", included, value = TRUE))
}
stopifnot(
  "a source file is built twice, or not at all" =
    identical(sort(built), sort(list.files(pattern = "[.]cpp$", recursive = TRUE)))
)
cat("Unix and Windows build the same", length(sources), "objects.\n")
