import numpy as np
import pytest
from lifelines import WeibullAFTFitter
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import optimize, stats

import wearout as wo

DROP = stats.chi2.ppf(0.95, 1) / 2
# Exact, right-censored, left-censored and interval rows, some of them with late entry.
MIXED = {
    "lower": np.array([1.3, 2.9, 4.4, 5.0, 0.0, 2.0, 1.0, 3.5, 6.1]),
    "upper": np.array([1.3, 2.9, np.inf, np.inf, 2.5, 4.0, 3.0, 7.0, 6.1]),
    "entry": np.array([0, 1.0, 0, 2.0, 0, 0.5, 1.0, 0, 3.0]),
    "weights": np.array([1, 2, 3, 1, 2, 4, 1, 2, 1]),
}


def log_likelihood(shape, scale):
    law, (lower, upper, entry, weights) = stats.weibull_min(shape, scale=scale), MIXED.values()
    chances = np.where(lower == upper, law.pdf(upper.clip(max=9)), law.sf(lower) - law.sf(upper))
    return weights @ np.log(np.maximum(chances, 1e-300) / law.sf(entry))


def highest(function, bounds):
    options = {"xatol": 1e-8}
    return -optimize.minimize_scalar(lambda x: -function(x), bounds=bounds, options=options).fun


def test_the_fit_and_its_limits_are_those_of_the_likelihood():
    fit = wo.weibull_fit(wo.Lifetimes.from_intervals(**MIXED))
    peak = log_likelihood(fit.shape, fit.scale)
    assert highest(lambda k: log_likelihood(k, fit.scale), (0.5, 5)) == pytest.approx(peak)
    assert highest(lambda s: log_likelihood(fit.shape, s), (2, 9)) == pytest.approx(peak)
    for shape in fit.shape_interval:
        best = highest(lambda s, k=shape: log_likelihood(k, s), (2, 9))
        assert peak - best == pytest.approx(DROP)
    for share, ages in ((0.1, fit.life_interval(0.1)), (1 - np.exp(-1), fit.scale_interval)):
        gathered = -np.log1p(-share)
        for age in ages:
            best = highest(
                lambda k, a=age, h=gathered: log_likelihood(k, a / h ** (1 / k)), (0.5, 5)
            )
            assert peak - best == pytest.approx(DROP)
    assert_allclose(
        fit.life([0.1, 0.5]), stats.weibull_min.ppf([0.1, 0.5], fit.shape, 0, fit.scale)
    )
    assert fit.to_frame().iloc[3].tolist() == [0.1, fit.life(0.1), *fit.life_interval(0.1)]


def test_covariates_share_a_shape_and_the_scale_is_the_average_units():
    frame = wo.datasets.load("lung")[["time", "event"]].assign(x=np.arange(228) % 5)
    frame["time"] *= np.exp(0.2 * frame["x"])
    fit = wo.weibull_fit(wo.Lifetimes(frame["time"], frame["event"], covariates=frame[["x"]]))
    theirs = WeibullAFTFitter().fit(frame, "time", "event").params_
    slope, intercept = theirs["lambda_"][["x", "Intercept"]]
    assert fit.shape == pytest.approx(np.exp(theirs["rho_"].item()), rel=1e-4)
    assert fit.scale == pytest.approx(np.exp(intercept + slope * frame["x"].mean()), rel=1e-4)
    assert fit.hazard_ratios[0].ratio == pytest.approx(np.exp(-slope * fit.shape), rel=1e-4)
    assert "average covariates" in fit.summary
    assert "hazard ratio, x" in repr(fit)


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_a_change_of_unit_leaves_the_shape(unit):
    scaled = {key: value * (1 if key == "weights" else unit) for key, value in MIXED.items()}
    plain, fit = (wo.weibull_fit(wo.Lifetimes.from_intervals(**rows)) for rows in (MIXED, scaled))
    assert_allclose(fit.shape_interval, plain.shape_interval, rtol=1e-9)
    assert_allclose(np.divide(fit.life_interval(0.1), unit), plain.life_interval(0.1), rtol=1e-9)
    assert fit.fit_pvalue == pytest.approx(plain.fit_pvalue, rel=1e-6)


def test_a_third_that_ends_in_a_lull_gives_one_check_in_any_unit():
    # In this sample, rounding could put the third at either end of a lull, for a p of 0.18 or 0.22.
    ages = np.random.default_rng(88).weibull(1.5, 60)
    days, hours = (wo.weibull_fit(unit * ages).fit_pvalue for unit in (1, 24))
    assert hours == pytest.approx(days, rel=1e-9)


