"""Small HTML fragments for notebooks. Every value is escaped here, and nowhere else."""

from collections.abc import Iterable, Sequence
from html import escape


def fragment(
    title: str, rows: Sequence[Sequence[str]], paragraph: str, notes: Iterable[str]
) -> str:
    """A titled table whose first row is its header, then a paragraph and a list of notes."""
    header, *body = rows
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    lines = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in body)
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return (
        f"<div><p><strong>{escape(title)}</strong></p>"
        f"<table><thead><tr>{head}</tr></thead><tbody>{table}</tbody></table>"
        f"<p>{escape(paragraph)}</p><ul>{items}</ul></div>"
    )
