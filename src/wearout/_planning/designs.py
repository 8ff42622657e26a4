"""How a planned study censors its units."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout._input.options import real_number, whole_number
from wearout._types import Floats


class Design(ABC):
    """A rule that gives each unit a censoring time."""

    #: The fewest units that the design can be run on.
    smallest_size = 3

    @abstractmethod
    def limits(self, lifetimes: Floats, generator: np.random.Generator) -> Floats | float:
        """The age at which each unit is taken off test if it has not failed."""


@dataclass(frozen=True)
class RandomCensoring(Design):
    """Each unit is censored at an age drawn from `distribution`, a frozen SciPy distribution."""

    distribution: Any

    def __post_init__(self) -> None:
        check_distribution(self.distribution, "censoring")

    def limits(self, lifetimes: Floats, generator: np.random.Generator) -> Floats:
        return draw(self.distribution, len(lifetimes), generator)


@dataclass(frozen=True)
class FixedEnd(Design):
    """The study stops at `age` (Type I censoring)."""

    age: float

    def __post_init__(self) -> None:
        real_number(self.age, "age", 0)

    def limits(self, lifetimes: Floats, generator: np.random.Generator) -> float:
        return self.age


@dataclass(frozen=True)
class TypeII(Design):
    """The study stops after a number of `failures`, or when a `share` of the units has failed."""

    failures: int | None = None
    share: float | None = None

    def __post_init__(self) -> None:
        if (self.failures is None) == (self.share is None):
            raise ValueError("TypeII takes either failures or share.")
        if self.failures is None:
            real_number(self.share, "share", 0, 1)
        else:
            object.__setattr__(self, "smallest_size", whole_number(self.failures, "failures", 2))

    def limits(self, lifetimes: Floats, generator: np.random.Generator) -> float:
        last = math.ceil(self.failures or (self.share or 0) * len(lifetimes) - 1e-9) - 1
        return float(np.partition(lifetimes, last)[last])


def read_design(censoring: Any) -> Design | None:
    """A bare distribution stands for random censoring."""
    if censoring is None or isinstance(censoring, Design):
        return censoring
    if not hasattr(censoring, "support"):
        raise TypeError(
            "censoring must be a SciPy distribution of censoring times, FixedEnd(age) or "
            f"TypeII(failures); got {censoring!r}. The test's own route goes in options."
        )
    return RandomCensoring(censoring)


def check_distribution(distribution: Any, name: str) -> None:
    """Refuse anything but a fully specified SciPy distribution of non-negative times."""
    try:
        low = float(distribution.support()[0])
    except (AttributeError, TypeError):
        raise TypeError(
            f"{name} must be one SciPy distribution with its parameters, such as "
            f"scipy.stats.weibull_min(1.5); got {distribution!r}."
        ) from None
    if not low >= 0:
        raise ValueError(f"{name} has invalid parameters, or gives negative times.")


def draw(distribution: Any, n: int, generator: np.random.Generator) -> Floats:
    """Draw from a frozen distribution, or from one of SciPy's newer random variables."""
    if hasattr(distribution, "rvs"):
        return np.asarray(distribution.rvs(size=n, random_state=generator), dtype=np.float64)
    return np.asarray(distribution.sample(n, rng=generator), dtype=np.float64)
