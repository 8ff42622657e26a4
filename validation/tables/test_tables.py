"""Every printed cell agrees or is listed, and the errata page says so."""

from pathlib import Path

import pytest

from validation.markdown import grid_line
from validation.tables import TABLES
from validation.tables.cells import Cell, Table, Value
from validation.tables.errata import Erratum, faults, read_errata
from validation.tables.page import PAGE, section, summary_row


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_cells_agree_or_stand_on_the_page(table):
    errata = read_errata().get(table.name, ())
    assert faults(table, errata) == []
    page = PAGE.read_text(encoding="utf-8")
    remedy = "Run python -m validation.tables"
    assert grid_line(summary_row(table)) in page, remedy
    assert section(table, errata) in page, remedy


def test_no_printed_table_or_erratum_is_left_out():
    names = {table.name for table in TABLES}
    assert {path.stem for path in Path(__file__).with_name("printed").glob("*.csv")} == names
    assert set(read_errata()) <= names


@pytest.mark.parametrize(
    ("printed", "value", "agrees"),
    [
        ("0.250", Value(0.2496), True),
        ("0.250", Value(0.2509), True),
        ("0.250", Value(0.2494), False),
        ("0.250", Value(0.2511), False),
        ("0.250", Value(0.27, 0.01), True),
        ("0.250", Value(0.29, 0.01), False),
        ("0.250", Value(float("nan")), False),
        ("≥ 0", Value(0.4, 0.01), True),
        ("≥ 0", Value(-0.04, 0.01), False),
    ],
)
def test_what_counts_as_agreement(printed, value, agrees):
    assert Cell(("row",), "column", printed, value).agrees is agrees


def test_the_check_can_fail_in_each_way():
    ours = {"Weibull": 1.2005, "Linear failure rate": 0.9, "Makeham": 0.3}
    table = Table("kattumannil-2", "", "", lambda family, _: Value(ours[family]))
    errata = [Erratum(["Weibull | *", "Makeham | *", "Gamma | *"], "")]
    assert [line.split(": ")[1] for line in faults(table, errata)] == [
        "Weibull | efficacy agrees but is listed",
        "Linear failure rate | efficacy differs but is not listed",
        "Gamma | * is listed but is not a cell",
    ]
