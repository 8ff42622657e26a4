"""The test for a trend in the repairs of systems."""

from typing import Any

from wearout._errors import warn
from wearout._input.options import choose, real_number
from wearout._input.repairs import RepairLog, read_repair_log
from wearout._pvalue.asymptotic import normal_tails
from wearout._repairs.laplace import find_trend
from wearout._repairs.mean_cumulative import mean_cumulative
from wearout._repairs.result import DECREASING, INCREASING, TrendResult
from wearout._types import Data
from wearout.statistics._classes import TWO_SIDED

_SIDES = INCREASING, DECREASING
_ENOUGH_REPAIRS = 10
_VARIANCES = {
    "systems": "The variance is that of the systems' scatter, so repairs need not be Poisson.",
    "gaps": "Few systems carry the evidence, so the variance is that of each one's own gaps.",
    "poisson": "The gaps between repairs look like Poisson ones, so the variance is Laplace's.",
}


def trend_test(
    unit: Data,
    age: Data,
    event_observed: Data = None,
    *,
    alternative: str = TWO_SIDED,
    level: float = 0.05,
    event_value: Any = None,
) -> TrendResult:
    """Test whether repaired systems fail ever more, or ever less, often as they age.

    This is Laplace's test of how late in its record each system's repairs come. The systems may
    differ in rate and in length of record, there may be one or many, and repairs need not be
    Poisson. Whether the gaps between repairs show wear-out is another question, for
    ``assess(Lifetimes.from_repairs(...))``.

    Parameters
    ----------
    unit : array_like
        The system that each row belongs to.
    age : array_like
        Its age at that row, since new: not the time since the last repair.
    event_observed : array_like, optional
        True for a repair; false for a system seen to work, as at the end of its record. By default
        every row is a repair, and a record ends at its last.
    alternative : {"two-sided", "increasing", "decreasing"}
    level : float, default 0.05
        The level of the finding in words; the band's confidence is 1 less this.
    event_value : value or list, optional
        What marks a repair in `event_observed`.

    Returns
    -------
    TrendResult

    Examples
    --------
    >>> import wearout as wo
    >>> hours = [177, 242, 293, 336, 368, 395, 410, 431, 440, 452, 455]
    >>> result = wo.trend_test(["pump"] * 11, hours)
    >>> result.trend, round(result.laplace_z, 2)
    ('increasing', 3.06)
    """
    alternative = choose(alternative, "alternative", (TWO_SIDED, *_SIDES))
    level = real_number(level, "level", 0, 0.5)
    log = read_repair_log(unit, age, event_observed, event_value)
    found = find_trend(log)
    curve = mean_cumulative(log, 1 - level)
    cautions = list(log.cautions)
    if curve.n_events < _ENOUGH_REPAIRS:
        cautions.append(f"With only {curve.n_events} repairs, the p-value is rough.")
    warn(cautions)
    tails = normal_tails(found.z)
    return TrendResult(
        statistic=found.laplace_z,
        z=found.z,
        pvalue=tails.pvalue(None if alternative == TWO_SIDED else _SIDES.index(alternative)),
        alternative=alternative,
        points_to=_SIDES[(found.z or found.laplace_z) < 0],
        robust_z=found.robust_z,
        variance=found.variance,
        n=curve.n,
        n_events=curve.n_events,
        level=level,
        notes=(_VARIANCES[found.variance], *found.notes, *_endings(log), *log.notes, *cautions),
        mean_cumulative=curve,
    )


def _endings(log: RepairLog) -> list[str]:
    count = int((log.repaired & log.is_last).sum())
    which = "One record ends" if count == 1 else f"{count:,} records end"
    return [f"{which} at a repair, which the test takes as the end and does not count."] * (
        count > 0
    )
