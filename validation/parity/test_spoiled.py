"""The suite can fail: a formula spoiled on either side turns it red."""

import shutil

import pytest

import wearout
from validation.parity import plan, samples, session
from validation.parity.assess import Shape, Stretches
from validation.parity.batch import compare_batch
from validation.parity.dates import Dated
from validation.parity.fits import COSTS, Fit
from validation.parity.forecasts import Drawn
from validation.parity.omnibus import Omnibus
from validation.parity.one_sample import OneSample, Twin, catalogue
from validation.parity.repairs import Log
from validation.parity.two_sample import Groups, TwoSample


def one(name, sample="twelve", censoring="auto", method="asymptotic"):
    return OneSample(sample, samples.load(sample), [Twin(name)], censoring, method)


def faulty(batch):
    return {d.quantity for d in compare_batch(batch).differences if d.fault}


@pytest.mark.parametrize("twin", catalogue(), ids=str)
def test_every_statistic_is_watched(monkeypatch, twin):
    batch = one(twin.name)
    assert faulty(batch) == set()
    kind = type(twin.in_python())
    right = kind.read

    def wrong(*args):
        reading = right(*args)
        return reading._replace(z=reading.z + 1e-8)

    monkeypatch.setattr(kind, "read", wrong)
    assert "z" in faulty(batch)


@pytest.mark.parametrize(
    ("method", "quantities"),
    [
        ("evaluate", {"statistic", "z", "pvalue"}),
        ("null_value", {"null_value", "z", "pvalue"}),
        ("standard_error", {"z", "pvalue"}),
    ],
)
def test_a_spoiled_formula_in_python(monkeypatch, method, quantities):
    right = getattr(wearout.statistics.Q1, method)
    monkeypatch.setattr(wearout.statistics.Q1, method, lambda *args: right(*args) * (1 + 1e-7))
    assert faulty(one("Q1", "twelve-censored", "kaplan-meier")) == quantities


def test_spoiled_exact_pvalues_in_python(monkeypatch):
    right = wearout.statistics.Q1.spacing_coefficients
    monkeypatch.setattr(
        wearout.statistics.Q1, "spacing_coefficients", lambda *args: right(*args) ** (1 + 1e-5)
    )
    assert faulty(one("Q1", method="exact")) == {"pvalue"}


def test_a_statistic_without_a_twin(monkeypatch):
    newcomer = type("Newcomer", (wearout.statistics.Q1,), {"__module__": __name__})
    monkeypatch.setattr(wearout.statistics, "Newcomer", newcomer, raising=False)
    monkeypatch.setattr(wearout.statistics, "catalogue", lambda: [newcomer()])
    with pytest.raises(Exception, match="no statistic is named Newcomer"):
        compare_batch(next(plan.GROUPS["small samples"]()))


@pytest.fixture
def spoil_r(tmp_path):
    """Load an edited copy of the reference, and the real one again afterwards."""

    def spoil(file, right, wrong):
        copy = shutil.copytree(session.REFERENCE_FOLDER, tmp_path / "spoiled")
        text = (copy / "R" / file).read_text(encoding="utf-8")
        assert text.count(right) == 1
        (copy / "R" / file).write_text(text.replace(right, wrong), encoding="utf-8")
        session.source(copy)

    yield spoil
    session.source(session.REFERENCE_FOLDER)


