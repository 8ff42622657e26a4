"""Parameters, names and callable weights."""

import dataclasses
import math
import pickle

import numpy as np
import pytest

import wearout as wo
from tests.support import ALL, EVENTS, TIMES, close, each, figures, run
from wearout import statistics as st
from wearout.statistics._names import find


def test_the_catalogue_holds_every_exported_statistic():
    assert sorted(type(s).__name__ for s in wo.statistics.catalogue(omnibus=True)) == sorted(
        set(st.__all__) - {"Statistic", "catalogue"}
    )


def test_defaults():
    assert [r.statistic_name for r in wo.ageing_tests(TIMES, turning_point=2, n_resamples=9)] == [
        *("K1()", "L1(1, 1.95)", "M1(1)", "N2(1)", "P2(1, 1)", "Q1(3)"),
        *("Kattumannil()", "NaLee(2)"),
    ]


@each(ALL)
def test_a_statistic_is_frozen_and_survives_its_name_and_a_pickle(statistic):
    run(statistic, TIMES)
    assert find(str(statistic)) == find(type(statistic).__name__.lower()) == statistic
    assert pickle.loads(pickle.dumps(statistic)) == statistic
    with pytest.raises(dataclasses.FrozenInstanceError):
        statistic.direction = 0


def test_a_name_may_carry_parameters():
    assert find(" l1(1.5, beta=3.42)") == st.L1(1.5, 3.42)


@pytest.mark.parametrize(
    ("statistic", "error", "message"),
    [
        ("N9", ValueError, "'N9' is not known. Choose from .*N1"),
        ("N1(a)", ValueError, r"cannot be read. Write it like 'N1\(0\)'"),
        ("N1(1, 2)", ValueError, "cannot be read"),
        ("N1(-1)", ValueError, "N1's alpha must be above -0.5"),
        (st.K1(), ValueError, "tests for IFR, not NBUE. Pass it to ifr_test"),
        (3, TypeError, "statistic must be an object from wearout.statistics"),
    ],
)
def test_wrong_statistic(statistic, error, message):
    with pytest.raises(error, match=message):
        wo.nbue_test(TIMES, statistic=statistic)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (st.L1, "alpha", 0.9),
        (st.L1, "beta", 1),
        (st.L1, "alpha", lambda u: 1 - u),
        (st.L2, "rho", -1),
        (st.M1, "alpha", np.ones_like),
        (st.N1, "alpha", 20),
        (st.N2, "alpha", np.nan),
        (st.N2, "alpha", lambda u: u - 0.5),
        (st.P1, "alpha", -0.1),
        (st.P2, "beta", np.inf),
        (st.Q1, "k", 2.5),
        (st.Q2, "k", 1),
        (st.Q3, "alpha", 0),
        (st.Deshpande, "b", 1),
        (st.NaLee, "turning_point", 0),
    ],
)
def test_parameter_out_of_range(kind, name, value):
    with pytest.raises(ValueError, match=f"{name} must be"):
        kind(**{name: value})


@pytest.mark.parametrize("events", [None, EVENTS], ids=["complete", "censored"])
@pytest.mark.parametrize(
    ("kind", "exponent"),
    [
        *[(st.L1, 1.5), (st.M1, 2), (st.L2, 1), (st.L2, -0.5), (st.N1, 0.5), (st.N1, -0.25)],
        *[(st.N2, 0.5), (st.P1, 2)],
    ],
)
def test_a_callable_weight_equals_the_power(kind, exponent, events, no_fits):
    by_callable = run(kind(lambda u: u**exponent), TIMES, events)
    by_power = run(kind(exponent), TIMES, events)
    assert figures(by_callable) == close(figures(by_power))
    assert by_callable.null_value == close(by_power.null_value)


def test_a_weight_may_take_one_number_at_a_time():
    assert figures(run(st.N2(math.sqrt), TIMES)) == close(figures(run(st.N2(0.5), TIMES)))


def test_a_weight_may_jump():
    # The null value is the integral of psi(u) (1 - u).
    assert st.N2(lambda u: 1 if u > 0.3 else 0).null_value(12) == close(0.7**2 / 2)
