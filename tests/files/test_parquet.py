import sys
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest

from tests.files.writers import parquet
from wearout._files import FileError

BIG = 2**60


@pytest.mark.parametrize(
    "times",
    [
        pa.array([2.1, 36.0]),
        pa.array([2.1, 36.0], pa.float32()),
        pa.array([Decimal("2.1"), Decimal("36")]),
        pa.array(["2.1", "36"]),
        pa.array([b"2.1", b"36"]),
        pa.array([timedelta(days=2.1), timedelta(days=36)], pa.duration("s")),
        pa.array([timedelta(days=2.1), timedelta(days=36)], pa.duration("ns")),
    ],
    ids=lambda times: str(times.type),
)
def test_every_type_gives_the_numbers_that_were_meant(typed, times):
    assert typed(parquet({"time": times, "failed": [True, False]})) == "2.1 36+"


def test_dates_and_zones_give_the_time_between(typed):
    start = [date(2024, 1, 31), date(2024, 2, 1)]
    end = [
        datetime(2024, 3, 1, tzinfo=UTC),
        datetime(2024, 2, 2, 14, tzinfo=timezone(timedelta(hours=2))),
    ]
    unused = {"until": [date.max, None], "shift": [time(6), time(14)]}
    columns = {"start": start, "end": pa.array(end, pa.timestamp("ns", "Europe/Paris")), **unused}
    assert typed(parquet(columns), start="start", end="end", no_event=True) == "30 1.5"


def test_a_null_in_a_dictionary_is_missing(typed):
    status = pa.array(["dead", None, "alive", "dead", None]).dictionary_encode()
    content = parquet({"time": [1, 2, 3, 4, 5], "status": status}, row_group_size=2)
    with pytest.raises(FileError, match="no value in rows 2, 5"):
        typed(content)
    assert typed(content, nan_policy="omit") == "1 3+ 4"


@pytest.mark.parametrize(
    "lots",
    [
        pa.array([BIG, BIG + 1, BIG]),
        pa.array([BIG, BIG + 1, None]),
        pa.array([BIG, BIG + 1, None], pa.uint64()),
        pa.array([BIG, BIG + 1, None], pa.decimal128(20)),
    ],
)
def test_large_integers_stay_apart(read, lots):
    found = read(parquet({"time": [1, 2, 3], "lot": lots}), group="lot", nan_policy="omit")
    assert list(found.groups) == [str(BIG), str(BIG + 1)]


def test_nested_columns_and_an_unnamed_index_are_not_data(read, typed):
    frame = pd.DataFrame({"x": [5, 6, 7], "parts": [[1], [], [2, 3]]}, index=[9, 4, 6])
    assert typed(frame.to_parquet()) == "5 6 7"
    assert "'parts' is a list or a matrix" in read(frame.to_parquet()).notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (parquet({"time": [1, 2]})[:-9], "Parquet file is damaged"),
        (parquet({"time": pa.array([], pa.float64())}), "no rows of data"),
        (parquet({"time": [[1], [2]]}), "no column of plain values"),
    ],
    ids=["cut short", "empty", "nested"],
)
def test_what_holds_no_table_is_refused(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


def test_the_missing_extra_is_named(read, monkeypatch):
    content = parquet({"time": [1, 2]})
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(FileError, match=r"needs the pyarrow package.*'files' extra"):
        read(content)
