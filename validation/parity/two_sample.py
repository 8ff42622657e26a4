"""The two-sample test, run on both sides."""

from dataclasses import dataclass
from typing import Any

from validation.exchange.answers import two_samples
from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, read_htest


@dataclass(frozen=True)
class TwoSample:
    names: tuple[str, str]
    x: Sample
    y: Sample
    variant: str = "scaled"
    age: float | None = None
    method: str = "auto"
    alternative: str = "more-hnbue"

    def samples(self) -> dict[str, Sample]:
        return dict(zip(self.names, (self.x, self.y), strict=True))

    def _options(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("variant", "age", "method", "alternative")}

    def calls(self) -> list[Case]:
        age = "" if self.age is None else f", {self.age:g}"
        pair = "+".join(self.names)
        case_id = f"{pair}/{self.method}/Hassan({self.variant}{age})/{self.alternative}"
        name = f"Hassan, {self.variant}"
        return [Case(case_id, "more_hnbue_test", name, list(self.names), self._options())]

    def from_r(self, n_resamples: int) -> list[Answer]:
        data = two_samples(self.x, self.y, "event")
        htest = session.call("more_hnbue_test", n_resamples=n_resamples, **self._options(), **data)
        return [read_htest(htest)]
