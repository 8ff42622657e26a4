"""Compiled sums of a step function over all pairs of a curve's steps. Import it on use.

Each sum is a merge of ascending values with the steps, and a plain merge spends its time on
mispredicted branches. So time is counted in whole ticks, and a table over equal cells of ticks
places nearly every value at once. The merge walks, in floating point, only where that leaves a
doubt. Unsigned indexes spare numba its checks for negatives.
"""

import numpy as np
from numpy.typing import NDArray

from wearout._base.types import Counts, Floats
from wearout._curves.compiling import compiled

_CELLS_PER_STEP = 8
_TICK_BITS = 30
_NEVER = 2**62


@compiled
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
        curve = times[row, :steps], drops[row, :steps], before[row], halfway[row]
        if steps > most_exact:
            totals[row], doubles[row] = _between_groups(*curve, tolerance, 2 / most_exact)
        elif steps:
            totals[row], doubles[row] = _between_steps(*curve, tolerance)
    return totals, doubles


@compiled
def _index(
    times: Floats, tolerance: float, reach: float
) -> tuple[Counts, Counts, NDArray[np.uint32], float]:
    """Each step's bounds in ticks, the steps wholly below each cell, and the ticks in all.

    The cells go up to `reach` times the last step. A value outside a step's bounds is certainly
    not tied with it, whatever the rounding.
    """
    steps = len(times)
    cells = _CELLS_PER_STEP * steps
    whole = cells * 2.0**_TICK_BITS / reach
    margin = int(2 * tolerance * whole) + 3
    lows, highs = np.empty(steps + 1, np.int64), np.empty(steps + 1, np.int64)
    lows[steps] = highs[steps] = _NEVER
    table = np.zeros(cells + 2, np.uint32)
    for k in range(steps):
        ticks = int(times[k] / times[-1] * whole) if times[k] > 0 else 0
        lows[k], highs[k] = ticks - margin, ticks + margin
        table[np.uint64(min(highs[k] >> _TICK_BITS, cells) + 1)] = k + 1
    passed = table[0]
    for cell in range(len(table)):
        passed = max(passed, table[cell])
        table[cell] = passed
    return lows, highs, table, whole


@compiled
def _between_steps(
    times: Floats, drops: Floats, before: Floats, halfway: Floats, tolerance: float
) -> tuple[float, float]:
    """The exact sums, by the jumps of f.

    With i < j, a sum lies between times[j] and its double. So only the jumps k in that window need
    to know which i carry the sum past them, and they are a third as many as the pairs.
    """
    # A jump in the window is less than half its own age beyond times[j].
    lows, highs, table, _ = _index(times, tolerance, 0.5)
    steps, one, shrink = np.uint64(len(times)), np.uint64(1), 1 - tolerance
    below, jumps = np.zeros(len(times) + 1), np.empty(len(times))
    for k in range(len(times)):
        below[k + 1], jumps[k] = below[k] + drops[k], before[k + 1] - before[k]

    total, doubled, end = 0.0, 0.0, np.uint64(0)
    for j in range(steps):
        time, ticks = times[j], lows[j]
        while end < steps and times[end] < 2 * time * shrink:
            end += one
        # Start as if every sum passed the whole window, and take back those that fall short.
        inner, walked = below[j] * before[end], np.uint64(0)
        for k in range(j, end):
            gap = lows[k] - ticks
            i = np.uint64(table[np.uint64(gap >> _TICK_BITS)])
            i += np.uint64(highs[i] < gap)
            if lows[i] <= gap:
                i = max(i, walked)
                while i < j and times[i] + time < times[k] * shrink:
                    i += one
                walked = i
                while i < j and (times[i] + time) * shrink <= times[k]:
                    inner += drops[i] * (halfway[k] - before[k])
                    i += one
            inner -= below[i] * jumps[k]
        tied = end < steps and times[end] * shrink <= 2 * time
        at_double = drops[j] * (halfway[end] if tied else before[end])
        total += drops[j] * (2 * inner + at_double)
        doubled += at_double
    return total, doubled


@compiled
def _between_groups(
    times: Floats,
    drops: Floats,
    before: Floats,
    halfway: Floats,
    tolerance: float,
    most_mass: float,
) -> tuple[float, float]:
    """The sums over pairs of groups, which are far fewer than the jumps of f."""
    points, masses = _group(times, drops, most_mass)
    lows, highs, table, whole = _index(times, tolerance, 1.0)
    point_ticks = (points / times[-1] * whole).astype(np.int64)
    steps, one = len(times), np.uint64(1)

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


@compiled
def _group(times: Floats, drops: Floats, most_mass: float) -> tuple[Floats, Floats]:
    """Gather neighbouring steps at their centre of mass."""
    moments, masses = np.empty(len(times)), np.empty(len(times))
    last = -1
    for k in range(len(times)):
        if k and masses[last] + drops[k] <= most_mass * (1 + 1e-6):
            masses[last] += drops[k]
            moments[last] += times[k] * drops[k]
        else:
            last += 1
            moments[last], masses[last] = times[k] * drops[k], drops[k]
    return moments[: last + 1] / masses[: last + 1], masses[: last + 1]
