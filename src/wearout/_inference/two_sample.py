"""The two-sample test."""

import math
from dataclasses import replace
from typing import Unpack

import numpy as np

from wearout._curve.curve import Curve
from wearout._curve.observed import Observed
from wearout._errors import TooFewFailuresError, warn
from wearout._inference.plan import MOST_RESAMPLED, Choice, resamples_for
from wearout._inference.requests import read_tail
from wearout._input.columns import read_column, to_float
from wearout._input.options import (
    DEFAULT_RESAMPLES,
    DEFAULT_SEED,
    check_seed,
    choose,
)
from wearout._input.times import read_age
from wearout._pvalue.asymptotic import normal_tails
from wearout._pvalue.permutation import Comparison, permutation_tails
from wearout._result.result import TestResult
from wearout._sample.keywords import ReadingKeywords, as_lifetimes, check_keywords
from wearout._sample.load import load_sample
from wearout._sample.sample import Sample
from wearout._types import Age, Data, Seed
from wearout.statistics._classes import TWO_SAMPLE_CLASS, TWO_SIDED
from wearout.statistics._two_sample import ScaledDifference, published_difference, reach

_NORMAL_FROM = 5000
_SIDES = TWO_SAMPLE_CLASS.name, TWO_SAMPLE_CLASS.dual
_SYNONYMS = {"greater": _SIDES[0], "hnbue": _SIDES[0], "less": _SIDES[1], "hnwue": _SIDES[1]}
_PUBLISHED_CAUTION = (
    "As published, Hassan's statistics compare means and depend on the unit of time: they do not "
    'measure ageing. Use variant="scaled" for that.'
)


def more_hnbue_test(
    x: Data,
    y: Data,
    event_observed_x: Data = None,
    event_observed_y: Data = None,
    age: Age = None,
    variant: str = "scaled",
    *,
    alternative: str = "more-hnbue",
    method: str = "auto",
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Seed = DEFAULT_SEED,
    weights_x: Data = None,
    weights_y: Data = None,
    **reading: Unpack[ReadingKeywords],
) -> TestResult:
    """Test whether the first sample ages more than the second, in the HNBUE sense.

    The statistic is the first sample's measure minus the second's. On complete data the overall
    test ignores a difference of scale. At an age, or with censoring, the null is that both samples
    have the same distribution. Keywords not listed here are as in `nbue_test`.

    Parameters
    ----------
    x, y : Lifetimes, or array_like
        The two samples' durations, in any form that `nbue_test` takes. Late entry is refused.
    event_observed_x, event_observed_y : array_like, optional
        Their event flags. With any censoring, both curves are cut where one sample runs out.
    age : float, optional
        Compare ``exp(-age / mu) - E[(X - age)+] / mu``, not the overall ``1 - E[X^2] / (2 mu^2)``.
    variant : {"scaled", "published"}
        "published" gives Hassan's statistics as printed, with a warning: they compare means.
    alternative : {"more-hnbue", "less-hnbue", "two-sided"}
        "greater" and "less" are taken too.
    method : {"auto", "simulation", "asymptotic"}
        "simulation" (or "permutation") permutes the units between the samples. "auto" does so,
        unless both samples are very large or the variant is the published one.
    weights_x, weights_y : array_like, optional
        The whole number of units that each row stands for.

    Returns
    -------
    TestResult
        `n` and `n_events` count both samples.

    References
    ----------
    Hassan, Nonparametric Tests for Detecting More HNBUE-ness of Specific Age.

    Examples
    --------
    >>> import wearout as wo
    >>> planes = wo.datasets.load("aircon").groupby("plane")["time"]
    >>> first, second = (times for _, times in planes)
    >>> round(wo.more_hnbue_test(first, second).statistic, 4)
    -0.0404
    """
    published = choose(variant, "variant", ("scaled", "published")) == "published"
    side = choose(alternative, "alternative", (*_SIDES, TWO_SIDED), _SYNONYMS)
    methods = ("auto", "simulation", "asymptotic")
    method = choose(method, "method", methods, {"permutation": "simulation"})
    resampling = resamples_for(method, n_resamples), check_seed(rng)
    check_keywords(reading, ReadingKeywords)
    event_value = reading.get("event_value")
    if event_value is not None and event_observed_x is None and event_observed_y is None:
        raise ValueError("event_value is given without event flags. Pass both.")

    def load(name: str, durations: Data, events: Data, weights: Data) -> Sample:
        own = {"weights": weights, "event_value": None if events is None else event_value}
        data = as_lifetimes(durations, events, {**reading, **own}, name)
        return load_sample(data, "The two-sample test", name=name)

    first = load("x", x, event_observed_x, weights_x)
    second = load("y", y, event_observed_y, weights_y)
    if event_value is None and (first.cautions or second.cautions):
        _check_codings(event_observed_x, event_observed_y)
    _check_comparable(first, second, published)
    age = None if age is None else read_age(age, "age", first.in_days)
    chosen = _choose_method(method, first, second, published)

    with np.errstate(all="ignore"):
        compare, curves, note = (_published if published else _scaled)(first, second, age)
        statistic, z = map(float, compare(*curves))
        if not math.isfinite(z):
            raise TooFewFailuresError(
                "The statistic or its variance is undefined: x and y have too few distinct "
                "failures over the ages that both cover"
                + (", or times too large or small for the published variant." if published else ".")
            )
        if chosen.name == "asymptotic":
            tails = normal_tails(z)
        else:
            tails = permutation_tails(compare, curves[0], curves[1], *resampling)
    if published:
        warn([note])
    name = f"Hassan {'eta' if age is None else 'U'}" if published else "HNBUE difference"
    return TestResult(
        test=TWO_SAMPLE_CLASS.name,
        statistic_name=name if age is None else f"{name} at age {age:g}",
        statistic=statistic,
        null_value=0.0,
        z=z,
        pvalue=tails.pvalue(read_tail(side, TWO_SAMPLE_CLASS)),
        alternative=side,
        points_to=_SIDES[tails.smaller],
        method=chosen.name,
        censoring="none" if first.is_complete and second.is_complete else "kaplan-meier",
        n=first.n + second.n,
        n_events=first.n_events + second.n_events,
        n_resamples=tails.n_resamples,
        notes=(note, chosen.reason, *_describe("x", first), *_describe("y", second)),
    )


