"""The numbers behind a bathtub verdict of `assess`, on both sides."""

from dataclasses import dataclass

import wearout
from validation.exchange.files import Case, Values
from validation.parity import samples, session
from validation.parity.batch import PACKAGE_RESAMPLES, pvalue_error

SHAPES = ("bathtub", "upside-down-bathtub")


@dataclass(frozen=True)
class Shape:
    """`turns` names the sample's true shape, if it has one: only that has a turning age."""

    sample_name: str
    turns: str | None = None

    @property
    def id(self) -> str:
        return f"{self.sample_name}/assess"

    def case_ids(self) -> list[str]:
        return [f"{self.id}/{shape}" for shape in SHAPES]

    def from_r(self, n_resamples: int) -> list[Case]:
        sample = samples.for_r(samples.load(self.sample_name))
        table = session.call("hazard_shape", n_resamples=n_resamples, **sample)
        cases = []
        for row, shape in enumerate(SHAPES):
            expected = {"statistic": table["statistic"][row], "pvalue": table["p.value"][row]}
            if shape == self.turns:
                expected["turning_age"] = table["turning_age"][row]
            cases.append(
                Case(
                    self.case_ids()[row],
                    "assess",
                    "split Epstein",
                    [self.sample_name],
                    {"hypothesis": shape},
                    expected,
                    monte_carlo_error={"pvalue": pvalue_error(expected["pvalue"], n_resamples)},
                )
            )
        return cases

    def from_python(self) -> list[Values]:
        found = wearout.assess(n_resamples=PACKAGE_RESAMPLES, **samples.load(self.sample_name))
        evidence = found.evidence.set_index("hypothesis")
        values = {shape: dict(evidence.loc[shape, ["statistic", "pvalue"]]) for shape in SHAPES}
        if found.verdict in values:
            values[found.verdict]["turning_age"] = found.turning_age
        return list(values.values())
