"""``wearout compare``: the two-sample test on two groups."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from wearout._cli.groups import attempt, shared_keywords
from wearout._cli.output import as_record, print_outcomes, without_warnings
from wearout._cli.source import read_source
from wearout._cli.terminal import printable
from wearout._display.message import Message, X, Y, for_shell
from wearout._errors import mistake
from wearout._files import FileData
from wearout._files.cells import text_of
from wearout._files.errors import quote, quote_all
from wearout._inference.two_sample import more_hnbue_test


def run_compare(arguments: Namespace) -> None:
    """Test whether the first group ages more than the second."""
    if arguments.group is None:
        raise mistake("compare needs {group:COL}, the column that tells the two groups apart.")
    reading = read_source(arguments)
    if reading.data.entry is not None:
        raise ValueError("The two-sample test does not take late entry.")
    names = dict(zip((X, Y), _two_groups(reading, arguments.groups), strict=True))
    for name in names.values():
        if reading.groups[name] is None:
            raise ValueError(f"Every row of the group {quote(name)} has a missing value.")
    x, y = (reading.groups[name] for name in names.values())
    analyse = partial(
        more_hnbue_test,
        x,
        age=arguments.age,
        variant=arguments.variant,
        alternative=arguments.alternative,
        method=arguments.method,
        **shared_keywords(arguments),
    )
    quoted = {sample: printable(quote(name)) for sample, name in names.items()}
    outcome = attempt(analyse, (None, y))
    if outcome.result is None:
        raise ValueError(for_shell(outcome.problem, quoted))
    order = f"The first sample is {quoted[X]}, and the second is {quoted[Y]}."
    notes = (order, *(for_shell(note, quoted) for note in outcome.result.notes))
    warnings = tuple(for_shell(warning, quoted) for warning in outcome.warnings)
    print_outcomes(
        arguments,
        reading,
        [replace(outcome, result=replace(outcome.result, notes=notes), warnings=warnings)],
        as_text=lambda found, warnings: str(without_warnings(found, warnings)),
        as_dicts=lambda found: [{"groups": list(names.values()), **as_record(found, reading)}],
    )


def _two_groups(reading: FileData, wanted: list[str] | None) -> list[str]:
    names = list(reading.groups)
    holds = f"Column {quote(reading.columns['group'])} holds {quote_all(names)}."
    if wanted is None:
        if len(names) != 2:
            remedy = Message(" Pick two with {groups} FIRST SECOND.") * (len(names) > 2)
            raise ValueError(f"compare needs two groups. {holds}" + remedy)
        return names
    chosen = []
    for name in map(text_of, wanted):
        alike = [name] if name in names else [n for n in names if n.casefold() == name.casefold()]
        if len(alike) != 1:
            raise mistake("{groups}: there is no group {}. {}", quote(name), holds)
        chosen += alike
    if chosen[0] == chosen[1]:
        raise mistake("{groups} needs two different groups.")
    return chosen
