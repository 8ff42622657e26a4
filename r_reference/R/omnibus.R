# Tests of the exponential against any other law. Each statistic takes y, the sorted sample over
# its mean.

kolmogorov_smirnov <- function(y) {
  steps <- seq_along(y) / length(y)
  max(steps - pexp(y), pexp(y) - (steps - 1 / length(y)))
}

cramer_von_mises <- function(y) {
  n <- length(y)
  1 / (12 * n) + sum((pexp(y) - (2 * (1:n) - 1) / (2 * n))^2)
}

anderson_darling <- function(y) {
  n <- length(y)
  -n - mean((2 * (1:n) - 1) * (pexp(y, log.p = TRUE) - rev(y)))
}

cox_oakes <- function(y) length(y) + sum((1 - y) * log(y))

baringhaus_henze <- function(y, a) {
  pair <- function(j, k) {
    s <- j + k + a
    (1 - j) * (1 - k) / s + (2 * j * k - j - k) / s^2 + 2 * j * k / s^3
  }
  sum(outer(y, y, pair)) / length(y)
}

residual_life_cvm <- function(y) {
  pair <- function(j, k) {
    2 - 3 * exp(-pmin(j, k)) - 2 * pmin(j, k) * (exp(-j) + exp(-k)) + 2 * exp(-pmax(j, k))
  }
  sum(outer(y, y, pair)) / length(y)
}
