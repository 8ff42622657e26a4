# A curve lists the failures one at a time, ties included:
#   time, at_risk    each failure's time and the number at risk just before it
#   before, after    the survival curve on either side of it
#   from, to, level  the flat pieces of the curve, up to the last time `end`
#   complete         whether it is the empirical curve of a complete sample
#   age, clock       the failures' ages, and the map from age to `time` (see spacings.R)

new_curve <- function(sample, time, at_risk, after, complete, end = max(sample$time)) {
  level <- c(1, after)
  from <- c(0, time)
  to <- c(time, end)
  list(
    sample = sample, n = length(sample$time), time = time, at_risk = at_risk,
    before = level[seq_along(time)], after = after, from = from, to = to, level = level,
    end = end, mean = sum(level * (to - from)), complete = complete, age = time, clock = identity
  )
}

empirical_curve <- function(time) {
  n <- length(time)
  sample <- list(time = sort.int(time), failed = rep(TRUE, n), entry = rep(0, n))
  new_curve(sample, sample$time, at_risk = n:1, after = (n:1 - 1) / n, complete = TRUE)
}

survival_fit <- function(sample, ...) {
  outcome <- if (all(sample$entry == 0)) {
    survival::Surv(sample$time, sample$failed)
  } else {
    # Surv() wants start < stop, and a unit watched from new may fail at age 0.
    start <- ifelse(sample$entry == 0, -1, sample$entry)
    seen <- start < sample$time
    survival::Surv(start[seen], sample$time[seen], sample$failed[seen])
  }
  # Ties are already settled. timefix would merge times up to 1e-8 apart, whatever their unit.
  survival::survfit(outcome ~ 1, timefix = FALSE, ...)
}

# With `end`, the curve is cut there.
kaplan_meier_curve <- function(sample, end = max(sample$time)) {
  fit <- survival_fit(sample, se.fit = FALSE)
  deaths <- fit$n.event * (fit$time <= end)
  row <- rep(seq_along(fit$time), deaths)
  gone <- sequence(deaths)
  new_curve(
    sample, fit$time[row],
    at_risk = fit$n.risk[row] - gone + 1,
    after = c(1, fit$surv)[row] * (fit$n.risk[row] - gone) / fit$n.risk[row],
    complete = FALSE, end = end
  )
}

curve_of <- function(sample) {
  if (is_complete(sample)) empirical_curve(sample$time) else kaplan_meier_curve(sample)
}

# With late entry the risk set can empty, after which the curve ignores every failure.
dies_early <- function(curve) any(curve$before == 0)

refuse_early_death <- function(curve) {
  if (dies_early(curve)) stop("the Kaplan-Meier curve reaches 0 before the last failure")
}

survival_at <- function(curve, t) {
  curve$level[findInterval(t * (1 + tie_tolerance), curve$time) + 1]
}

# The curve at t; exactly at a jump, the mean of its two sides.
survival_astride <- function(curve, t) {
  left <- findInterval(t * (1 - tie_tolerance), curve$time, left.open = TRUE)
  (curve$level[left + 1] + survival_at(curve, t)) / 2
}

# The integral of g(S(t)) dt over [from, to].
area_of <- function(curve, g = identity, from = 0, to = curve$end) {
  sum(g(curve$level) * pmax.int(pmin.int(curve$to, to) - pmax.int(curve$from, from), 0))
}

# The integral of f(t) S(t) dt from each failure to the end, given an antiderivative of f.
# The first element is the integral from 0.
tail_integrals <- function(curve, antiderivative = identity) {
  rev(cumsum(rev(curve$level * diff(antiderivative(c(curve$from, curve$end))))))
}

jumps <- function(curve) curve$before - curve$after

# Kumazawa's estimator of the integral of a^2 dC, given a at each failure.
kumazawa_variance <- function(curve, a) sum(a^2 * variance_steps(curve))

variance_steps <- function(curve) {
  y <- curve$at_risk
  ifelse(y > 1, curve$n / (y * (y - 1)), 0)
}

# The integral of f from 0 to each element of `upper`.
integral_to <- function(f, upper) {
  one <- function(u) if (u == 0) 0 else integrate(f, 0, u, rel.tol = 1e-12, abs.tol = 1e-14)$value
  vapply(upper, one, numeric(1))
}
