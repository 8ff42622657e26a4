"""A set of score tests, run alike on a sample and on its resamples."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from wearout._inference.regression.clock import CELLS, middle_shares
from wearout._inference.regression.draws import null_sampler
from wearout._inference.regression.fit import Fit, fit_rates
from wearout._inference.regression.model import Regression
from wearout._inference.regression.scores import Scores
from wearout._pvalue.resampling import batches
from wearout._score.functions import ScoreFunction
from wearout._types import Floats, Seed

_TABULATED = 2000
# About so many arrays of a batch are in use at once.
_VALUES_PER_UNIT = 3


class Trends:
    """Tests of some functions; then, if asked, of a linear trend in each early and each late part.

    A part has rates of its own. Those of the whole life are distorted by ageing, and on their
    clock a rising hazard would seem to fall each time that a group dies out.
    """

    def __init__(
        self, model: Regression, functions: Sequence[ScoreFunction], with_parts: bool = False
    ) -> None:
        self.model, self._functions = model, functions
        self._splits = model.splits if with_parts else ()
        # Sizes of 1 let one threshold tell no information from little.
        self._sizes = np.abs(self._heights(np.arange(0.5, CELLS) / CELLS)).mean(axis=1)[:, None]
        with np.errstate(all="ignore"):
            shares = middle_shares(model.fit, model.edges)
            heights = self._heights(shares[0]) / self._sizes
            self._observed = list(self._scores(model.fit, shares, heights[:, None], False))
        #: Each test's z; NaN if the data hold no information on it.
        self.z: Floats = np.concatenate([scores.z[:, 0] for scores in self._observed])

    def _heights(self, shares: Floats) -> Floats:
        inside = shares.clip(0.25 / _TABULATED, 1 - 0.25 / _TABULATED)
        return np.array([function(inside) for function in self._functions])

    def _scores(self, fit: Fit, shares: Floats, heights: Floats, roughly: bool) -> Iterator[Scores]:
        yield Scores(fit, self.model.edges, heights)
        for cut in (fit.spells.before, fit.spells.after):
            for age in self._splits:
                part, _ = fit_rates(cut(age, fit.rates), self.model.fit, roughly)
                yield Scores(part, self.model.edges, shares[None])

    def bias(self) -> Floats:
        """The first term of each z's null mean."""
        with np.errstate(all="ignore"):
            return np.concatenate([scores.bias()[:, 0] for scores in self._observed])

    @cached_property
    def correlation(self) -> Floats:
        """That of the tests' z in the limit, from the units' parts in the scores."""
        parts = np.nan_to_num(np.concatenate([scores.parts[:, 0] for scores in self._observed]))
        products = parts / self.model.fit.spells.layout.counts @ parts.T
        sizes = np.sqrt(np.maximum(products.diagonal(), 1e-100))
        correlation: Floats = products / sizes / sizes[:, None]
        np.fill_diagonal(correlation, 1.0)
        return correlation

    def bootstrap(self, n_resamples: int, rng: Seed, twice: bool = False) -> Floats:
        """By resample and test: z under the fitted null, with the rates fitted anew each time.

        With `twice`, each is drawn from the fit to a resample of its own.
        """
        model = self.model
        table = self._heights(np.linspace(0, 1, _TABULATED + 1)) / self._sizes
        with np.errstate(all="ignore"):
            sampler = null_sampler(model.fit, model.grid)

        def draw(generator: np.random.Generator, rows: int) -> Floats:
            fit, _ = fit_rates(sampler(generator, rows), model.fit, roughly=True)
            if twice:
                again = null_sampler(fit, model.grid)(generator, 1)
                fit, _ = fit_rates(again, fit, roughly=True)
            shares = middle_shares(fit, model.edges)
            heights = table.take(np.rint(shares * _TABULATED).astype(np.int64), axis=1)
            return np.concatenate([each.z for each in self._scores(fit, shares, heights, True)])

        # No batch is as large as this, so each then holds one resample.
        size = 2**62 if twice else _VALUES_PER_UNIT * max(model.design.data.n, CELLS)
        with np.errstate(all="ignore"):
            return np.concatenate(list(batches(draw, size, n_resamples, rng)), axis=1).T