def _check_codings(*columns: Data) -> None:
    """Alone, a column of R's censored 1s would read as failures."""
    codes = [
        {code for code in map(to_float, set(array[~missing].tolist())) if math.isfinite(code)}
        for array, missing in (read_column(c, "event_observed") for c in columns if c is not None)
        if array.dtype.kind != "b"
    ]
    if {1} in codes and any(2 in found for found in codes):
        raise ValueError(
            "One sample's events are in R's coding (2 failed, 1 censored), and the other's are "
            "all 1, which would leave it no failure. If all of its units failed, pass no events "
            "for it."
        )


def _check_comparable(x: Sample, y: Sample, published: bool) -> None:
    if x.entry is not None or y.entry is not None:
        raise ValueError("The two-sample test does not take late entry, which x or y has.")
    if x.in_days != y.in_days:
        raise TypeError("x and y must both be timedeltas or both be numbers.")
    if published and not (x.is_complete and y.is_complete):
        raise ValueError('variant="published" takes no censored data. Use variant="scaled".')


def _choose_method(asked: str, x: Sample, y: Sample, published: bool) -> Choice:
    if asked != "auto":
        how = "Asymptotic" if asked == "asymptotic" else "Permutation"
        return Choice(asked, f"{how} p-value, as asked.")
    if published:
        return Choice("asymptotic", "Asymptotic p-value, as in the paper.")
    if min(x.n_events, y.n_events) > _NORMAL_FROM:
        return Choice("asymptotic", "Asymptotic p-value, which holds its level at these sizes.")
    if x.n + y.n > MOST_RESAMPLED:
        raise ValueError(
            f"Permuting {x.n + y.n:,} units would take long, and one sample is too small for the "
            'normal limit. Take a random subsample of the larger, or pass method="simulation".'
        )
    return Choice("simulation", "Permutation p-value, because the normal limit is reached slowly.")


def _published(x: Sample, y: Sample, age: float | None) -> tuple[Comparison, list[Curve], str]:
    curves = [_rescaled(Observed(sample).curve, sample.unit) for sample in (x, y)]
    return lambda a, b: published_difference(a.times, b.times, age), curves, _PUBLISHED_CAUTION


def _scaled(x: Sample, y: Sample, age: float | None) -> tuple[Comparison, list[Curve], str]:
    complete = x.is_complete and y.is_complete
    if complete and age is None:
        curves = [_rescaled(c, 1 / float(c.mean)) for c in (Observed(x).curve, Observed(y).curve)]
        note = "Each sample is divided by its mean, so a difference of scale does not count."
        return ScaledDifference(), curves, note

    unit = max(x.unit, y.unit)
    curves = [_rescaled(Observed(sample).curve, sample.unit / unit) for sample in (x, y)]
    # Permuted samples that ran on past the observed horizon would spoil the level when the two
    # are censored unequally.
    latest = (max if complete else min)(map(reach, curves))
    horizon = latest * unit
    if age is not None and age >= horizon:
        raise TooFewFailuresError(
            f"age must be below {horizon:g}, where the data run out; got {age:g}."
        )
    note = "The null is that both samples have the same distribution, scale included."
    if not complete:
        note += f" Both Kaplan-Meier curves are cut at age {horizon:g}, where one sample runs out."
    scaled_age = None if age is None else age / unit
    return ScaledDifference(scaled_age, latest), curves, note


def _rescaled(curve: Curve, factor: float) -> Curve:
    return replace(curve, times=curve.times * factor)


def _describe(name: str, sample: Sample) -> list[str]:
    size = f"{sample.n:,} units, {sample.n_events:,} failures."
    return [f"{name}: {text}" for text in (size, *sample.notes, *sample.cautions)]
