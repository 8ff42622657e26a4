"""The package against R's own model fitters, which neither implementation here wrote."""

import numpy as np
import pytest

import wearout
from validation.parity import session
from validation.parity.samples import for_r, load

# survreg() takes a left-censored row as a missing lower end, and no late entry or count of zero.
SURVREG = """function(time, event = NULL, weights = rep(1, NROW(time)), covariates = NULL,
                      resolution = 0, dist) {
  if (is.null(event)) {
    left <- time[, "status"] == 3 & time[, 1] == 0
    upper <- ifelse(time[, "status"] == 3, time[, 2], ifelse(time[, "status"] == 1, time[, 1], NA))
    outcome <- survival::Surv(ifelse(left, NA, time[, 1]), upper, type = "interval2")
  } else {
    outcome <- survival::Surv(time, event)
  }
  data <- data.frame(outcome)
  data[names(covariates)] <- covariates
  fit <- survival::survreg(
    outcome ~ ., data, weights, subset = weights > 0, dist = dist,
    control = survival::survreg.control(rel.tolerance = 1e-13)
  )
  list(coefficients = c(coef(fit), 0), errors = c(sqrt(diag(vcov(fit))), 0), sigma = fit$scale)
}"""
# Rao's test in a Poisson regression, on the follow-up cut at each hundredth of the fitted clock.
RAO = """function(time, event, covariates, resolution) {
  data <- data.frame(time, event, covariates)
  tight <- glm.control(epsilon = 1e-14)
  fit <- glm(event ~ site + load + offset(log(time)), poisson, data, control = tight)
  rate <- fitted(fit) / time
  ages <- c(0, sort(time))
  clock <- sapply(ages, function(age) sum(rate * pmin(time, age)))
  edges <- approx(clock / max(clock), ages, 1:99 / 100)$y
  Surv <- survival::Surv
  cut <- survival::survSplit(Surv(time, event) ~ ., data, cut = edges, episode = "cell")
  null <- glm(event ~ site + load + offset(log(time - tstart)), poisson, cut, control = tight)
  anova(null, update(null, . ~ . + cell), test = "Rao")$Rao[2]
}"""


def lifetimes(name):
    sample = load(name)
    return (wearout.Lifetimes.from_intervals if "lower" in sample else wearout.Lifetimes)(**sample)


def survreg(name, distribution):
    fit = session.call(SURVREG, **for_r(load(name)), dist=distribution)
    return np.array(fit["coefficients"][:-1]), np.array(fit["errors"][:-1]), fit["sigma"]


@pytest.mark.parametrize("name", ["genfan", "lung", "turbine", "cracks", "mixed-intervals"])
def test_the_weibull_is_survregs(name):
    (intercept,), _, sigma = survreg(name, "weibull")
    fit = wearout.weibull_fit(lifetimes(name))
    assert (fit.shape, fit.scale) == pytest.approx((1 / sigma, np.exp(intercept)), rel=1e-9)


@pytest.mark.parametrize("name", ["sites", "sites-visits"])
def test_hazard_ratios_are_survregs(name):
    coefficients, _, sigma = survreg(name, "weibull")
    ratios = [row.ratio for row in wearout.weibull_fit(lifetimes(name)).hazard_ratios]
    assert ratios == pytest.approx(np.exp(-coefficients[1:] / sigma), rel=1e-9)


@pytest.mark.parametrize("name", ["sites", "sites-visits"])
def test_rate_ratios_are_survregs(name):
    coefficients, errors, _ = survreg(name, "exponential")
    margins = session.evaluate("qnorm(0.975)") * np.outer(errors[1:], [-1, 0, 1])
    rows = wearout.nbue_test(lifetimes(name), n_resamples=99).rate_ratios
    found = np.array([(row.lower, row.ratio, row.upper) for row in rows])
    assert found == pytest.approx(np.exp(margins - coefficients[1:, None]), rel=1e-9)


def test_the_adjusted_statistic_is_raos():
    result = wearout.rimrl_test(lifetimes("sites"), n_resamples=99)
    assert result.statistic**2 == pytest.approx(session.call(RAO, **for_r(load("sites"))), rel=1e-9)


def test_the_mean_cumulative_function_is_survfits():
    fit = session.evaluate("""local({
      data(reliability, package = "survival", envir = environment())
      # survfit() cannot take two repairs of one engine on one day.
      log <- valveSeat[!valveSeat$id %in% valveSeat$id[duplicated(valveSeat[1:2])], ]
      log$start <- ave(log$time, log$id, FUN = function(time) c(0, time[-length(time)]))
      fit <- survival::survfit(survival::Surv(start, time, status) ~ 1, log, id = id, robust = TRUE)
      list(log = as.list(log[1:3]), repairs = fit$cumhaz, error = fit$std.chaz)
    })""")
    curve = wearout.trend_test(*fit["log"].values()).mean_cumulative
    assert curve.repairs == pytest.approx(fit["repairs"], rel=1e-9)
    assert curve.standard_error == pytest.approx(fit["error"], rel=1e-9)


def test_the_units_at_risk_on_a_grid_are_survfits_before_any_has_left():
    time, event = [1, 2, 2, 3, 0.9, 3], [1, 1, 1, 1, 0, 0]
    code = "function(t, e, age) summary(survival::survfit(survival::Surv(t, e) ~ 1), age)$n.risk"
    found = wearout.hazard(time, event, resolution=1, rounding="failures-up")
    assert found.ages[1] < 0.5
    assert found.at_risk[1] == session.call(code, time, event, float(found.ages[1]))
