"""The ages that a verdict speaks of."""

import numpy as np

from wearout._curve.spacings import Spacings
from wearout._sample.sample import Sample

#: Beyond the age at which fewer units than this remain, the data say little.
FEW_UNITS = 10
_MOST_BINS = 400


def turning_age(spacings: Spacings, is_bathtub: bool) -> float:
    """The age of the lowest hazard in a bathtub, or of the highest in its inverse.

    A spacing's mean is the reciprocal of the hazard, so the spacings are smoothed over their ranks
    with a Gaussian kernel and their peak or trough is taken.
    """
    m = len(spacings.values)
    edges = np.linspace(0, m, min(m, _MOST_BINS) + 1).round().astype(int)
    middles = (edges[:-1] + edges[1:]) / 2
    inner = middles[(middles >= 0.05 * m) & (middles <= 0.95 * m)]
    kernel = np.exp(-(((inner[:, None] - middles) / (0.2 * m**0.8)) ** 2) / 2)
    totals = np.add.reduceat(spacings.values, edges[:-1])
    smooth = (kernel * totals).sum(axis=1) / (kernel * np.diff(edges)).sum(axis=1)
    return float(spacings.ends[int(inner[smooth.argmax() if is_bathtub else smooth.argmin()])])


def age_range(sample: Sample) -> tuple[float, float]:
    """The first and the last age at which a unit was under observation, in the user's unit."""
    first = 0.0 if sample.entry is None else float(sample.entry.min())
    return first * sample.unit, float(sample.times[-1]) * sample.unit


def thin_from(sample: Sample) -> float | None:
    """The age beyond which few units remain, if there is such a stretch."""
    if sample.n < 2 * FEW_UNITS:
        return None
    age = sample.times[np.searchsorted(np.cumsum(sample.counts), sample.n - FEW_UNITS + 1)]
    return float(age) * sample.unit if age < sample.times[-1] else None
