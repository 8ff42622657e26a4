import numpy as np
import pytest

from wearout._files import ReadOptions, read_file
from wearout._files.keywords import from_python


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it as the command line would with these options."""

    def save_and_read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        checked = {k: from_python(k, value) for k, value in options.items() if value is not None}
        return read_file(str(path), ReadOptions(**checked))

    return save_and_read


@pytest.fixture
def typed(read):
    """Read a file and give its lifetimes as people type them.

    "2 3+ 4-6 7*5" is a failure, a running unit, an interval and five failures.
    """

    def read_as_typed(content, **options):
        data = read(content, **options).data
        return " ".join(map(_typed, data.lower, data.upper, data.weights))

    return read_as_typed


def _typed(lower, upper, count):
    end = "+" if upper == np.inf else f"-{upper:.12g}" * (upper > lower).item()
    return f"{lower:.12g}{end}" + f"*{count}" * bool(count > 1)
