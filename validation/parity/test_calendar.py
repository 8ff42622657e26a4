"""The calendar, where a planned case does not fit: refusals, thresholds and other models."""

import math

import numpy as np
import pytest

import wearout
from validation.exchange.answers import doubts_ignored, from_dates
from validation.parity import session
from validation.parity.batch import compare_batch
from validation.parity.dates import Dated
from validation.parity.field_samples import bad_year, register
from validation.parity.samples import for_r, load

# The shape with its standard error, when the logarithm of the hazard is a line in the start.
BY_START = """function(start, end, event) {
  fit <- survival::survreg(survival::Surv(end - start, event) ~ start)
  c(1, sqrt(vcov(fit)[3, 3])) / fit$scale
}"""
# The same with a rate for each of 40 periods, from the profile likelihood on the exact ages.
BY_DATE = """function(start, end, event) {
  private <- environment(ageing_test)
  watch <- data.frame(entry = 0, time = end - start, failed = event == 1, start)
  watch <- private$split_by_date(watch, quantile(end[event == 1], 1:39 / 40))
  fit_at <- function(shape) {
    sums <- rowsum(cbind(watch$failed, pmax(watch$time, 0)^shape - pmax(watch$entry, 0)^shape),
                   watch$stratum)
    sum(sums[, 1] * log(shape / sums[, 2])) + shape * sum(log(watch$time[watch$failed == 1]))
  }
  shape <- optimize(fit_at, c(0.2, 5), maximum = TRUE)$maximum
  c(shape, 1 / sqrt(-optimHess(shape, fit_at)))
}"""
COX = """function(start, end, event) {
  cohort <- findInterval(start, environment(ageing_test)$cuts_at(start, end - start, 1:5 / 6))
  summary(survival::coxph(survival::Surv(end - start, event) ~ cohort))$sctest[["test"]]
}"""


def signs(sample):
    code = "function(start, end, event) as.list({}(start, end, event == 1))"
    return session.call(code.format(session.internal("record_signs")), **for_r(sample))


@pytest.mark.parametrize(
    ("sign", "samples"),
    [
        ("late", [register(seed, 70, recorded=(6, 10)) for seed in range(30)]),
        ("early", [register(seed, 50, recorded=(0, 7)) for seed in range(30)]),
    ],
)
def test_quiet_records_are_noticed_on_the_same_samples(sign, samples):
    due = np.array([signs(sample)[sign] for sample in samples])
    assert ((due > 6) & (due <= 7)).any()
    assert ((due > 7) & (due < 8)).any()
    assert [fault for one in samples for fault in compare_batch(Dated("x", one)).faults] == []


def only_failures(sample):
    failed = np.array(sample["event_observed"]) == 1
    return {name: np.array(column)[failed].tolist() for name, column in sample.items()}


def is_refused(read, words):
    try:
        with doubts_ignored():
            read()
    except ValueError as error:
        if words not in str(error):
            raise
        return True
    return False


def test_the_same_lists_of_failures_are_refused():
    samples = [only_failures(register(seed, 70)) for seed in range(30)]
    doubt = np.array([signs(sample)["only_failures"] for sample in samples])
    assert ((doubt > 9) & (doubt <= 10)).any()
    assert ((doubt > 10) & (doubt < 11)).any()
    for one in samples:
        in_r = is_refused(lambda one=one: Dated("x", one).from_r(0), "a list of failures")
        assert is_refused(lambda one=one: from_dates(one), "failures") == in_r


def left_in(year):
    """Three units fail, one leaves in `year`, and one runs on for years."""
    sample = {"start": [2000] * 5, "end": [2002, 2003, 2004, year, math.inf], "as_of": 2008.5}
    return Dated("x", {**sample, "event_observed": [1, 1, 1, 0, 0]})


@pytest.mark.parametrize("year", [2003, 2004, 2005])
def test_a_unit_that_left_long_before_as_of_was_watched_for_half_of_that_year(year):
    assert compare_batch(left_in(year)).faults == []


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ([2000.3, 2001.2, 2001.4, 2000.1], [2002, 2003, 2004, 2003]),
        ([2000, 2001, 2002, 2000], [2003, 2003, 2004, 2004]),
        ([2000, 2001, 2001, 2000], [2003, 2003, 2004, 2004]),
    ],
    ids=["exact starts", "two years of failures", "two years of each"],
)
def test_the_same_columns_are_taken_as_whole_years(start, end):
    sample = {"start": start, "end": end, "event_observed": [1, 1, 1, 0]}
    assert compare_batch(Dated("x", sample)).faults == []


def test_the_test_of_the_start_is_nearly_coxs():
    """Cox's risk sets are those at each failure; the table's are averages over a cell of age. A
    cell holds about 1 failure in 200, so the two z should differ by a few percent at most."""
    sample = load("better-builds")
    pvalue = wearout.assess(from_dates(sample), n_resamples=99).rivals["pvalue"][0]
    z = session.call("qnorm", float(pvalue) / 4, **{"lower.tail": False})
    assert z == pytest.approx(math.sqrt(session.call(COX, **for_r(sample))), rel=0.03)


@pytest.mark.parametrize(
    ("sample", "model"),
    [
        (register(1, 3000, 1, lambda start: 2 * 1.25**start), BY_START),
        (register(2, 3000, 1, lambda start: 12 * 0.8**start), BY_START),
        (bad_year(3, 3000, 1), BY_DATE),
        (bad_year(4, 3000, 0.85), BY_DATE),
    ],
    ids=["better builds", "worse builds", "a bad year", "a bad year and early failures"],
)
def test_the_shape_under_a_rival_is_that_of_a_model_with_it(sample, model):
    """Both estimates come from the same units, and R's is efficient. If the package's table adds a
    tenth to its variance, they differ by about a third of a standard error. One is allowed."""
    with doubts_ignored():
        found = wearout.assess(from_dates(sample), n_resamples=99)
        pooled = wearout.weibull_fit(from_dates(sample)).shape
    shape, error = session.call(model, **for_r(sample))
    assert abs(pooled - shape) > 2 * error
    assert found.weibull_shape == pytest.approx(shape, abs=error)
