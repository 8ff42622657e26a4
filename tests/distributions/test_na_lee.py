"""Na and Lee's family against its two definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

from wearout.distributions import na_lee

SIMULATED_IN_THE_PAPER = [(1, 1, 1), (1, 1, 2), (3, 1, 1), (3, 1, 2)]


def mean_residual_life(lifetimes, age):
    edges = age + np.append(0, np.geomspace(0.01, 200, 30))[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(20)
    halves = np.diff(edges, axis=0) / 2
    return (lifetimes.sf(edges[:-1] + halves * (nodes + 1)) * halves * weights).sum() / (
        lifetimes.sf(age)
    )


@pytest.mark.parametrize("shapes", [*SIMULATED_IN_THE_PAPER, (0.5, 2.5, 4)])
def test_survival_function_is_the_printed_one(shapes):
    alpha, beta, gamma = shapes
    x = np.linspace(0, 12, 49)
    d, c = gamma / (2 * beta), np.sqrt(4 * beta * gamma + gamma**2) / (2 * beta)
    grown = np.exp(alpha * x)
    first = beta / (beta + gamma / grown * (1 - 1 / grown))
    second = ((1 + d) ** 2 - c**2) / ((grown + d) ** 2 - c**2)
    third = (grown + d - c) * (1 + d + c) / ((grown + d + c) * (1 + d - c))
    printed = first * second ** (1 / (2 * alpha * beta))
    printed *= third ** (gamma / (4 * alpha * beta**2 * c))
    assert_allclose(na_lee.sf(x, *shapes), printed, rtol=1e-12)


@pytest.mark.parametrize("shapes", [*SIMULATED_IN_THE_PAPER, (1, 2, -0.9), (0.25, 1, -3.5)])
def test_mean_residual_life_is_the_stated_one(shapes):
    alpha, beta, gamma = shapes
    lifetimes = na_lee(*shapes)
    ages = np.array([0, 0.2, 1, 3])
    stated = beta + gamma * np.exp(-alpha * ages) * (1 - np.exp(-alpha * ages))
    assert_allclose([mean_residual_life(lifetimes, age) for age in ages], stated, rtol=1e-8)
    assert lifetimes.mean() == beta


@pytest.mark.parametrize("shapes", SIMULATED_IN_THE_PAPER)
def test_mean_residual_life_peaks_at_log_2_over_alpha(shapes):
    lifetimes, peak = na_lee(*shapes), np.log(2) / shapes[0]
    before, at, after = (mean_residual_life(lifetimes, peak * k) for k in (0.99, 1, 1.01))
    assert before < at > after


def test_variance_follows_from_the_survival_function():
    second_moment = integrate.quad(lambda t: 2 * t * na_lee.sf(t, 1, 1, 2), 0, np.inf)[0]
    assert na_lee.var(1, 1, 2) == pytest.approx(second_moment - 1, rel=1e-7)
