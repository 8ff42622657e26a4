"""The eight tests of exponentiality, one for each ageing class."""

import inspect
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec

from wearout._curve.observed import Observed
from wearout._inference.engine import run_tests
from wearout._inference.plan import Settings
from wearout._inference.requests import make_request
from wearout._input.options import DEFAULT_RESAMPLES, DEFAULT_SEED
from wearout._presentation.result import TestResult
from wearout._sample.load import load_sample
from wearout._types import Age, Data, Seed
from wearout.statistics import Statistic, catalogue
from wearout.statistics._classes import CLASSES
from wearout.statistics._names import DEFAULTS

Arguments = ParamSpec("Arguments")

_DOCSTRING = """Test exponentiality against {NAME}: {meaning}.

A small p-value points towards the class. It does not prove that the lifetimes belong to it.

Parameters
----------
durations : array_like, KaplanMeierFitter, scipy.stats.CensoredData or R Surv
    Each unit's age at failure or at censoring. Timedeltas are read as days, and text such as
    ``"12+"`` as a censored time.
event_observed : array_like, optional
    True or 1 for a failure, false or 0 for a unit still running. Labels such as
    ``"failed"``/``"censored"`` and R's 2/1 are understood. By default every unit failed.{extra}
statistic : Statistic or str, default {default}
    One of {statistics}, from `wearout.statistics`.
alternative : {{"{name}", "{dual}", "two-sided"}}, default "{name}"
    The class, its dual ({dual_meaning}), or either.
method : {{"auto", "exact", "simulation", "asymptotic"}}
    "auto" is exact where the statistic allows, and otherwise simulates, unless the sample is so
    large that the limit law holds. "asymptotic" is the paper's own test.
censoring : {{"auto", "kaplan-meier", "spacings"}}
    "kaplan-meier" is the paper's statistic, which needs follow-up to reach the tail. "spacings"
    tests the shape of the hazard over the ages observed. "auto" takes the first where it is safe.
n_resamples : int, default 9999
    The number of samples that a simulated p-value rests on.
rng : int, numpy.random.Generator or None
    Anything that `numpy.random.default_rng` takes. The default is a fixed seed.
entry : array_like, optional
    The age at which each unit came under observation.
weights : array_like, optional
    The whole number of units that each row stands for.
nan_policy : {{"raise", "omit"}}
    Whether to refuse rows with missing values, or to drop and count them.
event_value : optional
    The value in `event_observed` that marks a failure. All others count as censored.
resolution : float, optional
    The step to which failure times were rounded. Ties are then spread over their intervals.
rounding : {{"up", "nearest", "down"}}, optional
    How they were rounded. The default is "up", as when failures are found at inspections.

Returns
-------
TestResult

Warns
-----
WearoutWarning
    If the event coding was guessed, the times lie on a coarse grid, or the Kaplan-Meier route was
    asked for where it is not reliable.

References
----------
{reference}

Examples
--------
>>> import wearout as wo
>>> times = [0.31, 0.77, 1.19, 1.43, 2.03, 2.57, 2.89, 3.71, 4.27, 5.93, 7.01, 9.67]
>>> result = wo.{name}_test(times{arguments})
>>> print(f"{{result.statistic_name}} = {{result.statistic:.4f}}")
{example}
"""
_KUMAZAWA = "Kumazawa (1990), Tests for Exponentiality under Random Censorship Model, section {}."


def _document(name: str, reference: str, example: str, extra: str = "", arguments: str = "") -> str:
    statistics = ", ".join(type(s).__name__ for s in catalogue() if s.ageing_class == name)
    return _DOCSTRING.format(
        **CLASSES[name]._asdict(),
        NAME=name.upper(),
        default=DEFAULTS[name],
        statistics=statistics,
        reference=reference,
        example=example,
        extra=extra,
        arguments=arguments,
    )


def _test(
    class_name: str,
    /,
    durations: Data,
    event_observed: Data = None,
    *,
    turning_point: Age = None,
    statistic: Statistic | str | None = None,
    alternative: str | None = None,
    method: str = "auto",
    censoring: str = "auto",
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Seed = DEFAULT_SEED,
    entry: Data = None,
    weights: Data = None,
    nan_policy: str = "raise",
    event_value: Any = None,
    resolution: Age = None,
    rounding: str | None = None,
) -> TestResult:
    request = make_request(class_name, statistic, alternative, turning_point)
    settings = Settings.check(method, censoring, n_resamples, rng)
    sample = load_sample(
        durations,
        event_observed,
        entry=entry,
        weights=weights,
        nan_policy=nan_policy,
        event_value=event_value,
        resolution=resolution,
        rounding=rounding,
    )
    return run_tests(Observed(sample), [request], settings)[0]


def _for_class(
    template: Callable[Concatenate[str, Arguments], TestResult], name: str, *about: str
) -> Callable[Arguments, TestResult]:
    """Make the public function of one class. Only IDMRL's shows and takes a turning point."""
    whole = inspect.signature(template)
    hidden = {"class_name"} if name == "idmrl" else {"class_name", "turning_point"}
    signature = whole.replace(
        parameters=[p for k, p in whole.parameters.items() if k not in hidden]
    )

    def test(*args: Arguments.args, **kwargs: Arguments.kwargs) -> TestResult:
        # Binding is slow beside an exact test, and a call with only the data cannot fail it.
        if kwargs or len(args) not in (1, 2):
            try:
                signature.bind(*args, **kwargs)
            except TypeError as error:
                raise TypeError(f"{name}_test(): {error}") from None
        return template(name, *args, **kwargs)

    test.__name__ = test.__qualname__ = f"{name}_test"
    test.__doc__ = _document(name, *about)
    test.__signature__ = signature  # type: ignore[attr-defined]
    return test


ifr_test = _for_class(_test, "ifr", _KUMAZAWA.format("4.1"), "K1() = 0.0061")
ifra_test = _for_class(_test, "ifra", _KUMAZAWA.format("4.2"), "L1(1, 1.95) = 0.3056")
nbu_test = _for_class(_test, "nbu", _KUMAZAWA.format("5.1"), "M1(1) = 0.2211")
nbue_test = _for_class(_test, "nbue", _KUMAZAWA.format("5.2"), "N2(1) = 0.1836")
dmrl_test = _for_class(_test, "dmrl", _KUMAZAWA.format("6.1"), "P2(1, 1) = 0.0033")
hnbue_test = _for_class(_test, "hnbue", _KUMAZAWA.format("6.2"), "Q1(3) = 0.4154")
rimrl_test = _for_class(
    _test,
    "rimrl",
    "Kattumannil, An Exact Test for Renewal Increasing Mean Residual Life.",
    "Kattumannil() = 0.0390",
)
idmrl_test = _for_class(
    _test,
    "idmrl",
    "Na and Lee, New Test for IDMRL(DIMRL) Alternatives using Censored Data.",
    "NaLee(2.2) = -0.0850",
    """
turning_point : float, optional
    The age at which the trend turns, chosen without looking at the data. With None it is searched
    for and reported, and the p-value allows for the search.""",
    ", turning_point=2.2",
)
