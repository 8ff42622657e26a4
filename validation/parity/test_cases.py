"""The package against R on the planned cases, which are also those of the report and export."""

from dataclasses import replace

import pytest

from validation.exchange import files, stored
from validation.exchange.answers import RESAMPLES
from validation.exchange.compare import compare
from validation.parity import omnibus, plan, session
from validation.parity.assess import Stretches
from validation.parity.batch import SUITE_RESAMPLES, compare_batch, package_values, reference_cases
from validation.parity.one_sample import catalogue

RENEW = "the stored reference is out of date; run `python -m validation export`"


@pytest.fixture(scope="module")
def kept():
    return files.read_reference(stored.PATH)


@pytest.mark.parametrize("group", plan.GROUPS)
def test_the_package_and_the_stored_reference_agree_with_r(group, kept):
    cases, values = [], {}
    for batch in plan.GROUPS[group]():
        found = reference_cases(batch)
        cases += found
        values |= package_values(batch, found)
    assert cases
    assert compare(cases, SUITE_RESAMPLES, files.Results(RESAMPLES, values)).faults == []

    fresh = [case for case in cases if stored.holds(case.id)]
    ids = {case.id for case in fresh}
    old = {case.id: case.expected | case.details for case in kept.cases if case.id in ids}
    assert compare(fresh, SUITE_RESAMPLES, files.Results(kept.n_resamples, old)).faults == [], RENEW


@pytest.mark.parametrize("name", ["sites-late", "schedule-lines-2"])
def test_the_error_of_the_coefficients_has_all_its_digits(name):
    assert compare_batch(Stretches(name, simulated=False)).faults == []


def test_the_stored_reference_holds_the_planned_calls_and_samples(kept):
    calls, samples = [], {}
    for batch in plan.batches():
        if held := [call for call in batch.calls() if stored.holds(call.id)]:
            calls += held
            samples |= batch.samples()
    blank = {"expected": {}, "details": {}, "monte_carlo_error": {}}
    assert [replace(case, **blank) for case in kept.cases] == calls, RENEW
    assert kept.samples.keys() == samples.keys(), RENEW
    for name, sample in samples.items():
        assert kept.samples[name].keys() == sample.keys(), RENEW
        for key, column in sample.items():
            # NumPy's random variates may differ in their last digit from one machine to another.
            same = column if isinstance(column, dict | str) else pytest.approx(column, rel=1e-13)
            assert kept.samples[name][key] == same, RENEW


def test_the_stored_reference_has_every_function_and_statistic(kept):
    planned = {(call.function, call.name) for batch in plan.batches() for call in batch.calls()}
    assert {(case.function, case.name) for case in kept.cases} == planned


def test_every_statistic_has_a_twin():
    assert sorted(session.call("ageing_statistic")) == sorted(twin.name for twin in catalogue())
    in_r = session.evaluate("names(environment(ageing_test)$omnibus_statistics(1))")
    assert sorted(in_r) == sorted(twin.name for twin in omnibus.twins())


def test_case_ids_are_unique():
    ids = [call.id for batch in plan.batches() for call in batch.calls()]
    assert len(ids) == len(set(ids))
