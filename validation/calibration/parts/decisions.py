"""The replacement age by the smoothed hazard: false savings, and the intervals' coverage."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import LEVEL, Outcomes, Part, Target
from validation.calibration.parts.estimates import _AGES, _cumulative, _Drawn

_CONSTANT = "Weibull 1"


@dataclass(frozen=True)
class Decision(_Drawn):
    """A failure costs so many planned replacements. The more, the less ageing it takes to pay."""

    cost: float = 10

    def describe(self) -> dict[str, Any]:
        row = super().describe()
        return row | {"design": f"{row['design']}, costs {self.cost:g}:1"}

    def measure(self, data: wo.Lifetimes) -> Outcomes:
        best = wo.replacement_age(data, failure_cost=self.cost, planned_cost=1, model="hazard")
        outcomes = {("default", "saving", "shown"): best.pays}
        if self.law != _CONSTANT:
            savings = _savings(self.law, self.cost)
            (lower, upper), (least, most) = best.age_interval, best.saving_interval
            outcomes["default", "age", "covers"] = lower <= _AGES[savings.argmax()] <= upper
            achieved = np.interp(best.age, _AGES, savings, right=0.0)
            outcomes["default", "saving", "covers"] = least <= achieved and savings.max() <= most
        return outcomes

    def target(self, variant: str, test: str, tail: str) -> Target:
        if tail == "covers":
            return 0.92, 1.0
        return (0.0, LEVEL / 2) if self.law == _CONSTANT else None


@cache
def _savings(law: str, cost: float) -> np.ndarray:
    """The true saving at each of the ages."""
    survival, widths = np.exp(-_cumulative(law)), np.gradient(_AGES)
    served = np.cumsum(survival * widths) - survival * widths / 2
    return 1 - (1 - (1 - 1 / cost) * survival) / served * served[-1]


PARTS = [
    Part(
        "false saving by the hazard",
        200,
        [
            Decision(_CONSTANT, "complete", 30, 100),
            Decision(_CONSTANT, "censored", 300, 1000),
            Decision(_CONSTANT, "six inspections", 200, 100),
        ],
    ),
    Part(
        "saving by the hazard",
        100,
        [
            Decision("Weibull 2", "censored", 60),
            Decision("Weibull 2", "fixed end at 50%", 200),
            Decision("Weibull 2", "six inspections", 200),
            Decision("bathtub", "complete", 300),
        ],
    ),
]
