"""Write to the terminal: safely, and in the command line's own words."""

import re
import shlex
import sys

# Control characters, and the marks that reorder or break the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")

_OPTIONS = {"n_resamples": "resamples", "rng": "seed", "n_jobs": "jobs", "statistics": "statistic"}
_UNMISTAKABLE = (
    "event_value|nan_policy|turning_point|n_resamples|n_jobs|rng|(?:failure|planned)_cost"
)
_PLAIN_WORDS = (
    "method|censoring|resolution|rounding|variant|alternative|against|statistics?|level|age|weights"
    "|adjust|model?"
)
# Quoted text is matched first so that it is passed over: it is the user's, not a keyword.
_KEYWORD = re.compile(
    r"(?<!\w)'[^']*'|--where \S+"
    rf"|\b(?P<assigned>{_UNMISTAKABLE}|{_PLAIN_WORDS})=(?:\"(?P<value>[^\"]*)\")?"
    rf"|\b(?P<named>{_UNMISTAKABLE})\b"
    rf"|^(?P<subject>{_PLAIN_WORDS})(?= must | is given | add up )"
    r"|(?:(?<=without )|(?<=[Pp]ass )|(?<=[Gg]ive )|(?<=and ))(?P<object>resolution|rounding)\b"
)


def printable(text: str) -> str:
    r"""Spell out control characters, which a file could use to rewrite the screen.

    >>> print(printable("lot\x1b[2J"))
    lot\x1b[2J
    """
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def in_options(message: str) -> str:
    """Reword a message of the library's to name options in place of Python keywords.

    >>> in_options('Pass event_value, or use censoring="spacings".')
    'Pass --event-value, or use --censoring spacings.'
    """

    def reword(match: re.Match[str]) -> str:
        keyword = match["assigned"] or match["named"] or match["subject"] or match["object"]
        if keyword is None:
            return match[0]
        option = "--" + _OPTIONS.get(keyword, keyword).replace("_", "-")
        return f"{option} {_word(match['value'])}" if match["assigned"] else option

    return _KEYWORD.sub(reword, message).replace("durations has ", "the sample has ")


def _word(value: str | None) -> str:
    return shlex.quote(value) if value else ""


def tell(kind: str, message: str = "") -> None:
    """Write one line to standard error."""
    line = f"wearout: {kind}: {in_options(message)}" if message else f"wearout: {kind}"
    if sys.stderr is not None:
        print(printable(line), file=sys.stderr)
