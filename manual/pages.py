"""Lays out the Markdown pages for Sphinx, with the README in front and the navigation added."""

import shutil
from collections.abc import Iterable
from pathlib import Path

#: Pages in their order. A pattern takes every page that is not named here, so none is left out.
NAVIGATION = {
    "Guide": [
        "docs/tutorial",
        "docs/clinical",
        "docs/data",
        "docs/choosing",
        "docs/papers",
        "docs/command-line",
        "docs/files",
        "docs/estimates",
        "docs/power",
        "docs/efficacy",
        "docs/r-users",
        "docs/*",
    ],
    "Reference": ["docs/api", "reference/wearout"],
    "Methods": [
        "docs/methods",
        "docs/methods/verdict",
        "docs/methods/coarse-data",
        "docs/methods/ripples",
        "docs/methods/covariates",
        "docs/methods/calendar",
        "docs/methods/age-limit",
        "docs/methods/comparison",
        "docs/methods/repairs",
        "docs/methods/estimates",
        "docs/methods/forecast",
        "docs/methods/survival",
        "docs/methods/burn-in",
        "docs/methods/*",
    ],
    "Evidence": ["docs/validation", "docs/calibration", "docs/errata", "docs/performance"],
    "Project": ["docs/development"],
}


def gather(root: Path, source: Path) -> None:
    """Copy the pages, and the files that they may link to, keeping their relative places."""
    shutil.copytree(root / "docs", source / "docs", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("LICENSE", "CITATION.cff"):
        shutil.copy(root / name, source)
    readme = (root / "README.md").read_text(encoding="utf-8")
    trees = [_toctree(caption, _pages(source, entries)) for caption, entries in NAVIGATION.items()]
    (source / "index.md").write_text("\n".join([readme, *trees]), encoding="utf-8")
    for page in (source / "docs").rglob("*.md"):
        text = page.read_text(encoding="utf-8")
        page.write_text(text.replace("../README.md", "../index.md"), encoding="utf-8")


def _pages(source: Path, entries: Iterable[str]) -> list[str]:
    named = {entry for section in NAVIGATION.values() for entry in section}
    found = []
    for entry in entries:
        for file in sorted([*source.glob(f"{entry}.md"), *source.glob(f"{entry}.rst")]):
            page = file.relative_to(source).with_suffix("").as_posix()
            if page == entry or page not in named:
                found.append(page)
    return found


def _toctree(caption: str, pages: Iterable[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```", ""])
