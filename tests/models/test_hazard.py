import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import wearout as wo
from wearout._curves.likelihood import piecewise as piecewise
from wearout._data.prepared import prepare
from wearout._models.hazard.nodes import NodeTable


def evenly(n):
    """Unit exponential lifetimes with no noise, in a scattered order."""
    return np.random.default_rng(0).permutation(-np.log(np.arange(0.5, n) / n))


@pytest.mark.parametrize("end", [np.inf, 1.0])
def test_a_constant_hazard_is_level_to_both_ends(end):
    lives = evenly(1000)
    found = wo.hazard(np.minimum(lives, end), lives < end)
    assert (found.ages[0], found.ages[-1]) == (0, min(end, lives.max()))
    assert_allclose(found.hazard, 1, rtol=0.06)
    assert ((found.lower < 1) & (found.upper > 1)).all()
    assert_allclose(found.at_risk, (lives >= found.ages[:, None]).sum(axis=1))


def test_a_short_burst_of_infant_deaths_shows_beside_wear_out():
    found = wo.hazard(np.append(evenly(15) / 100, evenly(285) ** (1 / 3)))
    early, middle, late = found([0.002, 0.15, 1.0])
    assert (early, late) == pytest.approx((4.1, 3), rel=0.25)
    assert middle < 0.2


def kinds():
    lives, generator = evenly(4000) ** 0.5, np.random.default_rng(1)
    visits, x = generator.uniform(0, 2, 4000), generator.permutation(np.linspace(-2, 2, 4000))
    failed, entry = lives < visits, visits / 2
    yield wo.Lifetimes(np.hypot(entry, lives), entry=entry)
    yield wo.Lifetimes(np.ceil(lives * 4) / 4)
    yield wo.Lifetimes.from_intervals(visits * ~failed, np.where(failed, visits, np.inf))
    yield wo.Lifetimes(lives * np.exp(x / 2), covariates={"x": x + 7})


@pytest.mark.parametrize(
    "data", list(kinds()), ids=["entry", "grid", "one inspection", "covariates"]
)
def test_every_kind_of_data_gives_back_its_hazard(data):
    ages = np.array([0.4, 0.7, 1.0])
    assert_allclose(wo.hazard(data)(ages), 2 * ages, rtol=0.1)


def test_pooling_many_intervals_hardly_moves_the_curve(monkeypatch):
    data = list(kinds())[2]
    pooled = wo.hazard(data)
    monkeypatch.setattr(piecewise, "_MOST_INTERVALS", 10**6)
    apart = wo.hazard(data)
    assert 0 < np.abs(np.log(pooled.hazard / apart.hazard)).max() < 0.005


def test_the_likelihoods_derivatives_are_those_of_its_value():
    lower, upper = [1.3, 4.4, 0, 2, 1, 3.5, 6.1, 0.7], [1.3, None, 2.5, 4, 3, 7, 6.1, 0.7]
    entry, x = [0, 2, 0, 0.5, 1, 0, 3, 0], [0.3, -1, 2, 0.5, 0, 1, -2, -1]
    data = wo.Lifetimes.from_intervals(
        lower, upper, entry=entry, weights=[2] * 8, covariates={"x": x}
    )
    table = NodeTable(prepare(data).intervals[0])
    basis = table.log_ages(table.offset) ** np.arange(3)[:, None]
    point = np.array([0.2, 0.3, -0.1, 0.4])
    here = table.piecewise.likelihood(basis, point)
    for index, step in enumerate(1e-5 * np.eye(4)):
        up, down = (table.piecewise.likelihood(basis, point + s) for s in (step, -step))
        assert (up.value - down.value) / 2e-5 == pytest.approx(here.gradient[index], rel=1e-6)
        assert_allclose((down.gradient - up.gradient) / 2e-5, here.information[index], rtol=1e-6)


def test_counts_equal_repeated_rows_and_a_unit_only_rescales():
    times, failed, counts = np.array([2.1, 3.7, 5.3, 6.9, 9.7]), [1, 1, 0, 1, 1], [3, 1, 4, 2, 2]
    counted = wo.hazard(times, failed, weights=counts, resolution=0)
    repeated = wo.hazard(np.repeat(times * 1e-200, counts), np.repeat(failed, counts), resolution=0)
    units = [1e-200, 1e200, 1e200, 1e200, 1]
    assert_allclose(repeated.to_frame() / units, counted.to_frame(), rtol=1e-7)


def test_it_is_read_only_at_ages_that_were_watched():
    found = wo.hazard(1 + evenly(50), entry=np.ones(50))
    assert isinstance(found(2), float)
    assert_allclose(found(found.ages), found.hazard)
    for age in (0.5, 99):
        with pytest.raises(ValueError, match="outside the follow-up"):
            found(age)


def test_ages_with_nobody_at_risk_draw_a_warning():
    with pytest.warns(wo.WearoutWarning, match=r"No unit was at risk for 0\.21"):
        wo.hazard([101, 230, 523, 811], entry=[0, 0, 400, 400])


def test_ages_that_span_fifty_powers_of_ten_get_a_falling_hazard():
    found = wo.hazard([1e-53, 9e-35, 6e-6, 4e-4, 1.5])
    assert np.isfinite([found.lower, found.hazard, found.upper]).all()
    assert found(1e-40) > found(1e-5) > found(1)


def test_one_inspection_age_is_refused():
    with pytest.raises(ValueError, match="do not determine the hazard"):
        wo.hazard(wo.Lifetimes.from_intervals([0, 4], [4, None], weights=[9, 90]))


def test_the_picture_names_its_band_dots_the_last_units_and_marks_stretches():
    lives = evenly(200)
    found = wo.hazard(lives)
    ax = found.plot(Figure().add_subplot(), rises=[(1, 2), (1.5, 3)], falls=[(0, 0.5)])
    assert "95% pointwise band" in ax.get_legend_handles_labels()[1]
    assert "pointwise" in found.summary
    ages, heights = ax.lines[0].get_xydata().T
    assert ages[np.isfinite(heights)].max() == pytest.approx(np.sort(lives)[-10], abs=0.1)
    spans = [bar.get_path().get_extents(bar.get_patch_transform()) for bar in ax.patches]
    assert [(span.x0, span.x1) for span in spans] == [(0, 0.5), (1, 3)]
    assert ax.get_xscale() == "linear"


def test_failures_that_crowd_into_the_first_ages_get_log_axes():
    ax = wo.hazard(evenly(100) ** 4).plot(Figure().add_subplot())
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")


@pytest.mark.parametrize("rounding", ["failures-up", "all-up"])
def test_units_that_leave_inside_the_steps_of_a_grid_do_not_make_it_swing(rounding):
    lives, ends = np.random.default_rng(0).exponential([[2], [3]], (2, 50_000))
    failed, written = lives < ends, np.ceil(ends) if rounding == "all-up" else ends
    ages = np.where(failed, np.ceil(lives), written)
    found = wo.hazard(ages, failed, resolution=1, rounding=rounding)
    assert_allclose(found(np.linspace(0.1, 5, 50)), 0.5, rtol=0.1)
