"""The result of `trend_test`."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from wearout._base.answer import Answer, Answered, Table, brief_pvalue
from wearout._base.message import Either, Message, Option, Placeholder
from wearout._base.plain import plain
from wearout._base.text import (
    equation,
    first_few,
    format_level,
    format_number,
    format_pvalue,
    p_equals,
    rounded,
)
from wearout._base.units import AgeScale
from wearout._repairs.common_trend import CommonTrend
from wearout._repairs.mean_cumulative import MeanCumulative, count_log
from wearout.statistics._classes import TWO_SIDED

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

INCREASING, DECREASING, NO_EVIDENCE = "increasing", "decreasing", "no-evidence"

_MEANINGS = {
    INCREASING: "repairs come more often",
    DECREASING: "repairs come less often",
}
_HEADLINES = {
    INCREASING: "Worsening: {}",
    DECREASING: "Improving: {}",
    NO_EVIDENCE: "No evidence that the rate of repairs changes",
}
_GAPS = Either("assess Lifetimes.from_repairs", Message("run wearout assess with {repairs:True}"))
_ONE_SYSTEM = Either(
    "test its rows alone", Message("give {}", Option("where", Placeholder("COL=ID")))
)
# With fewer repairs than this for each system, the start of the records is much of the evidence.
_FEW_REPAIRS = 5
_MOST_NAMED = 10


@dataclass(frozen=True, repr=False)
class TrendResult(Answered):
    """Whether repaired systems fail ever more, or ever less, often.

    Attributes
    ----------
    trend : {"increasing", "decreasing", "no-evidence"}
        The finding at `level`, for all the repairs together. See `systems_differ` too.
    summary : str
        The findings in plain words.
    systems_differ : bool
        Whether the systems are shown, at `level`, not to share one trend. No power law is then
        given for them all.
    common_trend_pvalue : float or None
        The p-value of that test. None unless two systems have three usable gaps between repairs.
    worsening, improving : tuple of str
        If the systems differ, those whose own repairs come more, or less, often; the clearest
        first. The chance that any is named falsely is at most about `level`.
    z : float
        What is tested. It is positive if repairs come more often with age.
    pvalue, p_value : float
        The normal tail of `z`, for `alternative`.
    alternative : {"two-sided", "increasing", "decreasing"}
    points_to : {"increasing", "decreasing"}
        The side that the data lean to, significant or not.
    statistic, laplace_z : float
        Laplace's z, which is standard normal only if repairs are Poisson.
    robust_z : float or None
        The same with the variance of the systems' scatter; None unless several were repaired.
    variance : {"systems", "gaps", "poisson"}
        Whose scatter gave the variance of `z`, unless it is that of Poisson repairs.
    assume : {None, "poisson"}
        With "poisson", `z` is the normal deviate of the handbook's chi-squared test.
    exponent, exponent_interval : float and pair, or None
        The power law's (Crow-AMSAA) exponent: the rate of repairs goes as age to this power less
        1. The interval's confidence is 1 less `level`. None if no power law fits, or the
        systems differ.
    time_between_repairs, time_between_repairs_interval : float and pair, or None
        Under that law, 1 over the systems' mean rate of repairs at the ends of their records.
    size : str
        Those two in plain words.
    since_new : bool
        False if the log has dates, so that time counts from the start of each system's watch.
    n, n_events : int
        The numbers of systems and of repairs.
    level : float
    notes : tuple of str
    mean_cumulative
        Nelson's mean cumulative function: ``ages``, ``repairs``, ``lower``, ``upper``,
        ``to_frame()`` and ``plot()``.

    Examples
    --------
    >>> import wearout as wo
    >>> hours = [177, 242, 293, 336, 368, 395, 410, 431, 440, 452, 455]
    >>> result = wo.trend_test(["pump"] * 11, hours, assume="poisson")
    >>> result.trend, round(result.exponent, 1)
    ('increasing', 3.5)
    """

    statistic: float
    z: float
    pvalue: float
    alternative: str
    points_to: str
    robust_z: float | None
    variance: str
    n: int
    n_events: int
    level: float
    notes: tuple[str, ...]
    mean_cumulative: MeanCumulative = field(compare=False)
    assume: str | None = None
    exponent: float | None = None
    exponent_interval: tuple[float, float] | None = None
    time_between_repairs: float | None = None
    time_between_repairs_interval: tuple[float, float] | None = None
    since_new: bool = True
    common_trend_pvalue: float | None = None
    systems_differ: bool = False
    worsening: tuple[str, ...] = ()
    improving: tuple[str, ...] = ()
    _on_method: tuple[str, ...] = field(default=(), compare=False)

    @property
    def p_value(self) -> float:
        """`pvalue`, under the name that lifelines uses."""
        return self.pvalue

    @property
    def laplace_z(self) -> float:
        """`statistic`, by its name."""
        return self.statistic

    @property
    def trend(self) -> str:
        """The finding at `level`."""
        is_asked = self.alternative in (TWO_SIDED, self.points_to)
        return self.points_to if is_asked and self.pvalue <= self.level else NO_EVIDENCE

    @property
    def summary(self) -> str:
        """The findings in plain words."""
        level = f"the {format_level(self.level)} level"
        if not self.systems_differ:
            return self._pooled(f"At {level}")
        return f"{self._differences} {self._pooled(f'With all their repairs pooled, at {level}')}"

    @property
    def _differences(self) -> str:
        assert self.common_trend_pvalue is not None
        found = [f"The systems do not share one trend ({p_equals(self.common_trend_pvalue)})."]
        for names, side in (self.worsening, INCREASING), (self.improving, DECREASING):
            if names:
                listed = first_few(names, _MOST_NAMED, repr)
                found.append(f"In {len(names):,} of the {self.n:,}, {_MEANINGS[side]}: {listed}.")
        if len(found) == 1:
            found.append("No one system shows a trend by itself, once their number is allowed for.")
        return " ".join(found)

    def _pooled(self, level: str) -> str:
        if self.trend == NO_EVIDENCE:
            clock = "age" if self.since_new else "time"
            claim = self._meaning(self.alternative) or f"the rate of repairs changes with {clock}"
            return f"{level} there is no evidence that {claim}, which does not prove a steady rate."
        given = ", if repairs are Poisson," * bool(self.assume)
        found = f"{level}{given} the data show that {self._meaning(self.trend)}."
        if self.n_events >= _FEW_REPAIRS * self.n:
            return found
        part = "wears out" if self.trend == INCREASING else "fails early"
        return (
            f"{found} With so few repairs for each, that need not go on: a part that {part}, and "
            "that every repair renews, starts the same way."
        )

    def _meaning(self, side: str) -> str:
        clock = "as the systems age" if self.since_new else "as time passes"
        return f"{_MEANINGS[side]} {clock}" if side in _MEANINGS else ""

    @property
    def size(self) -> str:
        """The power law in plain words."""
        if self.systems_differ:
            return "No one power law, or time between repairs, holds for all. Test them apart."
        if self.exponent_interval is None or self.time_between_repairs_interval is None:
            return "No power law fits, as happens if a repair is at age 0, or all are at the ends."
        b, low, high = map(format_number, (self.exponent or 0.0, *self.exponent_interval))
        gaps = self.time_between_repairs or 0.0, *self.time_between_repairs_interval
        scale = AgeScale(self.mean_cumulative._age_unit, float(self.mean_cumulative.ages[-1]))
        clock = "age" if self.since_new else "the time watched"
        return (
            f"If the rate follows a power of {clock} (Crow-AMSAA), the exponent is {b} "
            f"({format_level(1 - self.level)} interval: {low} to {high}), where 1 is steady, and "
            f"the time between a system's repairs is now {scale.age(gaps[0], 4)} "
            f"({scale.ages(*gaps[1:], digits=4)})."
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the mean cumulative function on `ax`, or on pyplot's current axes."""
        return self.mean_cumulative.plot(ax)

    def _plain(self) -> dict[str, Any]:
        names = [each.name for each in fields(self) if each.compare]
        names = ["trend", "summary", "laplace_z", *names, "size"]
        return {name: plain(getattr(self, name)) for name in names}

    def to_dict(self) -> dict[str, Any]:
        """Return everything as plain values that `json.dumps` takes."""
        curve = self.mean_cumulative
        columns = {column: getattr(curve, name).tolist() for column, name in curve._COLUMNS.items()}
        return self._plain() | {"mean_cumulative": columns}

    def to_frame(self) -> "pd.DataFrame":
        """Return the test as one row."""
        import pandas as pd

        row: dict[str, Any] = self._plain() | {"notes": " ".join(self.notes)}
        row |= {name: ", ".join(row[name]) for name in ("worsening", "improving")}
        numbers = ["robust_z", "common_trend_pvalue", "exponent", "time_between_repairs"]
        for name in numbers[2:]:
            row[f"{name}_lower"], row[f"{name}_upper"] = row.pop(f"{name}_interval") or (None, None)
            numbers += [f"{name}_lower", f"{name}_upper"]
        # The released columns keep their places.
        row.update({name: row.pop(name) for name in CommonTrend._fields})
        return pd.DataFrame([row]).astype(dict.fromkeys(numbers, float))

    @property
    def _answer(self) -> Answer:
        figures = {"z": f"{self.z:.5g}", "p-value": format_pvalue(self.pvalue)}
        others = {"Laplace's z": self.statistic, "robust z": self.robust_z}
        more = {name: f"{z:.5g}" for name, z in others.items() if z is not None}
        if self.common_trend_pvalue is not None:
            more["p of a common trend"] = format_pvalue(self.common_trend_pvalue)
        basis, pvalue = count_log(self.n, self.n_events), self.pvalue
        headline = _HEADLINES[self.trend].format(self._meaning(self.trend))
        if self.systems_differ:
            headline, pvalue = "The systems do not share one trend", self.common_trend_pvalue or 0.0
        if self.systems_differ or self.trend != NO_EVIDENCE:
            basis += f", {equation('p', brief_pvalue(pvalue))}"
        return Answer(
            headline,
            basis,
            self._lines_apart if self.systems_differ else self._lines_pooled,
            notes=self.notes,
            on_method=self._on_method,
            summary=f"{self.summary} {self.size}",
            full_tables=[Table(list(zip(*(figures | more).items(), strict=True)))],
        )

    @property
    def _lines_apart(self) -> dict[str, list[str]]:
        def named(names: tuple[str, ...]) -> list[str]:
            listed = first_few(names, _MOST_NAMED, repr)
            return [f"{len(names):,} of the {self.n:,}, the clearest first: {listed}"] * bool(names)

        step = "Look first at those that worsen" if self.worsening else "Treat the systems apart"
        return {
            "Worsen": named(self.worsening),
            "Improve": named(self.improving),
            "Rate": ["Each system has its own time between repairs, so no common one is given"],
            "Next": [Message("{}; for one system's own figures, {}", step, _ONE_SYSTEM)],
            "Limits": ["A system that is not named may have a trend too slight to show"],
        }

    @property
    def _lines_pooled(self) -> dict[str, list[str]]:
        curve, rate = self.mean_cumulative, ["No figure can be given, since no power law fits"]
        scale, sure = AgeScale(curve._age_unit, float(curve.ages[-1])), format_level(1 - self.level)
        if self.exponent_interval and self.time_between_repairs_interval:
            least, most = (2 ** min(end - 1, 1000) for end in self.exponent_interval)
            limits = scale.ages(*self.time_between_repairs_interval)
            rate = [
                f"A system now goes about {scale.duration(self.time_between_repairs or 0.0)} "
                f"between repairs ({sure} interval {limits})",
                f"The rate is multiplied by {rounded(least, 2)} to {rounded(most, 2)} each time "
                f"the {'age' if self.since_new else 'time watched'} doubles",
            ]
        step = Message("To ask whether the repaired part ages, {}", _GAPS)
        if self.trend != NO_EVIDENCE:
            gaps = "shorter" if self.trend == INCREASING else "longer"
            step = Message("Plan for {} gaps than the average so far", gaps)
        is_short = self.trend != NO_EVIDENCE and self.n_events < _FEW_REPAIRS * self.n
        return {
            "Rate": rate,
            "Checked": ["The systems are not shown to differ in trend"]
            * (self.common_trend_pvalue is not None),
            "Next": [step],
            "Limits": [
                f"Seen to {scale.at(scale.span)}",
                *["With so few repairs for each system, the trend need not go on"] * is_short,
                *["Assumes that repairs are Poisson"] * bool(self.assume),
                *[f"Only a trend that is {self.alternative} was looked for"]
                * (self.alternative != TWO_SIDED),
            ],
        }
