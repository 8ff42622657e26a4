# Hassan's comparison of two samples: as printed, and made free of scale.
# Each measure returns its value and its estimated variance.

# 1 - E[X^2] / (2 mu^2), or exp(-age / mu) - E[(X - age)+] / mu. `a` is the measure's derivative
# in the cumulative hazard at each failure: a step there scales down all of the curve beyond it.
# `tilt` times the mean is taken off the first.
scaled_measure <- function(curve, age, tilt) {
  mu <- curve$mean
  area <- tail_integrals(curve)[-1]
  if (is.null(age)) {
    moment <- tail_integrals(curve, function(t) t^2 / 2)
    value <- 1 - moment[1] / mu^2 - tilt * mu
    a <- moment[-1] / mu^2 - 2 * moment[1] * area / mu^3 + tilt * area
  } else {
    excess <- tail_integrals(curve, function(t) pmax(t - age, 0))
    value <- exp(-age / mu) - excess[1] / mu
    a <- excess[-1] / mu - (exp(-age / mu) * age + excess[1]) * area / mu^2
  }
  c(value, kumazawa_variance(curve, a) / curve$n)
}

# Equations 2 and 4, with the variances of Theorems 1 and 2 under the empirical distribution.
published_measure <- function(x, age) {
  n <- length(x)
  spread <- function(v) mean((v - mean(v))^2) / n
  if (!is.null(age)) return(c((exp(-age) - 1) * mean(x - 1), spread((exp(-age) - 1) * (x - 1))))
  products <- tcrossprod(x)
  cross <- (sum(products) - sum(diag(products))) / (n * (n - 1))
  c((mean(x) - cross) / mean(x)^2, spread(2 * mean(x) - x^2 - mean(x^2)))
}

# The last time, or the first at which few units are left and censoring has taken most of those
# that the curve says are alive.
reach_of <- function(sample) {
  n <- length(sample$time)
  curve <- kaplan_meier_curve(sample)
  for (t in sort(sample$time)) {
    left <- sum(sample$time > t)
    if (left^2 < n && 3 * left < n * survival_at(curve, t) * (1 - 1e-9)) break
  }
  t
}

# The difference of the measures, and its z. A finite horizon cuts both curves.
compare_samples <- function(samples, age, variant, horizon, tilt = 0) {
  end <- min(horizon, max(samples[[1]]$time), max(samples[[2]]$time))
  measures <- vapply(samples, function(sample) {
    if (variant == "published") return(published_measure(sample$time, age))
    curve <- if (is.finite(horizon)) kaplan_meier_curve(sample, end) else curve_of(sample)
    scaled_measure(curve, age, tilt)
  }, numeric(2))
  difference <- measures[1, 1] - measures[1, 2]
  sigma <- sqrt(sum(measures[2, ]))
  if (variant == "scaled" && isTRUE(sigma < negligible)) sigma <- NaN
  c(statistic = difference, z = difference / sigma)
}

# The samples as they are compared: with their horizon, and the tilt and slack of matched scales.
cut_samples <- function(samples, complete, age, resolution) {
  if (complete || !is.null(age)) {
    horizon <- if (complete) Inf else min(vapply(samples, reach_of, numeric(1)))
    if (!is.null(age) && age >= horizon) stop("age must be below the horizon, ", horizon)
    return(list(samples = samples, horizon = horizon, tilt = 0, slack = 0))
  }
  cut <- match_scales(samples)
  if (is.null(cut)) stop("the samples have no failures in a stage of life that they share")
  if (is_rounded(resolution)) cut$slack <- cut$slack + grid_slack(samples, cut$z, resolution)
  c(cut, horizon = 1)
}

permutation_tails <- function(samples, compare, rescale, slack, n_resamples) {
  observed <- compare(samples)[["z"]]
  if (rescale) {
    for (k in 1:2) samples[[k]]$time <- samples[[k]]$time / mean(samples[[k]]$time)
  }
  pooled <- Map(c, samples[[1]], samples[[2]])
  z <- replicate(n_resamples, {
    first <- sample.int(length(pooled$time), length(samples[[1]]$time))
    compare(list(lapply(pooled, `[`, first), lapply(pooled, `[`, -first)))[["z"]]
  })
  simulated_tails(c(1, -1) * observed - slack, rbind(z, -z))
}

# Test whether the sample x is more HNBUE than the sample y, overall or at an age.
# Returns an htest.
more_hnbue_test <- function(x, y, event_x = NULL, event_y = NULL, age = NULL,
                            variant = c("scaled", "published"), alternative = "more-hnbue",
                            method = c("auto", "simulation", "asymptotic"), n_resamples = 9999,
                            weights_x = NULL, weights_y = NULL, resolution = NULL,
                            rounding = NULL) {
  data_name <- paste(deparse1(substitute(x)), "and", deparse1(substitute(y)))
  variant <- match.arg(variant)
  method <- match.arg(method)
  samples <- list(
    make_sample(x, event_x, NULL, weights_x, resolution, rounding),
    make_sample(y, event_y, NULL, weights_y, resolution, rounding)
  )
  failures <- min(sum(samples[[1]]$failed), sum(samples[[2]]$failed))
  settled <- variant == "published" || failures > large_sample
  if (method == "auto") method <- if (settled) "asymptotic" else "simulation"
  complete <- all(vapply(samples, is_complete, NA))
  stopifnot(
    "late entry is not supported" = all(c(samples[[1]]$entry, samples[[2]]$entry) == 0),
    "each sample needs two failures" = failures > 1,
    "the published variant needs complete data" = complete || variant == "scaled"
  )
  cut <- cut_samples(samples, complete, age, resolution)
  samples <- cut$samples
  slack <- cut$slack
  compare <- function(samples) compare_samples(samples, age, variant, cut$horizon, cut$tilt)
  seen <- compare(samples)
  if (!all(is.finite(seen))) stop("the difference cannot be standardised on these samples")
  tails <- if (method == "asymptotic") {
    pnorm(c(-1, 1) * seen[["z"]] + slack)
  } else {
    rescale <- complete && is.null(age) && variant == "scaled"
    permutation_tails(samples, compare, rescale, slack, n_resamples)
  }
  new_htest(
    paste("Two-sample HNBUE test,", variant), "difference", seen[["statistic"]], seen[["z"]],
    pick_tail(tails, alternative, c("more-hnbue", "less-hnbue")), tails, method,
    if (complete) "none" else "kaplan-meier",
    length(samples[[1]]$time) + length(samples[[2]]$time), data_name, null_value = 0
  )
}
