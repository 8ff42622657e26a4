"""The ``--report`` option."""

import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from wearout._cli.source import source_name
from wearout._errors import mistake, quiet
from wearout._files.source import STANDARD_INPUT

_DATA_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xls", ".rds", ".rdata", ".rda"),
    *(".parquet", ".dta", ".sav", ".xpt", ".sas7bdat"),
)


def check_report_path(arguments: Namespace) -> None:
    """Find what would stop the report, if there is one, before the work is done."""
    if arguments.report is None:
        return
    path = Path(arguments.report)
    if path.is_dir() or arguments.report.endswith(os.sep) or arguments.report == "-":
        raise mistake("{report} needs a file name such as out.html; got '{}'.", arguments.report)
    if not path.parent.is_dir():
        raise mistake("{report}: there is no folder '{}'.", path.parent)
    if path.exists() and _is_the_input(path, arguments):
        raise mistake("{report} would overwrite the data in '{}'. Choose another name.", path)
    # "--report data.csv" is a slip, and the data may have come from that file through a pipe.
    if path.suffix.lower() in _DATA_SUFFIXES:
        raise mistake("{report} writes an HTML page, but '{}' is named like a data file.", path)


@contextlib.contextmanager
def writing_report(arguments: Namespace) -> Iterator[str]:
    """Give the data's name for the page, and word a failure to write it."""
    try:
        with quiet():  # The plots would repeat the analysis's warnings.
            # A report gets passed around, so it names the file but not the folders above it.
            yield Path(source_name(arguments)).name
    except OSError as error:
        raise ValueError(f"Cannot write '{arguments.report}': {error.strerror}.") from error


def _is_the_input(path: Path, arguments: Namespace) -> bool:
    try:
        if arguments.file in (None, STANDARD_INPUT):
            return os.path.samestat(path.stat(), os.fstat(sys.stdin.fileno()))
        return path.samefile(arguments.file)
    except (OSError, AttributeError):
        return False  # There is no such input, which reading it will report.
