"""Every default call from 100,000 rows to a million: growth of time and memory, and the peak."""

import multiprocessing
import resource
import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import wearout as wo
from benchmarks.measure import Figure, Work, lifetimes, seconds, time_once, versus

_CALLS = [
    *(name for name in wo.__all__ if name.endswith("_test")),
    *("assess", "ttt_curve", "mean_residual_life", "exponential_fit", "replacement_age"),
]
_SIZES = 10**5, 10**6


class _Usage(NamedTuple):
    name: str
    #: At each size: the time, and the most megabytes that the call itself allocated.
    times: list[float]
    allocated: list[float]
    #: The most megabytes that the whole process held, libraries and data included.
    resident: float


def _work(call: str, n: int, censored: float) -> Work:
    times, failed = lifetimes(n, censored)
    if call == "more_hnbue_test":
        return partial(wo.more_hnbue_test, times[::2], times[1::2], failed[::2], failed[1::2])
    costs = {"failure_cost": 10, "planned_cost": 1} if call == "replacement_age" else {}
    return partial(getattr(wo, call), times, failed, **costs)


def _allocated(work: Work) -> float:
    tracemalloc.start()
    time_once(work)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _usage(call: str, censored: float) -> _Usage:
    works = [_work(call, n, censored) for n in _SIZES]
    times = seconds(*works, rounds=2)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6
    name = f"`{call}`, {'censored' if censored else 'complete'}"
    return _Usage(name, times, list(map(_allocated, works)), resident)


def growth() -> Iterator[Figure]:
    """The worst of the calls, each in a process of its own, on complete and censored data."""
    tasks = [(call, censored) for call in _CALLS for censored in (0.0, 0.3)]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        usages = pool.starmap(_usage, tasks, chunksize=1)

    name, (small, large), _, _ = max(usages, key=lambda u: u.times[1] / u.times[0])
    work = "Ten times the data, from 100,000 rows; worst call"
    yield Figure(work, large / small, "times the time", 15, f"{name}: {versus(large, small)}")
    name, _, (small, large), _ = max(usages, key=lambda u: u.allocated[1] / u.allocated[0])
    detail = f"{name}: {large:.0f} MB / {small:.1f} MB"
    yield Figure(work, large / small, "times the memory", 12, detail)
    worst = max(usages, key=lambda usage: usage.resident)
    slowest = max(usages, key=lambda usage: usage.times[1])
    detail = f"{worst.name}. The slowest is {slowest.name}: {slowest.times[1]:.1f} s"
    yield Figure(
        "Peak of the process, n = 1,000,000; worst call", worst.resident, "MB", 1000, detail
    )
