"""Which cases the suite, the report and the export run."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

from validation.exchange.files import Case, Reference, Sample
from validation.parity import (
    assess,
    batch,
    dates,
    fits,
    forecasts,
    omnibus,
    repairs,
    samples,
    score,
    session,
)
from validation.parity.batch import Batch
from validation.parity.estimates import Estimate
from validation.parity.one_sample import (
    OTHER_PARAMETERS,
    WEIGHT_FUNCTIONS,
    OneSample,
    Twin,
    catalogue,
)
from validation.parity.two_sample import Groups, TwoSample

# These get every parameter, weight function and alternative.
SMALL = ["twelve", "twelve-censored", "tied", "tied-censored", "late-entry-tied"]
# The rest get the default parameters, against the class and two-sided.
TINY = ["two", "three", "four-censored"]
DESIGNS = [
    "wear-out",
    "early-failures",
    "censored",
    "fixed-end",
    "type-ii",
    "late-entry",
    "all-late",
]
COARSE = [
    *("near-ties", "counts", "rounded-up", "rounded-nearest", "rounded-down", "rounded-to-zero"),
    "counts-all-nearest",
]
REAL = ["lung", "veteran", "genfan", "aircondit", "gehan"]
# Resampling in R is slow, so it gets small samples: (sample, censoring, method).
RESAMPLED = [
    ("twelve", "auto", "simulation"),
    ("tied-censored", "auto", "auto"),
    ("twelve-censored", "kaplan-meier", "auto"),
    ("late-entry-tied", "kaplan-meier", "simulation"),
    ("genfan", "auto", "auto"),
]
# (x, y, an age that both reach)
PAIRS = [
    ("aircondit", "aircondit7", 50),
    ("twelve", "tied", 2),
    ("twelve-censored", "tied-censored", 3),
    ("thinned", "wear-out", 0.5),
    ("counts", "twelve", 4),
    ("counts-failures-up", "inspections", 2.5),
    ("gehan-6mp", "gehan-control", 10),
    ("veteran-standard", "veteran-test", 100),
]
PERMUTED_UNDER_CENSORING = [("thinned", None), ("twelve-censored", 3)]
COMPARED = [
    ("twelve", "tied"),
    ("censored", "fixed-end", "late-entry"),
    ("wear-out", "early-failures", "thinned", "type-ii"),
    ("counts", "tied-censored"),
    ("gehan-6mp", "gehan-control"),
    ("veteran-standard", "veteran-test"),
    # By Weibull shapes
    ("life-table", "late-visits", "censored"),
    ("life-table", "wear-out"),
    ("turbine", "genfan"),
    # On grids, by either method
    ("weeks-low-start", "wear-out"),
    ("counts-all-up", "entrants-all-nearest"),
    ("weeks-from-0", "wear-out"),
]
ESTIMATED = [
    *("twelve", "tied", "tied-censored", "wear-out", "fixed-end", "late-entry-tied", "all-late"),
    *("counts-all-nearest", "own-intervals", "lung", "genfan"),
]
COSTS = {"failure_cost": 5, "planned_cost": 1}


def is_complete(sample: Sample) -> bool:
    return all(sample.get("event_observed", [1])) and not any(sample.get("entry", [0]))


def with_turning_points(twins: list[Twin], sample: Sample) -> list[Twin]:
    """Add each trend statistic at the median time, and a little after it."""
    median = statistics.median_low(sample["durations"])
    return twins + [
        Twin(twin.name, {"turning_point": age})
        for twin in twins
        if "turning_point" in twin.in_python().parameters
        for age in (median, 1.1 * median)
    ]


def _left_to_chance(twin: Twin, sample: Sample) -> bool:
    """On a grid N3 spreads the failures at random. A search has a simulated p-value, so chance can
    decide which of several open readings is the weakest."""
    searches = twin.in_python().ageing_class == "idmrl" and not twin.parameters
    is_open = "-" not in (sample.get("rounding") or "")
    return bool(sample.get("resolution")) and (twin.name == "N3" or (searches and is_open))


def applicable(twins: list[Twin], sample: Sample, route: str, method: str) -> list[Twin]:
    failures = sum(sample.get("event_observed", [1] * len(sample["durations"])))
    return [
        twin
        for twin in with_turning_points(twins, sample)
        if (statistic := twin.in_python()).least_failures <= failures
        and not _left_to_chance(twin, sample)
        and route in ("auto", *statistic.routes)
        and (method != "exact" or statistic.spacing_coefficients(5) is not None)
    ]


def _one_sample(names: list[str]) -> Iterator[Batch]:
    for name in names:
        sample = samples.load(name)
        twins, sides = catalogue(), ["class", "two-sided"]
        if name in SMALL:
            twins, sides = twins + OTHER_PARAMETERS + WEIGHT_FUNCTIONS, [*sides, "dual"]
        routes = ["auto"] if is_complete(sample) else ["spacings", "kaplan-meier"]
        for route, method in [(routes[0], "exact"), *((route, "asymptotic") for route in routes)]:
            chosen = applicable(twins, sample, route, method)
            yield OneSample(name, sample, chosen, route, method, sides)
        if not is_complete(sample):
            yield OneSample(name, sample, [Twin("Q1"), Twin("Epstein")], "auto", "asymptotic")


def _resampled(name: str, route: str, method: str) -> Iterator[Batch]:
    sample = samples.load(name)
    chosen = applicable(catalogue(), sample, route, method)
    yield OneSample(name, sample, chosen, route, method, ["class", "dual"])


def _two_sample() -> Iterator[Batch]:
    for first, second, age in PAIRS:
        x, y = samples.load(first), samples.load(second)
        variants = ["scaled", "published"] if is_complete(x) and is_complete(y) else ["scaled"]
        for variant in variants:
            for at in (None, age):
                for side in ("more-hnbue", "less-hnbue", "two-sided"):
                    yield TwoSample((first, second), x, y, variant, at, "asymptotic", side)
                if first == "aircondit" or (first, at) in PERMUTED_UNDER_CENSORING:
                    yield TwoSample((first, second), x, y, variant, at, "simulation")


def _estimates() -> Iterator[Batch]:
    for name in ESTIMATED:
        for function in ("ttt_curve", "mean_residual_life", "exponential_fit"):
            yield Estimate(name, samples.load(name), function)
        # Both sides refuse it where no unit was watched when new.
        if name != "all-late":
            yield Estimate(name, samples.load(name), "replacement_age", COSTS)
    sample = samples.load("censored")
    for function in ("ttt_curve", "mean_residual_life", "exponential_fit"):
        yield Estimate("censored", sample, function, {"confidence_level": 0.8})
    yield Estimate("censored", sample, "replacement_age", {**COSTS, "confidence_level": 0.8})
    yield Estimate("many", samples.load("many"), "ttt_curve")


def _discounted() -> Iterator[Batch]:
    for name, rate in (("twelve", 0.05), ("fixed-end", 0.5), ("late-entry", 0.3)):
        yield Estimate(name, samples.load(name), "replacement_age", COSTS | {"discount_rate": rate})
    for name, rate in (("wear-out", 0.5), ("twelve", 0.05), ("early-failures", 0.2)):
        yield fits.Fit(name, "replacement_age", fits.COSTS | {"discount_rate": rate})


# Functions, because R's data sets cannot be read until R has started.
GROUPS: dict[str, Callable[[], Iterator[Batch]]] = {
    "small samples": partial(_one_sample, SMALL),
    "tiny samples": partial(_one_sample, TINY),
    "study designs": partial(_one_sample, DESIGNS),
    "coarse times": partial(_one_sample, COARSE),
    "real data": partial(_one_sample, REAL),
    **{f"resampling {row[0]}": partial(_resampled, *row) for row in RESAMPLED},
    "omnibus": omnibus.batches,
    "two samples": _two_sample,
    "verdicts": assess.verdicts,
    "shapes": assess.shapes,
    "stretches": assess.stretches,
    "intervals": score.intervals,
    "grids": score.grids,
    "covariates": score.covariates,
    "estimates": _estimates,
    "Weibull": fits.weibull,
    "hazard": fits.hazards,
    "Turnbull": fits.turnbull,
    "repair logs": repairs.batches,
    "dates": dates.readings,
    "rivals": dates.rivals,
    "groups": lambda: map(Groups, COMPARED),
    "forecasts": forecasts.forecasts,
    "replacement by the hazard": forecasts.replacements,
    "discounting": _discounted,
}


def batches() -> Iterator[Batch]:
    return (one for group in GROUPS.values() for one in group())


def reference(wanted: Callable[[str], bool], n_resamples: int) -> Reference:
    """R's answers to the cases with the wanted ids."""
    cases: list[Case] = []
    used: dict[str, Sample] = {}
    for one in batches():
        if any(wanted(call.id) for call in one.calls()):
            cases += (case for case in batch.reference_cases(one, n_resamples) if wanted(case.id))
            used |= one.samples()
    return Reference(session.software(), n_resamples, used, cases)
