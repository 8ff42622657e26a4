"""What every family must do, and its agreement with SciPy or with the papers' formulas."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import wearout as wo
from wearout.distributions import gamma, linear_failure_rate, makeham, na_lee, weibull

AGES = np.array([1e-9, 0.004, 0.02, 0.3, 1.0, 2.5, 7.0])
EXAMPLES = [
    (weibull, (0.5,)),
    (linear_failure_rate, (0.8,)),
    (makeham, (2.0,)),
    (gamma, (1.5,)),
    (na_lee, (3.0, 1.0, 2.0)),
]
EXTREMES = [
    (weibull, (-0.8,)),
    (weibull, (30.0,)),
    (linear_failure_rate, (1e-14,)),
    (linear_failure_rate, (1e9,)),
    (makeham, (-0.999,)),
    (makeham, (1e8,)),
    (gamma, (-0.5,)),
    (gamma, (200.0,)),
    (na_lee, (1.0, 1.0, -1.0)),
    (na_lee, (4.0, 1.0, 2.0)),
    (na_lee, (0.2, 1.0, -3.9)),
    (na_lee, (0.01, 0.1, 500.0)),
    (na_lee, (1.0, 1.0, 1e-12)),
]


def each(cases):
    names = [f"{family.name}{shapes}" for family, shapes in cases]
    return pytest.mark.parametrize(("family", "shapes"), cases, ids=names)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (weibull(0.5, scale=3), stats.weibull_min(1.5, scale=3)),
        (weibull(-0.4), stats.weibull_min(0.6)),
        (gamma(1.5, scale=3), stats.gamma(2.5, scale=3)),
        (makeham(0.7), stats.genexpon(1, 0.7, 1)),
        (weibull(0), stats.expon()),
        (linear_failure_rate(0), stats.expon()),
        (makeham(0), stats.expon()),
        (gamma(0), stats.expon()),
        (na_lee(3, 2, 0), stats.expon(scale=2)),
    ],
)
def test_equals_scipy_where_scipy_has_the_law(ours, theirs):
    for name in ("pdf", "logpdf", "cdf", "logcdf", "sf"):
        assert_allclose(getattr(ours, name)(AGES), getattr(theirs, name)(AGES), rtol=1e-9)
    assert_allclose(ours.ppf([0.01, 0.5, 0.99]), theirs.ppf([0.01, 0.5, 0.99]), rtol=1e-9)
    assert_allclose(ours.stats("mv"), theirs.stats("mv"), rtol=1e-7)


def test_survival_functions_are_the_papers():
    assert_allclose(linear_failure_rate(0.6).sf(AGES), np.exp(-AGES - 0.3 * AGES**2), rtol=1e-13)
    for theta in (0.6, -0.6):
        printed = np.exp(-AGES - theta * (np.exp(-AGES) + AGES - 1))
        assert_allclose(makeham(theta).sf(AGES), printed, rtol=1e-13)


@each(EXAMPLES)
def test_density_integrates_to_the_distribution_function(family, shapes):
    area = integrate.fixed_quad(family.pdf, 0.2, 1.7, args=shapes, n=60)[0]
    assert area == pytest.approx(np.diff(family.cdf([0.2, 1.7], *shapes))[0], rel=1e-11)


@each(EXAMPLES + EXTREMES)
def test_quantiles_invert_both_tails(family, shapes):
    shares = np.array([1e-12, 1e-6, 0.01, 0.2, 0.5, 0.8, 0.99])
    assert_allclose(family.cdf(family.ppf(shares, *shapes), *shapes), shares, rtol=1e-8)
    shares = np.append(shares, 1e-200)
    assert_allclose(family.sf(family.isf(shares, *shapes), *shapes), shares, rtol=1e-8)


@each(EXAMPLES + EXTREMES)
def test_ends_of_the_support(family, shapes):
    assert list(family.sf([-1, 0, 1e300, np.inf], *shapes)) == [1, 1, 0, 0]
    assert list(family.pdf([-1, 1e300, np.inf], *shapes)) == [0, 0, 0]
    assert list(family.ppf([0, 1], *shapes)) == [0, np.inf]


@each(EXAMPLES)
def test_draws_follow_the_distribution(family, shapes):
    lifetimes = family(*shapes, scale=7)
    draws = lifetimes.rvs(20_000, random_state=np.random.default_rng(0))
    assert stats.kstest(draws, lifetimes.cdf).pvalue > 0.001
    assert np.ndim(lifetimes.rvs(random_state=0)) == 0


@each(EXAMPLES)
def test_parameters_broadcast(family, shapes):
    *fixed, last = shapes
    shares, lasts = [0.1, 0.5, 0.9], [[last], [last / 2]]
    apart = [[family.ppf(share, *fixed, value) for share in shares] for (value,) in lasts]
    assert_allclose(family.ppf(shares, *fixed, lasts), apart, rtol=1e-12)
    assert family.rvs(*fixed, lasts, size=(2, 4), random_state=0).shape == (2, 4)


@each(EXAMPLES)
def test_survives_pickling(family, shapes):
    frozen = family(*shapes, scale=2)
    copy = pickle.loads(pickle.dumps(frozen))
    assert list(copy.rvs(5, random_state=1)) == list(frozen.rvs(5, random_state=1))
    assert pickle.loads(pickle.dumps(family)).sf(1, *shapes) == frozen.sf(2)


@each(EXAMPLES)
def test_serves_a_power_study_as_lifetimes_and_as_censoring(family, shapes):
    lifetimes = family(*shapes)
    options = {"method": "asymptotic", "censoring": "spacings", "alternative": "two-sided"}
    study = wo.power(
        "nbue",
        lifetimes,
        400,
        censoring=family(*shapes, scale=9),
        options=options,
        n_simulations=30,
    )
    assert study.power > 0.7


@each(EXAMPLES[:4])
def test_maximum_likelihood_recovers_theta(family, shapes):
    quantiles = family.ppf((np.arange(1000) + 0.5) / 1000, *shapes)
    assert family.fit(quantiles, floc=0, fscale=1)[0] == pytest.approx(shapes[0], rel=0.01)


@each(
    [
        (weibull, (-1,)),
        (linear_failure_rate, (-0.1,)),
        (makeham, (-1,)),
        (gamma, (np.inf,)),
        (na_lee, (0, 1, 1)),
        (na_lee, (1, 0, 1)),
        (na_lee, (3, 1, 3)),
        (na_lee, (2, 1, -0.6)),
        (na_lee, (0.1, 1, -4)),
    ]
)
def test_impossible_parameters_give_no_distribution(family, shapes):
    assert np.isnan(family.sf(1, *shapes))
    with pytest.raises(ValueError, match="invalid parameters"):
        wo.power("nbue", family(*shapes), 20)


def test_gamma_keeps_its_log_survival_past_underflow():
    ages = np.array([600.0, 800.0, 1e6])
    assert_allclose(gamma(2).logsf(ages), np.log(1 + ages + ages**2 / 2) - ages, rtol=1e-13)
