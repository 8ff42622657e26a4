"""Tell age from the calendar.

Age is the date less the start, so a steady drift in all three cannot be told apart. What can be
tested is whether age alone is enough, and if not, whether either of the others is.
"""

from dataclasses import dataclass

import numpy as np

from wearout._base.errors import TooFewFailuresError, quiet
from wearout._base.types import Data, Floats, Seed
from wearout._curves.likelihood.cells import SHARES
from wearout._data.lifetimes import Lifetimes
from wearout._data.prepared import PreparedSample, prepare
from wearout._models.lexis import Lexis, Table
from wearout._verdict.decision import decide
from wearout._verdict.evidence import NO_EVIDENCE, TRENDS_OF
from wearout._verdict.rivals.rival import Check, Obstacle, Rival
from wearout._verdict.rivals.screening import AGE_SHARES, Side, screen, screen_trend
from wearout._verdict.rivals.season import SEASON, screen_season

START, DATE = "start date", "date"
#: A table's time at risk is multiplied by this. Failures are then so rare in each of its rows that
#: the likelihood of intervals is the table's own Poisson likelihood.
DILUTION = 1000
# The number of strata of starts or dates in the first test, and the most in the tables that give
# the verdict anew. Each period needs about the third number of failures.
_SCREENED, _MOST_STRATA, _FAILURES_EACH = 6, 40, 10
# The date counts as checked only if age leaves this share of its variance. Below that, a drift
# needs over three times its usual size to be noticed.
_LEAST_SEPARATION = 0.1
# The start or the date is preferred if its chi-squared is so many times the other's. Under a steady
# drift the two fit alike, while a step favours its own side.
_CLEARLY_BETTER = 1.5


@dataclass(frozen=True, eq=False)
class Calendar:
    """What the dates say."""

    rivals: tuple[Rival, ...]
    checks: tuple[Check, ...]
    #: The rival whose analysis gives the verdict, if the calendar matters.
    deciding: Rival | None = None
    #: The other one, if it gives that verdict too and fits about as well.
    alike: Rival | None = None

    def explaining(self, verdict: str) -> list[str]:
        """The rivals under which some trend of this verdict is not shown."""
        names, shown = [], TRENDS_OF[verdict]
        # The other two allow for the season as well, so they answer only for what it leaves.
        for rival in sorted(self.rivals, key=lambda rival: rival.name != SEASON):
            if rival.decision and not shown <= _trends(rival):
                names.append(rival.name)
                shown = shown & _trends(rival) if rival.name == SEASON else shown
        return names


