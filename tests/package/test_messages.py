"""No text in the source spells an option: a `Message` holds it, for the front end to spell."""

import ast
import inspect
import re
from pathlib import Path
from string import Formatter

import pytest

import wearout
from wearout._cli.arguments import make_parser

PACKAGE = Path(wearout.__file__).parent
TREES = {
    str(path.relative_to(PACKAGE)): ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(PACKAGE.rglob("*.py"))
}
#: These define the flags and their help.
ARGPARSE = ("_cli/arguments.py", "_cli/data_options.py", "_cli/trend_options.py")
ARGPARSE += ("_cli/forecast_options.py",)
TEMPLATED = ("Message", "mistake", "refusal")


def keywords():
    """The keywords of the public interface, and those of the command line's options."""
    public = [it for it in map(wearout.__dict__.get, wearout.__all__) if inspect.isfunction(it)]
    public += [wearout.Lifetimes, wearout.Assessment.to_html]
    commands = make_parser()._subparsers._group_actions[0].choices.values()
    flags = {action.dest for command in commands for action in command._actions}
    return flags | {name for it in public for name in inspect.signature(it).parameters}


KEYWORDS = keywords()
# The command line names these in other ways, so even the bare word would mislead its users.
BARE = "event_value|nan_policy|turning_point|n_resamples|n_jobs|rng|failure_cost|planned_cost"
SPELLED = re.compile(
    rf"(?<![\w-])--[a-z]|(?<![\w(])(?:{'|'.join(KEYWORDS)})=|(?:{BARE}) | (?:{BARE})\b"
    r"|\b(?:[Pp]ass|[Gg]ive|without) (?:resolution|rounding)\b"
)


def called(node):
    return ast.unparse(node.func) if isinstance(node, ast.Call) else None


def spelled_options(tree):
    """Give the lines of the literals, docstrings and patterns aside, that spell an option."""
    aside = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    aside |= {node.args[0] for node in ast.walk(tree) if called(node) == "re.compile"}
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and node not in aside and SPELLED.search(node.value):
            yield node.lineno


def unsound_messages(tree):
    """Give the lines where a template is not a literal that fits, or an option is made text."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FormattedValue):
            if any(called(each) in (*TEMPLATED, "Option", "Either") for each in ast.walk(node)):
                yield node.lineno
        elif called(node) in TEMPLATED and not _fits(*node.args):
            yield node.lineno


def _fits(template, *values):
    if any(isinstance(value, ast.Starred) for value in values):
        return not isinstance(template, ast.JoinedStr)
    if not isinstance(template, ast.Constant):
        return False
    fields = [field for _, field, _, _ in Formatter().parse(template.value) if field is not None]
    taken = {int(field) for field in fields if field.isdigit()} or set(range(fields.count("")))
    named = {field for field in fields if field and not field.isdigit()}
    return taken == set(range(len(values))) and named <= KEYWORDS


def places(find, skipped=()):
    found = (f"{name}:{at}" for name in TREES if name not in skipped for at in find(TREES[name]))
    return "\n".join(found)


def test_no_plain_text_spells_an_option():
    found = places(spelled_options, ARGPARSE)
    assert not found, f"Hold these options in a Message:\n{found}"


def test_templates_are_literals_that_fit_their_values():
    found = places(unsound_messages)
    assert not found, f"Users' braces could break these, or their options are lost:\n{found}"


@pytest.mark.parametrize(
    "source",
    [
        'x = "Give --time."',
        'x = f"Pass resolution={step}."',
        'x = "Raise n_resamples."',
        'Message(f"Column {name}: give {{time}}.")',
        'Message("Give {tiem}.")',
        'Message("Give {} or {}.", one)',
        """x = f"Give {Option('time')}." """,
    ],
)
def test_a_slip_is_found(source):
    tree = ast.parse(source)
    assert [*spelled_options(tree), *unsound_messages(tree)] == [1]
