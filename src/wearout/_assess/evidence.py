"""The tests behind a verdict, with p-values adjusted for there being several."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from wearout._curve.curve import Curve
from wearout._curve.observed import Observed
from wearout._inference.engine import Request, run_tests
from wearout._inference.plan import Settings
from wearout._input.options import is_default
from wearout._pvalue.cache import cached
from wearout._pvalue.simulation import null_scores
from wearout._result.result import TestResult
from wearout._types import Floats, Seed
from wearout.statistics._classes import MONOTONE_CLASSES
from wearout.statistics._names import DEFAULTS
from wearout.statistics._splits import BothParts, OnePart, split_points

WEAR_OUT, EARLY_FAILURES = "wear-out", "early-failures"
BATHTUB, UPSIDE_DOWN = "bathtub", "upside-down-bathtub"
NO_EVIDENCE = "no-evidence"
SHAPES = BATHTUB, UPSIDE_DOWN

#: The parts of the level that a constant hazard may lose to the monotone classes and the shapes.
MONOTONE_SHARE, SHAPE_SHARE = 0.8, 0.2
# The part that a monotone hazard may lose to the split test. The stretches need the rest.
_SPLIT_SHARE = 5 / 6
# How the tests depend on one another has settled by this size, so larger samples borrow it.
_LARGEST_SIMULATED, _LARGEST_BY_DEFAULT = 200, 100
STATISTICS = [DEFAULTS[name] for name in MONOTONE_CLASSES]


@dataclass(frozen=True)
class Evidence:
    """One row of the evidence table."""

    hypothesis: str
    statistic_name: str
    statistic: float
    z: float
    pvalue: float
    adjusted_pvalue: float
    points_to: str
    method: str


def monotone_evidence(observed: Observed, n_resamples: int, rng: Seed) -> list[Evidence]:
    """The seven default tests, two-sided, adjusted by their smallest p-value's null law.

    This is Westfall and Young's (1993) single step. The tests are so alike that Bonferroni's
    bound would waste half of the level; it serves only below the simulation's resolution.
    """
    requests = [Request(statistic, None) for statistic in STATISTICS]
    results = run_tests(observed, requests, Settings("auto", "spacings", n_resamples, rng))
    largest = _LARGEST_BY_DEFAULT if is_default(n_resamples) else _LARGEST_SIMULATED
    size = min(observed.spacings.curve.n, largest)

    def simulate(_: object) -> list[Floats]:
        tables = null_scores(STATISTICS, size, n_resamples, rng)
        return [np.min([2 * own_pvalues(scores) for table in tables for scores in table], axis=0)]

    (smallest,) = cached(simulate, ["smallest p-value"], (size, n_resamples), rng)

    def row(result: TestResult) -> Evidence:
        p = result.pvalue
        simulated = upper_tail(-p, -smallest)
        adjusted = min(max(simulated, p), len(results) * p) / MONOTONE_SHARE
        return Evidence(
            hypothesis=result.test.upper(),
            statistic_name=result.statistic_name,
            statistic=result.statistic,
            z=result.z,
            pvalue=p,
            adjusted_pvalue=min(float(adjusted), 1.0),
            points_to=WEAR_OUT if result.points_to == result.test else EARLY_FAILURES,
            method=result.method,
        )

    return [row(result) for result in results]


def shape_evidence(curve: Curve, n_resamples: int, rng: Seed) -> list[Evidence]:
    """The evidence for a bathtub and for its inverse, if the sample can be split.

    The p-value is against a constant hazard. The adjusted one also holds against every monotone
    hazard, since it asks that the weaker of the two trends be significant on its own.
    """
    if not split_points(curve.n):
        return []
    size = min(curve.n, _LARGEST_SIMULATED)
    both, one = null_scores([BothParts(), OnePart()], size, n_resamples, rng)
    either = both.max(axis=0)

    def row(shape: str, score: Floats) -> Evidence:
        pvalue = upper_tail(score, both[SHAPES.index(shape)])
        if_constant = upper_tail(score, either)
        if_monotone = max(upper_tail(score, scores) for scores in one)
        return Evidence(
            hypothesis=shape,
            statistic_name="split Epstein",
            statistic=float(score),
            z=float(score),
            pvalue=pvalue,
            adjusted_pvalue=adjust_shape(if_constant, if_monotone),
            points_to=shape if score > 0 else NO_EVIDENCE,
            method="simulation",
        )

    return list(map(row, SHAPES, BothParts().scores(curve)))


def adjust_shape(if_constant: float, if_monotone: float) -> float:
    """A shape's adjusted p-value, from the chances of its score under these two kinds of hazard."""
    return min(max(if_constant / SHAPE_SHARE, if_monotone / _SPLIT_SHARE), 1.0)


def significant(rows: Iterable[Evidence], level: float) -> list[Evidence]:
    """The rows that point to a verdict at this level."""
    return [row for row in rows if row.adjusted_pvalue <= level and row.points_to != NO_EVIDENCE]


def deciding_row(
    rows: Iterable[Evidence], level: float, stretch_rows: Collection[Evidence] = ()
) -> Evidence | None:
    """The row that gives the verdict.

    A shape comes first, because it also makes monotone tests reject. The stretches speak only
    where the tests over all ages have not.
    """

    def precedence(row: Evidence) -> tuple[bool, bool, float, float]:
        return row.points_to not in SHAPES, row in stretch_rows, row.adjusted_pvalue, -abs(row.z)

    return min(significant([*rows, *stretch_rows], level), key=precedence, default=None)


def upper_tail(score: float | Floats, draws: Floats) -> float:
    """``(1 + hits) / (1 + draws)``, where a tie within rounding error is a hit and NaN no draw."""
    hits = np.count_nonzero(draws >= score - 1e-12 * max(abs(float(score)), 1))
    return float((1 + hits) / (1 + np.count_nonzero(np.isfinite(draws))))


def own_pvalues(scores: Floats) -> Floats:
    """For each resample, the share of resamples that score at least as high."""
    order = np.argsort(scores)
    ordered, shares = scores[order], np.empty(len(scores))
    shares[order] = 1 - np.searchsorted(ordered, ordered - 1e-12) / len(scores)
    return shares
