"""The Weibull fits of data that can be read in more than one way."""

import contextlib

from wearout._errors import TooFewFailuresError
from wearout._estimates.rows import Rows, as_read, rows_of_readings
from wearout._estimates.weibull_likelihood import WeibullLikelihood
from wearout._sample.cells import merged
from wearout._sample.lifetimes import Lifetimes

# Rounding that moves the fit by fewer standard errors leaves a 95% interval at least 93.5%.
_HARMLESS = 0.35


def fit_readings(data: Lifetimes) -> tuple[WeibullLikelihood, ...]:
    """The fit under each open reading of a grid, the likeliest first.

    A grid that was only noticed, and that hardly moves the fit, leaves the times as recorded.
    """
    fits = [_fitted(rows, data) for rows in rows_of_readings(data, "the Weibull shape")]
    is_told = data.has_intervals or data.resolution is not None or data.rounding is not None
    if fits[0].rows.between.any() and not is_told and data.upper.all():
        with contextlib.suppress(TooFewFailuresError):
            recorded = WeibullLikelihood(Rows.of(merged(data)))
            if all(fit.distance_to(recorded) < _HARMLESS for fit in fits):
                return (recorded,)
    return tuple(fits)


def _fitted(rows: Rows, data: Lifetimes) -> WeibullLikelihood:
    likelihood = WeibullLikelihood(rows)
    try:
        _ = likelihood.peak
    except TooFewFailuresError as error:
        raise as_read(str(error), rows, data) from None
    return likelihood
