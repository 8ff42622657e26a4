"""The labelled lines of a verdict: the risk, what was checked, what to do next, and the limits."""

import math
from collections.abc import Iterable

import numpy as np

from wearout._assess.ages import as_shown
from wearout._assess.conclusion import COST_RATIOS, Conclusion
from wearout._assess.rival_wording import EXPLANATIONS, NOUNS, listed
from wearout._assess.wording import by_factor, constant_risk
from wearout._base.message import Either, Message, Option
from wearout._base.text import capital
from wearout._base.types import Floats
from wearout._base.units import AgeScale
from wearout._decisions.replacement.age import WEIBULL
from wearout._models.hazard.fit import Hazard
from wearout._verdict.evidence import BATHTUB, EARLY_FAILURES, NO_EVIDENCE, UPSIDE_DOWN, WEAR_OUT
from wearout._verdict.rivals.age_limit import AGE_LIMIT
from wearout._verdict.rivals.weighing import Weighed
from wearout._verdict.stretches.search import RISES

HEADLINES = {
    WEAR_OUT: "wear-out: the risk of failure rises with age",
    EARLY_FAILURES: "early failures: the risk falls with age",
    BATHTUB: "bathtub: early failures, then wear-out",
    UPSIDE_DOWN: "a hump: the risk rises, then falls",
    NO_EVIDENCE: "no evidence that the risk changes with age",
}
_MOVES = {WEAR_OUT: "Rises", EARLY_FAILURES: "Falls"}
_TURNS = {BATHTUB: ("Falls", "rises"), UPSIDE_DOWN: ("Rises", "falls")}
_SIGNS = {WEAR_OUT: [1], EARLY_FAILURES: [-1], BATHTUB: [-1, 1], UPSIDE_DOWN: [1, -1]}
_MOST_MOVES = 5
# The risk is quoted between these shares of the failures, where it is known best.
_CENTRAL = 0.05, 0.95

_REPLACE = Either("see replacement_age", Message("give {failure_cost} and {planned_cost}"))
_BURN_IN = Either("see burn_in", Message("give {horizon} (service period)"))
_GROUPS = Either("assess_groups or assess_modes", Message("{group} or {mode}"))
_REPORT = Either("to_html", Message("{report:FILE}"))
_SURVIVAL = Either("see hazard(data).survival_at", Message("give {at:AGE}"))
#: Each of these steps is left out of an answer that has the line of that label.
STEPS = {
    "Replace": Message("For equipment, replacing early may pay: {}", _REPLACE),
    "Burn-in": Message("Running in new units (burn-in) may pay: {}", _BURN_IN),
    "Survival": Message("For the share surviving to an age, {}", _SURVIVAL),
}


def risk(found: Conclusion) -> list[str]:
    """How the risk moves, in figures; with no evidence, the rate and the room left for change."""
    size, scale = found.size, found.scale
    if found.verdict == NO_EVIDENCE:
        return [
            *(constant_risk(found.rate, scale, found.level) if found.rate else ()),
            *_room(found),
        ]
    if found.n_turns > 1:
        return _turning(found)
    figures = _figures(found)
    if size.turn is None:
        moves = _MOVES[found.verdict]
        if not figures and size.shape and size.shape_speaks:
            each = by_factor(2 ** min(size.shape - 1, 1000))
            return [f"{capital(each)} each time the age doubles"]
        return [f"{moves} {figures}" if figures else f"{moves}, by an amount that is not known"]
    first, then = _TURNS[found.verdict]
    course = f"{first} until about {scale.at(size.turn.age, 2)}, then {then}"
    return [f"{course}:", figures] if figures else [course]


def _turning(found: Conclusion) -> list[str]:
    """The order of the moves, and the extremes of the smoothed hazard, which no one turn tells."""
    ways = ["rises" if way == RISES else "falls" for way in found.directions]
    course = (
        capital(", then ".join(ways)) if 2 < len(ways) <= _MOST_MOVES else "Turns several times"
    )
    if found.hazard is None:
        return [course]
    shown = as_shown(found.hazard)
    first, last = _nearest(shown, _central(shown))
    heights = shown.hazard[first : last + 1]
    rows = {first, first + int(heights.argmax()), first + int(heights.argmin()), last}
    return [f"{course}:", _rates_at(shown, sorted(rows), found.scale)]


def _room(found: Conclusion) -> list[str]:
    if (shapes := found.size.interval) is None:
        return ["Even a marked change with age could go unseen"]
    least, most = (by_factor(2 ** min(shape - 1, 1000), "") for shape in shapes)
    if shapes[0] <= 1 <= shapes[1]:
        return [f"The risk could still {least}, or {most}, each time the age doubles"]
    way = "rises" if shapes[0] > 1 else "falls"
    return [f"A Weibull fit suggests that the risk {way}, but the tests do not confirm that"]


def _figures(found: Conclusion) -> str:
    """The smoothed hazard early, at any turn, and late. Nothing if it hides what was found."""
    size = found.size
    if found.hazard is None or not (size.changes or size.shape_speaks):
        return ""
    shown = as_shown(found.hazard)
    ends = central = _central(shown)
    if size.changes:
        ends = np.mean([size.changes[0].ages[0], size.changes[-1].ages[1]], axis=1)
    for early, late in ends.clip(*central), ends:
        rows = _nearest(shown, [early, *([size.turn.age] if size.turn else []), late])
        moves = np.sign(np.diff(shown.hazard[rows])).tolist()
        if rows == sorted(rows) and moves == _SIGNS[found.verdict]:
            return _rates_at(shown, rows, found.scale, has_turn=size.turn is not None)
    return ""


