"""Reword the reader's messages, which name options, to name Python's keywords."""

import json
import re
from collections.abc import Iterator

from wearout._files.errors import PROSE

_SWITCHES = ("no-event", "repairs", "row-names")
_LISTS = ("event-value", "adjust", "ignore")
_VALUE = r"""'[^']*'|"[^"]*"|\w+(?:[-,=]\w+)*"""
_OPTION = rf"--([a-z]+(?:-[a-z]+)*)(?:[ =](?!(?:{PROSE})\b)({_VALUE}))?"
_SWITCH = rf"--({'|'.join(_SWITCHES)})\b()"
_ONE = re.compile(f"{_SWITCH}|{_OPTION}")
# Quoted text is matched first so that it is passed over: it is the user's, not an option.
_RUN = re.compile(rf"(?<!\w)'[^']*'|(?:{_ONE.pattern})(?: (?:{_ONE.pattern}))*")
_GROUPS = re.compile(rf" \(or --group (?:{_VALUE})[^)]*\)")


def in_keywords(message: str) -> str:
    """Spell each run of options as the keywords of `wearout.read`.

    >>> print(in_keywords("Give --event 'A b' --event-value C --event-value D, or --no-event."))
    Give event="A b", event_value=["C", "D"], or no_event=True.
    """

    def reword(match: re.Match[str]) -> str:
        return match[0] if match[0].startswith("'") else ", ".join(_keywords(match[0]))

    return _RUN.sub(reword, _GROUPS.sub("", message))


def _keywords(options: str) -> Iterator[str]:
    values: dict[str, list[str]] = {}
    for match in _ONE.finditer(options):
        given = values.setdefault(match[1] or match[3], [])
        given += [match[4]] if match[4] else []
    for name, given in values.items():
        keyword = name.replace("-", "_")
        if name in _SWITCHES:
            yield f"{keyword}=True"
        elif not given:
            yield keyword
        elif name == "where":
            column, _, value = _bare(given[0]).partition("=")
            yield f"where={{{_literal(column)}: {_literal(value)}}}"
        elif name == "skip-rows":
            yield f"skip_rows=[{given[0]}]" if given[0].isdigit() else f'skip_rows="{given[0]}"'
        elif name == "header-row" and given[0].isdigit():
            yield f"header_row={given[0]}"
        elif name in _LISTS and len(given) > 1:
            yield f"{keyword}=[{', '.join(_literal(_bare(value)) for value in given)}]"
        else:
            yield f"{keyword}={_literal(_bare(given[0]))}"


def _bare(value: str) -> str:
    return value[1:-1] if value[0] in "'\"" else value


def _literal(text: str) -> str:
    is_placeholder = text in ("COL", "VALUE", "DATE", "LABEL", "NAME", "N")
    return "..." if is_placeholder else json.dumps(text, ensure_ascii=False)
