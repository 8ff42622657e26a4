"""Exact p-values where the product formula fails in floating point: large n, and far tails."""

import numpy as np
import pytest
from scipy import stats

import wearout
from validation.parity import plan, session
from validation.parity.batch import compare_batch, reference_cases
from validation.parity.one_sample import OneSample, Twin, catalogue


def weibull(n, shape):
    return {"durations": np.random.default_rng(n).weibull(shape, n).tolist()}


@pytest.mark.parametrize(("n", "shape"), [(100, 1.0), (100, 0.3), (101, 8.0), (300, 1.1)])
def test_every_exact_pvalue(n, shape):
    sample = weibull(n, shape)
    twins = plan.applicable(catalogue(), sample, "auto", "exact")
    classical = {"Epstein", "KlefsjoIFR", "KlefsjoIFRA", "Kochar", "HollanderProschanDMRL"}
    assert classical <= {twin.name for twin in twins}
    batch = OneSample("weibull", sample, twins, method="exact", alternatives=["class", "dual"])
    assert compare_batch(batch).faults == []


@pytest.mark.parametrize("name", ["KlefsjoIFR", "Kochar"])
def test_a_thousand_units(name):
    batch = OneSample("weibull", weibull(1000, 1.3), [Twin(name)], "auto", "exact", ["two-sided"])
    assert compare_batch(batch).faults == []


@pytest.mark.parametrize("shape", [1.0, 12.0])
def test_the_product_formula_in_r_is_irwin_and_halls_law(shape):
    batch = OneSample("weibull", weibull(100, shape), [Twin("Epstein")], method="exact")
    found = reference_cases(batch, 0)[0].expected
    expected = stats.irwinhall(99).cdf(99 - found["statistic"])
    assert found["pvalue"] == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_product_formula_in_r_takes_equal_coefficients():
    # With three coefficients 1 and four 0, the ratio is a beta variable.
    tails = session.call("environment(ageing_test)$product_formula_tails", [1] * 3 + [0] * 4, 0.3)
    assert tails == pytest.approx([stats.beta(3, 4).sf(0.3), stats.beta(3, 4).cdf(0.3)], rel=1e-12)


@pytest.mark.parametrize(
    ("n", "x"), [(2, 0.45), (4, 0.2769), (100, 0.03), (100, 0.45), (100, -0.3), (2000, 0.1)]
)
def test_the_null_distribution_of_delta(n, x):
    law = wearout.rimrl_null(n)
    expected = session.call("rimrl_tails", x, n)
    assert [law.sf(x), law.cdf(x)] == pytest.approx(expected, rel=1e-9, abs=0)
