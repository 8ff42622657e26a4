"""Score tests of ``theta = 0`` in the hazard ``exp(x b + theta w(t))``, with b projected out."""

import numpy as np

from wearout._curve.curve import dot, prepend
from wearout._inference.regression.clock import locate
from wearout._inference.regression.fit import Fit
from wearout._types import Counts, Floats

# Information that cancels exactly leaves this much of itself, not zero.
_NEGLIGIBLE = 1e-9


class Scores:
    """Tests of step functions w, whose `heights` are by function, resample and cell."""

    def __init__(self, fit: Fit, edges: Floats, heights: Floats) -> None:
        counts, self._fit = fit.spells.layout.counts, fit
        both = _read(fit, edges, np.concatenate([heights, heights**2]))
        (spent, spent_squares), (at_failure, squares) = (np.split(each, 2) for each in both)
        self._shared = counts * spent
        total = size = dot(spent_squares, counts)
        if fit.spells.width is not None:
            self._shared += counts * fit.hidden * at_failure
            size = size + dot(fit.hidden * at_failure**2, counts)
            total = size - dot(fit.credit * (squares - at_failure**2), counts)
        self._explained = fit.regress(self._shared)
        information = total - dot(self._shared, self._explained)
        is_informed = information > _NEGLIGIBLE * np.maximum(size, 1e-3)
        self._errors = np.sqrt(np.where(is_informed, information, np.nan))
        #: Each row's part in the score, on a last axis.
        self.parts = counts * (fit.credit * at_failure - spent) - self._explained * fit.slopes
        #: By function and resample; NaN where the data hold no information.
        self.z: Floats = self.parts.sum(axis=-1) / self._errors

    def bias(self) -> Floats:
        """The first term of z's null mean, by McCullagh and Tibshirani's formula."""
        fit = self._fit
        bend = fit.spent**2 - fit.credit * (2 * fit.spent + fit.span)
        third = self.parts * bend + self._shared - self._explained * fit.curvatures
        return np.asarray(-dot(third, fit.leverages) / 2 / self._errors)


def _read(fit: Fit, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Each function's integral against the hazard survived, and its mean where a unit failed."""
    spells = fit.spells
    # In a cell, a function's integral from age 0 is its offset plus its height times the age.
    offsets = prepend(0.0, np.cumsum(-np.diff(heights, axis=-1) * edges, axis=-1))

    def lines(ages: Floats) -> tuple[Floats, Floats]:
        cells: Counts = locate(edges, np.broadcast_to(ages, spells.lower.shape))
        offset, height = (a.reshape(len(a), -1).take(cells, axis=1) for a in (offsets, heights))
        return offset, height

    offset, mean = lines(spells.lower)
    survived = offset + mean * spells.lower
    if spells.entry.any():
        first_offset, first = lines(spells.entry)
        survived -= first_offset + first * spells.entry
    if spells.width is not None:
        last_offset, last = lines(spells.lower + spells.width)
        excess = last_offset - offset + (last - mean) * spells.lower
        mean = last + excess / np.where(spells.width > 0, spells.width, 1.0)
        survived += spells.outlived * spells.width * mean
    return fit.rates * survived, mean
