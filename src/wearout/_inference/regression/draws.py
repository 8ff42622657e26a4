"""Resamples under the fitted constant hazards, observed as the units were."""

from collections.abc import Callable

import numpy as np

from wearout._inference.regression.fit import Fit
from wearout._inference.regression.spells import Layout, Spells
from wearout._sample.sample import write_out
from wearout._types import Flags, Floats

# A step of the censoring curve to zero, as a finite hazard that no draw gets past.
_CERTAIN = 60.0

Recorder = Callable[[np.random.Generator, Floats], tuple[Floats, Floats]]


def null_sampler(fit: Fit, grid: Floats | None) -> Callable[[np.random.Generator, int], Spells]:
    """A function that draws a batch. Each unit keeps its covariates and its age at entry."""
    spells = fit.spells
    # In a fixed order, so that the order of the user's rows does not change the draws.
    keys = [spells.failed[0], spells.entry, spells.lower[0], spells.layout.groups]
    order = np.lexsort(
        [*spells.layout.columns.T, *([] if spells.width is None else spells.width), *keys]
    )
    rows = write_out(order, spells.layout.counts.astype(np.int64)[order])
    layout = Layout(spells.layout.groups[rows], spells.layout.columns[rows], np.ones(len(rows)))
    entry, lower, failed = spells.entry[rows], spells.lower[0, rows], spells.failed[0, rows] > 0
    width = np.zeros(len(rows)) if spells.width is None else spells.width[0, rows]
    means, upper = 1 / fit.rates[0, rows], lower + width
    seen_once = grid is None and width[failed].all() and (lower == entry)[failed].all()
    draw_limits = _censoring(entry, upper, failed)
    record = None if spells.width is None else _recorder(entry, lower, width, failed, grid)

    def draw(generator: np.random.Generator, count: int) -> Spells:
        lives = entry + means * generator.standard_exponential((count, len(rows)))
        limits = upper if seen_once else draw_limits(generator, count)
        fails = lives <= limits
        if record is None:
            return Spells(layout, entry, np.minimum(lives, limits), None, fails * 1.0)
        start, end = (entry, upper) if seen_once else record(generator, lives)
        start = np.where(fails, np.maximum(start, entry), limits)
        return Spells(layout, entry, start, (np.minimum(end, limits) - start) * fails, fails * 1.0)

    return draw


def _censoring(
    entry: Floats, exits: Floats, failed: Flags
) -> Callable[[np.random.Generator, int], Floats]:
    """A censored unit keeps its time; a failed one draws a later one from the censoring curve."""
    ages, leaving = np.unique(exits[~failed], return_counts=True)
    entered = np.searchsorted(np.sort(entry), ages)
    at_risk = entered - np.searchsorted(np.sort(exits), ages, "right") + leaving
    hazard = np.cumsum(np.minimum(-np.log1p(-leaving / at_risk), _CERTAIN))
    passed = np.append(0.0, hazard)[np.searchsorted(ages, exits[failed] * (1 - 1e-12))]
    # What the censoring curve leaves over is never censored.
    ages = np.append(ages, np.inf)

    def draw(generator: np.random.Generator, count: int) -> Floats:
        limits = np.tile(exits, (count, 1))
        reach = passed + generator.standard_exponential((count, len(passed)))
        limits[:, failed] = ages[np.searchsorted(hazard, reach)]
        return limits

    return draw


def _common_visits(entry: Floats, starts: Floats, ends: Floats) -> Floats | None:
    """The ages at which all units were inspected, if the failures' intervals fit one schedule."""
    visits = np.unique(np.concatenate([[0.0], starts[starts > entry], ends]))
    # Ends that were added up from lengths agree only to rounding error.
    visits = visits[np.diff(visits, append=np.inf) > 1e-9 * visits]
    first, past = np.searchsorted(visits, [starts * (1 + 1e-8), ends * (1 - 1e-8)], "right")
    return visits if (first == past).all() else None


def _recorder(
    entry: Floats, lower: Floats, width: Floats, failed: Flags, visits: Floats | None
) -> Recorder:
    """A function that gives the interval in which each life would have been seen to end."""
    if visits is None and width[failed].all():
        visits = _common_visits(entry[failed], lower[failed], (lower + width)[failed])

    def on_one_schedule(_: np.random.Generator, lives: Floats) -> tuple[Floats, Floats]:
        assert visits is not None
        cells = np.searchsorted(visits, lives).clip(1, len(visits) - 1) - 1
        return _repeat(visits[cells], np.diff(visits)[cells], lives)

    def on_own_schedules(generator: np.random.Generator, lives: Floats) -> tuple[Floats, Floats]:
        # Only the visits around a failure are known, so they are taken to recur at that distance.
        borrowed = generator.choice(width[failed], lives.shape)
        return _repeat(lower, np.where(failed, width, borrowed), lives)

    return on_own_schedules if visits is None else on_one_schedule


def _repeat(start: Floats, width: Floats, lives: Floats) -> tuple[Floats, Floats]:
    """The interval that holds each life, among intervals of one width laid end to end."""
    steps = np.floor((lives - start) / np.where(width > 0, width, 1.0))
    first = np.where(width > 0, start + steps * width, lives)
    return first, first + width
