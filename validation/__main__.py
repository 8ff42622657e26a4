"""The commands `report`, `export` and `check`."""

import argparse
import sys
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from validation.exchange import files, stored
from validation.exchange.compare import compare
from validation.exchange.report import render
from validation.parity.session import MissingRError


def main(argv: list[str] | None = None) -> int:
    """Return 0 for agreement, 1 for a difference and 2 if the comparison could not be made."""
    options = _parse(argv)
    try:
        return int(options.run(options))
    except (files.BadFileError, MissingRError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
    except ModuleNotFoundError as error:
        print(f"error: {error.name} is not installed for {sys.executable}", file=sys.stderr)
    return 2


def _parse(argv: list[str] | None) -> argparse.Namespace:
    parser = _parser()
    options, rest = parser.parse_known_args(argv)
    # argparse stops filling optional positions at the first flag.
    if rest and not rest[0].startswith("-") and getattr(options, "results", "") is None:
        options.results = Path(rest.pop(0))
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m validation")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    report = commands.add_parser("report", help="compare the package with R, and report")
    export = commands.add_parser("export", help="write the inputs and R's values as JSON")
    check = commands.add_parser("check", help="compare with exported values; needs no R")
    export.add_argument(
        "reference",
        type=Path,
        nargs="?",
        help="the file to write; by default, renew the stored one",
    )
    check.add_argument(
        "reference",
        type=Path,
        nargs="?",
        help="a file that export wrote; by default the stored one",
    )
    check.add_argument(
        "results", type=Path, nargs="?", help="your results; by default the installed package's"
    )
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


def _from_r(options: argparse.Namespace) -> files.Reference:
    from validation.parity import plan

    reference = plan.reference(lambda case_id: _selected(case_id, options), options.resamples)
    _require_cases(reference, options)
    return reference


def _from_package(reference: files.Reference) -> tuple[str, files.Results]:
    """The package's name and results. A call that fails leaves its cases without a result."""
    import wearout
    from validation.exchange.answers import RESAMPLES, answers, by_call

    found = {}
    for cases in by_call(reference.cases):
        try:
            found |= answers(cases, reference.samples)
        except Exception as error:  # The copy under test may be old or broken in any way.
            print(f"{cases[0].id}: {type(error).__name__}: {error}", file=sys.stderr)
    name = f"wearout {wearout.__version__} in {Path(wearout.__file__).parent}"
    return name, files.Results(RESAMPLES, found)


def _report(options: argparse.Namespace) -> int:
    _require_folder(options.output)
    reference = _from_r(options)
    _, results = _from_package(reference)
    return _show("wearout against the R reference", reference, results, options.output)


def _export(options: argparse.Namespace) -> int:
    if options.reference is None:
        if options.only:
            raise files.BadFileError("with --only, name the file to write")
        options.reference, options.only = stored.PATH, stored.PATTERNS
    _require_folder(options.reference)
    reference = _from_r(options)
    files.write(options.reference, reference)
    print(f"Wrote {len(reference.cases)} cases to {options.reference}.")
    return 0


def _check(options: argparse.Namespace) -> int:
    _require_folder(options.output)
    if options.reference and not options.results and not files.is_reference(options.reference):
        options.reference, options.results = None, options.reference
    whole = files.read_reference(options.reference or stored.PATH)
    _require_cases(whole, options)
    reference = replace(whole, cases=[case for case in whole.cases if _selected(case.id, options)])
    left_out = {case.id for case in whole.cases} - {case.id for case in reference.cases}
    if options.results:
        given = files.read_results(options.results)
        kept = {key: values for key, values in given.results.items() if key not in left_out}
        name, results = options.results.name, replace(given, results=kept)
    else:
        name, results = _from_package(reference)
    title = f"{name} against the R reference"
    if left_out:
        title += f", leaving out {len(left_out)} of {len(whole.cases)} cases"
    return _show(title, reference, results, options.output)


def _show(title: str, reference: files.Reference, results: files.Results, path: Path | None) -> int:
    comparison = compare(reference.cases, reference.n_resamples, results)
    text = render(title, comparison, reference.software)
    print(text, end="")
    if path is not None:
        files.write_text(path, text)
    return 1 if comparison.faults else 0


if __name__ == "__main__":
    sys.exit(main())
