"""The score route: intervals, grids and covariates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from validation.exchange.files import Values
from validation.parity.batch import Answer, Batch
from validation.parity.omnibus import Omnibus
from validation.parity.one_sample import (
    OTHER_PARAMETERS,
    WEIGHT_FUNCTIONS,
    OneSample,
    Twin,
    catalogue,
)
from validation.parity.samples import ADJUSTED, INTERVALS, READINGS, load

BOTH_TAILS = ("class", "dual")
FEW = [Twin("K1"), Twin("M1"), Twin("Q3")]


@dataclass(frozen=True)
class Scores(OneSample):
    """`only` keeps some of the values, for a call whose p-value R does not simulate."""

    only: tuple[str, ...] = ()
    # R never guesses a grid, so it is told the step that the package should notice.
    noticed: float | None = None

    def from_r(self, n_resamples: int) -> list[Answer]:
        if self.noticed:
            told = {**self.sample, "resolution": self.noticed}
            return replace(self, sample=told, noticed=None).from_r(n_resamples)
        found = super().from_r(n_resamples)
        twins = (twin for twin in self.twins for _ in self.alternatives)
        for twin, answer in zip(twins, found, strict=True):
            # A classical statistic's weight has no agreed scale, and z does not depend on one.
            if "covariates" not in self.sample and "kaplan-meier" not in twin.in_python().routes:
                del answer["expected"]["statistic"]
            if self.method == "simulation":
                # The resamples' mean and deviation standardise z, so it is simulated too.
                mean_error = n_resamples**-0.5
                z = answer["expected"]["z"]
                answer["monte_carlo_error"] |= {
                    "null_value": mean_error,
                    "z": mean_error * (1 + z**2 / 2) ** 0.5,
                }
            if self.only:
                answer["expected"] = _among(answer["expected"], self.only)
                answer["details"] = _among(answer["details"], ("censoring", "n"))
                answer["monte_carlo_error"] = {}
        return found


def _among(values: Values, names: tuple[str, ...]) -> Values:
    return {name: value for name, value in values.items() if name in names}


def weighted(turning_point: float, searching: bool) -> list[Twin]:
    """Every statistic that has a weight. A search is slow in R, so few samples get one."""
    twins = [twin for twin in catalogue() if twin.in_python().has_weight]
    searches = [twin for twin in twins if twin.in_python().ageing_class == "idmrl"]
    given = [Twin(twin.name, {"turning_point": turning_point}) for twin in searches]
    return [twin for twin in twins if searching or twin not in searches] + given


def intervals() -> Iterator[Batch]:
    ages = {"life-table": 3, "mixed-intervals": 3.5, "turbine": 20, "cracks": 1000}
    for name in INTERVALS:
        twins = weighted(ages.get(name, 0.7), searching=name in ages)
        if name == "mixed-intervals":
            twins += OTHER_PARAMETERS + WEIGHT_FUNCTIONS
        yield Scores(name, load(name), twins, "auto", "asymptotic", BOTH_TAILS)
        yield Omnibus(name, load(name), Twin("CoxOakes"), "asymptotic")


def grids() -> Iterator[Batch]:
    for name in READINGS:
        yield Scores(name, load(name), FEW, only=("statistic", "z"))
    # These are large enough for the normal limit, and leave their reading open.
    for name in ("months", "months-from-0", "months-fixed-end", "months-late"):
        yield Scores(name, load(name), FEW, alternatives=(*BOTH_TAILS, "two-sided"))
    # Rounded down is an open reading here, though no failure is at 0.
    yield Scores("fleet-low-start", load("fleet-low-start"), FEW)
    yield Scores("batches-sold", load("batches-sold"), FEW, alternatives=BOTH_TAILS)
    untold = {key: value for key, value in load("months").items() if key != "resolution"}
    yield Scores("months-untold", untold, FEW, alternatives=BOTH_TAILS, noticed=1)


def covariates() -> Iterator[Batch]:
    for name in ADJUSTED:
        twins = weighted(0.7, searching=False) if name == "sites" else FEW
        yield Scores(name, load(name), twins, "auto", "asymptotic", BOTH_TAILS)
    yield Scores(
        "sites-late", load("sites-late"), [Twin("NaLee")], "auto", "asymptotic", BOTH_TAILS
    )
    yield Scores("sites", load("sites"), [Twin("N2")], "auto", "simulation", BOTH_TAILS)
