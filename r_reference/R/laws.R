# Fitted laws of life, as docs/methods/estimates.md describes them. A set of laws has `cumulative`,
# which gives the cumulative hazard with a row for each age and a column for each law, and
# `effects`, with a row for each covariate. The first law is the estimate, and the rest are draws.

n_draws <- 1000

draw_normal <- function(size, centre, information) {
  centre + solve(chol(information)) %*% matrix(rnorm(size * length(centre)), length(centre))
}

# The functions that this and hazard_laws() return make a fresh set, with `size` draws.
weibull_laws <- function(rows) {
  rows <- weibull_rows(rows)
  failed <- has_failed(rows)
  anchor <- exp(weighted.mean(log(middle_ages(rows)[failed]), rows$count[failed]))
  anchored <- weibull_likelihood(rows)
  likelihood <- function(p) anchored(p, anchor)
  best <- maximise(likelihood, c(0, log(anchor * rough_rate(rows)), numeric(ncol(rows$x))))
  information <- slopes(likelihood, best)$information
  function(size) {
    p <- cbind(best, draw_normal(size, best, information))
    list(
      cumulative = function(ages) t(exp(p[2, ]) * t(outer(ages / anchor, exp(p[1, ]), "^"))),
      effects = p[-(1:2), , drop = FALSE]
    )
  }
}

# Hazards that are level before the first node, straight between nodes, and a power of age after.
cumulative_on_nodes <- function(nodes, hazards, powers) {
  end <- max(nodes)
  function(ages) {
    beyond <- expm1(outer(log(pmax(ages / end, 1)), powers + 1))
    outer(pmin(ages, nodes[1]), hazards[1, ]) +
      hat_areas(nodes, pmin(pmax(ages, nodes[1]), end)) %*% hazards +
      t(t(beyond) * end * hazards[length(nodes), ] / (powers + 1))
  }
}

# `cautious` is `cumulative` with no rise past the last age.
hazard_laws <- function(rows) {
  mixture <- hazard_mixture(rows)
  table <- mixture$table
  nodes <- table$nodes
  last <- length(nodes) - 1:0
  own <- seq_len(spline_pieces + 2)
  effects <- sapply(mixture$fits, function(fit) fit$best) %*% mixture$weights
  count <- table$rows$count
  risked <- count %*% table$survived + count[is_interval(table$rows)] %*% table$risked / 2
  function(size) {
    sizes <- diff(c(0, round(size * cumsum(mixture$weights))))
    draws <- do.call(cbind, Map(function(fit, size) {
      p <- draw_normal(size, fit$best, fit$information)
      rbind(fit$basis %*% p[own, , drop = FALSE], p[-own, , drop = FALSE])
    }, mixture$fits[sizes > 0], sizes[sizes > 0]))
    laws <- cbind(c(mixture$centre, effects[-own]), draws)
    hazards <- exp(laws[seq_along(nodes), , drop = FALSE] - pmin(mixture$variance, 0.1) / 2)
    quiet <- drop((risked * (table$spread == 0)) %*% hazards)
    kept <- c(1, rep_len(which(quiet <= 7 + 3 * quiet[1])[-1], size))
    hazards <- hazards[, kept, drop = FALSE]
    powers <- (laws[last[2], kept] - laws[last[1], kept]) / diff(log(nodes[last]))
    list(
      nodes = nodes, cumulative = cumulative_on_nodes(nodes, hazards, powers),
      cautious = cumulative_on_nodes(nodes, hazards, 0 * powers + min(powers[1], 0)),
      effects = laws[-seq_along(nodes), kept, drop = FALSE]
    )
  }
}

