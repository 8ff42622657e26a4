"""The power law, the handbook's test, and systems that are watched from a late age."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

import wearout as wo

# Section 8.2.3.4 of the NIST handbook.
AGES = np.array([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478, 1500])
NIST = [1] * 11, AGES, AGES < 1500


@pytest.fixture
def late():
    generator = np.random.default_rng(3)
    entries = np.append(0, generator.uniform(0, 6, 19))
    ends = entries + generator.uniform(2, 5, 20)
    unit = np.append(generator.integers(0, 20, 150), np.arange(20))
    ages = np.append(generator.uniform(entries[unit[:150]], ends[unit[:150]]), ends)
    return unit, ages, np.arange(170) < 150, entries, ends


def test_the_handbook_example():
    found, total = wo.trend_test(*NIST, assume="poisson"), np.log(1500 / AGES).sum()
    assert found.pvalue == pytest.approx(2 * stats.chi2.sf(2 * total, 20))
    assert (round(found.pvalue, 3), found.trend) == (0.022, "decreasing")
    assert found.exponent == pytest.approx(10 / total)
    assert found.exponent_interval == pytest.approx(stats.chi2.ppf([0.025, 0.975], 20) / total / 2)
    assert found.time_between_repairs == pytest.approx(1500 / (10 * found.exponent))


def test_the_default_mentions_that_test_and_its_interval_agrees_with_its_own():
    found = wo.trend_test(*NIST)
    assert found.trend == "no-evidence"
    assert found.exponent_interval[1] >= 1
    assert any('assume="poisson"' in note and "0.022" in note for note in found.notes)
    assert json.loads(json.dumps(found.to_dict()))["exponent"] == found.exponent


def test_a_repair_at_age_zero_has_no_power_law():
    log = [1] * 12, np.append(0, AGES)
    assert wo.trend_test(*log).exponent is None
    with pytest.raises(ValueError, match="none fits"):
        wo.trend_test(*log, assume="poisson")


def test_with_late_entry_the_exponent_maximises_the_likelihood(late):
    unit, ages, repaired, entries, ends = late

    def loss(b):
        return -np.log(b * ages ** (b - 1) / (ends**b - entries**b)[unit])[repaired].sum()

    best = optimize.minimize_scalar(loss, bounds=(0.1, 5))
    found = wo.trend_test(unit, ages, repaired, entry=entries[unit], assume="poisson")
    assert found.exponent == pytest.approx(best.x, rel=1e-4)
    assert found.z**2 == pytest.approx(2 * (loss(1) - best.fun), rel=1e-4)


def test_with_late_entry_the_curve_counts_the_systems_watched(late):
    unit, ages, repaired, entries, ends = late
    curve = wo.trend_test(unit, ages, repaired, entry=entries[unit]).mean_cumulative
    watched = (entries[:, None] < curve.ages) & (curve.ages <= ends[:, None])
    counts = np.zeros(watched.shape)
    np.add.at(counts, (unit[repaired], np.searchsorted(curve.ages, ages[repaired])), 1)
    size = watched.sum(axis=0)
    steps = counts.sum(axis=0) / size
    robust = (((counts - watched * steps) / size).cumsum(axis=1) ** 2).sum(axis=0)
    np.testing.assert_allclose(curve.repairs, steps.cumsum())
    np.testing.assert_allclose(curve.standard_error**2, np.maximum(robust, (steps / size).cumsum()))


def test_calendar_years_are_not_ages():
    years = 1900 + AGES / 15
    with pytest.warns(wo.WearoutWarning, match="calendar years"):
        found = wo.trend_test([1] * 11, years)
    assert found.z == pytest.approx(wo.trend_test([1] * 10, years[1:] - years[0]).z)
    assert wo.trend_test([1] * 11, years, entry=0).laplace_z > 3


@pytest.mark.parametrize(
    ("entry", "message"), [(6, "above the age"), ([1] * 10 + [2], "differ within a system")]
)
def test_entries_that_cannot_be_right_are_refused(entry, message):
    with pytest.raises(ValueError, match=message):
        wo.trend_test(*NIST, entry=entry)
