import pytest

from wearout._files import FileError


def column(*cells):
    return "unit\ttime\n" + "".join(f"u\t{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "2,000"], "1234.5 2000"),
        (["1.234,5", "2.000"], "1234.5 2000"),
        (["1,234,567", "1,234"], "1234567 1234"),
        (["1.234.567", "1.234"], "1234567 1234"),
        (["12,34,567", "5"], "1234567 5"),
        (["1 234,5", "2\xa0000", "3\u202f000"], "1234.5 2000 3000"),
        (["1'234.5", "2\u2019000"], "1234.5 2000"),
        (["0,125", "1,234"], "0.125 1.234"),
        (["1234.567", "1.234"], "1234.567 1.234"),
        (["1,5E+03", "2e-1"], "1500 0.2"),
        (["\uff11\uff12\uff0e\uff15", ".5", "5.", "+3", "0"], "12.5 0.5 5 3 0"),
        (["1e-300", "1e300"], "1e-300 1e+300"),
        (["1,234.5+", "7"], "1234.5+ 7"),
    ],
)
def test_the_column_shows_its_decimal_mark(typed, cells, expected):
    assert typed(column(*cells)) == expected


@pytest.mark.parametrize(
    ("cell", "decimals", "thousands"), [("1,234", ",", "."), ("1.234", ".", ",")]
)
def test_an_ambiguous_number_needs_the_option(typed, cell, decimals, thousands):
    text = column("850", cell)
    with pytest.raises(FileError, match=f"'{cell}' in row 3 .* ambiguous.*--decimal"):
        typed(text)
    assert typed(text, decimal=decimals) == "850 1.234"
    assert typed(text, decimal=thousands) == "850 1234"


def test_a_point_is_a_decimal_point_between_commas(typed):
    assert typed("time,event\n1.234,1\n850,0\n") == "1.234 850+"


def test_entry_and_time_share_one_decimal_mark(typed):
    assert typed("time;entry\n1,234;0,5\n", entry="entry") == "1.234"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1.5", "2,5"], "two ways: '1.5' in row 2 .* '2,5' in row 3"),
        (["2,5", "1,234,567"], "'1,234,567' in row 3"),
        (["2.5", "1.234.567"], "'1.234.567' in row 3"),
        (["5", "1,23,4"], "'1,23,4' in row 3 .* not a number"),
        (["5", "1 2"], "'1 2' in row 3"),
        (["5", "1_000"], "'1_000' in row 3"),
        (["5", "10²"], "row 3 .* not a number"),
        (["5", "1,234 567"], "row 3 .* not a number"),
        (["5", "#DIV/0!", "6", "x"], r"row 3 .* \(see also row 5\)"),
        (["5", "inf"], "'inf' in row 3"),
        (["5", "1e999"], "infinite values in row 3"),
        (["5", "\N{MINUS SIGN}2"], "Column 'time' has negative values in row 3"),
        (["5", "<3"], "left- or interval-censored"),
        (["5", "3-4"], "left- or interval-censored"),
        (["5", "2024-01-31"], "is a date.*--start"),
        (["5", "n/a", ""], "no value in rows 3, 4.*--nan-policy omit"),
    ],
)
def test_a_bad_cell_is_reported_with_its_row(read, cells, message):
    with pytest.raises(FileError, match=message):
        read(column(*cells))


def test_a_cell_that_contradicts_the_option_is_refused(read):
    with pytest.raises(FileError, match=r"'2.5' in row 2 .* decimal comma"):
        read(column("2.5"), decimal=",")


def test_omitting_drops_missing_cells_and_names_them(read):
    found = read(column("5", "NA", "6", ""), nan_policy="omit")
    assert found.data.durations.tolist() == [5, 6]
    assert found.notes == ("Omitted 2 with missing values: rows 3, 5.",)


def test_omitting_neither_hides_a_bad_cell_nor_shifts_its_row(read):
    with pytest.raises(FileError, match="'x' in row 3"):
        read(column("5", "x"), nan_policy="omit")
    with pytest.raises(FileError, match="negative values in row 4"):
        read(column("5", "NA", "-1"), nan_policy="omit")
