"""Whether the systems share one trend, and if not, which worsen and which improve.

The null is a trend-renewal process (Lindqvist, Elvebakk and Heggland, 2003): on one clock, common
to all, each system's gaps are exchangeable, with a law of its own. So the systems may differ in
rate and in scatter, and the common trend may bend.

The clock is fitted, and each system gets a score z for an exponent of its own: the regression of
its gaps on log age, with their own variance, as in Lewis and Robinson's test. The test joins the
sum of the squares, as in Cochran's Q, with the largest. It takes the gaps' square roots, since one
gap that dwarfs the rest would hide a trend in their variance.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wearout._base.multiplicity import holm
from wearout._base.types import Floats
from wearout._data.input.repairs import RepairLog
from wearout._repairs.gaps import Gaps
from wearout._repairs.laplace import DOUBT

# A system needs so many gaps to be tested. Two give a z of 1 or -1, whatever they are.
_LEAST_GAPS = 3
# The common clock's polynomial has the degree sqrt(gaps / the first number), up to the second. It
# grows with the gaps, since more of them would show a smaller misfit.
_GAPS_FOR_A_DEGREE, _HIGHEST_DEGREE = 25, 12
# Only the clock's terms up to this degree are iterated, since higher ones diverge where the systems
# differ. Those get one linear step.
_HIGHEST_ITERATED = 2
# The clock's fit stops after so many steps, or at a change in its log rate below the second number.
# Singular values below the third share of the largest are ignored, as in R's ``lm``.
_MOST_STEPS, _TOLERANCE, _RANK_TOLERANCE = 10, 0.02, 1e-7
# The floor on the variance of a system's score. The clock may take up nearly all of that system's
# trend, and what is left is then mostly its misfit.
_LEAST_VARIANCE = 0.05
# Serial correlation is measured at these frequencies, as far as their half waves hold so many gaps.
_FREQUENCIES, _GAPS_FOR_A_FREQUENCY = range(2, 12), 8


class CommonTrend(NamedTuple):
    """The p-value, if two systems can be tested; and if it is within the level, who is named."""

    common_trend_pvalue: float | None = None
    systems_differ: bool = False
    worsening: tuple[str, ...] = ()
    improving: tuple[str, ...] = ()


def check_common_trend(log: RepairLog, level: float) -> CommonTrend:
    """Test the finished gaps of the systems that have enough of them."""
    from scipy.special import ndtr

    systems, ends = log.systems[log.repaired], log.ages[log.repaired]
    is_first = np.diff(systems, prepend=-1) > 0
    starts = np.where(is_first, log.entries[systems], np.roll(ends, 1))
    gaps = Gaps(systems, ends - starts, len(log.names))
    # A first gap is length-biased in a late watch, and longer than the rest if repairs cluster.
    kept = ~is_first | (log.is_fresh[systems] & (not _may_cluster(gaps.only(~is_first))))
    gaps = gaps.only(kept)
    is_tested = (gaps.counts >= _LEAST_GAPS) & (gaps.spans > 0)
    if (size := int(is_tested.sum())) < 2:
        return CommonTrend()
    kept &= is_tested[systems]
    starts, ends = starts[kept] / ends[kept].max(), ends[kept] / ends[kept].max()
    gaps = Gaps((np.cumsum(is_tested) - 1)[systems[kept]], np.sqrt(ends - starts), size)
    pvalue, design_effect = _test_exponents(*_fit_clock(gaps, starts, ends))
    if pvalue > level:
        return CommonTrend(pvalue)

    # The same score with age itself as the clock tests a steady rate.
    log_ages = _normalised(gaps, gaps.centred(np.log(_evened(gaps, starts, ends - starts))))
    scores = gaps.sums(log_ages * _normalised(gaps, gaps.deviations))
    z = -scores * np.sqrt((gaps.counts - 1) / design_effect)
    names, is_named = np.array(log.names, object)[is_tested], holm(2 * ndtr(-np.abs(z))) <= level
    named = [at for at in np.argsort(-np.abs(z), kind="stable") if is_named[at]]
    worsening, improving = (tuple(names[at] for at in named if s * z[at] > 0) for s in (1, -1))
    return CommonTrend(pvalue, True, worsening, improving)


def _may_cluster(gaps: Gaps) -> bool:
    """Whether neighbouring gaps differ more than Poisson ones, which a trend does not feign.

    Of two Poisson gaps, (x - y) / (x + y) is uniform, so its square has mean 1/3 and variance 4/45.
    """
    second = np.flatnonzero(gaps.ranks % 2 == 1)
    x, y = gaps.lengths[second - 1], gaps.lengths[second]
    squares = 1 - _over(4 * _over(x, x + y) * y, x + y)
    return bool((squares - 1 / 3).sum() > DOUBT * math.sqrt(4 / 45 * len(x)))


def _fit_clock(gaps: Gaps, starts: Floats, ends: Floats) -> tuple[Gaps, Floats]:
    """The roots of the gaps on the clock, and the terms X of its log rate X b, centred by system.

    It solves X'y = 0, where y is a root over its system's mean, less 1. A Poisson likelihood would
    mistake the start of a renewal process for a trend. With few gaps for each system the steps can
    run away, so the clock that is kept is the one that called for the least change.
    """
    ages, at = np.unique(np.r_[starts, ends], return_inverse=True)
    start, end = np.split(at, 2)
    degree = min(math.isqrt(len(ends) // _GAPS_FOR_A_DEGREE), _HIGHEST_DEGREE)

    def basis(age: Floats, degree: int) -> Floats:
        scaled = np.interp(np.sqrt(age), np.sqrt(ages[[0, -1]]), (-1, 1))
        columns = np.polynomial.chebyshev.chebvander(scaled, degree)
        columns[:, 0] = np.log(age)
        return np.asarray(columns)

    def centred(columns: Floats) -> Floats:
        return np.array([gaps.centred(column) for column in columns.T]).T

    # The rate is constant between successive ages, of whichever systems, and 0 where no gap lies.
    between = basis((ages[1:] + ages[:-1]) / 2, iterated := min(degree, _HIGHEST_ITERATED))
    is_covered = np.cumsum(np.bincount(at, np.repeat([1, -1], len(ends))))[:-1] > 0
    log_rates = np.where(is_covered, 0.0, -np.inf)
    tried: list[tuple[float, Gaps, Floats]] = []
    for _ in range(_MOST_STEPS):
        clock = np.r_[0.0, np.cumsum(np.diff(ages) * np.exp(log_rates - log_rates.max()))]
        lengths = clock[end] - clock[start]
        roots = replace(gaps, lengths=np.sqrt(lengths))
        middles = np.interp(_evened(gaps, clock[start], lengths), clock, ages)
        if tried and not ((middles > 0) & (middles <= ages[-1])).all():
            break  # The rates now differ by more than a float can hold.
        terms = centred(basis(middles, iterated))
        relative = _over(roots.deviations, gaps.means(roots.lengths))
        step = 2 * np.linalg.lstsq(terms, relative, rcond=_RANK_TOLERANCE)[0]
        tried.append((change := float(np.abs(terms @ step).max()), roots, middles))
        if change < _TOLERANCE:
            break
        # Damped, since a long step leaves the range in which y is linear in b.
        log_rates -= between @ step / (1 + change / 2)
    _, roots, middles = min(tried, key=lambda each: each[0])
    return roots, centred(basis(middles, degree))


def _evened(gaps: Gaps, starts: Floats, lengths: Floats) -> Floats:
    """Where the gaps' middles would lie if a system's gaps were equal.

    Unlike the true middles, these do not depend on the gaps' order, so they bias no score.
    """
    first: Floats = starts[gaps.ranks == 0][gaps.systems]
    return first + (gaps.ranks + 0.5) * gaps.means(lengths)


def _test_exponents(roots: Gaps, terms: Floats) -> tuple[float, float]:
    """The p-value of the systems' own slopes on log age, the first term, and its design effect."""
    from scipy.linalg import orth
    from scipy.special import chdtrc

    # Weighted least squares on the clock's terms, so that a regular system is not blamed for the
    # error that a scattered one leaves in the clock.
    scatter = np.sqrt(roots.sums(roots.deviations**2) / (roots.counts - 1))[roots.systems]
    fitted = orth(terms * _over(roots.means(roots.lengths), scatter)[:, None], _RANK_TOLERANCE)
    residuals = _over(roots.deviations, scatter)
    residuals -= fitted @ (fitted.T @ residuals)
    log_ages = _normalised(roots, terms[:, 0])
    z = roots.sums(log_ages * residuals)
    # The z have the covariance I - A A'.
    a = np.array([roots.sums(log_ages * column) for column in fitted.T]).reshape(-1, roots.size).T
    variances = np.maximum(1 - (a**2).sum(axis=1), _LEAST_VARIANCE)

    # Serial correlation shows in what neither the clock nor the systems' own slopes explain.
    residuals -= log_ages * z[roots.systems]
    # A clock with log age alone leaves only rounding error here. So a direction is measured against
    # the unit columns that it came from, and not against the largest that is left.
    bends, sizes, _ = np.linalg.svd(fitted - log_ages[:, None] * a[roots.systems], False)
    bends = bends[:, sizes > _RANK_TOLERANCE]
    residuals -= bends @ (bends.T @ residuals)
    design_effect = _design_effect(roots, residuals, log_ages, bends)
    squares = z**2 / variances / design_effect
    # Satterthwaite's law for their sum, from the sum of their squared correlations.
    a /= np.sqrt(variances)[:, None]
    scale = 1 + (((a.T @ a) ** 2).sum() - ((a**2).sum(axis=1) ** 2).sum()) / roots.size
    # The sum finds many small differences, and the largest one system that is unlike the rest.
    of_sum = chdtrc(roots.size / scale, squares.sum() / scale)
    of_largest = roots.size * chdtrc(1, squares.max())
    return float(min(2 * of_sum, 2 * of_largest, 1.0)), design_effect


