import json

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout._assess.one_mode import one_mode
from wearout._cli import main

QUICK = {"n_resamples": 199}


@pytest.fixture(scope="module")
def units():
    surge, wear = np.random.default_rng(0).weibull([0.5, 4], (200, 2)).T * [[3], [1]]
    time = np.minimum(np.minimum(surge, wear), 1.2)
    cause = np.select([time == surge, time == wear], ["surge", "wear"], "")
    return pd.DataFrame({"time": time, "event": cause != "", "cause": cause})


def test_each_row_censors_the_other_modes(units):
    data = wo.Lifetimes(units["time"], units["event"], mode=units["cause"])
    table = wo.assess_modes(data, **QUICK).set_index("mode")
    assert table["verdict"].to_dict() == {"surge": "early-failures", "wear": "wear-out"}
    for mode, row in table.iterrows():
        alone = wo.assess(units["time"], units["cause"] == mode, **QUICK).to_frame().loc[0]
        pd.testing.assert_series_equal(row.drop("notes"), alone.drop("notes"), check_names=False)
    assert "assess_modes" in wo.assess(data, **QUICK).notes[-1]


def test_a_rare_mode_keeps_its_row(units):
    cause = units["cause"].copy()
    cause[units["event"].idxmax()] = "flood"
    with pytest.warns(wo.WearoutWarning, match="1 of 3 modes"):
        table = wo.assess_modes(wo.Lifetimes(units["time"], units["event"], mode=cause), **QUICK)
    assert table["verdict"].isna().tolist() == [True, False, False]


def inspected(units, step):
    lower = np.floor(units["time"] / step) * step
    upper = np.where(units["event"], lower + step, np.inf)
    return wo.Lifetimes.from_intervals(lower, upper, mode=units["cause"])


def test_other_modes_are_censored_at_both_ends_of_narrow_intervals(units):
    table = wo.assess_modes(inspected(units, 0.125), **QUICK)
    assert table["verdict"].tolist() == ["early-failures", "wear-out"]
    assert table["notes"].str.contains("at the two ends").all()


@pytest.mark.parametrize("shape", [0.5, 1, 4])
def test_a_constant_mode_shows_no_trend_whatever_the_other_does(shape):
    ages = np.linspace(0, 3, 20 * 5000 + 1)
    alive = np.exp(-ages / 2 - ages**shape)
    hazards = np.diff([ages / 2, ages**shape])
    shares = (-np.diff(alive) * hazards / hazards.sum(axis=0)).reshape(2, 20, -1).sum(axis=-1)
    ends = ages[::5000]
    data = wo.Lifetimes.from_intervals(
        [*ends[:-1], *ends[:-1], 3],
        [*ends[1:], *ends[1:], None],
        weights=np.rint(3000 * np.append(shares, alive[-1])),
        mode=["constant"] * 20 + ["other"] * 20 + [None],
    )
    alone = one_mode(data, "constant")
    assert (alone.n, alone.n_events) == (data.n, np.rint(3000 * shares[0]).sum())
    assert abs(wo.hnbue_test(alone).z) < 0.25


def test_wide_intervals_are_refused(units):
    with pytest.warns(wo.WearoutWarning, match="2 of 2 modes"):
        table = wo.assess_modes(inspected(units, 1.0), **QUICK)
    assert table["summary"].str.contains("too wide").all()


def test_data_without_modes_are_refused(units):
    with pytest.raises(ValueError, match="no failure modes"):
        wo.assess_modes(wo.Lifetimes(units["time"]))
    with pytest.raises(TypeError, match="must be a Lifetimes"):
        wo.assess_modes(units)


def test_the_command_gives_every_mode_in_every_group(units, tmp_path, capsys):
    units.assign(site=["a", "b"] * 100).to_csv(path := tmp_path / "units.csv", index=False)
    command = ["assess", str(path), "--mode", "cause", "--json", "--resamples", "199"]
    assert main(command) == 0
    records = json.loads(capsys.readouterr().out)
    assert [(each["mode"], each["verdict"]) for each in records] == [
        ("surge", "early-failures"),
        ("wear", "wear-out"),
    ]
    assert main([*command, "--group", "site"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert [each["group"] + each["mode"] for each in records] == [
        *("asurge", "awear", "bsurge", "bwear")
    ]
    assert sum(each["n_events"] for each in records) == units["event"].sum()
