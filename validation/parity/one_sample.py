"""One-sample tests, run on both sides."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import wearout
from validation.exchange.answers import DUALS, WEIGHTS, statistic
from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, read_htest
from validation.parity.samples import for_r


@dataclass(frozen=True)
class Twin:
    """A statistic's name and parameters, which either language can build."""

    name: str
    parameters: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        values = (v if isinstance(v, str) else f"{v:g}" for v in self.parameters.values())
        return f"{self.name}({', '.join(values)})"

    def in_python(self) -> wearout.statistics.Statistic:
        return statistic(self.name, self.parameters)

    def in_r(self) -> session.Code:
        arguments = (
            f", {key} = " + (f"function(u) {value}" if value in WEIGHTS else repr(value))
            for key, value in self.parameters.items()
        )
        return session.Code(f'ageing_statistic("{self.name}"{"".join(arguments)})')


OTHER_PARAMETERS = [
    Twin("L1", {"alpha": 1.5, "beta": 3.42}),
    Twin("L1", {"alpha": 1, "beta": 2}),
    Twin("L2", {"rho": 1}),
    Twin("L2", {"rho": -0.5}),
    Twin("M1", {"alpha": 2}),
    Twin("N1", {"alpha": 0.5}),
    Twin("N1", {"alpha": -0.25}),
    Twin("N2", {"alpha": 0}),
    Twin("N2", {"alpha": 0.5}),
    Twin("P1", {"alpha": 0}),
    Twin("P2", {"alpha": 0, "beta": 0.5}),
    Twin("Q1", {"k": 2}),
    Twin("Q2", {"k": 5}),
    Twin("Q3", {"alpha": 2}),
    Twin("Q3", {"alpha": 0.5}),
    Twin("Deshpande", {"b": 0.5}),
]
WEIGHT_FUNCTIONS = [
    Twin("L1", {"alpha": "expm1(u)", "beta": 2}),
    Twin("L2", {"rho": "1 / (1 + u)"}),
    Twin("M1", {"alpha": "u + u^3"}),
    Twin("N1", {"alpha": "1 / (1 + u)"}),
    Twin("N2", {"alpha": "expm1(u)"}),
    Twin("P1", {"alpha": "u + u^3"}),
]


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
    sample: Sample
    twins: Sequence[Twin]
    censoring: str = "auto"
    method: str = "auto"
    alternatives: Sequence[str] = ("class",)

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: self.sample}

    def calls(self) -> list[Case]:
        return [self._call(twin, side) for twin in self.twins for side in self.alternatives]

    def _options(self) -> dict[str, str]:
        return {"censoring": self.censoring, "method": self.method}

    def _call(self, twin: Twin, side: str) -> Case:
        name = twin.in_python().ageing_class
        alternative = {"class": name, "dual": DUALS[name]}.get(side, side)
        return Case(
            f"{self.sample_name}/{self.censoring}/{self.method}/{twin}/{alternative}",
            f"{name}_test",
            twin.name,
            [self.sample_name],
            {"parameters": twin.parameters, "alternative": alternative, **self._options()},
        )

    def from_r(self, n_resamples: int) -> list[Answer]:
        htests = session.call(
            "ageing_tests",
            statistics=[twin.in_r() for twin in self.twins],
            alternatives=list(self.alternatives),
            n_resamples=n_resamples,
            **self._options(),
            **for_r(self.sample),
        )
        return [read_htest(htest) for htest in htests]
