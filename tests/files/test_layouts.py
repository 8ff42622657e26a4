"""Each layout, in other words and languages. Rows are written with "/" between them."""

import pytest

from wearout._files import FileError


def table(rows):
    return rows.replace(" / ", "\n") + "\n"


READ = {
    # Censoring among labels
    "h,Ausfallursache / 5,Lager / 6,Dichtung / 9,in Betrieb": "5 6 9+",
    "Durée;État / 5;En panne / 9;En service": "5 9+",
    "horas,estado / 5,fallo / 9,funcionando": "5 9+",
    "cycles,Root cause / 5,crack / 6,unknown / 9,No failure / 9,PM": "5 6 9+ 9+",
    "km,fate / 5,broken / 9,still running at end of trial": "5 9+",
    "days,status / 5,relapse / 9,censored": "5 9+",
    "time,Cause of death / 5,heart / 9,- / 9,none / 9,": "5 9+ 9+ 9+",
    "Laufzeit,Ausfall / 5,ja / 9,nein": "5 9+",
    "Hours,Mode / 5,Seal / 9,Removed unfailed / 8,Still fitted": "5 9+ 8+",
    "Time,Censor / 5,U / 9,C": "5 9+",
    "time,status / 5,D / 9,A": "5 9+",
    "DFS_MONTHS,DFS_STATUS / 5,1:Recurred/Progressed / 9,0:DiseaseFree": "5 9+",
    "hours,censoring / 5,failed / 9,censored": "5 9+",
    "hours,date of failure / 5,2024-01-09 / 9,": "5 9+",
    "hours,status / 4,Left / 5,Failed / 9,Right": "0-4 5 9+",
    "时间,状态 / 5,故障 / 9,删失": "5 9+",
    # Counts
    "Stunden;Ausfall;Anzahl / 5;1;2 / 9;0;30": "5*2 9+*30",
    "time,event,No. of units / 5,1,2 / 9,0,3": "5*2 9+*3",
    "miles,status,Number of trucks / 5,F,1 / 6,F,1 / 9,S,40": "5 6 9+*40",
    "time,event,n / 5,1,1 / 6,1,1 / 9,0,40": "5 6 9+*40",
    "time,event,weights / 5,1,2 / 9,0,3": "5*2 9+*3",
    # Two columns of times
    "Ausfälle;Zensiert / 5,5;9 / 6;": "5.5 6 9+",
    "Failure times,Suspension times / 5,9 / ,10 / ,11": "5 9+ 10+ 11+",
    "Hours to failure,Hours without failure / 5,9 / 6,10": "5 6 9+ 10+",
    "Time to failure,Age of units in service / 5,9 / 6,10": "5 6 9+ 10+",
    "Failure hours,Running hours / 5,9 / ,10": "5 9+ 10+",
    "Failed,Qty,Not failed,Qty / 5,2,9,7 / 6,1,,": "5*2 6 9+*7",
    "id,months to death,last follow-up / a,5,3 / b,,9": "5 9+",
    # Life tables
    "Jahr;Ausfälle;Zensiert / 1;3;0 / 2;2;10": "1*3 2*2 2+*10",
    "week,deaths,withdrawn / 1,3, / 2,,4": "1*3 2+*4",
    "time,n.risk,n.event,n.censor / 1,10,2,1 / 3,7,1,0": "1*2 1+ 3 3+*6",
    "years;failures;suspensions / 0,5;3;0 / 1;2;1.250": "0.5*3 1*2 1+*1250",
    "Year,Died,Lost,Withdrawn / 1,3,0,1 / 2,2,4,1": "1*3 1+ 2*2 2+*5",
    "Quarter,Returns,Still in field / 1,3,0 / 2,2,30": "1*3 2*2 2+*30",
    "Hours,No. failed,No. removed / 5,3,0 / 9,2,30": "5*3 9*2 9+*30",
    "age,at risk,deaths / 1,10,2 / 2,7,3": "1*2 1+ 2*3 2+*4",
    "month,failures,survivors / 1,2,8 / 2,3,5 / 3,1,4": "1*2 2*3 3 3+*4",
    "from,to,failed,suspended / 0,10,3,1 / 10,20,2,5": "0-10*3 10+ 10-20*2 20+*5",
    "Interval,Failures,Suspensions / 0-10,3,1 / 10-20,2,0 / >20,0,5": "0-10*3 10+ 10-20*2 20+*5",
    "Hours,Failures,Suspensions / 1-10,3,0 / 11-20,2,4": "0-10*3 10-20*2 20+*4",
    "Running hours,Failures,Suspensions / 100,3,0 / 200,2,4": "100*3 200*2 200+*4",
    # Intervals and inspections
    "left,right / ,4 / 5,5 / 6,8 / 9,Inf": "0-4 5 6-8 9+",
    "Start,End,Freq / *,4,2 / 4,8,3 / 8,*,9": "0-4*2 4-8*3 8+*9",
    "Von;Bis;Anzahl / 0;4;2 / 4;8;3 / 8;;9": "0-4*2 4-8*3 8+*9",
    "lower,upper,event / 2,4,0 / 5,5,1 / 9,inf,0": "2-4 5 9+",
    "lower,upper,event / 2,4,1 / 5,5,1 / 9,9,0": "2-4 5 9+",
    "Number in State,Last Inspected,State F or S,State End Time / 2,0,F,4 / 3,4,F,8 / 9,8,S,9": (
        "0-4*2 4-8*3 9+*9"
    ),
    "age,examined,failed / 4,5,2 / 8,9,3": "0-4*2 4+*3 0-8*3 8+*6",
    "Last OK,First failed / 0,10 / 20,": "0-10 20+",
    "Start,End / 0,10 / 10,20 / 0,10": "0-10 10-20 0-10",
    "x,c,n / 4,-1,2 / 5,0,1 / 9,1,3": "0-4*2 5 9+*3",
    # Warranty charts
    "Ship,Sold,2024-02,2024-03,2024-04,Total / 2024-01,10,1,0,2,3 / 2024-02,20,0,3,1,4": (
        "1 3*2 1*3 2 3+*7 2+*16"
    ),
    "Monat;Geliefert;Jan 24;Feb 24;Mar 24 / Januar 2024;10;1;0;2 / Februar 2024;20;;3;1": (
        "1 3*2 1*3 2 3+*7 2+*16"
    ),
    "Built,Units,2024-02,2024-03,2024-04 / 2024-01,10,1,0,2 / 2024-02,20,,3,1": (
        "1 3*2 1*3 2 3+*7 2+*16"
    ),
    "Lot,Shipped,1,2,3 / a,10,1,0,2 / b,20,3,1,": "1 3*2 1*3 2 3+*7 2+*16",
    # Pieces, dates and CDISC
    "subject,t0,t1,died / a,0,2,0 / b,0,9,0 / a,2,5,1": "9+ 5",
    "laite,tstart,tstop,status / a,0,2,0 / a,2,5,1 / b,0,9,0": "5 9+",
    "installed,last seen,failure date / 2024-01-01,,2024-01-06 / 2024-01-01,2024-01-10,": "5 9+",
    "USUBJID,STARTDT,ADT,AVAL,CNSR,EVNTDESC / a,2024-01-01,2024-01-05,5,0,Death / "
    "b,2024-01-01,2024-01-09,9,3,Lost": "5 9+",
    # Rows that are no units
    "time,event / [h],- / 5,1 / 9,0": "5 9+",
    "time,event / ---,--- / 5,1 / 9,0": "5 9+",
    "Betrieb,Status / Stunden, / 5,1 / 9,0": "5 9+",
    "unit,time,event / a,5,1 / b,9,0 / Total,14,1 / Mean,7,": "5 9+",
    "Monat;Ausfälle;Zensiert / 1;3;0 / 2;2;10 / Summe;5;10": "1*3 2*2 2+*10",
    "#Patient,Months / #STRING,NUMBER / #1,1 / ID,OS_MONTHS / a,5 / b,9": "5 9",
}


