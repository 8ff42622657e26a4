"""An unused column that could change the sample stops the run; any other stops nothing."""

import re

import pytest

from wearout._files import FileError

LOG = "{},hours,status / a,2,F / a,5,F / a,6,F / a,9,S / b,1,F / b,3,F / b,8,F / b,9,S"
LOG += " / c,4,F / c,5,F / c,7,F / c,9,S"
SHUFFLED = " / ".join(LOG.split(" / ")[at] for at in (0, 4, 2, 7, 12, 1, 9, 5, 11, 3, 8, 6, 10))


RISING = [("K1", 2), ("K1", 5), ("K1", 6), ("K1", 9), ("K2", 1), ("K2", 3), ("K2", 4), ("K2", 8)]
RISING += [("K3", 3), ("K3", 5), ("K3", 7), ("K3", 11)]
COPIES = [(7 * unit % 11, unit % 2) for unit in range(1, 11)]


def log(header, rows=RISING):
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


def table(rows):
    return rows.replace(" / ", "\n") + "\n"


# The rows, the options at first, and the right numbers of units and failures.
STOPPED = [
    ("hours,Disposition / 5,Seal leak / 6,Bearing / 9,Suspended", "", (3, 2)),
    ("hours,Status / 5,Failed / 6,Sold / 9,Running", "", (3, 1)),
    ("hours,Removal reason / 5,Seal / 6,Owner's error / 9,OK", "", (3, 2)),
    ("hours,remark / 5, / 6, / 9,still running", "", (3, 2)),
    ("hours,Cause / 5,Seal / 2, / 9,Shaft", "", (3, 2)),
    ("hours,vika / 5,laakeri / 6,tiiviste / 9, / 9, / 9,", "", (5, 2)),
    ("hours,tila / 5,laakeri / 6,tiiviste / 9,toimii / 9,toimii / 9,toimii", "", (5, 2)),
    ("hours,event,note / 5,1,x / 9,1,censored", "", (2, 1)),
    ("hours,removed / 5,2024-01-01 / 6,", "", (2, 1)),
    ("hours,status,Number of valves / 5,F,2 / 6,F,3 / 9,S,4", "", (9, 5)),
    ("hours,status,kpl / 5,F,1 / 6,F,1 / 9,S,40", "", (42, 2)),
    ("id,hours,status,qty / a,5,F,2 / b,9,S,3", "", (5, 2)),
    ("lower,upper,failures / 0,5,12 / 5,9,3", "", (15, 15)),
    ("lower,upper,kpl / 0,5,12 / 5,9,3 / 9,,40", "", (55, 15)),
    ("installed,seen,failure date / 45000,45020,45010 / 45000,45030,", "--start 1 --end 2", (2, 1)),
    ("hours,Fault code / 5,12 / 6,7 / 9,0", "", (3, 2)),
    ("hours,Fault code / 5,1 / 6,2 / 9,", "", (3, 2)),
    ("hours,Mode / 5,Seal / 6,Shaft / 9,S", "", (3, 2)),
    ("hours,status,Pumps / 5,F,1 / 6,F,1 / 9,S,4", "", (6, 2)),
    ("hours,status,kpl / 5,F,3 / 6,F,2 / 9,S,44", "", (49, 5)),
    ("hours,status,Batch size / 5,F,1 / 6,F,2 / 9,S,4", "", (7, 3)),
    ("Tail number,hours,event / a,5,1 / a,9,1 / a,12,0 / b,4,1 / b,12,0", "", (5, 3)),
    ("hours,Frequency / 10,39 / 20,24 / 30,12", "", (75, 75)),
    ("hours,Suspension hours / 5,19 / 6,12", "--time hours", (4, 2)),
    ("vika,toimii / 5,9 / ,9 / ,9 / ,9", "--time vika --nan-policy omit", (5, 1)),
    ("a,b,status / 5,,dead / 6,,dead / ,9,alive", "--time a --nan-policy omit", (3, 2)),
    ("time1,time2 / 1,2 / 3,", "--time time1", (2, 1)),
    ("age,died,entry age / 70,1,61 / 81,0,66", "--time age", (2, 1)),
    (LOG.format("Anlage"), "", (12, 9)),
    (LOG.format("nosturi"), "", (12, 9)),
    (SHUFFLED.format("Truck No"), "", (12, 9)),
    (LOG.format("asset"), "--group asset", (12, 9)),
    ("engine,hours / a,2 / a,5 / a,6 / b,1 / b,3", "", (5, 5)),
    ("serial_number,days,failure / a,1,0 / b,1,0 / a,2,1 / b,2,0 / b,3,0", "", (2, 1)),
    ("Patient ID,days,dead / 1,5,1 / 1,5,1 / 2,9,0 / 2,9,0", "", (2, 1)),
    (
        "subject,Endpoint,days,event / a,death,9,0 / a,stroke,5,1 / b,death,8,1 / b,stroke,8,0",
        "",
        (2, 1),
    ),
    ("kind,days,event / OS,9,0 / PFS,5,1 / OS,8,1 / PFS,8,0", "", (2, 1)),
    ("a,b,days,event / p,death,9,0 / p,relapse,5,1 / q,death,8,1 / q,relapse,8,0", "", (2, 1)),
    ("hours,tag / 5,motor / 9,OK / 6,board", "", (3, 2)),
    ("hours,Order type / 5,Breakdown / 9,Preventive / 6,Breakdown", "", (3, 2)),
    ("days,col2 / 5,died / 6,relapse / 9,alive", "", (3, 2)),
    ("days,col2 / 5,death / 9,moved away / 6,death", "", (3, 2)),
    ("hours,col2 / 5,Seal / 2, / 9,Bearing", "", (3, 2)),
    ("hours,Part replaced / 5,belt / 2,none / 9,fan", "", (3, 2)),
    ("hours,pcs / 24,6 / 48,2 / 168,7", "", (15, 15)),
    ("hours,col2 / 10,6 / 20,3 / 30,7 / 40,4 / 50,5", "", (25, 25)),
    ("hours,Returns,Retired / 1,6,0 / 2,3,4 / 3,7,1 / 4,4,0 / 5,5,30", "", (60, 25)),
    ("hours,failures,on test / 1,6,40 / 2,3,33 / 4,7,30 / 8,4,23 / 9,5,19", "", (40, 25)),
    ("time,d,n.risk / 1,6,40 / 2,3,34 / 4,7,31 / 8,4,24 / 9,5,20", "--weights d", (40, 25)),
    ("hours,e,x / 1,1,3 / 1,0,9 / 2,1,5 / 2,0,4 / 4,1,9 / 4,0,8 / 8,1,6 / 8,0,7", "", (51, 23)),
    ("hours,status,ea,site,by / 5,F,3,a,JS / 6,F,2,a,JS / 9,S,12,a,JS", "", (17, 5)),
    ("hours to failure,hours running / 5,7 / 6,3 / 2, / 8, / 4,", "", (7, 5)),
    ("unit,failure hours,current hours / a,,7 / b,3,3 / c,,9 / d,5,6 / e,,2", "", (5, 2)),
    ("a,b / 0,5 / 5,9 / 0,5 / 9,20 / 5,9 / 9,20 / 20,", "--time a", (7, 6)),
    (log("kiln,odometer"), "--time odometer", (12, 12)),
    (log("asset,hours", [(it, t) for it in "abc" for t in (41, 30, 19, 10)]), "", (12, 12)),
    (log("asset,hours,Qty", [(*row, 1) for row in RISING]), "", (12, 12)),
    (log("nr,days,dead", [(at, *row) for at, row in enumerate(COPIES)] * 2), "", (10, 5)),
]


