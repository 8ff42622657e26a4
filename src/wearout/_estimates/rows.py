"""Lifetimes of every kind, as the likelihoods of the Weibull fit and the hazard take them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._estimates.estimate import format_number
from wearout._input.times import TIE_TOLERANCE
from wearout._sample.design import Term, design_matrix
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import check_enough_failures
from wearout._sample.readings import readings
from wearout._sample.sample import unit_near
from wearout._types import Flags, Floats

# An interval shorter than this share of its age is an exact time to any likelihood here.
_NARROW = 1e-7
AVERAGE_UNIT = (
    "stand for a unit with average covariates: its hazard is the geometric mean of the units', "
    "which are taken to be proportional at all ages."
)


@dataclass(frozen=True, eq=False)
class Rows:
    """Units watched from `entry`, working at `lower` and failed by `upper`; ages over `unit`."""

    entry: Floats
    lower: Floats
    upper: Floats
    weights: Floats
    #: A column for each of `terms`, less its mean over the units.
    covariates: Floats
    terms: tuple[Term, ...] = ()
    unit: float = 1.0
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(cls, data: Lifetimes) -> "Rows":
        """Take the ages as they stand, but for failures at age 0."""
        notes, cautions = data.notes, data._cautions
        covariates, terms = np.empty((len(data.lower), 0)), tuple[Term, ...]()
        if data.covariates is not None:
            design = design_matrix(data)
            data, terms = design.data, design.terms
            covariates = design.matrix - np.average(design.matrix, axis=0, weights=data.weights)
            notes, cautions = notes + design.notes, cautions + design.cautions
        largest = data.upper.max(where=data.event_observed, initial=data.lower.max())
        unit = unit_near(largest)
        upper = data.upper / unit
        lower = np.where(data.lower / unit > upper * (1 - _NARROW), upper, data.lower / unit)
        if (at_once := upper == 0).any():
            upper[at_once] = first = min(a.min(where=a > 0, initial=np.inf) for a in (lower, upper))
            notes += (
                f"Failures at age 0 ({data.weights[at_once].sum():,}) are taken to have come "
                f"before age {format_number(first * unit)}, the first positive age recorded.",
            )
        entry = np.zeros(len(lower)) if data.entry is None else data.entry / unit
        weights = data.weights.astype(np.float64)
        return cls(entry, lower, upper, weights, covariates, terms, unit, notes, cautions)

    @cached_property
    def failed(self) -> Flags:
        """Which rows are failures."""
        return np.isfinite(self.upper)

    @cached_property
    def exact(self) -> Flags:
        """Which rows are failures at a known age."""
        return np.equal(self.lower, self.upper)

    @cached_property
    def between(self) -> Flags:
        """Which rows are failures known only to an interval."""
        return self.failed & ~self.exact

    @cached_property
    def middles(self) -> Floats:
        """Each row's last age, with an interval's failure at its middle."""
        return np.where(self.between, (self.lower + self.upper) / 2, self.lower)

    @cached_property
    def horizon(self) -> float:
        """The largest age recorded."""
        return float(self.upper.max(where=self.failed, initial=self.lower.max()))


def rows_of_readings(data: Lifetimes, estimate: str) -> tuple[Rows, ...]:
    """The rows under each open reading of a grid, the likeliest first; or else as they stand."""
    check_enough_failures(data)
    found = tuple(map(Rows.of, readings(data) or (data,)))
    for rows in found:
        _check_spread(rows, data, estimate)
    return found


def unwatched(rows: Rows, consequence: str) -> list[str]:
    """A caution if late entry leaves ages at which no unit was at risk."""
    if not rows.entry.any():
        return []
    order = np.argsort(rows.entry)
    entry = rows.entry[order]
    reached = np.maximum.accumulate(np.where(rows.failed, rows.upper, rows.lower)[order])
    share = np.maximum(entry[1:] - reached[:-1], 0).sum() / (rows.horizon - entry[0])
    note = f"No unit was at risk for {share:.2g} of the span of ages, {consequence}."
    return [note] if share > 0 else []


def as_read(problem: str, rows: Rows, data: Lifetimes) -> TooFewFailuresError:
    """A refusal, with what was assumed in reading the data, since that may be its cause."""
    return TooFewFailuresError(" ".join([problem, *(n for n in rows.notes if n not in data.notes)]))


def _check_spread(rows: Rows, data: Lifetimes, estimate: str) -> None:
    """Refuse data that a hazard fits ever better as it piles up at one age."""
    first_failed = rows.upper.min()
    last_working = rows.lower.max(where=rows.lower > rows.entry, initial=0.0)
    if last_working > first_failed * (1 + TIE_TOLERANCE):
        return
    age = format_number(first_failed * rows.unit)
    problem = (
        f"All the failures may have come at one age, {age}, and no unit was seen to outlive it"
        if rows.between.any()
        else f"All the failures are at age {age} and no unit outlived them"
    )
    remedy = "It takes failures, or inspections, at two or more ages."
    raise as_read(f"{problem}, so the data do not determine {estimate}. {remedy}", rows, data)