@pytest.mark.parametrize("rows", READ)
def test_a_table_with_one_meaning_is_read_without_options(typed, rows):
    assert typed(table(rows)) == READ[rows]


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("a,b / 5,9 / 6,", {"failures": "a", "suspensions": "b"}, "5 6 9+"),
        (
            "t,a,b / 1,3,0 / 2,2,9",
            {"time": "t", "failures": "a", "suspensions": "b"},
            "1*3 2*2 2+*9",
        ),
        ("t,a,b / 1,3,9 / 2,2,6", {"time": "t", "failures": "a", "at_risk": "b"}, "1*3 2*2 2+*4"),
        ("t,a,b / 1,3,9", {"time": "t", "failures": "a", "inspected": "b"}, "0-1*3 1+*6"),
        ("a,b / 1,2 / 3,", {"lower": "a", "upper": "b"}, "1-2 3+"),
        (
            "age,days to death,last contact / 61,5, / 70,,9",
            {"failures": 2, "suspensions": 3},
            "5 9+",
        ),
        ("t,x / 5,a / 6,b / 9,c", {"event_value": ["a", "B"]}, "5 6 9+"),
        ("t,status / 5,1:Gone / 9,2:Here", {"event_value": 1}, "5 9+"),
        ("t,x / 5,+ / 9,-", {"event": "x", "event_value": "+"}, "5 9+"),
        ("t,x / 5,2 / 6,1 / 9,0", {"mode": "x"}, "5 6 9+"),
        ("t,status,x / 5,1,a / 6,1,a / 9,2,b", {"where": {"x": "a"}}, "5+ 6+"),
        ("t,x,y / 5,a,1.0 / 6,B,1 / 7,b,2 / 8,c,1", {"where": {"x": ["a", "b"], "y": 1}}, "5 6"),
        ("k,t,e / a,9,1 / b,7,0 / a,3,0 / b,2,0", {"id": "k"}, "9 7+"),
        ("k,t,e / a,9,0 / a,3,1 / a,4,0 / b,2,1", {"id": "k", "repairs": True}, "3 6+ 2"),
        ("t,e / 3,1 / 5,1 / 9,0", {"repairs": True}, "3 2 4+"),
        (
            "k,start,end,e / a,2024-01-01,2024-01-03,0 / a,2024-01-03,2024-01-06,1",
            {"id": "k"},
            "5",
        ),
        (
            "t,e / 5,1 / ?,1 / n/k,1 / [Not Available],1 / 9,unbekannt / 9,0",
            {"nan_policy": "omit"},
            "5 9+",
        ),
        ("time1,d1,time2,d2 / 5,1,6,0 / 9,0,9,1", {"time": "time2"}, "6+ 9"),
        ("OS,OS.time,PFI,PFI.time / 0,6,1,5 / 1,9,0,9", {"time": "PFI.time"}, "5 9+"),
        ("time,status,leak_hours,leak_flag / 6,0,5,1 / 9,1,9,0", {"time": 3}, "5 9+"),
        ("id,first,futime / a,5,7 / b,,9", {"failures": 2, "suspensions": 3}, "5 9+"),
        (
            "id,start,stop,d,event / a,0,3,1,1 / a,3,9,0,2 / b,0,2,1,1 / b,2,4,0,2",
            {"event": "d", "repairs": True},
            "3 6+ 2 2+",
        ),
        ("ptime,pstat,futime,death / 5,1,6,0 / 9,0,9,1", {"time": "ptime"}, "5 9+"),
        (
            "Overall Survival (Months),Overall Survival Status,Disease Free (Months),"
            "Disease Free Status / 6,0,5,1 / 9,1,9,0",
            {"time": 3},
            "5 9+",
        ),
    ],
)
def test_options_choose_the_layout(typed, rows, options, expected):
    assert typed(table(rows), **options) == expected


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("t,at risk,deaths / 1,10,2 / 2,9,3", {}, "at risk do not follow .* row 2"),
        ("t,a,b / 1,3,2", {"time": "t", "failures": "a", "inspected": "b"}, "More units failed"),
        ("t,inspected,failed / 1,10,2 / 2,8,3", {}, "--inspected inspected.*--at-risk inspected"),
        ("Month,Shipped,Feb,Mar,Apr / Jan,2,1,1,1 / Feb,9,,1,1", {}, "More units came back"),
        (
            "aika,failures,suspensions / 10,3,0 / 20,2,19",
            {},
            "give --time aika --failures failures",
        ),
        ("lower,upper / 1,2 / 5,3", {}, "above the upper end in row 3"),
        ("lower,upper / 1,2 / 5,unknown", {}, "no value in row 3"),
        ("lower,upper / 1,2", {"resolution": 1}, "not for intervals"),
        ("k,t,e / a,3,1 / a,9,0", {"id": "k"}, "'a' fails in row 2 .* --id k --repairs"),
        ("k,s,t,e / a,0,5,0 / a,3,9,1", {"id": "k", "entry": "s"}, "overlap"),
        ("k,t,e,x / a,3,0,u / a,9,1,v", {"id": "k", "adjust": "x"}, "'x' changes within a unit"),
        ("k,s,t,e / a,2,5,1 / a,6,9,1", {"id": "k", "entry": "s", "repairs": True}, "a break"),
        ("k,t / a,3 / a, / a,9", {"id": "k", "repairs": True, "nan_policy": "omit"}, "two gaps"),
        ("k,x,t / a,u,3 / a,u,9 / b,u,4", {"repairs": True}, "--id COL"),
        ("t,x / 5,a", {"where": {"x": "b"}}, "'b' is not in column 'x', only 'a'"),
        ("t,e / 5,1 / 6,1 / 9,0", {"where": {"e": 1}}, "keeps only failures"),
        ("t,e,count / 5,1,0", {}, "counts no units"),
        ("id,t / a,1e999 / a,1e999 / b,3", {"id": "id"}, "infinite values"),
        ("t / 5 / running", {}, "with a plus sign"),
        ("t,a / 5,1", {"suspensions": "a"}, "--suspensions needs --failures"),
        ("t,a / 5,1", {"lower": "a"}, "go together"),
        ("hip,time,e / partial,5,1 / partial,8,0 / total,6,1", {}, "Row 4 looks like a summary"),
        ("PFS_MONTHS,OS_STATUS / 5,1 / 9,0", {}, "another endpoint"),
        ("rtime,x,dtime,death / 5,1,6,0 / 9,0,9,1", {"time": "rtime"}, "another endpoint"),
        ("installed,last seen / 2024-01-01,2024-01-06", {}, "No column looks like lifetimes"),
    ],
)
def test_what_cannot_be_right_is_refused(read, rows, options, message):
    with pytest.raises(FileError, match=message):
        read(table(rows), **options)


