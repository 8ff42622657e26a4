"""The limit laws: normal for most statistics, a Gaussian supremum for N3 and the search.

That of a distance is simulated, at the size where it has settled.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from wearout._base.types import Floats, Seed
from wearout._curves.curve import Curve, increments, prepend
from wearout._curves.spacings import lifetimes
from wearout._testing.pvalue.resampling import resample, symmetric_root
from wearout._testing.pvalue.simulation import simulated_tails
from wearout._testing.pvalue.tails import Tails, tails_among
from wearout.statistics._base import Statistic
from wearout.statistics._time_on_test import N3
from wearout.statistics._trend import TrendChange

# N3's limiting process is simulated at so many points at most, which bounds the cost.
_BRIDGE_NODES = 256
# On complete data, the correlations between turning points are integrated over so many points.
_QUADRATURE_NODES = 4000


def asymptotic_tails(
    statistic: Statistic, curve: Curve, z: float, n_resamples: int, rng: Seed
) -> Tails:
    """Both tails under the limit law of a statistic that has this `z` on the curve."""
    if statistic.settled_from is not None:
        return simulated_tails([statistic], curve, statistic.settled_from, n_resamples, rng)[0]
    if isinstance(statistic, N3):
        if curve.is_complete:
            upper, lower = (math.exp(-2 * float(x) ** 2) for x in statistic.scores(curve))
            return Tails(upper, lower)
        draw = _bridge_suprema(curve)
    elif isinstance(statistic, TrendChange) and statistic.turning_point is None:
        draw = _search_suprema(statistic, curve)
    else:
        return normal_tails(z)
    # A centred Gaussian process is symmetric, so its supremum serves both tails.
    size = 2 * _BRIDGE_NODES  # A step and a peak for each.
    (scores,) = resample(draw, [lambda top: (top, top)], size, n_resamples, rng)
    return tails_among(statistic.scores(curve), scores)


def normal_tails(z: float) -> Tails:
    """Both tails of a standard normal."""
    return Tails(math.erfc(z / math.sqrt(2)) / 2, math.erfc(-z / math.sqrt(2)) / 2)


def _bridge_suprema(curve: Curve) -> Callable[[np.random.Generator, int], Floats]:
    """Suprema of W(v) - F W(1), where v is the estimated share of the variance up to an age.

    The thesis bounds their tail by exp(-2 x^2), which is too small under censoring.
    """
    counted = curve.hazard_variance > 0
    variance = np.cumsum(curve.before**2 * curve.hazard_variance)[counted]
    nodes = np.unique(np.linspace(0, len(variance) - 1, _BRIDGE_NODES).round().astype(int))
    steps = increments(variance[nodes] / variance[-1])
    shares = 1 - curve.survival[counted][nodes]

    def draw(generator: np.random.Generator, rows: int) -> Floats:
        walk = np.cumsum(generator.standard_normal((rows, len(steps))) * np.sqrt(steps), axis=-1)
        path = prepend(0.0, walk - shares * walk[:, -1:])
        # Between two nodes the path is a Brownian bridge, whose maximum can be drawn exactly.
        lift = 2 * steps * generator.standard_exponential(walk.shape)
        peaks = (path[:, 1:] + path[:, :-1] + np.sqrt(np.diff(path) ** 2 + lift)) / 2
        return np.asarray(peaks.max(axis=-1))

    return draw


def _search_suprema(
    statistic: TrendChange, curve: Curve
) -> Callable[[np.random.Generator, int], Floats]:
    """Maxima of jointly normal z, one for each turning point that the search tries."""
    root = _complete_root(statistic) if curve.is_complete else _correlation_root(statistic, curve)

    def draw(generator: np.random.Generator, rows: int) -> Floats:
        return np.asarray((generator.standard_normal((rows, len(root))) @ root).max(axis=-1))

    return draw


@cache
def _complete_root(statistic: TrendChange) -> Floats:
    """The limit is the same for every complete sample."""
    return _correlation_root(statistic, Curve.complete(lifetimes(np.ones(_QUADRATURE_NODES))))


def _correlation_root(statistic: TrendChange, curve: Curve) -> Floats:
    ages, counts = statistic.candidates(curve)
    at_turning_points = np.unique(statistic.survival_at(curve, ages)[counts])[:, None]
    covariance = np.zeros((len(at_turning_points),) * 2)
    for start in range(0, curve.n, _QUADRATURE_NODES):
        part = slice(start, start + _QUADRATURE_NODES)
        weights = statistic.weights_at(curve.before[part], at_turning_points)
        covariance += (weights * curve.hazard_variance[part]) @ weights.T
    errors = np.sqrt(np.maximum(np.diag(covariance), np.finfo(float).tiny))
    return symmetric_root(covariance / errors / errors[:, None])
