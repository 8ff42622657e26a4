"""What the study is made of: parts, their cells, and the targets."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

LEVEL = 0.05
TAILS = ("class", "dual")

#: (variant, test, tail) -> whether it rejected, or any number to average over the samples.
#: The variant is "default" for our own call. A test that refused the sample is absent.
Outcomes = dict[tuple[str, str, str], float]
#: The range that an outcome's true mean must lie in, or None if it is only reported.
Target = tuple[float, float] | None

#: With this many failures expected, a level must lie in the range.
LEVELS = {30: (0.04, 0.06), 10: (0.03, 0.07)}
FALSE_VERDICTS = (0.0, 0.06)


class Cell(ABC):
    """Something to simulate."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The cell's `row`."""

    @abstractmethod
    def outcomes(self, generator: np.random.Generator) -> Outcomes:
        """Draw one sample and test it."""

    def target(self, variant: str, test: str, tail: str) -> Target:
        """By default an outcome is a one-sided level, and only our own calls have a target."""
        failures = self.describe()["expected_failures"]
        ranges = (ends for least, ends in LEVELS.items() if failures >= least)
        return next(ranges, None) if variant == "default" else None

    @staticmethod
    def row(design: str, n: object, failures: float) -> dict[str, Any]:
        """The design, the size and the expected number of failures."""
        return {"design": design, "n": str(n), "expected_failures": round(failures, 1)}


@dataclass(frozen=True)
class Part:
    """Cells that answer one question, each on the same number of samples."""

    name: str
    samples: int
    cells: Sequence[Cell]

    def name_of(self, cell: Cell) -> str:
        """The part, the design and the size; the cell's random numbers depend on this alone."""
        return "{}, {design}, {n}".format(self.name, **cell.describe())
