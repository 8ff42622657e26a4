"""Spacings on a clock that allows for covariates, whatever the shape of the hazard."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wearout._assess.ages import turning_age
from wearout._curve.curve import prepend
from wearout._curve.observed import Observed
from wearout._curve.spacings import Spacings
from wearout._errors import TooFewFailuresError
from wearout._inference.regression.baseline import Baseline
from wearout._inference.regression.model import Regression
from wearout._sample.design import design_matrix
from wearout._sample.lifetimes import Lifetimes
from wearout._sample.sample import Sample, write_out
from wearout._sample.ties import snap

# Fitting p rates to r failures shifts a long window's z towards wear-out by about p / sqrt(r).
_LARGEST_SHIFT = 0.4
_MOST_SMOOTHED = 5000


class AdjustedSpacings(NamedTuple):
    """Spacings whose ages are in multiples of `unit`."""

    spacings: Spacings
    unit: float
    #: The most by which the errors of the fitted rates multiply the variance of a window's z.
    inflation: float


def adjusted_spacings(data: Lifetimes) -> AdjustedSpacings | None:
    """Those of times taken as exact; None if fitting the rates would spoil the stretches' level."""
    try:
        return _adjusted_spacings(data)
    except TooFewFailuresError:
        # Rounded times can support a fit as intervals, and none when read as exact.
        return None


def _adjusted_spacings(data: Lifetimes) -> AdjustedSpacings | None:
    design = design_matrix(data)
    if not design.terms:
        sample = Sample.of(data._take(~design.set_aside))
        return AdjustedSpacings(Observed(sample).spacings, sample.unit, 1.0)
    times = snap(design.data.lower)
    used = design.data._with(lower=times, upper=np.where(design.data.event_observed, times, np.inf))
    model = Regression(replace(design, data=used))
    extra = model.strain * len(design.terms) / (len(design.terms) + 1)
    if extra > _LARGEST_SHIFT * math.sqrt(model.information):
        return None
    if not (baseline := Baseline(model)).is_settled:
        return None
    failed = used.event_observed
    order = np.argsort(times[failed])
    ends = write_out(times[failed][order], used.weights[failed][order]) / model.unit
    if baseline.cuts[-1] > ends[-1]:
        ends = np.append(ends, baseline.cuts[-1])
    # Failures at age 0, and all but the first of those that tie, have no time before them.
    is_first = np.diff(ends, prepend=0.0) > 0
    values = np.zeros(len(ends))
    values[is_first] = baseline.exposure
    elapsed = prepend(0.0, np.cumsum(baseline.exposure))
    spacings = Spacings(values, ends, baseline.cuts, elapsed)
    return AdjustedSpacings(spacings, model.unit, baseline.inflation())


def adjusted_turning_age(model: Regression, is_bathtub: bool) -> float:
    """Where the baseline hazard turns, in the user's unit."""
    baseline = Baseline(model)
    clock = prepend(0.0, np.cumsum(baseline.exposure))
    failures = prepend(0.0, np.cumsum(baseline.failures + 1e-9))
    count = min(model.design.data.n_events, _MOST_SMOOTHED)
    reached = np.interp(np.linspace(0, failures[-1], count + 1), failures, clock)
    ends = np.interp(reached[1:], clock, baseline.cuts)
    even = Spacings(np.diff(reached), ends, baseline.cuts, clock)
    return turning_age(even, is_bathtub) * model.unit
