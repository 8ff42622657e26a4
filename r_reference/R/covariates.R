# The score route when each unit has its own constant rate, exp(x'b). The clock weights time at
# risk by that rate, and the cells hold a hundredth of it each.

# The clock at some ages. A failure's expected time at risk is spread evenly over its interval.
rate_clock <- function(rows, rate, ages) {
  until <- function(ends) outer(ages, ends, pmin)
  within <- is_interval(rows)
  share <- vapply(rate[within] * (rows$upper - rows$lower)[within], mean_position, 0)
  sure <- until(rows$lower) - until(rows$entry)
  unsure <- until(rows$upper[within]) - until(rows$lower[within])
  drop(sure %*% (rows$count * rate) + unsure %*% ((rows$count * rate)[within] * share))
}

adjusted_model <- function(rows) {
  failures <- sum(rows$count[has_failed(rows)])
  if (failures < 2 * (ncol(rows$x) + 1)) stop("covariates need 2 failures for each parameter")
  best <- constant_fit(rows)
  log_rate <- drop(cbind(1, standard_covariates(rows)) %*% best)
  ages <- sort(unique(c(0, rows$entry, rows$lower, rows$upper[has_failed(rows)])))
  u <- rate_clock(rows, exp(log_rate), ages)
  u <- u / max(u)
  age_at <- function(at) approx(u, ages, at, ties = "ordered")$y
  cuts <- c(0, age_at(1:99 / 100), Inf)
  whole <- function(score) adjusted_score(rows, cuts, score$w((1:100 - 0.5) / 100), best)
  # Each side of a split has its own fit.
  sides <- function(s) {
    one <- function(part) adjusted_score(part, cuts, 1:100 / 100, constant_fit(part))
    lapply(split_rows(rows, age_at(s)), one)
  }
  list(
    rows = rows, clock = function(at) approx(ages, u, at)$y, age_at = age_at,
    rate_ratios = ratio_table(rows, constant_likelihood(rows), best, 0.95),
    test = function(score) whole(score)$values,
    split_scores = function(s) vapply(sides(s), function(side) discounted(side$values), 0),
    covariance = function(scores, splits = NULL) {
      found <- c(lapply(scores, whole), do.call(c, lapply(splits, sides)))
      crossprod(sqrt(rows$count) * sapply(found, function(one) one$by_unit))
    },
    bootstrap = function(scores, n_resamples) {
      seen <- whole(scores[[1]])$values[["statistic"]]
      stopifnot("the bootstrap needs one score function" = length(scores) == 1)
      adjusted_bootstrap(rows, exp(log_rate), cuts, scores[[1]], seen, n_resamples)
    }
  )
}

# A large correction for bias is itself in doubt, so it draws a side's z towards 0.
discounted <- function(values) {
  doubt <- 0.3 * max(abs(values[["null_value"]]) - 0.5, 0)
  sign(values[["z"]]) * max(abs(values[["z"]]) - doubt, 0)
}

cell_of <- function(ages, cuts) pmax(findInterval(ages * (1 - tie_tolerance), cuts), 1)

# The signed score statistic, and its z: that less its bias from fitting b, after McCullagh and
# Tibshirani.
adjusted_score <- function(rows, cuts, heights, best) {
  x <- cbind(1, standard_covariates(rows))
  log_rate <- drop(x %*% best)
  heights <- heights / max(abs(heights))
  points <- heights[cell_of(rows$lower[is_exact(rows)], cuts)]
  fit <- efficient_score(rows, cuts, heights, points, log_rate, x)
  units <- stepped_likelihood(rows, cuts, heights, points)
  in_rate <- derivatives_at_zero(function(s) units(log_rate + s, 0))
  in_theta <- derivatives_at_zero(function(s) units(log_rate, s))
  in_both <- derivatives_at_zero(function(s) units(log_rate + s, s))
  cross <- (in_both[, 2] - in_rate[, 2] - in_theta[, 2]) / 2
  explained <- drop(x %*% fit$projection)
  leverage <- rowSums((x %*% solve(fit$others)) * x)
  efficient <- in_theta[, 1] - explained * in_rate[, 1]
  terms <- efficient * (in_rate[, 1]^2 + in_rate[, 2] - in_rate[, 1]) -
    (cross - explained * in_rate[, 2])
  bias <- -sum(rows$count * leverage * terms) / 2 / sqrt(fit$information)
  statistic <- fit$score / sqrt(fit$information)
  values <- c(statistic = statistic, z = statistic - bias, null_value = bias)
  list(values = values, by_unit = efficient)
}

# The data before an age, and after it.
split_rows <- function(rows, age) {
  stopifnot("with covariates, shapes need exact times" = !any(is_interval(rows)))
  early <- late <- rows
  early$upper[rows$lower > age] <- Inf
  early[c("entry", "lower")] <- lapply(rows[c("entry", "lower")], pmin, age)
  late$upper[rows$lower <= age] <- Inf
  late[c("entry", "lower")] <- lapply(rows[c("entry", "lower")], pmax, age)
  list(early, late)
}

# Lives at the fitted rates, censored as on the Kaplan-Meier route. Each resample is refitted by a
# Poisson regression, for which the score and information are plain sums.
adjusted_bootstrap <- function(rows, rate, cuts, score, seen, n_resamples) {
  stopifnot("the bootstrap needs exact times" = !any(is_interval(rows)))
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
