"""How what happened is written down, and handed to the package as a user would hand it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator

import wearout as wo
from validation.audit.chance import pick
from validation.audit.hazards import Floats
from validation.audit.setting import as_typed

# So many failures at the first step, and none at 0, show that times were rounded up.
_SHOWS_ROUNDING = 10


@dataclass(frozen=True)
class Record:
    """Rows that failed in (lower, upper], at a written age if the ends are equal, or still run."""

    lower: Floats
    upper: Floats
    as_intervals: bool
    keywords: dict[str, Any] = field(default_factory=dict)

    def lifetimes(self) -> wo.Lifetimes:
        """The package's data object."""
        if self.as_intervals:
            return wo.Lifetimes.from_intervals(self.lower, self.upper, **self.keywords)
        failed = np.isfinite(self.upper)
        return wo.Lifetimes(np.where(failed, self.upper, self.lower), failed, **self.keywords)

    @property
    def ages(self) -> Floats:
        """The distinct ages in the rows, in order."""
        return np.union1d(self.lower, self.upper[np.isfinite(self.upper)])


@dataclass(frozen=True)
class Rounding:
    """A grid, and how much of it the user states."""

    step: float
    direction: str
    running_too: bool
    stated: dict[str, Any] = field(default_factory=dict)

    @property
    def overhang(self) -> float:
        """How far a true age can lie above the written one."""
        return self.step * {"up": 0.0, "nearest": 0.5, "down": 1.0}[self.direction]

    def rounded(self, ages: Floats) -> Floats:
        """The ages as they are written. One that is on the grid stays."""
        counts = (ages - self.overhang) / self.step
        nudge = 1e-9 if self.direction == "down" else -1e-9
        return as_typed(self.step * np.maximum(np.ceil(counts + nudge), self.direction == "up"))

    def write(self, ages: Floats, failed: Floats) -> tuple[Floats, Floats]:
        """The two ends of each row."""
        written = np.where(failed | self.running_too, self.rounded(ages), ages)
        return written, np.where(failed, written, np.inf)

    def edges(self, record: Record) -> Floats:
        """The true ends of the cells that rows were written in."""
        ends = np.unique(self.rounded(record.lower)) + self.overhang
        return np.union1d(np.maximum(ends - self.step, 0.0), ends)

    def slack(self, record: Record) -> float:
        """One step if the direction is neither stated nor shown by the data, and otherwise 0."""
        weights = record.keywords.get("weights", np.ones(len(record.upper)))
        at_first_step = weights[np.isclose(record.upper, self.step)].sum()
        is_shown = self.direction == "up" and at_first_step >= _SHOWS_ROUNDING
        return 0.0 if is_shown or "rounding" in self.stated else self.step


def draw_rounding(rng: Generator, step: float, direction: str, stated_share: float) -> Rounding:
    """A grid of which something is stated this often."""
    running_too = bool(rng.random() < 0.6)
    in_full = f"{'all' if running_too else 'failures'}-{direction}"
    statements = [
        {"resolution": step},
        {"resolution": step, "rounding": direction},
        {"resolution": step, "rounding": in_full},
    ]
    stated = pick(rng, statements) if rng.random() < stated_share else {}
    return Rounding(step, direction, running_too, stated)


def inspect_together(
    visits: Floats, lives: Floats, entry: Floats, ends: Floats
) -> tuple[Floats, Floats]:
    """One schedule for all. A failure after a unit's last visit is never seen."""
    edges = np.r_[0.0, visits, np.inf]
    ends = ends * (1 + 1e-12)
    passed = np.searchsorted(visits, np.minimum(lives, ends))
    following = edges[passed + 1]
    return np.maximum(edges[passed], entry), np.where(following <= ends, following, np.inf)


def inspect_apart(
    first: Floats, period: Floats, lives: Floats, entry: Floats, ends: Floats
) -> tuple[Floats, Floats]:
    """Each unit has its own first visit, within one period of its entry, and its own period."""
    passed = np.floor((np.minimum(lives, ends) - first) / period)
    following = first + (passed + 1) * period
    lower = np.maximum(first + passed * period, entry)
    return lower, np.where(following <= ends, following, np.inf)


def inspect_once(visit: Floats, lives: Floats, entry: Floats) -> tuple[Floats, Floats]:
    """Each unit is looked at once, and has failed by then or not."""
    failed = lives <= visit
    return np.where(failed, entry, visit), np.where(failed, visit, np.inf)
