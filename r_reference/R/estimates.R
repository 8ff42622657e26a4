# The estimates that docs/methods/estimates.md describes. Each returns a list with the attributes
# named there. `...` takes entry, weights, resolution and rounding.

# The distinct failure ages, with survfit's counts and curve there, and the ages observed.
failure_table <- function(sample, confidence_level = 0.95) {
  curve <- kaplan_meier_curve(sample)
  refuse_early_death(curve)
  fit <- survival_fit(sample, conf.type = "log-log", conf.int = confidence_level)
  rows <- fit$n.event > 0
  list(
    curve = curve, time = fit$time[rows], deaths = fit$n.event[rows], at_risk = fit$n.risk[rows],
    lower = fit$lower[rows], upper = fit$upper[rows],
    start = min(sample$entry), horizon = min(curve$time[curve$after == 0], curve$end)
  )
}

simulated_quantile <- function(x, level) sort(x)[ceiling(level * (length(x) + 1) - 1e-9)]

series_quantile <- function(cdf, level) {
  uniroot(function(x) cdf(x) - level, c(0.2, 10), tol = 1e-14)$root
}

# The scaled total time on test, with a band that holds it under a constant hazard.
ttt_curve <- function(time, event = NULL, confidence_level = 0.95, n_resamples = 9999, ...) {
  sample <- make_sample(time, event, ...)
  spacings <- spacings_of(sample)
  m <- length(spacings$size)
  shares <- 0:m / m
  scaled <- c(0, cumsum(spacings$size)) / sum(spacings$size)
  half_width <- if (m > 1000) {
    kolmogorov <- function(x) sum((-1)^(-100:100) * exp(-2 * (-100:100)^2 * x^2))
    series_quantile(kolmogorov, confidence_level) / sqrt(m) - 2 / (3 * m)
  } else {
    # Under the null the scaled totals are the order statistics of m - 1 uniforms.
    uniforms <- matrix(runif((m - 1) * n_resamples), m - 1)
    uniforms[] <- uniforms[order(col(uniforms), uniforms)]
    simulated_quantile(apply(abs(uniforms - shares[2:m]), 2, max), confidence_level)
  }
  list(
    shares = shares, time_on_test = scaled, ages = c(min(sample$entry), spacings$to),
    distance = max(abs(scaled - shares)), half_width = half_width,
    lower = pmax(shares - half_width, 0), upper = pmin(shares + half_width, 1)
  )
}

# The mean residual life, with Hall and Wellner's band.
mean_residual_life <- function(time, event = NULL, confidence_level = 0.95, ...) {
  table <- failure_table(make_sample(time, event, ...))
  remaining <- function(ages) vapply(ages, function(age) area_of(table$curve, from = age), 0)
  ages <- unique(c(table$start, table$time[table$time < table$horizon]))
  survival <- survival_at(table$curve, ages)
  life <- remaining(ages) / survival
  restricted <- survival_at(table$curve, table$horizon) > 0

  r <- sum(table$deaths)
  terms <- with(table, remaining(time)^2 * deaths / (at_risk * (at_risk - deaths)))
  standard_error <- sqrt(r / (r - 1) * sum(terms[table$at_risk > table$deaths]))
  # The chance that a Brownian motion stays within x of 0 until time 1, by reflection.
  stays_within <- function(x) sum((-1)^(-50:50) * diff(pnorm((2 * (-50:51) - 1) * x)))
  margin <- series_quantile(stays_within, confidence_level) * standard_error / survival
  list(
    ages = ages, residual_life = life, horizon = table$horizon, restricted = restricted,
    standard_error = standard_error, lower = pmax(life - margin, 0),
    upper = pmin(life + margin, if (restricted) table$horizon - ages else Inf)
  )
}

# The Kaplan-Meier curve with survfit's log-log interval, and the fitted exponential.
exponential_fit <- function(time, event = NULL, confidence_level = 0.95, ...) {
  if (is_interval_surv(time)) {
    return(interval_exponential_fit(make_rows(time, event, ...), confidence_level))
  }
  sample <- make_sample(time, event, ...)
  table <- failure_table(sample, confidence_level)
  rate <- sum(sample$failed) / sum(sample$time - sample$entry)
  ages <- unique(c(table$start, table$time, table$horizon))
  survival <- survival_at(table$curve, ages)
  limit <- function(at_failures) {
    ifelse(survival %in% c(0, 1), survival, c(1, at_failures)[findInterval(ages, table$time) + 1])
  }
  list(
    rate = rate, mean = 1 / rate, ages = ages, survival = survival, lower = limit(table$lower),
    upper = limit(table$upper), fitted = pexp(ages - table$start, rate, lower.tail = FALSE)
  )
}
