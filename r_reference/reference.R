# source() this file. It defines the functions named below and nothing else.
# They need the packages survival, gmp and Rmpfr.

local({
  sourced <- Filter(is.character, lapply(sys.frames(), function(frame) frame$ofile))
  if (length(sourced) == 0) stop("load this file with source(\"path/to/reference.R\")")
  this_file <- sourced[[length(sourced)]]
  # With chdir = TRUE a relative path no longer leads here, and the working directory does.
  folder <- if (file.exists(this_file)) dirname(this_file) else "."

  private <- new.env(parent = asNamespace("stats"))
  parts <- setdiff(list.files(folder, pattern = "[.]R$"), "reference.R")
  for (part in parts) sys.source(file.path(folder, part), envir = private)

  public <- c(
    "ageing_statistic", "ageing_test", "ageing_tests", "more_hnbue_test", "rimrl_tails",
    "monotone_evidence", "hazard_shape", "ttt_curve", "mean_residual_life", "exponential_fit",
    "replacement_age"
  )
  invisible(list2env(mget(public, envir = private), envir = parent.env(environment())))
})
