"""Any sample, written in any layout that can hold it, reads back the same."""

from collections import Counter
from datetime import date, timedelta
from itertools import accumulate, zip_longest
from math import inf

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

DAY_0 = date(2020, 1, 1)


def split(units):
    return [t for t, failed in units if failed], [t for t, failed in units if not failed]


def counted(units):
    return sorted(Counter(units).items())


def life_table(units):
    failures, survivors = map(Counter, split(units))
    return [(t, failures[t], survivors[t]) for t in sorted({t for t, _ in units})]


def at_risk(units):
    return [(t, sum(age >= t for age, _ in units), failed) for t, failed, _ in life_table(units)]


def pieces(units):
    first = [(f"u{k}", 0, t / 2, 0) for k, (t, _) in enumerate(units)]
    return first + [(f"u{k}", t / 2, t, int(failed)) for k, (t, failed) in enumerate(units)]


def repairs(units):
    failures, survivors = split(units)
    ages = list(accumulate([*failures, survivors[0]]))
    rows = [("a", age, int(age < ages[-1])) for age in ages]
    return rows + [(f"u{k}", t, 0) for k, t in enumerate(survivors[1:])]


def each(write):
    return lambda units: [write(t, failed) for t, failed in units]


def day(t):
    return DAY_0 + timedelta(t)


# For each header, how to write the rows, and the options that it needs.
LAYOUTS = {
    "time,event": (each(lambda t, f: (t, int(f))), ""),
    "hours": (each(lambda t, f: (f"{t}{'' if f else '+'}",)), ""),
    "days": (each(lambda t, f: (t if f else -t,)), "--negative censored"),
    "Hours,Mode": (each(lambda t, f: (t, ["Seal", "Shaft"][t % 2] if f else "Suspended")), ""),
    "Hours,Cause": (each(lambda t, f: (t, "Seal" * f)), "--mode Cause"),
    "AVAL,CNSR": (each(lambda t, f: (t, 0 if f else 1 + t % 3)), ""),
    "Start,End": (each(lambda t, f: (t, t if f else "*")), ""),
    "vital_status,days_to_death,days_to_last_follow_up": (
        each(lambda t, f: ("Dead", t, "") if f else ("Alive", "", t)),
        "",
    ),
    "installed,last seen,failed on": (each(lambda t, f: (DAY_0, day(t), day(t) if f else "")), ""),
    "Number in State,State F or S,State End Time": (
        lambda units: [(n, "SF"[f], t) for (t, f), n in counted(units)],
        "",
    ),
    "failures,suspensions": (lambda units: zip_longest(*split(units), fillvalue=""), ""),
    "month,failures,suspensions": (life_table, ""),
    "month,at risk,failures": (at_risk, ""),
    "id,start,stop,event": (pieces, ""),
    "id,days,event": (lambda units: [(k, t, f) for k, _, t, f in pieces(units)], "--id id"),
    "asset,age,event": (repairs, "--id asset --repairs"),
}
TIMES = st.integers(3, 12) | st.integers(3, 5000)


@pytest.mark.parametrize("header", LAYOUTS)
@settings(
    max_examples=25,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    failures=st.lists(TIMES, min_size=1, max_size=8),
    survivors=st.lists(TIMES, min_size=1, max_size=8),
    random=st.randoms(use_true_random=False),
)
def test_a_sample_reads_back_the_same(command, header, failures, survivors, random):
    units = [(t, True) for t in failures] + [(t, False) for t in survivors]
    random.shuffle(units)
    write, options = LAYOUTS[header]
    text = "\n".join([header, *(",".join(map(str, row)) for row in write(units))])
    data = command(text, options).data
    found = zip(data.lower.repeat(data.weights), data.upper.repeat(data.weights), strict=True)
    assert sorted(found) == sorted((t, t if failed else inf) for t, failed in units)
    assert data.entry is None
