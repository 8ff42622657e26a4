"""The numbers behind the verdict of `assess`, on both sides."""

from dataclasses import dataclass

import wearout
from validation.exchange.files import Case, Values
from validation.parity import samples, session
from validation.parity.batch import PACKAGE_RESAMPLES, pvalue_error

SHAPES = ("bathtub", "upside-down-bathtub")
MONOTONE = ("IFR", "IFRA", "NBU", "NBUE", "DMRL", "HNBUE", "RIMRL")
SIMULATED = ("IFRA", "NBU")
MONOTONE_SHARE = 0.8


def _assess(sample_name: str) -> wearout.Assessment:
    return wearout.assess(n_resamples=PACKAGE_RESAMPLES, **samples.load(sample_name))


@dataclass(frozen=True)
class Monotone:
    sample_name: str

    @property
    def id(self) -> str:
        return f"{self.sample_name}/assess"

    def case_ids(self) -> list[str]:
        return [f"{self.id}/{hypothesis}" for hypothesis in MONOTONE]

    def from_r(self, n_resamples: int) -> list[Case]:
        sample = samples.for_r(samples.load(self.sample_name))
        table = session.call("monotone_evidence", n_resamples=n_resamples, **sample)
        cases = []
        for case_id, hypothesis, statistic, z, pvalue, adjusted in zip(
            self.case_ids(), MONOTONE, *table.values(), strict=True
        ):
            expected = {"statistic": statistic, "z": z, "pvalue": pvalue}
            if hypothesis in SIMULATED:
                # Their adjusted p-values simulate twice over, and have no simple standard error.
                errors = {"pvalue": pvalue_error(pvalue, n_resamples, sides=2)}
            else:
                expected["adjusted_pvalue"] = adjusted
                error = pvalue_error(adjusted * MONOTONE_SHARE, n_resamples) / MONOTONE_SHARE
                errors = {"adjusted_pvalue": error}
            call = ("assess", "assess, monotone", [self.sample_name], {"hypothesis": hypothesis})
            cases.append(Case(case_id, *call, expected, monte_carlo_error=errors))
        return cases

    def from_python(self) -> list[Values]:
        evidence = _assess(self.sample_name).evidence.set_index("hypothesis")
        columns = ["statistic", "z", "pvalue", "adjusted_pvalue"]
        return [dict(evidence.loc[hypothesis, columns]) for hypothesis in MONOTONE]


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
            errors = {"pvalue": pvalue_error(expected["pvalue"], n_resamples)}
            call = ("assess", "assess, shape", [self.sample_name], {"hypothesis": shape})
            cases.append(Case(self.case_ids()[row], *call, expected, monte_carlo_error=errors))
        return cases

    def from_python(self) -> list[Values]:
        found = _assess(self.sample_name)
        evidence = found.evidence.set_index("hypothesis")
        values = {shape: dict(evidence.loc[shape, ["statistic", "pvalue"]]) for shape in SHAPES}
        if found.verdict in values:
            values[found.verdict]["turning_age"] = found.turning_age
        return list(values.values())
