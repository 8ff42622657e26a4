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

# A logarithm needs times above 0: the zeros are spread evenly below the first time that is.
without_zeros <- function(statistic) {
  function(y) {
    k <- sum(y == 0)
    y[seq_len(k)] <- y[k + 1] * seq_len(k) / (k + 1)
    statistic(y / mean(y))
  }
}

omnibus_statistics <- function(a) {
  list(
    KolmogorovSmirnov = kolmogorov_smirnov, CramerVonMises = cramer_von_mises,
    AndersonDarling = without_zeros(anderson_darling), CoxOakes = without_zeros(cox_oakes),
    BaringhausHenze = function(y) baringhaus_henze(y, a), ResidualLifeCvM = residual_life_cvm
  )
}

cox_oakes_score <- list(
  name = "CoxOakes", class = "wear-out", direction = 1,
  weight = function(u) u * (log(-log(u)) - digamma(1))
)

exponentiality_test <- function(time, event = NULL, statistic = "AndersonDarling",
                                alternative = "two.sided", method = c("simulation", "asymptotic"),
                                n_resamples = 9999, a = 1, ...) {
  method <- match.arg(method)
  name <- match.arg(statistic, names(omnibus_statistics(a)))
  directed <- name == "CoxOakes"
  if (is_interval_surv(time) || !is.null(list(...)$covariates)) {
    stopifnot("only CoxOakes has a weight for the score route" = directed)
    return(ageing_test(time, event, cox_oakes_score, alternative, method = "asymptotic", ...))
  }
  sample <- make_sample(time, event, ...)
  stopifnot(
    "the test needs at least 2 failures" = sum(sample$failed) >= 2,
    "only CoxOakes has a direction" = directed || alternative %in% c("two.sided", "any"),
    "only CoxOakes has a normal limit" = directed || method == "simulation"
  )
  formula <- omnibus_statistics(a)[[name]]
  value <- function(x) formula(sort.int(x) / mean(x))
  times <- spacings_curve(sample)$time
  seen <- value(times)
  z <- if (directed) seen / (pi * sqrt(length(times) / 6))
  tails <- if (method == "asymptotic") {
    pnorm(c(-z, z))
  } else {
    simulated <- replicate(n_resamples, value(rexp(length(times))))
    simulated_tails(c(seen, -seen), rbind(simulated, -simulated))
  }
  tail <- if (directed) {
    pick_tail(tails, alternative, c("wear-out", "early-failures"))
  } else {
    list(p = tails[[1]], alternative = "any")
  }
  new_htest(
    "Omnibus test of exponentiality", name, seen, z, tail, tails, method,
    if (is_complete(sample)) "none" else "spacings", length(sample$time),
    deparse1(substitute(time)), null_value = if (directed) 0
  )
}
