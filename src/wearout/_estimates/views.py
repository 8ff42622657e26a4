"""The samples behind the estimates that need each failure's age."""

from dataclasses import replace

from wearout._curve.observed import Observed
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import check_enough_failures, load_sample
from wearout._sample.readings import open_readings
from wearout._sample.spread import spread, thinned

# A survival curve and its mean bear a grid five times as coarse as a test does.
_CURVE_FINENESS = 0.2
_MOST_SPREAD = 1_000_000


def load_views(data: Lifetimes, needed_by: str, *, is_test: bool) -> list[Observed]:
    """The times as recorded, or those of each open reading of a grid, the likeliest first.

    Intervals and covariates are refused in the name of `needed_by`.
    """
    found = []
    if not data.has_intervals and data.covariates is None:
        check_enough_failures(data)
        found = list(open_readings(data, 1.0 if is_test else _CURVE_FINENESS))
    if not found:
        return [Observed(load_sample(data, needed_by, mind_grid=is_test))]
    samples = [spread(thinned(each.data, _MOST_SPREAD), each.edges) for each in found]
    if data.n_events > _MOST_SPREAD:
        note = f"Counts are scaled down to {_MOST_SPREAD:,} failures, so the limits are cautious."
        samples = [replace(sample, notes=(*sample.notes, note)) for sample in samples]
    return [Observed(sample) for sample in samples]