@pytest.mark.parametrize("shape", [0.3, 2, 3000])
def test_a_life_table_of_a_billion_units_gives_back_its_weibull(shape):
    edges = np.append(np.linspace(0, 2, 9) ** (1 / shape), np.inf)
    counts = np.rint(-1e9 * np.diff(np.exp(-(edges**shape))))
    fit = wo.weibull_fit(wo.Lifetimes.from_intervals(edges[:-1], edges[1:], weights=counts))
    assert (fit.shape, fit.scale) == pytest.approx((shape, 1), rel=1e-7)
    assert np.ptp(fit.shape_interval) / shape == pytest.approx(1.3e-4, rel=0.3)
    assert fit.fit_pvalue > 0.9


def test_whole_years_are_allowed_for_unless_they_are_called_exact():
    years = np.ceil(np.random.default_rng(0).exponential(3, 3000))
    lower, upper = wo.weibull_fit(years).shape_interval
    assert lower < 1 < upper
    assert "grid of step 1" in wo.weibull_fit(years).notes[0]
    assert wo.weibull_fit(years, resolution=0).shape_interval[0] > 1.2


def test_a_noticed_grid_is_fitted_as_its_note_says():
    hours = np.ceil(np.random.default_rng(0).weibull(2, 200) * 70)
    exact, told = (
        wo.weibull_fit(hours, resolution=0).shape,
        wo.weibull_fit(hours, rounding="up").shape,
    )
    assert "rounded up" in wo.weibull_fit(hours).notes[0]
    assert wo.weibull_fit(hours).shape == pytest.approx(told, rel=1e-9)
    assert told < 0.995 * exact


def test_a_failure_at_age_zero_came_before_the_first_age_recorded():
    times = [0, 0.713, 1.931, 2.377, 5.119]
    fit = wo.weibull_fit(times)
    same = wo.weibull_fit(wo.Lifetimes.from_intervals(times, [0.713, *times[1:]]))
    assert fit.shape_interval == pytest.approx(same.shape_interval)
    assert "before age 0.713" in fit.notes[0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ({"lower": [5, 5, 3], "upper": [5, 5, None]}, "one age.*Pass resolution=0"),
        ({"lower": [0, 4], "upper": [4, None], "weights": [9, 90]}, "at one age, 4"),
        ({"lower": [0, 9], "upper": [4, None], "weights": [9, 90]}, "shape falls to 0"),
        ({"lower": [0, 0, 1, 2], "upper": [1, 2, None, None], "weights": [9, 1, 1, 9]}, "to 0"),
    ],
)
def test_data_that_determine_no_shape_are_refused_by_name(rows, words):
    with pytest.raises(ValueError, match=words):
        wo.weibull_fit(wo.Lifetimes.from_intervals(**rows))


def test_exact_failures_at_the_last_age_have_an_unbounded_likelihood():
    with pytest.raises(ValueError, match="at age 5 and no unit outlived"):
        wo.weibull_fit([5, 5, 3], [1, 1, 0], resolution=0)


def test_a_limit_that_the_data_leave_open_is_zero():
    data = wo.Lifetimes.from_intervals([0, 0, 1, 2], [1, 2, None, None], weights=[4, 5, 6, 5])
    fit = wo.weibull_fit(data)
    assert fit.shape == pytest.approx(np.log2(np.log(0.5) / np.log(0.6)))
    assert (fit.shape_interval[0], fit.life_interval(0.1)[0]) == (0, 0)
    assert fit.fit_pvalue is None


def test_a_bathtub_contradicts_a_weibull_and_no_life_is_then_quoted():
    generator = np.random.default_rng(0)
    fit = wo.weibull_fit(np.minimum(4 * generator.weibull(0.5, 200), generator.weibull(4, 200)))
    assert fit.contradicted
    assert "the data contradict a Weibull" in fit.summary
    assert "10%" not in fit.summary


def test_a_percentage_is_not_taken_for_a_share():
    with pytest.raises(ValueError, match=r"0\.1 for the B10"):
        wo.weibull_fit([1.3, 2.9, 4.7]).life(10)


@pytest.mark.parametrize("entry", [None, 0.5])
def test_weibull_data_lie_on_the_line_of_the_probability_plot(entry):
    lives = stats.weibull_min.ppf(np.arange(0.5, 400) / 400, 2)
    lives = lives[lives > (entry or 0)]
    fit = wo.weibull_fit(lives, entry=entry and np.full(len(lives), entry))
    for line in fit.plot(Figure().add_subplot()).lines:
        ages, heights = line.get_xydata().T
        assert_allclose(heights, 2 * np.log(ages), atol=0.03)


def test_a_shape_that_any_open_reading_leaves_undetermined_is_refused():
    with pytest.raises(ValueError, match=r"shape.*rounded"):
        wo.weibull_fit([0, 1, 0, 1, 0, 1, 1], [1, 0, 0, 1, 0, 1, 1], resolution=1)
