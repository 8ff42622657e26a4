"""A world: the data that the package gets, and the truth that its claims are held to."""

from dataclasses import dataclass, field

import numpy as np

from validation.audit.hazards import TOLERANCE, Floats, Hazard
from validation.audit.recording import Record


@dataclass(frozen=True)
class Truth:
    """The baseline hazard, over the ages observed."""

    hazard: Hazard
    first: float
    last: float
    #: The true ages of the failures that were seen, or evenly many of them, in order.
    failure_ages: Floats
    #: How far an age may be out because the direction of rounding cannot be known.
    slack: float = 0.0
    #: The true ages at which the recording's cells meet, in order; none for exact times.
    edges: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def directions(self) -> list[int]:
        """RISE and FALL, as they alternate over the ages observed."""
        return [direction for direction, _ in self.hazard.phases(self.first, self.last)]

    @property
    def shows_turn(self) -> bool:
        """Whether the hazard turns, and still does once averaged over the recording's cells."""
        if len(self.directions) < 2 or not len(self.edges):
            return len(self.directions) > 1
        ends = np.union1d(self.edges.clip(self.first, self.last), [self.first])
        with np.errstate(all="ignore"):
            means = -np.diff(np.log(self.hazard.survival(ends))) / np.diff(ends)
            falls = means < np.maximum.accumulate(means) * (1 - TOLERANCE)
            rises = means > np.minimum.accumulate(means) * (1 + TOLERANCE)
        return bool(falls.any() and rises.any())

    def moves(self, direction: int, start: float, end: float) -> bool:
        """Whether the hazard goes this way between two ages that the package gave."""
        return self.hazard.moves(direction, start - self.slack, end + self.slack)

    def around(self, age: float) -> tuple[float, float]:
        """The ages that the data cannot tell from this one: its cell, and the slack."""
        start = end = age
        if len(self.edges) and self.edges[0] <= age <= self.edges[-1]:
            start, end = self.edges[self.edges <= age][-1], self.edges[self.edges >= age][0]
        return min(start, age - self.slack), max(end, age + self.slack)

    def share_between(self, one: float, other: float) -> float:
        """The share of the failures between two ages, less the slack."""
        start, end = sorted((one, other))
        return float(np.mean((self.failure_ages > start) & (self.failure_ages < end - self.slack)))


@dataclass(frozen=True)
class World:
    """A sample or a table."""

    #: Its group in each way of grouping: by recording, by hazard, and so on.
    groups: dict[str, str]
    details: str
    record: Record
    truth: Truth
    #: For each running row of a sample: the true age at which it was last seen, and its hazard as
    #: a multiple of the baseline.
    running: tuple[Floats, Floats] | None = None
