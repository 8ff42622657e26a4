"""A result as R's ``htest`` object."""

from typing import TYPE_CHECKING, Any

from wearout.statistics._classes import TWO_SIDED

if TYPE_CHECKING:
    from wearout._result.result import TestResult


def to_htest(result: "TestResult", title: str, data_name: str) -> Any:
    """Build the list that R's ``print`` and ``broom::tidy`` expect."""
    try:
        from rpy2 import robjects
    except ImportError as error:
        raise ImportError(
            "to_htest() needs R and a version of rpy2 that fits it (3.5.17 for R 4.2). "
            'Install the "r" extra, or use to_dict() or to_frame().'
        ) from error

    def named(name: str, value: float) -> Any:
        vector = robjects.FloatVector([value])
        vector.names = robjects.StrVector([name])
        return vector

    # With a null value R would word the alternative as an inequality, and it is a class.
    alternative = "two.sided" if result.alternative == TWO_SIDED else result.alternative
    fields = {
        "statistic": named(result.statistic_name, result.statistic),
        "parameter": named("n", result.n),
        "p.value": robjects.FloatVector([result.pvalue]),
        "alternative": robjects.StrVector([alternative]),
        "method": robjects.StrVector([title]),
        "data.name": robjects.StrVector([data_name]),
        "z": robjects.FloatVector([result.z]),
    }
    if result.turning_point is not None:
        fields["estimate"] = named("turning point", result.turning_point)
    htest = robjects.ListVector(fields)
    htest.rclass = robjects.StrVector(["htest"])
    return htest
