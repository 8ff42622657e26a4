# The search for a turning point, with p-values that pay for it.

search_targets <- 10:90 / 100

# Failures at which F first reaches each of those shares of its last value, but not 0 or the end.
candidate_failures <- function(curve) {
  reached <- 1 - survival_at(curve, curve$time)
  targets <- search_targets * max(reached)
  found <- unique(colSums(outer(reached, targets * (1 - tie_tolerance), "<")) + 1)
  found[curve$time[found] > 0 & curve$time[found] < curve$end]
}

first_best <- function(z) which(!exceeds(max(z, -Inf, na.rm = TRUE), z))[1]

searching_statistic <- function(polynomials, variance) {
  observe <- function(curve) {
    found <- candidate_failures(curve)
    delayedAssign("moments", risk_moments(curve))
    rows <- vapply(found, function(i) {
      value <- trend_value(curve, polynomials, curve$time[i])
      z <- standardise(value, function(curve) variance(curve, curve$time[i], moments), curve)
      c(value, z, curve$age[i])
    }, c(statistic = 0, z = 0, turning_point = 0))
    rbind(class = rows[, first_best(rows["z", ])], dual = rows[, first_best(-rows["z", ])])
  }
  scores <- function(curve) c(1, -1) * observe(curve)[, "z"]
  list(
    class = "idmrl", null = function(n) 0, least_failures = 3, kaplan_meier = TRUE,
    settled_from = large_sample, polynomials = polynomials, observe = observe, scores = scores,
    limit = function(curve, seen, n_resamples) {
      simulated_tails(c(1, -1) * seen[, "z"], simulate_search(curve, polynomials, n_resamples))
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
  extremes(joint_normals(crossprod(weights), n_resamples))
}

# Standard normals, a row for each, with the correlations of a covariance matrix.
joint_normals <- function(covariance, n_resamples) {
  # An observed information can be zero or negative; such a score is left out of the law.
  usable <- diag(covariance) > 0
  covariance[!usable, ] <- covariance[, !usable] <- 0
  diag(covariance)[!usable] <- 1
  parts <- eigen(cov2cor(covariance), symmetric = TRUE)
  noise <- matrix(rnorm(nrow(covariance) * n_resamples), nrow(covariance))
  root <- t(t(parts$vectors) * sqrt(abs(parts$values)))
  ifelse(usable, 1, NA) * (root / sqrt(rowSums(root^2))) %*% noise
}

extremes <- function(z) rbind(apply(z, 2, max, na.rm = TRUE), apply(-z, 2, max, na.rm = TRUE))