KAPLAN_MEIER = ("tied-censored", "kaplan-meier")
PAIR = TwoSample(("x", "y"), samples.load("twelve"), samples.load("tied"), method="asymptotic")
CENSORED_PAIR = TwoSample(
    ("x", "y"), samples.load("twelve-censored"), samples.load("tied-censored"), method="asymptotic"
)
FORECAST = Drawn("fixed-end", "forecast", {"horizon": 2, "model": "weibull", "periods": 2})
SPOILS = {
    "a formula": (one("Q2"), "kumazawa.R", "1 - (1 - u)^k", "1 - (1 - u)^(k + 1e-7)", "statistic"),
    "dC": (one("K1", *KAPLAN_MEIER), "curve.R", "(y * (y - 1))", "(y * y)", "z"),
    "a jump": (one("M1", "tied"), "curve.R", "(1 - tie_tolerance)", "(1 + 1e-11)", "statistic"),
    "timefix": (
        one("Q1", "near-ties", "kaplan-meier"),
        *("curve.R", "timefix = FALSE", "timefix = TRUE", "statistic"),
    ),
    "the weights": (
        one("Kattumannil", "four-censored", "kaplan-meier"),
        *("kattumannil.R", "hazard$time < t", "hazard$time <= t", "statistic"),
    ),
    "late entry": (
        one("Q1", "late-entry", "spacings"),
        *("spacings.R", "pmax(sample$entry, from)", "from", "statistic"),
    ),
    "the exact law": (
        one("Kattumannil", method="exact"),
        *("kattumannil.R", "(2 * (n - 1))", "(2 * n)", "pvalue"),
    ),
    "the auto rule": (
        one("Q1", "tied-censored"),
        "one-sample.R",
        "3 * sum",
        "5 * sum",
        "censoring",
    ),
    "the simulation": (
        one("N1", method="simulation"),
        *("resampling.R", "rexp(curve$n)", "rweibull(curve$n, 1.1)", "pvalue"),
    ),
    "two samples": (PAIR, "two-sample.R", "- 2 * moment[1]", "- moment[1]", "z"),
    "omnibus": (
        Omnibus("twelve", samples.load("twelve"), Twin("CoxOakes"), "asymptotic"),
        *("omnibus.R", "length(times) / 6", "(length(times) - 1) / 6", "z"),
    ),
    "the clock": (
        one("K1", "life-table"),
        *("model.R", "[within] * share)", "[within] / 2)", "z"),
    ),
    "the bias": (one("K1", "sites"), "covariates.R", "terms) / 2", "terms) / 2.001", "null_value"),
    "the last cell": (
        one("K1", "counts-all-up", "spacings"),
        *("grid.R", "left >= 2", "left >= 200", "statistic"),
    ),
    "a profile": (
        Fit("twelve", "weibull_fit"),
        *("weibull.R", "qchisq(confidence_level, 1)", "3.8415", "shape_interval"),
    ),
    "the smoothing": (Fit("twelve", "hazard"), "hazard.R", "1 / 100", "1 / 101", "hazard"),
    "the windows": (
        Stretches("early-failures"),
        *("stretches.R", "ceiling(size / 6)", "ceiling(size / 2)", "statistic"),
    ),
    "the cells' prior": (Shape("life-table"), "cells.R", "= 0.01", "= 0.011", "statistic"),
    "the error of b": (Shape("sites"), "cells.R", "z / spread", "z", "statistic"),
    "the guard for ties": (
        Shape("tied-bathtub"),
        *("assess.R", "shape_pvalues(guarded,", "shape_pvalues(statistic,", "adjusted_pvalue"),
    ),
    "a low start": (
        Stretches("weeks-low-start", simulated=False),
        *("grid.R", "6 * second^2", "-1", "statistic"),
    ),
    "the leavers": (
        one("K1", "batches-sold", method="auto"),
        "grid.R",
        "2 * sqrt(sum",
        "2.001 * sqrt(sum",
        "z",
    ),
    "the shortened intervals": (
        Fit("weeks-steep", "weibull_fit"),
        *("weibull.R", "* bias, 1)^2", "* bias, 1)", "shape_interval"),
    ),
    "the last repair": (
        Log("few-systems", samples.load("few-systems")),
        *("repairs.R", "if (system$open)", "if (TRUE)", "laplace_z"),
    ),
    "a late watch's first gap": (
        Log("late-regular", samples.load("late-regular")),
        *("repairs.R", "fresh = new || any(marks)", "fresh = TRUE", "z"),
    ),
    "the error of the exponent": (
        Log("late-log", samples.load("late-log"), options={"assume": "poisson"}),
        *("power-law.R", "if (fitted)", "if (FALSE)", "time_between_repairs_interval"),
    ),
    "the failure that marks the start": (
        Dated("records-late", samples.load("records-late")),
        *("calendar.R", "failed & end > from", "failed & end >= from", "upper"),
    ),
    "half a year": (
        Dated("years", samples.load("years")),
        *("calendar.R", "end + step / 2", "end + step / 2.001", "lower"),
    ),
    "the cohorts": (
        Dated("dated", samples.load("dated"), "rivals"),
        *("calendar.R", "watch$time - watch$entry, 1:5", "watch$failed + 0, 1:5", "rivals.pvalue"),
    ),
    "the slack": (CENSORED_PAIR, "matching.R", " * left / stage", "", "pvalue"),
    "the ranks' ties": (
        Groups(("twelve", "tied")),
        *("comparison.R", " * (y - d) / (y - 1)", "", "pairs.z"),
    ),
    "the shared stage": (
        Groups(("life-table", "wear-out")),
        *("comparison.R", "0.9 * max", "0.7 * max", "pairs.z"),
    ),
    "the forecast": (FORECAST, "laws.R", "(age + span)", "(age + 1.001 * span)", "expected"),
    "the forecast's draws": (
        FORECAST,
        "laws.R",
        "centre + solve",
        "centre + 0 * solve",
        "interval",
    ),
    "the discount": (
        Fit("twelve", "replacement_age", COSTS | {"discount_rate": 0.05}),
        *("weibull-replacement.R", " + planned_cost * rate", "", "age"),
    ),
}


@pytest.mark.parametrize("what", SPOILS)
def test_a_spoiled_reference(spoil_r, what):
    batch, file, right, wrong, quantity = SPOILS[what]
    assert faulty(batch) == set()
    spoil_r(file, right, wrong)
    assert quantity in faulty(batch)
