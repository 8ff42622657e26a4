"""Separators, titles, quotation marks and rows of the wrong length."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearout._files import FileError, ReadOptions
from wearout._files.assembly.sample import open_sheet, read_sample
from wearout._files.formats.delimited import read_delimited

CLEAN = "time,event\n12.5,1\n300,0\n7,1\n"

SAME_AS_CLEAN = {
    "clean": CLEAN,
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "semicolons and decimal commas": "time;event\n12,5;1\n300;0\n7;1\n",
    "decimal commas in every row": "time;event\n12,5;1,0\n300,0;0,0\n7,0;1,0\n",
    "quoted decimal commas": 'time,event\n"12,5",1\n300,0\n7,1\n',
    "sep line": "sep=:\r\n" + CLEAN.replace(",", ":"),
    "aligned with spaces": "  time  event\n  12.5      1 \n 300        0\n   7 \t     1\n",
    "stray spaces and capitals": ' TIME , Event \n "12.5" , 1\n300\xa0, 0 \n7,1\n',
    "blank rows": "\n\ntime,event\n\n12.5,1\n  \n300,0\n,\n7,1\n,\n\x1a",
    "title": "Pump failure times\n\n" + CLEAN,
    "title with a comma and a year": "Pumps, 2024\ntime;event\n12,5;1\n300;0\n7;1\n",
    "title as wide as the table": "Plant,North\n" + CLEAN,
    "details above": "# Exported: 2024-06-26\nUnits tested,3\nTime unit,hours\n" + CLEAN,
    "two-row header": "Details,Values,\nunit,time,event\na,12.5,1\nb,300,0\nc,7,1\n",
    "a year among the names": "time,event,2024\n12.5,1,5\n300,0,6\n7,1,7\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "trailing separators": "time,event\n12.5,1,\n300,0,\n7,1,\n",
    "remarks on some rows": "time,event,remark\n12.5,1\n300,0,a; b; c\n7,1\n",
    "line break in a cell": 'time,event,remark\n12.5,1,"seal,\nthen shaft"\n300,0,\n7,1,\n',
    "inch marks": 'part,time,event\n2" pipe,12.5,1\n3" pipe,300,0\nvalve,7,1\n',
    "write.csv": '"","time","event"\n"1",12.5,1\n"2",300,0\n"3",7,1\n',
    "write.table": '"time" "event"\n"4" 12.5 1\n"9" 300 0\n"2" 7 1\n',
    "write.table with commas": '"time","event"\n"1",12.5,1\n"2",300,0\n"3",7,1\n',
    "write.table unquoted": "time\tevent\n1\t12.5\t1\n2\t300\t0\n3\t7\t1\n",
    "write.table decimal commas": '"time" "event"\n"1" 12,5 1\n"2" 300,0 0\n"3" 7,0 1\n',
    "write.table escapes": '"part" "time" "event"\n"2\\" pipe" 12.5 1\n"a b" 300 0\n"c" 7 1\n',
    "numpy.savetxt": "# time event\n1.25e+01 1.0e+00\n3.0e+02 0.0e+00\n7.0e+00 1.0e+00\n",
    "no header": "12.5,1\n300,0\n7,1\n",
    "plus signs": "Time to failure\n12.5\n300+\n7\n",
    "one column of decimal commas": "hours\n12,5\n300,0 +\n7,0\n",
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_a_file_as_people_save_it_reads_like_a_clean_one(typed, name):
    options = {"event": "2"} if name == "no header" else {}
    assert typed(SAME_AS_CLEAN[name], **options) == "12.5 300+ 7"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("\n \n", "has no data"),
        ("time,event\n", "no rows of data"),
        ("time,event\n12,1\n1,234,1\n", "Row 3 has 3 fields where the table has 2"),
        ("time,event\n1,5,1\n2,5,0\n3,5,1\n", "Row 2 has 3 fields.*--row-names"),
        ("time,remark\n12,\n1,234,\n", "Row 3 has 3 fields"),
        ("id time event\na 12 1\n13 1\nc 5 0\n", "Row 3 has 2 fields.*--skip-rows 3"),
        ('time,event,remark\n1,1,"\n2,0,"\n3,1,x\n', "mark in row 2 .* takes in the rows below"),
        ('time,event,remark\n1,1,x\n2,0,"oops\n3,1,x\n', "mark in row 3"),
        ('remark,time\n"oops,1\nb,2\n', "mark in row 2"),
        ("5,1\ntime,event\n6,1\n", "Row 1 looks like data.*--header-row 2"),
        ("time,event\nsoon,-\n5,1\n", "'soon' in row 2 .* --skip-rows 2"),
        ("unit,time\na,5\nb,6\nTotal:,14\n", "Row 4 looks like a summary.*--skip-rows 4"),
        ("Pump data\n12,1\n15,0\n20,1\n", "one number or two columns.*--sep none"),
        ("Failure time\n1 200\n2 300\n", "one number or two columns.*--sep space"),
        ('[{"time": 1}]', "JSON, XML or HTML"),
        ("<html><table>", "JSON, XML or HTML"),
    ],
)
def test_a_doubtful_layout_is_refused(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Failure time\n1 200\n2 300\n", {"sep": "none"}, "1200 2300"),
        ("1,5\n2\n3,25\n", {"decimal": ","}, "1.5 2 3.25"),
        ("time,event\n7,5,1\n3,6,0\n", {"row_names": True}, "5 6+"),
        ("5,1\ntime,event\n6,1\n", {"header_row": 2}, "6"),
        ("x\n5\n6\n", {"header_row": 0, "skip_rows": (range(1, 2),)}, "5 6"),
        ("unit,time\na,5\nb,6\nTotal:,11\n", {"skip_rows": (range(4, 5),)}, "5 6"),
    ],
)
def test_the_option_that_a_message_names_settles_it(typed, text, options, expected):
    assert typed(text, **options) == expected


def test_a_first_number_is_not_taken_for_a_name(typed):
    assert typed("12\n13\n14\n") == "12 13 14"


@pytest.mark.parametrize("first", ["NA", "12 h", "12x", "about 12", "#DIV/0!"])
def test_a_bad_first_cell_is_not_taken_for_a_name(read, first):
    with pytest.raises(FileError, match="row 1"):
        read(f"{first}\n13\n14\n")


def test_a_category_called_total_is_not_a_summary(typed):
    assert typed("hip,time\ntotal,5\npartial,6\ntotal,7\n") == "5 6 7"


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("Pumps\n\n" + CLEAN, {}, "Passed over row 1, above the column names."),
        (CLEAN, {"skip_rows": (range(3, 99),)}, "--skip-rows left out rows 3, 4."),
        ("time\n\n5\n\n6\n\n", {}, "There is no value in rows 2, 4."),
        ("time\n1\n2\n3\n4\n5\n15\n", {}, "The time in row 7 equals the sum"),
        ("time,remark\n5,a\n6\n", {}, "Cells missing from the end of row 3"),
        ('"x"\n"1" 5\n"2" 6\n', {}, "read as a row name"),
    ],
)
def test_whatever_is_passed_over_is_noted(read, text, options, note):
    assert note in " ".join(read(text, **options).notes)


def test_rows_are_numbered_as_in_an_editor(read):
    text = 'sep=;\nTitle\n\ntime;remark\n1;"two\nlines"\n\nx;\n'
    with pytest.raises(FileError, match="'x' in row 8 of column 'time'"):
        read(text)


def test_a_fault_far_down_a_long_file_is_found(read):
    with pytest.raises(FileError, match="'1O' in row 120002"):
        read("time,event\n" + "5,1\n" * 120_000 + "1O,1\n")


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    rows=st.lists(
        st.tuples(st.integers(0, 10**7), st.booleans(), st.text("ab1 ,;|\t\"'.é", max_size=8)),
        min_size=1,
        max_size=6,
    ),
    sep=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    order=st.permutations(range(3)),
)
def test_whatever_a_csv_writer_writes_is_read_back(rows, sep, mark, quoting, order):
    lines = [["time", "event", "remark"]]
    lines += [[f"{n / 100:.2f}".replace(".", mark), int(flag), text] for n, flag, text in rows]
    file = io.StringIO()
    csv.writer(file, delimiter=sep, quoting=quoting).writerows(
        [line[at] for at in order] for line in lines
    )
    table = read_delimited(file.getvalue(), ReadOptions(), [])
    data = read_sample(open_sheet(table, ReadOptions(large_times="keep"), [])).data
    assert data.durations.tolist() == [n / 100 for n, _, _ in rows]
    assert data.event_observed.tolist() == [flag for _, flag, _ in rows]


@pytest.mark.parametrize(
    ("text", "is_offered"),
    [("time\n1,5\n2,7\n3,2\n", True), ("0\n1,234", False), ("time\n5\n2,7\n3\n", False)],
)
def test_row_names_are_offered_only_where_they_would_mend_the_table(read, text, is_offered):
    with pytest.raises(ValueError, match="2 fields where the table has 1") as refused:
        read(text, sep=",")
    assert ("--row-names" in str(refused.value)) == is_offered
