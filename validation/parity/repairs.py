"""Repair logs: the trend test, the mean cumulative function and the gaps."""

from collections.abc import Iterator
from dataclasses import dataclass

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
]


@dataclass(frozen=True)
class Log:
    sample_name: str
    sample: Sample
    alternative: str = "two-sided"

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: self.sample}

    def calls(self) -> list[Case]:
        name, sided = self.sample_name, {"alternative": self.alternative}
        return [
            Case(
                f"{name}/trend_test/{self.alternative}", "trend_test", "trend_test", [name], sided
            ),
            Case(f"{name}/mean_cumulative", "trend_test", "mean_cumulative", [name], {}),
            Case(f"{name}/from_repairs", "Lifetimes.from_repairs", "from_repairs", [name], {}),
        ]

    def from_r(self, n_resamples: int) -> list[Answer]:
        log = for_r(self.sample)
        test = session.call("trend_test", **log, alternative=self.alternative)
        trend = {name: test[name] for name in ("z", "laplace_z", "robust_z", "variance")}
        gaps = session.call("repair_gaps", **log)
        found = (
            {**trend, "pvalue": test["p.value"]},
            {"mean_cumulative": session.call("mean_cumulative", **log)},
            {"durations": gaps["time"], "event_observed": gaps["event"]},
        )
        return [{"expected": numbers(values)} for values in found]


def batches() -> Iterator[Batch]:
    sides = {"fleet": "increasing", "few-systems": "decreasing"}
    return (Log(name, load(name), sides.get(name, "two-sided")) for name in LOGS)