@pytest.mark.parametrize(("rows", "options", "expected"), STOPPED)
def test_the_advice_leads_to_the_right_sample(command, follow, rows, options, expected):
    with pytest.raises(FileError):
        command(table(rows), options)
    readings = follow(table(rows), options)
    samples = [
        it.data for path, it in readings.items() if "--group" not in path.removeprefix(options)
    ]
    assert {(data.n, data.n_events) for data in samples} == {expected}


@pytest.mark.parametrize(
    ("rows", "options"), [it[:2] for it in STOPPED if not re.search("Sold|45000|on test", it[0])]
)
def test_the_message_says_how_to_dismiss_the_column(command, rows, options):
    with pytest.raises(FileError) as caught:
        command(table(rows), options)
    dismissal = re.search(r"--ignore ('[^']*'|\w+)", str(caught.value))[0]
    try:
        command(table(rows), f"{options} {dismissal}")
    except FileError as error:
        second = str(error)
    else:
        second = ""
    assert dismissal not in second


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("site", "north north south south north south"),
        ("comment", "- noisy - - leaked -"),
        ("weight", "70 82 64 91 77 58"),
        ("Frequency", "50 60 50 60 60 50"),
        ("CD4 count", "420 160 330 290 500 240"),
        ("Number of cylinders", "4 6 4 8 6 4"),
        ("number of prior repairs", "1 1 2 1 1 9"),
        ("Lot number", "1 1 1 2 1 3"),
        ("group", "1 2 3 1 2 3"),
        ("n", "1 2 3 4 5 6"),
        ("unit", "hours hours hours hours hours hours"),
        ("machine", "A A B A B B"),
        ("Age at entry", "3 4 5 4 3 4"),
        ("entry", "1 2 3 4 5 6"),
        ("employment", "working retired working working retired retired"),
        ("failure mode", "Seal Suspension - Seal - Seal"),
        ("pressure", "1 1 1 2 1 3"),
        ("parameter", "a b a a b a"),
    ],
)
def test_a_covariate_stops_nothing(typed, name, cells):
    rows = zip((10, 20, 30, 40, 50, 60), (1, 1, 0, 1, 0, 1), cells.split(), strict=True)
    text = f"time,event,{name}\n" + "".join(f"{t},{e},{cell}\n" for t, e, cell in rows)
    assert typed(text) == "10 20 30+ 40 50+ 60"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("plane,hours / a,9 / a,2 / a,5 / b,3 / b,1", "9 2 5 3 1"),
        ("plane,hours / a,9 / a,5 / a,2 / b,3 / b,1", "9 5 2 3 1"),
        ("site,hours / a,2 / a,5 / a,9 / b,1 / b,3", "2 5 9 1 3"),
        ("mode,hours / normal,2 / turbo,5 / eco,9", "2 5 9"),
        ("Time to failure,Survivors / 2,3 / 5,2 / 7,1 / 9,0", "2 5 7 9"),
        ("hours,weight lost / 2,12 / 5,31 / 9,20", "2 5 9"),
        ("id,start,end,e / a,2024-01-01,2024-01-03,1 / a,2024-01-03,2024-01-06,0", "2 3+"),
        ("time to death,status,follow-up time / 5,1,7 / 9,0,9", "5 9+"),
        ("machine,lifetime / a,1 / b,2 / a,3 / b,5 / a,9", "1 2 3 5 9"),
        ("asset,hours between failures / a,2 / a,5 / a,9 / b,1 / b,3", "2 5 9 1 3"),
        (log("batch,hours"), "2 5 6 9 1 3 4 8 3 5 7 11"),
        ("hours,sex,smoking status / 5,0,yes / 2,1,no / 9,1,no", "5 2 9"),
        ("hours,duty / 5,running / 2,standby / 9,running", "5 2 9"),
        ("hours,notes / 5,ok / 2, / 9,seal leak", "5 2 9"),
        ("hours,dose / 10,6 / 20,3 / 30,7 / 40,4 / 50,5", "10 20 30 40 50"),
        ("id,hours,failed / a,5,1 / b,9,0 / c,4,1 / All units,18,2", "5 9+ 4"),
    ],
)
def test_gaps_and_sorted_lists_are_lifetimes_of_their_own(typed, rows, expected):
    assert typed(table(rows)) == expected


