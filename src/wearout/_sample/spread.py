"""Give coarse failures exact times, for what cannot work on intervals."""

import numpy as np

from wearout._sample.cells import Cells, position, rough_rate
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.sample import Sample, write_out
from wearout._types import Floats


def spread(
    data: Lifetimes, edges: Floats | None, generator: np.random.Generator | None = None
) -> Sample:
    """Spread the failures of merged rows over their intervals, at a constant hazard in each.

    They go to evenly spaced quantiles, which leaves them more regular than chance would. With a
    `generator` they go to random ones, and an exponential sample comes out as one.
    """
    copies = np.where(data.event_observed, data.weights, 1)
    rows = write_out(np.arange(len(copies)), copies)
    units = data._take(rows)
    failed = units.event_observed
    if generator is None:
        rank = np.arange(len(rows)) - (np.cumsum(copies) - copies)[rows]
        shares = ((rank + 0.5) / copies[rows])[failed]
    else:
        shares = generator.random(data.n_events)
    times, lower, upper = units.lower.copy(), units.lower[failed], units.upper[failed]
    if edges is None:
        times[failed] += (upper - lower) * position(shares, rough_rate(data) * (upper - lower))
    else:
        times[failed] = Cells(data, edges).quantiles(lower, shares)
    note = "The failures are spread over their intervals" + ", at random" * (generator is not None)
    exact = units._with(
        lower=times,
        upper=np.where(failed, times, np.inf),
        weights=np.where(failed, 1, units.weights),
        notes=(*data.notes, f"{note}."),
    )
    return Sample.of(exact)


def common_edges(data: Lifetimes) -> Floats | None:
    """The ends of the failures' intervals, if all have a width and no two overlap in part."""
    failed = data.event_observed
    lower, upper = data.lower[failed], data.upper[failed]
    edges = np.unique(np.concatenate([[0.0], lower, upper, [data.lower.max()]]))
    spans = np.searchsorted(edges, upper) - np.searchsorted(edges, lower)
    return edges if (spans == 1).all() else None


def thinned(data: Lifetimes, most_failures: int) -> Lifetimes:
    """The same proportions of each row, with at most about so many failures."""
    if data.n_events <= most_failures:
        return data
    weights = np.empty_like(data.weights)
    for rows in (data.event_observed, ~data.event_observed):
        totals = np.floor(np.cumsum(data.weights[rows]) * (most_failures / data.n_events) + 0.5)
        weights[rows] = np.diff(totals, prepend=0.0)
    return data._with(weights=weights)._take(weights > 0)
