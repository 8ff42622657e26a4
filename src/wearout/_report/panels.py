"""The estimates of one sample, each with its picture or the reason why it has none."""

import base64
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from matplotlib.figure import Figure

from wearout._curve.observed import Observed
from wearout._estimates.estimate import Estimate
from wearout._estimates.exponential import estimate_exponential
from wearout._estimates.replacement import estimate_replacement
from wearout._estimates.residual_life import estimate_residual_life
from wearout._estimates.ttt import estimate_ttt
from wearout._input.options import DEFAULT_RESAMPLES, DEFAULT_SEED
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.load import load_sample

_INCHES = 4.4, 3.2
_DOTS_PER_INCH = 160


@dataclass(frozen=True)
class Panel:
    """One estimate on the page."""

    title: str
    estimate: Estimate | None = None
    #: A PNG file in base 64.
    picture: str | None = None
    #: The estimate's own notes; those about the sample stand under the verdict.
    notes: tuple[str, ...] = ()
    problem: str | None = None


@dataclass(frozen=True, eq=False)
class Panels:
    """Makes the panels of one sample, which is read and fitted once for all of them."""

    data: Mapping[str, Any]
    confidence: float
    with_pictures: bool

    @property
    def resampling(self) -> tuple[int, Any]:
        """The number of resamples, and the seed."""
        return self.data.get("n_resamples", DEFAULT_RESAMPLES), self.data.get("rng", DEFAULT_SEED)

    def of_ageing(self) -> list[Panel]:
        """The three views of how the units age."""
        confidence = self.confidence
        return [
            self._panel("Survival", estimate_exponential, confidence),
            self._panel("Total time on test", estimate_ttt, confidence, *self.resampling),
            self._panel("Mean residual life", estimate_residual_life, confidence),
        ]

    def of_replacement(self, costs: tuple[float, float]) -> Panel:
        """The best replacement age at these costs."""
        options = costs, self.confidence, *self.resampling
        return self._panel("Replacement age", estimate_replacement, *options)

    @cached_property
    def _observed(self) -> Observed:
        columns = {key: x for key, x in self.data.items() if key not in ("n_resamples", "rng")}
        return Observed(load_sample(Lifetimes(**columns)))

    def _panel(self, title: str, estimator: Callable[..., Estimate], *options: Any) -> Panel:
        estimate = picture = problem = None
        notes: tuple[str, ...] = ()
        try:
            estimate = estimator(self._observed, *options)
            sample = self._observed.sample
            notes = tuple(n for n in estimate.notes if n not in (*sample.notes, *sample.cautions))
            picture = _as_png(estimate) if self.with_pictures else None
        except ValueError as error:
            problem = str(error)
        return Panel(title, estimate, picture, notes, problem)


def _as_png(estimate: Estimate) -> str:
    # A figure made without pyplot needs no display, and is in nobody's list of open figures.
    figure = Figure(_INCHES, layout="constrained")
    estimate.plot(figure.add_subplot())
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    return base64.b64encode(stream.getvalue()).decode("ascii")
