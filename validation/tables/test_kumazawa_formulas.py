"""What docs/errata.md says of the thesis's formulas."""

from math import comb, gamma, log, sqrt

import numpy as np
import pytest
from scipy import stats

import wearout as wo
from validation.tables import TABLES
from validation.tables.cells import Cell, Value
from wearout.statistics import L1, L2, N1, P2, Q2

RATE = 0.1


def efficacy(statistic, family):
    return wo.pitman_efficacy(statistic, family, stats.expon(scale=1 / RATE))


def over(slope, statistic):
    """The efficacy that a slope gives, with the variance found from the statistic's weight."""
    ages = np.geomspace(1e-12, 60, 40_001)
    variance = np.trapezoid(statistic.weight(ages) ** 2 * np.exp((1 + RATE) * ages), ages)
    return slope**2 / variance


def q2_gamma_sum(k):
    terms = ((-1) ** i * comb(k - 1, i) * log(i + 1) / (i * (i + 1)) for i in range(1, k))
    return sum(1 / j for j in range(1, k + 1)) - k * sum(terms)


def l2_gamma_slope(coefficient):
    return -281 / 225 * log(2) + coefficient * log(3) + log(5) / 6


L2_WEIBULL = 2 * log(3) - 2.5 * log(2)


@pytest.mark.parametrize(
    ("statistic", "family", "printed", "right"),
    [
        (L1(1.5, 2), "lfr", 3 / 4**2, 3 / 4**3),
        (L2(0), "weibull", L2_WEIBULL, L2_WEIBULL / 6),
        (L2(0), "lfr", 5 / 24, 5 / 24 / 6),
        (L2(0), "makeham", 1 / 10, 1 / 10 / 6),
        (L2(0), "gamma", 3 * log(3) - 10 / 3 * log(2), (3 * log(3) - 13 / 3 * log(2)) / 6),
        (L2(1), "gamma", l2_gamma_slope(14 / 25), l2_gamma_slope(167 / 300)),
        (P2(1, 0), "lfr", sqrt(over(1 / 20, P2(1, 0))), 1 / 20),
        (Q2(4), "gamma", q2_gamma_sum(4), q2_gamma_sum(4) - 4),
    ],
    ids=str,
)
def test_corrected_slopes(statistic, family, printed, right):
    assert over(right, statistic) == pytest.approx(efficacy(statistic, family), rel=1e-6)
    assert over(printed, statistic) > 1.5 * efficacy(statistic, family)


def n1_variance(alpha, rate, factor):
    left = 1 - rate
    top = gamma(2 * alpha + 3) + factor * (left ** (2 * alpha + 2) - 2 * left ** (alpha + 1))
    return top / (left ** (2 * alpha + 3) * gamma(alpha + 2) ** 2)


def reproduces(name, cell_name, value):
    (table,) = (table for table in TABLES if table.name == name)
    (printed,) = (cell.printed for cell in table.cells if cell.name == cell_name)
    return Cell((), "", printed, Value(value)).agrees


@pytest.mark.parametrize("alpha", [0.5, 1])
def test_the_variance_of_n1_lacks_a_factor_and_the_table_follows_it(alpha):
    right, printed = (n1_variance(alpha, RATE, factor) for factor in (gamma(alpha + 2) ** 2, 1))
    assert efficacy(N1(alpha), "lfr") == pytest.approx((alpha + 1) ** 2 / right, rel=1e-9)
    cell = f"N1({alpha}) | 1/10 | Linear failure rate"
    assert reproduces("kumazawa-5.2", cell, (alpha + 1) ** 2 / printed)


def test_table_4_2_follows_the_misprinted_slope_of_l2():
    assert reproduces("kumazawa-4.2", "L2(1) | 1/10 | Gamma", over(l2_gamma_slope(14 / 25), L2(1)))


def n3_level(rate, n_paths, generator):
    """How often the limit of N3 passes the 5% point of exp(-2 x^2), and the error of that."""
    n_steps = 50
    failed = 1 - np.linspace(1, 0, n_steps + 1) ** (1 / (1 - rate))
    walk = np.cumsum(generator.standard_normal((n_paths, n_steps)), axis=1) / sqrt(n_steps)
    walk = np.column_stack([np.zeros(n_paths), walk])
    gaps = np.maximum(sqrt(-log(0.05) / 2) - (walk - failed * walk[:, -1:]), 0)
    # A grid alone misses the crossings between its nodes; their chance is that of a bridge.
    crossings = 1 - np.prod(-np.expm1(-2 * n_steps * gaps[:, 1:] * gaps[:, :-1]), axis=1)
    return crossings.mean(), crossings.std() / sqrt(n_paths)


@pytest.mark.parametrize(("rate", "stated"), [(0, 0.05), (0.5, 0.07), (0.75, 0.12)])
def test_the_bound_for_n3_is_not_conservative(rate, stated):
    level, error = n3_level(rate, 100_000, np.random.default_rng(0))
    assert level == pytest.approx(stated, abs=0.005 + 3 * error)
