"""The forecast: its sums, who counts as running, and what it says of itself."""

import json
import pickle
from datetime import timedelta

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import wearout as wo


def fleet(n=600, rates=1.0):
    """Weibull(2) lifetimes of scale 10, at ages from 0 to 10."""
    rng = np.random.default_rng(0)
    lives, ages = 10 * np.sqrt(rng.standard_exponential(n) / rates), rng.uniform(0, 10, n)
    return np.minimum(lives, ages), lives <= ages


def test_each_chance_is_that_of_the_hazard_that_is_drawn():
    data = wo.Lifetimes(*fleet())
    ahead, curve = wo.forecast(data, horizon=1), wo.hazard(data)
    units = ahead.to_frame()
    assert list(units) == ["id", "age", "probability"]
    assert units["probability"].is_monotonic_decreasing
    assert_allclose(data.durations[units["id"]], units["age"])
    assert ahead.n_running == len(units) == data.n - data.n_events
    assert_allclose(
        [units["probability"].sum(), ahead.by_period()["expected"].sum()], ahead.expected
    )
    _, age, chance = units[units["age"] < 8].iloc[0]
    mean = curve(age + (np.arange(2000) + 0.5) / 2000).mean()
    assert chance == pytest.approx(-np.expm1(-mean), rel=1e-6)


def test_a_weibull_gives_each_unit_its_own_covariates():
    load, site = np.linspace(40, 60, 600), np.tile(["a", "b", "c"], 200)
    times, failed = fleet(rates=np.exp((load - 50) / 10 + (site == "b")))
    times[:3], failed[:3] = 0, False  # New units, which the fit leaves out.
    data = wo.Lifetimes(times, failed, covariates={"load": load, "site": site})
    ahead, fit = wo.forecast(data, horizon=1, model="weibull"), wo.weibull_fit(data)
    logs = np.c_[site == "b", site == "c", load] @ np.log([r.ratio for r in fit.hazard_ratios])
    gathered = ((times + 1) / fit.scale) ** fit.shape - (times / fit.scale) ** fit.shape
    chances = -np.expm1(-np.exp(logs - logs[3:].mean()) * gathered)
    assert {0, 1, 2} <= set(ahead.ids)
    assert_allclose(ahead.probabilities, chances[ahead.ids])
    assert wo.forecast(data, horizon=1).expected == pytest.approx(ahead.expected, rel=0.1)


@pytest.mark.parametrize("others", [["a"], ["a", "b"]])
def test_a_level_without_failures_is_not_promised_none(others):
    times, failed = fleet()
    site = np.resize(others, 600).astype(object)
    site[spared := np.flatnonzero(~failed & (times > 5))[:20]] = "new"
    with pytest.warns(wo.WearoutWarning, match=r"no rate for .* units \(20\)"):
        ahead = wo.forecast(wo.Lifetimes(times, failed, covariates={"site": site}), horizon=1)
    assert 0 < ahead.probabilities[np.isin(ahead.ids, spared)].max() < 0.05


def test_counts_equal_repeated_rows():
    times, failed = fleet(150)
    counts = np.arange(150) % 3 + 1
    options = {"horizon": 1, "resolution": 0}
    rows = wo.forecast(times, failed, weights=counts, **options)
    units = wo.forecast(times.repeat(counts), failed.repeat(counts), **options)
    assert rows.expected == pytest.approx(units.expected)
    assert_allclose(rows.interval, units.interval, atol=1)
    assert rows.to_frame()["count"].sum() == rows.n_running == units.n_running


def test_the_interval_is_binomial_if_the_fit_is_sure_and_wider_if_not():
    def ahead(n):
        lives = -np.log1p(-(np.arange(n) + 0.5) / n)
        rows = np.r_[lives, 0], np.r_[np.ones(n), 0]
        return wo.forecast(*rows, weights=np.r_[np.ones(n), 200], horizon=1, model="weibull")

    lower, upper = stats.binom(200, 1 - np.exp(-1)).interval(0.95)
    assert_allclose(ahead(20_000).interval, (lower, upper), atol=1)
    assert np.ptp(ahead(40).interval) > 1.5 * (upper - lower)


@pytest.mark.parametrize("kind", ["late entry", "grid", "intervals"])
def test_other_kinds_of_data_give_the_true_mean(kind):
    times, failed = fleet(20_000)
    ages = times[~failed]
    if kind == "late entry":
        data = wo.Lifetimes(times[times > 2], failed[times > 2], entry=np.full(sum(times > 2), 2))
        ages = ages[ages > 2]
    elif kind == "grid":
        data = wo.Lifetimes(np.floor(2 * times) / 2, failed, resolution=0.5, rounding="all-down")
    else:
        lower = np.where(failed, np.floor(10 * times) / 10, times)
        data = wo.Lifetimes.from_intervals(lower, np.where(failed, lower + 0.1, np.inf))
    truth = -np.expm1((ages**2 - (ages + 0.5) ** 2) / 100).sum()
    assert wo.forecast(data, horizon=0.5).expected == pytest.approx(truth, rel=0.04)


