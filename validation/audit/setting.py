"""What samples and tables share: a hazard, a follow-up and a step, in the user's time unit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from validation.audit.chance import pick
from validation.audit.families import draw_hazard
from validation.audit.follow_up import FollowUp, draw_follow_up
from validation.audit.hazards import Floats, Hazard

_STEPS = (1.0, 1.0, 1.0, 1.0, 0.001, 0.1, 0.25, 0.5, 6.0, 7.0, 10.0, 24.0, 500.0, 10_000.0)
_MOST_VISITS = 120


@dataclass(frozen=True)
class Setting:
    """The lifetimes and the scale on which they are recorded."""

    family: str
    hazard: Hazard
    follow_up: FollowUp
    step: float

    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which this share has come, of the failures within reach."""
        return self.hazard.quantile(share, self.follow_up.reach)

    def draw_visits(self, rng: Generator, schedule: str) -> Floats:
        """The ages of an "even", "uneven" or "late" schedule of inspections."""
        last = self.quantile(pick(rng, [0.9, 0.99, 0.9999])) / self.step
        if schedule == "even":
            every = np.ceil(max(last / _MOST_VISITS, 1) if rng.random() < 0.5 else 1)
            most = _MOST_VISITS + self.quantile(0.5) / self.step
            counts = np.arange(every, min(last, most * every) + 2 * every, every)
        elif schedule == "late":
            first = max(np.ceil(self.quantile(rng.uniform(0.15, 0.7)) / self.step), 2)
            counts = first + np.arange(np.clip(last - first, 3, _MOST_VISITS))
        else:
            n = rng.integers(4, 16)
            choices = [
                last * np.geomspace(rng.uniform(0.01, 0.2), 1, n),
                last * np.cumsum(rng.dirichlet(np.full(n, 2.0))),
                self.quantile(rng.uniform(0.02, 0.98, n)) / self.step,
            ]
            parts = pick(rng, [1, 10])
            counts = np.unique(np.ceil(pick(rng, choices) * parts)) / parts
        return as_typed(self.step * counts)


def as_typed(ages: Floats) -> Floats:
    """Multiples of a step as they would be written: 0.3, and not 3 times 0.1."""
    return np.round(ages, 8)


def draw_setting(rng: Generator, coarseness: Sequence[float]) -> Setting:
    """A setting whose step is one of these shares of the failures' interquartile range."""
    family, hazard = draw_hazard(rng)
    follow_up, step = draw_follow_up(rng, hazard), pick(rng, _STEPS)
    early, late = hazard.quantile([0.25, 0.75], follow_up.reach)
    unit = step / (pick(rng, coarseness) * rng.uniform(0.8, 1.25) * (late - early))
    follow_up = follow_up.stretched(unit)
    if rng.random() < 0.6:
        follow_up = follow_up.ending_on(step)
    return Setting(family, hazard.stretched(unit), follow_up, step)
