"""A verdict in a few plain sentences: the finding, its size and its ages, then what follows."""

import math

from wearout._assess.ages import FEW_UNITS, thin_from
from wearout._assess.decision import Decision
from wearout._assess.evidence import BATHTUB, EARLY_FAILURES, SHAPES, UPSIDE_DOWN, WEAR_OUT
from wearout._assess.size import SLIGHT_LIMIT, Change, Size
from wearout._assess.stretches import FALLS, RISES, Stretch
from wearout._display.text import equation, format_pvalue
from wearout._sample.lifetimes import Lifetimes

_FEW_FAILURES = 30
# A shape beyond this factor of 1 is a strong trend.
_STRONG = 2.0
_MOST_LISTED, _MOST_SPELLED_OUT = 6, 3
_VERBS, _NOUNS = {RISES: "rises", FALLS: "falls"}, {RISES: "a rise", FALLS: "a fall"}
_FINDINGS = {
    WEAR_OUT: "{slight}wear-out: on the whole, the risk of failure rises with age",
    EARLY_FAILURES: "{slight}early failures: on the whole, the risk of failure falls with age",
    BATHTUB: "a {slight}bathtub: the risk of failure falls until about age {age}, then rises",
    UPSIDE_DOWN: (
        "{a} {slight}upside-down bathtub: the risk of failure rises until about age {age}, "
        "then falls"
    ),
}
_ADVICE = {
    WEAR_OUT: "Replacing units before they fail may pay.",
    EARLY_FAILURES: (
        "A mix of weak and strong units looks the same. Replacing working units is unlikely to "
        "pay; a burn-in may."
    ),
    BATHTUB: "A burn-in may pay, and so may replacing old units before they fail.",
    UPSIDE_DOWN: "Units that are past the peak grow safer, so replacing them is unlikely to pay.",
}


def summarise(
    decision: Decision, size: Size, turning_age: float | None, data: Lifetimes
) -> tuple[str, str]:
    """What was found, how large it is and where; then what follows, and for which ages."""
    if decision.row is None:
        finding = [
            f"at the {_percent(decision.level)} level the data show no evidence that the risk of "
            "failure changes with age.",
            f"That is not proof of a constant risk: {_plausible(size, decision.level, data)}.",
            *_hint(decision),
        ]
        caveats = []
    else:
        finding = [
            _finding(decision, size, turning_age),
            *_size(size, decision),
            *_where(decision),
        ]
        caveats = [
            _advice(decision, size),
            "This rejects a constant risk; it does not prove the pattern at every age.",
        ]
    text = " ".join(finding)
    if data.covariates is not None:
        text = f"allowing for {_listed(list(data.covariates))}, {text}"
    return text[0].upper() + text[1:], " ".join([*caveats, _reach(data)])


def _finding(decision: Decision, size: Size, turning_age: float | None) -> str:
    pvalue = equation("adjusted p", format_pvalue(decision.pvalue, 2))
    age, slight = _number(turning_age or 0.0, 2), size.is_near_constant
    if decision.n_turns > 1:
        turn = "trough" if decision.verdict == BATHTUB else "peak"
        return (
            f"the risk of failure has more than one turn ({pvalue}), so no one shape describes "
            f"it. The verdict names the {turn} at about age {age}."
        )
    named = _FINDINGS[decision.verdict].format(
        slight="slight " * slight, a="a" if slight else "an", age=age
    )
    return f"the data point to {named} ({pvalue})."


def _size(size: Size, decision: Decision) -> list[str]:
    sentences = []
    if size.changes:
        sentences.append(f"The smoothed hazard {_changes(size.changes)}.")
    if size.shape is None or size.interval is None:
        return sentences
    shape, low, high = _shapes(size.shape, *size.interval)
    fitted = f"{shape} ({_percent(1 - decision.level)} interval {low} to {high})"
    if size.shape_speaks:
        each = _by(2 ** min(size.shape - 1, 1000))
        return [f"The Weibull shape is {fitted}, so the hazard {each} each time the age doubles."]
    why = "no Weibull can turn" if decision.verdict in SHAPES else "it is a poor guide here"
    return [*sentences, f"A Weibull fit has shape {fitted}, but {why}."]


def _changes(changes: tuple[Change, ...]) -> str:
    first, last = _ages((changes[0].ages[0], changes[-1].ages[1]), 2)
    if len(changes) == 1:
        return f"{_by(changes[0].factor)} from age {first} to {last}"
    before, after = (_by(change.factor) for change in changes)
    return f"{before} from age {first} to the turn, and {after} by age {last}"


