"""The claims that a summary makes only in words."""

import re

from validation.audit.hazards import FALL, RISE

_DIRECTIONS = {"rises": RISE, "falls": FALL}
_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]?\d+)?"
# A wide cell is named by its two ends, and stands for its middle here.
_AGE = rf"{_NUMBER}(?:-{_NUMBER})?"
_BY_SHAPE = re.compile(r"The Weibull shape is .*so the hazard (rises|falls)")
_SMOOTHED = re.compile(
    rf"The smoothed hazard (rises|falls) .*?from age ({_AGE}) to ({_AGE}|the turn)"
    rf"(?:, and (rises|falls) .*?by age ({_AGE}))?"
)
_DENIAL = re.compile(r"unlikely|not pay|never pay")


def advises_burn_in(summary: str) -> bool:
    """Whether a sentence says that a burn-in may pay."""
    return any("burn-in" in each and _has_may(each) for each in _sentences(summary.lower()))


def advises_replacing(summary: str) -> bool:
    """Whether a clause says that replacing may pay."""
    clauses = [part for each in _sentences(summary.lower()) for part in re.split(";|, but", each)]
    return any("replac" in each and _has_may(each) and not _DENIAL.search(each) for each in clauses)


def shape_directions(summary: str) -> list[int]:
    """The way that the hazard is said to go, on the strength of the Weibull shape."""
    matches = filter(None, map(_BY_SHAPE.search, _sentences(summary)))
    return [_DIRECTIONS[match[1]] for match in matches]


def smoothed_changes(summary: str, turning_age: float | None) -> list[tuple[int, float, float]]:
    """The way that the smoothed hazard is said to go, from one age to another."""
    changes = []
    for match in filter(None, map(_SMOOTHED.search, _sentences(summary))):
        middle = turning_age if match[3] == "the turn" else _number(match[3])
        changes.append((_DIRECTIONS[match[1]], _number(match[2]), middle))
        if match[4]:
            changes.append((_DIRECTIONS[match[4]], middle, _number(match[5])))
    return changes


def rests_on_model(summary: str) -> bool:
    """Whether the summary owns that something rests on a model."""
    return any("rests on" in each for each in _sentences(summary))


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) ", " ".join(text.split()))


def _has_may(text: str) -> bool:
    return re.search(r"\bmay\b", text) is not None


def _number(text: str) -> float:
    ends = [float(end.replace(",", "")) for end in re.findall(_NUMBER, text)]
    return sum(ends) / len(ends)