def test_a_hole_in_a_record_is_not_time_at_risk(read):
    found = read(table("id,start,stop,event / a,1,2,0 / a,2,4,0 / a,6,9,1"), id="id")
    assert (found.data.entry.tolist(), found.data.lower.tolist()) == ([1, 6], [4, 9])


def test_covariates_and_modes_follow_their_rows(read):
    rows = table("unit,t,e,load,site,cause / a,9,1,2.5,7,x / b,2,0,1.5,8, / a,3,1,2.5,7,y")
    data = read(rows, repairs=True, adjust=["load", "site"], mode="cause").data
    assert data.durations.tolist() == [3, 6, 2]
    assert data.covariates["load"].tolist() == [2.5, 2.5, 1.5]
    assert data.covariates["site"].tolist() == ["7", "7", "8"]
    assert data.mode.tolist() == ["y", "x", None]


def test_numbers_can_be_adjusted_for_as_labels(read):
    rows = table("t,e,grade / 5,1,1 / 6,1,2 / 9,0,3")
    assert "--adjust grade:labels" in read(rows, adjust="grade").notes[0]
    assert read(rows, adjust="grade:labels").data.covariates["grade"].tolist() == ["1", "2", "3"]


def test_a_count_of_zero_does_not_shift_the_groups(read):
    groups = read(table("t,e,count,g / 5,1,0,a / 6,1,2,b / 9,1,3,a"), group="g").groups
    assert {name: data.lower.tolist() for name, data in groups.items()} == {"a": [9], "b": [6]}


