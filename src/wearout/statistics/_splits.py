"""Evidence that the hazard falls over one part of life and rises over the other."""

from dataclasses import dataclass

import numpy as np

from wearout._curve.curve import Curve, dot
from wearout._types import Floats

_SHARES = (0.2, 0.35, 0.5, 0.65)
_SMALLEST_PART = 3


def split_points(n: int) -> list[int]:
    """The numbers of spacings that may form the early part."""
    points = sorted({int(share * n + 0.5) for share in _SHARES})
    return [k for k in points if min(k, n - k) >= _SMALLEST_PART]


def split_z(curve: Curve) -> tuple[Floats, Floats]:
    """Epstein's z of the early and of the late spacings, with the splits on the last axis."""
    spacings = curve.at_risk * curve.widths
    points = split_points(curve.n)
    early = np.stack([_epstein_z(spacings[..., :k]) for k in points], axis=-1)
    return early, np.stack([_epstein_z(spacings[..., k:]) for k in points], axis=-1)


def _epstein_z(spacings: Floats) -> Floats:
    n, total = spacings.shape[-1], spacings.sum(axis=-1)
    centred = dot(spacings, (n - 1) / 2 - np.arange(n, dtype=np.float64))
    # A part made of ties alone shows no trend.
    return np.asarray(centred / np.where(total > 0, total, np.inf) / np.sqrt((n - 1) / 12))


@dataclass(frozen=True)
class BothParts:
    """The weaker of two opposite trends at the best split: for a bathtub, and for its inverse."""

    def scores(self, curve: Curve) -> tuple[Floats, Floats]:
        early, late = split_z(curve)
        return np.minimum(-early, late).max(axis=-1), np.minimum(early, -late).max(axis=-1)


@dataclass(frozen=True)
class OnePart:
    """The strongest trend among the early parts, and among the late parts.

    `BothParts` reaches this when the hazard is flat over one part and steep over the other.
    Under the null each z is symmetric, so one sign serves for both.
    """

    def scores(self, curve: Curve) -> tuple[Floats, Floats]:
        early, late = split_z(curve)
        return early.max(axis=-1), late.max(axis=-1)
