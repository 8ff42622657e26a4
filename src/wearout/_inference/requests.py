"""From a user's `statistic`, `alternative` and `turning_point` to a request for the engine."""

from dataclasses import replace

from wearout._inference.engine import Request
from wearout._input.options import choose
from wearout._types import Age
from wearout.statistics._classes import CLASSES, TWO_SIDED, AgeingClass
from wearout.statistics._names import DEFAULTS, find
from wearout.statistics._trend import TrendChange


def read_tail(alternative: str | None, ageing_class: AgeingClass) -> int | None:
    """The tail that `alternative` names, or None for both."""
    sides = (ageing_class.name, ageing_class.dual, TWO_SIDED)
    side = sides[0] if alternative is None else choose(alternative, "alternative", sides)
    return None if side == TWO_SIDED else sides.index(side)


def make_request(
    class_name: str, statistic: object, alternative: str | None, turning_point: Age = None
) -> Request:
    """Check that the statistic and the alternative belong to the class."""
    chosen = DEFAULTS[class_name] if statistic is None else find(statistic)
    if chosen.ageing_class != class_name:
        raise ValueError(
            f"statistic {chosen} tests for {chosen.ageing_class.upper()}, not "
            f"{class_name.upper()}. Pass it to {chosen.ageing_class}_test."
        )
    if isinstance(chosen, TrendChange) and turning_point is not None:
        if chosen.turning_point not in (None, turning_point):
            raise ValueError(f"turning_point={turning_point} contradicts the statistic, {chosen}.")
        chosen = replace(chosen, turning_point=turning_point)
    return Request(chosen, read_tail(alternative, CLASSES[class_name]))