def test_a_repair_log_is_kept_for_the_trend_test(read):
    logs = read(table("asset,t,e,g / a,9,0,n / a,3,1,n / a,4,1,s"), repairs=True, group="g").logs
    assert (logs["n"].age.tolist(), logs["n"].event_observed.tolist()) == ([3, 9], [True, False])
    assert logs["s"].unit.tolist() == ["a"]


def test_unused_labels_are_offered_for_adjustment(read):
    rows = "".join(f"{time},1,{'ns'[time % 2]},note {time},{time / 7}\n" for time in range(1, 13))
    text = "time,event,region,remark,load\n" + rows
    assert list(read(text).data._labels) == ["region"]
    assert read(text, adjust="region").data._labels is None


@pytest.mark.parametrize(
    "rows",
    [
        "asset,t / a,9 / a,3 / a,7",
        "asset,t,e / a,4,1 / a,9,1 / a,3,0",
        "asset,hours between failures / a,9 / b,2 / a,3 / b,5 / a,7",
    ],
)
def test_gaps_given_as_a_repair_log_are_refused(read, rows):
    with pytest.raises(FileError, match="go up and down"):
        read(table(rows), repairs=True)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("asset,t,e / a,7,1 / a,9,0 / a,3,1", "3 4 2+"),
        ("asset,age / a,9 / a,3 / a,7", "3 4 2"),
        ("asset,t / a,9 / b,2 / a,3 / b,5 / a,7", "3 4 2 2 3"),
        ("Failure no,hours,date / 1,3,2024-01-01 / 2,7, / 3,8, / 4,13,", "3 4 1 5"),
    ],
)
def test_ages_at_repair_may_come_in_any_order(typed, rows, expected):
    assert typed(table(rows), repairs=True) == expected


