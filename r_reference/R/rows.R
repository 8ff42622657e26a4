# Data of any kind, as a data frame of rows: each stands for `count` units that came under
# observation at `entry` and failed in (lower, upper]. Equal ends are an exact time, and an infinite
# upper end is a unit still running. The matrix `x` holds the covariates.

make_rows <- function(time, event = NULL, entry = NULL, weights = NULL, covariates = NULL,
                      resolution = NULL, rounding = NULL) {
  if (is_interval_surv(time)) {
    if (!is.null(event)) stop("a Surv object carries its own events")
    rows <- interval_ends(time)
    rows$entry <- if (is.null(entry)) 0 else entry
    rows$lower <- pmax(rows$lower, rows$entry)
  } else {
    rows <- as_rows(make_sample(time, event, entry))
  }
  rows$count <- if (is.null(weights)) 1 else weights
  stopifnot(
    "ends must be in order, and not missing" = all(rows$lower <= rows$upper),
    "weights must be whole numbers" = all(rows$count >= 0 & rows$count == round(rows$count))
  )
  rows$x <- design_matrix(covariates, nrow(rows))
  kept <- rows$count > 0
  rows <- rows[kept, ]
  attr(rows, "covariates") <- lapply(as.data.frame(covariates), function(column) column[kept])
  if (!is_rounded(resolution)) return(rows)
  stopifnot(
    "intervals need no resolution" = !is_interval_surv(time),
    "with covariates, give rounded times as intervals" = is.null(covariates)
  )
  reading <- open_readings(make_sample(time, event, entry, weights), resolution, rounding)[1]
  structure(
    read_grid(rows, resolution, reading), on_grid = failures_on_grid(rows, resolution),
    doubt = leaving_doubt(rows, resolution, reading)
  )
}

# What every z is divided by, because rounded running units leave the time at risk in doubt.
doubt_of <- function(rows) max(attr(rows, "doubt"), 1)

# The same data, counting for less.
divide_counts <- function(rows, by) {
  rows$count <- rows$count / by
  rows
}

as_rows <- function(sample) {
  with(sample, data.frame(lower = time, upper = ifelse(failed, time, Inf), entry, count = 1))
}

is_interval_surv <- function(time) {
  inherits(time, "Surv") && attr(time, "type") %in% c("interval", "left")
}

# Status 0 is running, 1 exact, 2 left-censored and 3 an interval.
interval_ends <- function(surv) {
  first <- surv[, 1]
  status <- surv[, "status"]
  if (attr(surv, "type") == "left") status <- 2 - status
  data.frame(
    lower = ifelse(status == 2, 0, first),
    upper = ifelse(status == 0, Inf, ifelse(status == 3, surv[, 2], first))
  )
}

design_matrix <- function(covariates, n) {
  if (is.null(covariates)) return(matrix(0, n, 0))
  stopifnot("covariates must not be missing" = !anyNA(covariates))
  model.matrix(~., as.data.frame(covariates))[, -1, drop = FALSE]
}

# Covariates measured from the average unit, in standard deviations (the attribute "scaled:scale").
standard_covariates <- function(rows) {
  scale(rows$x, colSums(rows$count * rows$x) / sum(rows$count), apply(rows$x, 2, sd))
}

has_failed <- function(rows) is.finite(rows$upper)

count_failures <- function(rows) sum(rows$count[has_failed(rows)])

is_exact <- function(rows) rows$lower == rows$upper

is_interval <- function(rows) has_failed(rows) & !is_exact(rows)

last_age <- function(rows) max(rows$lower, rows$upper[has_failed(rows)])

# For a fitted density, a failure at 0 is one before the first positive age in the data.
widen_zeros <- function(rows) {
  ends <- c(rows$lower, rows$upper)
  rows$upper[rows$upper == 0] <- min(ends[ends > 0])
  rows
}

# The log chance of failing, given the hazard gathered.
log_failing <- function(x) if (is.complex(x)) log(1 - exp(-x)) else log(-expm1(-x))

# The log-likelihood of one unit of each row. `cumulative` and `log_hazard` are functions of age,
# and `effect` is the logarithm of the factor by which each row's covariates multiply the hazard.
unit_likelihoods <- function(rows, cumulative, log_hazard, effect) {
  exact <- is_exact(rows)
  within <- is_interval(rows)
  so_far <- cumulative(rows$lower)
  terms <- -exp(effect) * (so_far - cumulative(rows$entry))
  terms[exact] <- terms[exact] + log_hazard(rows$lower[exact]) + effect[exact]
  risked <- exp(effect[within]) * (cumulative(rows$upper[within]) - so_far[within])
  replace(terms, within, terms[within] + log_failing(risked))
}

log_likelihood <- function(rows, ...) sum(rows$count * unit_likelihoods(rows, ...))

# The parameters are the logarithm of a constant rate, then the covariates' coefficients.
constant_likelihood <- function(rows) {
  x <- standard_covariates(rows)
  function(p) log_likelihood(rows, function(t) exp(p[1]) * t, function(t) p[1], drop(x %*% p[-1]))
}

constant_fit <- function(rows) {
  maximise(constant_likelihood(rows), c(log(rough_rate(rows)), numeric(ncol(rows$x))))
}

# Failures over the time at risk, as if each were in the middle of its interval: a place to start.
rough_rate <- function(rows) {
  sum(rows$count * has_failed(rows)) / sum(rows$count * (middle_ages(rows) - rows$entry))
}

middle_ages <- function(rows) ifelse(has_failed(rows), (rows$lower + rows$upper) / 2, rows$lower)
