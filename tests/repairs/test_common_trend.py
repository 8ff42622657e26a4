"""Whether the systems of a log share one trend."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wearout as wo
from wearout._base.errors import quiet
from wearout._base.multiplicity import holm


def fleet(rng, exponents, repairs, gaps=lambda rng, n: rng.exponential(size=n), ends=None):
    """Renewals on the clocks age^exponent, at rates that differ up to ninefold."""
    unit, age, repaired = [], [], []
    for system, exponent in enumerate(exponents):
        count, end = repairs * 3 ** rng.uniform(-1, 1), 1.0 if ends is None else ends[system]
        clock = gaps(rng, int(4 * count) + 40).cumsum() / count
        ages = end * clock[clock < 1] ** (1 / exponent)
        unit += [f"S{system}"] * (len(ages) + 1)
        age += [*ages, end]
        repaired += [True] * len(ages) + [False]
    return np.array(unit), np.array(age), np.array(repaired)


def test_one_big_system_does_not_speak_for_the_rest():
    log = pd.read_csv(Path(__file__).parent / "cases" / "one_big_system.csv")
    found = wo.trend_test(log["system"], log["age_days"], log["failed"])
    assert sorted(found.worsening) == [f"S{k}" for k in range(1, 8)]
    assert found.improving == ("S0",)
    assert found.summary.startswith("The systems do not share one trend")
    assert str(found).startswith("The systems do not share one trend")
    record = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (record["systems_differ"], record["improving"]) == (True, ["S0"])
    assert record["time_between_repairs"] is record["exponent"] is None
    assert found.to_frame().loc[0, "improving"] == "S0"

    rest = log[log["system"] != "S0"]
    found = wo.trend_test(rest["system"], rest["age_days"], rest["failed"])
    assert (found.trend, found.systems_differ, found.worsening) == ("increasing", False, ())
    assert found.time_between_repairs > 0


GAPS = {
    "Poisson": lambda rng, n: rng.exponential(size=n),
    "regular": lambda rng, n: rng.weibull(4, n),
    "clustered": lambda rng, n: rng.exponential(np.r_[2, rng.choice([0.01, 2], n - 1)]),
}


@pytest.mark.parametrize("gaps", GAPS)
def test_rates_and_lengths_of_record_are_no_difference_in_trend(gaps):
    rng, false = np.random.default_rng(0), 0
    for exponent in (0.6, 1, 2) * 20:
        log = fleet(rng, [exponent] * 12, 15, GAPS[gaps], rng.uniform(0.3, 3, 12))
        false += wo.trend_test(*log).systems_differ
    assert false <= stats.binom.isf(0.01, 60, 0.05)


def test_a_common_bathtub_seen_at_different_ages_is_one_trend():
    rng, grid = np.random.default_rng(0), np.linspace(0, 2, 2001)
    clock, ends = np.sqrt(grid) + grid**4 / 3, np.linspace(0.5, 2, 6)
    unit, age, repaired = fleet(rng, [1] * 6, 300, ends=np.interp(ends, grid, clock))
    assert not wo.trend_test(unit, np.interp(age, clock, grid), repaired).systems_differ


def test_the_one_system_that_worsens_is_named_among_many():
    found = wo.trend_test(*fleet(np.random.default_rng(0), [3] + [1] * 40, 150))
    assert (found.worsening, found.improving) == (("S0",), ())


def test_the_unit_of_age_and_the_order_of_rows_change_nothing():
    rng = np.random.default_rng(0)
    unit, age, repaired = fleet(rng, [1, 1.5, 1, 0.8], 40)
    order = rng.permutation(len(age))
    moved = wo.trend_test(unit[order], 1e-150 * age[order], repaired[order])
    expected = wo.trend_test(unit, age, repaired).common_trend_pvalue
    assert moved.common_trend_pvalue == pytest.approx(expected)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ([1, 2, 3, 4, 5], [2, 4, 6, 8, 10], 1.0),
        ([1, 3, 4, 8, 9], [2, 5], None),
        ([1, 3, 4, 8, 9], [0, 0, 0, 0, 0], None),
    ],
)
def test_logs_that_cannot_show_a_difference(first, second, expected):
    with quiet():
        found = wo.trend_test([0] * len(first) + [1] * len(second), first + second)
    assert (found.common_trend_pvalue, found.systems_differ) == (expected, False)


def test_a_clock_that_runs_away_on_a_sparse_log_feigns_no_difference():
    log = pd.read_csv(Path(__file__).parent / "cases" / "sparse_poisson.csv")
    with quiet():
        found = wo.trend_test(log["unit"], log["age"], log["repaired"])
    assert found.common_trend_pvalue > 0.5


def test_holms_method():
    assert holm(np.array([0.04, 0.01, 0.6, 0.03])) == pytest.approx([0.09, 0.04, 0.6, 0.09])


def test_a_small_log_has_the_same_pvalue_in_any_unit():
    # Under 25 gaps the clock has one term, and a fit to what rounding left of it moved the p-value.
    rng, unit = np.random.default_rng(0), np.repeat(range(3), 6)
    for _ in range(20):
        ages = rng.exponential(size=(3, 6)).cumsum(axis=1).ravel()
        with quiet():
            days, hours = (wo.trend_test(unit, k * ages, np.ones(18)) for k in (1, 24))
        assert hours.common_trend_pvalue == pytest.approx(days.common_trend_pvalue, rel=1e-9)
