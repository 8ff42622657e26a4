"""The omnibus tests, run on both sides."""

from collections.abc import Iterator
from dataclasses import dataclass

import wearout
from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, Batch, read_htest
from validation.parity.one_sample import Twin
from validation.parity.samples import for_r, load


@dataclass(frozen=True)
class Omnibus:
    sample_name: str
    sample: Sample
    twin: Twin
    method: str = "simulation"
    alternative: str | None = None

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: self.sample}

    def _options(self) -> dict[str, str]:
        sided = {"alternative": self.alternative} if self.alternative else {}
        return {"method": self.method, **sided}

    def calls(self) -> list[Case]:
        case_id = (
            f"{self.sample_name}/omnibus/{self.method}/{self.twin}/{self.alternative or 'any'}"
        )
        arguments = {"parameters": self.twin.parameters, **self._options()}
        return [Case(case_id, "exponentiality_test", self.twin.name, [self.sample_name], arguments)]

    def from_r(self, n_resamples: int) -> list[Answer]:
        htest = session.call(
            "exponentiality_test",
            statistic=self.twin.name,
            n_resamples=n_resamples,
            **self.twin.parameters,
            **self._options(),
            **for_r(self.sample),
        )
        return [read_htest(htest, side_matters=False)]


def twins() -> list[Twin]:
    return [
        Twin(type(statistic).__name__, statistic.parameters)
        for statistic in wearout.statistics.catalogue(omnibus=True)
        if statistic.ageing_class == "exponentiality"
    ]


def batches() -> Iterator[Batch]:
    for name in ("twelve", "twelve-censored", "tied", "late-entry-tied", "counts", "genfan"):
        for twin in twins():
            yield Omnibus(name, load(name), twin)
        for side in ("wear-out", "early-failures", "two-sided"):
            yield Omnibus(name, load(name), Twin("CoxOakes"), "asymptotic", side)
    yield Omnibus("twelve", load("twelve"), Twin("BaringhausHenze", {"a": 0.25}))
    yield Omnibus("twelve", load("twelve"), Twin("CoxOakes"), alternative="wear-out")
