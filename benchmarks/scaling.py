"""Every default call from 100,000 rows to a million: growth of time and memory, and the peak."""

import multiprocessing
import resource
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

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

_SIZES = 10**5, 10**6


class _Usage(NamedTuple):
    call: str
    censored: float
    #: At each size: the time, that of a fit, and the most megabytes that the call itself allocated.
    times: list[float]
    fits: list[float]
    allocated: list[float]
    #: The most megabytes that the whole process has held so far, libraries and data included.
    resident: float

    @property
    def name(self) -> str:
        return f"`{self.call}`, {'censored' if self.censored else 'complete'}"

    @property
    def growth(self) -> float:
        return self.times[1] / self.times[0]


def _traced(work: Work) -> tuple[float, float]:
    """The time of one run, and the most megabytes that it allocated."""
    tracemalloc.start()
    taken, peak = time_once(work), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return taken, peak / 1e6


def _resident() -> float:
    # On Linux getrusage would count what the parent held when it started this process.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _usages() -> list[_Usage]:
    usages = []
    for censored in (0.0, 0.3):
        samples = [lifetimes(n, censored) for n in _SIZES]
        fits = [min(time_once(one_fit(*sample)) for _ in range(2)) for sample in samples]
        for call in CALLS:
            works = [default_call(call, *sample) for sample in samples]
            works[0]()
            times, allocated = map(list, zip(*map(_traced, works), strict=True))
            usages.append(_Usage(call, censored, times, fits, allocated, _resident()))
    # One run is noisy. Time the call that grows fastest with care, until it is one that has been.
    timed: set[int] = set()
    while (index := max(range(len(usages)), key=lambda i: usages[i].growth)) not in timed:
        call, censored, *_ = usage = usages[index]
        works = [default_call(call, *lifetimes(n, censored)) for n in _SIZES]
        usages[index] = usage._replace(times=seconds(*works, rounds=7))
        timed.add(index)
    return usages


def growth() -> Iterator[Figure]:
    """The worst of the calls, on complete and censored data, all run in one new process."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        usages = pool.apply(_usages)

    work = "Ten times the data, from 100,000 rows; worst call"
    worst = max(usages, key=lambda usage: usage.growth)
    detail = f"{worst.name}: {versus(*worst.times[::-1])}"
    yield Figure(work, worst.growth, "times the time", 15, detail)
    worst = max(usages, key=lambda usage: usage.allocated[1] / usage.allocated[0])
    small, large = worst.allocated
    detail = f"{worst.name}: {large:.0f} MB / {small:.1f} MB"
    yield Figure(work, large / small, "times the memory", 12, detail)
    worst = max(usages, key=lambda usage: usage.resident)
    work = "Peak of the process, n = 1,000,000; all calls in turn"
    yield Figure(work, worst.resident, "MB", 1000, f"Reached in {worst.name}")
    for k, n in enumerate(_SIZES):
        worst = max(usages, key=lambda usage: usage.times[k] / usage.fits[k])
        ours, fit = worst.times[k], worst.fits[k]
        detail = f"{worst.name}: {versus(ours, fit)}"
        yield Figure(f"Worst default call, n = {n:,}", ours / fit, "fits", MOST_FITS, detail)
