# Simulated p-values. They use R's own random numbers, so set.seed() repeats them.

# `observed` holds a score for each tail, and `simulated` a column of two for each resample.
simulated_tails <- function(observed, simulated) {
  defined <- simulated[, colSums(is.finite(simulated)) == 2, drop = FALSE]
  hits <- rowSums(defined >= observed - 1e-10 * pmax(abs(observed), 1e-3))
  structure((1 + hits) / (1 + ncol(defined)), n_resamples = ncol(defined))
}

# Exponential samples with the observed mean, so that a given turning point keeps its place.
exponential_sampler <- function(curve) {
  function() {
    time <- rexp(curve$n)
    resample <- empirical_curve(time * curve$mean / mean(time))
    resample$clock <- curve$clock
    resample
  }
}

# Exponential lifetimes at the given rates. A censored unit keeps its censoring time. A failed unit
# walks through the censoring times from its own time on, and stops at each with its hazard.
censored_lives <- function(sample, rate) {
  n <- length(sample$time)
  hazard <- censoring_hazard(sample)
  function() {
    limit <- ifelse(sample$failed, Inf, sample$time)
    for (k in seq_along(hazard$time)) {
      stops <- limit == Inf & sample$time <= hazard$time[k] & runif(n) < hazard$chance[k]
      limit[stops] <- hazard$time[k]
    }
    life <- sample$entry + rexp(n, rate)
    list(time = pmin(life, limit), failed = life <= limit, entry = sample$entry)
  }
}

bootstrap_sampler <- function(curve) {
  draw <- censored_lives(curve$sample, with(curve$sample, sum(failed) / sum(time - entry)))
  function() kaplan_meier_curve(draw())
}

# Scores by statistic, tail and resample; NA where a resample does not give one.
resampled_scores <- function(statistics, curve, n_resamples) {
  draw <- if (curve$complete) exponential_sampler(curve) else bootstrap_sampler(curve)
  scores <- array(NA_real_, c(length(statistics), 2, n_resamples))
  for (b in seq_len(n_resamples)) {
    resample <- draw()
    if (dies_early(resample)) next
    for (s in seq_along(statistics)) {
      if (length(resample$time) >= statistics[[s]]$least_failures) {
        scores[s, , b] <- statistics[[s]]$scores(resample)
      }
    }
  }
  scores
}

# The tails of several statistics, from one set of resamples.
resampled_tails <- function(statistics, curve, n_resamples) {
  scores <- resampled_scores(statistics, curve, n_resamples)
  lapply(seq_along(statistics), function(s) {
    simulated_tails(statistics[[s]]$scores(curve), matrix(scores[s, , ], 2))
  })
}
