# The best replacement age under a fitted Weibull. Here ages are in multiples of its scale.

weibull_policy <- function(failure_cost, planned_cost) {
  service <- function(age, shape) gamma(1 + 1 / shape) * pgamma(age^shape, 1 / shape)
  cost <- function(age, shape) {
    (planned_cost + (failure_cost - planned_cost) * pweibull(age, shape)) / service(age, shape)
  }
  # The cost is least where it equals the marginal cost of running on.
  best_age <- function(shape) {
    if (shape <= 1) return(Inf)
    falling <- function(log_age) {
      cost(exp(log_age), shape) - (failure_cost - planned_cost) * shape * exp((shape - 1) * log_age)
    }
    exp(crossing(falling, -20 / shape, 1, reach = 600))
  }
  list(
    cost = cost, best_age = best_age,
    saving = function(age, shape) 1 - cost(age, shape) / cost(Inf, shape)
  )
}

# The least f(shape, scale) along the lower (-1) or upper (1) edge of the likelihood region.
least_on_edge <- function(fit, f, side, shapes) {
  on_edge <- function(shape) {
    given_shape <- function(rest) fit$likelihood(c(log(shape), rest))
    centre <- climb(given_shape, fit$best[-1])
    height <- profile_limits(given_shape, centre, 1, fit$floor, -side)
    f(shape, fit$age_at(1, c(log(shape), height)))
  }
  optimize(on_edge, shapes, tol = 1e-7)$objective
}

weibull_replacement <- function(rows, failure_cost, planned_cost, confidence_level) {
  fit <- weibull_model(weibull_rows(rows), confidence_level)
  policy <- weibull_policy(failure_cost, planned_cost)
  shapes <- fit$shape_interval
  scale <- fit$age_at(1)
  best <- policy$best_age(fit$shape)
  age <- scale * best

  age_at <- function(shape, scale) scale * policy$best_age(shape)
  ages <- c(Inf, Inf)
  if (shapes[2] > 1) ages[1] <- least_on_edge(fit, age_at, -1, pmax(shapes, 1))
  if (shapes[1] > 1) ages[2] <- -least_on_edge(fit, function(...) -age_at(...), 1, shapes)
  saving_at <- function(shape, scale) policy$saving(age / scale, shape)
  least <- min(least_on_edge(fit, saving_at, -1, shapes), least_on_edge(fit, saving_at, 1, shapes))
  gain <- fit$likelihood(fit$best) - profile_of(fit$likelihood, fit$best, 1)(0)
  list(
    age = age, age_interval = ages, cost_rate = policy$cost(best, fit$shape) / scale,
    run_to_failure_rate = policy$cost(Inf, fit$shape) / scale,
    saving = policy$saving(best, fit$shape),
    saving_interval = c(least, policy$saving(policy$best_age(shapes[2]), shapes[2])),
    pays = least > 0, wear_out_pvalue = pnorm(-sign(fit$shape - 1) * sqrt(2 * gain))
  )
}
