"""Fitted models on every kind of data: the Weibull, the hazard and Turnbull's curve."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, Batch, numbers
from validation.parity.samples import ADJUSTED, INTERVALS, for_r, load

COSTS = {"failure_cost": 5, "planned_cost": 1, "model": "weibull"}
RIGHT_CENSORED = ["twelve", "censored", "fixed-end", "late-entry", "all-late", "tied"]


@dataclass(frozen=True)
class Fit:
    """A function that both languages have, and whose every value is computed."""

    sample_name: str
    function: str
    arguments: dict[str, Any] = field(default_factory=dict)

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: load(self.sample_name)}

    def calls(self) -> list[Case]:
        case_id = (
            f"{self.sample_name}/{self.function}({', '.join(map(str, self.arguments.values()))})"
        )
        name = self.function + (", Weibull" if "model" in self.arguments else "")
        return [Case(case_id, self.function, name, [self.sample_name], self.arguments)]

    def from_r(self, n_resamples: int) -> list[Answer]:
        values = session.call(self.function, **for_r(load(self.sample_name)), **self.arguments)
        return [{"expected": numbers(values)}]


def weibull() -> Iterator[Batch]:
    for name in [*RIGHT_CENSORED, "genfan", "counts-failures-up", *INTERVALS, *ADJUSTED]:
        yield Fit(name, "weibull_fit")
    # Their counts are divided: for the shortened intervals, and for when running units left.
    yield from (Fit(name, "weibull_fit") for name in ("weeks-steep", "batches-sold"))
    yield Fit("censored", "weibull_fit", {"confidence_level": 0.8})
    for name in ("wear-out", "twelve", "early-failures", "late-entry", "turbine", "sites-late"):
        yield Fit(name, "replacement_age", COSTS)


def hazards() -> Iterator[Batch]:
    for name in [*RIGHT_CENSORED, "infant-deaths", "counts-all-down", *INTERVALS, *ADJUSTED]:
        yield Fit(name, "hazard")
    # Their counts are divided: to 2,500 for each end, and for when running units left.
    yield from (Fit(name, "hazard") for name in ("weeks-steep", "batches-sold"))
    # Units leave inside the cells: at exact ages, or after a late entry.
    yield from (Fit(name, "hazard") for name in ("counts-failures-nearest", "entrants-all-up"))
    yield Fit("fixed-end", "hazard", {"confidence_level": 0.8})


def turnbull() -> Iterator[Batch]:
    return (Fit(name, "exponential_fit") for name in INTERVALS)
