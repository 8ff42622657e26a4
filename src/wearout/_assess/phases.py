"""What the stretches add to a verdict: short phases, and turns."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from wearout._assess.ages import turning_rank
from wearout._assess.evidence import (
    BATHTUB,
    EARLY_FAILURES,
    NO_EVIDENCE,
    UPSIDE_DOWN,
    WEAR_OUT,
    Evidence,
)
from wearout._assess.stretches import FALLS, RISES, Search, Stretch, search
from wearout._assess.ties import Untied

# A verdict asks more of the stretches than that they be significant, as the other tests have
# used most of the level: of a constant hazard's for one stretch, of a monotone one's for a turn.
_ALONE_SHARE, _TURN_SHARE = 0.1, 0.5
_SHAPE_ENDING_IN = {RISES: BATHTUB, FALLS: UPSIDE_DOWN}


@dataclass(frozen=True)
class StretchEvidence(Evidence):
    """A row whose statistic is a window's excess, with the excess that makes a stretch."""

    critical_value: float


@dataclass(frozen=True)
class Phases:
    """The stretches, which hold all at once, and the rows of evidence that they give."""

    #: In order of age.
    stretches: tuple[Stretch, ...] = ()
    rows: tuple[StretchEvidence, ...] = ()
    untied: Untied | None = None

    @classmethod
    def of(cls, untied: Untied, level: float) -> "Phases":
        """Search the spacings, with half of the level for each direction."""
        rises, falls = search(untied, level / 2)
        stretches = sorted(rises.stretches + falls.stretches, key=lambda s: (s.first + s.past, s))
        turns = _turns(stretches)
        shape = _SHAPE_ENDING_IN[turns[-1][1].direction] if turns else NO_EVIDENCE
        rows = (
            _row("a rise", rises, _ALONE_SHARE, WEAR_OUT),
            _row("a fall", falls, _ALONE_SHARE, EARLY_FAILURES),
            _row("a turn", min(rises, falls, key=lambda each: each.excess), _TURN_SHARE, shape),
        )
        return cls(tuple(stretches), rows, untied)

    def ages(self, direction: int) -> list[tuple[float, float]]:
        """The ages of the stretches in one direction."""
        return [each.ages for each in self.stretches if each.direction == direction]

    @property
    def runs(self) -> list[list[Stretch]]:
        """Each run of stretches that point the same way."""
        return [list(run) for _, run in groupby(self.stretches, lambda each: each.direction)]

    @property
    def proven_turns(self) -> list[str]:
        """The most turns that stretches without overlap show, each by the shape that has it."""
        chain: list[Stretch] = []
        for each in sorted(self.stretches, key=lambda each: each.past):
            if not chain or (
                each.direction != chain[-1].direction and each.first >= chain[-1].past
            ):
                chain.append(each)
        return [_SHAPE_ENDING_IN[each.direction] for each in chain[1:]]

    def turning_age(self, shape: str, guess: float | None) -> float | None:
        """The `guess`, unless the stretches put the last turn of this shape at other ages."""
        turns = [t for t in _turns(self.stretches) if _SHAPE_ENDING_IN[t[1].direction] == shape]
        if self.untied is None or not turns:
            return guess
        first, past = turns[-1][0].first, turns[-1][1].past
        low, high = self.untied.ages(first, past)
        if guess is not None and low <= guess <= high:
            return guess
        rank = turning_rank(self.untied.for_rises[first:past], shape == BATHTUB)
        return float(self.untied.ends[first + rank])


def _turns(stretches: Sequence[Stretch]) -> list[tuple[Stretch, Stretch]]:
    """Neighbours of opposite directions. One that lies inside the other is in no order with it."""
    return [
        (one, then)
        for one, then in pairwise(stretches)
        if one.direction != then.direction and one.first <= then.first and one.past <= then.past
    ]


def _row(hypothesis: str, found: Search, share: float, points_to: str) -> StretchEvidence:
    pvalue = min(2 * found.pvalue, 1.0)
    return StretchEvidence(
        hypothesis=hypothesis,
        statistic_name="multiscale",
        statistic=found.excess,
        z=found.z,
        pvalue=pvalue,
        adjusted_pvalue=min(pvalue / share, 1.0),
        points_to=points_to,
        method="simulation",
        critical_value=found.critical,
    )
