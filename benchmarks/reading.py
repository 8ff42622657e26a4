"""Reading each format at 100,000 rows and a million, and refusing what is past a limit.

Each file is read in a new process whose address space is capped at 2 GB. Times are processor
times, without starting Python. Peaks leave out the child process that runs pyreadstat or calamine.
"""

import gzip
import io
import json
import os
import struct
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import python_calamine

import wearout
from benchmarks.measure import Figure, Work, lifetimes, seconds, versus
from tests.files import writers

_SIZES = 10**5, 10**6
_CAP_MB = 2000
_AS_OF = "2025-01-01"
_Reader = Callable[[Path], object]
_READ = f"""
import json, os, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, ({_CAP_MB} * 10**6,) * 2)
import pandas, wearout._files
def spent():
    return time.process_time() + sum(os.times()[2:4])
start = spent()
try:
    outcome = wearout.read(sys.argv[1]).n
except ValueError as error:
    outcome = str(error)
seconds = spent() - start
# getrusage would count the memory of the process that started this one.
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(json.dumps([outcome, seconds, int(peak.split()[1]) * 1024 / 1e6]))
"""


class _Usage(NamedTuple):
    #: The number of units, or the refusal.
    outcome: int | str
    #: Processor time, with that of any child process.
    seconds: float
    megabytes: float


def _read(content: bytes) -> _Usage:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data"
        path.write_bytes(content)
        return _Usage(*json.loads(subprocess.check_output([sys.executable, "-c", _READ, path])))


def _sheet(rows: bytes) -> bytes:
    """A workbook with a header and these rows, written far sooner than openpyxl would."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(writers.xlsx({"time": [], "event": []}))) as old,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return content.getvalue()


def _xlsx(columns: dict[str, Any]) -> bytes:
    row = '<row r="{0}"><c r="A{0}"><v>{1}</v></c><c r="B{0}"><v>{2}</v></c></row>'
    cells = zip(*(column.tolist() for column in columns.values()), strict=True)
    return _sheet("".join(row.format(at, *each) for at, each in enumerate(cells, 2)).encode())


def sizes() -> Iterator[Figure]:
    """Times and events, in every format."""
    for kind, write in (writers.FORMATS | {"xlsx": _xlsx}).items():
        usages = []
        for n in _SIZES:
            times, failed = lifetimes(n, 0.2)
            usages.append(_read(write({"time": times, "event": failed.astype(int)})))
            if usages[-1].outcome != n:
                raise RuntimeError(f"{kind} with {n:,} rows gave: {usages[-1].outcome}")
        small, large = usages
        detail = (
            f"{versus(large.seconds, small.seconds)}; "
            f"peak {large.megabytes:.0f} MB / {small.megabytes:.0f} MB"
        )
        work = f"Reading {kind}, a million rows against 100,000"
        yield Figure(work, large.seconds / small.seconds, "times", 15, detail)


def against_libraries() -> Iterator[Figure]:
    """All of `wearout.read`, against the library call that only parses the file."""
    for kind, columns in _tables(_SIZES[-1]):
        content = pl.DataFrame(columns).write_csv().encode()
        dates = [name for name, column in columns.items() if column.dtype.kind == "M"]
        read = partial(wearout.read, as_of=_AS_OF if dates else None)
        parse = partial(pd.read_csv, parse_dates=dates)
        yield _against(f"CSV{kind}", content, read, "`pandas.read_csv`", parse, 4)
    content = _xlsx(next(_tables(_SIZES[-1]))[1])
    yield _against("xlsx", content, wearout.read, "calamine", _calamine, 3)


def _tables(n: int) -> Iterator[tuple[str, dict[str, Any]]]:
    """Times and flags, and then the columns that people's files have beside them."""
    rng = np.random.default_rng(0)
    times, failed = lifetimes(n, 0.2)
    plain = {"time": times, "event": failed.astype(int)}
    yield "", plain
    numbers = rng.permutation(n) + 1
    yield " with an integer id", {"id": numbers, **plain}
    serials = np.strings.add("SN-", np.strings.zfill(numbers.astype(str), 8))
    yield " with a text id", {"serial": serials, **plain}
    sites = np.array(["Bern", "Lyon", "Graz", "Porto", "Malmö"])
    installed = np.datetime64(_AS_OF) - rng.integers(1, 5000, n)
    removed = installed + np.ceil(2000 * times).astype(int)
    removed[removed > np.datetime64(_AS_OF)] = np.datetime64("NaT")
    dates = {"installed": installed, "removed": removed}
    yield " with dates and labels", {"serial": serials, "site": rng.choice(sites, n), **dates}
    kinds: list[Callable[[], Any]] = [
        lambda: rng.normal(50, 10, n).round(2),
        lambda: rng.integers(100, 10_000, n),
        lambda: rng.choice(sites, n),
        lambda: rng.integers(0, 2, n),
    ]
    yield " with 20 unused columns", plain | {f"x{at}": kinds[at % 4]() for at in range(20)}


