"""The ageing classes, their duals, and what each means in plain words."""

from typing import NamedTuple

#: The alternative that a class or its dual holds.
TWO_SIDED = "two-sided"
#: What stands for the class of an omnibus statistic, and the alternative that it is tested against.
OMNIBUS, ANY = "exponentiality", "any"


class AgeingClass(NamedTuple):
    """A class of lifetimes and its mirror image."""

    name: str
    meaning: str
    dual: str
    dual_meaning: str


CLASSES = {
    ageing_class.name: ageing_class
    for ageing_class in (
        AgeingClass("ifr", "the hazard rises with age", "dfr", "the hazard falls with age"),
        AgeingClass(
            "ifra",
            "the average hazard rises with age",
            "dfra",
            "the average hazard falls with age",
        ),
        AgeingClass(
            "nbu",
            "a new unit is likelier to last than a used one",
            "nwu",
            "a used unit is likelier to last than a new one",
        ),
        AgeingClass(
            "nbue",
            "a new unit has more life ahead on average than a used one",
            "nwue",
            "a used unit has more life ahead on average than a new one",
        ),
        AgeingClass(
            "dmrl",
            "the mean residual life falls with age",
            "imrl",
            "the mean residual life rises with age",
        ),
        AgeingClass(
            "hnbue",
            "lifetimes vary less than exponential ones, as under wear-out",
            "hnwue",
            "lifetimes vary more than exponential ones, as under early failures",
        ),
        AgeingClass(
            "rimrl",
            "wear-out: despite the name, a decreasing mean residual life",
            "rdmrl",
            "early failures: despite the name, an increasing mean residual life",
        ),
        AgeingClass(
            "idmrl",
            "the mean residual life rises, then falls",
            "dimrl",
            "the mean residual life falls, then rises",
        ),
    )
}

#: The classes in which ageing goes one way throughout.
MONOTONE_CLASSES = tuple(name for name in CLASSES if name != "idmrl")

# These are the sides of an omnibus statistic that has a direction.
CLASSES[OMNIBUS] = AgeingClass(
    "wear-out", "on the whole the hazard rises", "early-failures", "on the whole the hazard falls"
)

#: The class that each class or dual belongs to.
CLASS_OF = {side: name for name, c in CLASSES.items() for side in (c.name, c.dual)}
CLASS_OF |= {ANY: OMNIBUS, OMNIBUS: OMNIBUS}

TWO_SAMPLE_CLASS = AgeingClass(
    "more-hnbue",
    "the first sample ages more than the second",
    "less-hnbue",
    "the first sample ages less than the second",
)

MEANINGS = {
    side: meaning
    for c in (*CLASSES.values(), TWO_SAMPLE_CLASS)
    for side, meaning in ((c.name, c.meaning), (c.dual, c.dual_meaning))
} | {ANY: "a hazard that is not constant"}
