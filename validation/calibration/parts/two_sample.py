"""The two-sample test's level."""

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np

import wearout as wo
from validation.calibration.cell import LEVEL, TAILS, Cell, Outcomes, Part, resamples
from validation.calibration.designs import SCHEMES
from wearout._errors import TooFewFailuresError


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
        return self.row(design, "/".join(map(str, self.sizes)), min(failures))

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
                for tail, side in zip(TAILS, ("more-hnbue", "less-hnbue"), strict=True):
                    rejects = result.pvalue <= 2 * LEVEL and result.points_to == side
                    outcomes[variant, name, tail] = rejects
        return outcomes


_PAIRS = [
    ("none", "none"),
    ("exponential 25%", "exponential 25%"),
    ("none", "exponential 50%"),
    ("exponential 50%", "none"),
    ("exponential 25%", "uniform 60%"),
    ("none", "fixed end 50%"),
    ("fixed end 50%", "exponential 25%"),
]
_SIZES = [(29, 16), (50, 50), (200, 50), (1000, 200)]

PARTS = [
    Part(
        "two-sample",
        2000,
        [
            *(TwoSample(pair, size) for size in _SIZES for pair in _PAIRS),
            *(TwoSample(_PAIRS[0], size, scale=10) for size in _SIZES),
            *(TwoSample(pair, (12_000, 40_000)) for pair in (_PAIRS[0], _PAIRS[3])),
        ],
    )
]
