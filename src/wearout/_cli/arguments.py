"""The commands and their options."""

import argparse
from typing import Any, NoReturn

from wearout import datasets
from wearout._cli import values
from wearout._input.options import DEFAULT_RESAMPLES, DEFAULT_SEED
from wearout._version import __version__
from wearout.statistics._classes import CLASS_OF, CLASSES

_EXAMPLES = """\
examples:
  wearout assess --example lung
  wearout assess pumps.csv --time hours --event failed --report pumps.html
  wearout test pumps.xlsx --against ifr --group site --json
  wearout compare --example aircon --group plane

'wearout COMMAND --help' lists a command's options."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message.rstrip('.')}. See '{self.prog} --help'.")


def make_parser() -> argparse.ArgumentParser:
    """Build the parser, which raises `ValueError` for a mistake."""
    parser = _Parser(
        prog="wearout",
        description="Test whether lifetimes age, from complete or right-censored data.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"wearout {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, add_options, summary in (
        ("assess", _add_assess, "give one verdict, with its evidence"),
        ("test", _add_test, "run the tests of a constant hazard against ageing"),
        ("compare", _add_compare, "test whether one group ages more than another"),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            usage="%(prog)s (FILE | --example NAME) [options]",
            prog=f"wearout {name}",
            allow_abbrev=False,
        )
        _add_source(command)
        add_options(command.add_argument)
        _add_columns(command)
        _add_values(command.add_argument_group("what the cells mean").add_argument)
        _add_format(command.add_argument_group("file format (found when not given)").add_argument)
    return parser


def _one_of(*choices: str) -> dict[str, Any]:
    return {"choices": choices, "type": values.keyword}


def _add_source(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", nargs="?", metavar="FILE", help="CSV, TSV, xlsx or rds; - for standard input")
    add("--example", metavar="NAME", help=f"in place of FILE: {', '.join(datasets.names())}")
    add("--json", action="store_true", help="print JSON, and nothing else, on standard output")


def _add_resampling(add: Any) -> None:
    add(
        "--resamples",
        type=values.whole_number(1),
        default=DEFAULT_RESAMPLES,
        metavar="N",
        help="resamples for a simulated p-value (default: %(default)s)",
    )
    add(
        "--seed",
        type=values.whole_number(0),
        default=DEFAULT_SEED,
        metavar="N",
        help="seed of the resamples (default: a fixed one)",
    )


def _add_jobs(add: Any) -> None:
    add(
        "--jobs",
        type=values.whole_number(-1),
        metavar="N",
        help="groups run at once; -1: all cores",
    )


def _add_assess(add: Any) -> None:
    add("--level", type=values.positive, default=0.05, help="significance level (default: 0.05)")
    add("--report", metavar="OUT.html", help="also write a self-contained page with plots")
    add("--failure-cost", type=values.positive, metavar="COST", help="cost of a failure, and ...")
    add(
        "--planned-cost",
        type=values.positive,
        metavar="COST",
        help="... of a planned replacement: the report then gives the best replacement age",
    )
    _add_resampling(add)
    _add_jobs(add)


def _add_test(add: Any) -> None:
    pairs = ", ".join(f"{each.name}/{each.dual}" for each in CLASSES.values())
    add(
        "--against",
        action="append",
        metavar="CLASS",
        help=f"{pairs}; repeat for several (default: every class but idmrl)",
        **_one_of(*CLASS_OF),
    )
    add(
        "--statistic",
        action="append",
        metavar="NAME",
        help="in place of --against: a statistic such as N3 or 'N1(0.5)'; repeat for several",
    )
    add(
        "--alternative",
        metavar="SIDE",
        help="two-sided, or the dual of the class being tested, such as nwue",
        **_one_of("two-sided", *CLASS_OF),
    )
    add(
        "--method",
        default="auto",
        help="how to find p-values",
        **_one_of("auto", "exact", "simulation", "asymptotic"),
    )
    add(
        "--censoring",
        default="auto",
        help="the route for censored data",
        **_one_of("auto", "kaplan-meier", "spacings"),
    )
    add("--turning-point", type=values.positive, metavar="AGE", help="for idmrl (default: search)")
    _add_resampling(add)
    _add_jobs(add)


def _add_compare(add: Any) -> None:
    add("--groups", nargs=2, metavar=("FIRST", "SECOND"), help="the two groups of --group to use")
    add("--age", type=values.positive, help="compare at this age (default: overall)")
    add(
        "--variant",
        default="scaled",
        help="Hassan's measure made free of scale (default), or as he printed it",
        **_one_of("scaled", "published"),
    )
    add(
        "--alternative",
        default="more-hnbue",
        help="whether the first group ages more (default), less, or either",
        **_one_of("more-hnbue", "less-hnbue", "two-sided"),
    )
    add(
        "--method",
        default="auto",
        help="how to find the p-value",
        **_one_of("auto", "simulation", "asymptotic"),
    )
    _add_resampling(add)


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
    add("--empty-event", help="what an empty flag means", **_one_of("censored", "failed"))
    add("--as-of", type=values.date, metavar="DATE", help="censor units with no --end on this date")
    add(
        "--nan-policy",
        default="raise",
        help="refuse (default) or leave out rows with missing values",
        **_one_of("raise", "omit"),
    )
    add("--group-case", help="for groups that differ only in case", **_one_of("ignore", "keep"))
    add("--resolution", type=values.positive, metavar="STEP", help="times were rounded to this")
    add("--rounding", help="which way (default: up)", **_one_of("up", "nearest", "down"))


def _add_format(add: Any) -> None:
    add("--sep", type=values.separator, help="comma, semicolon, tab, space, none or a character")
    add("--decimal", type=values.decimal_mark, metavar="{point,comma}", help="the decimal mark")
    add("--date-order", help="the order of day, month and year", **_one_of("dmy", "mdy", "ymd"))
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
