"""The commands `report`, `export` and `check`."""

import argparse
import sys
from fnmatch import fnmatchcase
from pathlib import Path

from validation.exchange import files
from validation.exchange.compare import Comparison, compare
from validation.exchange.report import render
from validation.parity.session import MissingRError


def main(argv: list[str] | None = None) -> int:
    """Return 0 for agreement, 1 for a difference and 2 if the comparison could not be made."""
    options = _parser().parse_args(argv)
    try:
        return int(options.run(options))
    except (files.BadFileError, MissingRError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m validation")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    report = commands.add_parser("report", help="compare the package with R, and report")
    export = commands.add_parser("export", help="write the inputs and R's values as JSON")
    check = commands.add_parser("check", help="compare a file of results with exported values")
    export.add_argument("reference", type=Path, help="the file to write")
    check.add_argument("reference", type=Path, help="a file that export wrote")
    check.add_argument("results", type=Path, help="the results to check")
    for command, run in ((report, _report), (export, _export), (check, _check)):
        command.set_defaults(run=run)
        command.add_argument(
            "--only",
            metavar="PATTERN",
            action="append",
            help="keep the cases whose id matches, as in 'lung/*' or '*/K1()/*'; may be repeated",
        )
    for command in (report, export):
        command.add_argument(
            "--resamples", type=_resamples, default=1999, help="for each simulation in R"
        )
    for command in (report, check):
        command.add_argument("--output", type=Path, help="write the report to this file too")
    return parser


def _resamples(text: str) -> int:
    if not text.isdecimal() or int(text) < files.FEWEST_RESAMPLES:
        raise argparse.ArgumentTypeError(f"give a whole number, {files.FEWEST_RESAMPLES} or more")
    return int(text)


def _selected(case_id: str, options: argparse.Namespace) -> bool:
    return any(fnmatchcase(case_id, pattern) for pattern in options.only or ["*"])


def _require_cases(reference: files.Reference, options: argparse.Namespace) -> None:
    for pattern in options.only or ["*"]:
        if not any(fnmatchcase(case.id, pattern) for case in reference.cases):
            raise files.BadFileError(f"no case has an id that matches {pattern!r}")


def _require_folder(path: Path | None) -> None:
    """Fail before minutes of work, not after."""
    if path is not None and (path.is_dir() or not path.parent.is_dir()):
        raise files.BadFileError(f"cannot write {path}: name a file in a folder that exists")


def _report(options: argparse.Namespace) -> int:
    from validation.parity import plan

    _require_folder(options.output)
    batches = plan.select(lambda case_id: _selected(case_id, options))
    reference = plan.reference(batches, options.resamples)
    _require_cases(reference, options)
    comparison = compare(reference.cases, reference.n_resamples, plan.results(batches))
    return _show("wearout against the R reference", comparison, reference, options.output)


def _export(options: argparse.Namespace) -> int:
    from validation.parity import plan

    _require_folder(options.reference)
    batches = plan.select(lambda case_id: _selected(case_id, options))
    reference = plan.reference(batches, options.resamples)
    _require_cases(reference, options)
    files.write(options.reference, reference)
    print(f"Wrote {len(reference.cases)} cases to {options.reference}.")
    return 0


def _check(options: argparse.Namespace) -> int:
    _require_folder(options.output)
    reference = files.read_reference(options.reference)
    results = files.read_results(options.results)
    _require_cases(reference, options)
    left_out = {case.id for case in reference.cases if not _selected(case.id, options)}
    kept = {key: values for key, values in results.results.items() if key not in left_out}
    comparison = compare(
        [case for case in reference.cases if case.id not in left_out],
        reference.n_resamples,
        files.Results(results.n_resamples, kept),
    )
    title = f"{options.results.name} against the R reference"
    if left_out:
        title += f", leaving out {len(left_out)} of {len(reference.cases)} cases"
    return _show(title, comparison, reference, options.output)


def _show(title: str, comparison: Comparison, reference: files.Reference, path: Path | None) -> int:
    text = render(title, comparison, reference.software)
    print(text, end="")
    if path is not None:
        files.write_text(path, text)
    return 1 if comparison.faults else 0


if __name__ == "__main__":
    sys.exit(main())
