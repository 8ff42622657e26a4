"""Compiled sums over the curves of many permuted samples at once. Import it on use.

The pooled units are walked once, in order of exit. Each inner loop runs over the permutations and
has no branch, so that the processor takes several at a step. No curve is ever written out.
"""

import numpy as np
from numpy.typing import NDArray

from wearout._base.types import Flags, Floats
from wearout._curves.compiling import compiled

# The constants of SplitMix64. Random numbers that numpy wrote to
# memory would cost twice as much as all the rest.
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIXERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@compiled
def deal(seeds: NDArray[np.uint64], size: int, chosen: Flags) -> Floats:
    """Mark `size` units at random in each column of `chosen`, by selection sampling.

    Returns each column's number of units up to where one of the two samples runs out.
    """
    total, columns = chosen.shape
    wanted, shared = np.full(columns, float(size)), np.zeros(columns)
    for i in range(total):
        left, step = float(total - i), np.uint64(i) * _GOLDEN
        for k in range(columns):
            bits = seeds[k] + step
            bits = (bits ^ (bits >> np.uint64(30))) * _MIXERS[0]
            bits = (bits ^ (bits >> np.uint64(27))) * _MIXERS[1]
            is_chosen = np.int32(bits >> np.uint64(33)) * (left / 2**31) < wanted[k]
            shared[k] += (wanted[k] > 0) & (wanted[k] < left)
            chosen[i, k] = is_chosen
            wanted[k] -= is_chosen
    return shared


@compiled
def integrals(
    chosen: Flags, side: bool, size: int, failed: Flags, first: Floats, second: Floats, ends: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Two integrals of the curve of each column's `size` units on one `side`, and their errors.

    `first` and `second` hold the steps of two clocks up to each unit, and a column stops after
    `ends` units. Returns the integral on each clock, the variance of each, and their covariance.
    """
    columns = chosen.shape[1]
    at_risk, survival = np.full(columns, float(size)), np.ones(columns)
    a, b, hazard_variance = np.zeros(columns), np.zeros(columns), np.zeros(columns)
    # The error of an integral so far with the cumulative hazard's, and with either integral's.
    a_hazard, b_hazard = np.zeros(columns), np.zeros(columns)
    aa, bb, ab = np.zeros(columns), np.zeros(columns), np.zeros(columns)
    stops = np.zeros(len(chosen), np.bool_)
    for end in ends:
        stops[int(end) - 1] = True
    step_a = step_b = 0.0
    for i in range(int(ends.max())):
        step_a, step_b, fails = step_a + first[i], step_b + second[i], 1.0 * failed[i]
        # Where no curve changes or stops, the step only grows. A small sample skips most units so.
        matters = stops[i]
        for k in range(columns):
            matters |= chosen[i, k] == side
        if not matters:
            continue
        for k in range(columns):
            height = survival[k] * (i < ends[k])
            da, db = height * step_a, height * step_b
            old_a, old_b = a_hazard[k], b_hazard[k]
            new_a, new_b = old_a + da * hazard_variance[k], old_b + db * hazard_variance[k]
            a_hazard[k], b_hazard[k] = new_a, new_b
            a[k] += da
            b[k] += db
            aa[k] += da * (old_a + new_a)
            bb[k] += db * (old_b + new_b)
            ab[k] += da * old_b + db * new_a
        for k in range(columns):
            leaves, others = 1.0 * (chosen[i, k] == side), at_risk[k] - 1
            share = fails * leaves / max(at_risk[k] * others, 1.0)
            hazard_variance[k] += share * (others > 0)
            survival[k] *= 1 - share * max(others, 1.0)
            at_risk[k] -= leaves
        step_a = step_b = 0.0
    return a, b, aa, bb, ab
