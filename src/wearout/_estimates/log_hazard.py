"""A life table on a lattice of ages, and the likelihood of a hazard that is log-linear on it.

The hazard runs straight from each node to the next. A failure at a known age is shared between its
two nodes by nearness, so the table varies smoothly with the data and its size does not grow.
"""

from functools import cached_property

import numpy as np

from wearout._estimates.newton import Local
from wearout._estimates.rows import Rows
from wearout._types import Counts, Floats

# Steps between nodes that are even in age, in log age, and in the count of failures.
_BY_AGE, _BY_LOG_AGE, _BY_FAILURES = 60, 40, 40
# More intervals than this are pooled, when their ends lie between the same nodes.
_MOST_INTERVALS = 2000


class _Places:
    """Ages among the nodes."""

    def __init__(self, nodes: Floats, ages: Floats) -> None:
        self.widths = np.diff(nodes)
        self.cells: Counts = np.searchsorted(nodes[1:-1], ages)
        into = ages - nodes[self.cells]
        self.shares = into / self.widths[self.cells]
        self._right = into * self.shares / 2
        self._left = into - self._right

    def integral(self, values: Floats) -> Floats:
        """Integrate values at the nodes, on the last axis, from the first node to each age."""
        areas = (values[..., :-1] + values[..., 1:]) * self.widths / 2
        before, cells = np.cumsum(areas, axis=-1) - areas, self.cells
        within = values[..., cells] * self._left + values[..., 1:][..., cells] * self._right
        return np.asarray(before[..., cells] + within)

    def exposure(self, weights: Floats) -> Floats:
        """Each node's share of the time from the first node to these ages."""
        leaving = self._by_cell(weights)
        whole = (np.cumsum(leaving[::-1])[::-1] - leaving) * self.widths / 2
        left, right = (whole + self._by_cell(weights * a) for a in (self._left, self._right))
        return _joined(left, right)

    def counts(self, weights: Floats) -> Floats:
        """Each node's share of these ages."""
        right = self._by_cell(weights * self.shares)
        return _joined(self._by_cell(weights) - right, right)

    def _by_cell(self, weights: Floats) -> Floats:
        return np.asarray(np.bincount(self.cells, weights, len(self.widths)), np.float64)


def _joined(left: Floats, right: Floats) -> Floats:
    return np.concatenate([left[:1], left[1:] + right[:-1], right[-1:]])


class _Spans:
    """Stretches of age among the nodes, with their units' counts and covariates."""

    def __init__(
        self, nodes: Floats, start: Floats, end: Floats, weights: Floats, covariates: Floats
    ) -> None:
        self.start = _Places(nodes, start) if (start > nodes[0]).any() else None
        self.end, self.weights, self.covariates = _Places(nodes, end), weights, covariates

    def integral(self, values: Floats) -> Floats:
        return self.end.integral(values) - (self.start.integral(values) if self.start else 0)

    def exposure(self, weights: Floats) -> Floats:
        return self.end.exposure(weights) - (self.start.exposure(weights) if self.start else 0)

    def gathered(self, weights: Floats, hazard: Floats, basis: Floats) -> Local:
        """Minus the hazard gathered over the stretches, whose `weights` include their rates."""
        by_node = _gathered(self.exposure(weights) * hazard, basis)
        if not self.covariates.size:
            return by_node
        columns = self.covariates.T
        by_row = _gathered(weights * self.integral(hazard), columns)
        cross = np.array([self.exposure(weights * x) for x in columns]) * hazard @ basis.T
        information = np.block([[by_node.information, cross.T], [cross, by_row.information]])
        return Local(by_node.value, np.append(by_node.gradient, by_row.gradient), information)


def _gathered(expected: Floats, columns: Floats) -> Local:
    return Local(-float(expected.sum()), -columns @ expected, columns * expected @ columns.T)


