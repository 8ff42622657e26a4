"""Call a compiled library on a file, safe from its crashes wherever a process can be started."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from wearout._files.formats import worker

# Far longer than a file at the limits takes: only a reader caught in a loop is stopped.
_PATIENCE_SECONDS = 300
_KILLED = 9


@contextmanager
def isolated(package: str, *file: Any) -> Iterator[Callable[..., Any]]:
    """Open a file with `package`, and give the function of `worker` that reads from it."""
    with ExitStack() as cleanup:
        # That no worker starts is no fault of the file's, which is then read in this process.
        call = _start(package, cleanup) or worker.serve(package)
        call(*file)
        yield call


def _start(package: str, cleanup: ExitStack) -> Callable[..., Any] | None:
    if not sys.executable or getattr(sys, "frozen", False):
        return None
    paths = os.pathsep.join(path for path in sys.path if isinstance(path, str) and path)
    try:
        process: Any = subprocess.Popen(
            [sys.executable, "-P", worker.__file__, package],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": paths},
        )
    except (OSError, ValueError):
        return None
    deadline = time.monotonic() + _PATIENCE_SECONDS
    watchdog = threading.Timer(_PATIENCE_SECONDS, process.kill)

    @cleanup.callback
    def stop() -> None:
        watchdog.cancel()
        with suppress(OSError), process:
            process.kill()

    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            pickle.dump((arguments, keywords), process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            # Rust aborts when it is refused memory, and the system kills when it has none left.
            code, is_late = -process.wait(), time.monotonic() >= deadline
            is_abort = code == signal.SIGABRT and package != "pyreadstat"
            if is_abort or (code == _KILLED and not is_late):
                raise MemoryError from error
            raise ValueError(f"{package} stopped without an answer") from error
        if isinstance(answer, Exception):
            raise answer
        return answer

    watchdog.start()
    # Python's start-up code, such as sitecustomize, may print before the worker does.
    if not any(line.endswith(worker.READY) for line in process.stdout):
        return None
    try:
        return call if pickle.load(process.stdout) else None
    except EOFError:
        raise ImportError("importing it stops Python") from None
