"""The effect of a covariate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RateRatio:
    """The factor by which one term multiplies the rate of failure, with its confidence interval."""

    #: A covariate's name, for one more unit of it; or its level and the level of reference.
    term: str
    ratio: float
    lower: float
    upper: float

    def __str__(self) -> str:
        return (
            f"Rate ratio for {self.term}: {self.ratio:.3g} ({self.lower:.3g} to {self.upper:.3g})."
        )
