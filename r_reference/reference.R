# To use the package without installing it, source() this file. It defines what NAMESPACE exports.
# They need the packages survival, gmp and Rmpfr.

local({
  sourced <- Filter(is.character, lapply(sys.frames(), function(frame) frame$ofile))
  if (length(sourced) == 0) stop("load this file with source(\"path/to/reference.R\")")
  this_file <- sourced[[length(sourced)]]
  # With chdir = TRUE a relative path no longer leads here, and the working directory does.
  folder <- if (file.exists(this_file)) dirname(this_file) else "."

  private <- new.env(parent = asNamespace("stats"))
  for (part in list.files(file.path(folder, "R"), full.names = TRUE)) sys.source(part, private)

  folder <- normalizePath(folder)
  public <- parseNamespaceFile(basename(folder), dirname(folder))$exports
  invisible(list2env(mget(public, envir = private), envir = parent.env(environment())))
})
