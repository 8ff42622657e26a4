# Tests for a turn in the mean residual life. Each integrates a polynomial B1 in S before the
# turning point and B2 after it. A polynomial is its coefficients of u, u^2, u^3 and u^4, and
# p is F at the turning point.

na_lee_polynomials <- function(p) list(c(1, -2, 0, 0), c(1 - 2 * (1 - p), 2, 0, 0))

guess_polynomials <- function(p) {
  list(
    c(2 / 3 - p + p^2 / 2, -1 + p - p^2 / 2, 0, 1 / 3),
    c(-1 / 6 + p / 2 - p^2 / 2 + p^3 / 3, 1 / 2 - p + p^2 / 2, 0, -1 / 3)
  )
}

guess_variance <- function(p) 1 / 210 - p / 30 + p^2 / 10 - p^3 / 6 + p^4 / 6 - p^5 / 15

trend_value <- function(curve, polynomials, tau) {
  b <- polynomials(1 - survival_at(curve, tau))
  polynomial <- function(k) function(u) u * (k[1] + u * (k[2] + u * (k[3] + u * k[4])))
  (area_of(curve, polynomial(b[[1]]), to = tau) + area_of(curve, polynomial(b[[2]]), from = tau)) /
    curve$mean
}

# Na and Lee's equation 3 integrates B(z)^2 / (z H) over z = exp(-t / mean), H being the share at
# risk. This returns the function that gives, for z between two limits, the 4 by 4 matrix of the
# integrals of z^(i + j - 1) / H.
risk_moments <- function(curve) {
  sample <- curve$sample
  ages <- sort.int(unique(c(0, sample$time, sample$entry)))
  at_risk <- number_at_risk(sample, ages[-1])
  inverse_share <- ifelse(at_risk > 0, curve$n / at_risk, 0)
  z <- exp(-ages / curve$mean)
  powers <- outer(1:4, 1:4, "+")
  function(lower, upper) {
    edges <- outer(pmin.int(pmax.int(z, lower), upper), 1:8, "^")
    widths <- edges[-length(z), , drop = FALSE] - edges[-1, , drop = FALSE]
    matrix((inverse_share %*% widths)[powers] / powers, 4)
  }
}

# The covariance of the statistics whose turning points have survival s1 and s2.
trend_covariance <- function(moments, polynomials, s1, s2) {
  early <- polynomials(1 - max(s1, s2))
  late <- polynomials(1 - min(s1, s2))
  between <- if (s1 == s2) 0 else early[[2]] %*% moments(min(s1, s2), max(s1, s2)) %*% late[[1]]
  drop(
    early[[1]] %*% moments(max(s1, s2), 1) %*% late[[1]] + between +
      early[[2]] %*% moments(0, min(s1, s2)) %*% late[[2]]
  )
}

# Failures at which F first reaches 10%, 11%, ... 90% of its last value, but not 0 or the end.
candidate_failures <- function(curve) {
  reached <- 1 - survival_at(curve, curve$time)
  targets <- 10:90 / 100 * max(reached)
  found <- unique(colSums(outer(reached, targets * (1 - tie_tolerance), "<")) + 1)
  found[curve$time[found] > 0 & curve$time[found] < curve$end]
}

trend_statistic <- function(polynomials, complete_variance, turning_point) {
  variance <- function(curve, tau, moments = risk_moments(curve)) {
    s <- survival_at(curve, tau)
    if (curve$complete && !is.null(complete_variance)) return(complete_variance(1 - s))
    trend_covariance(moments, polynomials, s, s)
  }
  if (is.null(turning_point)) return(searching_statistic(polynomials, variance))
  fixed <- normal_statistic(
    "idmrl", 1,
    value = function(curve) trend_value(curve, polynomials, curve$clock(turning_point)),
    null = 0, variance = function(curve) variance(curve, curve$clock(turning_point)),
    least_failures = 3
  )
  c(fixed, list(turning_point = turning_point))
}

searching_statistic <- function(polynomials, variance) {
  observe <- function(curve) {
    found <- candidate_failures(curve)
    delayedAssign("moments", risk_moments(curve))
    rows <- vapply(found, function(i) {
      value <- trend_value(curve, polynomials, curve$time[i])
      z <- standardise(value, function(curve) variance(curve, curve$time[i], moments), curve)
      c(value, z, curve$age[i])
    }, c(statistic = 0, z = 0, turning_point = 0))
    first_best <- function(z) which(!exceeds(max(z, -Inf, na.rm = TRUE), z))[1]
    rbind(class = rows[, first_best(rows["z", ])], dual = rows[, first_best(-rows["z", ])])
  }
  scores <- function(curve) c(1, -1) * observe(curve)[, "z"]
  list(
    class = "idmrl", null = function(n) 0, least_failures = 3, kaplan_meier = TRUE,
    observe = observe, scores = scores,
    limit = function(curve, n_resamples) {
      simulated_tails(scores(curve), simulate_search(curve, polynomials, n_resamples))
    }
  )
}

# The extremes of the candidates' z under their joint normal limit.
simulate_search <- function(curve, polynomials, n_resamples) {
  s <- survival_at(curve, curve$time[candidate_failures(curve)])
  moments <- risk_moments(curve)
  covariance <- matrix(0, length(s), length(s))
  for (i in seq_along(s)) {
    for (j in seq_len(i)) {
      covariance[i, j] <- covariance[j, i] <- trend_covariance(moments, polynomials, s[i], s[j])
    }
  }
  parts <- eigen(cov2cor(covariance), symmetric = TRUE)
  noise <- matrix(rnorm(length(s) * n_resamples), length(s))
  z <- parts$vectors %*% (sqrt(pmax(parts$values, 0)) * noise)
  rbind(apply(z, 2, max), -apply(z, 2, min))
}

trend_statistics <- list(
  NaLee = function(turning_point = NULL) {
    trend_statistic(na_lee_polynomials, NULL, turning_point)
  },
  GuessHollanderProschan = function(turning_point = NULL) {
    trend_statistic(guess_polynomials, guess_variance, turning_point)
  }
)
