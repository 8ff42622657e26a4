"""The compiled permutations of a default two-sample call."""

import numpy as np
import pytest
from scipy import stats

import wearout as wo
from wearout._curves.curve import Curve
from wearout._curves.dealt_sums import deal
from wearout.statistics._two_sample import ScaledDifference


def dealt(units, size, deals):
    seeds = np.random.default_rng(0).integers(2**64, size=deals, dtype=np.uint64)
    chosen = np.empty((units, deals), bool)
    return chosen, deal(seeds, size, chosen)


def test_every_subset_is_as_likely():
    chosen, _ = dealt(6, 2, 30_000)
    assert (chosen.sum(axis=0) == 2).all()
    _, counts = np.unique(chosen, axis=1, return_counts=True)
    assert len(counts) == 15
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize(
    "compare",
    [ScaledDifference(), ScaledDifference(0.4, 1.75), ScaledDifference(None, 1.75, -0.6)],
    ids=str,
)
@pytest.mark.parametrize("censored", [0, 0.4])
# With few deals of a small sample, most units are in none of them and are skipped.
@pytest.mark.parametrize(("size", "deals"), [(3, 64), (20, 64), (3, 4), (47, 4)])
def test_each_deal_has_the_z_of_its_two_curves(compare, censored, size, deals):
    rng = np.random.default_rng(size)
    times, failed = np.sort(rng.exponential(size=50).round(1)) + 0.1, rng.random(50) >= censored

    def curve(units):
        if censored:
            return Curve.product_limit(times[units], failed[units])
        return Curve.complete(times[units])

    in_x, shared = dealt(50, size, deals)
    with np.errstate(all="ignore"):
        expected = [compare(curve(units), curve(~units))[1] for units in in_x.T]
        found = compare.of_deals(curve(slice(None)), size)(in_x, shared)
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("values", [2, 1000], ids=["tied", "distinct"])
def test_the_default_agrees_with_plain_permutations_and_mirrors(values):
    rng = np.random.default_rng(1)
    x, y = (np.pi * rng.integers(1, values + 1, n) for n in (12, 400))
    keywords = {"age": 2.0 * values, "resolution": 0}
    default = wo.more_hnbue_test(x, y, **keywords)
    plain = wo.more_hnbue_test(x, y, n_resamples=9999, **keywords)
    assert default.z == plain.z
    assert default.pvalue == pytest.approx(plain.pvalue, abs=0.025)
    assert wo.more_hnbue_test(y, x, alternative="less", **keywords).pvalue == default.pvalue
