"""Weigh all the evidence into one verdict."""

from dataclasses import dataclass

from wearout._assess.adjusted_findings import adjusted_findings
from wearout._assess.coarse_findings import coarse_findings
from wearout._assess.evidence import (
    BATHTUB,
    NO_EVIDENCE,
    SHAPES,
    Evidence,
    deciding_row,
    significant,
)
from wearout._assess.findings import Findings, spacing_findings
from wearout._assess.phases import Phases
from wearout._assess.searchable import NotSearchable, searchable
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import check_enough_failures, load_sample
from wearout._types import Seed


@dataclass(frozen=True, eq=False)
class Decision:
    """A verdict before it is measured and put into words."""

    level: float
    found: Findings
    phases: Phases
    #: The row that gives the verdict, if one does.
    row: Evidence | None
    #: Why no stretches were looked for, if none were.
    unsearched: str | None = None

    @property
    def verdict(self) -> str:
        """One of the five names."""
        return NO_EVIDENCE if self.row is None else self.row.points_to

    @property
    def pvalue(self) -> float:
        """That of the deciding row; with no evidence, the smallest."""
        rows = [*self.found.rows, *significant(self.phases.rows, 1.0)]
        return min(row.adjusted_pvalue for row in ([self.row] if self.row else rows))

    @property
    def n_turns(self) -> int:
        """The least number of times that the hazard is shown to turn."""
        if self.verdict not in SHAPES:
            return 0
        rows = significant([*self.found.rows, *self.phases.rows], self.level)
        proven = self.phases.proven_turns
        return max(len(proven), len({*proven, *(row.points_to for row in rows)} & {*SHAPES}))

    def turning_age(self) -> float | None:
        """Where the hazard turns, if the verdict is that it does."""
        if self.verdict not in SHAPES:
            return None
        by_splits = self.row in self.found.rows
        guess = self.found.turning_age(self.verdict == BATHTUB) if by_splits else None
        return self.phases.turning_age(self.verdict, guess)


def decide(data: Lifetimes, level: float, n_resamples: int, rng: Seed) -> Decision:
    """Gather the evidence by the route that fits the data, and weigh it."""
    found = _find(data, level, n_resamples, rng)
    phases, unsearched = Phases(), None
    try:
        phases = Phases.of(searchable(data, found), level)
    except NotSearchable as error:
        unsearched = f"{error}, so a short phase could go unseen."
    row = deciding_row(found.rows, level, phases.rows)
    return Decision(level, found, phases, row, unsearched)


def _find(data: Lifetimes, level: float, n_resamples: int, rng: Seed) -> Findings:
    check_enough_failures(data)
    if data.covariates is not None:
        return adjusted_findings(data, n_resamples, rng, 1 - level)
    found = coarse_findings(data, n_resamples, rng)
    return found or spacing_findings(load_sample(data), n_resamples, rng)