def check_calendar(
    prepared: PreparedSample, lexis: Lexis, level: float, n_resamples: int, rng: Seed
) -> Calendar:
    """Test the season, then the start and the date; decide anew allowing for those that matter."""
    failures, ages = lexis.data.n_events, lexis.age_cuts(SHARES)
    if failures < 2 * _FAILURES_EACH:
        return Calendar((), _checks(Obstacle.FEW_FAILURES, Obstacle.FEW_FAILURES))

    def decided(rival: Rival, table: Table, covariates: dict[str, Data] | None) -> Rival:
        with quiet():
            adjusted = prepare(_as_lifetimes(table, ages, covariates, prepared))
            decision = decide(adjusted, level, n_resamples, rng)
        return rival._replace(prepared=adjusted, decision=decision)

    seasons: tuple[Rival, ...] = ()
    no_season: Obstacle | None
    by_season, no_season = None, Obstacle.NO_TIME_OF_YEAR
    if season := screen_season(lexis, prepared.design_effect):
        seasons = (Rival(SEASON, season.pvalue),)
        can_tell = season.pvalue <= level or season.separation >= _LEAST_SEPARATION
        no_season = None if can_tell else Obstacle.CLOSE_STARTS
        if season.matters(level):
            try:
                by_season = decided(seasons[0], season.lexis.by_start(ages, np.empty(0)), None)
                seasons, lexis = (by_season,), season.lexis
            except TooFewFailuresError:
                no_season = Obstacle.FEW_AGES

    screens = screen_calendar(lexis)
    rivals = [Rival(name, each.pvalue) for name, each in screens.items()]
    if not (matters := calendar_matters(screens, level)):
        obstacle = Obstacle.CLOSE_STARTS if matters is None else None
        return Calendar((*rivals, *seasons), _checks(obstacle, no_season), by_season)

    count = min(failures // _FAILURES_EACH, _MOST_STRATA)
    cohorts = lexis.by_start(ages, lexis.starts.parts(_MOST_STRATA))
    periods = lexis.by_date(ages, lexis.failure_dates.parts(count))
    try:
        rivals = [
            decided(rivals[0], cohorts, _smooth_term(cohorts)),
            # Periods cut across lives, so a rate for each shifts no test, and takes any shock.
            decided(rivals[1], periods, {DATE: np.arange(len(periods.failures)).astype(str)}),
        ]
    except TooFewFailuresError:
        return Calendar((*rivals, *seasons), _checks(Obstacle.CLOSE_STARTS, no_season), by_season)
    return Calendar((*rivals, *seasons), _checks(None, no_season), *_weakest(rivals, screens))


def _checks(of_dates: Obstacle | None, of_season: Obstacle | None) -> tuple[Check, ...]:
    return Check(START, of_dates), Check(DATE, of_dates), Check(SEASON, of_season)


def screen_calendar(lexis: Lexis) -> dict[str, Side]:
    """Cox's score tests for the start and for the date, with a free hazard in age.

    With too few failures there are none.
    """
    if lexis.data.n_events < 2 * _FAILURES_EACH:
        return {}
    ages = lexis.age_cuts(AGE_SHARES)
    return {
        START: screen_trend(lexis.by_start(ages, lexis.starts.parts(_SCREENED))),
        DATE: screen_trend(lexis.by_date(ages, lexis.failure_dates.parts(_SCREENED))),
    }


def calendar_matters(screens: dict[str, Side], level: float) -> bool | None:
    """Whether either test rejects; None if neither does, and the dates could not have shown it."""
    if any(each.pvalue <= level for each in screens.values()):
        return True
    return False if screens and screens[DATE].separation >= _LEAST_SEPARATION else None


def _trends(rival: Rival) -> frozenset[int]:
    return TRENDS_OF[rival.decision.verdict if rival.decision else NO_EVIDENCE]


def _weakest(rivals: list[Rival], screens: dict[str, Side]) -> tuple[Rival, Rival | None]:
    """The rival whose verdict claims only what both show, and the other if it is as good."""
    one, other = sorted(rivals, key=lambda rival: -screens[rival.name].chi_squared)
    assert one.decision is not None
    assert other.decision is not None
    if (
        (row := one.decision.row)
        and (then := other.decision.row)
        and row.points_to == then.points_to
    ):
        if screens[one.name].chi_squared > _CLEARLY_BETTER * screens[other.name].chi_squared:
            return one, None
        return (one, other) if abs(row.z) <= abs(then.z) else (other, one)
    if not _trends(one) or _trends(one) < _trends(other):
        return one, None
    if _trends(other) < _trends(one):
        return other, None
    # The two point opposite ways, and the truth may lie between them.
    return one._replace(decision=one.decision.without_verdict()), None


def _smooth_term(cohorts: Table) -> dict[str, Floats]:
    """Columns for a broken line in the start, and for the likeliest step.

    A rate for each cohort would shift z towards wear-out by cohorts / sqrt(failures).
    """
    size = len(cohorts.failures)
    pieces = int(np.clip(np.sqrt(cohorts.failures.sum()) / 8, 1, size))
    positions = np.linspace(0, pieces, size)
    columns = {f"{START} {knot}": np.maximum(positions - knot, 0.0) for knot in range(pieces)}
    steps = np.triu(np.ones((size, size)))[1:]
    if len(steps):
        columns[f"{START} step"] = max(
            steps, key=lambda step: screen(cohorts, step[None]).chi_squared
        )
    return columns


def _as_lifetimes(
    table: Table, ages: Floats, covariates: dict[str, Data] | None, prepared: PreparedSample
) -> Lifetimes:
    """Each stratum and cell as units that enter at its start, and fail in it or outlive it."""
    strata, cells = np.nonzero(table.at_risk)
    start, end = ages[cells], ages[cells + 1]
    # Counts are whole, so what rounding leaves of one cell is carried to the next stratum's.
    order = np.argsort(cells, kind="stable")
    failures = np.empty(len(cells))
    failures[order] = np.diff(np.rint(np.cumsum(table.failures[strata, cells][order])), prepend=0)
    running = np.ceil(DILUTION * table.at_risk[strata, cells] / (end - start))
    data = Lifetimes.from_intervals(
        np.r_[start, end],
        np.r_[end, np.full(len(end), np.inf)],
        entry=np.r_[start, start],
        weights=np.r_[failures, running],
        covariates=covariates and {name: np.tile(a[strata], 2) for name, a in covariates.items()},
    )
    return data._with(_in_days=prepared.in_days)
