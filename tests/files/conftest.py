import pytest

from wearout._files import ReadOptions, read_file


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it with the given options."""

    def save_and_read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(str(path), ReadOptions(**options))

    return save_and_read


@pytest.fixture
def typed(read):
    """Read a file and give its lifetimes as people type them, such as "2 3+ 5"."""

    def read_as_typed(content, **options):
        data = read(content, **options).data
        failed = data.get("event_observed", [True] * len(data["durations"]))
        pairs = zip(data["durations"], failed, strict=True)
        return " ".join(f"{time:.12g}{'' if flag else '+'}" for time, flag in pairs)

    return read_as_typed
