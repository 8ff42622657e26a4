"""A verdict in a few plain sentences."""

from wearout._assess.ages import FEW_UNITS, age_range, thin_from
from wearout._assess.evidence import BATHTUB, EARLY_FAILURES, UPSIDE_DOWN, WEAR_OUT, Evidence
from wearout._presentation.text import equation, format_pvalue
from wearout._sample.lifetimes import Lifetimes

_FEW_FAILURES = 30
_FINDINGS = {
    WEAR_OUT: (
        "The data point to wear-out: on the whole, the risk of failure rises with age",
        "Replacing units before they fail may pay.",
    ),
    EARLY_FAILURES: (
        "The data point to early failures: on the whole, the risk of failure falls with age",
        "A mix of weak and strong units looks the same. Replacing working units is unlikely to "
        "pay; a burn-in may.",
    ),
    BATHTUB: (
        "The data point to a bathtub: the risk of failure falls until about age {age}, then rises",
        "A burn-in may pay, and so may replacing old units before they fail.",
    ),
    UPSIDE_DOWN: (
        "The data point to an upside-down bathtub: the risk of failure rises until about age "
        "{age}, then falls",
        "Units that are past the peak grow safer, so replacing them is unlikely to pay.",
    ),
}


def summarise(
    deciding: Evidence | None, turning_age: float | None, level: float, data: Lifetimes
) -> str:
    """What was found, how sure it is, what follows, and for which ages."""
    if deciding is None:
        sentences = [
            f"At the {100 * level:g}% level the data show no evidence that the risk of failure "
            "changes with age.",
            "That is not proof of a constant risk: "
            + (
                f"with only {data.n_events} failures even marked ageing can go unseen."
                if data.n_events < _FEW_FAILURES
                else "a slight trend, or one at ages not observed, could go unseen."
            ),
        ]
    else:
        finding, advice = _FINDINGS[deciding.points_to]
        pvalue = equation("adjusted p", format_pvalue(deciding.adjusted_pvalue, 2))
        sentences = [
            f"{finding.format(age=_age(turning_age or 0.0, 2))} ({pvalue}).",
            "This rejects a constant risk; it does not prove the pattern at every age.",
            advice,
        ]
    first, last = age_range(data)
    ages = f"The data speak only about ages {_age(first)} to {_age(last)}"
    ages += " days" if data._in_days else ""
    if (thin := thin_from(data)) is not None:
        ages += f", and past {_age(thin)} fewer than {FEW_UNITS} units remain"
    return " ".join([*sentences, f"{ages}."])


def _age(age: float, digits: int = 6) -> str:
    rounded = float(f"{age:.{digits}g}")
    return f"{rounded:,.12g}"
