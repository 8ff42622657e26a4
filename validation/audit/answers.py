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
    data = call(record.lifetimes)
    found = data if isinstance(data, Refusal) else call(wo.assess, data)
    if isinstance(found, Refusal):
        return found
    costs = {"failure_cost": FAILURE_COST, "planned_cost": PLANNED_COST}
    models = {
        "default": call(wo.replacement_age, data, **costs),
        "weibull": call(wo.replacement_age, data, model="weibull", **costs),
        "hazard": call(wo.replacement_age, data, model="hazard", **costs),
    }
    # One model in turn is discounted, so steeply that a cost at the last age counts for a seventh.
    model, rate = ("kaplan-meier", "weibull", "hazard")[data.n % 3], 2 / found.age_range[1]
    models["discounted"] = call(wo.replacement_age, data, model=model, discount_rate=rate, **costs)
    curve = None if found.turning_age is None else call(wo.hazard, data)
    return Answers(
        found,
        {model: each for model, each in models.items() if not isinstance(each, Refusal)},
        None if isinstance(curve, Refusal) else curve,
    )


def call(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """The result, or the `Refusal`."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return function(*arguments, **keywords)
        except np.linalg.LinAlgError:  # A ValueError, but an accident and not a refusal.
            raise
        except ValueError as error:
            return Refusal(str(error))
