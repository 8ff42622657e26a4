"""Data flows one way through the folders, and heavy libraries are imported only on use."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import wearout

PACKAGE = Path(wearout.__file__).parent
STAGES = [
    *("_version", "_base", "_data", "_curves", "statistics", "_testing", "_models", "_verdict"),
    *("_decisions", "_repairs", "_compare", "_assess", "distributions", "datasets", "_files"),
    *("__init__", "_cli", "__main__"),
]


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def modules_imported_by(path):
    """The package's own modules, including those imported inside functions or only for typing."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            if node.module in MODULES:
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                yield from (name if name in MODULES else node.module for name in names)


IMPORTS = {name: set(modules_imported_by(path)) for name, path in MODULES.items()}


def stage(module):
    return STAGES.index(f"{module}.__init__".split(".")[1])


def test_no_import_points_forwards():
    pairs = [(name, other) for name, others in IMPORTS.items() for other in others]
    assert [(name, other) for name, other in pairs if stage(other) > stage(name)] == []


def test_no_modules_import_each_other():
    # A cycle raises an error that lists it.
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


def test_each_private_folder_says_where_to_start_reading():
    for folder in (path.parent for path in PACKAGE.glob("_*/__init__.py")):
        doc = ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))
        start = re.search(r"Start\s+at\s+`([\w/.]+)`", doc or "")
        assert start, folder.name
        assert (folder / start[1]).exists()


ASSESS_IN_A_TERMINAL = """
import contextlib, io, wearout._cli
with contextlib.redirect_stdout(io.StringIO()):
    assert wearout._cli.main(["assess", "--example", "lung"]) == 0
"""


@pytest.mark.parametrize(
    ("work", "needed"),
    [
        ("", []),
        ("wearout.nbue_test([2.1, 3.3, 5.2, 8.7])", []),
        ("wearout.distributions", ["scipy"]),
        (ASSESS_IN_A_TERMINAL, ["numba", "pandas", "scipy"]),
    ],
    ids=["import", "an exact test", "distributions", "assess in a terminal"],
)
def test_heavy_libraries_wait_until_they_are_used(work, needed):
    heavy = "joblib lifelines matplotlib numba pandas rpy2 scipy"
    script = (
        f"import sys, wearout\n{work}\nprint(*(m for m in {heavy.split()} if m in sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == needed


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="no attribute 'nbeu_test'"):
        _ = wearout.nbeu_test
