"""A script that runs a library in a process of its own, since a damaged file can crash it.

It takes pickled calls on standard input, and answers each on standard output. It imports nothing
from wearout, so as to start quickly.
"""

import gc
import importlib
import io
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from typing import Any

READY = b"wearout's worker is ready\n"
# A sheet at the limit on cells fits. calamine fills out a sheet before its size can be asked.
_MOST_MEMORY = 8 << 30


def _data_set(library: Any, content: bytes, reader: str) -> Callable[..., Any]:
    def read(**keywords: Any) -> Any:
        stream = io.BytesIO(content)
        columns, about = getattr(library, reader)(stream, output_format="dict", **keywords)
        return ({} if "usecols" in keywords else columns), vars(about)

    return read


def _workbook(library: Any, content: bytes) -> Callable[..., Any]:
    book = library.load_workbook(io.BytesIO(content))

    def read(name: str | None = None, most_cells: int = 0) -> Any:
        """List the sheets, each with whether it has cells; or give one's shape and cells."""
        if name is None:
            kind = library.SheetTypeEnum.WorkSheet
            return [(sheet.name, sheet.typ == kind) for sheet in book.sheets_metadata]
        sheet = book.get_sheet_by_name(name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        rows = sheet.to_python(skip_empty_area=False) if height * width <= most_cells else []
        return height, width, list(chain.from_iterable(rows))

    return read


def serve(package: str) -> Callable[..., Any]:
    """Give a function whose first call opens a file, and whose later calls read from it."""
    library = importlib.import_module(package)
    opener: Any = _data_set if package == "pyreadstat" else _workbook
    opened: list[Callable[..., Any]] = []

    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            if opened:
                return opened[0](*arguments, **keywords)
            return opened.append(opener(library, *arguments))
        except (MemoryError, KeyboardInterrupt):
            raise
        except BaseException as error:  # A panic in Rust is not an Exception.
            raise ValueError(str(error)) from None

    return call


def main() -> None:
    """Answer calls until the input ends."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever else prints must not get among the answers.
    answers.write(READY)
    answers.flush()
    gc.disable()
    if sys.argv[1] != "pyreadstat":
        with suppress(ImportError, ValueError, OSError):  # Not every system allows it.
            import resource

            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    call = None
    with suppress(ImportError):
        call = serve(sys.argv[1])
    pickle.dump(call is not None, answers)
    answers.flush()
    while call and sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        arguments, keywords = pickle.load(sys.stdin.buffer)
        try:
            answer = call(*arguments, **keywords)
        except (MemoryError, ValueError) as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
