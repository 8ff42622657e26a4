"""Times recorded on a grid: warn of them, and undo the rounding when its step is known."""

from dataclasses import replace

import numpy as np

from wearout._input.times import TIE_TOLERANCE
from wearout._sample.grid import coarse_step, outlasts_spreading
from wearout._sample.sample import Sample, settle, write_out

# How far below the recorded time its interval starts, in steps.
_REACH_BELOW = {"up": 1.0, "nearest": 0.5, "down": 0.0}


def handle_rounding(
    sample: Sample, resolution: float | None, rounding: str | None, mind_grid: bool
) -> Sample:
    """Spread the failures if `resolution` is given, and caution against the bias that is left."""
    if resolution == 0:
        return sample
    caution = None
    if resolution is not None:
        given = resolution / sample.unit
        sample = _spread(sample, given, rounding)
        if mind_grid and outlasts_spreading(sample, given):
            caution = (
                f"resolution={given * sample.unit:.6g} is so coarse for {sample.n_events:,} "
                "failures that spreading them leaves a bias towards wear-out. Use times recorded "
                "more finely, or trust only a result far beyond the level."
            )
    elif rounding is not None:
        raise ValueError("rounding is given without resolution. Pass the step of the grid too.")
    elif mind_grid and (step := coarse_step(sample)) is not None:
        shown = f"{step * sample.unit:.6g}"
        caution = (
            f"The failure times lie on a grid of step {shown}, coarse enough to bias the test. "
            f"If they were rounded, pass resolution={shown} and rounding (up, nearest or down)."
        )
    return sample if caution is None else replace(sample, cautions=(*sample.cautions, caution))


def _check_step(sample: Sample, step: float) -> tuple[str, ...]:
    """Refuse or doubt a resolution that cannot be that of these times, as when the units differ."""
    distinct = np.unique(sample.times[sample.failed])
    shown = f"resolution={step * sample.unit:.6g}"
    remedy = "Pass the step of the grid, in the unit of the durations."
    # The margins leave room for calendar months, and for a grid of midpoints.
    if step > 2 * distinct[-1] * (1 + TIE_TOLERANCE):
        raise ValueError(f"{shown} is far larger than every failure time. {remedy}")
    gap = np.diff(distinct).min(initial=np.inf)
    if step < 2 * gap * (1 - 1e-6):
        return ()
    return (f"{shown}, but some failure times are only {gap * sample.unit:.6g} apart. {remedy}",)


def _spread(sample: Sample, step: float, rounding: str | None) -> Sample:
    cautions = sample.cautions + _check_step(sample, step)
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
