"""Notice that failure times lie on a grid coarse enough to bias a test."""

import math

import numpy as np

from wearout._sample.sample import Sample
from wearout._types import Flags, Floats

# Beyond this value of sqrt(failures) * step / mean, rounding alone shifts z noticeably.
_COARSE = 0.15
# After spreading, z is still too large by up to 0.2 sqrt(failures) (step / mean)^2. Beyond this
# value of the product, a test at 5% rejects more than about 7% of exponential samples.
_COARSE_WHEN_SPREAD = 1.0
_TIMES_SCREENED = 32
_MOST_STEPS_TRIED = 100_000
# How far from its grid point a time may be printed, in steps, and how many times it takes before
# so loose a fit is no accident.
_SLACK, _LEAST_FOR_SLACK = 0.1, 6


def outlasts_spreading(spread: Sample, step: float) -> bool:
    """Whether a grid is so coarse that it biases the test even once its ties are spread.

    Failures thin out within an interval, so spreading them evenly imitates a little wear-out.
    """
    return math.sqrt(spread.n_events) * (step / _mean(spread)) ** 2 > _COARSE_WHEN_SPREAD


def _mean(sample: Sample) -> float:
    return float((sample.times * sample.counts).sum()) / sample.n


def coarse_step(sample: Sample) -> float | None:
    """The step of the grid that the failure times lie on, if it is coarse enough to matter."""
    failures = sample.times[sample.failed]
    distinct = failures[np.diff(failures, prepend=0.0) > 0]
    finest = _COARSE * _mean(sample) / math.sqrt(sample.n_events)
    exact = _exact_step(distinct, finest)
    if _LEAST_FOR_SLACK <= len(distinct) <= sample.n_events / 2:
        rough = _rough_step(distinct)
        # Months printed as 0.08, 0.17, 0.25 lie on a grid of 0.01 too, which is not the cause.
        if rough is not None and rough > (finest * (1 + 1e-9) if exact is None else 1.5 * exact):
            return rough
    return exact


def _exact_step(distinct: Floats, finest: float) -> float | None:
    """The largest step above `finest` that divides every time."""
    # A step that divides every time divides the smallest gap.
    smallest_gap = np.diff(distinct, prepend=0.0).min()
    most_parts = math.ceil(min(smallest_gap / finest - 1e-9, _MOST_STEPS_TRIED))
    steps = smallest_gap / np.arange(1, most_parts)
    for time in distinct[:_TIMES_SCREENED]:
        if not len(steps):
            return None
        steps = steps[_is_whole(time / steps)]
    return next((float(step) for step in steps if _is_whole(distinct / step).all()), None)


def _is_whole(values: Floats) -> Flags:
    return np.abs(values - np.rint(values)) <= 1e-9 * values


def _rough_step(distinct: Floats) -> float | None:
    """The step of a grid that was converted to another unit and then cut to a few decimals."""
    gaps = np.diff(distinct, prepend=0.0)
    with np.errstate(all="ignore"):
        multiples = np.cumsum(np.rint(gaps / gaps[gaps < 1.5 * gaps.min()].mean()))
        step = float(distinct[-1] / multiples[-1])
        return step if (np.abs(distinct / step - multiples) <= _SLACK).all() else None
