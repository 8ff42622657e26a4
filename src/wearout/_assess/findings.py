"""What a route found, before it is weighed into a verdict."""

from collections.abc import Callable
from dataclasses import dataclass

from wearout._assess.ages import turning_age
from wearout._assess.evidence import Evidence, monotone_evidence, shape_evidence
from wearout._curve.observed import Observed
from wearout._curve.spacings import Spacings
from wearout._result.rate_ratio import RateRatio
from wearout._sample.sample import Sample
from wearout._types import Seed
from wearout.statistics import M1


@dataclass(frozen=True, eq=False)
class Findings:
    """The evidence of one route."""

    #: The monotone classes, then the two shapes if they could be looked for.
    rows: list[Evidence]
    #: Where a bathtub (true) or its inverse (false) turns, in the user's unit.
    turning_age: Callable[[bool], float]
    #: The spacings of exact times, if the route has made them already.
    spacings: Spacings | None
    #: What to multiply the spacings' ages by, to get the user's unit.
    unit: float
    censoring: str
    #: All the notes, the data's own included.
    notes: tuple[str, ...]
    rate_ratios: tuple[RateRatio, ...] = ()


def spacing_findings(sample: Sample, n_resamples: int, rng: Seed) -> Findings:
    """The evidence of exact and right-censored times."""
    observed = Observed(sample)
    evidence = monotone_evidence(observed, n_resamples, rng)
    spacings = observed.spacings
    shapes = shape_evidence(spacings.curve, n_resamples, rng)
    notes = [*sample.notes, *sample.cautions, M1().approximation(spacings.curve)]
    if not shapes:
        notes.append("There are too few failures to look for a bathtub.")
    return Findings(
        rows=evidence + shapes,
        turning_age=lambda is_bathtub: turning_age(spacings, is_bathtub) * sample.unit,
        spacings=spacings,
        unit=sample.unit,
        censoring="none" if sample.is_complete else "spacings",
        notes=tuple(note for note in notes if note),
    )
