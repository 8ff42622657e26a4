"""The z of some score functions in each reading of the data, and their joint null law."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from wearout._errors import TooFewFailuresError
from wearout._progress import progress
from wearout._sample.rounding import Reading
from wearout._score.fit import Fit, Layout
from wearout._score.functions import ScoreFunction
from wearout._score.schedule import null_model
from wearout._score.scores import Scores
from wearout._types import Floats, Seed

# With this much information on the rate, counted in exact failures, the bias and the skewness of z
# move a level of 5% by less than a fifth of itself.
_NORMAL_FROM = 1000
_VALUES_PER_BATCH = 2**16


class Scored:
    """The fit and the scores of each reading. `functions_on` gives the functions for a fit."""

    def __init__(
        self, found: Sequence[Reading], functions_on: Callable[[Fit], list[ScoreFunction]]
    ) -> None:
        self.readings = found
        with np.errstate(all="ignore"):
            self.fits = [
                Fit(Layout.of(r.data, r.edges), r.data.weights[:, None].astype(np.float64))
                for r in found
            ]
            usable = [index for index, fit in enumerate(self.fits) if np.isfinite(fit.rate[0])]
            if not usable:
                raise TooFewFailuresError(
                    "Too few distinct failures: all had failed when first looked at, which says "
                    "nothing about ageing."
                    + " If the times are exact, pass resolution=0."
                    * (found[0].edges is not None)
                )
            self._functions = {index: functions_on(self.fits[index]) for index in usable}
            self._scores = {i: Scores(self.fits[i], self._functions[i]) for i in usable}
        #: A row for each reading and a column for each function; NaN without information.
        self.z = np.full((len(found), len(self._functions[usable[0]])), np.nan)
        #: The score for each failure, likewise.
        self.mean = np.zeros(self.z.shape)
        for index, scores in self._scores.items():
            self.z[index], self.mean[index] = (
                scores.z[0],
                scores.total[0] / found[index].data.n_events,
            )

    @cached_property
    def lead(self) -> int:
        """The likeliest reading with any information. Its null law serves them all."""
        return max(self._scores, key=lambda index: np.isfinite(self.z[index]).any())

    @property
    def is_large(self) -> bool:
        """Whether the normal limit holds the level."""
        return bool(self.fits[self.lead].information.sum() >= _NORMAL_FROM)

    @property
    def can_turn(self) -> bool:
        """Whether the ages fall in enough cells to show both a fall and a rise."""
        return bool(np.count_nonzero(self.fits[self.lead].expected) >= 3)

    def draws(self, by_bootstrap: bool, n_resamples: int, rng: Seed) -> Floats:
        """Null draws of z, a row each; NaN for one that the test would have refused."""
        generator, lead = np.random.default_rng(rng), self.lead
        with np.errstate(all="ignore"):
            if not by_bootstrap:
                return self._scores[lead].normal_draws(n_resamples, generator)
            reading, functions = self.readings[lead], self._functions[lead]
            layout, chances = null_model(reading.data, self.fits[lead], reading.edges is not None)
            counts = generator.multinomial(reading.data.n, chances, n_resamples)
            size = max(100, _VALUES_PER_BATCH // (len(layout.cuts) * len(functions)))
            z = []
            with progress(n_resamples, "resampling") as advance:
                for batch in np.array_split(counts, max(1, n_resamples // size)):
                    fit = Fit(layout, np.ascontiguousarray(batch.T, np.float64))
                    z.append(np.where(fit.n_events[:, None] < 2, np.nan, Scores(fit, functions).z))
                    advance(len(batch))
        return np.concatenate(z)
