"""The numbers behind the verdict of `assess`, on both sides."""

from dataclasses import dataclass

from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, pvalue_error
from validation.parity.samples import for_r, load

SHAPES = ("bathtub", "upside-down-bathtub")
MONOTONE = ("IFR", "IFRA", "NBU", "NBUE", "DMRL", "HNBUE", "RIMRL")
SIMULATED = ("IFRA", "NBU")
MONOTONE_SHARE = 0.8


def _rows(sample_name: str, kind: str, hypotheses: tuple[str, ...]) -> list[Case]:
    call = ("assess", f"assess, {kind}", [sample_name])
    return [Case(f"{sample_name}/assess/{row}", *call, {"hypothesis": row}) for row in hypotheses]


@dataclass(frozen=True)
class Monotone:
    sample_name: str

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: load(self.sample_name)}

    def calls(self) -> list[Case]:
        return _rows(self.sample_name, "monotone", MONOTONE)

    def from_r(self, n_resamples: int) -> list[Answer]:
        sample = for_r(load(self.sample_name))
        table = session.call("monotone_evidence", n_resamples=n_resamples, **sample)
        found = []
        for hypothesis, statistic, z, pvalue, adjusted in zip(
            MONOTONE, *table.values(), strict=True
        ):
            expected = {"statistic": statistic, "z": z, "pvalue": pvalue}
            if hypothesis in SIMULATED:
                # Their adjusted p-values simulate twice over, and have no simple standard error.
                errors = {"pvalue": pvalue_error(pvalue, n_resamples, sides=2)}
            else:
                expected["adjusted_pvalue"] = adjusted
                error = pvalue_error(adjusted * MONOTONE_SHARE, n_resamples) / MONOTONE_SHARE
                errors = {"adjusted_pvalue": error}
            found.append({"expected": expected, "monte_carlo_error": errors})
        return found


@dataclass(frozen=True)
class Shape:
    """`turns` names the sample's true shape, if it has one: only that has a turning age."""

    sample_name: str
    turns: str | None = None

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: load(self.sample_name)}

    def calls(self) -> list[Case]:
        return _rows(self.sample_name, "shape", SHAPES)

    def from_r(self, n_resamples: int) -> list[Answer]:
        sample = for_r(load(self.sample_name))
        table = session.call("hazard_shape", n_resamples=n_resamples, **sample)
        found = []
        for row, shape in enumerate(SHAPES):
            expected = {"statistic": table["statistic"][row], "pvalue": table["p.value"][row]}
            if shape == self.turns:
                expected["turning_age"] = table["turning_age"][row]
            errors = {"pvalue": pvalue_error(expected["pvalue"], n_resamples)}
            found.append({"expected": expected, "monte_carlo_error": errors})
        return found
