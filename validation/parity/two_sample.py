"""The two-sample test, run on both sides."""

from dataclasses import dataclass
from typing import Any

import wearout
from validation.exchange.files import Case, Values
from validation.parity import samples, session
from validation.parity.batch import PACKAGE_RESAMPLES, read_htest, read_result


@dataclass(frozen=True)
class TwoSample:
    names: tuple[str, str]
    x: samples.Sample
    y: samples.Sample
    variant: str = "scaled"
    age: float | None = None
    method: str = "auto"
    alternative: str = "more-hnbue"

    @property
    def id(self) -> str:
        age = "" if self.age is None else f", {self.age:g}"
        return (
            f"{'+'.join(self.names)}/{self.method}/Hassan({self.variant}{age})/{self.alternative}"
        )

    def case_ids(self) -> list[str]:
        return [self.id]

    def _options(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("variant", "age", "method", "alternative")}

    def _data(self, event: str) -> dict[str, Any]:
        data = {key: self.x.get(key) for key in ("resolution", "rounding")}
        for side, sample in (("x", self.x), ("y", self.y)):
            data[side] = sample["durations"]
            data[f"{event}_{side}"] = sample.get("event_observed")
            data[f"weights_{side}"] = sample.get("weights")
        return data

    def from_r(self, n_resamples: int) -> list[Case]:
        options = self._options()
        htest = session.call(
            "more_hnbue_test", n_resamples=n_resamples, **options, **self._data("event")
        )
        name = f"Hassan, {self.variant}"
        return [
            Case(self.id, "more_hnbue_test", name, list(self.names), options, **read_htest(htest))
        ]

    def from_python(self) -> list[Values]:
        result = wearout.more_hnbue_test(
            n_resamples=PACKAGE_RESAMPLES, **self._options(), **self._data("event_observed")
        )
        return [read_result(result)]
