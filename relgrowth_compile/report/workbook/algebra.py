"""The formulas that differ between an MTBF and a reliability. As in the compiler, models work on the scale m."""

from typing import NamedTuple


class Algebra(NamedTuple):
    to_scale: str
    from_scale: str
    allowed_failures: str
    scale_for_wanted_chance: str
    acceptance: str
    """Of the scale {0}."""


_MEAN = "test_length/requirement"
# The answer lies within a few counts of the normal approximation, so 100 counts around that always hold it.
_FIRST = f"MAX(0,INT({_MEAN}-NORMSINV(confidence_level)*SQRT({_MEAN}))-50)"
_RISK = "(1-confidence_level)*(1+1E-12)"
_QUANTILE = "CRITBINOM(test_length,1-requirement,1-confidence_level)"
COUNTS = 100

ALGEBRAS = {
    "mtbf": Algebra(
        "{0}",
        "{0}",
        f"{_FIRST}-1+SUMPRODUCT(--(POISSON({_FIRST}+counts,{_MEAN},TRUE)<={_RISK}))",
        "test_length/GAMMAINV(1-wanted_chance,allowed_failures+1,1)",
        "POISSON(allowed_failures,test_length/({0}),TRUE)",
    ),
    "reliability": Algebra(
        "(-1/LN({0}))",
        "EXP(-1/({0}))",
        f"{_QUANTILE}-IF(BINOMDIST({_QUANTILE},test_length,1-requirement,TRUE)<={_RISK},0,1)",
        "-1/LN(1-BETAINV(1-wanted_chance,allowed_failures+1,test_length-allowed_failures))",
        "BINOMDIST(allowed_failures,test_length,1-EXP(-1/({0})),TRUE)",
    ),
}
