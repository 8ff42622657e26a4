"""The test of a common trend, and the p-values adjusted across groups."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import wearout
from validation.exchange.answers import doubts_ignored
from validation.parity import session
from validation.parity.repairs import LOGS
from validation.parity.samples import for_r, load
from wearout._assess.across_groups import AcrossGroups

COMMON = """function(...) {{
  found <- {}(...)
  list(p = if (is.na(found$p.value)) -1 else found$p.value, differ = as.numeric(found$differ),
       worsening = paste(found$worsening, collapse = ","),
       improving = paste(found$improving, collapse = ","))
}}"""


def mixed(seed, exponents, repairs):
    ages = np.random.default_rng(seed).random((len(exponents), repairs))
    ages = np.sort(ages ** (1 / np.array(exponents))[:, None])
    unit = np.repeat([f"S{k}" for k in range(len(exponents))], repairs)
    return {"unit": unit.tolist(), "age": ages.ravel().tolist(), "event_observed": [1] * ages.size}


def agree(log):
    dated = all(1700 <= age <= 2100 for age in log["age"])
    code = COMMON.format(session.internal("common_trend"))
    theirs = session.call(code, **for_r(log), dated=dated)
    with doubts_ignored():
        ours = wearout.trend_test(**log)
    pvalue = -1 if ours.common_trend_pvalue is None else ours.common_trend_pvalue
    assert theirs["p"] == pytest.approx(pvalue, rel=1e-6, abs=0)
    assert bool(theirs["differ"]) == ours.systems_differ
    assert theirs["worsening"] == ",".join(ours.worsening)
    assert theirs["improving"] == ",".join(ours.improving)
    return ours


@pytest.mark.parametrize("name", LOGS)
def test_the_stored_logs(name):
    agree(load(name))


def test_a_clock_that_runs_away():
    log = pd.read_csv(Path(__file__).parents[2] / "tests/repairs/cases/sparse_poisson.csv")
    log["unit"] = "S" + log["unit"].astype(str)
    agree(log.rename(columns={"repaired": "event_observed"}).to_dict("list"))


@pytest.mark.parametrize(("shape", "latest_entry"), [(1, 0), (0.4, 0), (1, 30)])
def test_logs_so_small_that_the_clock_has_one_term(shape, latest_entry):
    rng = np.random.default_rng(0)
    for _ in range(15):
        entry = np.repeat(rng.uniform(0, latest_entry, 3), 6)
        ages = entry + rng.weibull(shape, (3, 6)).cumsum(axis=1).ravel()
        log = {**mixed(0, [1] * 3, 6), "age": ages.tolist(), "entry": entry.tolist()}
        assert agree(log).common_trend_pvalue is not None


def test_two_systems_that_differ():
    """The difference raises the design effect too, so only some of these logs show it."""
    logs = [mixed(seed, [0.5, 2.5], 60) for seed in range(8)]
    found = [agree(log) for log in logs]
    assert any(ours.worsening and ours.improving for ours in found)
    for log, ours in zip(logs, found, strict=True):
        has_law = session.call("trend_test", **for_r(log))["power_law"] is not None
        assert has_law == (ours.exponent is not None) == (not ours.systems_differ)


def test_many_systems_that_differ():
    ours = agree(mixed(0, [0.6, 1, 1, 2] * 3, 400))
    assert len(ours.worsening) > 1
    assert len(ours.improving) > 1


@pytest.mark.parametrize("shape", [0.5, 1, 3])
@pytest.mark.parametrize("step", [2**-20, 1 / 2])
def test_clustered_and_tied_repairs(shape, step):
    ages = np.random.default_rng(0).weibull(shape, (6, 30)).cumsum(axis=1)
    ages = step * np.ceil(ages ** np.linspace(0.8, 1.6, 6)[:, None] / step)
    log = {**mixed(0, [1] * 6, 30), "age": ages.ravel().tolist()}
    assert agree(log).common_trend_pvalue < 1


def test_adjusted_pvalues():
    p = np.array([0.001, 0.04, np.nan, 0.3, 1e-6, 0.012, 0.9])
    has_verdict = np.array([True, True, False, False, False, True, False])
    found = [
        None if np.isnan(each) else SimpleNamespace(pvalue=each, verdict=verdict)
        for each, verdict in zip(p, np.where(has_verdict, "wear-out", "no-evidence"), strict=True)
    ]
    ours = AcrossGroups.of(found, 0.05)
    code = "function(p, v) {{ p[is.nan(p)] <- NA; {}(p, v == 1) }}"
    code = code.format(session.internal("adjust_groups"))
    theirs = session.call(code, p=p, v=has_verdict.astype(float))
    expected = np.array(ours.adjusted_pvalues, float)
    assert np.array(theirs["adjusted"], float) == pytest.approx(expected, nan_ok=True)
    assert theirs["by_chance"] == pytest.approx(ours.verdicts_by_chance)
