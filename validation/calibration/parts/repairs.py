"""The trend test, on systems that differ in rate and in length of record."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import Cell, Outcomes, Part, Target
from validation.calibration.tails import one_sided
from wearout._errors import TooFewFailuresError
from wearout._types import Floats

_SIDES = "increasing", "decreasing"
_SHAPES = {"regular": 2.0, "scattered": 0.7}


@dataclass(frozen=True)
class RepairLog(Cell):
    """Systems with gamma(3) rates, watched for 0.4 to 1.6; each has `repairs` on average."""

    process: str
    systems: int
    repairs: float

    def describe(self) -> dict[str, Any]:
        design = f"{self.process}, {self.repairs:g} repairs each"
        return self.row(design, self.systems, self.systems * self.repairs)

    def target(self, variant: str, test: str, tail: str) -> Target:
        ends = super().target(variant, test, tail)
        is_poisson = self.process.startswith("Poisson")
        is_sparse = self.repairs < 3
        # So few renewals never settle: their rate does change over the ages watched.
        if not ends or self.process == "rising" or (self.process in _SHAPES and is_sparse):
            return None
        # Where the log leaves open what the repairs' pattern or rounding adds, a tail is cautious.
        is_open = "months" in self.process or (is_sparse and not is_poisson)
        return (0.0, ends[1]) if is_open else ends

    def _gaps(self, generator: np.random.Generator, count: int) -> Floats:
        """Gaps of mean 1."""
        shape = _SHAPES.get(self.process, 1.0)
        gaps = generator.weibull(shape, (self.systems, count)) / math.gamma(1 + 1 / shape)
        if self.process == "clustered":
            # Four repairs in ten fail again at once.
            again = (generator.random(gaps.shape) < 0.4) & (np.arange(count) > 0)
            gaps *= np.where(again, 0.01, 1 / 0.6)
        return gaps

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        ends = generator.uniform(0.4, 1.6, self.systems)
        rates = generator.gamma(3, 1, self.systems)
        rates *= self.systems * self.repairs / (rates @ ends)
        ages = self._gaps(generator, int(3 * (rates * ends).max()) + 30).cumsum(axis=1)
        ages = (ages / rates[:, None]) ** (1 / 1.5 if self.process == "rising" else 1)
        if "to a repair" in self.process:
            ends = ages[:, round(self.repairs)]
        units, at = np.nonzero(ages <= ends[:, None])
        log = units, ages[units, at], np.ones(len(units), bool)
        if "to a repair" not in self.process:
            last_rows = np.arange(self.systems), ends, np.zeros(self.systems, bool)
            log = tuple(map(np.append, log, last_rows))
        if "months" in self.process:
            log = log[0], np.ceil(36 * log[1]), log[2]
        try:
            result = wo.trend_test(*log)
        except TooFewFailuresError:
            return {}
        tails = zip(_SIDES, one_sided(result, _SIDES[0]), strict=True)
        return {("default", "trend", side): rejects for side, (_, rejects) in tails}


_SIZES = (1, 30), (4, 10), (10, 4), (40, 1), (30, 8)
_LOGS = [
    *(RepairLog("Poisson", *size) for size in ((1, 10), (3, 4), *_SIZES, (200, 2))),
    *(RepairLog(kind, *size) for kind in (*_SHAPES, "clustered") for size in _SIZES),
    RepairLog("Poisson to a repair", 5, 6),
    RepairLog("Poisson in months", 100, 5),
    RepairLog("rising", 10, 4),
]

PARTS = [Part("repair logs", 2000, _LOGS)]