def _design_effect(gaps: Gaps, residuals: Floats, log_ages: Floats, bends: Floats) -> float:
    """By how much serial correlation, as in bursts of repairs, inflates the variance of a z.

    This is the residuals' periodogram at low frequencies, over what independent gaps would leave
    once `log_ages` and `bends` are fitted. It is at least 1.
    """
    angles = math.pi * (gaps.ranks + 0.5) / gaps.counts[gaps.systems]
    observed = expected = 0.0
    for frequency in _FREQUENCIES:
        is_used = frequency <= np.maximum(gaps.counts / _GAPS_FOR_A_FREQUENCY, _FREQUENCIES[0])
        if is_used.any():
            wave = _normalised(gaps, np.cos(frequency * angles)) * is_used[gaps.systems]
            observed += (gaps.sums(wave * residuals) ** 2).sum()
            fitted = sum((gaps.sums(wave * column) ** 2).sum() for column in (log_ages, *bends.T))
            expected += is_used.sum() - fitted
    return max(observed / max(expected, 1.0), 1.0)


def _normalised(gaps: Gaps, values: Floats) -> Floats:
    return _over(values, np.sqrt(gaps.sums(values**2))[gaps.systems])


def _over(numerators: Floats, denominators: Floats) -> Floats:
    """The ratios, with 0 where gaps have no length or no scatter."""
    return np.asarray(numerators / np.where(denominators > 0, denominators, np.inf))
