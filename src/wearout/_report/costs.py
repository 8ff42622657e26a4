"""What the page needs to find a replacement age."""

from dataclasses import dataclass
from typing import Any

from wearout._errors import mistake
from wearout._estimates.replacement import check_costs
from wearout._input.options import choose

KAPLAN_MEIER, WEIBULL = "kaplan-meier", "weibull"


@dataclass(frozen=True)
class Costs:
    """The costs of a failure and of a planned replacement, and the model if one was chosen."""

    failure: float
    planned: float
    model: str | None = None

    @classmethod
    def check(cls, failure_cost: Any, planned_cost: Any, model: str | None) -> "Costs | None":
        """Check what a user passed, which may be nothing."""
        if failure_cost is None and planned_cost is None:
            if model is not None:
                raise mistake(
                    "A model is for the replacement age. Give {failure_cost} and {planned_cost} "
                    "too."
                )
            return None
        if failure_cost is None or planned_cost is None:
            raise mistake("{failure_cost} and {planned_cost} go together.")
        chosen = None if model is None else choose(model, "model", (KAPLAN_MEIER, WEIBULL))
        return cls(*check_costs(failure_cost, planned_cost), chosen)
