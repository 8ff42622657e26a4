"""Measures of how HNBUE one sample is, each with its variance, for comparing two samples."""

import numpy as np

from wearout._curve.curve import Curve, increments, sums_after
from wearout._types import Floats


def scaled_difference(
    x: Curve, y: Curve, age: float | None, latest: float = np.inf
) -> tuple[Floats, Floats]:
    """The first curve's scale-free measure minus the second's, and its z.

    Censored curves are both cut where the shorter one ends, so that they cover the same ages,
    or at `latest` if that is earlier.
    """
    complete = x.failed is None and y.failed is None
    last = np.maximum if complete else np.minimum
    horizon = np.minimum(last(x.times[..., -1:], y.times[..., -1:]), latest)
    first, first_variance = _scaled(x, age, horizon)
    second, second_variance = _scaled(y, age, horizon)
    error = np.sqrt(first_variance + second_variance)
    return first - second, (first - second) / np.where(error > 1e-12, error, np.nan)


def reach(curve: Curve) -> float:
    """The age up to which a censored curve can be compared with another.

    It is the last time, or the first after which fewer than sqrt(n) units are at risk, each
    standing for more than three survivors. Beyond that z is skewed in a way that permuted samples
    do not imitate when the two are censored unequally.
    """
    left = curve.at_risk - 1
    thin = (left * left < curve.n) & (3 * left < curve.n * curve.survival * (1 - 1e-9))
    return float(curve.times[thin].min(initial=curve.times[-1]))


def _scaled(curve: Curve, age: float | None, horizon: Floats) -> tuple[Floats, Floats]:
    """``1 - E[X^2] / (2 mu^2)``, or at an age ``exp(-age / mu) - E[(X - age)+] / mu``."""
    times = np.minimum(curve.times, horizon)
    area = curve.before * increments(times)
    mean = area.sum(axis=-1, keepdims=True)
    times, area = times / mean, area / mean
    if age is None:
        pieces = curve.before * increments(times * times) / 2
        moment = pieces.sum(axis=-1, keepdims=True)
        measure, slope = 1 - moment, 2 * moment
    else:
        relative_age = age / mean
        pieces = curve.before * increments(np.maximum(times - relative_age, 0))
        excess, bound = pieces.sum(axis=-1, keepdims=True), np.exp(-relative_age)
        measure, slope = bound - excess, relative_age * bound + excess
    # On complete data this variance is the mean square of the influence function, over n.
    return measure[..., 0], curve.variance(sums_after(slope * area - pieces))


def published_difference(x: Floats, y: Floats, age: float | None) -> tuple[Floats, Floats]:
    """Hassan's eta (equation 2), or at an age his U (equation 4), and its z, as printed."""
    first, first_variance = _published(x, age)
    second, second_variance = _published(y, age)
    error = np.sqrt(first_variance + second_variance)
    return first - second, (first - second) / np.where(np.isinf(error), np.nan, error)


def _published(times: Floats, age: float | None) -> tuple[Floats, Floats]:
    n, mean = times.shape[-1], times.mean(axis=-1)
    if age is not None:
        factor = np.expm1(-age)
        return factor * (mean - 1), factor**2 * times.var(axis=-1) / n
    products = mean * mean - times.var(axis=-1, ddof=1) / n
    return (mean - products) / (mean * mean), (times * times).var(axis=-1) / n
