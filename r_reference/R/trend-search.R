# The search for a turning point, with p-values that pay for it.

search_targets <- 10:90 / 100

# Failures at which F first reaches each of those shares of its last value, but not 0 or the end.
candidate_failures <- function(curve) {
  reached <- 1 - survival_at(curve, curve$time)
  targets <- search_targets * max(reached)
  found <- unique(colSums(outer(reached, targets * (1 - tie_tolerance), "<")) + 1)
  found[curve$time[found] > 0 & curve$time[found] < curve$end]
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

# The extremes of the candidates' z under their joint normal limit, whose covariances are the
# integrals of one candidate's B(S) times another's against dC. Without censoring the limit is
# known: every target is met exactly, and dC is du / u^2. Otherwise dC is Kumazawa's estimate.
simulate_search <- function(curve, polynomials, n_resamples) {
  if (curve$complete) {
    s <- 1 - search_targets
    u <- (1:2000 - 0.5) / 2000
    steps <- 1 / u^2
  } else {
    s <- survival_at(curve, curve$time[candidate_failures(curve)])
    u <- curve$before
    steps <- variance_steps(curve)
  }
  weights <- vapply(s, function(level) {
    b <- polynomials(1 - level)
    ifelse(u > level, polynomial(b[[1]])(u), polynomial(b[[2]])(u)) * sqrt(steps)
  }, u)
  parts <- eigen(cov2cor(crossprod(weights)), symmetric = TRUE)
  noise <- matrix(rnorm(length(s) * n_resamples), length(s))
  z <- parts$vectors %*% (sqrt(pmax(parts$values, 0)) * noise)
  rbind(apply(z, 2, max), -apply(z, 2, min))
}
