"""A Sphinx extension that shows docstrings well, and links public names to their pages."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

import wearout


def _set_dashes(app: Sphinx, what: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    """Napoleon leaves this to smart quotes, which would spoil options such as ``--id``."""
    lines[:] = [line.replace(" -- ", " \N{EM DASH} ") for line in lines]


def _hide_constructor(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, signature: str | None, _: Any
) -> tuple[str, None] | None:
    """Results are made for users, not by them: their docstrings have no parameters."""
    is_result = what == "class" and signature and "Parameters\n" not in (thing.__doc__ or "")
    return ("", None) if is_result else None


def _link_names(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Link a type, or code such as ``wo.assess(data)``, unless it means a parameter."""
    objects = app.env.domains.python_domain.objects
    parameters = {
        word
        for term in tree.findall(nodes.strong)
        if page.startswith("reference/")
        for word in term.astext().split(", ")
    }
    for code in list(tree.findall(lambda node: isinstance(node, nodes.literal | nodes.emphasis))):
        name = code.astext().partition("(")[0]
        if name in parameters or isinstance(code.parent, nodes.reference | nodes.title):
            continue
        name = name.removeprefix("wo.").removeprefix("wearout.")
        for module in (wearout, wearout.statistics):
            found = objects.get(f"{module.__name__}.{name}")
            if found and found.docname != page:
                link = make_refnode(app.builder, page, found.docname, None, code.deepcopy())
                code.replace_self(link)
                break


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _set_dashes, priority=900)
    app.connect("autodoc-process-signature", _hide_constructor)
    app.connect("doctree-resolved", _link_names)
