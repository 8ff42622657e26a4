"""One cell of the study: what is drawn, and which tests reject on a draw."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.designs import EDGE, SCHEMES, Scheme, censor_share
from wearout._curve.observed import Observed
from wearout._errors import TooFewFailuresError
from wearout._inference.engine import find_tails
from wearout._inference.plan import Settings
from wearout._sample.load import load_sample
from wearout._types import Floats
from wearout.statistics import L1, N1, Q3, Deshpande, Statistic, catalogue
from wearout.statistics._trend import TrendChange

LEVEL = 0.05


def resamples(n: int) -> int:
    """Fewer than the default 9,999, but like it they make 5% a whole number of ranks."""
    return 199 if n <= 200 else 99


#: (variant, test, tail) -> whether it rejected. A test that refused the sample is absent.
Outcomes = dict[tuple[str, str, str], bool]
_TAILS = ("class", "dual")
_ALL_SCHEMES = SCHEMES | EDGE


class Cell(ABC):
    """Something to simulate."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The part of the study, the design, the size and the expected number of failures."""

    @property
    def name(self) -> str:
        """The part, the design and the size."""
        return "{part}, {design}, {n}".format(**self.describe())

    @abstractmethod
    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        """Draw one sample and test it."""


def _row(part: str, design: str, n: object, failures: float) -> dict[str, Any]:
    return {"part": part, "design": design, "n": str(n), "expected_failures": round(failures, 1)}


@dataclass(frozen=True)
class OneSample(Cell):
    """Every statistic's default call, and the papers' own tests beside them."""

    design: str
    n: int

    def describe(self) -> dict[str, Any]:
        return _row("one-sample", self.design, self.n, self.n * _ALL_SCHEMES[self.design].failing)

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        scheme = _ALL_SCHEMES[self.design]
        try:
            data = scheme.observe(generator.standard_exponential(self.n), generator)
            observed = Observed(load_sample(**data))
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
        for index, tail in enumerate(_TAILS)
    }


@dataclass(frozen=True)
class Large(Cell):
    """The smallest samples on which ``method="auto"`` turns to the limit law."""

    n: int
    statistics: tuple[Statistic, ...] = ()

    def describe(self) -> dict[str, Any]:
        return _row("large", "none", self.n, self.n)

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        tests = {str(s): s for s in self.statistics} or {
            name: s
            for name, s in _named_statistics(SCHEMES["none"]).items()
            if s.spacing_coefficients(3) is None and s.normal_from < self.n
        }
        observed = Observed(load_sample(generator.standard_exponential(self.n)))
        return _test_all("default", tests, observed, ("auto", "auto"), generator)


@dataclass(frozen=True)
class TwoSample(Cell):
    """The two-sample tests, overall and at an age, on equal distributions."""

    designs: tuple[str, str]
    sizes: tuple[int, int]
    #: The second sample's mean. The null of the test at an age needs it to be 1.
    scale: float = 1.0

    def describe(self) -> dict[str, Any]:
        failures = (n * SCHEMES[d].failing for d, n in zip(self.designs, self.sizes, strict=True))
        design = " / ".join(self.designs) + f", scale {self.scale:g}" * (self.scale != 1)
        return _row("two-sample", design, "/".join(map(str, self.sizes)), min(failures))

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        x, y = (
            SCHEMES[design].observe(generator.standard_exponential(n), generator)
            for design, n in zip(self.designs, self.sizes, strict=True)
        )
        data = x["durations"], y["durations"] * self.scale, x["event_observed"], y["event_observed"]
        tests = [("default", "overall", None, "scaled")]
        if self.scale == 1:
            tests.append(("default", "at an age", 0.35, "scaled"))
        if self.designs == ("none", "none"):
            tests.append(("published", "overall", None, "published"))
        outcomes: Outcomes = {}
        for variant, name, age, kind in tests:
            with contextlib.suppress(TooFewFailuresError):
                result = wo.more_hnbue_test(
                    *data,
                    age,
                    kind,
                    alternative="two-sided",
                    n_resamples=resamples(max(self.sizes)),
                    rng=generator,
                )
                # The two tails of one z cannot both be small.
                for tail, side in zip(_TAILS, ("more-hnbue", "less-hnbue"), strict=True):
                    rejects = result.pvalue <= 2 * LEVEL and result.points_to == side
                    outcomes[variant, name, tail] = rejects
        return outcomes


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
        return _row("false verdict", self.design, self.n, self.n * SCHEMES[self.design].failing)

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
        return _row("right verdict", self.truth, 300, 300 * self.scheme.failing)

    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        lives, verdict = TRUTHS[self.truth]
        data = self.scheme.observe(lives(generator, 300), generator)
        return {("default", "assess", verdict): wo.assess(**data).verdict == verdict}


def all_cells() -> Sequence[Cell]:
    """The whole study."""
    pairs = [
        ("none", "none"),
        ("exponential 25%", "exponential 25%"),
        ("none", "exponential 50%"),
        ("exponential 50%", "none"),
        ("exponential 25%", "uniform 60%"),
        ("none", "fixed end 50%"),
        ("fixed end 50%", "exponential 25%"),
    ]
    sizes = [(29, 16), (50, 50), (200, 50), (1000, 200)]
    return [
        *(OneSample(design, n) for n in (15, 50, 200, 1000) for design in SCHEMES),
        *(OneSample(design, 200) for design in EDGE),
        Large(5001),
        Large(20_001, (Q3(0.5), Q3(1), Deshpande(0.99))),
        Large(60_001, (Q3(0.3), L1(1, 1.1))),
        Large(100_001, (Q3(2), N1(1))),
        *(TwoSample(pair, size) for size in sizes for pair in pairs),
        *(TwoSample(pairs[0], size, scale=10) for size in sizes),
        *(TwoSample(pair, (12_000, 40_000)) for pair in (pairs[0], pairs[3])),
        *(FalseVerdict(design, n) for n in (15, 50, 300) for design in SCHEMES),
        *map(RightVerdict, TRUTHS),
    ]
