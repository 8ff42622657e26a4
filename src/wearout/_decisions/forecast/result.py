"""The result of `forecast`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from wearout._base.answer import Answer, Table
from wearout._base.errors import mistake
from wearout._base.message import Either, Message
from wearout._base.text import count_of, format_share, rounded
from wearout._base.types import Counts, Floats
from wearout._base.units import AgeScale
from wearout._data.dates.parsing import format_moment
from wearout._decisions.forecast.backtest import Backtest, Earlier
from wearout._models.estimate import Estimate

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_RISKIEST = 10
_STRIP = 26
_ALL_UNITS = Either("to_frame() ranks them all", Message("{output:FILE} saves them all"))
# Misses that a true interval has less often than this are not put down to chance.
_BY_CHANCE = 0.05


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Forecast(Estimate):
    """The failures to come among the running units. `to_frame` ranks them, riskiest first.

    Attributes
    ----------
    expected : float
        The number of failures expected within `horizon`, if failed units are not replaced.
    interval : tuple of int
        The prediction interval of that number. It allows for chance, for the fit's error, and
        with dates for how far the level of the hazard may move.
    horizon : float
    model : {"hazard", "weibull"}
    n_running : int
        The units that are taken to be in service.
    share_beyond : float
        The share of `expected` that comes at ages past the last observed.
    calendar_matters : bool or None
        Whether the start or the date changes the risk at equal ages; None if that is not known.
    ids, ages, probabilities, counts : ndarray
        For each running row, riskiest first: its id in the file or else its position, its age,
        the chance that one of its units fails within `horizon`, and how many it stands for. The
        summary says if that order could be chance.
    confidence_level : float
    n, n_events : int
    notes : tuple of str
    """

    _NAME = "Forecast"
    _COLUMNS: ClassVar[dict[str, str]] = {
        "id": "ids",
        "age": "ages",
        "probability": "probabilities",
    }

    expected: float
    interval: tuple[int, int]
    horizon: float
    model: str
    n_running: int
    share_beyond: float
    calendar_matters: bool | None
    ids: NDArray[Any]
    ages: Floats
    probabilities: Floats
    counts: Counts
    _periods: dict[str, NDArray[Any]]
    _last_age: float
    _max_age: float = np.inf
    #: The date from which the horizon counts, and whether the ids are only positions.
    _today: str | None = None
    _has_ids: bool = True
    #: Whether the hazard is that of the present date.
    _is_present: bool = False
    #: How many exits their rate rests on; 0 if none are allowed for.
    _exits: int = 0
    _risks_differ: bool = True
    _backtest: Backtest | None = None

    @property
    def summary(self) -> str:
        """How many will fail, what that rests on, and how earlier forecasts did."""
        law = "the fitted Weibull" if self.model == "weibull" else "the smoothed hazard"
        law = "the hazard as it stands now" if self._is_present else law
        beyond = f"{self.share_beyond:.0%}" if self.share_beyond >= 0.01 else "Under 1%"
        past = (
            f"{beyond if self.share_beyond > 0 else 'None'} of the forecast lies past the last "
            f"age observed, {self._scale.age(self._last_age, 4)}."
        )
        if self._max_age < np.inf and not self.share_beyond:
            past = f"No failure is forecast past {self._scale.at(self._max_age, 4)}."
        calendar = {
            True: "The calendar matters, and this pools all dates, so it may be far out.",
            False: "The calendar was not found to matter.",
            None: "These data cannot show whether the calendar matters.",
        }[self.calendar_matters]
        if self.calendar_matters and self._is_present:
            calendar = "The risk has changed with the calendar, and the interval allows for more."
        has_missed = not all(row.held for row in self._earlier)
        sentences = [
            self._record * has_missed,
            f"By {law}, expect about {self._expected} failures among the {self.n_running:,} "
            f"running in the next {self._scale.duration(self.horizon)} ({self._confidence} "
            f"prediction interval {self._interval}).",
            self._record * (not has_missed),
            "Failed units are not replaced, and none are added.",
            f"Units go on leaving for other reasons, as {self._exits:,} have." * bool(self._exits),
            past,
            calendar,
            "The units are not shown to differ in risk." * (not self._risks_differ),
        ]
        return " ".join(filter(None, sentences))

    def backtest(self) -> "pd.DataFrame":
        """Repeat the forecast at up to four earlier dates, with only what was known on each.

        Returns
        -------
        DataFrame
            A row for each date, oldest first: `date`, `expected`, the limits `lower` and `upper`,
            and the `actual` failures within the horizon among the units then running. A date with
            too few failures before it has no row.

        Notes
        -----
        This is a rolling-origin evaluation. The dates lie one horizon apart, and the last is one
        horizon ago. If failures are dated only to a year or a month, the horizon is rounded to
        whole ones. The rows are made on first use, which the summary and `to_dict` are too.
        """
        import pandas as pd

        if self._backtest is None:
            raise mistake(
                "A backtest needs each unit's dates, to tell what was known earlier. Give {}.",
                Either(
                    "them to Lifetimes.from_dates, or read a file with them", "a file with them"
                ),
            )
        frame = pd.DataFrame(self._earlier, columns=Earlier._fields)
        if self._backtest.data._in_days:
            frame["date"] = np.floor(frame["date"].to_numpy(np.float64)).astype("datetime64[D]")
        return frame

    def to_frame(self) -> "pd.DataFrame":
        """Return id, age and probability, riskiest first; and count, if rows have counts."""
        frame = super().to_frame()
        return frame if len(frame) == self.n_running else frame.assign(count=self.counts)

    def by_period(self) -> "pd.DataFrame":
        """Return each period's start and end, its expected failures, and their two limits."""
        import pandas as pd

        return pd.DataFrame(self._periods, copy=True)

    def to_dict(self) -> dict[str, Any]:
        """Return the figures, the periods and the backtest, as `json.dumps` takes them.

        The ten `riskiest` rows are given only if `risks_differ`.
        """
        names = "expected horizon model n_running share_beyond calendar_matters confidence_level"
        plain = {name: getattr(self, name) for name in f"{names} n n_events summary".split()}
        return plain | {
            "interval": list(self.interval),
            "periods": self.by_period().to_dict("records"),
            "risks_differ": self._risks_differ,
            "riskiest": self._riskiest() if self._risks_differ else [],
            "backtest": [row._asdict() | {"date": self._date(row)} for row in self._earlier],
            "notes": list(self.notes),
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the failures expected in each period, with their intervals; return the axes."""
        from wearout._base.plots.forecast import draw_forecast

        return self._with_unit(draw_forecast(ax, self._periods, self._confidence))

    def _plot_backtest(self, ax: "Axes | None" = None) -> "Axes":
        from wearout._base.plots.forecast import draw_backtest

        dates = [str(self._date(row)) for row in self._earlier]
        return draw_backtest(ax, dates, np.array(self._earlier)[:, 1:].T, self._confidence)

    @property
    def _earlier(self) -> list[Earlier]:
        return [] if self._backtest is None else self._backtest.rows

    def _date(self, row: Earlier) -> str | float:
        assert self._backtest is not None
        return format_moment(row.date, True) if self._backtest.data._in_days else round(row.date, 9)

    @property
    def _is_discredited(self) -> bool:
        """Whether the earlier intervals missed more often than chance explains."""
        from scipy.special import bdtr

        held, count = sum(row.held for row in self._earlier), len(self._earlier)
        return bool(held < count and bdtr(held, count, self.confidence_level) < _BY_CHANCE)

    @property
    def _record(self) -> str:
        """How the earlier forecasts did; nothing without dates."""
        if self._backtest is None:
            return ""
        if not (rows := self._earlier):
            return "The records are too short to try this forecast at an earlier date."
        horizon, held = self._backtest.horizon, sum(row.held for row in rows)
        other = f" for {self._scale.duration(horizon)}" * (abs(horizon / self.horizon - 1) > 0.05)
        ending = ", so do not rely on this one." if self._is_discredited else "."
        earlier = count_of(len(rows), "earlier forecast")
        return f"The actual count lay in the interval in {held} of {earlier}{other}{ending}"

    @property
    def _scale(self) -> AgeScale:
        return AgeScale(self._age_unit, max(self._last_age, self.horizon))

    @property
    def _in_brief(self) -> list[str]:
        """The number and its record. If earlier forecasts missed, that comes first."""
        number = (
            f"Expect about {self._expected} failures within {self._scale.duration(self.horizon)}"
            + f" of {self._today}" * bool(self._today)
            + f" ({self._confidence} interval {self._interval})"
        )
        record = [self._record.removesuffix(".")] * bool(self._record)
        return [number, *record] if all(row.held for row in self._earlier) else [*record, number]

    @property
    def _answer(self) -> Answer:
        headline, *second = self._in_brief
        has_missed = not all(row.held for row in self._earlier)
        share, scale = format_share(self.expected / self.n_running), self._scale
        risk = f"That is {share} of the units running" + ", at the present risk" * self._is_present
        checked = [] if has_missed else second or ["No dates, so it cannot be tried on the past"]
        limits = ["Counts only the units running now, and one failure for each"]
        if self._exits:
            limits.append(f"Units go on leaving for other reasons, as {self._exits:,} have")
        if self.share_beyond >= 0.01:
            last = scale.age(self._last_age)
            limits.append(f"{self.share_beyond:.0%} of it lies past the last age seen, {last}")
        elif self._max_age < np.inf:
            limits.append(f"No failure is forecast past {scale.at(self._max_age)}")
        if self.calendar_matters and not self._is_present:
            limits.append("The calendar matters, and this pools all dates, so it may be far out")
        step: str = "Treat the units alike: they are not shown to differ in risk"
        tables = []
        if self._earlier:
            tables.append(Table(self._backtest_table(), (1, 2, 3), "Earlier forecasts"))
        if self._risks_differ:
            step = Message("Look first at the riskiest units, below; {}", _ALL_UNITS)
            tables.insert(0, Table(self._riskiest_table(), (1, 2, 3), self._ranking_caption))
        return Answer(
            headline,
            f"{count_of(self.n_running, 'unit')} running, {self.n_events:,} failed so far",
            {
                "Risk": [*second * has_missed, risk],
                "Checked": checked,
                "Next": [step],
                "Limits": limits,
            },
            [*tables, self._period_table()],
            self.notes,
            summary=self.summary,
        )

    def __repr__(self) -> str:
        return self._answer.text()

    def _repr_html_(self) -> str:
        return self._answer.html()

    @property
    def _ranking_caption(self) -> str:
        caption = "The riskiest"
        if len(self.ids) > _RISKIEST:
            tied = np.isclose(self.probabilities, self.probabilities[_RISKIEST - 1], 1e-9, 0)
            if more := int(np.count_nonzero(tied[_RISKIEST:])):
                caption += f" ({more:,} more tie with the last)"
        return caption + ", by position among the rows used, from 0" * (not self._has_ids)

    def _period_table(self) -> Table:
        rows = [["from", "to", "expected", f"{self._confidence} interval"]]
        length, unit = self._scale.suited(self.horizon / 2)
        columns = (self._periods[name] for name in ("start", "end", "expected", "lower", "upper"))
        for *ends, mean, lower, upper in zip(*columns, strict=True):
            ages = (rounded(end / length, 3) for end in ends)
            rows.append([*ages, _mean(mean), f"{lower:,} to {upper:,}"])
        return Table(rows, range(4), f"By period, in {unit}" if unit else "By period")

    def _backtest_table(self) -> list[list[str]]:
        head = ["from", "expected", f"{self._confidence} interval", "actual", "held"]
        most = max(max(row.upper, row.actual, 1) for row in self._earlier)
        return [[*head, "--- interval, o actual"]] + [
            [
                str(self._date(row)),
                _mean(row.expected),
                f"{row.lower:,} to {row.upper:,}",
                f"{row.actual:,}",
                "yes" if row.held else "no",
                _strip(row, most),
            ]
            for row in self._earlier
        ]

    def _riskiest(self) -> list[dict[str, Any]]:
        columns = self._COLUMNS | ({} if len(self.ids) == self.n_running else {"count": "counts"})
        values = (getattr(self, name)[:_RISKIEST].tolist() for name in columns.values())
        return [dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]

    def _riskiest_table(self) -> list[list[str]]:
        rows = self._riskiest()
        formats: dict[str, Any] = {"age": self._scale.age, "probability": "{:.2g}".format}
        return [list(rows[0]), *([formats.get(k, str)(v) for k, v in r.items()] for r in rows)]

    @property
    def _expected(self) -> str:
        return _mean(self.expected)

    @property
    def _interval(self) -> str:
        return "{:,} to {:,}".format(*self.interval)

    def _figures(self) -> dict[str, str]:
        return {
            "units running": f"{self.n_running:,}",
            "failures expected": self._expected,
            f"{self._confidence} interval": self._interval,
        }


def _strip(row: Earlier, most: int) -> str:
    """An earlier interval and what followed, drawn in text on a scale from 0 to `most`."""
    lower, upper, actual = (round(_STRIP * count / most) for count in row[2:])
    strip = (" " * lower + "-" * (upper - lower + 1)).ljust(actual)
    return f"|{strip[:actual]}o{strip[actual + 1 :]}"


def _mean(count: float) -> str:
    return rounded(count, 2) if count < 10 else f"{count:,.0f}"
