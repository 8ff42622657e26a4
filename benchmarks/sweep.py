"""Every default call at the sizes below 100,000, on both sides of each switch of method."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import wearout as wo
from benchmarks.measure import (
    CALLS,
    MOST_FITS,
    Figure,
    Work,
    default_call,
    lifetimes,
    one_fit,
    seconds,
    time_once,
    versus,
)
from wearout._testing import plan
from wearout._testing.pvalue.permutation import MOST_WRITTEN_OUT
from wearout.statistics import M1, AndersonDarling, _pairs

# One run finds the dearest calls in each range of sizes, and so many are then timed with care.
_TIMED_AGAIN = 2
_RANGES = (30, 201), (202, 1001), (1002, 5000), (5001, 99_999)


def _both_sides(*switches: int | None) -> list[int]:
    return sorted({int(n) + step for n in switches if n for step in (0, 1)})


#: The sizes for each share censored. Heavy censoring takes the spacings, as complete data do.
_SIZES = {
    0.0: [
        30,
        *_both_sides(
            plan.MOST_SIMULATED_IN_FULL,
            AndersonDarling.settled_from,
            _pairs.MOST_EXACT_RESAMPLED,
            MOST_WRITTEN_OUT,
            1000,  # The band of the total time on test turns to its limit.
            int(M1().normal_from),
            _pairs.MOST_EXACT_OBSERVED,
        ),
        10_000,  # The last size at which two equal samples are permuted.
        10_002,
    ],
    0.2: [
        30,
        *_both_sides(plan.MOST_BOOTSTRAPPED_IN_FULL, plan.MOST_BOOTSTRAPPED),
        500,
        2000,
        12_000,
    ],
    0.02: [plan.MOST_BOOTSTRAPPED_IN_FULL, _pairs.MOST_EXACT_RESAMPLED],
    0.5: [200, 9000],
}


class _Case(NamedTuple):
    name: str
    n: int
    work: Work
    fit: Work
    #: The cost in a single run.
    fits: float


def _cases() -> Iterator[_Case]:
    for name in CALLS:
        default_call(name, *lifetimes(MOST_WRITTEN_OUT + 1, 0.2))()
    for censored, sizes in _SIZES.items():
        for n in sizes:
            data = lifetimes(n, censored)
            fit = one_fit(*data)
            unit = min(time_once(fit) for _ in range(3))
            for call in CALLS:
                name = f"`{call}`, n = {n:,}, {censored:.0%} censored"
                work = default_call(call, *data)
                yield _Case(name, n, work, fit, time_once(work) / unit)


def sizes() -> Iterator[Figure]:
    """The dearest default call in each range of sizes, and the largest permutation test."""
    cases = sorted(_cases(), key=lambda case: -case.fits)
    for low, high in _RANGES:
        dearest = [case for case in cases if low <= case.n <= high][:_TIMED_AGAIN]
        timed = [(seconds(case.work, case.fit, rounds=7), case.name) for case in dearest]
        (ours, fit), name = max(timed, key=lambda each: each[0][0] / each[0][1])
        work = f"Worst default call, n = {low:,} to {high:,}"
        yield Figure(work, ours / fit, "fits", MOST_FITS, f"{name}: {versus(ours, fit)}")

    times, failed = lifetimes(plan.MOST_RESAMPLED, 0.2)
    uneven = partial(wo.more_hnbue_test, times[:99], times[99:], failed[:99], failed[99:])
    ours, fit = seconds(uneven, one_fit(times, failed))
    work = f"`more_hnbue_test`, 99 units against {len(times) - 99:,}"
    yield Figure(work, ours / fit, "fits", MOST_FITS, versus(ours, fit))
