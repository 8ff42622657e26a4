"""What changes in large samples changes at the same sizes, and to the same values, as in R."""

import numpy as np
import pytest

import wearout
from validation.parity import session
from validation.parity.batch import compare_batch
from validation.parity.one_sample import OneSample, Twin, catalogue
from validation.parity.two_sample import TwoSample

LATE_TO_SETTLE = [
    Twin("L1", {"alpha": 12, "beta": 2}),
    Twin("L1", {"alpha": 1, "beta": 1.25}),
    Twin("M1", {"alpha": 11}),
    Twin("M1", {"alpha": "u + u^3"}),
    Twin("Deshpande", {"b": 1 / 32}),
    Twin("N1", {"alpha": 0.5}),
    Twin("Q3", {"alpha": 0.25}),
    Twin("Q3", {"alpha": 1.5}),
]
SIMULATED = [twin for twin in catalogue() if twin.in_python().spacing_coefficients(5) is None]


def exponential(n):
    return {"durations": np.random.default_rng(n).exponential(size=n).tolist()}


def method_in_r(twin, n):
    choose = "environment(ageing_test)$choose_method"
    return session.call(
        choose, twin.in_r(), session.Code(f"list(complete = TRUE, n = {n})"), "auto"
    )


@pytest.mark.parametrize("twin", SIMULATED + LATE_TO_SETTLE, ids=str)
def test_the_limit_law_takes_over_at_the_same_size(twin):
    last = int(session.call("function(statistic) statistic$settled_from", twin.in_r()))
    for n, method in ((last, "simulation"), (last + 1, "asymptotic")):
        (result,) = wearout.ageing_tests(
            **exponential(n), statistics=[twin.in_python()], n_resamples=19
        )
        assert result.method == method_in_r(twin, n) == method


def test_both_refuse_to_simulate_a_huge_sample():
    twin = Twin("N1", {"alpha": 2})
    with pytest.raises(session.RefusedError, match="choose a method"):
        method_in_r(twin, 100_001)
    with pytest.raises(ValueError, match="method"):
        wearout.nbue_test(**exponential(100_001), statistic=twin.in_python())


@pytest.mark.parametrize(
    ("units", "method", "expected"),
    [
        (5000, "asymptotic", ("kaplan-meier", "asymptotic")),
        (5001, "auto", ("spacings", "simulation")),  # It has fewer than 5,000 spacings.
        (6000, "auto", ("spacings", "asymptotic")),
    ],
)
def test_the_route_of_a_large_censored_sample(units, method, expected):
    sample = {
        "durations": [0.1 * k**1.5 for k in range(1, 41)],
        "event_observed": [k % 10 != 5 for k in range(40)],
        "weights": [125] * 39 + [units - 125 * 39],
        "resolution": 0,
    }
    result = wearout.ifra_test(statistic="L1", method=method, **sample)
    assert (result.censoring, result.method) == expected
    assert compare_batch(OneSample("large", sample, [Twin("L1")], method=method)).faults == []


@pytest.mark.parametrize("name", ["M1", "HollanderProschanNBU"])
def test_grouped_pairs(name):
    assert compare_batch(OneSample("large", exponential(8200), [Twin(name)])).faults == []


def test_two_large_samples_take_the_limit():
    batch = TwoSample(("x", "y"), exponential(5001), exponential(5002))
    assert compare_batch(batch).faults == []
    smaller = wearout.more_hnbue_test(
        batch.x["durations"][1:], batch.y["durations"], n_resamples=19
    )
    assert smaller.method == "simulation"


def test_the_shortcuts_estimate_the_same_tails_as_plain_resampling():
    twins = [Twin("L1"), Twin("M1")]
    batch = OneSample("middling", exponential(110), twins, alternatives=["class", "dual"])
    assert compare_batch(batch).faults == []
