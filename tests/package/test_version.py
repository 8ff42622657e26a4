"""The files that repeat the version agree with the package."""

import re
from pathlib import Path

import pytest

import wearout

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("file", ["CITATION.cff", "r_reference/DESCRIPTION"])
def test_the_version_is_the_packages(file):
    text = (ROOT / file).read_text(encoding="utf-8")
    assert re.findall(r"^[Vv]ersion: (.*)", text, re.MULTILINE) == [wearout.__version__]
