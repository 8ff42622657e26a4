"""Read and write the two file formats, which docs/validation.md describes."""

import json
import math
import os
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

VERSION = 2
REFERENCE = "wearout-reference"
RESULTS = "wearout-results"
FEWEST_RESAMPLES = 999
OPTIONS = ("arguments", "resolution", "rounding")

Value = float | str | list[float]
Values = dict[str, Value]
# The keys of a sample are the package's argument names.
Sample = dict[str, Any]


class BadFileError(ValueError):
    """A file is not what it should be. The message says what is wrong, and where."""


@dataclass(frozen=True)
class Case:
    """One call, and what the R reference answers."""

    id: str
    function: str
    name: str
    samples: list[str]
    arguments: dict[str, Any]
    expected: Values = field(default_factory=dict)
    details: Values = field(default_factory=dict)
    monte_carlo_error: dict[str, float | list[float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Reference:
    """Cases, with the samples that they name and the software that computed them."""

    software: dict[str, str]
    n_resamples: int
    samples: dict[str, Sample]
    cases: list[Case]


@dataclass(frozen=True)
class Results:
    """One implementation's answers, by case id."""

    n_resamples: int
    results: dict[str, Values]


def write_text(path: Path, text: str) -> None:
    """Replace `path` in one step, so that a failed run leaves a good file alone."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_text(text, encoding="utf-8")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write(path: Path, content: Reference | Results) -> None:
    """Write JSON with one sample, case or result on each line."""
    kind = REFERENCE if isinstance(content, Reference) else RESULTS
    parts = []
    fields = _replace(asdict(content), math.inf, None)
    for key, value in {"format": kind, "version": VERSION, **fields}.items():
        if isinstance(value, list):
            text = "[\n" + ",\n".join(json.dumps(item) for item in value) + "\n]"
        elif isinstance(value, dict):
            lines = (f"{json.dumps(name)}: {json.dumps(item)}" for name, item in value.items())
            text = "{\n" + ",\n".join(lines) + "\n}"
        else:
            text = json.dumps(value)
        parts.append(f'"{key}": {text}')
    write_text(path, "{\n" + ",\n".join(parts) + "\n}\n")


def _replace(value: Any, old: float | None, new: float | None) -> Any:
    """JSON has no infinity, so from version 2 null stands for it. Options keep their nulls."""
    if isinstance(value, dict):
        return {k: v if k in OPTIONS else _replace(v, old, new) for k, v in value.items()}
    if isinstance(value, list):
        return [_replace(item, old, new) for item in value]
    return new if value == old else value


def read_reference(path: Path) -> Reference:
    content = _read(path, REFERENCE)
    cases = []
    for position, item in enumerate(_part(path, content, "cases", list), start=1):
        try:
            case = Case(**item)
            if not (isinstance(case.id, str) and isinstance(case.name, str) and case.expected):
                raise TypeError("its id, name or expected values are missing")
            for values in (case.expected, case.details, case.monte_carlo_error):
                _check_values(path, case.id, values)
        except TypeError as error:
            raise BadFileError(f"{path}: case {position} is damaged: {error}") from None
        cases.append(case)
    _refuse_repeats(path, [case.id for case in cases])
    return Reference(
        software=_part(path, content, "software", dict),
        n_resamples=_resamples(path, content),
        samples=_part(path, content, "samples", dict),
        cases=cases,
    )


def read_results(path: Path) -> Results:
    content = _read(path, RESULTS)
    results = _part(path, content, "results", dict)
    for case_id, values in results.items():
        _check_values(path, case_id, values)
    return Results(_resamples(path, content), results)


def is_reference(path: Path) -> bool:
    content = _parse(path)
    return isinstance(content, dict) and content.get("format") == REFERENCE


def _parse(path: Path) -> Any:
    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        _refuse_repeats(path, [key for key, _ in pairs])
        return dict(pairs)

    try:
        # Given bytes, json finds the encoding and skips a byte-order mark.
        return json.loads(path.read_bytes(), object_pairs_hook=as_dict)
    except OSError as error:
        raise BadFileError(f"cannot read {path}: {error.strerror}") from None
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise BadFileError(f"{path} is not JSON: {error}") from None


def _read(path: Path, kind: str) -> dict[str, Any]:
    content = _parse(path)
    found = content.get("format") if isinstance(content, dict) else None
    if found != kind:
        raise BadFileError(f'{path}: "format" must be "{kind}", not {json.dumps(found)}')
    version = _part(path, content, "version", int)
    if not 1 <= version <= VERSION:
        raise BadFileError(f"{path} has version {version}; this checkout reads 1 to {VERSION}")
    return content if version == 1 else _replace(content, None, math.inf)


def _part(path: Path, content: dict[str, Any], key: str, kind: type) -> Any:
    if type(content.get(key)) is not kind:
        words = {dict: "an object", list: "an array", int: "a whole number"}[kind]
        raise BadFileError(f'{path}: "{key}" must be {words}')
    return content[key]


def _resamples(path: Path, content: dict[str, Any]) -> int:
    count: int = _part(path, content, "n_resamples", int)
    if count < FEWEST_RESAMPLES:
        raise BadFileError(
            f'{path}: "n_resamples" must be at least {FEWEST_RESAMPLES}, '
            "or the Monte Carlo error would hide real differences"
        )
    return count


def _refuse_repeats(path: Path, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise BadFileError(f"{path}: {name!r} appears {count} times")


def _check_values(path: Path, case_id: str, values: Any) -> None:
    if not isinstance(values, dict):
        raise BadFileError(f"{path}: the values of {case_id!r} must be an object")
    for name, value in values.items():
        items = value if isinstance(value, list) else [value]
        if not isinstance(value, str) and not all(map(_is_number, items)):
            raise BadFileError(
                f"{path}: {name!r} of {case_id!r} must be a finite number, an array of them or text"
            )


def _is_number(value: Any) -> bool:
    # NaN fails the comparison too. True and false count as 1 and 0.
    return isinstance(value, int | float) and (abs(value) < 1e308 or value == math.inf)
