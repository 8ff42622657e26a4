"""The options of ``wearout forecast``."""

from typing import Any

from wearout._cli import values
from wearout._input.options import DEFAULT_SEED


def add_forecast(add: Any) -> None:
    """Add them to the command."""
    ahead = "how far to look ahead, in the unit of the ages; with dates, in days"
    add("--horizon", type=values.positive, required=True, metavar="T", help=ahead)
    law = "the smoothed hazard (default), or a Weibull"
    add("--model", default="hazard", help=law, **values.one_of("hazard", "weibull"))
    add("--periods", type=values.whole_number(1), metavar="N", help="equal parts of the horizon")
    add("--output", metavar="OUT.csv", help="also write the running units, riskiest first")
    seed = "seed of the intervals' draws (default: a fixed one)"
    add("--seed", type=values.whole_number(0), default=DEFAULT_SEED, metavar="N", help=seed)
