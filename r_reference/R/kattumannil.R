# Kattumannil's Delta*: his equation 1, and section 5 under censoring.

# At each censoring time, the chance of being censored there. Failures at that time leave first.
censoring_hazard <- function(sample) {
  time <- sort(unique(sample$time[!sample$failed & sample$time > sample$entry]))
  if (any(!sample$failed & sample$time == 0)) time <- c(0, time)
  leaving <- outer(sample$time, time, "==") & (sample$entry == 0 | sample$entry < sample$time)
  exposed <- number_at_risk(sample, time) - colSums(leaving & sample$failed)
  list(time = time, chance = colSums(leaving & !sample$failed) / exposed)
}

# One over the chance that each failure was there to be seen.
inverse_probabilities <- function(curve) {
  sample <- curve$sample
  if (is_complete(sample)) return(rep(1, curve$n))
  # The paper has no late entry. The number at risk estimates n S(t-) times that chance.
  if (any(sample$entry > 0)) return(curve$n * curve$before / curve$at_risk)
  hazard <- censoring_hazard(sample)
  vapply(curve$time, function(t) 1 / prod(1 - hazard$chance[hazard$time < t]), numeric(1))
}

kattumannil <- function() {
  weight <- function(u) u / 2 - u^2
  normal_statistic(
    "rimrl", 1,
    value = function(curve) {
      n <- curve$n
      y <- curve$time
      stands_for <- inverse_probabilities(curve)
      pairs <- (outer(y, y, pmin.int) - outer(y, y, "+") / 4) * tcrossprod(stands_for)
      2 / (n * (n - 1)) * sum(pairs[lower.tri(pairs)]) / (sum(stands_for * y) / n)
    },
    null = 0, weight = weight,
    variance = function(curve) if (curve$complete) 1 / 12 else variance_from(weight)(curve),
    coefficients = function(n) (n - 2 * (1:n) + 1) / (2 * (n - 1))
  )
}

# P(Delta* > x) and P(Delta* <= x) for n exponential lifetimes.
# Delta* + 1/2 is the mean of n - 1 uniforms, so this is Irwin and Hall's alternating sum.
rimrl_tails <- function(x, n) {
  stopifnot(length(x) == 1, abs(x) <= 0.5, n >= 2)
  m <- n - 1
  bits <- 2 * m + 1200 # Terms stay below 4^m, and a double can be as small as 2^-1074.
  total <- (Rmpfr::mpfr(x, bits) + 0.5) * m
  k <- 0:floor(as.numeric(total))
  terms <- (-1)^k * Rmpfr::mpfr(gmp::chooseZ(m, k), bits) * (total - k)^m
  lower <- sum(terms) / Rmpfr::mpfr(gmp::factorialZ(m), bits)
  c(upper = as.numeric(1 - lower), lower = as.numeric(lower))
}
