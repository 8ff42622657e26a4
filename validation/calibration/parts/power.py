"""The power of every statistic and of `assess`, for the table in docs/choosing.md."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import LEVEL, Cell, Outcomes, Part, Target
from wearout.statistics import catalogue

_N = 50
ALTERNATIVES = {
    "Weibull(1.4)": lambda g: g.weibull(1.4, _N),
    "gamma(2)": lambda g: g.gamma(2, size=_N),
    # The hazard is 1 + 2 t.
    "linear hazard": lambda g: np.sqrt(0.25 + g.standard_exponential(_N)) - 0.5,
    "Weibull(0.75)": lambda g: g.weibull(0.75, _N),
    "lognormal(1)": lambda g: g.lognormal(size=_N),
    "bathtub": lambda g: np.minimum(4 * g.weibull(0.5, _N), g.weibull(4, _N)),
}


@dataclass(frozen=True)
class Power(Cell):
    """Default calls on complete samples, two-sided, so that no test is told the direction."""

    alternative: str

    def describe(self) -> dict[str, Any]:
        return self.row(self.alternative, _N, _N)

    def target(self, variant: str, test: str, tail: str) -> Target:
        return None

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        data = wo.Lifetimes(ALTERNATIVES[self.alternative](generator))
        results = wo.ageing_tests(data, statistics=catalogue(omnibus=True), alternative="two-sided")
        outcomes: Outcomes = {
            ("default", result.statistic_name, result.test): result.pvalue <= LEVEL
            for result in results
        }
        return outcomes | {("default", "assess", "any"): wo.assess(data).verdict != "no-evidence"}


PARTS = [Part("power", 2000, [Power(name) for name in ALTERNATIVES])]
