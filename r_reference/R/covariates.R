# What fitting the covariates' coefficients does to the score.

# Its bias, after McCullagh and Tibshirani. `fit` is from efficient_score().
score_bias <- function(rows, cuts, heights, log_rate, x, fit) {
  size <- max(abs(heights))
  units <- stepped_likelihood(rows, cuts, heights / size)
  in_rate <- derivatives_at_zero(function(s) units(log_rate + s, 0))
  in_theta <- derivatives_at_zero(function(s) units(log_rate, s))
  in_both <- derivatives_at_zero(function(s) units(log_rate + s, s))
  cross <- (in_both[, 2] - in_rate[, 2] - in_theta[, 2]) / 2
  explained <- drop(x %*% fit$projection) / size
  leverage <- rowSums((x %*% solve(fit$others)) * x)
  efficient <- in_theta[, 1] - explained * in_rate[, 1]
  terms <- efficient * (in_rate[, 1]^2 + in_rate[, 2] - in_rate[, 1]) -
    (cross - explained * in_rate[, 2])
  -size * sum(rows$count * leverage * terms) / 2
}

# Lives at the fitted rates, censored as on the Kaplan-Meier route. Each resample is refitted by a
# Poisson regression, for which the score and information are plain sums.
adjusted_bootstrap <- function(rows, rate, cuts, score, seen, n_resamples) {
  stopifnot("intervals are tested by the normal limit only" = !any(is_interval(rows)))
  cuts[length(cuts)] <- Inf
  units <- rep(seq_len(nrow(rows)), rows$count)
  sample <- with(rows[units, ], list(time = lower, failed = is.finite(upper), entry = entry))
  x <- cbind(1, rows$x)[units, ]
  draw <- censored_lives(sample, rate[units])
  before_entry <- time_in_cells(sample$entry, cuts)
  simulated <- replicate(n_resamples, {
    new <- draw()
    offset <- log(new$time - new$entry)
    fitted <- glm.fit(x, new$failed, family = poisson(), offset = offset)$fitted.values
    expected <- fitted / exp(offset) * (time_in_cells(new$time, cuts) - before_entry)
    shares <- proportions(colSums(expected))
    w <- score$w(pmin(cumsum(shares) - shares / 2, 1 - 1e-9))
    cross <- crossprod(x, expected %*% w)
    information <- sum(expected %*% w^2) - sum(cross * solve(crossprod(x, fitted * x), cross))
    (sum(w[cell_of(new$time[new$failed], cuts)]) - sum(expected %*% w)) / sqrt(information)
  })
  both <- c(statistic = seen, z = (seen - mean(simulated)) / sd(simulated))
  list(
    seen = rbind(both, both), null_value = rep(mean(simulated), 2), method = "simulation",
    tails = simulated_tails(c(seen, -seen), rbind(simulated, -simulated))
  )
}
