"""The options that name the data and say how to read them."""

import argparse
from typing import Any

from wearout import datasets
from wearout._cli import values


def add_source(command: argparse.ArgumentParser) -> None:
    """Add the file, and the form of the output."""
    add = command.add_argument
    add("file", nargs="?", metavar="FILE", help="CSV, TSV, xlsx or rds; - for standard input")
    add("--example", metavar="NAME", help=f"in place of FILE: {', '.join(datasets.names())}")
    add("--json", action="store_true", help="print JSON, and nothing else, on standard output")


def add_data_options(command: argparse.ArgumentParser) -> None:
    """Add the options for columns, cells and format."""
    _add_columns(command)
    _add_values(command.add_argument_group("what the cells mean").add_argument)
    _add_format(command.add_argument_group("file format (found when not given)").add_argument)


def _add_columns(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("columns, by name or by number from 1")
    lifetimes = group.add_mutually_exclusive_group().add_argument
    lifetimes("--time", metavar="COL", help="the lifetimes; 12+ is a censored one")
    lifetimes("--start", metavar="COL", help="in place of --time: the date each life began")
    group.add_argument("--end", metavar="COL", help="the date it ended, or was last seen")
    flags = group.add_mutually_exclusive_group().add_argument
    flags("--event", metavar="COL", help="flags in which 1, yes or 'failed' is a failure")
    flags("--censored", metavar="COL", help="flags in which 1 or yes is a censored unit")
    flags("--no-event", action="store_true", help="no column flags failures")
    group.add_argument("--entry", metavar="COL", help="the age at which watching began")
    group.add_argument("--weights", metavar="COL", help="how many units each row stands for")
    group.add_argument("--group", metavar="COL", help="split the units by this column")


def _add_values(add: Any) -> None:
    add("--event-value", metavar="LABEL", help="the flag of a failure; all others are censored")
    add("--empty-event", help="what an empty flag means", **values.one_of("censored", "failed"))
    add("--as-of", type=values.date, metavar="DATE", help="censor units with no --end on this date")
    add(
        "--nan-policy",
        default="raise",
        help="refuse (default) or leave out rows with missing values",
        **values.one_of("raise", "omit"),
    )
    add(
        "--group-case",
        help="for groups that differ only in case",
        **values.one_of("ignore", "keep"),
    )
    add("--resolution", type=values.positive, metavar="STEP", help="times were rounded to this")
    add("--rounding", help="which way (default: up)", **values.one_of("up", "nearest", "down"))


def _add_format(add: Any) -> None:
    add("--sep", type=values.separator, help="comma, semicolon, tab, space, none or a character")
    add("--decimal", type=values.decimal_mark, metavar="{point,comma}", help="the decimal mark")
    add(
        "--date-order",
        help="the order of day, month and year",
        **values.one_of("dmy", "mdy", "ymd"),
    )
    add("--encoding", metavar="NAME", help="such as utf-8, cp1252 or cp932")
    add("--sheet", metavar="NAME", help="the workbook's sheet, by name or number")
    add(
        "--header-row",
        type=values.whole_number(0),
        metavar="N",
        help="the row of column names; 0 for none",
    )
    add(
        "--skip-rows",
        type=values.rows,
        action="extend",
        default=[],
        metavar="ROWS",
        help="rows to leave out, such as 2,40-45",
    )
    add("--row-names", action="store_true", help="rows start with a name that the header lacks")
