"""The audit of repair logs runs, and would notice each false claim."""

from validation.audit.logs import log_row, summarise_logs
from validation.audit.run import rows_of
from validation.audit.summary import Summary


def misses(rows):
    summarise_logs(rows, summary := Summary())
    return summary.misses


def test_a_short_run_meets_the_targets_and_false_claims_would_not():
    rows = rows_of(log_row, 0, range(200))
    assert rows.loc[~rows["is_steady"], "found"].mean() > 0.5
    assert not misses(rows)
    for claim in ("trend", "exponent", "gap"):
        assert misses(rows.assign(**{claim: rows["index"] % 3 == 0}))
