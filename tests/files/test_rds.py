"""Files that R wrote: see rds/make.R."""

import sys
from math import inf
from pathlib import Path

import pytest

from wearout._files import FileError


def saved(name):
    (path,) = (Path(__file__).parent / "rds").glob(f"{name}.*")
    return path.read_bytes()


@pytest.mark.parametrize(
    "name",
    [
        "frame",
        "tibble",
        "dates",
        "surv-column",
        "surv-entry",
        "matrix",
        "far-date",
        "one-table",
        "vectors",
    ],
)
def test_r_objects_give_the_same_lifetimes(typed, name):
    assert typed(saved(name)) == "2 3.5+ 5 8"


def test_a_vector_is_complete_data(typed):
    assert typed(saved("vector")) == "2 3.5 5 8"


def test_factors_give_their_labels(read):
    groups = read(saved("surv-column"), group="site").groups
    assert {name: data.durations.tolist() for name, data in groups.items()} == {
        "Bern": [3.5, 8],
        "Zürich": [2, 5],
    }


def test_surv_brings_its_late_entry(read):
    assert read(saved("surv-entry")).data.entry.tolist() == [0, 0, 0, 4]


def test_each_kind_of_na_is_missing(read):
    found = read(saved("missing"), group="site", nan_policy="omit")
    assert found.notes == ("Omitted 3 with missing values: rows 5, 6, 7.",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved("surv-states"), "multi-state"),
        (saved("list"), "must hold a data frame"),
        (saved("sequence"), "over the limit"),
        (saved("sequences"), "over the limit"),
        (saved("na-level"), "no value in row 3"),
        (saved("surv-column")[:150], "damaged"),
    ],
    ids=["states", "list", "sequence", "sequences", "NA as a level", "cut short"],
)
def test_what_cannot_be_tested_is_refused(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


def test_the_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(FileError, match=r"needs the rdata package.*'files' extra"):
        read(saved("frame"))


def test_a_compact_sequence_keeps_every_item(typed):
    assert typed(saved("descending")) == "4 3 2 1"


@pytest.mark.parametrize(
    ("name", "lower", "upper"),
    [
        ("surv-interval", [2, 3, 0, 5], [2, inf, 4, 8]),
        ("surv-interval2", [2, 3, 0, 5], [2, inf, 4, 8]),
        ("surv-left", [2, 0, 5, 8], [2, 3.5, 5, 8]),
    ],
)
def test_surv_gives_its_intervals(read, name, lower, upper):
    data = read(saved(name), nan_policy="omit").data
    assert (data.lower.tolist(), data.upper.tolist()) == (lower, upper)


def test_difftimes_take_the_unit_of_the_lifetimes(read):
    found = read(saved("difftime"), entry="entry")
    assert found.data.durations.tolist() == [2, 3.5, 5, 8]
    assert found.data.entry.tolist() == [0, 0, 0.5, 4]
    assert "'entry' was converted from hours to days" in found.notes[0]


def test_haven_keeps_labels_and_missing_codes(typed):
    assert typed(saved("haven"), nan_policy="omit") == "2 3.5+ 5 8"


def test_the_one_table_in_a_workspace_is_named(read):
    assert "Read the object 'frame'" in read(saved("one-table")).notes[0]


def test_several_tables_in_a_workspace_need_the_option(typed):
    content = saved("two-tables")
    with pytest.raises(FileError, match=r"objects 'frame', 'spare'\. .*--sheet"):
        typed(content)
    assert typed(content, sheet="spare") == typed(content, sheet="2") == "2 3.5+"
    assert typed(content, sheet="time") == "2 3.5 5 8"
    with pytest.raises(FileError, match="no object 'lung'"):
        typed(content, sheet="lung")


def test_large_integers_stay_apart(read):
    found = read(saved("integer64"), group="lot", nan_policy="omit")
    assert list(found.groups) == [str(2**60), str(2**60 + 1)]


def test_a_factor_of_numbers_is_labels(read):
    data = read(saved("numeric-factor"), adjust="dose").data
    assert data.to_frame()["dose"].tolist() == ["10", "20", "10", "20"]
