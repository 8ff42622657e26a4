"""Two samples to compare, read alike where they lie on a grid."""

import math
from typing import NamedTuple

import numpy as np

from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import check_kind, exact_sample, load_readings
from wearout._sample.rounding import Reading
from wearout._sample.sample import Sample

_NEEDED_BY = "The two-sample test"
_LEAST_TO_TELL = 10


class Loaded(NamedTuple):
    """A sample, and the reading that it was spread from if its times are not exact."""

    reading: Reading | None
    sample: Sample


def load_pairs(x: Lifetimes, y: Lifetimes, as_recorded: bool) -> list[tuple[Loaded, Loaded]]:
    """The two samples in each reading. With `as_recorded`, a grid counts only if it was stated."""

    def load(data: Lifetimes, name: str) -> list[Loaded]:
        check_kind(data, _NEEDED_BY, name)
        is_exact = as_recorded and not data.resolution and data.rounding is None
        found = [] if is_exact else load_readings(data, _NEEDED_BY, name=name)
        return [Loaded(*pair) for pair in found] or [Loaded(None, exact_sample(data))]

    def like(other: list[Loaded], own: list[Loaded], data: Lifetimes, name: str) -> list[Loaded]:
        """Zeros in the other sample show that this one was not rounded up either."""
        if data.rounding is None and _ways(own) == ["up"] and len(_ways(other)) > 1:
            return [one for way in _ways(other) for one in load(data._with(rounding=way), name)]
        return own

    xs, ys = load(x, "x"), load(y, "y")
    xs, ys = like(ys, xs, x, "x"), like(xs, ys, y, "y")
    pairs = [(a, b) for a in xs for b in ys]
    alike = [pair for pair in pairs if len(_ways(list(pair))) < 2] or pairs
    named_alike = [(a, b) for a, b in alike if _name(a) == _name(b)]
    return named_alike if len(xs) == len(ys) == len(named_alike) else alike


def _name(loaded: Loaded) -> str:
    return loaded.reading.name if loaded.reading else ""


def _ways(loaded: list[Loaded]) -> list[str]:
    return sorted({one.reading.direction for one in loaded if one.reading and one.reading.name})


def check_equally_fine(x: Loaded, y: Loaded) -> None:
    """Refuse to compare the shapes of complete samples that a grid blurs by different amounts.

    Spreading can move a sample's squared coefficient of variation by a fifth of (step / mean)^2.
    At the limit below, the difference moves z by about 0.15.
    """
    blurs, doubt, error = [], 0.0, 0.0
    for reading, sample in (x, y):
        mean, blur = sample.time_at_risk / sample.n, 0.0
        if reading is not None:
            steps = (reading.data.upper - reading.data.lower) / sample.unit / mean
            blur = float(np.average(steps**2, weights=reading.data.weights))
        variation = float(np.average((sample.times / mean - 1) ** 2, weights=sample.counts))
        blurs.append(blur)
        doubt += 4 * blur**2 * variation / sample.n
        error += variation**2 / sample.n
    # Two samples of one scale differ in their means by chance, and are blurred alike all the same.
    is_clear = abs(blurs[0] - blurs[1]) > max(math.sqrt(error), 3 * math.sqrt(doubt))
    if is_clear and min(x.sample.n, y.sample.n) >= _LEAST_TO_TELL:
        raise ValueError(
            "The times are too coarse to compare the shapes of x and y: the grid blurs the shorter "
            "lives more, which would pass for a difference in ageing. Use finer times, compare "
            "each sample's weibull_fit, or pass resolution=0 if the times are exact."
        )
