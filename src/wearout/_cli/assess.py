"""``wearout assess``: the verdict, and the report."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from wearout import Assessment, assess
from wearout._cli.groups import Outcome, for_each_group, shared_keywords
from wearout._cli.output import print_outcomes, with_file_notes, without_warnings
from wearout._cli.source import read_source, source_name
from wearout._cli.terminal import tell
from wearout._errors import quiet
from wearout._estimates.replacement import check_costs
from wearout._files import Lifetimes
from wearout._files.source import STANDARD_INPUT

_DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".rds")


def run_assess(arguments: Namespace) -> None:
    """Assess the file, or each group."""
    _check_report(arguments)
    lifetimes = read_source(arguments)
    analyse = partial(assess, level=arguments.level, **shared_keywords(arguments))
    outcomes = for_each_group(analyse, lifetimes, arguments.jobs)
    # The report comes first, so that a reader who closes the pipe early still gets it.
    if arguments.report is not None:
        _write_report(arguments, lifetimes, outcomes)
    print_outcomes(
        arguments,
        lifetimes,
        outcomes,
        as_text=lambda assessment, warnings: str(without_warnings(assessment, warnings)),
        as_dicts=lambda assessment: [with_file_notes(assessment, lifetimes).to_dict()],
    )
    if arguments.report is not None:
        tell("report", f"'{arguments.report}'")


def _check_report(arguments: Namespace) -> None:
    """Find what would stop the report before the work is done."""
    costs = arguments.failure_cost, arguments.planned_cost
    if any(costs) and not all(costs):
        raise ValueError("--failure-cost and --planned-cost go together.")
    if arguments.report is None:
        if any(costs):
            raise ValueError("The best replacement age is part of the report. Give --report too.")
        return
    if any(costs):
        check_costs(*costs)
    path = Path(arguments.report)
    if path.is_dir() or arguments.report.endswith(os.sep) or arguments.report == "-":
        raise ValueError(f"--report needs a file name such as out.html; got '{arguments.report}'.")
    if not path.parent.is_dir():
        raise ValueError(f"--report: there is no folder '{path.parent}'.")
    if path.exists() and _is_the_input(path, arguments):
        raise ValueError(f"--report would overwrite the data in '{path}'. Choose another name.")
    # "--report data.csv" is a slip, and the data may have come from that file through a pipe.
    if path.suffix.lower() in _DATA_SUFFIXES:
        raise ValueError(f"--report writes an HTML page, but '{path}' is named like a data file.")


def _is_the_input(path: Path, arguments: Namespace) -> bool:
    try:
        if arguments.file in (None, STANDARD_INPUT):
            return os.path.samestat(path.stat(), os.fstat(sys.stdin.fileno()))
        return path.samefile(arguments.file)
    except (OSError, AttributeError):
        return False  # There is no such input, which reading it will report.


def _write_report(
    arguments: Namespace, lifetimes: Lifetimes, outcomes: Sequence[Outcome[Assessment]]
) -> None:
    from wearout._report import Section, write_report

    sections = [
        Section(
            outcome.name,
            (lifetimes.data if outcome.name is None else lifetimes.groups[outcome.name])
            | shared_keywords(arguments),
            None if outcome.result is None else with_file_notes(outcome.result, lifetimes),
            outcome.problem,
        )
        for outcome in outcomes
    ]
    costs = (arguments.failure_cost, arguments.planned_cost) if arguments.failure_cost else None
    # A report gets passed around, so it names the file but not the folders above it.
    source = Path(source_name(arguments)).name
    try:
        with quiet():  # The plots would repeat the assessment's warnings.
            write_report(
                arguments.report, sections, source=source, columns=lifetimes.columns, costs=costs
            )
    except OSError as error:
        raise ValueError(f"Cannot write '{arguments.report}': {error.strerror}.") from error
