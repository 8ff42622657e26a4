"""Repair logs: the trend test, the power law, the mean cumulative function and the gaps."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, Batch, numbers
from validation.parity.samples import for_r, load

LOGS = [
    "fleet",
    "few-systems",
    "regular-repairs",
    "short-records",
    "monthly-log",
    "one-system",
    "valveSeat",
    *("late-log", "late-fleet", "late-regular", "late-clustered", "late-short", "late-monthly"),
    *("all-late-log", "dated-log", "dated-from", "dated-short"),
]


@dataclass(frozen=True)
class Log:
    sample_name: str
    sample: Sample
    alternative: str = "two-sided"
    options: dict[str, Any] = field(default_factory=dict)

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: self.sample}

    def _is_dated(self) -> bool:
        return all(1700 <= age <= 2100 for age in self.sample["age"])

    def calls(self) -> list[Case]:
        name, options = self.sample_name, {"alternative": self.alternative, **self.options}
        test_id = "/".join([name, "trend_test", *map(str, options.values())])
        calls = [Case(test_id, "trend_test", "trend_test", [name], options)]
        if not self.options:
            calls.append(
                Case(f"{name}/mean_cumulative", "trend_test", "mean_cumulative", [name], {})
            )
        if not (self.options or "entry" in self.sample or self._is_dated()):
            calls.append(
                Case(f"{name}/from_repairs", "Lifetimes.from_repairs", "from_repairs", [name], {})
            )
        return calls

    def from_r(self, n_resamples: int) -> list[Answer]:
        return [{"expected": numbers(self._values(call))} for call in self.calls()]

    def _values(self, call: Case) -> dict[str, Any]:
        log, dated = for_r(self.sample), self._is_dated()
        if call.name == "from_repairs":
            gaps = session.call("repair_gaps", **log)
            return {"durations": gaps["time"], "event_observed": gaps["event"]}
        if call.name == "mean_cumulative":
            return {"mean_cumulative": session.call("mean_cumulative", **log, dated=dated)}
        test = session.call("trend_test", **log, dated=dated, **call.arguments)
        trend = {name: test[name] for name in ("z", "laplace_z", "robust_z", "variance")}
        return {**trend, "pvalue": test["p.value"], **(test["power_law"] or {})}


def batches() -> Iterator[Batch]:
    sides = {"fleet": "increasing", "few-systems": "decreasing"}
    for name in LOGS:
        yield Log(name, load(name), sides.get(name, "two-sided"))
        yield Log(name, load(name), options={"assume": "poisson"})
    for name in ("few-systems", "late-log", "monthly-log", "late-clustered", "one-system"):
        yield Log(name, load(name), options={"level": 0.4})
