"""The options of ``wearout trend``."""

from typing import Any

from wearout._cli import values


def add_trend(add: Any) -> None:
    """Add them to the command."""
    add(
        "--alternative",
        default="two-sided",
        help="whether repairs come ever more often, ever less, or either (default)",
        **values.one_of("two-sided", "increasing", "decreasing"),
    )
    add(
        "--assume",
        help="repairs are known to be Poisson: use the handbook's chi-squared test",
        **values.one_of("poisson"),
    )
    add("--level", type=values.positive, default=0.05, help="significance level (default: 0.05)")
    add("--report", metavar="OUT.html", help="also write a self-contained page with the plot")