def _against(
    kind: str, content: bytes, read: _Reader, name: str, parse: _Reader, target: float
) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"data.{kind.split()[0].lower()}"
        path.write_bytes(content)
        ours, theirs = seconds(partial(read, path), partial(parse, path), rounds=5, timer=_spent)
    work = f"Reading {kind}, a million rows, against {name}"
    return Figure(work, ours / theirs, "times the time", target, versus(ours, theirs))


def _calamine(path: Path) -> object:
    return python_calamine.load_workbook(path).get_sheet_by_index(0).to_python()


def _spent(work: Work) -> float:
    """Processor time, with that of any child process."""
    start = time.process_time() + sum(os.times()[2:4])
    work()
    return time.process_time() + sum(os.times()[2:4]) - start


def _gzipped(start: bytes, unit: bytes, count: int) -> bytes:
    """`start`, then `count` million of `unit`. gzip allows one member after another."""
    return gzip.compress(start) + gzip.compress(unit * 10**6) * count


def _with_rows(write: Callable[..., bytes], stated: Callable[[int], bytes]) -> bytes:
    """A file whose header states 26 million rows of two columns. The rows are never reached."""
    content = write({"time": np.arange(777.0), "event": np.ones(777)})
    return content.replace(stated(777), stated(26 * 10**6))


def _transport() -> bytes:
    content = writers.transport({"a": ["x"] * 40, "b": ["y"] * 40})
    return _gzipped(content, b"xy", 26)


_PAST_A_LIMIT: dict[str, Callable[[], bytes]] = {
    "gzipped CSV, 50,000,002 cells": lambda: _gzipped(b"time,event\n", b"5,1\n", 25),
    "gzipped CSV, short rows under 51 names": lambda: _gzipped(
        b"t" + b",x" * 50 + b"\n", b"5,1\n", 1
    ),
    "gzipped CSV, one row of 40 million cells": lambda: _gzipped(b"time", b",5", 40),
    "gzipped text of 1 GB": lambda: _gzipped(b"time\n", b"1234\n", 200),
    "rds, a list of 49 million NULLs": lambda: _gzipped(
        writers.RDS_HEADER + struct.pack(">2i", 19, 49 * 10**6), struct.pack(">i", 254), 49
    ),
    "rds, 16 million lists of one NULL in a thousand lists": lambda: (
        gzip.compress(writers.RDS_HEADER + struct.pack(">2i", 19, 1000))
        + gzip.compress(struct.pack(">2i", 19, 16_000) + struct.pack(">3i", 19, 1, 254) * 16_000)
        * 1000
    ),
    "xlsx, a million rows out to column AZ": lambda: _sheet(
        b'<row><c r="AZ2"><v>5</v></c></row>' * 10**6
    ),
    "xlsx, 20 million rows": lambda: _sheet(b"<row/>" * 20 * 10**6),
    "xlsx, one row of 40 million cells": lambda: _sheet(b"<row>%b</row>" % (b"<c/>" * 40 * 10**6)),
    "Parquet, 52 million cells": lambda: writers.parquet(dict.fromkeys("ab", pa.nulls(26 * 10**6))),
    "Stata, 52 million cells": lambda: _with_rows(writers.stata, struct.Struct("<q").pack),
    "SPSS, 52 million cells": lambda: _with_rows(writers.spss, struct.Struct("<i").pack),
    "SAS transport, 52 million cells": _transport,
}


def refusals() -> Iterator[Figure]:
    """Small files that stand for more than the limits allow."""
    for name, write in _PAST_A_LIMIT.items():
        usage = _read(write())
        if "over the limit" not in str(usage.outcome) or "memory" in str(usage.outcome):
            raise RuntimeError(f"{name} gave: {usage.outcome}")
        detail = f"peak {usage.megabytes:.0f} MB"
        yield Figure(f"Refusing {name}", usage.seconds, "s", 10, detail)
