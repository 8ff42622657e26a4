"""Any bytes give a sample or a `FileError`: no other exception, no warning and no crash."""

import gzip
import io
import lzma
import zipfile
from datetime import date
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.files import writers
from wearout._files import FileError

COLUMNS = {
    "time": [2.0, 3.5, 5.0, 8.0],
    "status": [1, 0, 1, 1],
    "site": ["Bern", "Malmö", "x" * 300, ""],
    "checked": [date(2024, 1, day) for day in range(1, 5)],
}
LABELS = {"variable_value_labels": {"status": {0: "Alive", 1: "Dead"}}}
R_FILES = Path(__file__).parent / "rds"
WORDS = [
    *("time", "status", "start", "end", "count", "id", "lower", "upper", "failures", "mode"),
    *("suspensions", "censored", "entry", "Total", "failed", "running", "NA", "*", "#", '"', ""),
    *("0", "1", "2", "-1", "7", "12+", "2.5", "1,234", "1e999", "9" * 30, "<5", "3-7", "1:Dead"),
    *(
        "2024-01-31",
        "01/02/03",
        "9999-12-31",
        "Jan 2024",
        "\0",
        "é",
        "²",
        "\N{ARABIC-INDIC DIGIT TWO}",
    ),
]
# Where to edit, how many bytes to replace (None: as many as are put in), and with what.
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9999),
        st.sampled_from([None, None, None, None, 0, 9]),
        st.sampled_from([b"\0", b"\xff", b"\x7f\xff\xff\xff", b"9"])
        | st.binary(min_size=1, max_size=4),
    ),
    min_size=1,
    max_size=3,
)


def fuzz(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
    )


def edited(content, edits):
    changed = bytearray(content)
    for place, length, new in edits:
        at = place * 7919 % len(content)  # A prime spreads the small numbers that hypothesis likes.
        changed[at : at + (len(new) if length is None else length)] = new
    return bytes(changed)


def r_file(name, unpack=gzip.decompress):
    return unpack((R_FILES / name).read_bytes())


VALID = {
    "CSV": writers.csv(COLUMNS),
    "UTF-16": writers.csv(COLUMNS).decode().encode("utf-16"),
    "gzip": gzip.compress(writers.csv(COLUMNS), mtime=0),
    "xlsx": writers.xlsx(COLUMNS),
    "Parquet": writers.parquet(COLUMNS, compression="none"),
    "tibble": r_file("tibble.rds", lzma.decompress),
    "Surv": r_file("surv-interval.rds"),
    "haven": r_file("haven.rds"),
    "R dates": r_file("dates.rds"),
    "R sequence": r_file("descending.rds"),
    "workspace": r_file("two-tables.RData", bytes),
}
# Each reading of these starts a process.
VALID_BUT_SLOW = {
    "Stata": writers.stata(COLUMNS, **LABELS),
    "SPSS": writers.spss(COLUMNS, row_compress=True, **LABELS),
    "SAS transport": writers.transport(COLUMNS),
}


@pytest.fixture
def check(read):
    def gives_a_sample_or_a_refusal(content):
        try:
            data = read(content).data
        except FileError as error:
            message = str(error)
        else:
            assert data.n >= data.n_events >= 0
            assert ((data.lower >= 0) & (data.lower <= data.upper)).all()
            return
        assert message.endswith(".")

    return gives_a_sample_or_a_refusal


@fuzz(100)
@given(
    start=st.sampled_from([content[:n] for content in VALID.values() for n in (0, 5, 30)]),
    rest=st.binary(max_size=200),
)
def test_any_bytes(check, start, rest):
    check(start + rest)


@fuzz(200)
@given(
    rows=st.integers(1, 4).flatmap(
        lambda width: st.lists(
            st.lists(st.sampled_from(WORDS), min_size=width, max_size=width), max_size=6
        )
    ),
    sep=st.sampled_from(",;\t "),
)
def test_any_table_of_words(check, rows, sep):
    check("\n".join(map(sep.join, rows)))


@pytest.mark.parametrize("kind", VALID)
@fuzz(40)
@given(edits=EDITS)
def test_a_damaged_file(check, kind, edits):
    check(edited(VALID[kind], edits))


@pytest.mark.parametrize("kind", VALID_BUT_SLOW)
@fuzz(6)
@given(edits=EDITS)
def test_a_damaged_data_set(check, kind, edits):
    check(edited(VALID_BUT_SLOW[kind], edits))


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"])
@fuzz(25)
@given(edits=EDITS)
def test_a_workbook_damaged_within(check, part, edits):
    with zipfile.ZipFile(io.BytesIO(VALID["xlsx"])) as archive:
        target = archive.read(part)
    check(writers.rezipped(VALID["xlsx"], lambda xml: edited(xml, edits) if xml == target else xml))


@pytest.mark.parametrize("kind", VALID | VALID_BUT_SLOW)
def test_the_files_are_read_until_they_are_damaged(read, kind):
    sheet = "frame" if kind == "workspace" else None
    assert read((VALID | VALID_BUT_SLOW)[kind], nan_policy="omit", sheet=sheet).data.n == 4
