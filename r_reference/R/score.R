# The score route: a statistic's weight gives a function w of the total-time-on-test clock u, and
# the test is of theta = 0 in the hazard exp(x'b + theta w). A score function is a list of `w` and
# the `split` where it may jump.

takes_score_route <- function(time, method, censoring, resolution = NULL, covariates = NULL, ...) {
  is_interval_surv(time) || !is.null(covariates) ||
    (is_rounded(resolution) && method == "auto" && censoring == "auto")
}

score_function <- function(statistic, split = NULL) {
  if (!is.null(statistic$polynomials)) {
    b <- lapply(statistic$polynomials(split), polynomial)
    w <- function(u) -ifelse(u < split, b[[1]](1 - u), b[[2]](1 - u)) / (1 - u)
    return(list(w = w, split = split))
  }
  if (is.null(statistic$weight)) stop(statistic$name, " has no weight for the score route")
  list(w = function(u) statistic$direction * statistic$weight(1 - u) / (1 - u))
}

score_test <- function(statistic, model, method, n_resamples) {
  tau <- statistic$turning_point
  searched <- !is.null(statistic$polynomials) && is.null(tau)
  splits <- if (searched) seq(10, 90, by = 5) / 100 else list(if (!is.null(tau)) model$clock(tau))
  scores <- lapply(splits, function(split) score_function(statistic, split))
  seen <- t(vapply(scores, model$test, c(statistic = 0, z = 0, null_value = 0)))
  if (all(is.na(seen[, "z"]))) stop("the data hold no information on ", statistic$name)
  best <- c(first_best(seen[, "z"]), first_best(-seen[, "z"]))
  found <- list(
    statistic = statistic, seen = seen[best, c("statistic", "z")], n = sum(model$rows$count),
    null_value = seen[best, "null_value"], rate_ratios = model$rate_ratios,
    method = "asymptotic", tails = pnorm(c(-1, 1) * seen[best, "z"])
  )
  if (searched) {
    found$seen <- cbind(found$seen, turning_point = model$age_at(splits[best]))
    z <- joint_normals(model$covariance(scores[!is.na(seen[, "z"])]), n_resamples)
    found$tails <- simulated_tails(c(1, -1) * seen[best, "z"], extremes(z))
  }
  if (method == "exact") stop("the score route has no exact p-value")
  resampled <- if (method == "simulation") model$bootstrap(scores, n_resamples)
  replace(found, names(resampled), resampled)
}

# The time spent in each cell (a column) up to each age (a row).
time_in_cells <- function(ages, cuts) {
  pmax(outer(ages, cuts[-1], pmin) - rep(cuts[-length(cuts)], each = length(ages)), 0)
}

# A failure at a cut belongs to the cell before.
cell_of <- function(ages, cuts) pmax(findInterval(ages * (1 - tie_tolerance), cuts), 1)

# Each unit's log-likelihood as a function of its log rate and of theta. w has its `heights` on the
# cells between the cuts.
stepped_likelihood <- function(rows, cuts, heights) {
  points <- heights[cell_of(rows$lower[is_exact(rows)], cuts)]
  ages <- unique(c(rows$entry, rows$lower, rows$upper[has_failed(rows)]))
  spent <- time_in_cells(ages, cuts)
  rows <- as.list(rows)
  function(log_rate, theta) {
    gathered <- drop(spent %*% exp(theta * heights))
    cumulative <- function(t) gathered[match(t, ages)]
    unit_likelihoods(rows, cumulative, function(t) theta * points, log_rate)
  }
}

# The score for theta and its information, allowing for the fit of the other parameters, and the
# coefficients by which that takes them out of w. `x` has a column for each of them.
efficient_score <- function(rows, cuts, heights, log_rate, x) {
  size <- max(abs(heights))
  units <- stepped_likelihood(rows, cuts, heights / size)
  likelihood <- function(p) sum(rows$count * units(log_rate + drop(x %*% p[-1]), p[1]))
  at_fit <- slopes(likelihood, numeric(ncol(x) + 1))
  i <- at_fit$information
  projection <- solve(i[-1, -1], i[-1, 1])
  list(
    score = size * at_fit$gradient[1],
    information = size^2 * (i[1, 1] - sum(i[1, -1] * projection)),
    projection = size * projection, others = i[-1, -1]
  )
}
