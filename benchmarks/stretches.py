"""The stretches against one Kaplan-Meier fit, and as the sample grows."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from lifelines import KaplanMeierFitter

import wearout as wo
from benchmarks.measure import Figure, lifetimes, seconds, versus
from wearout._base.types import Flags, Floats
from wearout._data.prepared import prepare
from wearout._verdict.phases import Phases
from wearout._verdict.stretches.spacings import searchable


def _stretches(times: Floats, failed: Flags) -> Phases:
    """From the columns to the rises and the falls, as `assess` goes."""
    return Phases.of(searchable(prepare(wo.Lifetimes(times, failed))), 0.05)


def stretches() -> Iterator[Figure]:
    """A flat hazard, a steep one, in which most windows are significant, and tied times."""
    times, failed = lifetimes(10**6, 0.2)
    samples = {
        "constant hazard": times,
        "Weibull(3)": np.cbrt(times),
        "tied times": np.ceil(times * 1e5),
    }
    for name, sample in samples.items():
        ours, fit = seconds(
            partial(_stretches, sample, failed),
            lambda sample=sample: KaplanMeierFitter().fit(sample, failed),
        )
        yield Figure(f"Stretches, n = 1,000,000, {name}", ours / fit, "fits", 5, versus(ours, fit))
    spacings = [searchable(prepare(wo.Lifetimes(times[:n], failed[:n]))) for n in (10**6, 10**5)]
    large, small = seconds(*(partial(Phases.of, each, 0.05) for each in spacings))
    work = "Stretches of a sorted sample, n = 1,000,000 against 100,000"
    yield Figure(work, large / small, "times the time", 15, versus(large, small))
