"""The null distribution of a two-sample z, by dealing the pooled units out again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearout._curve.curve import Curve
from wearout._pvalue.resampling import resample
from wearout._pvalue.tails import Tails, tails_among
from wearout._sample.sample import settle
from wearout._types import Flags, Floats, Seed

Comparison = Callable[[Curve, Curve], tuple[Floats, Floats]]


def permutation_tails(
    compare: Comparison, x: Curve, y: Curve, n_resamples: int, rng: Seed
) -> Tails:
    """Both tails of the z that `compare` gives second, for curves on a common clock."""
    z = compare(x, y)[1]
    # One orientation for both orders of the arguments, so that a swap mirrors the p-values exactly.
    if (x.n, -z) > (y.n, z):
        swapped = permutation_tails(compare, y, x, n_resamples, rng)
        return Tails(swapped.towards_dual, swapped.towards_class, swapped.n_resamples)

    flags = [np.ones(c.n, bool) if c.failed is None else c.failed for c in (x, y)]
    total = x.n + y.n
    times, failed, _, _ = settle(
        np.concatenate([x.times, y.times]), np.concatenate(flags), np.ones(total, np.int64), None
    )

    def deal(members: Flags) -> Curve:
        units = (np.flatnonzero(members) % total).reshape(len(members), -1)
        if x.failed is None and y.failed is None:
            return Curve.complete(times[units])
        return Curve.product_limit(times[units], failed[units])

    def draw(generator: np.random.Generator, rows: int) -> tuple[Curve, Curve]:
        in_x = generator.permuted(np.tile(np.arange(total), (rows, 1)), axis=-1) < x.n
        return deal(in_x), deal(~in_x)

    return tails_among((z, -z), resample(draw, [_Z(compare)], total, n_resamples, rng)[0])


@dataclass(frozen=True)
class _Z:
    compare: Comparison

    def scores(self, pair: tuple[Curve, Curve]) -> tuple[Floats, Floats]:
        z = self.compare(*pair)[1]
        return z, -z
