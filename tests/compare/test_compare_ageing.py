import json
import math

import numpy as np
import pytest
from lifelines.statistics import logrank_test
from matplotlib.figure import Figure
from scipy import stats

import wearout as wo
from wearout._assess.report.page import write_report
from wearout._assess.report.section import Section
from wearout._compare.ranks import RiskRows
from wearout._compare.scores import log_rank_scores
from wearout._data.sample import Sample


def stopped(lives, end=2.5, **keywords):
    return wo.Lifetimes(np.minimum(lives, end), lives <= end, **keywords)


def quantiles(law, n):
    return law.ppf((np.arange(n) + 0.5) / n)


def inspected(lives, step=0.25, end=2.5):
    upper = np.ceil(lives / step) * step
    return wo.Lifetimes.from_intervals(
        np.minimum(upper - step, end), np.where(upper <= end, upper, np.inf)
    )


def weibulls(*shapes_and_scales, n=300, record=stopped):
    laws = (stats.weibull_min(shape, scale=scale) for shape, scale in shapes_and_scales)
    return {name: record(quantiles(law, n)) for name, law in zip("ABC", laws, strict=False)}


def test_the_first_score_is_the_log_rank_test():
    rng = np.random.default_rng(0)
    x, y = (stopped(np.ceil(20 * rng.weibull(2, 60)), 25) for _ in range(2))
    a, b = (RiskRows.of(Sample.of(each)) for each in (x, y))
    u, _, v = log_rank_scores(a.rows, b.rows, np.log([2 * b.unit / a.unit]))[:3, 0]
    expected = logrank_test(x.durations, 2 * y.durations, x.event_observed, y.event_observed)
    assert u * u / v == pytest.approx(expected.test_statistic)


@pytest.mark.parametrize("record", [stopped, inspected])
def test_only_the_group_with_another_shape_is_named(record):
    found = wo.compare_ageing(weibulls((1.5, 1), (3, 1.5), (1.5, 2), record=record))
    assert sorted(found.faster) == [("B", "A"), ("B", "C")]
    assert found.pvalue == found.pairs["pvalue"].min() < 1e-4
    assert found.pairs["scale_ratio"][1] == pytest.approx(0.5, rel=0.03)
    assert found.to_frame()["shape"].tolist() == pytest.approx([1.5, 3, 1.5], rel=0.03)
    assert "'B' ages faster than 'A'" in found.summary
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["groups"] == ["A", "B", "C"]


def test_pairs_are_adjusted_by_holms_method():
    pairs = wo.compare_ageing(weibulls((1.5, 1), (1.7, 1), (2.1, 1))).pairs.sort_values("pvalue")
    raw = 2 * stats.norm.sf(pairs["z"].abs())
    assert pairs["pvalue"].tolist() == pytest.approx(np.maximum.accumulate(raw * [3, 2, 1]))


@pytest.mark.parametrize(("record", "n"), [(stopped, 5000), (inspected, 80)])
def test_equal_lognormals_are_not_told_apart_by_their_follow_up(record, n):
    lives = quantiles(stats.lognorm(0.8), n)
    found = wo.compare_ageing({"A": record(lives), "B": record(4 * lives)})
    assert found.to_frame()["shape"][1] > 1.3 * found.to_frame()["shape"][0]
    assert found.pvalue > 0.5


def test_the_order_the_units_and_the_counts_change_nothing():
    rng = np.random.default_rng(1)
    x, y = rng.weibull(2, 80), rng.weibull(1.2, 50)
    a, b = stopped(x, 1.3, weights=[2] * 80), stopped(y, entry=np.minimum(y / 2, 0.2))
    z = wo.compare_ageing({1: a, 2: b}).pairs["z"][0]
    other = stopped(np.tile(x, 2) * 1e200, 1.3e200)
    assert wo.compare_ageing({2: b, 1: other}).pairs["z"][0] == pytest.approx(-z)
    assert wo.compare_ageing({1: x, 2: 3 * x}).pvalue == pytest.approx(1)


