"""The size of a verdict, and words that fit it."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import wearout as wo

QUICK = {"n_resamples": 199}


def ideal(law, n):
    return law.ppf((np.arange(n) + 0.5) / n)


def test_the_shape_is_the_weibull_fits_at_the_verdicts_level():
    lives = ideal(stats.weibull_min(2), 100)
    found, fit = wo.assess(lives, level=0.1, **QUICK), wo.weibull_fit(lives, confidence_level=0.9)
    assert (found.weibull_shape, found.weibull_shape_interval) == (fit.shape, fit.shape_interval)
    assert "(90% interval" in found.summary
    assert "rises about 2-fold each time the age doubles" in found.summary
    assert "may pay" in found.summary


@pytest.mark.parametrize(("shape", "verdict"), [(1.04, "wear-out"), (0.96, "early-failures")])
def test_a_slight_trend_is_called_slight_and_draws_no_advice(shape, verdict):
    found = wo.assess(ideal(stats.weibull_min(shape), 20_000), **QUICK)
    assert (found.verdict, found.slight) == (verdict, True)
    assert "point to slight" in found.summary
    assert not any(word in found.summary.lower() for word in ("replac", "burn-in"))


def test_a_steep_last_phase_is_not_slight_though_the_shape_is_near_one():
    lives = ideal(stats.expon, 5000)
    found = wo.assess(np.where(lives > 3.5, 3.5 + (lives - 3.5) / 20, lives), **QUICK)
    assert found.weibull_shape == pytest.approx(1, abs=0.08)
    assert (found.verdict, found.slight) == ("wear-out", False)
    assert "The smoothed hazard rises" in found.summary


def test_six_failures_and_six_thousand_read_differently():
    few, many = (wo.assess(ideal(stats.expon, n), **QUICK) for n in (6, 6000))
    assert few.verdict == many.verdict == "no-evidence"
    assert "leaves room for wear-out or" in few.summary.replace("strong ", "")
    assert "from 0.98 to 1.02 are plausible" in many.summary
    assert "leaves room" not in many.summary
    assert not many.slight


def test_a_turn_is_measured_on_the_hazard_not_by_the_shape():
    gbsg2 = wo.datasets.load("gbsg2")
    summary = wo.assess(gbsg2["time"], gbsg2["event"], n_resamples=999).summary
    assert "to the turn, and falls" in summary
    assert "but no Weibull can turn" in summary


def test_data_without_a_weibull_fit_still_get_a_verdict():
    found = wo.assess([5.0] * 12, resolution=0, **QUICK)
    assert (found.verdict, found.weibull_shape, found.rises) == ("wear-out", None, [])
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False)) == found.to_dict()


@pytest.fixture(scope="module")
def sites():
    site = np.tile(["north", "east", "west"], 100)
    rates = np.tile([1, 3, 9], 100)
    return pd.DataFrame({"time": np.random.default_rng(0).exponential(1 / rates), "site": site})


def test_pooled_groups_draw_advice_that_works(sites):
    pooled = wo.assess(wo.read(sites), **QUICK)
    assert pooled.verdict == "early-failures"
    assert 'adjust="site"' in pooled.notes[-1]
    adjusted = wo.assess(wo.read(sites, adjust="site"), **QUICK)
    assert adjusted.verdict == "no-evidence"
    assert adjusted.summary.startswith("Allowing for site, at the 5% level")
    assert "adjust=" not in " ".join(adjusted.notes)


def test_rate_ratios_are_printed_kept_and_at_the_verdicts_level(sites):
    data = wo.read(sites, adjust="site")
    found, looser = (wo.assess(data, level=level, **QUICK) for level in (0.05, 0.2))
    assert found.rate_ratios[0].lower < looser.rate_ratios[0].lower
    assert str(found.rate_ratios[0]) in str(found)
    assert found.to_dict()["rate_ratios"][0]["ratio"] == found.rate_ratios[0].ratio


def test_a_copy_can_be_hashed_and_still_draws_itself():
    found = wo.assess(ideal(stats.weibull_min(2), 100), **QUICK)
    copy = pickle.loads(pickle.dumps(found))
    assert hash(copy) == hash(found)
    ax = Figure().add_subplot()
    assert copy.plot(ax) is ax
    assert ax.get_title("left") == "Verdict: wear-out"
    assert any("rises" in text.get_text() for text in ax.get_legend().get_texts())
