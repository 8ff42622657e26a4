"""Each side against figures that neither produced, so that they cannot be wrong together."""

import ast

import pytest

import wearout
from validation.parity import samples, session
from validation.parity.batch import package_values, reference_cases
from validation.parity.one_sample import OneSample, Twin

TWELVE = samples.figures("twelve-units")
PACKAGES = samples.figures("r-package-values")


@pytest.fixture(params=["python", "r"])
def run(request):
    """Run one test on the side under trial."""

    def on_one_side(sample_name, twin, censoring="auto", method="asymptotic"):
        batch = OneSample(sample_name, samples.load(sample_name), [twin], censoring, method)
        (case,) = reference_cases(batch, 99)
        return case.expected if request.param == "r" else package_values(batch, [case])[case.id]

    return on_one_side


def twin_for(label):
    """Turn a label such as "L1(1.5, 3.42)" into a statistic."""
    if label == "rimrl":
        return Twin("Kattumannil")
    if label == "idmrl(turning_point=2.2)":
        return Twin("NaLee", {"turning_point": 2.2})
    call = ast.parse(label, mode="eval").body
    statistic = getattr(wearout.statistics, call.func.id)(*map(ast.literal_eval, call.args))
    return Twin(call.func.id, statistic.parameters)


@pytest.mark.parametrize(
    ("table", "sample", "censoring", "method", "quantity"),
    [
        ("all_failures", "twelve", "auto", "asymptotic", "statistic"),
        ("kaplan-meier", "twelve-censored", "kaplan-meier", "asymptotic", "statistic"),
        ("spacings", "twelve-censored", "spacings", "asymptotic", "statistic"),
        ("exact_pvalues_all_failures", "twelve", "auto", "exact", "pvalue"),
        ("exact_pvalues_spacings", "twelve-censored", "spacings", "exact", "pvalue"),
    ],
)
def test_twelve_units(run, table, sample, censoring, method, quantity):
    found = {k: run(sample, twin_for(k), censoring, method)[quantity] for k in TWELVE[table]}
    assert found == pytest.approx(TWELVE[table], rel=1e-9, abs=0)


def test_what_nsm3_and_exptest_print(run):
    def exact(name):
        return run("twelve", Twin(name), method="exact")

    nbu = run("twelve", Twin("HollanderProschanNBU"))
    tau = PACKAGES["turning_point"]
    trend = run("twelve", Twin("GuessHollanderProschan", {"turning_point": tau}))
    times = samples.load("twelve")["durations"]
    found = {
        "durations": times,
        "turning_point": trend["turning_point"],
        "epstein_exact_p_ifr": exact("Epstein")["pvalue"],
        "epstein_z": exact("Epstein")["z"],
        "klefsjo_ifr_z": exact("KlefsjoIFR")["z"],
        "klefsjo_ifr_exact_p": exact("KlefsjoIFR")["pvalue"],
        "klefsjo_ifra_z": exact("KlefsjoIFRA")["z"],
        "klefsjo_ifra_exact_p": exact("KlefsjoIFRA")["pvalue"],
        "hollander_proschan_nbu_count": nbu["statistic"],
        # Our z is positive towards NBU, and theirs grows with the count.
        "hollander_proschan_nbu_z": -nbu["z"],
        "hollander_proschan_dmrl_z": exact("HollanderProschanDMRL")["z"],
        # Theirs is not divided by the mean.
        "guess_hollander_proschan_T1": trend["statistic"] * sum(times) / len(times),
        "guess_hollander_proschan_z": trend["z"],
        "gini": 0.5 - exact("Kattumannil")["statistic"],
        "deshpande_b_0.44": run("twelve", Twin("Deshpande", {"b": 0.44}))["statistic"],
        "kochar_z": exact("Kochar")["z"],
    }
    assert found.keys() == PACKAGES.keys() - {"about"}
    for name, value in found.items():
        assert value == pytest.approx(PACKAGES[name], rel=1e-9, abs=0), name


def test_r_builds_the_spacings_sample():
    internal = "environment(ageing_test)"
    found = session.call(
        f"function(...) {internal}$spacings_curve({internal}$make_sample(...))$time",
        **samples.for_r(samples.load("twelve-censored")),
    )
    assert found == pytest.approx(TWELVE["spacings_sample"], rel=1e-9)


def test_failures_leave_the_censoring_curve_first(run):
    # Times 1, 2, 2+, 3 have weights 1, 1, 0, 2. The kernel is 1/4, 0 and 3/4 on the pairs (1, 2),
    # (1, 3) and (2, 3), so Delta is (1/4 + 2 * 3/4) / 6, and the mean is (1 + 2 + 2 * 3) / 4.
    found = run("four-censored", Twin("Kattumannil"), "kaplan-meier")["statistic"]
    assert found == pytest.approx((7 / 24) / (9 / 4), rel=1e-12)


def test_r_gives_the_omnibus_values_of_exptest_and_ewgof():
    expected = samples.figures("omnibus-values")["statistics"]
    sample = samples.for_r(samples.load("twelve"))
    found = {
        name: session.call("exponentiality_test", statistic=name, n_resamples=1, **sample)
        for name in expected
    }
    assert {name: test["statistic"] for name, test in found.items()} == pytest.approx(
        expected, rel=1e-9
    )
