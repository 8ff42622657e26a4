"""The null distribution on complete data, by simulating exponential samples."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from wearout._curve.curve import Curve
from wearout._curve.spacings import lifetimes
from wearout._pvalue.controls import controlled_scores
from wearout._pvalue.resampling import Scorer, resample
from wearout._pvalue.tails import Tails, tails_among
from wearout._types import Floats, Seed
from wearout.statistics._base import Statistic

Cached = TypeVar("Cached", bound=Scorer[Curve])

_CACHE_BYTES = 64 * 2**20

# With a given seed the null scores depend on the sample only through its size, so groups and
# repeated calls can share them.
_cache: OrderedDict[Hashable, Floats] = OrderedDict()
_cache_lock = threading.Lock()


def simulated_tails(
    statistics: Sequence[Statistic], curve: Curve, n_resamples: int, rng: Seed
) -> list[Tails]:
    """Both tails of each statistic on a complete curve."""
    tables = null_scores(_at_unit_mean(statistics, curve), curve.n, n_resamples, rng)
    return [tails_among(s.scores(curve), t) for s, t in zip(statistics, tables, strict=True)]


def controlled_simulation(
    statistics: Sequence[Statistic], curve: Curve, n_drawn: int, rng: Seed
) -> list[Floats]:
    """What `controlled_scores` gives on samples like those of `null_scores`."""
    n = curve.n
    compute = partial(controlled_scores, partial(_draw, n), n=n, n_drawn=n_drawn, rng=rng)
    return _cached(compute, _at_unit_mean(statistics, curve), ("controlled", n, n_drawn), rng)


def null_scores(
    scorers: Sequence[Scorer[Curve]], n: int, n_resamples: int, rng: Seed
) -> list[Floats]:
    """Each scorer's scores, by tail and resample, on the same exponential samples of size `n`.

    Every sample has a mean of exactly 1. The mean is sufficient, so holding it fixed gives an
    exact level even to a statistic that holds an age.
    """

    def compute(wanted: Sequence[Scorer[Curve]]) -> Iterable[Floats]:
        tables = resample(lambda g, rows: _draw(n, g, rows)[0], wanted, n, n_resamples, rng)
        return map(np.copy, tables)

    return _cached(compute, scorers, (n, n_resamples), rng)


def _draw(n: int, generator: np.random.Generator, rows: int) -> tuple[Curve, Floats]:
    """Exponential samples scaled to a mean of 1, and the mean of the law behind each."""
    spacings = generator.standard_exponential((rows, n))
    means = spacings.mean(axis=-1, keepdims=True)
    return Curve.complete(lifetimes(spacings / means)), 1 / means


def _at_unit_mean(statistics: Sequence[Statistic], curve: Curve) -> list[Statistic]:
    mean = float(curve.mean)
    return [statistic.on_clock(lambda age: age / mean) for statistic in statistics]


def _cached(
    compute: Callable[[list[Cached]], Iterable[Floats]],
    scorers: Sequence[Cached],
    sizes: Hashable,
    rng: Seed,
) -> list[Floats]:
    """Each scorer's table; those that are not stored are computed together."""
    keys: dict[int, Hashable] = {
        index: (scorer, sizes, rng)
        for index, scorer in enumerate(scorers)
        if _is_repeatable(scorer, rng)
    }
    with _cache_lock:
        tables = {index: _cache[key] for index, key in keys.items() if key in _cache}
    if wanted := [index for index in range(len(scorers)) if index not in tables]:
        tables.update(zip(wanted, compute([scorers[index] for index in wanted]), strict=True))
    _remember({key: tables[index] for index, key in keys.items()})
    return [tables[index] for index in range(len(scorers))]


def clear_cache() -> None:
    """Forget every stored null distribution."""
    with _cache_lock:
        _cache.clear()


def _is_repeatable(scorer: Scorer[Curve], rng: Seed) -> bool:
    # A user's weight function may answer differently next time.
    parameters = scorer.parameters.values() if isinstance(scorer, Statistic) else ()
    return isinstance(rng, int | np.integer) and not any(map(callable, parameters))


def _remember(tables: dict[Hashable, Floats]) -> None:
    with _cache_lock:
        for key, table in tables.items():
            _cache[key] = table
            _cache.move_to_end(key)
        stored = sum(table.nbytes for table in _cache.values()) if tables else 0
        while stored > _CACHE_BYTES:
            stored -= _cache.popitem(last=False)[1].nbytes
