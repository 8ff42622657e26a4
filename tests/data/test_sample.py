import numpy as np
import pytest

import wearout as wo
from tests.support import ALL, EVENTS, TIMES, close, each, figures, observe, run
from wearout._data.ties import snap
from wearout.statistics import N1, N2


def test_rows_are_sorted_with_failures_first_and_keep_their_columns():
    sample = observe([3, 2, 2, 1], [1, 0, 1, 1], weights=[1, 2, 3, 4], entry=[2, 1, 0, 0.5]).sample
    assert (sample.times * sample.unit).tolist() == [1, 2, 2, 3]
    assert sample.failed.tolist() == [True, True, False, True]
    assert sample.counts.tolist() == [4, 3, 2, 1]
    assert (sample.entry * sample.unit).tolist() == [0.5, 0, 1, 2]
    assert (sample.n, sample.n_events, sample.time_at_risk * sample.unit) == (10, 8, 11)


def test_only_rounding_error_makes_a_tie():
    assert snap(np.array([0.1 + 0.2, 1, 0.3, 1 + 1e-9])).tolist() == [0.3, 1, 0.3, 1 + 1e-9]


@pytest.mark.parametrize("entry", [None, [0, 0, 0.05]])
def test_a_failure_precedes_a_censoring_that_is_earlier_by_rounding_error(entry):
    sample = observe([0.3, 0.1 + 0.2, 1], [0, 1, 1], entry=entry).sample
    assert sample.failed.tolist() == [True, False, True]


@each(ALL)
def test_a_failure_at_zero_is_accepted(statistic):
    assert np.isfinite(figures(run(statistic, [0, 3, 5, 8]))).all()


@each(ALL)
@pytest.mark.parametrize("scale", [1e-300, 1e300])
@pytest.mark.parametrize("events", [None, EVENTS], ids=["complete", "censored"])
def test_extreme_scales(statistic, scale, events, no_fits):
    scaled = run(statistic, np.array(TIMES) * scale, events)
    assert figures(scaled) == close(figures(run(statistic, TIMES, events)))


def test_counts_equal_repeated_rows():
    assert run(N2(), [2, 5, 8], weights=[3, 1, 2]) == run(N2(), [2, 2, 2, 5, 8, 8])


def test_a_count_of_zero_is_no_unit():
    assert wo.nbue_test([*TIMES, 99], [1] * 12 + [0], weights=[1] * 12 + [0]) == wo.nbue_test(TIMES)


def test_entry_at_zero_is_not_late():
    assert wo.nbue_test(TIMES, entry=[0] * 12) == wo.nbue_test(TIMES)


def test_a_huge_fleet_of_survivors_is_not_written_out():
    result = wo.rimrl_test([0.31, 0.77, 1.19, 2], [1, 1, 1, 0], weights=[1, 1, 1, 10**14])
    assert (result.n, result.n_events) == (10**14 + 3, 3)
    # The number at risk barely changes, so the failure ages are uniform up to the end of study.
    assert result.statistic == close((0.31 + 0.77 + 1.19) / 3 / 2 - 0.5)


def test_too_many_failures_to_write_out():
    with pytest.raises(ValueError, match="weights ask for 12,000,000,000,000 units"):
        run(N2(), TIMES, weights=[10**12] * 12, resolution=0)


@each(ALL)
def test_equal_times_give_figures_or_a_refusal_but_never_nan(statistic):
    # The search has no age to try, and the weight of N1(0) is zero at the mean.
    if statistic.ageing_class == "idmrl" or statistic == N1():
        with pytest.raises(ValueError, match="Too few distinct failures"):
            run(statistic, [5] * 6, resolution=0)
    else:
        assert np.isfinite(figures(run(statistic, [5] * 6, resolution=0))).all()


def test_each_run_of_near_ties_takes_its_own_smallest():
    nudges = 1 + 7e-12 * np.array([0, 1, 2, 0, 0, 0, 1, 0])
    exact = np.array([1.0, 1, 1, 2, 3, 3, 3, 4])
    assert snap(exact * nudges).tolist() == exact.tolist()
    assert snap((exact * nudges)[::-1]).tolist() == exact[::-1].tolist()
