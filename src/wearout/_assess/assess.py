"""From lifetimes to one verdict."""

import math
from typing import Any

from wearout._assess.ages import age_range, turning_age
from wearout._assess.assessment import Assessment
from wearout._assess.evidence import (
    BATHTUB,
    NO_EVIDENCE,
    UPSIDE_DOWN,
    deciding_row,
    monotone_evidence,
    shape_evidence,
)
from wearout._assess.wording import summarise
from wearout._curve.observed import Observed
from wearout._input.options import (
    DEFAULT_RESAMPLES,
    DEFAULT_SEED,
    check_resamples,
    check_seed,
    real_number,
)
from wearout._sample.load import load_sample
from wearout._sample.sample import Sample
from wearout._types import Age, Data, Seed
from wearout.statistics import M1


def assess(
    durations: Data,
    event_observed: Data = None,
    *,
    level: float = 0.05,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Seed = DEFAULT_SEED,
    entry: Data = None,
    weights: Data = None,
    nan_policy: str = "raise",
    event_value: Any = None,
    resolution: Age = None,
    rounding: str | None = None,
) -> Assessment:
    """Say whether the units wear out, fail early, or do both.

    The default tests of the seven monotone classes are run two-sided on the spacings between
    failures, which are valid under any right-censoring and with late entry. Their p-values are
    adjusted by the simulated null law of the smallest. A bathtub, or its inverse, needs a falling
    and a rising part: Epstein's test must show opposite trends on the two sides of a split, each
    significant on its own. The monotone tests share four fifths of `level` and the shapes one
    fifth, so that is at most how often a constant hazard gets a verdict other than "no-evidence".

    Keywords not listed here are as in `nbue_test`.

    Parameters
    ----------
    durations, event_observed : array_like
        Each unit's age, and whether it failed then or was still running.
    level : float, default 0.05
        The significance level of the verdict as a whole.

    Returns
    -------
    Assessment

    Examples
    --------
    >>> import wearout as wo
    >>> lung = wo.datasets.load("lung")
    >>> wo.assess(lung["time"], lung["event"]).verdict
    'wear-out'
    """
    level, n_resamples = check_precision(level, n_resamples)
    sample = load_sample(
        durations,
        event_observed,
        entry=entry,
        weights=weights,
        nan_policy=nan_policy,
        event_value=event_value,
        resolution=resolution,
        rounding=rounding,
    )
    return assess_sample(sample, level, n_resamples, check_seed(rng))


def check_precision(level: float, n_resamples: int) -> tuple[float, int]:
    """Refuse so few resamples that some verdict could never be reached."""
    level, n_resamples = real_number(level, "level", 0, 1), check_resamples(n_resamples)
    if n_resamples < (needed := math.ceil(5 / level - 1e-9) - 1):
        raise ValueError(f"level={level:g} needs n_resamples of at least {needed:,}.")
    return level, n_resamples


def assess_sample(sample: Sample, level: float, n_resamples: int, rng: Seed) -> Assessment:
    """Assess a sample that is already checked."""
    observed = Observed(sample)
    evidence = monotone_evidence(observed, n_resamples, rng)
    spacings = observed.spacings
    shapes = shape_evidence(spacings.curve, n_resamples, rng)
    deciding = deciding_row(evidence + shapes, level)
    verdict = NO_EVIDENCE if deciding is None else deciding.points_to
    turning = None
    if verdict in (BATHTUB, UPSIDE_DOWN):
        turning = turning_age(spacings, verdict == BATHTUB) * sample.unit

    notes = [*sample.notes, *sample.cautions, M1().approximation(spacings.curve)]
    if not shapes:
        notes.append("There are too few failures to look for a bathtub.")
    strongest = deciding or min(evidence + shapes, key=lambda row: row.adjusted_pvalue)
    return Assessment(
        verdict=verdict,
        summary=summarise(deciding, turning, level, sample),
        pvalue=strongest.adjusted_pvalue,
        turning_age=turning,
        age_range=age_range(sample),
        level=level,
        n=sample.n,
        n_events=sample.n_events,
        censoring="none" if sample.is_complete else "spacings",
        notes=tuple(note for note in notes if note),
        _rows=(*evidence, *shapes),
    )
