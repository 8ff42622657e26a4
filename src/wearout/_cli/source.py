"""Read the data that the arguments name, and say how they were read."""

import sys
from argparse import Namespace
from dataclasses import fields

from wearout._cli.terminal import printable
from wearout._files import Lifetimes, ReadOptions, read_example, read_file
from wearout._files.source import STANDARD_INPUT


def read_source(arguments: Namespace) -> Lifetimes:
    """Read the file, the example or standard input."""
    given = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    given["skip_rows"] = tuple(arguments.skip_rows)
    options = ReadOptions(**given)
    if arguments.example is not None:
        if arguments.file is not None:
            raise ValueError("Give a FILE or --example, not both.")
        return read_example(arguments.example, options)
    if arguments.file is not None:
        return read_file(arguments.file, options)
    if sys.stdin is None or sys.stdin.isatty():
        raise ValueError("Give a FILE, or - for standard input, or try --example lung.")
    return read_file(STANDARD_INPUT, options)


def source_name(arguments: Namespace) -> str:
    """Name the data's source for a reader."""
    if arguments.example is not None:
        return f"example {arguments.example}"
    return "standard input" if arguments.file in (None, STANDARD_INPUT) else str(arguments.file)


def describe_source(arguments: Namespace, lifetimes: Lifetimes) -> str:
    """Say which columns were used."""
    used = ", ".join(f"{role} = '{name}'" for role, name in lifetimes.columns.items())
    uncensored = "" if "event_observed" in lifetimes.data else "; every unit is taken as failed"
    return printable(f"{source_name(arguments)}: {used}{uncensored}")
