"""Null scores of statistics on resamples, which are drawn in small batches and never stored."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from wearout._base.progress import progress
from wearout._base.types import Floats, Seed

Batch = TypeVar("Batch")
#: Places each resample of a batch in the two tails.
Scorer = Callable[[Batch], tuple[Floats, Floats]]

# Small enough that a batch and its temporaries stay in the processor's cache. Where a batch takes
# several draws, as in the score route and N3's limit, its rows decide which random numbers go
# where. So a change here moves those seeded p-values, unless their `size` changes in step.
_VALUES_PER_BATCH = 2**16


def resample(
    draw: Callable[[np.random.Generator, int], Batch],
    scorers: Sequence[Scorer[Batch]],
    size: int,
    n_resamples: int,
    rng: Seed,
) -> Floats:
    """Score the same resamples, of `size` values each, by every scorer.

    The result is indexed by scorer, tail and resample; it is NaN where a score is undefined.
    """
    scores = np.empty((len(scorers), 2, n_resamples))
    start = 0
    with np.errstate(all="ignore"):
        for batch in batches(draw, size, n_resamples, rng):
            rows = slice(start, start + _rows_per_batch(size))
            for table, scorer in zip(scores, scorers, strict=True):
                table[:, rows] = scorer(batch)
            start = rows.stop
    return scores


def batches(
    draw: Callable[[np.random.Generator, int], Batch], size: int, n_resamples: int, rng: Seed
) -> Iterator[Batch]:
    """Draw the resamples, of `size` values each, a few at a time."""
    # Until glibc has seen a large block freed, it hands every batch's memory back to the system
    # and faults it in again, which takes a sixth of the time. The block is never touched.
    np.empty(8 * _VALUES_PER_BATCH)
    generator = np.random.default_rng(rng)
    rows = _rows_per_batch(size)
    with progress(n_resamples, "resampling") as advance:
        for start in range(0, n_resamples, rows):
            count = min(rows, n_resamples - start)
            yield draw(generator, count)
            advance(count)


def normal_draws(covariance: Floats, size: int, rng: Seed) -> Floats:
    """Standard normal draws, a row each, with the correlations of this covariance."""
    errors = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    correlation = covariance / errors / errors[:, None]
    np.fill_diagonal(correlation, 1.0)
    noise = np.random.default_rng(rng).standard_normal((size, len(correlation)))
    return noise @ symmetric_root(correlation)


def symmetric_root(correlation: Floats) -> Floats:
    """This root is unique, so draws do not hang on the signs of eigenvectors."""
    values, vectors = np.linalg.eigh(correlation)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)


def _rows_per_batch(size: int) -> int:
    return max(1, _VALUES_PER_BATCH // size)
