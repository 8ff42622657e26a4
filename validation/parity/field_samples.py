"""Made-up field data: inspections, fleets with covariates, and repair logs."""

from collections.abc import Callable

import numpy as np

from validation.exchange.files import Sample


def _columns(**columns: np.ndarray) -> Sample:
    return {name: np.asarray(values).tolist() for name, values in columns.items()}


def _inspect(lives: np.ndarray, visits: np.ndarray) -> Sample:
    """Each life between two of its unit's visits, which are a row of `visits`."""
    before = visits < lives[:, None]
    return _columns(
        lower=np.where(before, visits, 0).max(axis=1),
        upper=np.where(before, np.inf, visits).min(axis=1),
    )


def _visits(
    seed: int, n: int, count: int, entry: np.ndarray | float = 0, longest: float = 3
) -> Sample:
    rng = np.random.default_rng(seed)
    steps = rng.uniform(0.1, longest / count, (n, count))
    visits = np.round(np.reshape(entry, (-1, 1)) + steps.cumsum(axis=1), 2)
    sample = _inspect((entry**1.5 + rng.exponential(size=n)) ** (1 / 1.5), visits)
    return {**sample, "lower": np.maximum(sample["lower"], entry).tolist()}


def _sites(seed: int, late: bool = False, inspected: bool = False) -> Sample:
    rng = np.random.default_rng(seed)
    site, load = np.arange(60) % 3, np.round(rng.normal(5, 1, 60), 1)
    entry = np.round(rng.uniform(0, 0.4, 60), 2) * (np.arange(60) % 2) * late
    lives = entry + rng.weibull(1.3, 60) / 2.0 ** (site - 1) / np.exp(0.3 * (load - 5))
    covariates = _columns(site=np.array(["A", "B", "C"])[site], load=load)
    if inspected:
        visits = np.round(rng.uniform(0.1, 0.8, (60, 5)).cumsum(axis=1), 2)
        return {**_inspect(lives, visits), "covariates": covariates}
    limits = entry + rng.uniform(0.5, 4, 60)
    sample = _columns(
        durations=np.round(np.minimum(lives, limits), 6), event_observed=1 * (lives <= limits)
    )
    more = _columns(entry=entry, weights=1 + (np.arange(60) % 7 == 0)) if late else {}
    return {**sample, **more, "covariates": covariates, "resolution": 0}


def _two_plants(seed: int) -> Sample:
    """Enough failures for each parameter that the verdict takes the normal limit."""
    plant = np.arange(700) % 2
    lives = np.random.default_rng(seed).weibull(1.05, 700) * (1 + plant)
    sample = _columns(durations=np.round(np.minimum(lives, 3), 6), event_observed=1 * (lives <= 3))
    return {**sample, "covariates": _columns(plant=plant), "resolution": 0}


def _log(seed: int, systems: int, length: float, shape: float, clock: Callable) -> Sample:
    """Weibull gaps at each system's own rate, on a clock. Every fourth record ends at a repair."""
    rng = np.random.default_rng(seed)
    rows = []
    for unit in range(systems):
        ages = rng.weibull(shape, 200).cumsum() * rng.uniform(0.5, 1.5)
        end = length * rng.uniform(0.7, 1.3)
        rows += [(unit, age, 1) for age in ages[ages < end]]
        if unit % 4 < 3:
            rows.append((unit, end, 0))
    unit, age, event = np.array(rows).T
    return _columns(unit=unit.astype(int), age=clock(age), event_observed=event.astype(int))


def _watched_late(log: Sample, latest: float, all_late: bool = False) -> Sample:
    """The log from an entry on. Of three systems, one is new and one enters at a repair."""
    unit, age, event = (np.array(column) for column in log.values())
    entry = np.round(latest * (1 + unit % 5) / 5, 2) * ((unit % 3 > 0) | all_late)
    for one in np.unique(unit[unit % 3 == 2]):
        later = age[(unit == one) & (age >= entry) & (event == 1)]
        if len(later):
            entry[unit == one] = later[0]
    kept = age >= entry
    return _columns(unit=unit[kept], age=age[kept], event_observed=event[kept], entry=entry[kept])


