"""A comparison as Markdown that also reads well as plain text."""

from collections import defaultdict

from validation.exchange.compare import STANDARD_ERRORS, TOLERANCE, Comparison, Difference

LISTED_FAULTS = 40
HEADINGS = ("Statistic", "Cases", "Largest difference", "Simulated", "Largest, in SE", "Failed")


def render(title: str, comparison: Comparison, software: dict[str, str]) -> str:
    groups: dict[str, list[Difference]] = defaultdict(list)
    for difference in comparison.differences:
        groups[difference.case.name].append(difference)
    rows = [_row(name, groups[name]) for name in sorted(groups, key=str.casefold)]
    lines = [
        f"# {title}",
        "",
        _verdict(comparison),
        "",
        *_table([HEADINGS, *rows, _row("All", comparison.differences)]),
        "",
        f"Values must agree to {TOLERANCE:g} (relative above 1), and simulated ones to "
        f"{STANDARD_ERRORS} standard errors (SE).",
        "",
        "Software: " + ", ".join(f"{name} {version}" for name, version in software.items()) + ".",
    ]
    if faults := comparison.faults:
        lines += ["", "## Faults", "", *(f"- {fault}" for fault in faults[:LISTED_FAULTS])]
        if len(faults) > LISTED_FAULTS:
            lines.append(f"- and {len(faults) - LISTED_FAULTS} more")
    return "\n".join(lines) + "\n"


def _verdict(comparison: Comparison) -> str:
    compared = _count_cases(comparison.differences)
    if not comparison.faults:
        return f"PASSED. Cases compared: {compared}."
    failed = _count_cases([d for d in comparison.differences if d.fault])
    return (
        f"FAILED. Cases compared: {compared}; that differ: {failed}; "
        f"without a result: {len(comparison.missing)}. "
        f"Results for no known case: {len(comparison.unknown)}."
    )


def _count_cases(differences: list[Difference]) -> int:
    return len({difference.case.id for difference in differences})


def _row(name: str, differences: list[Difference]) -> tuple[str, ...]:
    exact = [d.size for d in differences if not d.simulated]
    simulated = [d for d in differences if d.simulated]
    return (
        name,
        str(_count_cases(differences)),
        f"{max(exact):.1e}" if exact else "",
        str(_count_cases(simulated)),
        f"{max(d.size for d in simulated):.1f}" if simulated else "",
        str(_count_cases([d for d in differences if d.fault])),
    )


def _table(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rule = ("-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:]))
    return [
        "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |"
        for row in [rows[0], rule, *rows[1:]]
    ]
