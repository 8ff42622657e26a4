"""Data to measure on, and the stopwatch."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import wearout as wo
from wearout._base.types import Data, Flags, Floats
from wearout._testing.pvalue.cache import clear_cache

Work = Callable[[], object]

_LEAST_SECONDS = 1.0
_ESTIMATES = "ttt_curve mean_residual_life exponential_fit replacement_age hazard weibull_fit"

#: Every public call on right-censored data, and the most fits that one may cost by default.
CALLS = [
    *(name for name in wo.__all__ if name.endswith(("_test", "_tests")) and name != "trend_test"),
    "assess",
    *_ESTIMATES.split(),
]
MOST_FITS = 60


class Figure(NamedTuple):
    """One row of the results."""

    work: str
    value: float
    unit: str
    target: float
    #: The times or sizes that the value comes from.
    detail: str
    higher_is_better: bool = False

    @property
    def is_met(self) -> bool:
        """Whether the value reaches its target."""
        return self.value >= self.target if self.higher_is_better else self.value <= self.target


def lifetimes(n: int, censored: float = 0.0) -> tuple[Floats, Flags]:
    """Exponential lifetimes, with this share censored at exponential times.

    Under the null no p-value underflows, which would let the exact test stop early.
    """
    generator = np.random.default_rng(n)
    return generator.standard_exponential(n), generator.random(n) >= censored


def default_call(name: str, times: Floats, failed: Flags) -> Work:
    """One of `CALLS` on these data. The two-sample test takes every other unit as its first."""
    if name == "more_hnbue_test":
        return partial(wo.more_hnbue_test, times[::2], times[1::2], failed[::2], failed[1::2])
    costs = {"failure_cost": 10, "planned_cost": 1} if name == "replacement_age" else {}
    return partial(getattr(wo, name), times, failed, **costs)


def one_fit(*data: Data) -> Work:
    """The unit of cost."""
    from lifelines import KaplanMeierFitter

    return lambda: KaplanMeierFitter().fit(*data)


def time_once(work: Work) -> float:
    """The time of one run, with no null distribution cached."""
    clear_cache()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds(
    *works: Work, rounds: int = 3, calls: int = 1, timer: Callable[[Work], float] = time_once
) -> list[float]:
    """The typical time of each work, as a mean of so many calls, with no null law cached.

    The works take turns, so that a busy spell slows them alike, and each gets its median share of
    a round. Shortest times would not do: they come from different rounds, at different speeds.
    The first round is not counted, since it pays for imports and compilation.
    """
    times: list[list[float]] = []
    while len(times) <= rounds or calls * np.sum(times[1:]) < _LEAST_SECONDS:
        times.append([sum(timer(work) for _ in range(calls)) / calls for work in works])
    totals = np.sum(times[1:], axis=1, keepdims=True)
    return (np.median(times[1:] / totals, axis=0) * np.median(totals)).tolist()


def versus(first: float, second: float) -> str:
    """Two times, for the table."""
    return " / ".join(f"{t:.2f} s" if t >= 0.995 else f"{1000 * t:.3g} ms" for t in (first, second))
