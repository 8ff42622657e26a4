# The Weibull by maximum likelihood, with likelihood-ratio intervals.
# Its parameters are the logarithms of the shape and of the cumulative hazard at an `anchor` age,
# then the covariates' coefficients.

weibull_likelihood <- function(rows) {
  x <- standard_covariates(rows)
  rows <- as.list(rows)
  function(p, anchor) {
    log_cumulative <- function(t) p[2] + exp(p[1]) * (log(t) - log(anchor))
    log_likelihood(
      rows, function(t) ifelse(t > 0, exp(log_cumulative(t)), 0),
      function(t) p[1] - log(t) + log_cumulative(t), drop(x %*% p[-(1:2)])
    )
  }
}

# How far the k-th parameter can go to each side before its profile falls to the floor.
profile_limits <- function(likelihood, best, k, floor, sides = c(-1, 1), reach = 200) {
  vapply(sides, function(side) {
    profile <- profile_of(likelihood, best, k)
    crossing(function(value) max(profile(value) - floor, -1e3), best[k], side, reach)
  }, 0)
}

weibull_model <- function(rows, confidence_level) {
  anchored <- weibull_likelihood(rows)
  anchor <- median(middle_ages(rows)[has_failed(rows)])
  likelihood <- function(p) anchored(p, anchor)
  best <- maximise(likelihood, c(0, log(anchor * rough_rate(rows)), numeric(ncol(rows$x))))
  floor <- likelihood(best) - qchisq(confidence_level, 1) / 2
  # The age at which the cumulative hazard reaches a height. At 1, that is the scale.
  age_at <- function(height, p = best) anchor * exp((log(height) - p[2]) / exp(p[1]))
  age_interval <- function(height) {
    by_age <- function(p) anchored(replace(p, 2, log(height)), exp(p[2]))
    exp(profile_limits(by_age, replace(best, 2, log(age_at(height))), 2, floor))
  }
  list(
    likelihood = likelihood, best = best, floor = floor, shape = exp(best[1]), age_at = age_at,
    shape_interval = exp(profile_limits(likelihood, best, 1, floor, reach = 10)),
    age_interval = age_interval
  )
}

# On a grid the counts are divided for two doubts: when running units left, and whether the
# shortened intervals, which suit a constant hazard, suit this one.
weibull_rows <- function(rows) {
  rows <- divide_counts(widen_zeros(effective_rows(rows)), doubt_of(rows)^2)
  if (!isTRUE(attr(rows, "on_grid"))) return(rows)
  early <- rows[has_failed(rows) & rows$cell < max(rows$cell), ]
  bias <- sum(early$count * log(early$to / early$upper)) / sqrt(count_failures(rows))
  divide_counts(rows, max(max(weibull_model(rows, 0.95)$shape, 1) * bias, 1)^2)
}

weibull_fit <- function(time, event = NULL, confidence_level = 0.95, share = 0.1, ...) {
  rows <- weibull_rows(make_rows(time, event, ...))
  fit <- weibull_model(rows, confidence_level)
  list(
    shape = fit$shape, shape_interval = fit$shape_interval,
    scale = fit$age_at(1), scale_interval = fit$age_interval(1),
    life = fit$age_at(qexp(share)), life_interval = fit$age_interval(qexp(share)),
    hazard_ratios = ratio_table(rows, fit$likelihood, fit$best, confidence_level),
    fit_pvalue = weibull_check(rows, fit$shape)
  )
}

# Wald intervals for the covariates, whose coefficients are the last parameters.
ratio_table <- function(rows, likelihood, best, confidence_level) {
  if (ncol(rows$x) == 0) return(NULL)
  own <- seq(to = length(best), length.out = ncol(rows$x))
  unit <- attr(standard_covariates(rows), "scaled:scale")
  error <- sqrt(diag(solve(slopes(likelihood, best)$information)))[own]
  margin <- qnorm((1 + confidence_level) / 2) * error
  data.frame(
    ratio = exp(best[own] / unit), lower = exp((best[own] - margin) / unit),
    upper = exp((best[own] + margin) / unit), row.names = colnames(rows$x)
  )
}

# On the fitted Weibull's own clock the hazard is constant. This is the likelihood-ratio test of
# bends in its logarithm there, and also of a slope if the shape was `known`.
weibull_check <- function(rows, shape, known = FALSE) {
  ages <- c("entry", "lower", "upper")
  distinct <- sum(is.finite(unique(unlist(rows[ages]))))
  bends <- if (any(is_exact(rows))) 2 else min(2, distinct - 3)
  if (sum(rows$count * has_failed(rows)) < 10 || bends + known < 1) return(NULL)
  rows[ages] <- (rows[ages] / last_age(rows))^shape
  table <- node_table(rows)
  y <- log_axis(table, table$first - table$start)
  knots <- approx(table$shares, y, seq_len(bends) / (bends + 1) + 1e-12, ties = "ordered")$y
  straight <- fit_on_nodes(table, cbind(1, y)[, c(TRUE, !known), drop = FALSE], search = climb)
  bent <- fit_on_nodes(table, cbind(1, y, pmax(outer(y, knots, "-"), 0)), search = climb)
  pchisq(2 * (bent$peak - straight$peak), bends + known, lower.tail = FALSE)
}
