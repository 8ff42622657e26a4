"""Lifetimes from dates, and the rivals of age: the calendar and a file's other columns."""

from collections.abc import Iterator
from dataclasses import dataclass

from validation.exchange.files import Case, Sample
from validation.parity import session
from validation.parity.batch import Answer, Batch, numbers
from validation.parity.samples import for_r, load

EXACT = ["dated", "records-late", "records-stated", "records-stop", "records-both", "all-failed"]
YEARS = ["years", "years-as-of", "years-quiet-end", "years-stated"]
# The first one's few early failures make its starts look exact.
START_YEARS = ["start-years", "start-years-many"]
RIVALLED = [
    *("dated", "records-late", "records-stated", "records-stop"),
    *("better-builds", "bad-year", "dated-days", "labelled"),
]
FUNCTIONS = {"from_dates": "Lifetimes.from_dates", "weibull_fit": "weibull_fit", "rivals": "assess"}


@dataclass(frozen=True)
class Dated:
    sample_name: str
    sample: Sample
    name: str = "from_dates"

    def samples(self) -> dict[str, Sample]:
        return {self.sample_name: self.sample}

    def calls(self) -> list[Case]:
        case_id = f"{self.sample_name}/{self.name}"
        return [Case(case_id, FUNCTIONS[self.name], self.name, [self.sample_name], {})]

    def from_r(self, n_resamples: int) -> list[Answer]:
        data = for_r(self.sample)
        if self.name == "rivals":
            function = "column_rivals" if "labels" in data else "calendar_rivals"
            values = {"rivals": {"pvalue": session.call(session.internal(function), **data)}}
        elif self.name == "weibull_fit":
            values = session.call(session.internal("dated_weibull"), **data)
        else:
            values = session.call(session.internal("from_dates"), **data)
            if not any(values["entry"]):
                del values["entry"]
        return [{"expected": numbers(values)}]


def readings() -> Iterator[Batch]:
    yield from (Dated(name, load(name)) for name in EXACT + YEARS + START_YEARS)
    for name in ("records-late", "records-stated", "records-stop", "years", "years-stated"):
        yield Dated(name, load(name), "weibull_fit")


def rivals() -> Iterator[Batch]:
    return (Dated(name, load(name), "rivals") for name in RIVALLED)
