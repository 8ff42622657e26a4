"""The embedded R session, with the reference loaded. R starts on first use."""

import functools
import importlib.metadata
import platform
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

REFERENCE_FOLDER = Path(__file__).parents[2] / "r_reference"
R_PACKAGES = ("survival", "gmp", "Rmpfr")


class MissingRError(RuntimeError):
    """R, rpy2 or an R package cannot be loaded."""


class RefusedError(ValueError):
    """An R function stopped with an error."""


class Code(NamedTuple):
    """R source text, to be evaluated where it is passed as an argument."""

    text: str


@functools.cache
def robjects() -> Any:
    """Return `rpy2.robjects`, with the reference's functions in R's global environment."""
    try:
        from rpy2 import robjects

        for package in R_PACKAGES:
            robjects.r["loadNamespace"](package)
    except Exception as error:  # rpy2 fails in many ways when R is absent or does not fit.
        raise MissingRError(
            f"R cannot be used ({str(error).strip()}). `make validation` sets it up."
        ) from error
    # A warning in the reference is a fault in it.
    robjects.r("options(warn = 2)")
    source(REFERENCE_FOLDER)
    return robjects


def source(folder: Path) -> None:
    from rpy2 import robjects

    robjects.r["source"](str(folder / "reference.R"))


def evaluate(code: str) -> Any:
    """Run R code, and return its value as Python data."""
    return from_r(robjects().r(code))


def call(function: str, /, *args: Any, **kwargs: Any) -> Any:
    """Call an R function with Python data, and return Python data."""
    r = robjects().r
    attempt = r("function(f, ...) tryCatch(f(...), error = identity)")
    value = attempt(r(function), *map(to_r, args), **{k: to_r(v) for k, v in kwargs.items()})
    if "error" in r["class"](value):
        raise RefusedError(value.rx2("message")[0])
    return from_r(value)


def internal(name: str) -> str:
    """R code for a function that the reference does not export."""
    return f"environment(ageing_test)${name}"


def to_r(value: Any) -> Any:
    r = robjects()
    if value is None:
        return r.NULL
    if isinstance(value, Code):
        return r.r(value.text)
    if isinstance(value, list | tuple | np.ndarray):
        if all(isinstance(item, Code) for item in value):
            return r.r["list"](*map(to_r, value))
        if all(isinstance(item, str) for item in value):
            return r.StrVector(value)
        return r.FloatVector([float(item) for item in value])
    return float(value) if type(value) is int else value


def from_r(value: Any) -> Any:
    """Named lists become dicts, other lists and vectors lists, and vectors of one their element."""
    r = robjects()
    if value is None or value is r.NULL:
        return None
    if isinstance(value, r.ListVector):
        items = [from_r(item) for item in value]
        return items if value.names is r.NULL else dict(zip(value.names, items, strict=True))
    return value[0] if len(value) == 1 else list(value)


def software() -> dict[str, str]:
    """The versions of everything that a compared number passes through."""
    python = ("wearout", "numpy", "scipy", "lifelines", "rpy2")
    return {
        "Python": platform.python_version(),
        **{name: importlib.metadata.version(name) for name in python},
        "R": evaluate("format(getRversion())"),
        **{name: evaluate(f"format(packageVersion('{name}'))") for name in R_PACKAGES},
    }