def _central(hazard: Hazard) -> Floats:
    return np.asarray(np.quantile(hazard._failure_ages, _CENTRAL, method="inverted_cdf"))


def _nearest(hazard: Hazard, ages: Iterable[float]) -> list[int]:
    return [int(np.abs(hazard.ages - age).argmin()) for age in ages]


def _rates_at(hazard: Hazard, rows: list[int], scale: AgeScale, has_turn: bool = False) -> str:
    """Such as "from 2% a year at 1 year to 9% at 8 years". A turn's age has been said already."""
    shares, period = scale.rates(*hazard.hazard[rows].tolist())
    shares[0] += f" {period}"
    ages = (scale.at(float(hazard.ages[row]), 2) for row in rows)
    first, *later = (f"{share} at {age}" for share, age in zip(shares, ages, strict=True))
    if has_turn:
        return f"{first}, {shares[1]} at the turn, {later[-1]}"
    return f"from {first} to {', then '.join(later)}" if later else f"about {first}"


def checked(weighed: Weighed) -> list[str]:
    """What else explains the pattern, what does not, and what could not be checked."""
    lines, verdict = [], weighed.decision.verdict
    if names := weighed.by_calendar:
        why = "; or ".join(EXPLANATIONS[name] for name in names)
        part = "" if verdict == NO_EVIDENCE else " in part"
        lines.append(
            f"By age alone it looks like {NOUNS[weighed.by_age.verdict]}, but the "
            f"{' or the '.join(names)} explains that{part}: {why}"
        )
    elif weighed.deciding and verdict == NO_EVIDENCE:
        lines.append(f"The rate changes with the {weighed.deciding.name}, so this is its average")
    if adjusted := list(weighed.prepared.data.covariates or ()):
        lines.append(f"Adjusted for {listed(adjusted)}")
    if verdict == NO_EVIDENCE:
        return lines
    aside = {*weighed.explained_by, *[AGE_LIMIT] * bool(weighed.age_limit)}
    checks = [check for check in weighed.checks if check.name not in aside]
    if passed := [check.name for check in checks if not check.obstacle]:
        lines.append(f"Not explained by {listed(passed, ' or ')}")
    if unchecked := [check.name for check in checks if check.obstacle]:
        lines.append(f"Could not check {listed(unchecked, ' or ')}")
    if not weighed.prepared.has_calendar:
        lines.append("No dates to check")
    return lines


def doubts(weighed: Weighed, scale: AgeScale) -> list[str]:
    """What only the user can settle. No other step is advised until then."""
    lines: list[str] = []
    if limit := weighed.age_limit:
        lines.append(
            Message(
                "Failures {} at {}. If records end there, as under a warranty, give {}; if not, {}",
                "drop sharply" if limit.ratio else "stop",
                scale.at(limit.age),
                Option("max_age", limit.age),
                Option("max_age", math.inf),
            )
        )
    for column in (weighed.limited or weighed).by_columns[:1]:
        adjust = Option("adjust", column.name)
        lines.append(Message("If {} was known before the failures, give {}", column.name, adjust))
    return lines


def next_steps(found: Conclusion) -> list[str]:
    """Each step names the option or the function that gives the number."""
    steps: list[str] = []
    if found.verdict != NO_EVIDENCE and found.size.is_slight:
        steps.append("A change this slight is unlikely to be worth acting on")
    if found.paying_model:
        by_weibull = Message(", with {model:weibull}") * (found.paying_model == WEIBULL)
        steps.append(STEPS["Replace"] + by_weibull)
    elif found.rises_last:
        ratios = f"{min(COST_RATIOS)} to {max(COST_RATIOS)}"
        steps.append(f"Replacing early is not shown to pay, if a failure costs {ratios} times more")
    elif found.verdict == NO_EVIDENCE:
        steps.append("Nothing here favours replacing by age")
        steps += [Message("The report ({}) shows the rate by date", _REPORT)] * bool(found.table)
    if found.burn_in_pays:
        steps.append(STEPS["Burn-in"])
    if found.is_hump or found.n_turns > 1 or found.verdict == EARLY_FAILURES:
        steps.append(Message("A mix of risks can look like this: try {}", _GROUPS))
    if found.verdict == UPSIDE_DOWN:
        steps.append("So can uneven use: try hours of use")
    has_number = found.paying_model or found.burn_in_pays
    return (
        steps
        if has_number or len(steps) > 1 + (found.verdict == NO_EVIDENCE)
        else [*steps, STEPS["Survival"]]
    )


def limits(weighed: Weighed, found: Conclusion, thin_from: float | None) -> list[str]:
    """The ages that were seen, and what else the verdict hangs on."""
    (first, last), scale, turn = weighed.prepared.age_range, found.scale, found.size.turn
    seen = f"Seen only from {scale.ages(first, last)}" if first else f"Seen to {scale.at(last)}"
    if thin_from is not None and scale.age(thin_from) != scale.age(last):
        seen += f"; few units past {scale.age(thin_from)}"
    return [
        seen,
        *["The age of the turn is very rough"] * bool(turn and not turn.is_drawn),
        *["Holds only if no unit is still running"] * weighed.prepared.given._taken_as_failed,
    ]
