"""The default calls on one world."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import wearout as wo
from validation.audit.costs import FAILURE_COST, PLANNED_COST
from validation.audit.recording import Record


@dataclass(frozen=True)
class Answers:
    """What the package said."""

    found: wo.Assessment
    #: By each model that took the data.
    replacements: dict[str, wo.ReplacementAge] = field(default_factory=dict)
    #: Only if there is a turning age to compare with it.
    curve: wo.Hazard | None = None


@dataclass(frozen=True)
class Refusal:
    """The package would not answer."""

    reason: str


def ask(record: Record) -> Answers | Refusal:
    """The verdict, the replacement ages and the hazard. Any error but a refusal is raised."""
    data = _call(record.lifetimes)
    found = data if isinstance(data, Refusal) else _call(wo.assess, data)
    if isinstance(found, Refusal):
        return found
    costs = {"failure_cost": FAILURE_COST, "planned_cost": PLANNED_COST}
    models = {
        "default": _call(wo.replacement_age, data, **costs),
        "weibull": _call(wo.replacement_age, data, model="weibull", **costs),
        "hazard": _call(wo.replacement_age, data, model="hazard", **costs),
    }
    curve = None if found.turning_age is None else _call(wo.hazard, data)
    return Answers(
        found,
        {model: each for model, each in models.items() if not isinstance(each, Refusal)},
        None if isinstance(curve, Refusal) else curve,
    )


def _call(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        try:
            return function(*arguments, **keywords)
        except np.linalg.LinAlgError:  # A ValueError, but an accident and not a refusal.
            raise
        except ValueError as error:
            return Refusal(str(error))
