"""A printed table, and what it takes for one of its cells to agree with ours."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

#: The samples behind each of our simulated cells, and the seed that they all start from.
N_SAMPLES, SEED = 10_000, 0
STANDARD_ERRORS_ALLOWED = 3


class Value(NamedTuple):
    """Our value of a cell, and the Monte Carlo error of its difference from the printed one."""

    ours: float
    error: float = 0.0


@dataclass(frozen=True)
class Cell:
    """A printed number, or a bound such as ``≥ 0``, beside our value."""

    row: tuple[str, ...]
    column: str
    printed: str
    value: Value

    @property
    def name(self) -> str:
        """The cell's name in `errata.toml`."""
        return " | ".join((*self.row, self.column))

    @property
    def decimals(self) -> int:
        """How many decimals the paper prints."""
        return len(self.printed.partition(".")[2])

    @property
    def agrees(self) -> bool:
        """Whether ours, rounded or cut short, is the printed value: the papers do both."""
        slack = STANDARD_ERRORS_ALLOWED * self.value.error
        if self.printed.startswith("≥"):
            return self.value.ours >= float(self.printed[1:]) - slack
        excess = self.value.ours - float(self.printed)
        unit = 10.0**-self.decimals
        return -unit / 2 - slack <= excess < unit + slack


@dataclass(frozen=True)
class Table:
    """The file ``printed/<name>.csv``, and the way to recompute it."""

    name: str
    title: str
    #: One or two sentences for the errata page: what the cells are and how we find them.
    description: str
    #: Takes a cell's row labels and then its column, all as printed.
    recompute: Callable[..., Value]
    #: How many leading columns are row labels.
    n_labels: int = 1
    #: Further figures of ours for the errata page, as a header and rows.
    exhibit: Callable[[], list[list[str]]] | None = None

    @cached_property
    def _lines(self) -> list[list[str]]:
        path = Path(__file__).with_name("printed") / f"{self.name}.csv"
        return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))

    @property
    def label_names(self) -> list[str]:
        """The headings of the row labels."""
        return self._lines[0][: self.n_labels]

    @cached_property
    def cells(self) -> list[Cell]:
        """Every cell, recomputed."""
        (header, *lines), start = self._lines, self.n_labels
        return [
            Cell(tuple(line[:start]), column, printed, self.recompute(*line[:start], column))
            for line in lines
            for column, printed in zip(header[start:], line[start:], strict=True)
        ]


def share_error(share: float, *n_samples: int) -> float:
    """The error of a sum or difference of independent estimates of one share."""
    # Half a sample either way keeps the error from being zero at a share of 0 or 1.
    variances = ((share * n + 0.5) * ((1 - share) * n + 0.5) / (n + 1) ** 2 / n for n in n_samples)
    return math.sqrt(sum(variances))
