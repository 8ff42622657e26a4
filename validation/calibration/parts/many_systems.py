"""What allows for the number of systems or of groups: the common trend, and adjusted p-values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import wearout as wo
from validation.audit.logs import PROCESSES
from validation.calibration.cell import FALSE_VERDICTS, LEVEL, Cell, Outcomes, Part, Target
from wearout._base.errors import TooFewFailuresError
from wearout._base.types import Floats

_AGES = np.linspace(0, 1.6, 1601)
#: The mean number of repairs by each of those ages, up to a system's own factor.
_CLOCKS = {
    "steady": _AGES,
    "worsening": _AGES**2,
    "improving": _AGES**0.7,
    "bathtub": _AGES**0.5 + _AGES**4 / 3,
    "step": _AGES + 2 * np.maximum(_AGES - 0.6, 0),
}
_TAILS = 0.05, 0.01, 0.001


def _repairs(rng: Generator, process: str, end: float) -> Floats:
    """One system's repairs up to `end`, on a clock on which it has about one in each unit."""
    if process == "bursts":
        # Hawkes's process: a repair sets off half of another, on average one mean gap later.
        found = [rng.uniform(-10, end, rng.poisson((end + 10) / 2))]
        while len(found[-1]):
            causes = np.repeat(found[-1], rng.poisson(0.5, len(found[-1])))
            found.append(causes + rng.exponential(size=len(causes)))
        times = np.concatenate(found)
    else:
        name = str(rng.choice(list(PROCESSES))) if process == "each its own" else process
        times = PROCESSES[name](rng, (1, int(4 * end) + 60)).cumsum()
    return times[(times > 0) & (times < end)]


@dataclass(frozen=True)
class CommonTrend(Cell):
    """Systems with gamma(3) rates, watched for 0.4 to 1.6. They take the clocks in turn."""

    process: str
    clocks: tuple[str, ...]
    systems: int
    repairs: int

    def describe(self) -> dict[str, Any]:
        design = f"{self.process}, {' and '.join(self.clocks)}, {self.repairs} repairs each"
        return self.row(design, self.systems, self.systems * self.repairs)

    def target(self, variant: str, test: str, tail: str) -> Target:
        # A known limit, so only reported: a burst that fills much of a record looks like a trend.
        is_confounded = self.process == "bursts" and self.repairs <= 10
        return None if tail == "power" or is_confounded else FALSE_VERDICTS

    def outcomes(self, generator: Generator) -> Outcomes:
        records, clocks = [], np.resize(self.clocks, self.systems)
        for name in clocks:
            end, count = generator.uniform(0.4, 1.6), self.repairs * generator.gamma(3, 1 / 3)
            clock = _CLOCKS[name] * count / np.interp(end, _AGES, _CLOCKS[name])
            ages = np.interp(_repairs(generator, self.process, count), clock, _AGES)
            records.append([*ages, end])
        unit = np.repeat(range(self.systems), list(map(len, records)))
        try:
            found = wo.trend_test(unit, np.concatenate(records), np.diff(unit, append=-1) == 0)
        except TooFewFailuresError:
            return {}
        if found.common_trend_pvalue is None:
            return {}
        if len(self.clocks) == 1:
            return {("default", "common trend", "false difference"): found.systems_differ}
        sides = "worsening", "improving"
        false = any(clocks[int(name)] != side for side in sides for name in getattr(found, side))
        return {
            ("default", "common trend", "power"): found.systems_differ,
            ("default", "common trend", "false name"): false,
        }


@dataclass(frozen=True)
class ConstantGroups(Cell):
    """Exponential groups, in which any verdict that stands is a false discovery."""

    groups: int
    n: int

    def describe(self) -> dict[str, Any]:
        return self.row(f"{self.groups} constant groups", self.n, self.n)

    def target(self, variant: str, test: str, tail: str) -> Target:
        limits = {f"p <= {tail:g}": (0.0, tail * FALSE_VERDICTS[1] / LEVEL) for tail in _TAILS}
        return limits.get(tail, FALSE_VERDICTS)

    def outcomes(self, generator: Generator) -> Outcomes:
        lot = np.repeat(range(self.groups), self.n)
        frame = pd.DataFrame({"lot": lot, "time": generator.exponential(size=len(lot))})
        table = wo.assess_groups(frame, time="time", event=None, group="lot")
        found = {f"p <= {tail:g}": (table["pvalue"] <= tail).mean() for tail in _TAILS}
        found["false discovery"] = (table["adjusted_pvalue"] <= LEVEL).any()
        return {("default", "assess_groups", tail): float(hit) for tail, hit in found.items()}


_FLEETS = [
    *(
        CommonTrend(process, ("steady",), *size)
        for process in (*PROCESSES, "each its own", "bursts")
        for size in ((3, 60), (30, 10))
    ),
    # Under 25 gaps, the clock has a single term.
    *(CommonTrend(process, ("steady",), 3, 7) for process in PROCESSES),
    *(CommonTrend("Weibull gaps", (clock,), 8, 40) for clock in ("worsening", "bathtub", "step")),
    CommonTrend("Poisson", ("worsening", "improving"), 8, 30),
    CommonTrend("clustered", ("worsening", "steady", "steady"), 9, 100),
]
PARTS = [
    Part("common trend", 400, _FLEETS),
    Part("across groups", 100, [ConstantGroups(20, 30)]),
]
