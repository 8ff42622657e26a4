"""From lifetimes to one verdict."""

import math
from typing import Unpack

from wearout._assess.adjusted_findings import adjusted_findings
from wearout._assess.ages import age_range
from wearout._assess.assessment import Assessment
from wearout._assess.coarse_findings import coarse_findings
from wearout._assess.evidence import (
    BATHTUB,
    NO_EVIDENCE,
    UPSIDE_DOWN,
    deciding_row,
)
from wearout._assess.findings import Findings, spacing_findings
from wearout._assess.wording import summarise
from wearout._input.options import (
    DEFAULT_RESAMPLES,
    DEFAULT_SEED,
    check_resamples,
    check_seed,
    real_number,
)
from wearout._sample.keywords import DataKeywords, as_lifetimes
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import check_enough_failures, load_sample
from wearout._types import Data, Seed


def assess(
    durations: Data,
    event_observed: Data = None,
    *,
    level: float = 0.05,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Seed = DEFAULT_SEED,
    **data: Unpack[DataKeywords],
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
    durations, event_observed : Lifetimes, or array_like
        The data, or each unit's age and whether it failed then or was still running.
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
    lifetimes = as_lifetimes(durations, event_observed, data)
    return assess_lifetimes(lifetimes, level, n_resamples, check_seed(rng))


def check_precision(level: float, n_resamples: int) -> tuple[float, int]:
    """Refuse so few resamples that some verdict could never be reached."""
    level, n_resamples = real_number(level, "level", 0, 1), check_resamples(n_resamples)
    if n_resamples < (needed := math.ceil(5 / level - 1e-9) - 1):
        raise ValueError(f"level={level:g} needs n_resamples of at least {needed:,}.")
    return level, n_resamples


def assess_lifetimes(data: Lifetimes, level: float, n_resamples: int, rng: Seed) -> Assessment:
    """Assess lifetimes with options that are already checked."""
    found = _find(data, n_resamples, rng)
    deciding = deciding_row(found.rows, level)
    verdict = NO_EVIDENCE if deciding is None else deciding.points_to
    turning = found.turning_age(verdict == BATHTUB) if verdict in (BATHTUB, UPSIDE_DOWN) else None
    strongest = deciding or min(found.rows, key=lambda row: row.adjusted_pvalue)
    return Assessment(
        verdict=verdict,
        summary=summarise(deciding, turning, level, data),
        pvalue=strongest.adjusted_pvalue,
        turning_age=turning,
        age_range=age_range(data),
        level=level,
        n=data.n,
        n_events=data.n_events,
        censoring=found.censoring,
        notes=found.notes,
        _rows=tuple(found.rows),
    )


def _find(data: Lifetimes, n_resamples: int, rng: Seed) -> Findings:
    check_enough_failures(data)
    if data.covariates is not None:
        return adjusted_findings(data, n_resamples, rng)
    found = coarse_findings(data, n_resamples, rng)
    return found or spacing_findings(load_sample(data), n_resamples, rng)
