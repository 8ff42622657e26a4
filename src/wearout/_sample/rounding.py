"""Times recorded on a grid: notice them, and undo the rounding when its step is known."""

import math
from dataclasses import replace

import numpy as np

from wearout._input.options import choose
from wearout._sample.sample import Sample, settle, write_out
from wearout._types import Age, Flags, Floats

# How far below the recorded time its interval starts, in steps.
_REACH_BELOW = {"up": 1.0, "nearest": 0.5, "down": 0.0}
# Beyond this value of sqrt(failures) * step / mean, rounding alone shifts z noticeably.
_COARSE = 0.15
_TIMES_SCREENED = 32


def handle_rounding(sample: Sample, resolution: Age, rounding: str | None) -> Sample:
    """Spread the failures if `resolution` is given; otherwise caution against a coarse grid."""
    if rounding is not None:
        rounding = choose(rounding, "rounding", tuple(_REACH_BELOW))
    if resolution is not None:
        return _spread(sample, sample.age(resolution, "resolution"), rounding)
    if rounding is not None:
        raise ValueError("rounding is given without resolution. Pass the step of the grid too.")
    if (step := _coarse_step(sample)) is None:
        return sample
    shown = f"{step * sample.unit:.6g}"
    caution = (
        f"The failure times lie on a grid of step {shown}, coarse enough to bias the test. "
        f"If they were rounded, pass resolution={shown} and rounding (up, nearest or down)."
    )
    return replace(sample, cautions=(*sample.cautions, caution))


def _coarse_step(sample: Sample) -> float | None:
    """The largest step that divides every failure time, if it is coarse enough to matter."""
    failures = sample.times[sample.failed]
    gaps = np.diff(failures, prepend=0.0)
    if not gaps.any():
        return None
    mean = float((sample.times * sample.counts).sum()) / sample.n
    finest = _COARSE * mean / math.sqrt(sample.n_events)
    smallest_gap = gaps[gaps > 0].min()
    # A step that divides every time divides the smallest gap.
    steps = smallest_gap / np.arange(1, math.ceil(smallest_gap / finest - 1e-9))
    distinct = failures[gaps > 0]
    for time in distinct[:_TIMES_SCREENED]:
        steps = steps[_is_whole(time / steps)]
    return next((float(step) for step in steps if _is_whole(distinct / step).all()), None)


def _is_whole(values: Floats) -> Flags:
    return np.abs(values - np.rint(values)) <= 1e-9 * values


def _spread(sample: Sample, step: float, rounding: str | None) -> Sample:
    cautions = sample.cautions
    if rounding is None:
        rounding = "up"
        if (sample.failed & (sample.times == 0)).any():
            rounding = "nearest"
            cautions += (
                "Failures at time 0 cannot have been rounded up, so the times are taken as "
                'rounded to the nearest step. Pass rounding="nearest" or "down" to settle it.',
            )
    rows = write_out(np.arange(len(sample.times)), np.where(sample.failed, sample.counts, 1))
    times, failed = sample.times[rows], sample.failed[rows]
    entry = None if sample.entry is None else sample.entry[rows]

    recorded = times[failed]
    first, past = (np.searchsorted(recorded, recorded, side) for side in ("left", "right"))
    low = recorded - _REACH_BELOW[rounding] * step
    high = low + step
    if rounding == "nearest" and not failed[-1]:
        # Nothing was seen after the study ended.
        high[recorded == times[-1]] = times[-1]
    low = np.maximum(low, 0.0)
    spread = low + (high - low) * (np.arange(len(recorded)) - first + 0.5) / (past - first)
    if entry is not None:
        spread = np.where(spread > entry[failed], spread, (entry[failed] + high) / 2)
    times[failed] = spread

    times, failed, counts, entry = settle(
        times, failed, np.where(failed, 1, sample.counts[rows]), entry
    )
    how = "to the nearest" if rounding == "nearest" else f"{rounding} to a"
    note = (
        f"Failure times are taken as rounded {how} multiple of {step * sample.unit:.6g}, "
        "and are spread evenly over their intervals."
    )
    return Sample(
        times, failed, counts, entry, sample.unit, sample.in_days, (*sample.notes, note), cautions
    )