def test_groups_seen_in_different_stages_of_life_are_not_compared():
    lives = quantiles(stats.weibull_min(3), 2000)
    old = lives[lives > 1]
    groups = {"young": stopped(lives, 0.5), "old": stopped(old, entry=np.ones(len(old)))}
    with pytest.warns(wo.WearoutWarning, match="share too little of their lives"):
        found = wo.compare_ageing(groups)
    assert math.isnan(found.pvalue)
    assert (found.faster, found.to_dict()["pvalue"]) == ([], None)
    assert "no sign that they age alike" in found.summary


def test_intervals_that_contradict_a_weibull_are_not_compared():
    lives = quantiles(stats.lognorm(0.8), 3000)
    with pytest.warns(wo.WearoutWarning, match="takes a Weibull"):
        assert not wo.compare_ageing({"A": inspected(lives), "B": inspected(2 * lives)}).faster


def test_no_evidence_is_not_claimed_for_pairs_that_were_not_compared():
    groups = weibulls((2, 1), (2, 2)) | {"C": inspected(quantiles(stats.lognorm(0.8), 3000))}
    with pytest.warns(wo.WearoutWarning, match="'A' with 'C', 'B' with 'C'"):
        assert "2 could not be compared" in wo.compare_ageing(groups).summary


def test_a_group_without_failures_is_left_out():
    groups = weibulls((1, 1), (3, 1)) | {"new": stopped(np.full(9, 3.0))}
    with pytest.warns(wo.WearoutWarning, match="'new' has 0 among 9 units.*left out"):
        assert wo.compare_ageing(groups).faster == [("B", "A")]


@pytest.mark.parametrize(
    ("groups", "error", "message"),
    [
        ([[1, 2], [3, 4]], TypeError, "must map labels"),
        ({"A": [1.1, 2.3]}, ValueError, "two or more"),
        ({"A": [1.1, 2.3], "B": [1]}, ValueError, "'B' has 1"),
        ({"A": [1.1, 2.3], "B": [1, -1]}, ValueError, "'B'.* has negative"),
        ({"A": [1.1, 2.3], "B": np.array([11, 237], "m8[D]")}, TypeError, "all be timedeltas"),
    ],
)
def test_refusals(groups, error, message):
    with pytest.raises(error, match=message):
        wo.compare_ageing(groups)


def test_equal_ageing_is_one_curve_and_labels_stay_text():
    groups = dict(zip(("_a", r"$\oops$"), weibulls((2, 1), (2, 2)).values(), strict=True))
    figure = Figure()
    ax = wo.compare_ageing(groups).plot(figure.add_subplot())
    figure.draw_without_rendering()
    labels = [text.get_text().split(" (")[0] for text in ax.get_legend().get_texts()]
    assert labels == list(groups)
    assert [np.interp(0.7, *line.get_data()) for line in ax.lines] == pytest.approx([1.4] * 2, 0.05)


def test_the_picture_gives_the_hazard_a_unit_beside_ages_in_years():
    lives = np.random.default_rng(0).weibull(2, (2, 100)) * 2000
    start = np.full(100, np.datetime64("2000-01-01"))
    ends = start + np.ceil(lives).astype("timedelta64[D]")
    groups = {
        name: wo.Lifetimes.from_dates(start, end) for name, end in zip("ab", ends, strict=True)
    }
    ax = wo.compare_ageing(groups).plot(Figure().add_subplot())
    assert ax.get_xlabel().endswith("(years)")
    assert ax.get_ylabel().endswith("% a year")
    assert ax.yaxis.get_major_formatter()(0.2 / 365.25) == "20"


def test_a_report_by_group_compares_them(tmp_path):
    groups = zip(("<b>", "B"), weibulls((3, 1), (1, 1), n=60).values(), strict=True)
    sections = [Section(name, wo.assess(data, n_resamples=199)) for name, data in groups]
    write_report(tmp_path / "page.html", sections, source=None)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;&#39; ages faster than &#39;B" in page
    assert "Plot: hazards on rescaled ages" in page
