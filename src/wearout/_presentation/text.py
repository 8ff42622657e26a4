"""Numbers and paragraphs as people read them."""

import textwrap
from collections.abc import Iterable

WIDTH = 79


def format_pvalue(pvalue: float) -> str:
    """Four digits; a probability too small for a float is not called zero."""
    return f"{pvalue:.4g}" if pvalue > 1e-300 else "< 1e-300"


def wrap(paragraph: str) -> str:
    """One paragraph at the width of a terminal."""
    return textwrap.fill(paragraph, WIDTH, break_on_hyphens=False)


def bullets(items: Iterable[str]) -> list[str]:
    """A wrapped list."""
    return [
        textwrap.fill(
            item, WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
        )
        for item in items
    ]
