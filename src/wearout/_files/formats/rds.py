"""Read a data frame, a ``Surv`` object or a vector saved by R's ``saveRDS``, through rdata."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearout._files.errors import FileError, missing_extra, quote
from wearout._files.options import ReadOptions
from wearout._files.source import check_cells
from wearout._files.table import Table, table_from_columns

_SURV_ROLES = {"right": ("time", "event"), "counting": ("entry", "time", "event")}


@dataclass(frozen=True)
class _Surv:
    matrix: Any
    kind: str


@dataclass(frozen=True)
class _Frame:
    columns: Mapping[str, Any]


def read_rds(content: bytes, options: ReadOptions, notes: list[str]) -> Table:
    """Read an uncompressed rds file as a table."""
    saved = _load(content)
    columns: list[tuple[str, Any]] = []
    survs = []
    for name, values in (saved.columns if isinstance(saved, _Frame) else {"": saved}).items():
        if isinstance(values, _Surv):
            roles = _surv_roles(values)
            survs.append({role: len(columns) + offset for offset, role in enumerate(roles)})
            labels = [f"{name}.{role}" if name else role for role in roles]
            columns += zip(labels, values.matrix.T, strict=True)
        elif getattr(values, "ndim", None) == 1:
            columns.append((str(name), _unmasked(values)))
        elif name:
            notes.append(f"Column {quote(name)} is a list or a matrix, and was not read.")
    if not columns:
        raise FileError("The rds file must hold a data frame, a Surv object or a numeric vector.")
    return table_from_columns(columns, survs[0] if len(survs) == 1 else {}, options, notes)


def _load(content: bytes) -> Any:
    try:
        import rdata
    except ImportError as error:
        raise missing_extra("rds", "rdata") from error
    expanders = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for kind in (b"compact_intseq", b"compact_realseq"):
        expanders[kind] = _within_limit(expanders[kind])
    constructors = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": _frame,
        "Surv": lambda values, attrs: _Surv(np.asarray(values), str(attrs["type"][0])),
        "Date": lambda values, _: pd.to_datetime(_floats(values), unit="D"),
        "POSIXct": lambda values, _: pd.to_datetime(_floats(values), unit="s"),
        "integer64": _integer64,
    }
    try:
        with warnings.catch_warnings():
            # rdata warns of each class that it leaves as a plain vector, such as a tibble's.
            warnings.simplefilter("ignore")
            parsed = rdata.parser.parse_data(content, altrep_constructor_dict=expanders)
            return rdata.conversion.convert(parsed, constructors)
    except FileError:
        raise
    except Exception as error:  # rdata has no error of its own for what it cannot parse.
        raise FileError(
            f"The rds file is damaged or holds an unusual object ({error}). In R, save the data "
            "with write.csv."
        ) from error


def _within_limit(expand: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Guard the expansion of a sequence such as 1:1e9, which R stores in a few bytes."""

    def guarded(state: Any) -> Any:
        check_cells(state.value[0])
        return expand(state)

    return guarded


def _frame(columns: Any, attrs: Mapping[str, Any]) -> _Frame:
    if len(columns) < len(attrs["names"]):
        raise FileError("The data frame has two columns of the same name. Rename one in R.")
    return _Frame(columns)


def _integer64(values: Any, _: Mapping[str, Any]) -> Any:
    # The bit64 package keeps each integer in the bits of a double, with the smallest as NA.
    integers = np.asarray(values, dtype=np.float64).view(np.int64)
    return np.where(integers == np.iinfo(np.int64).min, np.nan, integers)


def _floats(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _unmasked(values: Any) -> Any:
    if isinstance(values, np.ma.MaskedArray):
        return values.tolist()
    return values if isinstance(values, pd.Categorical | pd.Index) else np.asarray(values)


def _surv_roles(surv: _Surv) -> tuple[str, ...]:
    if surv.kind not in _SURV_ROLES:
        kind = "multi-state" if surv.kind.startswith("m") else f"{surv.kind}-censored"
        raise FileError(f"The Surv object holds {kind} data; only right censoring is supported.")
    return _SURV_ROLES[surv.kind]
