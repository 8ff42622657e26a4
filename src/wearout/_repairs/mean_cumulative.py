"""Nelson's mean cumulative function: the repairs that a system has had, on average, by each age."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from wearout._curve.curve import prepend
from wearout._display.text import format_number
from wearout._estimates.estimate import Estimate
from wearout._input.repairs import RepairLog
from wearout._repairs.gaps import ENOUGH_SYSTEMS
from wearout._types import Counts, Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MeanCumulative(Estimate):
    """The mean number of repairs of a system up to each age, with a pointwise band.

    Attributes
    ----------
    ages : ndarray
        Each age at which a system was repaired, or a record ends.
    repairs, standard_error, lower, upper : ndarray
        The estimate at those ages, and its band.
    watched : ndarray
        The number of systems whose records reach each age.
    n, n_events : int
        The numbers of systems and of repairs.
    """

    _NAME = "Mean cumulative function"
    _COLUMNS = {  # noqa: RUF012
        "age": "ages",
        **{name: name for name in ("watched", "repairs", "standard_error", "lower", "upper")},
    }

    ages: Floats
    watched: Counts
    repairs: Floats
    standard_error: Floats
    lower: Floats
    upper: Floats

    @property
    def _title(self) -> str:
        return f"{self._NAME} ({count_log(self.n, self.n_events)})"

    def _figures(self) -> dict[str, str]:
        # The last ages rest on one or two systems.
        at = np.flatnonzero(2 * self.watched >= self.n)[-1]
        low, high = format_number(self.lower[at]), format_number(self.upper[at])
        return {
            "age": format_number(self.ages[at]),
            "mean repairs": format_number(self.repairs[at]),
            f"{self._confidence} interval": f"{low} to {high}",
        }

    @property
    def summary(self) -> str:
        age, repairs, interval = self._figures().values()
        return (
            f"By age {age} a system has had {repairs} repairs on average ({self._confidence} "
            f"interval: {interval}). The curve is straight if repairs come at a steady rate, and "
            "bends upwards if they come ever more often."
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the curve and its band, over the line of a steady rate."""
        from wearout._plots.repairs import draw_mean_cumulative

        band = self.lower, self.upper
        return draw_mean_cumulative(
            ax, self.ages, self.repairs, band, self._confidence, self.watched
        )


def count_log(systems: int, repairs: int) -> str:
    """The size of a log, in words."""
    return f"{systems:,} system{'s' * (systems > 1)}, {repairs:,} repairs"


def mean_cumulative(log: RepairLog, confidence: float) -> MeanCumulative:
    """Nelson's estimate, with Lawless and Nadeau's variance and a band on the log scale."""
    used = log.repaired | log.is_last
    ages, at = np.unique(log.ages[used], return_inverse=True)
    systems, repaired, is_last = log.systems[used], log.repaired[used], log.is_last[used]

    def running(values: Floats) -> Floats:
        return np.cumsum(np.bincount(at, values, len(ages)))

    def before(values: Floats) -> Floats:
        return prepend(0.0, running(values)[:-1])

    watched = len(log.names) - before(is_last.astype(np.float64))
    steps = repaired / watched[at]
    repairs, poisson = running(steps), running(steps / watched[at])
    # A system's error is its own steps so far, less `poisson` up to the end of its record.
    own = np.cumsum(steps)
    own -= prepend(0.0, own[is_last])[systems]
    ended = is_last * (poisson[at] - 2 * own) * poisson[at]
    variance = running(steps * (2 * own - steps)) + before(ended)
    variance += poisson * (watched * poisson - 2 * (repairs - before(is_last * own)))
    notes = ["The band is pointwise."]
    if len(log.names) < ENOUGH_SYSTEMS:
        variance = np.maximum(variance, poisson)
        notes.append("With so few systems, it is at least as wide as that of Poisson repairs.")
    error = np.sqrt(np.maximum(variance, 0.0))
    reach = NormalDist().inv_cdf((1 + confidence) / 2) * error / np.where(repairs > 0, repairs, 1)
    return MeanCumulative(
        confidence_level=confidence,
        n=len(log.names),
        n_events=int(repaired.sum()),
        notes=(" ".join(notes),),
        ages=ages,
        watched=watched.astype(np.int64),
        repairs=repairs,
        standard_error=error,
        lower=repairs * np.exp(-reach),
        upper=repairs * np.exp(reach),
    )