def test_systems_are_not_pooled_for_want_of_a_known_name(read):
    with pytest.raises(FileError, match="tells the systems apart"):
        read(table("kiln,t / a,3 / b,4 / a,7 / b,9"), time="t", repairs=True)


def test_a_warranty_chart_that_only_grows_needs_to_be_told_what_it_counts(typed):
    chart = table("Lot,Sold,1,2,3,4 / a,50,1,3,4,7 / b,40,2,3,5, / c,30,1,2,,")
    with pytest.raises(FileError, match="--returns cumulative"):
        typed(chart)
    assert typed(chart, returns="cumulative") == "1 2*2 3 4*3 1*2 2 3*2 1 2 4+*43 3+*35 2+*28"
    assert typed(chart, returns="new").endswith("4+*35 3+*30 2+*27")
    with pytest.raises(FileError, match="falls in row 3"):
        typed(chart.replace("2,3,5", "2,1,5"), returns="cumulative")
    with pytest.raises(FileError, match="is for a warranty chart"):
        typed("hours\n5\n", returns="new")


def test_units_left_after_each_row_are_told_by_their_cells(follow):
    text = "h,f,K\n0,0,12\n310,2,10\n455,1,9\n520,3,6\n790,1,5\n905,2,3\n"
    found = follow(text, "--time h")
    assert [(it.data.n, it.data.n_events) for it in found.values()] == [(12, 9)]


def test_a_number_with_a_stray_bracket_is_no_header(read):
    with pytest.raises(ValueError, match=r"'\[40' in row 1"):
        read("[40\n540\n639\n660\n")
