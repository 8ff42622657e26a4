"""The package against R on the planned cases, which are also those of the report and export."""

import pytest

import wearout
from validation.parity import plan, session
from validation.parity.batch import compare_batch
from validation.parity.one_sample import OneSample, Twin, catalogue


@pytest.mark.parametrize("group", plan.GROUPS)
def test_the_package_agrees_with_r(group):
    batches = list(plan.GROUPS[group]())
    assert batches
    assert [fault for batch in batches for fault in compare_batch(batch).faults] == []


def test_every_statistic_has_a_twin():
    assert sorted(session.call("ageing_statistic")) == sorted(twin.name for twin in catalogue())


def test_case_ids_are_unique():
    ids = [call.id for batch in plan.batches() for call in batch.calls()]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize(
    ("units", "method", "expected"),
    [
        (5000, "asymptotic", ("kaplan-meier", "asymptotic")),
        (5001, "auto", ("spacings", "simulation")),  # It has fewer than 5,000 spacings.
        (6000, "auto", ("spacings", "asymptotic")),
    ],
)
def test_the_auto_rules_on_large_samples(units, method, expected):
    sample = {
        "durations": [0.1 * k**1.5 for k in range(1, 41)],
        "event_observed": [k % 10 != 5 for k in range(40)],
        "weights": [125] * 39 + [units - 125 * 39],
    }
    result = wearout.ifra_test(statistic="L1", method=method, **sample)
    assert (result.censoring, result.method) == expected
    assert compare_batch(OneSample("large", sample, [Twin("L1")], method=method)).faults == []
