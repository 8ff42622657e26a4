"""What a column's name says about its role."""

import re
import unicodedata


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_TIME = _set("time times duration durations lifetime lifetimes life lifespan ttf tte tbf")
_TIME_ALONE = _set("futime survtime stime rfstime")
_UNITS = _set("seconds minutes hours hrs days weeks months years cycles km miles mileage")
_FILLERS = _set("to in of at the until is has was")
_EVENT = _set(
    "event events status fail failed failure failures dead death deaths died deceased observed "
    "outcome fustat"
)
_EVENT_ALONE = _set("e d delta")
_EVENT_QUALIFIERS = _set("flag indicator ind vital os occurred code")
_EVENT_HINTS = _set("relapse relapsed recurrence broke broken churn churned result")
_CENSORED = _set("alive survived running working active")
_START = _set("start started begin install installed installation commissioned")
_END = _set("end ended stop stopped finish finished exit removed removal")
_ENTRY = _set("entry entered truncation truncated tstart")
_COUNT = _set("count counts weight weights freq frequency qty quantity")
_COUNT_ALONE = _set("n number units")
_IDENTIFIER = _set("id no nr serial index unit subject patient row obs")
_OTHER_TIME = _set("repair down downtime ttr per")


def words(name: str) -> list[str]:
    """Split a name such as ``FailureTime_2 (h)`` into lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def _core(name: str) -> set[str]:
    """Give the words of a name, less fillers and any remark in brackets."""
    return set(words(re.sub(r"[(\[].*", "", name))) - _FILLERS


def is_time(name: str) -> bool:
    """Tell whether a name can mean only the lifetime, like ``time`` or ``Days to failure``."""
    core = _core(name)
    if len(core) == 1 and core <= _TIME_ALONE | _UNITS:
        return True
    about_lifetimes = core & {"failure", "death", "event", "survival", "surv"}
    return bool(core & _TIME or (core & _UNITS and about_lifetimes)) and (
        core <= _TIME | _UNITS | about_lifetimes
    )


def may_be_time(name: str) -> bool:
    """Tell whether a name mentions a time or a unit of use, like ``operating hours``."""
    found = set(words(name))
    # In medical data "Age (years)" is a covariate.
    if found & (_START | _ENTRY | _OTHER_TIME) or ("age" in found and not found & _EVENT):
        return False
    # "T" is a temperature as often as a time.
    return is_time(name) or _core(name) == {"t"} or bool(found & (_TIME | _UNITS))


def is_event(name: str) -> bool:
    """Tell whether a name can mean only the event flag: ``status``, not ``smoking status``."""
    core = _core(name)
    # A key such as "(0 = failed)" or "(1 = running)" may turn the usual coding round.
    key = re.search(r"[(\[].*\d\s*[=:].*", name.casefold())
    usual = key is None or re.search(r"1\s*[=:]\s*(fail|dead|died|death|event|yes)", key[0])
    if may_be_censored(name) or not usual:
        return False
    if len(core) == 1 and core <= _EVENT_ALONE:
        return True
    return bool(core & _EVENT) and core <= _EVENT | _EVENT_QUALIFIERS


def may_be_event(name: str) -> bool:
    """Tell whether a name mentions failures or a status."""
    return is_event(name) or bool(set(words(name)) & (_EVENT | _EVENT_HINTS))


def may_be_censored(name: str) -> bool:
    """Tell whether a name mentions censoring, for which 1 means opposite things to people."""
    core = _core(name)
    return bool(core and core <= _CENSORED | {"still"}) or any(
        re.match(r"(right|un)?(cens(or|ur|$)|cnsr|susp(en|$))", word) for word in core
    )


def is_start(name: str) -> bool:
    """Tell whether a name suggests the start of a life."""
    return bool(_core(name) & _START)


def is_end(name: str) -> bool:
    """Tell whether a name suggests the end of a life or of its follow-up."""
    core = _core(name)
    return bool(core & _END or ("date" in core and core & _EVENT))


def may_be_entry(name: str) -> bool:
    """Tell whether a name suggests the age at which a unit came under observation."""
    return bool(_core(name) & (_ENTRY | {"start"}))


def may_be_count(name: str) -> bool:
    """Tell whether a name suggests how many units a row stands for."""
    core = _core(name)
    return bool(core & _COUNT or (core & _COUNT_ALONE and core <= _COUNT_ALONE | _EVENT))


def is_identifier(name: str) -> bool:
    """Tell whether a name suggests a serial number."""
    return bool(_core(name) & _IDENTIFIER) or not words(name)


def are_interval(names: list[str]) -> bool:
    """Tell whether the names include the two ends of an interval of failure times."""
    found = [_core(name) - _TIME - _UNITS - {"bound"} for name in names]
    pairs = [("left", "right"), ("lower", "upper"), ("l", "r")]
    return any({low} in found and {high} in found for low, high in pairs)