def _in_years(log: Sample, **more: float) -> Sample:
    """The log by the calendar. Binary fractions of a year can be subtracted without error."""
    return {**log, "age": (2001 + np.ceil(2**14 * np.array(log["age"])) / 2**14).tolist(), **more}


def _months(seed: int, recorded: Callable, end: float | None = None, late: bool = False) -> Sample:
    """3,000 units in whole months, as counts."""
    rng = np.random.default_rng(seed)
    entry = rng.integers(0, 3, 3000) * late
    lives, limits = entry + 6 * rng.weibull(1.04, 3000), end or entry + rng.uniform(0, 12, 3000)
    units = [recorded(np.minimum(lives, limits)), lives <= limits, entry]
    (time, event, entry), counts = np.unique(np.array(units, int), axis=1, return_counts=True)
    columns = _columns(durations=time, event_observed=event, weights=counts)
    return {**columns, **(_columns(entry=entry) if late else {}), "resolution": 1}


def _bathtub(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.minimum(4 * rng.weibull(0.5, n), rng.weibull(4, n))


def _tally(time: np.ndarray, event: np.ndarray) -> Sample:
    (time, event), counts = np.unique(np.array([time, event], int), axis=1, return_counts=True)
    return {**_columns(durations=time, event_observed=event, weights=counts), "resolution": 1}


def _weeks(seed: int, n: int, lives: Callable, recorded: Callable = np.ceil) -> Sample:
    """Lives and follow-up in whole weeks, as counts."""
    rng = np.random.default_rng(seed)
    life, limit = 12 * lives(rng, n), rng.uniform(0, 30, n)
    return _tally(recorded(np.minimum(life, limit)), life <= limit)


def _batches_sold(seed: int, n: int) -> Sample:
    """Most units leave in two of the months, so how they leave within a month is in doubt."""
    rng = np.random.default_rng(seed)
    life = 9 * rng.weibull(1.1, n)
    limit = rng.choice(8, n, p=np.array([1, 9, 1, 1, 6, 1, 1, 4]) / 24) + rng.uniform(size=n)
    return {**_tally(np.ceil(np.minimum(life, limit)), life <= limit), "rounding": "all-up"}


def _on_schedule(seed: int, n: int, lives: Callable, ages: list[float], lines: bool) -> Sample:
    """All units are inspected at the same ages. Of two lines, one has twice the hazard."""
    rng = np.random.default_rng(seed)
    line = np.arange(n) % 2 * lines
    life = np.minimum(lives(rng, n), np.where(line, lives(rng, n), np.inf))
    ends = _inspect(life, np.tile(ages, (n, 1)))
    (lower, upper, line), counts = np.unique([*ends.values(), line], axis=1, return_counts=True)
    more = {"covariates": _columns(line=np.where(line, "new", "old"))} if lines else {}
    return {**_columns(lower=lower, upper=upper, weights=counts), **more}


def _two_lines(seed: int, n: int) -> Sample:
    """A bathtub on exact times. Of two lines, one has twice the hazard."""
    rng = np.random.default_rng(seed)
    line = np.arange(n) % 2
    life = np.minimum(_bathtub(rng, n), np.where(line, _bathtub(rng, n), np.inf))
    sample = _columns(durations=np.minimum(life, 1.1), event_observed=1 * (life <= 1.1))
    return {**sample, "covariates": _columns(line=np.where(line, "new", "old")), "resolution": 0}


def _bathtub_visits(seed: int, n: int) -> Sample:
    """Each unit has its own visits, so the intervals overlap and have over 80 ends."""
    rng = np.random.default_rng(seed)
    visits = np.round(rng.uniform(0.02, 0.2, (n, 12)).cumsum(axis=1), 2)
    return _inspect(_bathtub(rng, n), visits)


def register(
    seed: int,
    n: int,
    shape: float = 1.3,
    scale: Callable = lambda start: 5,
    recorded: tuple[float, float] = (0, 10),
    digits: int = 4,
) -> Sample:
    """Units that start over ten years. One that failed before the records is not in them, and one
    that failed after them seems to run on. A few leave for other reasons."""
    rng = np.random.default_rng(seed)
    start = rng.uniform(0, 10, n)
    failure = start + scale(start) * rng.weibull(shape, n)
    leaving = np.minimum(start + rng.exponential(40, n), 10)
    failed = failure <= np.minimum(leaving, recorded[1])
    end = np.where(failed, failure, leaving)
    kept = ~failed | (end >= recorded[0])
    start, end = np.round([start[kept], end[kept]], digits)
    return _columns(start=start, end=end, event_observed=1 * failed[kept])


def bad_year(seed: int, n: int, shape: float) -> Sample:
    """Every unit's hazard is five times as high in the last year of ten."""
    rng = np.random.default_rng(seed)
    start, due = rng.uniform(0, 10, n), 6**shape * rng.exponential(size=n)
    calm = np.maximum(9 - start, 0) ** shape
    end = start + np.minimum(due, calm + np.maximum(due - calm, 0) / 5) ** (1 / shape)
    start, end = np.round([start, end], 4)
    return _columns(start=start, end=np.minimum(end, 10), event_observed=1 * (end <= 10))


def _whole_years(sample: Sample, ends: bool = True, **more: float) -> Sample:
    """With `as_of`, the units that ran until then have no end."""
    start, end = np.floor(2001 + np.array(sample["start"])), 2001 + np.array(sample["end"])
    running = (end == 2011) & ("as_of" in more)
    end = np.floor(np.minimum(end, 2010)) if ends else np.minimum(end, 2010.9)
    return {**sample, **_columns(start=start, end=np.where(running, np.inf, end)), **more}


def _in_days(sample: Sample) -> Sample:
    """Many ties, in the starts, the ages and the dates."""
    start, end = (np.array(sample[name]) for name in ("start", "end"))
    return {**sample, **_columns(start=np.floor(90 * start), end=np.floor(90 * end) + 1)}


def _labelled(seed: int, n: int) -> Sample:
    """The site matters and the shift does not. The batch has too many levels to be tried."""
    rng = np.random.default_rng(seed)
    site, shift = rng.integers(3, size=n), rng.integers(2, size=n)
    life, limit = rng.weibull(1.4, n) * 1.4**site, rng.uniform(0, 5, n)
    labels = _columns(
        site=np.array(["coast", "hills", "plain"])[site],
        shift=np.array(["day", "night"])[shift],
        batch=[f"lot {k % 20}" for k in range(n)],
    )
    ages = np.round(np.minimum(life, limit), 5)
    return {**_columns(durations=ages, event_observed=1 * (life <= limit)), "labels": labels}


def _hump(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.lognormal(-1, 0.9, n)


_SCHEDULE = [0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.1, 1.3]
_ENTRY = np.round(np.linspace(0, 0.6, 40), 1)

FIELD: dict[str, Sample] = {
    "life-table": {
        "lower": [0, 1, 1, 2, 2, 4, 4, 5, 8],
        "upper": [1, np.inf, 2, np.inf, 4, np.inf, 5, 8, np.inf],
        "weights": [14, 9, 17, 12, 31, 8, 11, 29, 69],
    },
    "visits": _visits(21, 50, 4),
    "once-each": _visits(22, 60, 1, longest=1.5),
    "late-visits": {**_visits(23, 40, 3, _ENTRY), "entry": _ENTRY.tolist()},
    # Left-censored, exact, running and overlapping rows, some of which share an end.
    "mixed-intervals": {
        "lower": [0, 0, 1.5, 2, 2, 3, 2.5, 4.25, 5, 6, 3, 7.5, 9],
        "upper": [1, 3, 1.5, 2, 5, np.inf, 6, 4.25, 8, np.inf, 4, 7.5, np.inf],
        "weights": [2, 3, 1, 2, 4, 2, 3, 1, 5, 3, 2, 1, 4],
    },
    "months": _months(33, np.ceil),
    "months-all-up": {**_months(33, np.ceil), "rounding": "all-up"},
    "months-from-0": _months(34, np.floor),
    "months-fixed-end": _months(35, np.round, end=9),
    "months-late": _months(36, np.ceil, late=True),
    "weeks": _weeks(40, 300, _bathtub),
    "weeks-from-0": _weeks(41, 300, _bathtub, np.floor),
    "weeks-low-start": _weeks(42, 200, lambda rng, n: rng.weibull(2.5, n)),
    "fleet-low-start": _weeks(48, 2500, lambda rng, n: rng.weibull(2.2, n)),
    "weeks-many": {**_weeks(43, 30_000, lambda rng, n: rng.weibull(0.97, n)), "rounding": "all-up"},
    "weeks-steep": {**_weeks(44, 400_000, lambda rng, n: rng.weibull(3, n)), "rounding": "all-up"},
    "batches-sold": _batches_sold(45, 8000),
    "schedule": _on_schedule(46, 300, _bathtub, _SCHEDULE, lines=False),
    "schedule-hump": _on_schedule(47, 2000, _hump, [*_SCHEDULE, 2, 3], lines=False),
    "schedule-lines": _on_schedule(54, 300, _bathtub, _SCHEDULE, lines=True),
    "schedule-lines-2": _on_schedule(49, 300, _bathtub, _SCHEDULE, lines=True),
    "two-lines": _two_lines(50, 200),
    "bathtub-visits": _bathtub_visits(51, 250),
    "sites": _sites(24),
    "two-plants": _two_plants(37),
    "sites-late": _sites(25, late=True),
    "sites-visits": _sites(26, inspected=True),
    "fleet": _log(27, 30, 2.5, 1, lambda age: np.round(age**0.8, 6)),
    "few-systems": _log(28, 4, 8, 1, lambda age: np.round(age**1.2, 6)),
    "regular-repairs": _log(29, 3, 12, 3, lambda age: np.round(age, 6)),
    "short-records": _log(30, 24, 1.5, 3, lambda age: np.round(age**0.7, 6)),
    "monthly-log": _log(31, 8, 6, 1, lambda age: np.ceil(4 * age**0.7)),
    "one-system": _log(32, 1, 15, 1, lambda age: np.round(age, 6)),
    "late-log": _watched_late(_log(60, 5, 8, 1, lambda age: np.round(age**0.8, 6)), 2),
    "late-fleet": _watched_late(_log(61, 40, 5, 1, lambda age: np.round(age**1.2, 6)), 2),
    "late-regular": _watched_late(_log(62, 8, 9, 3, lambda age: np.round(age, 6)), 3),
    "late-clustered": _watched_late(_log(63, 8, 12, 0.5, lambda age: np.round(age, 6)), 3),
    "late-short": _watched_late(_log(64, 40, 2.5, 4, lambda age: np.round(age**1.3, 6)), 1),
    "late-monthly": _watched_late(_log(65, 8, 8, 1, lambda age: np.ceil(4 * age**0.7)), 5),
    "all-late-log": _watched_late(_log(66, 6, 7, 1, lambda age: np.round(np.exp(age), 6)), 9, True),
    "dated-log": _in_years(_log(67, 5, 8, 1, lambda age: age**0.8)),
    "dated-from": _in_years(_log(68, 6, 8, 2.5, lambda age: age), entry=2001),
    "dated-short": _in_years(_log(69, 40, 2, 1, lambda age: age)),
    "dated": register(70, 60),
    "records-late": register(71, 130, recorded=(6, 10)),
    "records-stated": {**register(72, 70, recorded=(3, 10)), "records_from": 3},
    "records-stop": register(73, 130, recorded=(0, 7)),
    "records-both": register(74, 400, recorded=(5, 8)),
    "all-failed": {"start": [0, 0.5, 1, 1.5, 2, 2.5], "end": [3.25, 1, 9, 2.75, 6, 4]},
    "better-builds": register(75, 400, 1, lambda start: 2 * 1.2**start),
    "bad-year": bad_year(76, 150, 1),
    "dated-days": _in_days(register(77, 200)),
    "years": _whole_years(register(78, 40)),
    "years-as-of": _whole_years(register(79, 40), as_of=2010.75),
    "years-quiet-end": _whole_years(register(80, 40, recorded=(0, 9))),
    "years-stated": _whole_years(register(81, 60, recorded=(4, 10)), records_from=2005),
    "start-years": _whole_years(register(82, 40), ends=False),
    "start-years-many": _whole_years(register(84, 300, 1), ends=False),
    "labelled": _labelled(83, 100),
}
