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

polynomial <- function(k) function(u) u * (k[1] + u * (k[2] + u * (k[3] + u * k[4])))

trend_value <- function(curve, polynomials, tau) {
  b <- polynomials(1 - survival_at(curve, tau))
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

# Equation 3, split where the fitted exponential equals s, the curve at the turning point.
trend_variance <- function(moments, polynomials, s) {
  b <- polynomials(1 - s)
  drop(b[[1]] %*% moments(s, 1) %*% b[[1]] + b[[2]] %*% moments(0, s) %*% b[[2]])
}

trend_statistic <- function(polynomials, complete_variance, turning_point) {
  variance <- function(curve, tau, moments = risk_moments(curve)) {
    s <- survival_at(curve, tau)
    if (curve$complete && !is.null(complete_variance)) return(complete_variance(1 - s))
    trend_variance(moments, polynomials, s)
  }
  if (is.null(turning_point)) return(searching_statistic(polynomials, variance))
  fixed <- normal_statistic(
    "idmrl", 1,
    value = function(curve) trend_value(curve, polynomials, curve$clock(turning_point)),
    null = 0, variance = function(curve) variance(curve, curve$clock(turning_point)),
    least_failures = 3
  )
  c(fixed, list(turning_point = turning_point, polynomials = polynomials))
}

trend_statistics <- list(
  NaLee = function(turning_point = NULL) {
    trend_statistic(na_lee_polynomials, NULL, turning_point)
  },
  GuessHollanderProschan = function(turning_point = NULL) {
    trend_statistic(guess_polynomials, guess_variance, turning_point)
  }
)
