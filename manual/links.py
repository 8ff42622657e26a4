"""Checks a built site: its links and anchors lead somewhere, and it loads nothing from a host."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

_IN_CSS = re.compile(r"""(?:url\(\s*["']?|@import\s*["'])([^"')\s]+)""")


@dataclass
class _Contents:
    """A file's anchors, the addresses that a reader may follow, and those that a browser loads."""

    anchors: set[str] = field(default_factory=lambda: {""})
    followed: set[str] = field(default_factory=set)
    loaded: set[str] = field(default_factory=set)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.contents = _Contents()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.contents.anchors.add(value)
            elif value and name in ("href", "src", "srcset", "data", "poster"):
                (self.contents.followed if tag == "a" else self.contents.loaded).add(value)

    def handle_data(self, data: str) -> None:
        if self.lasttag == "style":
            self.contents.loaded.update(_IN_CSS.findall(data))


def _read(file: Path) -> _Contents:
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".css":
        return _Contents(loaded=set(_IN_CSS.findall(text)))
    page = _Page()
    page.feed(text)
    return page.contents


def faults(site: Path) -> list[str]:
    """One line for each broken link or anchor, and each thing loaded from another host."""
    files = {f.resolve(): _read(f) for f in site.rglob("*") if f.suffix in (".html", ".css")}
    return sorted(
        f"{file.relative_to(site.resolve())}: {fault}"
        for file in files
        for fault in _faults_of(file, files)
    )


def _faults_of(file: Path, files: dict[Path, _Contents]) -> Iterator[str]:
    contents = files[file]
    for address in contents.followed | contents.loaded:
        parts = urlsplit(address)
        if parts.scheme or parts.netloc:
            if address in contents.loaded and parts.scheme != "data":
                yield f"loads {address}"
            continue
        target = (file.parent / unquote(parts.path)).resolve() if parts.path else file
        if not target.exists():
            yield f"no file for {address}"
        elif target in files and unquote(parts.fragment) not in files[target].anchors:
            yield f"no anchor for {address}"
