"""By how much the risk changes: as a Weibull shape, and where that misleads, on the hazard."""

from dataclasses import dataclass

import numpy as np

from wearout._assess.ages import FEW_UNITS
from wearout._assess.evidence import BATHTUB, NO_EVIDENCE, SHAPES, WEAR_OUT
from wearout._errors import TooFewFailuresError, quiet
from wearout._estimates.hazard import Hazard, estimate_hazard
from wearout._estimates.weibull import estimate_weibull
from wearout._sample.lifetimes import Lifetimes
from wearout._types import Counts

# A trend is slight if the shape is within the first factor of 1, and its interval within this one.
_SLIGHT_SHAPE, SLIGHT_LIMIT = 1.15, 1.25
# Where no Weibull fits, the hazard's band must also rule out a change by this factor.
_SLIGHT_FACTOR = 2.0


@dataclass(frozen=True)
class Change:
    """The smoothed hazard at one age, as a multiple of that at an earlier one."""

    ages: tuple[float, float]
    factor: float
    #: The largest factor, up or down, that the band allows.
    at_most: float


@dataclass(frozen=True)
class Size:
    """The size of what a verdict names."""

    shape: float | None = None
    interval: tuple[float, float] | None = None
    #: Whether the shape measures the trend: the verdict has no turn, and a Weibull fits.
    shape_speaks: bool = False
    #: Otherwise the largest change in the verdict's direction, or one on each side of its turn.
    changes: tuple[Change, ...] = ()

    @property
    def is_near_constant(self) -> bool:
        """Whether all that was measured is close to a constant hazard."""
        if self.shape is None or self.interval is None:
            return False
        return (
            1 / _SLIGHT_SHAPE <= self.shape <= _SLIGHT_SHAPE
            and 1 / SLIGHT_LIMIT <= self.interval[0] <= self.interval[1] <= SLIGHT_LIMIT
            and (self.shape_speaks or bool(self.changes))
            and all(change.at_most < _SLIGHT_FACTOR for change in self.changes)
        )


def measure(data: Lifetimes, verdict: str, turning_age: float | None, confidence: float) -> Size:
    """The Weibull shape, and the changes in the hazard if the shape does not tell them."""
    shape = interval = None
    with quiet():
        try:
            fit = estimate_weibull(data, confidence)
            shape, interval = fit.shape, fit.shape_interval
            size = Size(shape, interval, shape_speaks=True)
            if verdict == NO_EVIDENCE or (_has_seen(size, verdict) and not fit.contradicted):
                return size
        except TooFewFailuresError:
            if verdict == NO_EVIDENCE:
                return Size()
        try:
            hazard = estimate_hazard(data, confidence)
        except TooFewFailuresError:
            return Size(shape, interval)
    return Size(shape, interval, changes=_changes(hazard, verdict, turning_age))


def _has_seen(size: Size, verdict: str) -> bool:
    """Whether the shape shows the verdict's trend. One near 1 that may be 1 has missed it."""
    if verdict in SHAPES or size.shape is None or size.interval is None:
        return False
    has_missed = size.is_near_constant and size.interval[0] <= 1 <= size.interval[1]
    return (size.shape > 1) == (verdict == WEAR_OUT) and not has_missed


def _changes(hazard: Hazard, verdict: str, turning_age: float | None) -> tuple[Change, ...]:
    first, last = hazard._failure_ages[[0, -1]]
    enough = hazard.at_risk >= min(FEW_UNITS, hazard.at_risk.max() / 4)
    rows = np.flatnonzero((hazard.ages >= first) & (hazard.ages <= last) & enough)
    if len(rows) < 2:
        return ()
    logs = np.log(np.maximum(hazard.hazard[rows], np.finfo(float).tiny))
    heights = logs if verdict in (WEAR_OUT, BATHTUB) else -logs
    if turning_age is None:
        top = int((heights - np.minimum.accumulate(heights)).argmax())
        pairs = [(int(heights[: top + 1].argmin()), top)]
    else:
        turn = int(np.abs(hazard.ages[rows] - turning_age).argmin())
        before, after = int(heights[: turn + 1].argmax()), int(heights[turn:].argmax())
        pairs = [(before, turn), (turn, turn + after)]
    # A phase that the smoothing hides has no size to give, and half a shape would mislead.
    if any(early == late for early, late in pairs):
        return ()
    return tuple(_change(hazard, rows[list(pair)]) for pair in pairs)


def _change(hazard: Hazard, rows: Counts) -> Change:
    (early, late), (before, after) = hazard.ages[rows], hazard.hazard[rows]
    with np.errstate(all="ignore"):
        at_most = (hazard.upper[rows] / hazard.lower[rows[::-1]]).max()
        return Change((float(early), float(late)), float(after / before), float(at_most))