def _by(factor: float) -> str:
    verb, fold = ("rises", factor) if factor >= 1 else ("falls", 1 / max(factor, 1e-300))
    if fold > 1000:
        return f"{verb} more than 1,000-fold"
    if fold >= 1.995:
        return f"{verb} about {_number(fold, 2)}-fold"
    return f"{verb} by about {_number(100 * abs(factor - 1), 2)}%"


def _where(decision: Decision) -> list[str]:
    runs = decision.phases.runs
    if not runs:
        return [] if decision.unsearched else ["No one stretch of age shows this on its own."]
    trend = {WEAR_OUT: RISES, EARLY_FAILURES: FALLS}.get(decision.verdict)
    sentences = []
    if agreeing := [run for run in runs if trend in (None, run[0].direction)]:
        sentences.append(f"There is {_stretches(agreeing)}.")
    if contrary := [run for run in runs if run not in agreeing]:
        where = _listed([_within(run) for run in contrary], ", and ")
        moves = _VERBS[contrary[0][0].direction]
        sentences.append(f"But against the trend, the risk {moves} {where}.")
    return sentences


def _hint(decision: Decision) -> list[str]:
    runs, weak = decision.phases.runs, "too weak for a verdict once all the tests are allowed for"
    return [f"There is a hint of {_stretches(runs)}, {weak}."] if runs else []


def _stretches(runs: list[list[Stretch]]) -> str:
    return _listed([f"{_NOUNS[run[0].direction]} {_within(run)}" for run in runs], ", and ")


def _within(run: list[Stretch]) -> str:
    span = between((run[0].ages[0], run[-1].ages[1]))
    if len(run) == 1:
        return f"somewhere between {span}"
    if len(run) > _MOST_SPELLED_OUT:
        return f"in each of {len(run)} stretches between {span}"
    ages = _listed([" to ".join(_ages(each.ages, 3)) for each in run])
    return f"in each of {len(run)} stretches (ages {ages})"


def _plausible(size: Size, level: float, data: Lifetimes) -> str:
    few = f"with only {data.n_events} failures" if data.n_events < _FEW_FAILURES else ""
    if size.interval is None:
        return f"{few or 'in these data'} even marked ageing can go unseen"
    low, high = size.interval
    shapes = "Weibull shapes from {} to {} are plausible".format(*_shapes(low, high))
    shapes = f"{few}{', ' * bool(few)}{shapes} ({_percent(1 - level)} interval)"
    still_open = [
        "strong " * (factor >= _STRONG) + name
        for name, factor in (("wear-out", high), ("early failures", 1 / low if low else math.inf))
        if factor > SLIGHT_LIMIT
    ]
    if not still_open:
        return f"{shapes}, so a steady trend, if there is one, is slight"
    return f"{shapes}, which leaves room for {' or '.join(still_open)}"


def _advice(decision: Decision, size: Size) -> str:
    if size.is_near_constant:
        return "A change this slight is unlikely to be worth acting on."
    if decision.n_turns > 1:
        return "Several failure modes or kinds of unit can look like this: assess them apart."
    if decision.verdict == EARLY_FAILURES and decision.phases.ages(RISES):
        return "A mix of weak and strong units looks the same. A burn-in may pay."
    return _ADVICE[decision.verdict]


def _reach(data: Lifetimes) -> str:
    first, last = data._age_range
    ages = f"The data speak only about ages {_number(first)} to {_number(last)}"
    ages += " days" if data._in_days else ""
    if (thin := thin_from(data)) is not None:
        ages += f", and past {_number(thin)} fewer than {FEW_UNITS} units remain"
    return f"{ages}."


def between(ages: tuple[float, float]) -> str:
    """Two ages, with as many digits as keep them well apart."""
    return "ages {} and {}".format(*_ages(ages, 3))


def _ages(ages: tuple[float, float], digits: int) -> list[str]:
    if ages[1] > ages[0]:
        digits += min(int(math.log10(ages[1] / (ages[1] - ages[0]))), 9)
    return [_number(age, digits) for age in ages]


def _shapes(*shapes: float) -> list[str]:
    """Shapes with the two decimals, or more, that tell the nearest to 1 from 1."""
    nearest = min(abs(shape - 1) for shape in shapes)
    decimals = 2 + (nearest < 0.005) + (nearest < 0.0005)
    return ["infinity" if shape == math.inf else f"{shape:,.{decimals}f}" for shape in shapes]


def _listed(items: list[str], last: str = " and ") -> str:
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 1], f"{len(items) - _MOST_LISTED + 1} more"]
    return last.join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def _number(value: float, digits: int = 6) -> str:
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.12g}"
