"""Compiled loops over sorted rows. Importing numba is slow, so import this module on use."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from wearout._types import Counts, Floats

Kernel = TypeVar("Kernel", bound=Callable[..., object])

_CELLS_PER_STEP = 6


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
) -> Floats:
    """Sum ``drops[i] * drops[j] * f(times[i] + times[j])`` over all pairs of a row's steps.

    The step function f is `before[k]` just below `times[k]` and `halfway[k]` at it. A row of more
    than `most_exact` steps has its pairs taken between groups of steps; f itself stays exact.

    For each i the sums ascend with j, so they are merged with the steps. A merge spends its time
    on mispredicted branches, so a table over equal cells of time gives the place of nearly every
    sum at once, and the merge walks only from there.
    """
    totals = np.zeros(len(times))
    size = times.shape[1]
    lows, highs = np.empty(size + 1), np.empty(size + 1)
    points, masses, mass_from = np.empty(size), np.empty(size), np.empty(size + 1)
    table = np.empty(_CELLS_PER_STEP * size + 2, np.uint32)
    for row in range(len(times)):
        steps = 0
        while steps < size and drops[row, steps] > 0:
            steps += 1
        if steps == 0:
            continue
        # Time is measured in cells, so that a sum's cell is its whole part.
        cells = _CELLS_PER_STEP * steps
        scale = cells / times[row, steps - 1] if times[row, steps - 1] > 0 else 1.0
        table[: cells + 2] = 0
        for k in range(steps):
            lows[k] = times[row, k] * scale * (1 - tolerance)
            highs[k] = times[row, k] * scale / (1 - tolerance)
            table[int(highs[k]) + 1] = k + 1
        lows[steps] = highs[steps] = np.inf
        passed = np.uint32(0)
        for cell in range(cells + 2):
            passed = max(passed, table[cell])
            table[cell] = passed

        group_mass = 0.0 if steps <= most_exact else 2 / most_exact
        groups = 0
        for k in range(steps):
            time, mass = times[row, k] * scale, drops[row, k]
            if groups and masses[groups - 1] + mass <= group_mass * (1 + 1e-6):
                masses[groups - 1] += mass
                points[groups - 1] += (time - points[groups - 1]) * mass / masses[groups - 1]
            else:
                points[groups], masses[groups] = time, mass
                groups += 1
        mass_from[groups] = 0.0
        for j in range(groups - 1, -1, -1):
            mass_from[j] = mass_from[j + 1] + masses[j]

        heights, last, end = before[row], highs[steps - 1], groups
        for i in range(groups):
            point = points[i]
            while end > 0 and point + points[end - 1] > last:
                end -= 1
            # Half of the pair (i, i) and all of (i, j > i); the total is doubled below.
            beyond = mass_from[end] if end > i else mass_from[i] - masses[i] / 2
            inner = beyond * heights[steps]
            walked, half = np.uint64(0), 0.5
            for j in range(np.uint64(i), np.uint64(end)):
                age = point + points[j]
                place = np.uint64(table[np.uint32(age)])
                place += np.uint64(highs[place] < age)
                height = heights[place]
                if lows[place] <= age:
                    place = max(place, walked)
                    while highs[place] < age:
                        place += np.uint64(1)
                    height = halfway[row, place] if lows[place] <= age else heights[place]
                    walked = place
                inner += half * masses[j] * height
                half = 1.0
            totals[row] += 2 * masses[i] * inner
    return totals
