"""Tables of expected counts for a billion units. They hold no noise, so a false claim is a bias."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from validation.audit.chance import pick
from validation.audit.hazards import Floats, Hazard
from validation.audit.recording import Record, Rounding, draw_rounding
from validation.audit.setting import Setting, draw_setting
from validation.audit.truth import Truth, World

UNITS = 10**9
RECORDINGS = (
    "rounded-up",
    "rounded-nearest",
    "rounded-down",
    "inspected-even",
    "inspected-uneven",
    "inspected-late",
    "inspected-single",
    "inspected-interleaved",
)
_COARSENESS = (0.06, 0.12, 0.3, 0.7)
# On a grid, units leave at the middles of this many parts of each cell.
_PARTS = 8
_MOST_CELLS = 100

Watched = Callable[[Floats], Floats]


def draw_table(seed: int, index: int) -> World:
    """The table with this index."""
    rng = np.random.default_rng([seed, 1, index])
    setting, recording = draw_setting(rng, _COARSENESS), pick(rng, RECORDINGS)
    style, variant = recording.split("-")
    rounding, watched = None, setting.follow_up.watched
    if style == "rounded":
        rounding = draw_rounding(rng, setting.step, variant, stated_share=0.5)
        schedules, watched = _lattice(setting)
    else:
        schedules = _draw_schedules(rng, setting, variant)

    parts = [_expected(setting.hazard, visits, watched) for visits in schedules]
    lower, upper, shares = map(np.concatenate, zip(*parts, strict=True))
    if rounding is not None:
        failed = np.isfinite(upper)
        lower, upper = rounding.write(np.where(failed, (lower + upper) / 2, lower), failed)
    record = _count(lower, upper, shares, rounding)

    last, slack, edges = record.ages[-1], 0.0, record.ages
    if rounding is not None:
        last, slack = min(last + rounding.overhang, schedules[0][-1]), rounding.slack(record)
        edges = rounding.edges(record)
    failure_ages = _failure_ages(setting.hazard, schedules, watched)
    groups = {"recording": recording, "hazard": setting.family, "censoring": setting.follow_up.kind}
    details = f"{setting.follow_up}; {rounding or f'visits {schedules}'}"
    truth = Truth(setting.hazard, 0.0, last, failure_ages, slack, edges)
    return World(groups, details, record, truth)


def _draw_schedules(rng: Generator, setting: Setting, variant: str) -> list[Floats]:
    """The visits of each of some equal batches of units."""
    if variant == "single":
        early, late = setting.quantile([0.03, 0.95])
        return list(np.sort(rng.uniform(early, late, rng.integers(3, 25)))[:, None])
    if variant == "interleaved":
        even, batches = setting.draw_visits(rng, "even"), rng.integers(2, 4)
        if len(even) >= 2 * batches and rng.random() < 0.5:
            return [even[batch::batches] for batch in range(batches)]
        return [setting.draw_visits(rng, "uneven") for _ in range(batches)]
    return [setting.draw_visits(rng, variant)]


def _lattice(setting: Setting) -> tuple[list[Floats], Watched]:
    """Unbroken watching, as visits at every age where a cell can end or a unit can leave."""
    follow_up, part = setting.follow_up, setting.step / _PARTS
    far = min(setting.quantile(1 - 1e-6), setting.quantile(0.5) + _MOST_CELLS * setting.step)
    end = (np.ceil(far / setting.step) + 1) * setting.step
    if follow_up.longest < np.inf:
        end = min(follow_up.longest, end + _MOST_CELLS * setting.step)
    visits = part / 2 * np.arange(1, int(2 * end / part + 1e-6) + 1)
    return [visits], lambda ages: follow_up.watched(part * np.floor(ages / part + 1e-6))


def _expected(hazard: Hazard, visits: Floats, watched: Watched) -> tuple[Floats, Floats, Floats]:
    """The ends of each row, and its share of the units.

    With G the chance of being watched at a visit, (S[j-1] - S[j]) G[j] are found failed at visit
    j, and S[j] (G[j] - G[j+1]) are last seen working there.
    """
    edges = np.r_[0.0, visits]
    S, G = hazard.survival(edges), watched(visits)
    failed, running = -np.diff(S) * G, -np.diff(G, append=0.0) * S[1:]
    never = np.full(len(visits), np.inf)
    return np.r_[edges[:-1], visits], np.r_[visits, never], np.r_[failed, running].clip(0)


def _count(lower: Floats, upper: Floats, shares: Floats, rounding: Rounding | None) -> Record:
    """Merge equal rows, and make their counts whole.

    It is the running total that is rounded, so no run of ages gains or loses more than one
    failure. Rounding each count would wipe out a tail of small ones, and so bend the hazard.
    """
    rows, row_of = np.unique(np.c_[upper, lower], axis=0, return_inverse=True)
    totals = np.cumsum(np.bincount(row_of.ravel(), shares))
    counts = np.diff(np.round(UNITS * totals / totals[-1]), prepend=0.0).astype(np.int64)
    upper, lower = rows[counts > 0].T
    stated = rounding.stated if rounding else {}
    return Record(lower, upper, rounding is None, {"weights": counts[counts > 0], **stated})


def _failure_ages(hazard: Hazard, schedules: list[Floats], watched: Watched) -> Floats:
    """A thousand quantiles of the true ages of the failures that are seen."""
    ages = hazard.nodes
    seen = sum(np.r_[watched(each), 0.0][np.searchsorted(each, ages[1:])] for each in schedules)
    totals = np.r_[0.0, np.cumsum(-np.diff(hazard.survival(ages)) * seen)]
    return np.interp(totals[-1] * (np.arange(1000) + 0.5) / 1000, totals, ages)