def test_omitting_is_not_suggested_for_censored_rows(command):
    with pytest.raises(FileError, match="last seen") as caught:
        command(table("t,e / 5,1 / ,0 / 9,0 / 9,0"))
    assert "omit" not in str(caught.value)


def test_no_event_overrules_a_censoring_word_with_a_warning(command):
    found = command(table("hours,mode / 5,Seal / 9,Suspended"), "--no-event")
    assert found.data.n_events == 2
    assert "'Suspended' in row 3" in found.warnings[0]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("hours,Failure / 5,Crack / 6,Leak / 9,", (3, 2)),
        ("cycles,Outcome / 5,Crack / 6,Leak / 9,Run-out", (3, 2)),
        ("hours,Number failed / 5,3 / 6,2", (5, 5)),
    ],
)
def test_a_column_that_is_surely_needed_comes_with_advice(follow, rows, expected):
    assert {(it.data.n, it.data.n_events) for it in follow(table(rows)).values()} == {expected}


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (
            log("asset,hours", [(it * (at % 4 == 0), t) for at, (it, t) in enumerate(RISING)]),
            "",
            "every row",
        ),
        ("Cumulative hours / 3 / 7 / 9", "", "Give --repairs"),
        ("day,alive / 0,40 / 1,34 / 2,31 / 3,24 / 4,20", "", "Add a column that counts"),
        ("t,cum. failed / 1,2 / 2,5 / 3,6", "--time t --failures 2", "running totals"),
        (
            "t,d,fleet / 1,6,90 / 2,3,90 / 4,7,90 / 8,4,90 / 9,5,90",
            "--time t --failures d",
            "began",
        ),
        ("t,d / 1,6 / 2,3 / 4,0", "--time t --event d", "--time t --failures d instead"),
        ("hours,x / 5,A / 6,B / 9,S", "--mode x", "'S' in row 4"),
        ("hours,x / 5,Failed / 6,Sold / 9,Running", "", "'Sold' will count as censored"),
    ],
)
def test_a_refusal_names_what_the_table_may_be(command, rows, options, message):
    with pytest.raises(FileError, match=message):
        command(table(rows), options)


@pytest.mark.parametrize("mark", "x*+>")
def test_marks_beside_some_times_are_flags(typed, mark):
    rows = table(f"hours,col2 / 5, / 9,{mark} / 6,")
    with pytest.raises(FileError, match="--censored col2"):
        typed(rows)
    assert typed(rows, censored="col2") == "5 9+ 6"
    assert typed(rows, event="col2") == "5+ 9 6+"


def test_a_short_list_of_last_contacts_is_not_dropped(typed):
    rows = table("death day,last contact / 5,7 / 6, / 2,")
    assert typed(rows, failures=1, suspensions=2) == "5 6 2 7+"
