"""Figures that were worked out apart from this package."""

import pytest

import wearout as wo
from tests.support import EVENTS, TIMES, TWELVE, case, run
from wearout import statistics as st
from wearout.statistics._names import find

DATA = {
    "all_failures": {},
    "kaplan-meier": {"event_observed": EVENTS, "censoring": "kaplan-meier"},
    "spacings": {"event_observed": EVENTS, "censoring": "spacings"},
}
R = case("r-package-values")


def agrees(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def named(name):
    return find(name.replace("idmrl", "NaLee"))


@pytest.mark.parametrize(("route", "name"), [(key, name) for key in DATA for name in TWELVE[key]])
def test_statistics_of_the_twelve_units(route, name):
    assert run(named(name), TIMES, **DATA[route]).statistic == agrees(TWELVE[route][name])


@pytest.mark.parametrize(
    ("route", "name"),
    [(key, name) for key in DATA for name in TWELVE.get(f"exact_pvalues_{key}", ())],
)
def test_exact_pvalues_of_the_twelve_units(route, name):
    result = run(named(name), TIMES, **DATA[route])
    assert result.method == "exact"
    assert result.pvalue == agrees(TWELVE[f"exact_pvalues_{route}"][name])


@pytest.mark.parametrize(
    ("key", "statistic", "field", "sign"),
    [
        ("epstein_exact_p_ifr", st.Epstein(), "pvalue", 1),
        ("epstein_z", st.Epstein(), "z", 1),
        ("klefsjo_ifr_z", st.KlefsjoIFR(), "z", 1),
        ("klefsjo_ifr_exact_p", st.KlefsjoIFR(), "pvalue", 1),
        ("klefsjo_ifra_z", st.KlefsjoIFRA(), "z", 1),
        ("klefsjo_ifra_exact_p", st.KlefsjoIFRA(), "pvalue", 1),
        ("hollander_proschan_nbu_count", st.HollanderProschanNBU(), "statistic", 1),
        # Few triples point to NBU, and our z is positive towards the class.
        ("hollander_proschan_nbu_z", st.HollanderProschanNBU(), "z", -1),
        ("hollander_proschan_dmrl_z", st.HollanderProschanDMRL(), "z", 1),
        ("guess_hollander_proschan_z", st.GuessHollanderProschan(R["turning_point"]), "z", 1),
        ("deshpande_b_0.44", st.Deshpande(0.44), "statistic", 1),
        ("kochar_z", st.Kochar(), "z", 1),
    ],
    ids=str,
)
def test_figures_of_the_r_packages(key, statistic, field, sign):
    assert getattr(run(statistic, R["durations"]), field) == agrees(sign * R[key])


def test_guess_statistic_is_that_of_r_over_the_mean():
    result = run(st.GuessHollanderProschan(R["turning_point"]), R["durations"])
    mean = sum(R["durations"]) / 12
    assert result.statistic * mean == agrees(R["guess_hollander_proschan_T1"])


def test_delta_is_one_half_minus_gini():
    assert 0.5 - wo.rimrl_test(R["durations"]).statistic == agrees(R["gini"])


def test_ties_give_the_z_that_nsm3_gives_once_they_are_jittered():
    x = [1, 2, 2, 3, 4, 4, 5, 7, 8, 8, 11, 15, 19, 30]
    found = wo.idmrl_test(x, statistic="GuessHollanderProschan", turning_point=4.5, resolution=0)
    assert found.z == pytest.approx(0.2425, abs=0.0005)
