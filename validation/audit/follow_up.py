"""For how long units are watched. It never depends on their lifetimes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from validation.audit.chance import log_uniform, pick
from validation.audit.hazards import Floats, Hazard


@dataclass(frozen=True)
class FollowUp:
    """Watched until an exponential time of loss, or an end that is uniform between two ages."""

    kind: str
    mean_loss: float = np.inf
    shortest: float = np.inf
    longest: float = np.inf

    @property
    def is_fixed(self) -> bool:
        """Whether the end is one age for all."""
        return self.shortest == self.longest

    @property
    def reach(self) -> float:
        """An age beyond which few units are watched."""
        return min(self.longest, 3 * self.mean_loss)

    def stretched(self, factor: float) -> "FollowUp":
        """The same with every age multiplied by the factor."""
        ages = (self.mean_loss, self.shortest, self.longest)
        return FollowUp(self.kind, *(float(factor * age) for age in ages))

    def ending_on(self, step: float) -> "FollowUp":
        """The same with a fixed end put off to a whole number of steps."""
        end = float(step * np.ceil(self.longest / step))
        return replace(self, shortest=end, longest=end) if self.is_fixed else self

    def watched(self, ages: Floats) -> Floats:
        """The chance that a unit which entered new is still watched at each age."""
        kept = np.exp(-ages / self.mean_loss)
        if self.is_fixed:
            return kept * (ages <= self.longest * (1 + 1e-12))
        return kept * np.clip((self.longest - ages) / (self.longest - self.shortest), 0, 1)

    def draw_ends(self, rng: Generator, entry: Floats) -> Floats:
        """The age at which each unit would leave if it never failed."""
        lost = entry + self.mean_loss * rng.standard_exponential(len(entry))
        if self.is_fixed:
            return np.minimum(lost, self.longest)
        return np.minimum(lost, entry + rng.uniform(self.shortest, self.longest, len(entry)))


def draw_follow_up(rng: Generator, hazard: Hazard) -> FollowUp:
    """A kind of censoring, on the scale of these lifetimes."""
    kind = pick(rng, ["none", "none", "random", "staggered", "fixed-end", "heavy"])
    share = log_uniform(rng, 0.03, 0.25) if kind == "heavy" else rng.uniform(0.4, 0.97)
    age = float(hazard.quantile(share))
    if kind == "none" and hazard.dies_out:
        kind, age = "fixed-end", float(hazard.quantile(0.99)) * rng.uniform(1, 3)
    if kind == "none":
        return FollowUp(kind)
    if kind == "random":
        return FollowUp(kind, mean_loss=age * rng.uniform(1, 3))
    if kind == "staggered" or (kind == "heavy" and rng.random() < 0.5):
        return FollowUp(kind, shortest=age * rng.uniform(0, 0.8), longest=1.2 * age)
    return FollowUp(kind, shortest=age, longest=age)
