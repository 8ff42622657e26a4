"""The forecast with dates, exits and an age limit, and its backtest."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import wearout as wo


def lives(n=1500, rate=0.1, change=2017.0, factor=1.0):
    """Starts over 2010 to 2020, and failures at a constant rate that is multiplied from a date."""
    rng = np.random.default_rng(0)
    start = rng.uniform(2010, 2020, n)
    end = start + rng.exponential(1 / rate, n)
    since = np.maximum(start, change)
    return start, np.where(end > since, since + (end - since) / factor, end)


def watched(start, end, as_of=2020.0, **options):
    is_in = start <= as_of
    return wo.Lifetimes.from_dates(
        start[is_in], np.where(end <= as_of, end, np.nan)[is_in], as_of=as_of, **options
    )


@pytest.mark.parametrize("records", ["exact", "late", "whole years"])
def test_the_rate_is_that_of_the_present(records):
    start, end = lives(6000, factor=2)
    if records == "late":
        data = watched(start[end > 2014], end[end > 2014], records_from=2014.0)
    else:
        data = watched(start, end) if records == "exact" else watched(start // 1, end // 1, 2019)
    ahead = wo.forecast(data, horizon=1)
    assert ahead.expected == pytest.approx(np.sum(end > 2020) * -np.expm1(-0.2), rel=0.1)
    assert ahead.calendar_matters


def test_a_covariate_that_drifts_with_the_date_keeps_its_own_effect():
    start, _ = lives(4000)
    is_new = np.random.default_rng(1).uniform(2010, 2020, 4000) < start
    rates = np.where(is_new, 0.05, 0.15)
    _, end = lives(4000, rates, factor=3)
    ahead = wo.forecast(watched(start, end, covariates={"new": is_new * 1.0}), horizon=0.1)
    old, new = (ahead.probabilities[is_new[ahead.ids] == flag].mean() for flag in (False, True))
    assert old / new == pytest.approx(3, rel=0.15)


def test_without_the_calendar_the_result_is_that_of_the_ages():
    data = watched(*lives(400))
    plain = wo.forecast(data.durations, data.event_observed, horizon=1)
    for ahead in (
        wo.forecast(data, horizon=1, calendar=False),
        wo.forecast(watched(*lives(400), calendar=False), horizon=1),
    ):
        assert (ahead.expected, ahead.interval) == (pytest.approx(plain.expected), plain.interval)


def test_a_season_is_continued_from_whole_months():
    rng, months = np.random.default_rng(0), pd.period_range("2015-01", "2019-12", freq="M")
    chances = np.where(months.month.isin([12, 1, 2]), 0.03, 0.005)
    start = rng.integers(0, 60, 3000)
    fails = (rng.random((3000, 60)) < chances) & (np.arange(60) >= start[:, None])
    end = pd.Series(months[fails.argmax(axis=1)]).where(fails.any(axis=1))
    data = wo.Lifetimes.from_dates(pd.Series(months[start]), end, as_of=months[-1])
    expected = wo.forecast(data, horizon=365).by_period()["expected"]
    assert expected[0] > 4 * expected[5] < expected[11]


def leavers(n=4000):
    """Failures at the rate 0.1 and exits at 0.4: the start, the end, and which failed or run."""
    start, failure = lives(n)
    end = np.minimum(failure, start + np.random.default_rng(1).exponential(2.5, n))
    return start, end.clip(max=2020), (end == failure) & (end < 2020), end >= 2020


@pytest.mark.parametrize("has_dates", [True, False])
def test_exits_compete_with_failures(has_dates):
    start, end, failed, running = leavers()
    if has_dates:
        data = wo.Lifetimes.from_dates(start, end, failed)
    else:
        data = wo.Lifetimes(end - start, failed, running=running)
    ahead, alone = (wo.forecast(data, horizon=2, exits=flag) for flag in (True, False))
    assert ahead.n_running == alone.n_running == running.sum()
    assert alone.interval[0] < running.sum() * -np.expm1(-0.2) < alone.interval[1]
    incidence = 0.1 / 0.5 * -np.expm1(-1.0)
    assert ahead.expected / alone.expected == pytest.approx(incidence / -np.expm1(-0.2), rel=0.04)
    assert "leaving for other reasons" in ahead.summary
    assert "leaving for other reasons" not in alone.summary


def test_nothing_fails_past_the_age_limit_and_units_at_it_are_no_exits():
    start, end = lives(3000)
    end[end > start + 2] = np.inf
    ahead = wo.forecast(watched(start, end, max_age=2), horizon=5)
    ages = 2020 - start[(end > 2020) & (start > 2018)]
    assert ahead.n_running == len(ages)
    assert ahead.expected == pytest.approx(-np.expm1(-0.1 * (2 - ages)).sum(), rel=0.15)
    assert ahead.by_period()["end"].iloc[:-1].max() <= 2
    assert (ahead.share_beyond, "leaving" in ahead.summary) == (0, False)
    with pytest.warns(wo.WearoutWarning, match="Failures stop at age 2"):
        assert wo.forecast(watched(start, end), horizon=5).expected == pytest.approx(ahead.expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_age": 4}, "has reached max_age=4"),
        ({"running": [0] * 6}, "No unit is still in service"),
    ],
)
def test_a_fleet_with_nobody_to_forecast_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        wo.forecast([1.1, 2.3, 3.2, 3.7, 5, 6], [1, 1, 1, 1, 0, 0], horizon=1, **options)


@pytest.fixture(scope="module")
def shocked():
    """A fleet whose rate was multiplied by eight two years ago, and its forecast by a Weibull."""
    start, end = lives(rate=0.03, change=2018.0, factor=8)
    with pytest.warns(wo.WearoutWarning):
        return start, end, wo.forecast(watched(start, end), horizon=1, model="weibull")


def test_the_backtest_knows_only_what_was_known_then():
    start, end = lives(500)
    rows = wo.forecast(watched(start, end), horizon=2).backtest()
    assert list(rows) == ["date", "expected", "lower", "upper", "actual"]
    assert_allclose(rows["date"], [2012, 2014, 2016, 2018])
    counts = [np.sum((start <= d) & (d < end) & (end <= d + 2)) for d in rows["date"]]
    assert rows["actual"].tolist() == counts
    then = wo.forecast(watched(start, end, 2016.0), horizon=2)
    assert rows["expected"][2] == pytest.approx(then.expected, rel=0.002)


def test_a_record_of_misses_is_said_first(shocked):
    ahead = pickle.loads(pickle.dumps(shocked[2]))
    record = "The actual count lay in the interval in 2 of 4 earlier forecasts"
    assert ahead.summary.startswith(f"{record}, so do not rely on this one.")
    record = json.loads(json.dumps(ahead.to_dict()))["backtest"]
    assert record == ahead.backtest().to_dict("records")
    (marks,) = ahead._plot_backtest(Figure().add_subplot()).lines
    assert marks.get_ydata().tolist() == [row["actual"] for row in record]


def test_whole_years_are_backtested_in_whole_years():
    start, end = (each // 1 for each in lives(600))
    ahead = wo.forecast(watched(start, end, 2019), horizon=0.5, model="weibull")
    counts = [np.sum((start < year) & (end == year)) for year in range(2016, 2020)]
    assert ahead.backtest()["actual"].tolist() == counts
    assert "earlier forecasts for 1 " in ahead.summary


def test_a_backtest_needs_dates_and_enough_of_them():
    data = watched(*lives(200))
    with pytest.raises(ValueError, match="needs each unit's dates"):
        wo.forecast(data.durations, data.event_observed, horizon=1, model="weibull").backtest()
    with pytest.warns(wo.WearoutWarning, match="do not reach"):
        far = wo.forecast(data, horizon=30, model="weibull")
    assert far.backtest().empty
    assert "too short" in far.summary


def test_units_are_ranked_only_where_their_risks_differ():
    rng = np.random.default_rng(0)
    ages, draws = rng.uniform(0, 10, 600), rng.standard_exponential(600)
    level, rising = (
        wo.forecast(np.minimum(life, ages), life <= ages, horizon=1).to_dict()
        for life in (10 * draws, 10 * draws**0.5)
    )
    assert (level["risks_differ"], level["riskiest"]) == (False, [])
    assert (rising["risks_differ"], len(rising["riskiest"])) == (True, 10)


def test_thin_periods_are_merged_unless_their_number_was_given():
    data = watched(*lives(300), calendar=False)
    merged, asked = (wo.forecast(data, horizon=0.2, periods=n).by_period() for n in (None, 10))
    assert asked["expected"].max() < 1 <= merged["expected"].min()
    assert 1 < len(merged) < len(asked) == 10
    assert merged["expected"].sum() == pytest.approx(asked["expected"].sum())
    assert [0, *merged["end"]] == [*merged["start"], 0.2]


def test_blank_ids_are_not_one_unit():
    start, end = lives(300)
    data = watched(start[end > 2014], end[end > 2014], records_from=2014.0)
    ahead = wo.forecast(data._with(_ids=np.full(data.n, "", object)), horizon=1, model="weibull")
    assert ahead.n_running == data.n - data.n_events


def test_rows_that_fail_whole_are_as_uncertain_as_single_units():
    single, batched = (
        wo.forecast(watched(*lives(500), weights=np.full(500, count)), horizon=1)
        for count in (1, 50)
    )
    assert batched.expected == pytest.approx(50 * single.expected, rel=0.02)
    assert_allclose(batched.interval, 50 * np.array(single.interval), atol=100)


def test_exits_at_one_age_give_no_rate():
    start, end = lives(300)
    left, weights = np.flatnonzero((end > 2020) & (start < 2015))[0], np.ones(300)
    failed, end = end < 2020, end.clip(max=2020)
    end[left], weights[left] = 2016, 9
    ahead = wo.forecast(wo.Lifetimes.from_dates(start, end, failed, weights=weights), horizon=1)
    assert "exits are too few" in " ".join(ahead.notes)


def test_exits_that_may_be_late_reports_are_doubted():
    start, end = lives(500)
    last = np.maximum(
        2020 - 0.1 * np.random.default_rng(1).random(500) * (start % 0.1 < 0.03), start
    )
    data = wo.Lifetimes.from_dates(start, np.minimum(end, last), end < last)
    with pytest.warns(wo.WearoutWarning, match="had not reported yet"):
        wo.forecast(data, horizon=1, exits=False)


def test_a_few_that_remain_of_a_quick_turnover_are_all_that_run():
    rng = np.random.default_rng(0)
    start, stays = rng.integers(0, 2000, 4000), rng.geometric(1 / 20, 4000)
    end, failed = np.minimum(start + stays, 2000), rng.random(4000) < 0.3
    days = (np.datetime64("2015-01-01") + each for each in (start, end))
    data = wo.Lifetimes.from_dates(*days, failed & (end < 2000))
    ahead = wo.forecast(data, horizon=30, model="weibull", exits=False)
    assert ahead.n_running == np.sum(end == 2000)
