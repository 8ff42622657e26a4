"""The ages that a verdict speaks of."""

import numpy as np

from wearout._curve.spacings import Spacings
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Floats

#: Beyond the age at which fewer units than this remain, the data say little.
FEW_UNITS = 10
_MOST_BINS = 400


def turning_age(spacings: Spacings, is_bathtub: bool) -> float:
    """The age of the lowest hazard in a bathtub, or of the highest in its inverse."""
    return float(spacings.ends[turning_rank(spacings.values, is_bathtub)])


def turning_rank(spacings: Floats, is_bathtub: bool) -> int:
    """The index of the spacing at which the hazard turns.

    A spacing's mean is the reciprocal of the hazard, so the spacings are smoothed over their ranks
    with a Gaussian kernel and their peak or trough is taken.
    """
    m = len(spacings)
    edges = np.linspace(0, m, min(m, _MOST_BINS) + 1).round().astype(int)
    middles = (edges[:-1] + edges[1:]) / 2
    inner = middles[(middles >= 0.05 * m) & (middles <= 0.95 * m)]
    kernel = np.exp(-(((inner[:, None] - middles) / (0.2 * m**0.8)) ** 2) / 2)
    totals = np.add.reduceat(spacings, edges[:-1])
    smooth = (kernel * totals).sum(axis=1) / (kernel * np.diff(edges)).sum(axis=1)
    return int(inner[smooth.argmax() if is_bathtub else smooth.argmin()])


def thin_from(data: Lifetimes) -> float | None:
    """The age beyond which few units remain, if there is such a stretch."""
    if data.n < 2 * FEW_UNITS:
        return None
    ages = data._last_seen
    oldest = np.argpartition(-ages, min(FEW_UNITS, len(ages) - 1))[:FEW_UNITS]
    oldest = oldest[np.argsort(-ages[oldest])]
    age = float(ages[oldest[np.searchsorted(np.cumsum(data.weights[oldest]), FEW_UNITS)]])
    return age if age < ages.max() else None
