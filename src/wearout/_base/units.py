"""Ages and rates in the unit that suits them: 12.9 years, not 4,713 days; 7% a year, not 0.00018.

Only what people read is converted. Hours are never turned into days or years, since they often
count use and not the calendar.
"""

import math
import re
from dataclasses import dataclass

from wearout._base.text import digits_apart, rounded

#: The unit of ages that come from dates or timedeltas.
DAYS = "days"
#: The length of each unit of time, in days.
_DAYS = {"seconds": 1 / 86_400, "minutes": 1 / 1440, "hours": 1 / 24}
_CALENDAR = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_DAYS |= _CALENDAR
_SPELLINGS = {
    "seconds": "second s sec secs",
    "minutes": "minute min mins",
    "hours": "hour h hr hrs stunden betriebsstunden uren heures horas",
    "days": "day d tage dagen jours días dias giorni",
    "weeks": "week wk wks wochen semaines semanas",
    "months": "month mo mos monate maanden meses mesi",
    "years": "year y yr yrs jahre años anos",
    "km": "kilometers kilometres",
    "miles": "mile mi",
    "cycles": "cycle zyklen ciclos cicli",
}
_STANDARD = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_WITH_UNIT = re.compile(r"\s*(\d[\d.]*(?:e[+-]?\d+)?|\.\d+)\s*([^\W\d_]+)\s*", re.IGNORECASE)
# Data that span this many days are spoken of in years, but for ages under so many days.
_LONG_SPAN, _SHORT_AGE = 2 * 365, 360


def standard_unit(word: str | None) -> str | None:
    """The usual English name of a unit, such as "hours" for "hrs"; any other word as it is."""
    return _STANDARD.get(word.lower(), word.lower()) if word else None


def split_age(text: str) -> tuple[float, str] | None:
    """The number and the standard unit in text such as "18 months", if that is what it is."""
    if (match := _WITH_UNIT.fullmatch(text)) is None or match[1].count(".") > 1:
        return None
    return float(match[1]), standard_unit(match[2]) or ""


def convert(number: float, given: str, unit: str | None) -> float | None:
    """So many of the `given` unit in the data's; None if they do not convert."""
    if given == (wanted := standard_unit(unit)):
        return number
    if (
        given not in _DAYS
        or wanted not in _DAYS
        or (given in _CALENDAR and wanted not in _CALENDAR)
    ):
        return None
    # Twelve digits make 18 months exactly 1.5 years.
    return float(f"{number * _DAYS[given] / _DAYS[wanted]:.12g}")


@dataclass(frozen=True)
class AgeScale:
    """How to speak of ages that reach to `span` in the data's `unit`, which may be unknown."""

    unit: str | None
    span: float

    @property
    def _days(self) -> float | None:
        """The length of the unit, if it is one of the calendar."""
        return _CALENDAR.get(standard_unit(self.unit) or "")

    @property
    def axis(self) -> tuple[float, str | None]:
        """The length, in the data's unit, and the name of the unit that suits the whole span."""
        if (days := self._days) and self.span * days >= _LONG_SPAN:
            return _CALENDAR["years"] / days, "years"
        return 1.0, standard_unit(self.unit)

    def age(self, age: float, digits: int = 3) -> str:
        """Such as "1.6 years" or "3 months"; a bare number if the unit is unknown."""
        length, name = self.suited(age)
        if length != 1 and _is_whole(age / length):
            age = length * round(age / length)
        return _counted(rounded(age / length, digits), name)

    def at(self, age: float, digits: int = 3) -> str:
        """The same after a word such as "at" or "until", where a bare number needs "age"."""
        return "age " * (not self.unit) + self.age(age, digits)

    def duration(self, length: float) -> str:
        """The same for a length of time, where a bare number needs "time units"."""
        return self.age(length) + " time units" * (not self.unit)

    def ages(self, first: float, last: float, digits: int = 3, joint: str = " to ") -> str:
        """A range in one unit, such as "0.5 to 3 years", with enough digits to part its ends."""
        length, name = self.suited(last / 2 if last < math.inf else first)
        digits += digits_apart(first, last)
        return f"{rounded(first / length, digits)}{joint}" + _counted(
            rounded(last / length, digits), name
        )

    def period(self, rate: float) -> tuple[float, str]:
        """The longest usual time in which the rate is under 100%, with words like "a year"."""
        if days := self._days:
            for name in ("years", "months", "days"):
                length = _CALENDAR[name] / days
                if rate * length < 1 and (length <= self.span or name == "days"):
                    return length, f"a {name[:-1]}"
        longest = min(self.span, 1 / rate) if rate > 0 else self.span
        length = 10.0 ** math.floor(math.log10(min(max(longest, 1e-300), 1e300)))
        unit = standard_unit(self.unit) or "time units"
        if length == 1:
            return length, "per " + singular(unit)
        return length, f"per {rounded(length)} {unit}"

    def rates(self, *rates: float) -> tuple[list[str], str]:
        """Each rate as a percentage over one period, and the words for that period."""
        length, words = self.period(max((it for it in rates if it < math.inf), default=0.0))
        return [f"{rounded(100 * rate * length, 2)}%" for rate in rates], words

    def rate(self, rate: float) -> str:
        """Such as "7% a year"."""
        (share,), period = self.rates(rate)
        return f"{share} {period}"

    def suited(self, age: float) -> tuple[float, str | None]:
        """The length and the name of the unit that suits one age."""
        length, name = self.axis
        if name == "years" and (days := self._days) and 0 < age * days < _SHORT_AGE:
            months = age * days / _CALENDAR["months"]
            name = "days" if months < 0.99 or (days == 1 and not _is_whole(months)) else "months"
            length = _CALENDAR[name] / days
        return length, name


def _is_whole(number: float) -> bool:
    """A year of 365 days is a year, and not 0.999 of one."""
    return number < math.inf and abs(number - round(number)) < 1e-3 * number


def singular(unit: str) -> str:
    """Such as "day" for "days"."""
    return re.sub(r"(?<=[a-z]{2})s\b", "", unit, count=1)


def _counted(number: str, unit: str | None) -> str:
    return f"{number} {singular(unit) if number == '1' else unit}" if unit else number
