# A sample is a list of three vectors, with one element for each unit: time, failed and entry.

tie_tolerance <- 1e-11

is_tied <- function(a, b) abs(a - b) <= tie_tolerance * pmax(abs(a), abs(b))

# a > b by more than rounding error.
exceeds <- function(a, b) a > b & !is_tied(a, b)

merge_ties <- function(x) {
  ranks <- order(x)
  for (k in seq_along(ranks)[-1]) {
    if (is_tied(x[ranks[k]], x[ranks[k - 1]])) x[ranks[k]] <- x[ranks[k - 1]]
  }
  x
}

make_sample <- function(time, event = NULL, entry = NULL, weights = NULL,
                        resolution = NULL, rounding = NULL) {
  if (inherits(time, "Surv")) {
    if (!is.null(event) || !is.null(entry)) stop("a Surv object carries its own events and entry")
    type <- attr(time, "type")
    if (!type %in% c("right", "counting")) stop("cannot use Surv data of type ", type)
    event <- time[, "status"]
    if (type == "counting") entry <- time[, "start"]
    time <- time[, if (type == "counting") "stop" else "time"]
  }
  n <- length(time)
  if (is.null(event)) event <- rep(1, n)
  if (is.null(entry)) entry <- rep(0, n)
  if (is.null(weights)) weights <- rep(1, n)
  stopifnot(
    "time must be finite numbers, none negative" = is.numeric(time) &&
      all(is.finite(time) & time >= 0),
    "event, entry and weights must be as long as time" =
      all(lengths(list(event, entry, weights)) == n),
    "event must be 1 or TRUE for a failure, 0 or FALSE otherwise" = all(event %in% c(0, 1)),
    "weights must be whole numbers" = all(weights >= 0 & weights == round(weights)),
    "entry must lie between 0 and time" = all(entry >= 0 & !exceeds(entry, time)),
    "no failure has a time above zero" = any(time > 0 & event == 1 & weights > 0)
  )
  rows <- rep(seq_len(n), weights)
  ages <- merge_ties(c(time[rows], entry[rows]))
  sample <- list(
    time = ages[seq_along(rows)], failed = event[rows] == 1, entry = ages[-seq_along(rows)]
  )
  if (any(sample$failed & sample$entry > 0 & sample$entry == sample$time)) {
    stop("a unit cannot fail at its own entry")
  }
  if (is_rounded(resolution)) spread_failures(sample, resolution, rounding) else sample
}

is_complete <- function(sample) all(sample$failed) && all(sample$entry == 0)

# A unit is at risk on (entry, time], and at age 0 if it was watched from new.
number_at_risk <- function(sample, ages) {
  entered <- outer(sample$entry, ages, "<") | sample$entry == 0
  colSums(entered & outer(sample$time, ages, ">="))
}