# The failures to come among the running units. Each of the `repeats` results has its own draws.
# A draw's count is a sum over the rows, and not the binomial that the package puts in its place.
forecast <- function(time, event = NULL, horizon, model = "hazard", periods = 1,
                     confidence_level = 0.95, repeats = 1, in_service = TRUE, ...) {
  rows <- make_rows(time, event, ...)
  draw <- if (model == "hazard") hazard_laws(rows) else weibull_laws(rows)
  running <- !has_failed(rows) & in_service
  x <- standard_covariates(rows)[running, , drop = FALSE]
  age <- rows$lower[running]
  count <- rows$count[running]
  within <- function(span, laws) {
    pexp(exp(x %*% laws$effects) * (laws$cumulative(age + span) - laws$cumulative(age)))
  }
  laws <- draw(0)
  expected <- function(span) sum(count * within(span, laws))
  estimate <- list(
    expected = expected(horizon), n_running = sum(count),
    probabilities = sort(within(horizon, laws), decreasing = TRUE),
    share_beyond = 1 - expected(pmin(horizon, last_age(rows) - age)) / expected(horizon),
    by_period = list(expected = diff(vapply(horizon * 0:periods / periods, expected, 0)))
  )
  replicate(repeats, simplify = FALSE, {
    chances <- within(horizon, draw(n_draws))[, -1]
    totals <- replicate(10, colSums(matrix(rbinom(length(chances), count, chances), length(age))))
    tails <- (1 + c(-1, 1) * confidence_level) / 2
    c(estimate, list(interval = quantile(totals, tails, type = 1, names = FALSE)))
  })
}

# With dates, the units last seen before the records closed have left, if it is clear when they did.
dated_forecast <- function(start, end, event, ...) {
  rows <- from_dates(start, end, event)
  seen <- ifelse(event == 1, -Inf, start + rows$lower)
  at_close <- is_tied(seen, max(seen)) & event == 0
  lately <- seen > max(seen) - 0.05 * (max(seen) - min(start)) & !at_close
  clear <- sum(at_close) > max(1, sum(lately))
  forecast(rows$lower, has_failed(rows), entry = rows$entry, in_service = at_close | !clear, ...)
}

# The discounted chances of having failed and of still running, and the time in service, at each
# age. The hazard is taken as level over each step.
service_by_age <- function(cumulative, ages, rate) {
  widths <- diff(c(0, ages))
  gathered <- diff(rbind(0, cumulative(ages)))
  lost <- gathered + rate * widths
  running <- exp(-apply(lost, 2, cumsum))
  mean_share <- rbind(1, running[-length(ages), , drop = FALSE]) *
    ifelse(lost > 0, -expm1(-lost) / lost, 1)
  list(
    running = running, failed = apply(mean_share * gathered, 2, cumsum),
    served = apply(mean_share * widths, 2, cumsum)
  )
}

# The best replacement age by the smoothed hazard. Each of the `repeats` results has its own draws.
hazard_replacement <- function(rows, failure_cost, planned_cost, confidence_level = 0.95,
                               discount_rate = 0, repeats = 1) {
  draw <- hazard_laws(rows)
  end <- last_age(rows)
  policies <- function(cumulative, ages) {
    at <- service_by_age(cumulative, ages, discount_rate)
    failing <- at$failed / at$served
    cost <- failure_cost * failing + planned_cost * at$running / at$served
    running_on <- failure_cost * failing[length(ages), ]
    saving <- 1 - t(t(cost) / running_on)
    most <- apply(saving, 2, max)
    list(
      failing = failing, running_on = running_on, saving = saving, most = most * (most >= 1e-6),
      age = ifelse(most < 1e-6, Inf, ages[apply(saving, 2, which.max)])
    )
  }
  tails <- (1 + c(-1, 1) * confidence_level) / 2
  estimate <- draw(0)
  tried <- function(steps, ...) {
    ages <- sort(unique(c(estimate$nodes, end * 1:steps / steps, end * 100^((1:60 / 60)^2), ...)))
    ages[ages > 0 & is.finite(ages)]
  }
  best <- policies(estimate$cumulative, tried(400))
  ages <- tried(20, best$age)
  replicate(repeats, simplify = FALSE, {
    laws <- draw(n_draws)
    free <- policies(laws$cumulative, ages)
    cautious <- policies(laws$cautious, ages)
    at <- match(if (is.finite(best$age)) best$age else end, ages)
    least <- if (is.finite(best$age)) quantile(cautious$saving[at, -1], tails[1]) else 0
    no_rise <- cautious$failing[at, -1] >= cautious$failing[length(ages), -1]
    list(
      age = best$age, cost_rate = best$running_on * (1 - best$most),
      run_to_failure_rate = best$running_on, saving = best$most,
      saving_interval = range(least, best$most, quantile(free$most[-1], tails[2])),
      age_interval = range(best$age, quantile(free$age[-1], tails, type = 1)),
      wear_out_pvalue = (1 + sum(no_rise)) / (1 + n_draws)
    )
  })
}
