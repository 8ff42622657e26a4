"""The Kaplan-Meier curve against the fitted exponential."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Unpack

import numpy as np

from wearout._curve.observed import Observed
from wearout._estimates.confidence import DEFAULT_CONFIDENCE, check_confidence
from wearout._estimates.estimate import Estimate, format_number
from wearout._estimates.life_table import LifeTable
from wearout._sample.keywords import DataKeywords, as_lifetimes
from wearout._sample.load import load_sample
from wearout._types import Data, Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ExponentialFit(Estimate):
    """The Kaplan-Meier curve beside the survival curve of the best constant hazard.

    Attributes
    ----------
    ages, survival : ndarray
        The Kaplan-Meier curve at the start, at each failure and at the last age observed.
    lower, upper : ndarray
        Its log-log confidence interval, for one age at a time.
    fitted : ndarray
        The exponential curve at the same ages.
    mean, rate : float
        The exponential's mean life, and its hazard.
    confidence_level : float
    n, n_events : int
    notes : tuple of str
    """

    _NAME = "Kaplan-Meier against the exponential"
    _COLUMNS: ClassVar[dict[str, str]] = {
        "age": "ages",
        "survival": "survival",
        "lower": "lower",
        "upper": "upper",
        "fitted": "fitted",
    }

    ages: Floats
    survival: Floats
    lower: Floats
    upper: Floats
    fitted: Floats
    mean: float

    @property
    def rate(self) -> float:
        """Failures per unit of time at risk."""
        return 1 / self.mean

    @property
    def summary(self) -> str:
        """Where the two curves differ most."""
        # The largest gap is at a step, on one side of it or the other.
        sides = np.stack([np.append(1.0, self.survival[:-1]), self.survival])
        side, row = divmod(int(np.abs(sides - self.fitted).argmax()), len(self.ages))
        return (
            f"The curves differ most at about age {format_number(self.ages[row])}, where "
            f"{100 * sides[side, row]:.3g}% survive and a constant hazard would leave "
            f"{100 * self.fitted[row]:.3g}%."
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the Kaplan-Meier curve, its interval and the exponential; return the axes."""
        from wearout._plots.estimates import draw_survival

        band = self.lower, self.upper
        return draw_survival(ax, self.ages, self.survival, band, self._confidence, self.mean)

    def _figures(self) -> dict[str, str]:
        return {"fitted mean": format_number(self.mean), "fitted rate": format_number(self.rate)}


def exponential_fit(
    durations: Data,
    event_observed: Data = None,
    *,
    confidence_level: float = DEFAULT_CONFIDENCE,
    **data: Unpack[DataKeywords],
) -> ExponentialFit:
    """Fit a constant hazard, and set its survival curve beside the Kaplan-Meier curve.

    Under wear-out the Kaplan-Meier curve starts above the exponential and ends below it. Keywords
    not listed here are as in `nbue_test`.

    Parameters
    ----------
    durations, event_observed : Lifetimes, or array_like
        The data, or each unit's age and whether it failed then or was still running.
    confidence_level : float, default 0.95
        That of the Kaplan-Meier curve's interval at each single age.

    Returns
    -------
    ExponentialFit

    Examples
    --------
    >>> import wearout as wo
    >>> fit = wo.exponential_fit([2, 3, 5, 8], [1, 0, 1, 1])
    >>> fit.mean, fit.survival.round(3).tolist()
    (6.0, [1.0, 0.75, 0.375, 0.0])
    """
    lifetimes = as_lifetimes(durations, event_observed, data)
    sample = load_sample(lifetimes, "exponential_fit", mind_grid=False)
    return estimate_exponential(Observed(sample), confidence_level)


def estimate_exponential(observed: Observed, confidence: float) -> ExponentialFit:
    """The fit to a sample that is already checked."""
    from scipy.special import ndtri

    confidence = check_confidence(confidence)
    sample, table = observed.sample, LifeTable.of(observed)
    survival = table.survival
    inside = (survival > 0) & (survival < 1)
    spread = np.zeros(len(survival))
    spread[inside] = np.sqrt(np.cumsum(table.greenwood)[inside]) / -np.log(survival[inside])
    power = np.exp(ndtri((1 + confidence) / 2) * spread)
    return ExponentialFit(
        ages=table.ages * sample.unit,
        survival=survival,
        lower=survival**power,
        upper=survival ** (1 / power),
        fitted=np.exp((table.ages[0] - table.ages) / table.exponential_mean),
        mean=table.exponential_mean * sample.unit,
        confidence_level=confidence,
        n=sample.n,
        n_events=sample.n_events,
        notes=table.notes,
    )
