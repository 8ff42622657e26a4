# Kumazawa's N3 (5.2.3), whose limit is not normal.

# The supremum and the infimum of S(t) - (area beyond t) / mean. That rises along each flat piece,
# so both are found at the ends of the pieces.
excursions <- function(curve) {
  beyond <- c(tail_integrals(curve), 0) / curve$mean
  at_start <- curve$level - beyond[-length(beyond)]
  at_end <- curve$level - beyond[-1]
  c(max(at_end), min(at_start))
}

standard_excursions <- function(curve) {
  standardise(excursions(curve), variance_from(identity), curve)
}

# Theorem 5.2.2, with W run on the ratio of variances, at the estimated variance function.
# The limit is continuous: between two failures it is a Brownian bridge, whose maximum is drawn.
simulate_excursions <- function(curve, n_resamples) {
  steps <- curve$before^2 * variance_steps(curve)
  steps <- steps / sum(steps)
  highest <- function(path) {
    max(path[-1] + (sqrt(diff(path)^2 + 2 * steps * rexp(length(steps))) - diff(path)) / 2)
  }
  replicate(n_resamples, {
    w <- cumsum(rnorm(length(steps), sd = sqrt(steps)))
    path <- c(0, w - (1 - curve$after) * w[length(w)])
    c(highest(path), highest(-path))
  })
}

kumazawa_n3 <- function() {
  scores <- function(curve) c(1, -1) * standard_excursions(curve)
  list(
    class = "nbue", null = function(n) 0, least_failures = 2, kaplan_meier = TRUE,
    settled_from = large_sample,
    observe = function(curve) {
      z <- standard_excursions(curve)
      larger <- if (isTRUE(exceeds(-z[2], z[1]))) z[2] else z[1]
      cbind(statistic = c(class = 1, dual = 1) * excursions(curve), z = larger)
    },
    scores = scores,
    limit = function(curve, seen, n_resamples) {
      if (curve$complete) return(exp(-2 * scores(curve)^2))
      simulated_tails(scores(curve), simulate_excursions(curve, n_resamples))
    }
  )
}
