"""The package against R on generated samples. Where one refuses, so must the other."""

import math
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from validation.exchange.compare import TOLERANCE, compare
from validation.exchange.files import Results
from validation.parity import plan, session
from validation.parity.batch import package_values, reference_cases
from validation.parity.estimates import COMPUTED, Estimate
from validation.parity.one_sample import (
    OTHER_PARAMETERS,
    WEIGHT_FUNCTIONS,
    OneSample,
    Twin,
    catalogue,
)
from validation.parity.repairs import Log
from validation.parity.score import Scores
from validation.parity.two_sample import TwoSample

repeatably = settings(derandomize=True, database=None, deadline=None, max_examples=40)
SIDES = st.sampled_from(["class", "dual", "two-sided"])


@st.composite
def lifetimes(draw, censored=True, late=True):
    """Whole numbers in some unit: a short range gives ties, and a long one hardly any."""
    largest = draw(st.sampled_from([6, 40, 100_000]))
    unit = draw(st.sampled_from([1.0, 0.1, 1e-7, 3e8]))
    times = draw(st.lists(st.integers(0, largest), min_size=3, max_size=16))

    def column(values):
        return draw(st.lists(values, min_size=len(times), max_size=len(times)))

    sample = {"durations": [unit * time for time in times], "resolution": 0}
    if censored and draw(st.sampled_from([True, True, False])):
        sample["event_observed"] = column(st.sampled_from([1, 1, 1, 0]))
    if late and draw(st.sampled_from([False, False, True])):
        shares = column(st.sampled_from([0, 0, 0.25, 0.5]))
        sample["entry"] = [unit * int(s * time) for s, time in zip(shares, times, strict=True)]
    if draw(st.sampled_from([False, False, True])):
        sample["weights"] = column(st.integers(1, 3))
    return sample


def assert_same_answer(batch):
    try:
        cases = reference_cases(batch, 199)
    except session.RefusedError:
        with pytest.raises(ValueError):  # noqa: PT011 - the two sides word their reasons freely
            package_values(batch, batch.calls())
        return
    # A z this large divides by a variance that has all but cancelled, and lost its digits with it.
    assume(abs(cases[0].expected.get("z", 0)) < 1e4)
    comparison = compare(cases, 199, Results(9999, package_values(batch, cases)))
    # At the very edge of a statistic's range the tail is rounding error, and has no digits to
    # share. So only the absolute tolerance applies here.
    assert [
        f"{d.quantity} {d.fault}"
        for d in comparison.differences
        if d.fault and (d.simulated or d.size > TOLERANCE)
    ] == []


@pytest.mark.parametrize("twin", catalogue(), ids=str)
@repeatably
@given(sample=lifetimes(), side=SIDES, data=st.data())
def test_one_sample(twin, sample, side, data):
    statistic = twin.in_python()
    exact = statistic.spacing_coefficients(5) is not None
    method = data.draw(st.sampled_from(["asymptotic", "exact"] if exact else ["asymptotic"]))
    routes = ["spacings"] if method == "exact" else statistic.routes
    route = data.draw(st.sampled_from([*routes, "auto"]))
    twin = data.draw(st.sampled_from(plan.with_turning_points([twin], sample)))
    assert_same_answer(OneSample("generated", sample, [twin], route, method, [side]))


@settings(repeatably, max_examples=120)
@given(sample=lifetimes(), twin=st.sampled_from(OTHER_PARAMETERS + WEIGHT_FUNCTIONS))
def test_other_parameters_and_weight_functions(sample, twin):
    route = twin.in_python().routes[0]
    assert_same_answer(OneSample("generated", sample, [twin], route, "asymptotic"))


@repeatably
@given(
    sample=lifetimes(late=False),
    rounding=st.sampled_from([None, "up", "nearest", "down", "failures-nearest", "all-down"]),
    route=st.sampled_from(["kaplan-meier", "spacings"]),
)
def test_rounded_times(sample, rounding, route):
    times = sorted({0, *sample["durations"]})
    step = min((b - a for a, b in pairwise(times)), default=1)
    # Near a grid but off it, the package looks for a converted one. R does not.
    rounded = [step * round(time / step) for time in sample["durations"]]
    sample = {**sample, "durations": rounded, "resolution": step, "rounding": rounding}
    assert_same_answer(OneSample("generated", sample, [Twin("Q1")], route, "asymptotic"))


@st.composite
def inspections(draw):
    """Rows on a few whole ages, so that ends are shared. Some are exact, running or late."""
    spans = st.sampled_from([0, 1, 1, 2, 5, math.inf])
    row = st.tuples(st.integers(0, 8), spans, st.sampled_from([0, 0, 0, 1]), st.integers(1, 30))
    rows = draw(st.lists(row, min_size=4, max_size=10))
    # With these two the constant rate has a maximum, and the data hold an interval.
    rows += [(0, 2, 0, 3), (3, math.inf, 0, 3)]
    unit = draw(st.sampled_from([1.0, 0.1, 1e-7, 3e8]))
    return {
        "lower": [unit * (entry + max(age, span == 0)) for age, span, entry, _ in rows],
        "upper": [unit * (entry + max(age, span == 0) + span) for age, span, entry, _ in rows],
        "entry": [unit * entry for _, _, entry, _ in rows],
        "weights": [count for *_, count in rows],
    }


@settings(repeatably, max_examples=100)
@given(sample=inspections(), twin=st.sampled_from(["K1", "L1", "N1", "P2", "Kochar"]).map(Twin))
def test_intervals(sample, twin):
    assert_same_answer(Scores("generated", sample, [twin], "auto", "asymptotic"))


@settings(repeatably, max_examples=150)
@given(rows=st.lists(st.tuples(st.integers(0, 3), st.integers(1, 40)), min_size=6, max_size=30))
def test_repair_logs(rows):
    unit, age = map(list, zip(*rows, strict=True))
    # Two of the four systems are watched on after their last repair.
    log = {
        "unit": [*unit, 0, 1],
        "age": [*age, 40, 45],
        "event_observed": [1] * len(rows) + [0, 0],
    }
    assert_same_answer(Log("generated", log))


@settings(repeatably, max_examples=120)
@given(x=lifetimes(late=False), y=lifetimes(late=False), share=st.sampled_from([None, 0.3, 0.8]))
def test_two_samples(x, y, share):
    age = share and share * min(max(x["durations"]), max(y["durations"]))
    assert_same_answer(TwoSample(("x", "y"), x, y, age=age, method="asymptotic"))


@pytest.mark.parametrize("function", COMPUTED)
@repeatably
@given(sample=lifetimes())
def test_estimates(function, sample):
    assume(sum(sample.get("event_observed", [1, 1])) >= 2)
    arguments = plan.COSTS if function == "replacement_age" else {}
    assert_same_answer(Estimate("generated", sample, function, arguments, with_simulated=False))
