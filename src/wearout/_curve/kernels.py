"""Compiled loops over sorted rows. Importing numba is slow, so import this module on use."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from wearout._types import Counts, Floats

Kernel = TypeVar("Kernel", bound=Callable[..., object])

_CELLS_PER_STEP = 8
_TICK_BITS = 30
_NEVER = 2**62


def _compiled(function: Kernel) -> Kernel:
    try:
        return cast(Kernel, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:
        # No folder can be written to, so compile in each process.
        return cast(Kernel, numba.njit(nogil=True)(function))


@_compiled
def count_below(ordered: Floats, limits: Floats) -> Counts:
    """Merge two ascending rows, and count the `ordered` values below each limit."""
    counts = np.empty(limits.shape, np.int64)
    for row in range(len(limits)):
        k = 0
        for j in range(limits.shape[1]):
            while k < ordered.shape[1] and ordered[row, k] < limits[row, j]:
                k += 1
            counts[row, j] = k
    return counts


@_compiled
def merge_ties(times: Floats, drops: Floats, survival: Floats) -> tuple[Floats, Floats, Floats]:
    """Keep one entry for each time at which the curve drops, and pad with drops of zero."""
    step_times = np.empty(times.shape)
    step_drops = np.zeros(times.shape)
    step_survival = np.empty(times.shape)
    for row in range(len(times)):
        k = -1
        for i in range(times.shape[1]):
            if drops[row, i] > 0:
                if k < 0 or times[row, i] > step_times[row, k]:
                    k += 1
                    step_times[row, k] = times[row, i]
                step_drops[row, k] += drops[row, i]
                step_survival[row, k] = survival[row, i]
        for i in range(k + 1, times.shape[1]):
            step_times[row, i] = np.inf
            step_survival[row, i] = survival[row, -1]
    return step_times, step_drops, step_survival


@_compiled
def sum_over_pairs(
    times: Floats, drops: Floats, before: Floats, halfway: Floats, tolerance: float, most_exact: int
) -> tuple[Floats, Floats]:
    """Sum ``drops[i] * drops[j] * f(times[i] + times[j])`` over all pairs of a row's steps.

    The step function f is `before[k]` just below `times[k]` and `halfway[k]` at it. A row of more
    than `most_exact` steps has its pairs taken between groups of steps; f itself stays exact.
    Also returns the sum of ``drops[i] * f(2 * times[i])``, which comes up on the way.
    """
    totals, doubles = np.zeros(len(times)), np.zeros(len(times))
    for row in range(len(times)):
        steps = 0
        while steps < drops.shape[1] and drops[row, steps] > 0:
            steps += 1
        if steps:
            group_mass = 0.0 if steps <= most_exact else 2 / most_exact
            points, masses = _group(times[row, :steps], drops[row, :steps], group_mass)
            totals[row], doubles[row] = _merge(
                points, masses, times[row, :steps], before[row], halfway[row], tolerance
            )
    return totals, doubles


@_compiled
def _group(times: Floats, drops: Floats, most_mass: float) -> tuple[Floats, Floats]:
    """Gather neighbouring steps at their centre of mass."""
    points, masses = np.empty(len(times)), np.empty(len(times))
    last = -1
    for k in range(len(times)):
        if k and masses[last] + drops[k] <= most_mass * (1 + 1e-6):
            masses[last] += drops[k]
            points[last] += (times[k] - points[last]) * drops[k] / masses[last]
        else:
            last += 1
            points[last], masses[last] = times[k], drops[k]
    return points[: last + 1], masses[: last + 1]


@_compiled
def _merge(
    points: Floats, masses: Floats, times: Floats, before: Floats, halfway: Floats, tolerance: float
) -> tuple[float, float]:
    """For each i the sums with later points ascend, so they are merged with the steps.

    A plain merge spends its time on mispredicted branches. So time is counted in whole ticks, and
    a table over equal cells of ticks places nearly every sum at once. The merge walks, in floating
    point, only where that leaves a doubt. Unsigned indexes spare numba its checks for negatives.
    """
    steps, one = len(times), np.uint64(1)
    cells = _CELLS_PER_STEP * steps
    span = times[-1] if times[-1] > 0 else 1.0
    ticks_in_span = cells * 2.0**_TICK_BITS
    # A sum outside a step's pair of bounds is certainly not tied with it, whatever the rounding.
    lows, highs = np.empty(steps + 1, np.int64), np.empty(steps + 1, np.int64)
    lows[steps] = highs[steps] = _NEVER
    table = np.zeros(cells + 2, np.uint32)
    for k in range(steps):
        ticks = times[k] / span * ticks_in_span
        lows[k], highs[k] = (
            int(ticks * (1 - 2 * tolerance)) - 2,
            int(ticks * (1 + 2 * tolerance)) + 2,
        )
        table[(highs[k] >> _TICK_BITS) + 1] = k + 1
    passed = table[0]
    for cell in range(len(table)):
        passed = max(passed, table[cell])
        table[cell] = passed
    point_ticks = np.empty(len(points), np.int64)
    for i in range(len(points)):
        point_ticks[i] = int(points[i] / span * ticks_in_span)

    total, doubled, beyond, end = 0.0, 0.0, 0.0, len(points)
    for i in range(len(points)):
        first = point_ticks[i]
        while end > 0 and first + point_ticks[end - 1] > highs[steps - 1]:
            end -= 1
            beyond += masses[end]
        inner, walked, at_double = 0.0, np.uint64(0), before[steps]
        # Each pair with j > i stands for its mirror image too.
        for j in range(np.uint64(i), np.uint64(end)):
            ticks_of_sum = first + point_ticks[j]
            place = np.uint64(table[np.uint64(ticks_of_sum >> _TICK_BITS)])
            place += np.uint64(highs[place] < ticks_of_sum)
            height = before[place]
            if lows[place] <= ticks_of_sum or j == np.uint64(i):
                age, place = points[i] + points[j], max(place, walked)
                while place < np.uint64(steps) and times[place] < age * (1 - tolerance):
                    place += one
                tied = place < np.uint64(steps) and times[place] * (1 - tolerance) <= age
                height, walked = halfway[place] if tied else before[place], place
                if j == np.uint64(i):
                    at_double, height = height, height / 2
            inner += masses[j] * height
        total += masses[i] * (2 * inner + beyond * before[steps])
        doubled += masses[i] * at_double
    return total, doubled
