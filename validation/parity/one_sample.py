"""One-sample tests, run on both sides."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import wearout
from validation.exchange.files import Case, Values
from validation.parity import samples, session
from validation.parity.batch import PACKAGE_RESAMPLES, read_htest, read_result

# Weight functions travel as R code.
WEIGHTS = {
    "expm1(u)": np.expm1,
    "u + u^3": lambda u: u + u**3,
    "1 / (1 + u)": lambda u: 1 / (1 + u),
}
DUALS = {
    "ifr": "dfr",
    "ifra": "dfra",
    "nbu": "nwu",
    "nbue": "nwue",
    "dmrl": "imrl",
    "hnbue": "hnwue",
    "rimrl": "rdmrl",
    "idmrl": "dimrl",
}


@dataclass(frozen=True)
class Twin:
    """A statistic's name and parameters, which either language can build."""

    name: str
    parameters: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        values = (v if isinstance(v, str) else f"{v:g}" for v in self.parameters.values())
        return f"{self.name}({', '.join(values)})"

    def in_python(self) -> wearout.statistics.Statistic:
        parameters = {key: WEIGHTS.get(value, value) for key, value in self.parameters.items()}
        return getattr(wearout.statistics, self.name)(**parameters)

    def in_r(self) -> session.Code:
        arguments = (
            f", {key} = " + (f"function(u) {value}" if value in WEIGHTS else repr(value))
            for key, value in self.parameters.items()
        )
        return session.Code(f'ageing_statistic("{self.name}"{"".join(arguments)})')


def catalogue() -> list[Twin]:
    """Every statistic that the package has, with its default parameters."""
    return [
        Twin(type(s).__name__, {k: v for k, v in s.parameters.items() if v is not None})
        for s in wearout.statistics.catalogue()
    ]


@dataclass(frozen=True)
class OneSample:
    """Several statistics and alternatives ("class", "dual" or "two-sided") on one sample."""

    sample_name: str
    sample: samples.Sample
    twins: Sequence[Twin]
    censoring: str = "auto"
    method: str = "auto"
    alternatives: Sequence[str] = ("class",)

    @property
    def id(self) -> str:
        return f"{self.sample_name}/{self.censoring}/{self.method}"

    def _calls(self) -> list[tuple[Twin, str]]:
        return [(twin, side) for twin in self.twins for side in self.alternatives]

    def case_ids(self) -> list[str]:
        return [f"{self.id}/{twin}/{_alternative(twin, side)}" for twin, side in self._calls()]

    def from_r(self, n_resamples: int) -> list[Case]:
        options = {"censoring": self.censoring, "method": self.method}
        htests = session.call(
            "ageing_tests",
            statistics=[twin.in_r() for twin in self.twins],
            alternatives=list(self.alternatives),
            n_resamples=n_resamples,
            **options,
            **samples.for_r(self.sample),
        )
        return [
            Case(
                case_id,
                f"{twin.in_python().ageing_class}_test",
                twin.name,
                [self.sample_name],
                {"parameters": twin.parameters, "alternative": _alternative(twin, side), **options},
                **read_htest(htest),
            )
            for case_id, (twin, side), htest in zip(
                self.case_ids(), self._calls(), htests, strict=True
            )
        ]

    def from_python(self) -> list[Values]:
        columns = [self._run(side) for side in self.alternatives]
        return [read_result(result) for row in zip(*columns, strict=True) for result in row]

    def _run(self, side: str) -> list[wearout.TestResult]:
        options = {
            "censoring": self.censoring,
            "method": self.method,
            "n_resamples": PACKAGE_RESAMPLES,
            **self.sample,
        }
        statistics = [twin.in_python() for twin in self.twins]
        if side != "dual":
            alternative = None if side == "class" else side
            return wearout.ageing_tests(statistics=statistics, alternative=alternative, **options)
        return [
            getattr(wearout, f"{statistic.ageing_class}_test")(
                statistic=statistic, alternative=DUALS[statistic.ageing_class], **options
            )
            for statistic in statistics
        ]


def _alternative(twin: Twin, side: str) -> str:
    name = twin.in_python().ageing_class
    return {"class": name, "dual": DUALS[name]}.get(side, side)
