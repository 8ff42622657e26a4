"""Writes a page for each public name, and one for each module that lists them."""

import inspect
from pathlib import Path
from types import ModuleType

from scipy.stats import rv_continuous

import wearout


def write(folder: Path, module: ModuleType = wearout) -> None:
    """Write the pages of `module`, and of the modules among its public names."""
    folder.mkdir(parents=True, exist_ok=True)
    sections: dict[str, list[str]] = {"Functions": [], "Classes": [], "Families": [], "Modules": []}
    for name in sorted(module.__all__, key=str.casefold):
        if name.startswith("_"):
            continue
        thing, path = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.ismodule(thing):
            section = "Modules"
            write(folder, thing)
        else:
            section, body = _describe(thing, path)
            _save(folder, path, name, [f".. currentmodule:: {module.__name__}", "", *body])
        sections[section].append(name)

    lines = [f".. automodule:: {module.__name__}", ""]
    for section, names in sections.items():
        if names:
            lines += [f".. rubric:: {section}", "", ".. autosummary::", "   :nosignatures:", ""]
            lines += [*(f"   {name}" for name in names), ""]
    lines += [".. toctree::", "   :hidden:", ""]
    lines += [f"   {_file(f'{module.__name__}.{n}')}" for names in sections.values() for n in names]
    _save(folder, module.__name__, module.__name__, lines)


def _describe(thing: object, path: str) -> tuple[str, list[str]]:
    """The section that lists `thing`, and the body of its page."""
    if inspect.isfunction(thing):
        return "Functions", [f".. autofunction:: {path}"]
    if isinstance(thing, rv_continuous):
        return "Families", [f".. autofunction:: {path}({thing.shapes}, loc=0, scale=1)"]
    if not inspect.isclass(thing):
        raise TypeError(f"The manual has no kind of page for {path}.")
    members = _members(thing)
    options = [f"   :members: {', '.join(members)}"] if members else []
    return "Classes", [f".. autoclass:: {path}", *options]


def _members(kind: type) -> list[str]:
    """The methods and properties to show, beyond the attributes that the docstring lists."""
    doc = inspect.getdoc(kind) or ""
    if issubclass(kind, wearout.statistics.Statistic) and kind is not wearout.statistics.Statistic:
        return []
    if "Attributes\n---" not in doc:
        return []  # A design or a warning: its methods are not for users.
    listed = {
        name
        for line in doc.partition("Attributes\n---")[2].splitlines()
        for name in line.partition(" : ")[0].split(", ")
    }
    return [
        name
        for name, member in inspect.getmembers(kind)
        if not name.startswith("_")
        and name not in listed
        and (inspect.isroutine(member) or isinstance(member, property))
    ]


def _file(path: str) -> str:
    """`Hazard` and `hazard` need files whose names differ in more than case."""
    return f"{path}-class" if path.rpartition(".")[2][0].isupper() else path


def _save(folder: Path, path: str, title: str, lines: list[str]) -> None:
    text = "\n".join([title, "=" * len(title), "", *lines, ""])
    (folder / f"{_file(path)}.rst").write_text(text, encoding="utf-8")