def test_ages_past_the_data_and_a_wrong_weibull_are_warned_of():
    lives = np.random.default_rng(0).weibull(2, 300)
    with pytest.warns(wo.WearoutWarning, match="100% of the forecast lies at ages"):
        assert wo.forecast(np.minimum(lives, 1), lives < 1, horizon=0.1).share_beyond == 1
    times, failed = fleet()
    times[:60], failed[:60] = np.linspace(0.001, 0.05, 60), True
    with pytest.warns(wo.WearoutWarning, match="contradict a Weibull"):
        wo.forecast(times, failed, horizon=1, model="weibull", max_age=np.inf)


def dated(later_rate=1.0):
    rng = np.random.default_rng(0)
    start = rng.integers(0, 4000, 800)
    lives = np.ceil(3000 * rng.weibull(2, 800) / np.where(start > 2000, later_rate, 1))
    end = np.minimum(start + lives, 4000).astype(int)
    return np.datetime64("2010-01-01") + start, np.datetime64("2010-01-01") + end, end < 4000


def test_units_that_left_before_the_records_closed_are_not_forecast():
    start, end, failed = dated()
    left = np.flatnonzero(~failed & (end - start > 600))[:20]
    end[left] -= 500
    ahead = wo.forecast(wo.Lifetimes.from_dates(start, end, failed), horizon=timedelta(90))
    assert set(ahead.ids) == set(np.flatnonzero(~failed)) - set(left)
    assert "20 in all, are taken to have left" in " ".join(ahead.notes)
    assert (ahead.horizon, ahead.calendar_matters) == (90, False)


def test_scattered_last_sightings_are_not_taken_for_removals():
    start, end, failed = dated()
    end = np.where(failed, end, np.maximum(end - np.arange(800) % 20, start))
    with pytest.warns(wo.WearoutWarning, match="last seen on dates from"):
        ahead = wo.forecast(wo.Lifetimes.from_dates(start, end, failed), horizon=90)
    assert ahead.n_running == sum(~failed)


@pytest.mark.parametrize("options", [{"calendar": False}, {"model": "weibull"}])
def test_pooling_a_calendar_that_matters_is_warned_of(options):
    data = wo.Lifetimes.from_dates(*dated(2.0))
    with pytest.warns(wo.WearoutWarning, match="differs with the start or the date"):
        assert wo.forecast(data, horizon=90, **options).calendar_matters


def test_only_the_last_spell_of_a_unit_is_forecast_under_its_id():
    times, failed = fleet(200)
    data = wo.Lifetimes(
        np.r_[times / 2, times], np.r_[0 * failed, failed], entry=np.r_[0 * times, times / 2]
    )
    ids = np.array([f"{i:03d}" for i in range(200)], object)
    ahead = wo.forecast(data._with(_ids=np.tile(ids, 2)), horizon=1)
    assert sorted(ahead.ids) == list(ids[~failed])


def test_the_result_prints_draws_and_travels():
    ahead = pickle.loads(pickle.dumps(wo.forecast(*fleet(), horizon=1, periods=4)))
    assert "not replaced" in ahead.summary
    assert len(json.loads(json.dumps(ahead.to_dict()))["periods"]) == 4
    assert len(ahead.plot(Figure().add_subplot()).patches) == 4
    scaled = wo.forecast(fleet()[0] * 1e200, fleet()[1], horizon=1e200, periods=4)
    assert scaled.expected == pytest.approx(ahead.expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": 0}, "horizon must be"),
        ({"horizon": 1, "model": "gamma"}, "model must be"),
        ({"horizon": 1, "periods": 0}, "periods must be"),
        ({"horizon": 1, "event_observed": None}, "nothing to forecast"),
    ],
)
def test_bad_input_is_refused(options, message):
    times, failed = fleet()
    with pytest.raises(ValueError, match=message):
        wo.forecast(times, **{"event_observed": failed} | options)


def test_units_that_start_after_the_records_stop_leave_the_rest_in_service():
    start = np.repeat(np.arange(2010, 2021) + 0.3, 100)
    end = start + np.random.default_rng(0).exponential(8, len(start))
    end[end > 2017.9] = np.nan
    with pytest.warns(wo.WearoutWarning, match="taken to stop"):
        data = wo.Lifetimes.from_dates(start, end, as_of=2021.5)
    assert wo.forecast(data, horizon=1).n_running == np.isnan(end).sum()


@pytest.mark.parametrize(("horizon", "is_noted"), [(0.5, True), (2, False)])
def test_a_horizon_inside_the_inspection_gaps_is_noted(horizon, is_noted):
    lower, upper = [0, 1, 2, 3, 1, 4], [1, 2, 3, 4, np.inf, np.inf]
    data = wo.Lifetimes.from_intervals(lower, upper, weights=[30, 30, 20, 10, 200, 5])
    notes = " ".join(wo.forecast(data, horizon=horizon).notes)
    assert ("only the mean risk" in notes) == is_noted
