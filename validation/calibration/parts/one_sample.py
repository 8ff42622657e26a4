"""Every statistic's level on exact and right-censored times."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import LEVEL, TAILS, Cell, Outcomes, Part, resamples
from validation.calibration.designs import EDGE, SCHEMES, Scheme
from wearout._curve.observed import Observed
from wearout._errors import TooFewFailuresError
from wearout._inference.engine import find_tails
from wearout._inference.plan import Settings
from wearout._sample.load import load_sample
from wearout.statistics import L1, N1, Q3, Deshpande, Statistic, catalogue
from wearout.statistics._trend import TrendChange

_ALL_SCHEMES = SCHEMES | EDGE


@dataclass(frozen=True)
class OneSample(Cell):
    """Every statistic's default call, and the papers' own tests beside them."""

    design: str
    n: int

    def describe(self) -> dict[str, Any]:
        return self.row(self.design, self.n, self.n * _ALL_SCHEMES[self.design].failing)

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        scheme = _ALL_SCHEMES[self.design]
        try:
            data = scheme.observe(generator.standard_exponential(self.n), generator)
            observed = Observed(load_sample(wo.Lifetimes(**data)))
        except TooFewFailuresError:
            return {}
        tests = _named_statistics(scheme)
        # The papers know neither the search nor the statistics that need the spacings.
        published = {
            name: s
            for name, s in tests.items()
            if "kaplan-meier" in s.routes and "search" not in name
        }
        outcomes = _test_all("default", tests, observed, ("auto", "auto"), generator)
        if not scheme.late_entry:
            asked = "asymptotic", "kaplan-meier"
            outcomes |= _test_all("published", published, observed, asked, generator)
        return outcomes


def _named_statistics(scheme: Scheme) -> dict[str, Statistic]:
    tests: dict[str, Statistic] = {}
    for statistic in catalogue():
        name = str(statistic).removesuffix("()")
        if isinstance(statistic, TrendChange):
            tests[f"{name}, given"] = type(statistic)(scheme.middle_age)
            name += ", search"
        tests[name] = statistic
    return tests


def _test_all(
    variant: str,
    tests: dict[str, Statistic],
    observed: Observed,
    asked: tuple[str, str],
    generator: np.random.Generator,
) -> Outcomes:
    settings = Settings(*asked, resamples(observed.sample.n), generator)
    try:
        found = find_tails(observed, list(tests.values()), settings)
    except TooFewFailuresError:
        # One statistic's refusal must not hide the others.
        outcomes: Outcomes = {}
        for name, statistic in tests.items() if len(tests) > 1 else ():
            outcomes |= _test_all(variant, {name: statistic}, observed, asked, generator)
        return outcomes
    return {
        (variant, name, tail): tails[index] <= LEVEL
        for name, tails in zip(tests, found, strict=True)
        for index, tail in enumerate(TAILS)
    }


@dataclass(frozen=True)
class Large(Cell):
    """The smallest samples on which ``method="auto"`` turns to the limit law."""

    n: int
    statistics: tuple[Statistic, ...] = ()

    def describe(self) -> dict[str, Any]:
        return self.row("none", self.n, self.n)

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        tests = {str(s): s for s in self.statistics} or {
            name: s
            for name, s in _named_statistics(SCHEMES["none"]).items()
            if s.spacing_coefficients(3) is None and s.normal_from < self.n
        }
        observed = Observed(load_sample(wo.Lifetimes(generator.standard_exponential(self.n))))
        return _test_all("default", tests, observed, ("auto", "auto"), generator)


PARTS = [
    Part(
        "one-sample",
        2000,
        [
            *(OneSample(design, n) for n in (15, 50, 200, 1000) for design in SCHEMES),
            *(OneSample(design, 200) for design in EDGE),
        ],
    ),
    Part(
        "limit law",
        2000,
        [
            Large(5001),
            Large(20_001, (Q3(0.5), Q3(1), Deshpande(0.99))),
            Large(60_001, (Q3(0.3), L1(1, 1.1))),
            Large(100_001, (Q3(2), N1(1))),
        ],
    ),
]
