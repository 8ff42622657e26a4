"""The two-sample test and the comparison of groups, run on both sides."""

from dataclasses import dataclass
from typing import Any

from validation.exchange.answers import two_samples
from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, numbers, read_htest
from validation.parity.samples import for_r, load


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


@dataclass(frozen=True)
class Groups:
    names: tuple[str, ...]

    def samples(self) -> dict[str, Sample]:
        return {name: load(name) for name in self.names}

    def calls(self) -> list[Case]:
        case_id = f"{'+'.join(self.names)}/compare_ageing"
        return [Case(case_id, "compare_ageing", "compare_ageing", list(self.names), {})]

    def from_r(self, n_resamples: int) -> list[Answer]:
        as_list = session.robjects().r["list"]
        groups = (
            as_list(**{key: session.to_r(value) for key, value in for_r(load(name)).items()})
            for name in self.names
        )
        found = session.call(session.internal("compare_ageing"), as_list(*groups))
        return [{"expected": numbers(found)}]
