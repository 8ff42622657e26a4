"""Load a file through pyreadstat, within the limits and safe from its crashes."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from wearout._files import source
from wearout._files.errors import FileError

#: The columns by name, and pyreadstat's description of them.
Loaded = tuple[dict[str, Any], dict[str, Any]]

# Far longer than a file at the limits takes: only a reader caught in a loop is stopped.
_PATIENCE_SECONDS = 300


def load(reader: str, content: bytes, **keywords: Any) -> Loaded:
    """Call the function of pyreadstat named `reader`, once the header shows that the data fit."""
    with _worker(reader, content) as call:
        _, about = call(metadataonly=True, **keywords)
        n_columns, n_rows = about["number_columns"], about["number_rows"]
        if not n_columns:
            raise FileError("The file has no data.")
        row_bytes = max(sum(about["variable_storage_width"].values()), 1)
        if reader == "read_xport":
            # The rows lie between a header of 80 bytes and padding of up to 80.
            n_rows = (len(content) - content.find(b"HEADER RECORD*******OBS") - 160) // row_bytes
        elif not n_rows or n_rows < 0:
            # SPSS allows a header that leaves the count open. One column is enough to find it.
            most = source.MAX_CELLS // n_columns + 1
            first = about["column_names"][:1]
            n_rows = call(usecols=first, row_limit=most, **keywords)[1]["number_rows"]
        source.check_shape(n_rows, n_columns)
        if content.startswith(b"$FL3"):  # A zsav file is compressed within.
            source.check_size(n_rows * row_bytes)
        return call(disable_datetime_conversion=True, **keywords)


@contextmanager
def _worker(reader: str, content: bytes) -> Iterator[Callable[..., Loaded]]:
    script = Path(__file__).with_name("readstat_worker.py")
    process = subprocess.Popen(
        [sys.executable, "-P", script],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    requests, answers = process.stdin, process.stdout
    assert requests is not None
    assert answers is not None

    def call(**keywords: Any) -> Loaded:
        pickle.dump(keywords, requests)
        requests.flush()
        answer: Loaded | Exception = pickle.load(answers)
        if isinstance(answer, Exception):
            raise answer
        return answer

    watchdog = threading.Timer(_PATIENCE_SECONDS, process.kill)
    watchdog.start()
    try:
        pickle.dump((reader, content), requests)
        yield call
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        raise ValueError("pyreadstat stopped without an answer") from error
    finally:
        watchdog.cancel()
        process.kill()
        process.wait()
        answers.close()
        with suppress(OSError):
            requests.close()
