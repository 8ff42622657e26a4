"""Notice failures that stop, or drop sharply, at a round age, as they do when a warranty ends.

This is a regression discontinuity in the Poisson model of a life table. With x = log(age / a),

    log rate = b0 + b1 x (+ b2 x^2) + c [x > 0]

near a round age a, and the likelihood ratio tests c < 0. A real fall is gradual, or comes at any
age, so the step must also fit about as well as a logistic curve of any centre and width.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wearout._base.types import Flags, Floats
from wearout._base.units import standard_unit
from wearout._curves.curve import sums_after
from wearout._data.age_limit import limited
from wearout._data.lifetimes import Lifetimes
from wearout._data.prepared import PreparedSample
from wearout._data.rounding.model import RoundingModel
from wearout._models.lexis import Lexis, Table
from wearout._verdict.rivals.poisson import fit_poisson
from wearout._verdict.rivals.season import screen_season

AGE_LIMIT = "age limit"
# With fewer failures than this, no age limit is looked for: a drop could not be told from chance.
_LEAST_FAILURES = 30
# An age is tested only with so many failures in the window before it, and this share of all the
# failures at earlier ages.
_LEAST_BEFORE, _LEAST_SHARE = 15, 0.2
# So many bins span a doubling of age.
_BINS_IN_OCTAVE = 16
# The bins' width in log age, and the least and most that a window reaches to either side.
_BIN, _NARROWEST, _WIDEST = np.log(2) / _BINS_IN_OCTAVE, 0.25, np.log(4)
# Within those limits, a window reaches back over so many failures and bins. So large samples get a
# local fit.
_FAILURES_SEEN, _BINS_SEEN = 400, 4
# Two years are 730 or 731 days, and six months 181 to 184: a round age is known to this share.
_TOLERANCE = 0.01
# The rate must drop to this share or less. A smooth hazard that bends can feign a smaller step.
_MOST_LEFT = 0.6
# At most this share of the survivors at a limit may be seen to fail later, since unrecorded
# failures stay in the file as survivors.
_MOST_FAILING_LATER = 0.5
# A log rate that falls by more than this on its way to the age was dying out, as a burst does.
_MOST_FALLEN = 2.0
# The deviance that a quadratic term in log age must save. Without that charge it would halve the
# power on a Weibull.
_CURVATURE_COST = 6.0
# A sharp step is compared with gradual falls: logistic curves with these scales and centres, in log
# age.
_SCALES, _CENTRES = np.array([0.01, 0.1, 0.3]), np.arange(-8, 9) / 16
# The deviance by which a gradual fall may fit better than the step. A true step loses by more in 2%
# of samples.
_MARGIN = 9.0
# Only so many of the best round ages are compared in that way, since each takes many fits.
_MOST_COMPARED = 3

# The usual lengths of a warranty or a trial, in years.
_YEARS = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25])
# Those lengths in each unit of time, with the usual round numbers of days.
_YEARS_IN = {
    "years": _YEARS,
    "months": 12 * _YEARS,
    "weeks": 52 * _YEARS,
    "days": np.r_[7, 14, 30, 60, 90, 100, 120, 180, 1000, np.ceil(365 * _YEARS)],
    "hours": 8760 * _YEARS,
}
# In other units, a round age is one of these times a power of ten.
_DIGITS = np.array([1, 1.2, 1.5, 1.6, 2, 2.5, 3, 3.6, 4, 5, 6, 8])


class AgeLimit(NamedTuple):
    """The age at which the failures drop most clearly."""

    age: float
    #: Allowing for the number of ages tried. It is 1 if every drop is small, gradual or elsewhere.
    pvalue: float
    #: The rate just after that age as a share of the rate just before it; 0 if none fails later.
    ratio: float
    #: The age up to which the records would be whole, however the ages were rounded.
    whole_until: float


class _Windows(NamedTuple):
    """A row for each age that is tried, and a column for each bin."""

    logs: Floats
    #: The time at risk, which is 0 outside the window.
    at_risk: Floats
    #: The bins at the age itself, which may be recorded in part.
    is_at: Flags


def suspected_age_limit(prepared: PreparedSample, level: float = 0.05) -> AgeLimit | None:
    """The age at which failures seem to stop or drop. No advice may rest on that fall.

    There is none if the user has stated `max_age`.
    """
    found = screen_age_limit(prepared, level)
    return found if found and found.pvalue <= level else None


def screen_age_limit(prepared: PreparedSample, level: float) -> AgeLimit | None:
    """Test each round age. None means that `max_age` is stated, or that no age could be tested."""
    model = prepared.rounding_models[0]
    if prepared.given.max_age is not None or model.data.n_events < _LEAST_FAILURES:
        return None
    data = model.data
    lexis, pooled = Lexis(data, data.weights.astype(np.float64)), np.zeros(len(data.lower), int)
    found = _screen(prepared, lambda cuts: lexis.by_strata(cuts, pooled)[0])
    if not (found and found.pvalue <= level and prepared.has_calendar):
        return found
    # Where most units start in autumn, the end of winter comes at six months.
    if (season := screen_season(Lexis.of(prepared), prepared.design_effect)) and season.matters(
        level
    ):
        return _screen(prepared, lambda cuts: season.lexis.by_start(cuts, np.empty(0)))
    return found


def within_limit(prepared: PreparedSample, limit: AgeLimit) -> Lifetimes:
    """The lifetimes as given, with every unit censored just short of the limit."""
    data = prepared.given
    # A failure's age lies on the grid, if there is one, and ends an inspection's interval.
    end = data.upper[data.upper <= limit.whole_until].max(initial=0.0) or limit.whole_until
    # Where intervals overlap, a failure counts on the side of its middle.
    middles = (data.lower + data.upper) / 2
    lower = np.where(data.event_observed & (middles > end), middles, data.lower)
    upper = np.where(middles <= end, np.minimum(data.upper, end), data.upper)
    state = limited(data.__getstate__() | {"lower": lower, "upper": upper}, end)
    return data._with(**state | {"notes": data.notes})


def round_ages(unit: str | None, first: float, last: float) -> Floats:
    """The usual lengths of a warranty or a trial between two ages, in any unit if none is known."""
    is_known = unit in _YEARS_IN
    ages = [a for name, a in _YEARS_IN.items() if unit == name or not is_known]
    if unit not in ("years", "months", "days"):
        powers = range(int(np.floor(np.log10(first))), int(np.log10(last)) + 1)
        ages.append(np.array([float(f"{digit}e{power}") for power in powers for digit in _DIGITS]))
    found = np.unique(np.concatenate(ages))
    return np.asarray(found[(first <= found) & (found < last)])


def _screen(prepared: PreparedSample, tabulate: Callable[[Floats], Table]) -> AgeLimit | None:
    from scipy.special import ndtr

    recorded = prepared.given.upper[prepared.given.event_observed]
    last_failure = float(recorded.max())
    ages = round_ages(standard_unit(prepared.age_unit), last_failure / 1000, 1.5 * last_failure)
    # A dead stop is suspect at any age, so the last failure's is tried after the round ones.
    ages = np.append(ages if (recorded % 1).any() else ages[ages % 1 == 0], last_failure)
    cuts = _cuts(prepared.rounding_models[0], ages)
    if len(cuts) < 4:
        return None
    (failures,), (at_risk,) = np.divide(tabulate(cuts), prepared.design_effect)
    is_tried, windows = _windows(cuts, failures, at_risk, ages)
    if not is_tried.any():
        return None
    hazards = np.divide(
        failures * np.diff(cuts), at_risk, np.zeros(len(at_risk)), where=at_risk > 0
    )
    ages, (logs, at_risk, is_at) = ages[is_tried], windows
    smooth, _ = _fit(failures, at_risk, logs)
    stepped, (slopes, steps) = _fit(failures, at_risk, logs, logs > 0)
    gains = np.maximum(smooth - stepped, 0)
    pvalues = ndtr(-np.sqrt(gains))
    if is_tried[-1]:
        # The number of failures expected after the last one is a unit exponential.
        pvalues[-1] = np.exp(-gains[-1] / 2)
    pvalues = np.minimum(len(ages) * pvalues, 1.0)
    is_round = np.arange(len(ages)) < is_tried[:-1].sum()
    order = np.argsort(-gains)
    fallen = slopes * (logs * (at_risk > 0)).min(axis=1)
    is_possible = (steps <= np.log(_MOST_LEFT)) & (fallen <= _MOST_FALLEN)
    is_possible &= -np.expm1(-(((logs > 0) & ~is_at) @ hazards)) <= _MOST_FAILING_LATER
    order = order[((pvalues < 1) & is_possible)[order]]
    for row in (*order[is_round[order]][:_MOST_COMPARED], *order[~is_round[order]]):
        if _is_sharp(failures, at_risk[row] * ~is_at[row], logs[row]):
            goes_on = failures[(logs[row] > 0) & ~is_at[row]].any()
            ratio, until = np.exp(steps[row]) * goes_on, cuts[is_at[row].argmax()]
            return AgeLimit(float(ages[row]), float(pvalues[row]), float(ratio), float(until))
    return AgeLimit(last_failure, 1.0, 1.0, last_failure)


def _cuts(model: RoundingModel, ages: Floats) -> Floats:
    """Even bins in log age, cut again around each age. No cut parts a failure's interval."""
    data, (first, last) = model.data, model.data._age_range
    steps = np.arange(*(np.log([ages.min(), ages.max()]) + np.array([-1, 1]) * _WIDEST) // _BIN)
    cuts = np.r_[
        2.0 ** (steps / _BINS_IN_OCTAVE), ages * (1 - _TOLERANCE), ages, ages * (1 + _TOLERANCE)
    ]
    lower, upper = (np.sort(each[data.event_observed]) for each in (data.lower, data.upper))
    if data.has_intervals:
        is_inside = np.searchsorted(lower, cuts) > np.searchsorted(upper, cuts, "right")
        ends = np.union1d(lower, upper) if model.edges is None else model.edges
        nearest = ends[np.searchsorted((ends[1:] + ends[:-1]) / 2, cuts)]
        cuts = np.where(is_inside | (model.edges is not None), nearest, cuts)
    return np.unique(np.r_[first, cuts, last].clip(first, last))


def _windows(
    cuts: Floats, failures: Floats, at_risk: Floats, ages: Floats
) -> tuple[Flags, _Windows]:
    """Which ages can be tried, and the bins that bear on each."""
    lower, upper = cuts[:-1] / ages[:, None], cuts[1:] / ages[:, None]
    logs, reach = np.log((lower + upper) / 2), _TOLERANCE * (1 - 1e-6)
    is_at = (upper > 1 - reach) & (lower < 1 + reach)
    before = (logs < 0) & ~is_at & (at_risk > 0)
    nearer_failures, nearer_bins = sums_after(np.array([before * failures, before], np.float64))
    is_needed = (nearer_failures < _FAILURES_SEEN) | (nearer_bins < _BINS_SEEN)
    widths = (-logs * (before & is_needed)).max(axis=1).clip(_NARROWEST, _WIDEST)
    used = (np.abs(logs) <= widths[:, None]) & (at_risk > 0)
    # On a grid as coarse as whole years, the bins at the age cannot be spared.
    used &= ~is_at | ((used & before).sum(axis=1, keepdims=True) < 3)
    before = used & (logs <= 0)
    is_tried = (before.sum(axis=1) > 1) & (used & ~before).any(axis=1)
    is_tried &= before @ failures >= _LEAST_BEFORE
    is_tried &= (logs <= 0) @ failures >= _LEAST_SHARE * failures.sum()
    return is_tried, _Windows(logs[is_tried], (at_risk * used)[is_tried], is_at[is_tried])


def _is_sharp(failures: Floats, at_risk: Floats, logs: Floats) -> bool:
    """Whether a step at the age fits about as well as any logistic curve."""
    from scipy.special import expit

    if not failures @ (used := at_risk > 0):
        return True
    curves = expit((logs[used] - _CENTRES[:, None]) / _SCALES[:, None, None])
    curves = np.vstack([logs[used] > 0, *curves])
    deviances, _ = _fit(failures[used], at_risk[used], logs[used], curves)
    return bool(deviances[0] <= deviances.min() + _MARGIN)


def _fit(
    failures: Floats, at_risk: Floats, logs: Floats, *step: Floats | Flags
) -> tuple[Floats, Floats]:
    """Each row's deviance, and its b1 and c, with a line or a parabola, as is cheaper."""
    seen = at_risk.reshape(-1, len(failures)).any(axis=0)
    line, parabola = (
        fit_poisson(
            failures[seen],
            at_risk[..., seen],
            np.stack(np.broadcast_arrays(1.0, *smooth, *step), axis=-1)[:, seen],
        )
        for smooth in ([logs], [logs, logs**2])
    )
    # A parabola through two bins can stop dead after them.
    can_bend = ((at_risk > 0) & (logs <= 0)).sum(axis=-1) > 2
    curved = np.where(can_bend, parabola.deviance + _CURVATURE_COST, np.inf)
    terms = np.where(
        line.deviance <= curved, *(f.coefficients.T[[1, -1]] for f in (line, parabola))
    )
    return np.minimum(line.deviance, curved), terms
