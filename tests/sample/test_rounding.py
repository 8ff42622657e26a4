import datetime
import tracemalloc

import numpy as np
import pytest

import wearout as wo
from tests.support import TIMES, exponential_quantiles, observe
from wearout._sample.grid import coarse_step

WHOLE = np.ceil(np.random.default_rng(0).exponential(10, 200))


def spread(*data, **keywords):
    sample = observe(*data, **keywords).sample
    return pytest.approx((sample.times * sample.unit).tolist())


def step_of(*data, **keywords):
    sample = observe(*data, **keywords).sample
    step = coarse_step(sample)
    return step and step * sample.unit


@pytest.mark.parametrize(
    ("rounding", "expected"),
    [
        (None, [0.5, 1.5, 5]),
        ("up", [0.5, 1.5, 5]),
        ("nearest", [1.5, 2.5, 6]),
        ("down", [2.5, 3.5, 7]),
    ],
)
def test_ties_go_to_the_midpoints_of_equal_parts(rounding, expected):
    assert expected == spread([2, 6, 2], resolution=2, rounding=rounding)
    assert expected == spread([2, 6], weights=[2, 1], resolution=2, rounding=rounding)


def test_censored_times_stay():
    assert spread([2, 2, 2, 4], [1, 0, 1, 0], resolution=2) == [0.5, 1.5, 2, 4]


def test_no_failure_is_moved_past_the_end_of_the_study():
    assert spread([2, 4, 4], [1, 1, 0], resolution=2, rounding="nearest") == [2, 3.5, 4]


def test_no_failure_is_moved_before_its_entry():
    assert spread([2, 2, 4], entry=[1, 1, 0], resolution=2) == [1.5, 1.5, 3]


def test_failures_at_zero_were_not_rounded_up():
    with pytest.warns(wo.WearoutWarning, match="time 0 cannot have been rounded up"):
        assert spread([0, 0, 2], resolution=2) == [0.25, 0.75, 2]


def test_resolution_as_a_timedelta():
    hours = np.array([12, 12, 36], "m8[h]")
    assert spread(hours, resolution=datetime.timedelta(hours=12)) == [0.125, 0.375, 1.25]


def test_the_result_says_what_was_done():
    notes = wo.nbue_test(WHOLE, resolution=1).notes
    assert any("rounded up to a multiple of 1, and are spread evenly" in note for note in notes)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"rounding": "up"}, ValueError, "rounding is given without resolution"),
        ({"resolution": 1, "rounding": "even"}, ValueError, "rounding must be one of"),
        ({"resolution": 0}, ValueError, "resolution must be one positive, finite number"),
        ({"resolution": np.True_}, ValueError, "resolution must be one positive"),
        ({"resolution": [1, 2]}, ValueError, "resolution must be one positive"),
        ({"resolution": datetime.timedelta(1)}, TypeError, "the durations are not"),
        ({"resolution": 3600}, ValueError, "resolution=3600 is far larger than every failure"),
    ],
)
def test_mistakes(keywords, error, message):
    with pytest.raises(error, match=message):
        wo.nbue_test(WHOLE, **keywords)


def test_a_resolution_in_another_unit_warns():
    with pytest.warns(wo.WearoutWarning, match="resolution=7, but some .* only 1 apart"):
        observe(WHOLE, resolution=7)


def test_a_grid_too_coarse_to_undo_warns():
    lives = exponential_quantiles(2000)
    assert abs(wo.hnbue_test(np.ceil(10 * lives), resolution=1).z) < 0.2
    with pytest.warns(wo.WearoutWarning, match="so coarse for 2,000 failures .* towards wear-out"):
        assert wo.hnbue_test(np.ceil(5 * lives), resolution=1).z > 0.2


def test_calendar_months_pass_for_one_resolution():
    assert spread([31, 59, 90], resolution=30) == [16, 44, 75]


def test_a_coarse_grid_warns_and_stays_in_the_notes():
    with pytest.warns(wo.WearoutWarning, match="grid of step 7, .* pass resolution=7") as caught:
        result = wo.nbue_test(7 * WHOLE)
    assert str(caught[0].message) in result.notes
    assert caught[0].filename == __file__


def test_the_warning_starts_where_the_rule_says():
    # Four failures on whole numbers: 2 / mean passes 0.15 at a mean of 13.33.
    assert step_of([3, 10, 17, 23]) == 1
    assert step_of([3, 10, 17, 24]) is None


@pytest.mark.parametrize("unit", [0.1, 1 / 3, 365.25, 1e-300, 1e300])
def test_the_step_is_found_in_any_unit(unit):
    assert step_of(np.array([4, 10, 14, 20]) * unit) == pytest.approx(2 * unit, rel=1e-9, abs=0)


def test_censored_times_need_not_be_on_the_grid():
    assert step_of([2, 4, 6, 3.14159], [1, 1, 1, 0]) == 2


@pytest.mark.parametrize("decimals", [2, 3, 6])
def test_months_printed_as_years(decimals):
    assert step_of(np.round(WHOLE / 12, decimals)) == pytest.approx(1 / 12, rel=1e-3)


def test_times_without_a_grid_do_not_warn():
    rng = np.random.default_rng(1)
    assert step_of(TIMES, weights=[3] * 12) is None
    assert {step_of(rng.exponential(size=n)) for n in range(2, 200)} == {None}


def test_the_search_for_a_step_is_bounded():
    tracemalloc.start()
    try:
        step = step_of([0, 1, np.e, np.pi, 7], [0, 1, 1, 1, 1], weights=[10**7, 1, 1, 1, 1])
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
    assert step is None


@pytest.mark.parametrize(
    ("rounding", "record"), [("up", np.ceil), ("nearest", np.rint), ("down", np.floor)]
)
def test_spreading_restores_the_level(rounding, record):
    samples = record(np.random.default_rng(2).exponential(10, (400, 200)))
    keywords = {"resolution": 1, "rounding": rounding, "alternative": "two-sided"}
    rejected = [wo.hnbue_test(times, **keywords).pvalue <= 0.05 for times in samples]
    assert 0.015 < np.mean(rejected) < 0.085
