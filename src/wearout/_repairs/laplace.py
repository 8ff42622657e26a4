"""Laplace's trend statistic, with a variance and a centre that need no Poisson repairs."""

import math
from typing import NamedTuple

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._input.repairs import RepairLog
from wearout._repairs.gaps import Gaps
from wearout._sample.grid import find_grid
from wearout._types import Floats

# Little doubt about Poisson repairs is enough, since allowing for others costs little.
_DOUBT = 1.5
# The inner gaps can be tested alone if they keep this share of the information.
_ENOUGH_KEPT = 0.4
# The whole records overrule them only by this margin in z, which leaves the level all but exact.
_HANDICAP = 1.0
# With fewer repairs than this for each repaired system, a power law is taken out of the gaps.
_SPARSE, _STEEPEST = 2.5, 10.0
# Rounding is allowed for if it can move z by more than this.
_NOTICEABLE = 0.1


class Trend(NamedTuple):
    """The z that is tested, the two classical ones, and how the first was found."""

    z: float
    laplace_z: float
    robust_z: float | None
    variance: str
    notes: tuple[str, ...]


def find_trend(log: RepairLog) -> Trend:
    """Measure how late in their records the systems' repairs come."""
    kept, unit = log.repaired | log.is_last, float(log.ages.max()) or 1.0
    ages, repaired = log.ages[kept] / unit, log.repaired[kept]
    gaps = Gaps.up_to(ages, log.systems[kept])
    counted = int((gaps.counts - 1)[gaps.spans > 0].sum())
    if counted < 2:
        raise TooFewFailuresError(
            f"Too few repairs: the log has {counted} before the end of a system's record, and at "
            "least 2 are needed. If a record goes on past its last repair, add a row for its end."
        )
    score, information = float(gaps.scores.sum()), gaps.poisson_variances.sum()
    robust_z = _ratio(score, gaps.robust_error) if np.count_nonzero(gaps.counts > 1) > 1 else None

    # A trend scatters the gaps too, the first most of all, and must not explain itself away.
    judged = inner = gaps.only(repaired & (gaps.places > 0))
    if inner.poisson_variances.sum() < _ENOUGH_KEPT * information:
        judged = Gaps.up_to(ages ** _power(gaps, counted), gaps.systems).only(repaired)
    excess, doubt = judged.dispersion()
    is_poisson, how = abs(doubt) <= _DOUBT, "regular" if excess < 0 else "scattered"
    seen = f"The gaps between repairs look more {how} than Poisson ones, and can feign a trend"
    notes, start_up = [], 0.0
    if not is_poisson:
        # A renewal process that starts new has (c^2 - 1) / 2 more repairs, all of them early.
        is_open = np.bincount(gaps.systems, ~repaired) * (gaps.counts > 1)
        start_up = -excess * float(gaps.spans @ is_open) / 4
        notes.append(f"{seen} in new systems. As much as that could explain is discounted.")
    if shift := _rounding(ages[repaired], counted, gaps.error):
        notes.append(
            f"The repairs' ages lie on a grid of step {2 * abs(shift) / counted * unit:.6g}. As "
            f"much trend as rounding {'up' if shift > 0 else 'down'} could feign is discounted."
        )
    shifts = np.array([start_up, shift])
    feigned = float(np.clip(score, shifts[shifts < 0].sum(), shifts[shifts > 0].sum()))
    tested, z = gaps, _ratio(score - feigned, gaps.error)
    if judged is inner and not is_poisson:
        of_inner = _ratio(float(inner.scores.sum()), inner.error)
        if excess > 0 and abs(z) - _HANDICAP > abs(of_inner):
            z -= math.copysign(_HANDICAP, z)
        else:
            tested, z = inner, of_inner
            notes = [f"{seen}. So each system's first and unfinished last are left out."]
    variance = "systems" if tested.is_many else "gaps"
    return Trend(z, score / math.sqrt(information), robust_z, variance, tuple(notes))


def _power(gaps: Gaps, counted: int) -> float:
    """The power of age that evens out the repairs of a sparse log, by the method of moments."""
    if counted >= _SPARSE * np.count_nonzero(gaps.counts > 1):
        return 1.0
    shares = gaps.scores / np.where(gaps.spans > 0, gaps.spans, 1)
    late = 0.5 + float(shares.sum()) / (counted + 2)
    return min(late / (1 - late), _STEEPEST)


def _rounding(ages: Floats, counted: int, error: float) -> float:
    """The most that rounding the ages to their grid can have added to the score, if it matters."""
    distinct, counts = np.unique(ages, return_counts=True)
    if counts.max() == 1 or not (error and distinct[-1]):
        return 0.0
    grid = find_grid(distinct, counts, 2 * _NOTICEABLE * error / counted)
    if grid is None or grid.offset:
        return 0.0
    return counted * grid.step / 2 * (1 if distinct[0] > 0 else -1)


def _ratio(score: float, error: float) -> float:
    # Gaps that are all equal show no trend.
    return score / error + 0.0 if error > 0 else 0.0
