file_of <- function(lines, encoding = "UTF-8", eol = "\n", bom = FALSE,
                    extension = ".txt", frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = extension, .local_envir = frame)
  text <- paste0(if (bom) "\ufeff", paste0(lines, eol, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], file)
  file
}
