"""The judge: each claim of a result, held to the truth."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

import wearout as wo
from validation.audit import sentences
from validation.audit.answers import Answers
from validation.audit.costs import truly_pays
from validation.audit.hazards import FALL, RISE, TOLERANCE
from validation.audit.truth import Truth

NO_EVIDENCE = "no-evidence"
TRENDS = {"wear-out": RISE, "early-failures": FALL}
#: The way that the hazard goes before the turn.
TURNS = {"bathtub": FALL, "upside-down-bathtub": RISE}

_WORDS = {RISE: "rise", FALL: "fall"}
_FAR_FOLD, _FAR_SHARE = 1.5, 0.25
_SLIGHT_FOLD = 2.0
# From a 95% interval to a 99.9% one.
_WIDER = ndtri(0.9995) / ndtri(0.975)
# An age written with two digits can be this far out.
_TWO_DIGITS = 0.05
_FEW_NODES = 3


class Claim(NamedTuple):
    """Something that a result says, and whether it is so."""

    kind: str
    text: str
    holds: bool


def judge(answers: Answers, truth: Truth) -> list[Claim]:
    """Every claim made, true or false."""
    found = answers.found
    return [
        *_verdict(found, truth),
        *_stretches(found, truth),
        *_turning_age(found, truth),
        *_size(found, truth),
        *_pays(answers, truth),
        *_advice(found, truth),
        *_story(answers),
    ]


def verdict_holds(verdict: str, truth: Truth) -> bool:
    """Whether the hazard does what the verdict names, somewhere in the ages observed."""
    if verdict in TURNS:
        return (TURNS[verdict], -TURNS[verdict]) in pairwise(truth.directions)
    return verdict == NO_EVIDENCE or TRENDS[verdict] in truth.directions


def covers(found: wo.Assessment, truth: Truth) -> bool | None:
    """Whether the plain interval holds the true Weibull shape, if there are both."""
    shape, interval = truth.hazard.weibull_shape, found.weibull_shape_interval
    return None if shape is None or interval is None else bool(interval[0] <= shape <= interval[1])


def _verdict(found: wo.Assessment, truth: Truth) -> Iterator[Claim]:
    if found.verdict != NO_EVIDENCE:
        yield Claim("verdict", found.verdict, verdict_holds(found.verdict, truth))
    if found.n_turns:
        yield Claim("n_turns", f"{found.n_turns} turns", found.n_turns < len(truth.directions))


def _stretches(found: wo.Assessment, truth: Truth) -> Iterator[Claim]:
    for direction, stretches in ((RISE, found.rises), (FALL, found.falls)):
        for start, end in stretches:
            text = f"a {_WORDS[direction]} between {start:g} and {end:g}"
            yield Claim("stretch", text, truth.moves(direction, start, end))


def _turning_age(found: wo.Assessment, truth: Truth) -> Iterator[Claim]:
    if found.turning_age is None or found.verdict not in TURNS:
        return
    age, before, hazard = found.turning_age, TURNS[found.verdict], truth.hazard
    start, end = np.clip(truth.around(age), truth.first, truth.last)
    is_between = hazard.moves(before, truth.first, end) and hazard.moves(-before, start, truth.last)
    rates = hazard.rate(hazard.between(start, end))

    def is_near(turn: float) -> bool:
        rate = hazard.rate(turn)
        in_hazard = ((rates <= _FAR_FOLD * rate) & (rate <= _FAR_FOLD * rates)).any()
        return bool(in_hazard) or truth.share_between(age, turn) <= _FAR_SHARE

    turns = [turn for way, turn in hazard.phases(truth.first, truth.last)[:-1] if way == before]
    yield Claim("turning-age", f"a turn at {age:g}", is_between and any(map(is_near, turns)))


def _size(found: wo.Assessment, truth: Truth) -> Iterator[Claim]:
    hazard, shape = truth.hazard, found.weibull_shape
    if covers(found, truth) is not None:
        low, high = found.weibull_shape_interval
        with np.errstate(all="ignore"):
            wide = shape * (np.array([low, high]) / shape) ** _WIDER
        holds = covers(found, truth) or wide[0] <= hazard.weibull_shape <= wide[1]
        yield Claim("shape", f"a shape from {low:.7g} to {high:.7g}", bool(holds))
    if found.slight:
        rates = hazard.rate(hazard.between(*np.quantile(truth.failure_ages, [0.1, 0.9])))
        yield Claim("slight", "slight", bool(rates.max() <= _SLIGHT_FOLD * rates.min()))
    for direction in sentences.shape_directions(found.summary):
        text = f"a {_WORDS[direction]}, by the shape"
        yield Claim("size-sentence", text, direction in truth.directions)
    for direction, start, end in sentences.smoothed_changes(found.summary, found.turning_age):
        text = f"a smoothed {_WORDS[direction]} from {start:g} to {end:g}"
        yield Claim("size-sentence", text, _changes(truth, direction, start, end))


def _changes(truth: Truth, direction: int, start: float, end: float) -> bool:
    """Whether the hazard near the end is higher, or lower, than near the start."""
    hazard, middle = truth.hazard, (start + end) / 2
    out = np.array([-_TWO_DIGITS, _TWO_DIGITS])
    early, late = (truth.around(age) + age * out for age in (start, end))
    before = hazard.rate(hazard.between(*np.minimum(early, middle)))
    after = hazard.rate(hazard.between(*np.maximum(late, middle)))
    lower, higher = (before, after)[::direction]
    return bool(higher.max() > lower.min() * (1 + TOLERANCE))


def _pays(answers: Answers, truth: Truth) -> Iterator[Claim]:
    for model, best in answers.replacements.items():
        if best.pays:
            text = f"replacing at {best.age:g} pays"
            yield Claim(f"pays-{model}", text, truly_pays(truth, best.age, best.discount_rate))


def _advice(found: wo.Assessment, truth: Truth) -> Iterator[Claim]:
    if sentences.advises_burn_in(found.summary):
        yield Claim("advice", "a burn-in may pay", _drops_below_average(truth))
    if sentences.advises_replacing(found.summary):
        yield Claim("advice", "replacing may pay", RISE in truth.directions)


def _drops_below_average(truth: Truth) -> bool:
    """Whether the hazard is anywhere below its average over the earlier ages observed."""
    ages = truth.hazard.between(truth.first, truth.last)
    rates, widths = truth.hazard.rate(ages), np.diff(ages)
    averages = np.cumsum(widths * (rates[:-1] + rates[1:]) / 2) / np.cumsum(widths)
    return bool((rates[1:] < averages * (1 - TOLERANCE)).any())


def _story(answers: Answers) -> Iterator[Claim]:
    """The parts of one result must agree, whatever the truth."""
    found = answers.found
    if found.verdict == NO_EVIDENCE:
        yield Claim("story", "no-evidence lists no stretch", not (found.rises or found.falls))
        low, high = found.weibull_shape_interval or (1, 1)
        if not low <= 1 <= high:
            text = "a shape that is not 1 beside no-evidence rests on the model"
            yield Claim("story", text, sentences.rests_on_model(found.summary))
        if (best := answers.replacements.get("weibull")) is not None and best.pays:
            text = "a Weibull's saving beside no-evidence rests on the model"
            yield Claim("story", text, sentences.rests_on_model(best.summary))
    if found.rises and sentences.advises_burn_in(found.summary):
        fall_is_first = bool(found.falls) and min(found.falls) < min(found.rises)
        yield Claim("story", "with a burn-in, the first stretch is no rise", fall_is_first)
    if answers.curve is not None and found.verdict in TURNS:
        steps = np.sign(np.diff(answers.curve.hazard)) * TURNS[found.verdict]
        moving = np.flatnonzero(steps)
        extremes = [(i + 1, j) for i, j in pairwise(moving) if steps[i] > 0 > steps[j]]
        if extremes:
            node = np.abs(answers.curve.ages - found.turning_age).argmin()
            is_near = any(i - _FEW_NODES <= node <= j + _FEW_NODES for i, j in extremes)
            yield Claim("story", "the turning age is where the drawn hazard turns", is_near)
