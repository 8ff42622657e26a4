"""The score route: levels, false verdicts and power on grids and at inspections."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import FALSE_VERDICTS, LEVEL, TAILS, Cell, Outcomes, Part, Target
from validation.calibration.coarse_designs import GRIDS, INSPECTIONS, Gridded, Recording, grids
from wearout._errors import TooFewFailuresError

_LEVELS, _LEAST_FAILURES = (0.035, 0.065), 30
_RESAMPLES = 199
_LEAST_RIGHT = 0.9


@dataclass(frozen=True)
class _Coarse(Cell):
    design: str
    recording: Recording
    n: int

    def describe(self) -> dict[str, Any]:
        return self.row(self.design, self.n, self.n * self.recording.failing)

    def target(self, variant: str, test: str, tail: str) -> Target:
        if self.n * self.recording.failing < _LEAST_FAILURES:
            return None
        if test == "assess":
            return FALSE_VERDICTS
        grid = self.recording
        is_open = isinstance(grid, Gridded) and (grid.rounding != "up" or grid.rounds_running)
        return (0.0, _LEVELS[1]) if is_open else _LEVELS


def _rejections(name: str, two_sided_pvalue: float, towards_class: bool) -> Outcomes:
    rejects = two_sided_pvalue <= 2 * LEVEL
    sides = towards_class, not towards_class
    return {("default", name, t): rejects and side for t, side in zip(TAILS, sides, strict=True)}


class Constant(_Coarse):
    """The verdict on a constant hazard, and the seven default tests, which are its evidence."""

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        data = self.recording.draw(self.n, generator)
        try:
            found = wo.assess(data, n_resamples=_RESAMPLES, rng=generator)
        except TooFewFailuresError:
            return {}
        outcomes: Outcomes = {("default", "assess", "any"): found.verdict != "no-evidence"}
        for row in found._rows[:7]:
            outcomes |= _rejections(row.statistic_name, row.pvalue, row.points_to == "wear-out")
        return outcomes


class Turning(_Coarse):
    """The IDMRL test, with a given turning point and with a search."""

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        data, outcomes = self.recording.draw(self.n, generator), {}
        given = 14.0 if isinstance(self.recording, Gridded) else 0.4
        for name, age in (("NaLee, given", given), ("NaLee, searched", None)):
            found = wo.idmrl_test(
                data,
                turning_point=age,
                alternative="two-sided",
                n_resamples=_RESAMPLES,
                rng=generator,
            )
            outcomes |= _rejections(name, found.pvalue, found.points_to == "idmrl")
        return outcomes


@dataclass(frozen=True)
class Weibull(_Coarse):
    """How often `assess` names a Weibull's trend, and how often it sees a turn that is not there."""

    shape: float

    def target(self, variant: str, test: str, tail: str) -> Target:
        return FALSE_VERDICTS if tail == "a shape" else (_LEAST_RIGHT, 1.0)

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        data = self.recording.draw(self.n, generator, self.shape)
        verdict = wo.assess(data, n_resamples=_RESAMPLES, rng=generator).verdict
        right = "wear-out" if self.shape > 1 else "early-failures"
        return {
            ("default", "assess", right): verdict == right,
            ("default", "assess", "a shape"): verdict.endswith("bathtub"),
        }


def _size(recording: Recording, failures: int) -> int:
    return int(failures / recording.failing) + 1


_MONTHS = "months up, censoring exact"
PARTS = [
    Part("grids", 2000, [Constant(*d, n) for n in (200, 100_000) for d in GRIDS.items()]),
    Part(
        "inspections",
        2000,
        [Constant(*d, _size(d[1], r)) for r in (10, 30, 450) for d in INSPECTIONS.items()],
    ),
    Part(
        "coarse turning point",
        2000,
        [Turning(*d, _size(d[1], 30)) for d in (INSPECTIONS | {_MONTHS: GRIDS[_MONTHS]}).items()],
    ),
    Part(
        "coarse power",
        300,
        [
            Weibull(f"Weibull({shape}), {design}", recording, 2000, shape)
            for shape in (0.75, 1.25)
            for design, recording in (grids("months", 14, 40) | INSPECTIONS).items()
        ],
    ),
]
