"""How often `assess` is wrong, and right."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import FALSE_VERDICTS, Cell, Outcomes, Part, Target
from validation.calibration.designs import SCHEMES, Scheme, censor_share
from wearout._errors import TooFewFailuresError
from wearout._types import Floats

_LEAST_RIGHT = {
    "Weibull(0.6)": 0.97,
    "Weibull(1.5)": 0.969,
    "gamma(2)": 0.965,
    "bathtub": 0.968,
    "lognormal(1)": 0.738,
}

Lives = Callable[[np.random.Generator, int], Floats]

#: Lifetimes, and the verdict that is right for them.
TRUTHS: dict[str, tuple[Lives, str]] = {
    "Weibull(0.6)": (lambda g, n: g.weibull(0.6, n), "early-failures"),
    "Weibull(1.5)": (lambda g, n: g.weibull(1.5, n), "wear-out"),
    "gamma(2)": (lambda g, n: g.gamma(2, size=n), "wear-out"),
    "bathtub": (lambda g, n: np.minimum(4 * g.weibull(0.5, n), g.weibull(4, n)), "bathtub"),
    "lognormal(1)": (lambda g, n: g.lognormal(size=n), "upside-down-bathtub"),
}


@dataclass(frozen=True)
class FalseVerdict(Cell):
    """How often `assess`, with all its defaults, finds ageing in exponential lifetimes."""

    design: str
    n: int

    def describe(self) -> dict[str, Any]:
        return self.row(self.design, self.n, self.n * SCHEMES[self.design].failing)

    def target(self, variant: str, test: str, tail: str) -> Target:
        return FALSE_VERDICTS

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        data = SCHEMES[self.design].observe(generator.standard_exponential(self.n), generator)
        try:
            return {("default", "assess", "any"): wo.assess(**data).verdict != "no-evidence"}
        except TooFewFailuresError:
            return {}


class RightVerdict(Cell):
    """How often `assess` names the true shape, at n = 300 with 20% censoring."""

    def __init__(self, truth: str) -> None:
        self.truth = truth
        self.scheme = Scheme(censor_share(TRUTHS[truth][0], 0.2), 0.8, np.nan)

    def describe(self) -> dict[str, Any]:
        return self.row(self.truth, 300, 300 * self.scheme.failing)

    def target(self, variant: str, test: str, tail: str) -> Target:
        return _LEAST_RIGHT[self.truth], 1.0

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        lives, verdict = TRUTHS[self.truth]
        data = self.scheme.observe(lives(generator, 300), generator)
        return {("default", "assess", verdict): wo.assess(**data).verdict == verdict}


PARTS = [
    Part("false verdict", 2000, [FalseVerdict(d, n) for n in (15, 50, 300) for d in SCHEMES]),
    Part("right verdict", 2000, [RightVerdict(truth) for truth in TRUTHS]),
]