class NodeTable:
    """Failures and time at risk by node."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        ages, counts = rows.middles[rows.failed], rows.weights[rows.failed]
        order = np.argsort(ages)
        self._failure_ages, self._failures_so_far = ages[order], np.cumsum(counts[order])
        start, first, end = float(rows.entry.min()), float(ages[order[0]]), rows.horizon
        nodes = np.r_[
            start,
            np.linspace(max(start, 2 * first - end), end, _BY_AGE + 1),
            np.geomspace(first, end, _BY_LOG_AGE + 1),
            self.quantiles(_BY_FAILURES),
        ]
        nodes.sort()
        self.nodes: Floats = nodes[np.diff(nodes, prepend=-1.0) > 1e-9 * nodes]
        #: Added to ages so that age 0 has a logarithm, not far below the first failure's.
        self.offset = first - start

        exact = rows.weights[rows.exact]
        #: The failures at known ages.
        self.failures = _Places(self.nodes, rows.lower[rows.exact]).counts(exact)
        self._failed_covariates = exact @ rows.covariates[rows.exact]
        self._working = _Spans(self.nodes, rows.entry, rows.lower, rows.weights, rows.covariates)
        self._failing = self._intervals() if rows.between.any() else None

    def quantiles(self, parts: int) -> Floats:
        """The ages that cut the failures into equal parts, with intervals at their middles."""
        so_far = self._failures_so_far
        ranks = np.searchsorted(parts * so_far, np.arange(1, parts) * so_far[-1])
        return np.asarray(self._failure_ages[ranks])

    @cached_property
    def spread_failures(self) -> Floats:
        """All the failures, with each interval's spread evenly over it."""
        if (spans := self._failing) is None:
            return self.failures
        lengths = spans.integral(np.ones(len(self.nodes)))
        return self.failures + np.maximum(spans.exposure(spans.weights / lengths), 0)

    @cached_property
    def failure_shares(self) -> Floats:
        """The share of the failures before each node, counting half of its own."""
        failures = self.spread_failures
        return np.asarray((np.cumsum(failures) - failures / 2) / failures.sum())

    def log_ages(self, offset: float) -> Floats:
        """The logarithms of the nodes' ages plus `offset`, standardised over the failures."""
        logs, shares = np.log(self.nodes + offset), self.spread_failures
        logs -= np.average(logs, weights=shares)
        return np.asarray(logs / np.sqrt(np.average(logs**2, weights=shares)))

    @property
    def at_risk(self) -> Floats:
        """The units that have entered before each node, or at the first, and not left before it."""
        rows, size = self.rows, len(self.nodes)
        # The margin keeps a node that is a recorded age, but for rounding, on the same side of it.
        entered = np.searchsorted(self.nodes * (1 - 1e-9), rows.entry, "right")
        left = np.searchsorted(self.nodes * (1 - 1e-9), rows.middles, "right")
        entered[rows.entry == self.nodes[0]] = 0
        entering, leaving = (np.bincount(a, rows.weights, size + 1) for a in (entered, left))
        return np.cumsum((entering - leaving)[:size], dtype=np.float64)

    def constant(self, size: int) -> Floats:
        """A rough constant hazard, for a basis of this size whose first row is 1."""
        rows = self.rows
        rate = self._failures_so_far[-1] / ((rows.middles - rows.entry) @ rows.weights)
        return np.append(np.log(rate), np.zeros(size - 1 + len(rows.terms)))

    def likelihood(self, basis: Floats, failures: Floats, point: Floats) -> Local:
        """The likelihood of the coefficients of the rows of `basis`, then of the covariates."""
        hazard, effects = np.exp(point[: len(basis)] @ basis), point[len(basis) :]
        sums = np.append(basis @ failures, self._failed_covariates)
        parts = [Local(float(sums @ point), sums, np.zeros((len(point), len(point))))]
        if len(effects):
            rates = np.exp(self._working.covariates @ effects)
            parts.append(self._working.gathered(self._working.weights * rates, hazard, basis))
        else:
            parts.append(_gathered(self._exposure * hazard, basis))
        if (spans := self._failing) is not None:
            rates = np.exp(spans.covariates @ effects)
            gathered = rates * spans.integral(hazard)
            odds = np.exp(-gathered) / -np.expm1(-gathered)
            part = spans.gathered(-spans.weights * odds * rates, hazard, basis)
            slopes = np.vstack(
                [rates * spans.integral(basis * hazard), gathered * spans.covariates.T]
            )
            information = part.information + slopes * (spans.weights * odds * (1 + odds)) @ slopes.T
            value = float(spans.weights @ np.log(-np.expm1(-gathered)))
            parts.append(Local(value, part.gradient, information))
        return Local._make(map(sum, zip(*parts, strict=True)))

    @cached_property
    def _exposure(self) -> Floats:
        return np.maximum(self._working.exposure(self._working.weights), 0)

    def _intervals(self) -> _Spans:
        rows = self.rows
        lower, upper, weights = (a[rows.between] for a in (rows.lower, rows.upper, rows.weights))
        if rows.terms or len(weights) <= _MOST_INTERVALS:
            return _Spans(self.nodes, lower, upper, weights, rows.covariates[rows.between])
        first, last = (np.searchsorted(self.nodes, ends) for ends in (lower, upper))
        pools = first * (len(self.nodes) + 1) + last
        totals = np.asarray(np.bincount(pools, weights), np.float64)
        used = totals > 0
        lower, upper = (
            np.bincount(pools, weights * a)[used] / totals[used] for a in (lower, upper)
        )
        return _Spans(self.nodes, lower, upper, totals[used], np.empty((len(lower), 0)))
