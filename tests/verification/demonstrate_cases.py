"""Reference figures for a demonstration that is sized with no plan."""

from relgrowth_compile.derive.demonstrate import demonstrate
from tests.verification.figures import BRIEFING, CALCULATED, Figure, case, series

_NAMES = "Length", "Allowed failures", "Consumer's risk", "Producer's risk"


def _figures(test):
    return test.length, test.max_failures, test.consumer_risk, test.producer_risk


@case("Sizing a demonstration")
def _sizing():
    """At 80% confidence and an 80% probability of acceptance. The reference is scipy.stats, with a full search."""
    for name, printed, test in (
        ("500 against 1,000 hours", "4,537.69 6 0.20000 0.17381", demonstrate(mtbf=500, true_mtbf=1000)),
        ("The same, in 3,000 hours", "3,000 3 0.15120 0.35277", demonstrate(mtbf=500, true_mtbf=1000, length=3000)),
        ("0.90 against 0.97", "42 2 0.19511 0.13120", demonstrate(reliability=0.9, true_reliability=0.97)),
    ):
        yield from series(name + ": {}", CALCULATED, printed, _figures(test), _NAMES)
    mission = demonstrate(reliability=0.9, true_reliability=0.95, mission_time=24)
    yield Figure("0.90 against 0.95 over 24 hours: Length", CALCULATED, "1,800.90", mission.length)


@case("The risks of a given demonstration")
def _given():
    """MR 148 at 80% confidence, in 2,400 hours, with a true MTBF of 221."""
    test = demonstrate(mtbf=148, true_mtbf=221, length=2400)
    yield Figure("Allowed failures", BRIEFING, "12", test.max_failures)
    yield Figure("Consumer's risk", BRIEFING, "0.179", test.consumer_risk)
    yield Figure("Probability of acceptance", BRIEFING, "0.704", test.acceptance_probability)
